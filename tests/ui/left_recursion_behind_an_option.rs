grammar_runtime::grammar! {
    grammar g for str {
        pub r ::= "-"? r "!" | "x";
    }
}

fn main() {}
