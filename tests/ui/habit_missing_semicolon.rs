grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= x:b
        b: u8 ::= "x" => { 1 }
        pub c ::= "y"
    }
}

fn main() {
    assert!(g::a().parse("x").is_ok() && g::c().parse("y").is_ok());
}
