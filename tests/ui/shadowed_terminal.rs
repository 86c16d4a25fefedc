#![deny(deprecated)]

grammar_runtime::grammar! {
    grammar g for str {
        lexer { skip " "; }
        pub a ::= name | hex;
        name ::= r"[a-z]+";
        hex ::= r"[a-f]+";
    }
}

fn main() {}
