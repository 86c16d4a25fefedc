#![deny(deprecated)]

grammar_runtime::grammar! {
    grammar g for str {
        lexer { skip " "; }
        pub a ::= "x" " " "y";
    }
}

fn main() {}
