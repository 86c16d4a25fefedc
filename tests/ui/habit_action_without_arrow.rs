grammar_runtime::grammar! {
    grammar g for str {
        pub a: u8 ::= "x" { 1 + 1 };
        pub b: u8 ::= "x" => 1 + 1;
        pub c: u8 ::= "x" -> { 1 };
        pub d: u8 ::= "x" { 1 };
    }
}

fn main() {}
