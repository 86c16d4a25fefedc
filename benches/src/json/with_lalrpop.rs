//! LALRPOP, as recursive ascent, on tokens from logos.

use logos::Logos;

use super::Json;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/json/grammar.rs"
);

#[derive(Logos, Clone, Debug)]
#[logos(skip r"[ \t\n\r]+")]
#[rustfmt::skip]
pub enum Token<'i> {
    #[token("null")] Null,
    #[token("true")] True,
    #[token("false")] False,
    #[token("[")] OpenArray,
    #[token("]")] CloseArray,
    #[token("{")] OpenObject,
    #[token("}")] CloseObject,
    #[token(",")] Comma,
    #[token(":")] Colon,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?", |lexer| lexer.slice().parse().ok())] Number(f64),
    #[regex(r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)] String(&'i str),
}

pub fn parse(input: &str) -> Option<Json<'_>> {
    grammar::ValueParser::new()
        .parse(Token::lexer(input).map(|token| token.map(|token| ((), token, ()))))
        .ok()
}
