#![deny(deprecated)]

grammar_runtime::grammar! {
    grammar g for str {
        pub gerund ::= r"[a-z]+" "ing";
    }
}

fn main() {}
