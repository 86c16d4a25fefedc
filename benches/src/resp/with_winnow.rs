//! winnow, tuned: `dispatch!`, `EmptyError` and `#[inline]`. It does not tell a frame that is cut short from a wrong one.

use winnow::{
    Parser,
    ascii::{dec_int, digit1},
    combinator::{alt, dispatch, fail, opt, repeat, terminated},
    error::EmptyError,
    token::{any, one_of, take, take_till},
};

use super::Frame;

type Result<T> = winnow::Result<T, EmptyError>;

pub fn parse(mut input: &[u8]) -> Option<(Frame<'_>, &[u8])> {
    Some((frame(&mut input).ok()?, input))
}

fn frame<'i>(input: &mut &'i [u8]) -> Result<Frame<'i>> {
    let null = || b"-1\r\n".map(|_| Frame::Null);
    dispatch! { any;
        b'+' => line.map(Frame::Simple),
        b'-' => line.map(Frame::Error),
        b':' => terminated(dec_int, end).map(Frame::Integer),
        b'$' => alt((blob.map(Frame::Bulk), null())),
        b'*' => alt((frames.map(Frame::Array), null())),
        b'_' => end.map(|()| Frame::Null),
        b'#' => terminated(alt((b't'.value(true), b'f'.value(false))), end).map(Frame::Boolean),
        b',' => line.verify_map(|text| str::from_utf8(text).ok()?.parse().ok()).map(Frame::Double),
        b'(' => terminated((opt(one_of([b'+', b'-'])), digit1).take(), end).map(Frame::BigNumber),
        b'!' => blob.map(Frame::BulkError),
        b'=' => blob.verify_map(verbatim),
        b'%' => pairs.map(Frame::Map),
        b'|' => (pairs, frame).map(|(attributes, frame)| Frame::Attributed { attributes, frame: Box::new(frame) }),
        b'~' => frames.map(Frame::Set),
        b'>' => frames.map(Frame::Push),
        _ => fail,
    }
    .parse_next(input)
}

fn verbatim(bytes: &[u8]) -> Option<Frame<'_>> {
    let (format, rest) = bytes.split_at_checked(3)?;
    Some(Frame::Verbatim { n: bytes.len(), text: (format, rest.strip_prefix(b":")?) })
}

#[inline]
fn blob<'i>(input: &mut &'i [u8]) -> Result<&'i [u8]> {
    let length = length(input)?;
    terminated(take(length), end).parse_next(input)
}

#[inline]
fn frames<'i>(input: &mut &'i [u8]) -> Result<Vec<Frame<'i>>> {
    let count = length(input)?;
    repeat(count, frame).parse_next(input)
}

#[inline]
fn pairs<'i>(input: &mut &'i [u8]) -> Result<Vec<(Frame<'i>, Frame<'i>)>> {
    let count = length(input)?;
    repeat(count, (frame, frame)).parse_next(input)
}

#[inline]
fn length(input: &mut &[u8]) -> Result<usize> {
    let add = |sum: usize, digit: &u8| sum.checked_mul(10)?.checked_add(usize::from(digit - b'0'));
    terminated(digit1, end).verify_map(|digits: &[u8]| digits.iter().try_fold(0, add)).parse_next(input)
}

#[inline]
fn line<'i>(input: &mut &'i [u8]) -> Result<&'i [u8]> {
    terminated(take_till(0.., [b'\r', b'\n']), end).parse_next(input)
}

#[inline]
fn end(input: &mut &[u8]) -> Result<()> {
    b"\r\n".void().parse_next(input)
}
