#![deny(deprecated)]

grammar_runtime::grammar! {
    grammar g for str {
        #[left_recursive]
        pub e ::= e "+" e | "1";
    }
}

fn main() {}
