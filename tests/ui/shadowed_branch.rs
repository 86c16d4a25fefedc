#![deny(deprecated)]

grammar_runtime::grammar! {
    grammar g for str {
        pub number ::= r"\d+|\d+\.\d+";
    }
}

fn main() {}
