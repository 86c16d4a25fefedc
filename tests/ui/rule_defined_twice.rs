grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= "x";
        a ::= "y";
    }
}

fn main() {}
