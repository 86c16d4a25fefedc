#[derive(Debug)]
enum Token {
    Number(i32),
}

grammar_runtime::grammar! {
    grammar tokens for [Token] {
        pub a ::= "x";
    }
}

grammar_runtime::grammar! {
    grammar bytes for [u8] {
        pub a ::= 'x';
    }
}

grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= b"GET" | [a-z];
    }
}

fn main() {}
