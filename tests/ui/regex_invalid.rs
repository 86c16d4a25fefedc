grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= r"[0-9]+(\.[0-9]+" | r"\p{Klingon}" | r"+";
    }
}

fn main() {}
