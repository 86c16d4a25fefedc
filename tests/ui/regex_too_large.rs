grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= r"[ab]*a[ab]{20}";
    }
}

fn main() {}
