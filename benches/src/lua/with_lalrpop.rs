//! LALRPOP, as recursive ascent, on tokens from logos. It checks less than the example does: not the
//! escapes in strings, nor what follows a numeral.

use logos::{Lexer, Logos};

use super::syntax::{self, lua::Block};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/lua/grammar.rs"
);

#[derive(Logos, Clone, Debug)]
#[logos(utf8 = false, skip br"[ \t\n\r\x0b\x0c]+", skip("--", comment))]
#[rustfmt::skip]
pub enum Token<'i> {
    #[token("and")] And, #[token("break")] Break, #[token("do")] Do, #[token("else")] Else,
    #[token("elseif")] Elseif, #[token("end")] End, #[token("false")] False, #[token("for")] For,
    #[token("function")] Function, #[token("goto")] Goto, #[token("if")] If, #[token("in")] In,
    #[token("local")] Local, #[token("nil")] Nil, #[token("not")] Not, #[token("or")] Or,
    #[token("repeat")] Repeat, #[token("return")] Return, #[token("then")] Then, #[token("true")] True,
    #[token("until")] Until, #[token("while")] While, #[token("+")] Plus, #[token("-")] Minus,
    #[token("*")] Star, #[token("/")] Slash, #[token("//")] Slashes, #[token("%")] Percent,
    #[token("^")] Caret, #[token("#")] Hash, #[token("&")] Ampersand, #[token("~")] Tilde,
    #[token("|")] Pipe, #[token("<<")] Shl, #[token(">>")] Shr, #[token("==")] Eq, #[token("~=")] Ne,
    #[token("<=")] Le, #[token(">=")] Ge, #[token("<")] Lt, #[token(">")] Gt, #[token("=")] Assign,
    #[token("(")] Open, #[token(")")] Close, #[token("{")] OpenTable, #[token("}")] CloseTable,
    #[token("[")] OpenIndex, #[token("]")] CloseIndex, #[token("::")] Colons, #[token(";")] Semicolon,
    #[token(":")] Colon, #[token(",")] Comma, #[token(".")] Dot, #[token("..")] Concat,
    #[token("...")] Dots,
    #[regex(b"[A-Za-z_][A-Za-z0-9_]*")]
    Name(&'i [u8]),
    #[regex(br"0[xX]([0-9a-fA-F]+(\.[0-9a-fA-F]*)?|\.[0-9a-fA-F]+)([pP][+-]?[0-9]+)?")]
    #[regex(br"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    Numeral(&'i [u8]),
    #[regex(br#""([^"\\\r\n]|\\[^z\r]|\\\r\n?|\\z\s*)*""#)]
    #[regex(br#"'([^'\\\r\n]|\\[^z\r]|\\\r\n?|\\z\s*)*'"#)]
    #[regex(br"\[=*\[", |lexer| extend(lexer, syntax::long_bracket))]
    String(&'i [u8]),
}

fn extend<'i>(lexer: &mut Lexer<'i, Token<'i>>, length: fn(&[u8]) -> Option<usize>) -> Option<&'i [u8]> {
    lexer.bump(length(&lexer.source()[lexer.span().start..])? - lexer.span().len());
    Some(lexer.slice())
}

fn comment<'i>(lexer: &mut Lexer<'i, Token<'i>>) -> Result<(), ()> {
    extend(lexer, syntax::comment).map(drop).ok_or(())
}

pub fn parse(input: &[u8]) -> Option<Block<'_>> {
    grammar::BlockParser::new()
        .parse(Token::lexer(input).map(|token| token.map(|token| ((), token, ()))))
        .ok()
}
