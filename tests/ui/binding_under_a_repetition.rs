#[derive(Debug)]
enum Token {
    Number(i32),
}

grammar_runtime::grammar! {
    grammar g for [Token] {
        pub a: () ::= [Token::Number(n)]* => {};
    }
}

fn main() {}
