grammar_runtime::grammar! {
    grammar g for str {
        lexer { skip r"\s*"; }
        pub a ::= "x";
    }
}

fn main() {}
