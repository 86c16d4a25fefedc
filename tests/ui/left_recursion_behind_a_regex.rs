grammar_runtime::grammar! {
    grammar g for str {
        pub e ::= _ e "+" "x" | "x";
        _ ::= r"\s*";
    }
}

fn main() {}
