grammar_runtime::grammar! {
    #[deterministic]
    grammar g for str {
        pub a ::= "x" "a"* "ab";
    }
}

fn main() {}
