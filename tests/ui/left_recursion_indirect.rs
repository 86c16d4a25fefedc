grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= b "x" | "y";
        b ::= a "z" | "w";
    }
}

fn main() {}
