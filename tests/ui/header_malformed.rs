grammar_runtime::grammar! {
    grammar g for &str {
        pub a ::= "x";
    }
}

fn main() {
    assert!(g::a().parse("x").is_ok());
}
