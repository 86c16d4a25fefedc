#![deny(deprecated)]

grammar_runtime::grammar! {
    grammar text for str {
        pub s: enum S ::= "a" name:r"[a-z]+" number => Unlabelled
                        | "b" at:@span ("=" number)? => InAnOption
                        | "c" pair:(left:number "," number) => InAField
                        | "d" number ++ number => Separator
                        | r"[0-9]+" at:@span => Regex
                        | "e" at:@span _silent unit word r"[0-9]" &number => Fine
                        | "f" text:@text(number number) => Text;
        number: u8 ::= "1" => { 1 };
        _silent: u8 ::= "2" => { 2 };
        unit: () ::= "3";
        word ::= "4";
        #[allow(dropped)]
        pub allowed: struct Allowed ::= at:@span number;
    }
}

#[derive(Debug)]
enum Token { Number(u8), Word(&'static str) }

grammar_runtime::grammar! {
    grammar tokens for [Token] {
        pub s: enum S ::= [Token::Number(n)] => Number | [Token::Word(word) if *word == "a"] [Token::Number(_n)] => Fine;
    }
}

fn main() {}
