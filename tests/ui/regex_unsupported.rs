grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= r"if\b" | r"a(?!b)" | r"(a)\1";
    }
}

fn main() {}
