//! A small imperative language. logos cuts the tokens, and the grammar matches them by pattern.

use grammar_runtime::grammar;
use logos::Logos;

#[derive(Logos, Debug, PartialEq)]
#[logos(skip r"[\s\u{feff}]+", skip(r"#[^\r\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub enum Token {
    #[token("if")] If,
    #[token("else")] Else,
    #[token("while")] While,
    #[token("print")] Print,
    #[regex("[A-Za-z_][A-Za-z0-9_]*", |lexer| lexer.slice().to_owned())] Name(String),
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())] Number(i64),
    #[token("=")] Assign,
    #[token("==")] Equal,
    #[token("!=")] Unequal,
    #[token("<")] Less,
    #[token(">")] Greater,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Times,
    #[token("/")] Over,
    #[token("%")] Modulo,
    #[token("(")] Open,
    #[token(")")] Close,
    #[token("{")] Begin,
    #[token("}")] End,
    #[token(";")] Semicolon,
}

grammar! {
    #[deterministic]
    pub grammar language for [Token] {
        use Token::*;

        pub program: Vec<Statement> ::= statement*;

        #[label = "a statement"]
        statement: enum Statement ::= name:name [Assign] value:expr [Semicolon] => Assign
            | [Print] expr [Semicolon] => Print
            | [If] condition:expr then:block otherwise:([Else] block)? => If
            | [While] condition:expr body:block => While;

        block: Vec<Statement> ::= [Begin] program [End];

        #[label = "an expression"]
        expr: enum Expr ::= precedence {
            nonassoc { left:expr operator:([Equal] | [Unequal] | [Less] | [Greater]) right:expr at:@span => Binary }
            left { left:expr operator:([Plus] | [Minus]) right:expr at:@span => Binary }
            left { left:expr operator:([Times] | [Over] | [Modulo]) right:expr at:@span => Binary }
            prefix { [Minus] operand:expr at:@span => Negate }
            atom { number => Number | name:name at:@span => Variable | [Open] expr [Close] }
        };

        name: &'i str ::= [Name(name)] => { name };
        number: i64 ::= [Number(value)] => { *value };
    }
}
