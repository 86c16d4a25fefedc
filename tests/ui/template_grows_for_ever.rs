grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= nest<"x">;
        nest<X> ::= X | "(" nest<(X X)> ")";
    }
}

fn main() {}
