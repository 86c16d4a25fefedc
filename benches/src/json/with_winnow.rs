//! winnow, tuned: bytes, `dispatch!`, `EmptyError` and `#[inline]`.

use winnow::{
    Parser,
    ascii::{digit0, digit1},
    combinator::{alt, delimited, dispatch, empty, fail, opt, peek, separated, separated_pair, terminated},
    error::EmptyError,
    token::{any, one_of, take_while},
};

use super::{Json, text};

type Result<T> = winnow::Result<T, EmptyError>;

pub fn parse(input: &str) -> Option<Json<'_>> {
    delimited(space, value, space).parse(input.as_bytes()).ok()
}

fn value<'i>(input: &mut &'i [u8]) -> Result<Json<'i>> {
    dispatch! { peek(any);
        b'n' => b"null".map(|_| Json::Null),
        b't' => b"true".map(|_| Json::Bool(true)),
        b'f' => b"false".map(|_| Json::Bool(false)),
        b'"' => string.map(Json::String),
        b'[' => array.map(Json::Array),
        b'{' => object.map(Json::Object),
        _ => number.map(Json::Number),
    }
    .parse_next(input)
}

#[inline]
fn array<'i>(input: &mut &'i [u8]) -> Result<Vec<Json<'i>>> {
    delimited((b'[', space), separated(0.., terminated(value, space), (b',', space)), b']').parse_next(input)
}

#[inline]
fn object<'i>(input: &mut &'i [u8]) -> Result<Vec<(&'i str, Json<'i>)>> {
    let member = separated_pair(string, (space, b':', space), terminated(value, space));
    delimited((b'{', space), separated(0.., member, (b',', space)), b'}').parse_next(input)
}

#[inline]
fn string<'i>(input: &mut &'i [u8]) -> Result<&'i str> {
    b'"'.parse_next(input)?;
    let start = *input;
    loop {
        take_while(0.., |byte: u8| byte >= 0x20 && byte != b'"' && byte != b'\\').parse_next(input)?;
        match any.parse_next(input)? {
            b'"' => return Ok(text(&start[..start.len() - input.len() - 1])),
            b'\\' => escape(input)?,
            _ => return Err(EmptyError),
        }
    }
}

#[inline]
fn escape(input: &mut &[u8]) -> Result<()> {
    dispatch! { any;
        b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => empty,
        b'u' => take_while(4, |byte: u8| byte.is_ascii_hexdigit()).void(),
        _ => fail,
    }
    .parse_next(input)
}

#[inline]
fn number(input: &mut &[u8]) -> Result<f64> {
    let whole = alt((b'0'.void(), (one_of(b'1'..=b'9'), digit0).void()));
    let exponent = (one_of([b'e', b'E']), opt(one_of([b'+', b'-'])), digit1);
    (opt(b'-'), whole, opt((b'.', digit1)), opt(exponent))
        .take()
        .map(|digits| text(digits).parse().unwrap())
        .parse_next(input)
}

#[inline]
fn space(input: &mut &[u8]) -> Result<()> {
    take_while(0.., |byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r')).void().parse_next(input)
}
