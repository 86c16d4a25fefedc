#![deny(unused)]

grammar_runtime::grammar! {
    grammar g for str {
        pub a: u8 ::= unread:"x" => { let mut one = 1; one };
    }
}

fn main() {
    assert!(g::a().parse("x").is_ok());
}
