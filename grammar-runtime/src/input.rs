//! The kinds of input: `str` and slices.

use alloc::{format, string::String};
use core::{fmt::Debug, ops::Range};

use crate::text;

/// What a parser can read.
pub trait Input {
    /// The number of bytes or tokens.
    fn length(&self) -> usize;
    /// The part from `start` up to `end`.
    fn slice(&self, start: usize, end: usize) -> &Self;
    /// Whether the input can be cut at `at`.
    fn is_boundary(&self, at: usize) -> bool;
    /// The `Debug` form of the character or token at `at`.
    fn describe(&self, at: usize) -> String;
}

impl Input for str {
    #[inline]
    fn length(&self) -> usize {
        self.len()
    }

    #[inline]
    fn slice(&self, start: usize, end: usize) -> &str {
        &self[start..end]
    }

    #[inline]
    fn is_boundary(&self, at: usize) -> bool {
        self.is_char_boundary(at)
    }

    fn describe(&self, at: usize) -> String {
        self[at..].chars().take(1).map(|c| format!("{c:?}")).collect()
    }
}

impl<T: Debug> Input for [T] {
    #[inline]
    fn length(&self) -> usize {
        self.len()
    }

    #[inline]
    fn slice(&self, start: usize, end: usize) -> &[T] {
        &self[start..end]
    }

    #[inline]
    fn is_boundary(&self, at: usize) -> bool {
        at <= self.len()
    }

    fn describe(&self, at: usize) -> String {
        format!("{:?}", self[at])
    }
}

/// The [`Text`](crate::grammar::Grammar::Text) of a grammar for the input `I`.
pub trait AsInput<I: ?Sized> {
    /// The bytes as an input, if they can be one.
    fn as_input(bytes: &[u8]) -> Option<&I>;
}

impl AsInput<str> for str {
    fn as_input(bytes: &[u8]) -> Option<&str> {
        str::from_utf8(bytes).ok()
    }
}

impl AsInput<[u8]> for [u8] {
    fn as_input(bytes: &[u8]) -> Option<&[u8]> {
        Some(bytes)
    }
}

impl<I: ?Sized> AsInput<I> for () {
    fn as_input(_: &[u8]) -> Option<&I> {
        None
    }
}

/// An element of the input of a `#[located]` grammar.
#[diagnostic::on_unimplemented(
    message = "a `#[located]` grammar reads `[(Token, Range<usize>)]`, not `[{Self}]`"
)]
pub trait Located {
    /// What patterns match.
    type Token;
}

impl<T> Located for (T, Range<usize>) {
    type Token = T;
}

/// The bytes that some tokens came from. Those of none are at the end of the token before.
#[inline]
pub fn in_source<T>(input: &[(T, Range<usize>)], tokens: Range<usize>) -> Range<usize> {
    let up_to_end = &input[..tokens.end.min(input.len())];
    let end = up_to_end.last().map_or(0, |(_, span)| span.end);
    up_to_end.get(tokens.start).map_or(end, |(_, span)| span.start.min(end))..end
}

/// The `Debug` form of a token.
pub fn debug_form(token: &dyn Debug) -> String {
    format!("{token:?}")
}

/// What an input consists of, as far as the engines and errors need to know.
#[derive(Clone, Copy)]
pub enum Content<'i> {
    /// A `str`.
    Text(&'i [u8]),
    /// Bytes, which may or may not be text.
    Bytes(&'i [u8]),
    /// The user's tokens.
    Tokens {
        /// How many there are.
        count: usize,
    },
}

impl<'i> Content<'i> {
    /// The bytes; none if it is tokens.
    #[inline(always)]
    pub fn text(self) -> &'i [u8] {
        match self {
            Content::Text(text) | Content::Bytes(text) => text,
            Content::Tokens { .. } => &[],
        }
    }

    #[inline]
    pub(crate) fn length(self) -> usize {
        match self {
            Content::Text(text) | Content::Bytes(text) => text.len(),
            Content::Tokens { count } => count,
        }
    }

    /// The one character or token at `offset`, which is empty at the end.
    pub(crate) fn unit_at(self, offset: usize) -> Range<usize> {
        match self {
            Content::Text(text) | Content::Bytes(text) => offset..text::unit_end(text, offset),
            Content::Tokens { count } => offset..count.min(offset + 1),
        }
    }

    /// Whether lines and columns would mean nothing to someone who looks for this offset.
    pub(crate) fn is_binary_at(self, offset: usize) -> bool {
        const AROUND: usize = 128;
        let Content::Bytes(bytes) = self else { return false };
        let near = &bytes[offset.saturating_sub(AROUND)..bytes.len().min(offset + AROUND)];
        let start = &bytes[..bytes.len().min(AROUND)];
        text::looks_binary(start) || text::looks_binary(near)
    }
}
