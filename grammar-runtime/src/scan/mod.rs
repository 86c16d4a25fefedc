//! Matching one terminal in text. This layer knows nothing of grammars.

mod dfa;
mod keywords;
mod memo;
mod run;

pub use dfa::{Dfa, Words};
pub use keywords::Keywords;
pub use memo::Memo;
pub use run::run;

use crate::input::Input;

/// The outcome of trying a terminal, or the whole lexer, at one place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Scan {
    /// 0 if nothing matched. Otherwise the token's key from a lexer, and 1 from a terminal.
    pub tag: u16,
    /// Where the match ends; the start, if there is none.
    pub end: usize,
    /// How far the text looked like the beginning of a match.
    pub reached: usize,
}

impl Scan {
    /// The tag of text that is no token. It is the key of the same name.
    const UNKNOWN: u16 = 2;
    /// The tag of a `@scan` that is never closed, which is no match.
    const UNCLOSED: u16 = u16::MAX;

    /// No match, and no progress from `at`.
    #[inline]
    pub fn none(at: usize) -> Scan {
        Scan { tag: 0, end: at, reached: at }
    }

    /// A terminal's match that ends at `end`.
    #[inline]
    pub fn to(end: usize) -> Scan {
        Scan { tag: 1, end, reached: end }
    }

    /// A match of the one element at `at`, if `matches`.
    #[inline]
    pub fn one_if(matches: bool, at: usize) -> Scan {
        if matches { Scan::to(at + 1) } else { Scan::none(at) }
    }

    /// The end of a terminal's match, if there is one.
    #[inline]
    pub fn matched(self) -> Option<usize> {
        if self.tag == 1 { Some(self.end) } else { None }
    }

    /// Whether a `@scan` function has said that its token never ends.
    #[inline]
    pub fn is_unclosed(self) -> bool {
        self.tag == Scan::UNCLOSED
    }

    /// Tries a literal.
    pub fn literal(text: &[u8], at: usize, literal: &[u8], caseless: bool) -> Scan {
        let same = |(a, b): &(&u8, &u8)| a == b || caseless && a.eq_ignore_ascii_case(b);
        let common = text[at..].iter().zip(literal).take_while(same).count();
        if common == literal.len() {
            Scan::to(at + common)
        } else {
            Scan { reached: at + common, ..Scan::none(at) }
        }
    }

    /// Lets a `@scan` function extend this match of its regex at `at`.
    ///
    /// A refusal counts as running into the end of the input: the construct was never closed. A
    /// length that the input cannot have is no match, and nor is 0 unless the regex matched nothing.
    #[inline]
    pub fn extend<I: Input + ?Sized>(
        self,
        input: &I,
        at: usize,
        length: impl FnOnce(&I) -> Option<usize>,
    ) -> Scan {
        if self.tag == 0 {
            return self;
        }
        let rest = input.slice(at, input.length());
        match length(rest) {
            Some(length) if rest.is_boundary(length) && (length > 0 || self.end == at) => {
                Scan::to(at + length)
            }
            Some(_) => Scan::none(at),
            None => Scan { tag: Scan::UNCLOSED, end: at, reached: input.length() },
        }
    }

    /// The better token of this one and a `@scan`'s, whose key is `key`: the longer, or in a tie
    /// the `@scan`'s if it `wins_tie`. One that is never closed is unknown text up to the `end` of the input.
    #[inline]
    pub fn or_token(self, other: Scan, key: u16, wins_tie: bool, end: usize) -> Scan {
        if other.is_unclosed() {
            return if self.end == end { self } else { Scan { tag: Scan::UNKNOWN, end, reached: end } };
        }
        let is_tie = other.end == self.end && (wins_tie || self.tag == Scan::UNKNOWN);
        if other.tag != 0 && (other.end > self.end || is_tie) { Scan { tag: key, ..other } } else { self }
    }
}

/// The length of the UTF-8 sequence that begins with `lead`.
#[inline]
pub fn width(lead: u8) -> usize {
    lead.leading_ones().max(1) as usize
}
