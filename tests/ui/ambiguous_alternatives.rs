#![deny(deprecated)]

grammar_runtime::grammar! {
    grammar g for str {
        pub value ::= "(" (keyword | name) ")";
        keyword ::= "if";
        name ::= r"[a-z]+";
    }
}

fn main() {}
