//! A small imperative language. logos cuts the tokens, and the grammar matches them by pattern.

use std::ops::Range;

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
    #[located]
    pub grammar language for [(Token, Range<usize>)] {
        use Token::*;

        tokens {
            "if" = [If]; "else" = [Else]; "while" = [While]; "print" = [Print];
            "=" = [Assign]; "==" = [Equal]; "!=" = [Unequal]; "<" = [Less]; ">" = [Greater];
            "+" = [Plus]; "-" = [Minus]; "*" = [Times]; "/" = [Over]; "%" = [Modulo];
            "(" = [Open]; ")" = [Close]; "{" = [Begin]; "}" = [End]; ";" = [Semicolon];
        }

        pub program: Vec<Statement> ::= statement*;

        #[label = "a statement"]
        statement: enum Statement ::= name:name "=" value:expr ";" => Assign
            | "print" expr ";" => Print
            | "if" condition:expr then:block otherwise:("else" block)? => If
            | "while" condition:expr body:block => While;

        block: Vec<Statement> ::= "{" program "}";

        #[label = "an expression"]
        #[spanned]
        expr: enum Expr ::= precedence {
            nonassoc { left:expr operator:("==" | "!=" | "<" | ">") right:expr => Binary }
            left { left:expr operator:("+" | "-") right:expr => Binary }
            left { left:expr operator:("*" | "/" | "%") right:expr => Binary }
            prefix { "-" expr => Negate }
            atom { number => Number | name => Variable | "(" expr ")" }
        };

        name: &'i str ::= [Name(name)] => { name };
        number: i64 ::= [Number(value)] => { *value };
    }
}
