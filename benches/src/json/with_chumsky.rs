//! chumsky, on bytes, with empty errors.

use chumsky::prelude::*;

use super::{Json, text};

pub fn parse(input: &str) -> Option<Json<'_>> {
    document().parse(input.as_bytes()).into_output()
}

fn document<'i>() -> impl Parser<'i, &'i [u8], Json<'i>> {
    let byte = |holds: fn(&u8) -> bool| any().filter(holds);
    let space = any().filter(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r')).repeated();
    let digits = any().filter(u8::is_ascii_digit).repeated().at_least(1);
    let number = just(b'-')
        .or_not()
        .then(just(b'0').ignored().or(digits))
        .then(just(b'.').then(digits).or_not())
        .then(one_of(b"eE").then(one_of(b"+-").or_not()).then(digits).or_not())
        .to_slice()
        .map(|digits| text(digits).parse().unwrap_or(f64::NAN));
    let plain = any().filter(|byte| !matches!(byte, b'"' | b'\\' | 0..0x20)).repeated();
    let escape = just(b'\\').then(
        one_of(b"\"\\/bfnrt")
            .ignored()
            .or(just(b'u').ignore_then(byte(u8::is_ascii_hexdigit).repeated().exactly(4))),
    );
    let string =
        plain.then(escape.then(plain).repeated()).to_slice().map(text).delimited_by(just(b'"'), just(b'"'));
    let token = move |byte: u8| just(byte).then(space);
    space.ignore_then(recursive(|value| {
        let member = string.then_ignore(space).then_ignore(token(b':')).then(value.clone());
        choice((
            string.map(Json::String),
            number.map(Json::Number),
            member
                .separated_by(token(b','))
                .collect()
                .delimited_by(token(b'{'), just(b'}'))
                .map(Json::Object),
            value.separated_by(token(b',')).collect().delimited_by(token(b'['), just(b']')).map(Json::Array),
            just(b"null").to(Json::Null),
            just(b"true").to(Json::Bool(true)),
            just(b"false").to(Json::Bool(false)),
        ))
        .then_ignore(space)
    }))
}
