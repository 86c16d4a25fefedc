//! A generated grammar's terminals, and the loop that cuts text into tokens with them.

use alloc::vec::Vec;

use crate::{
    scan::{Memo, Scan},
    source::Token,
    table::{END, Form, Key, Mode, Table, TerminalId, UNKNOWN},
    text::{self, BYTE_ORDER_MARK},
};

/// What `grammar!` generates besides rule functions.
pub trait Grammar<I: ?Sized>: Sized {
    /// The grammar as data.
    const TABLE: &'static Table<'static>;
    /// The table's mode.
    const MODE: Mode;
    /// Whether some loop builds a value of generated types one level higher each round.
    const TALL: bool;
    /// Without a lexer, the key of each byte. With one, the key of the only terminal that can begin
    /// with the byte, if that terminal is *isolated*: left out of `lex`, and matched on its own.
    const FIRST: &'static [Key; 256] = &[UNKNOWN; 256];
    /// The isolated terminal of each key; empty if there are none.
    const ISOLATED: &'static [TerminalId] = &[];
    /// The keys from this one on are skipped.
    const SKIPPED: Key = Key::MAX;

    /// The input's bytes; none if it is tokens.
    #[inline]
    fn text(_input: &I) -> &[u8] {
        &[]
    }

    /// Without a lexer, the key at a position before the end.
    #[inline]
    fn key(input: &I, at: usize) -> Key {
        Self::FIRST[Self::text(input)[at] as usize]
    }

    /// Tries one terminal on its own.
    fn terminal(terminal: TerminalId, input: &I, at: usize, memo: &mut Memo) -> Scan;

    /// The longest token of those that are not isolated.
    #[inline]
    fn lex(_input: &I, at: usize, _memo: &mut Memo) -> Scan {
        Scan::none(at)
    }
}

/// The key, start and end of the next token from `at` on. If it is isolated or unknown, only its
/// first byte has been seen, and its end is its start.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn glance<G: Grammar<I>, I: ?Sized>(
    input: &I,
    mut at: usize,
    memo: &mut Memo,
) -> (Key, usize, usize) {
    loop {
        let Some(&byte) = G::text(input).get(at) else { return (END, at, at) };
        if !G::ISOLATED.is_empty() && G::FIRST[byte as usize] != UNKNOWN {
            return (G::FIRST[byte as usize], at, at);
        }
        match G::lex(input, at, memo) {
            Scan { tag: 0, .. } => return (UNKNOWN, at, at),
            Scan { tag, end, .. } if tag < G::SKIPPED => return (tag, at, end),
            Scan { end, .. } => at = end,
        }
    }
}

/// As [`glance`], but the token is whole. An unknown one is one character.
#[cfg_attr(not(debug_assertions), inline(always))]
fn cut<G: Grammar<I>, I: ?Sized>(input: &I, at: usize, memo: &mut Memo) -> (Key, usize, usize) {
    let (key, start, end) = glance::<G, I>(input, at, memo);
    if end > start || key == END {
        return (key, start, end);
    }
    let isolated = G::ISOLATED.get(key as usize).filter(|_| key != UNKNOWN);
    let end = |&terminal: &TerminalId| match &G::TABLE.terminal(terminal).form {
        Form::Literal(byte, _) if byte.len() == 1 => Some(start + 1),
        _ => G::terminal(terminal, input, start, memo).matched(),
    };
    match isolated.and_then(end) {
        Some(end) => (key, start, end),
        None => (UNKNOWN, start, text::unit_end(G::text(input), start)),
    }
}

/// Where lexing begins: after a byte-order mark that no terminal matches.
#[inline]
pub(crate) fn origin<G: Grammar<I>, I: ?Sized>(input: &I) -> usize {
    #[cold]
    fn past_mark<G: Grammar<I>, I: ?Sized>(input: &I) -> usize {
        match cut::<G, I>(input, 0, &mut Memo::default()) {
            (UNKNOWN, 0, end) => end,
            _ => 0,
        }
    }
    if G::text(input).starts_with(BYTE_ORDER_MARK) { past_mark::<G, I>(input) } else { 0 }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn next_token<G: Grammar<I>, I: ?Sized>(input: &I, at: usize, memo: &mut Memo) -> Token {
    let (key, start, end) = cut::<G, I>(input, if at == 0 { origin::<G, I>(input) } else { at }, memo);
    Token { start: start as u32, end: end as u32, key }
}

/// The next token from `at` on.
#[inline(never)]
pub(crate) fn token<G: Grammar<I>, I: ?Sized>(input: &I, at: usize, memo: &mut Memo) -> Token {
    next_token::<G, I>(input, at, memo)
}

/// Appends up to `count` tokens, stopping after the end or unknown text.
pub(crate) fn tokenize<G: Grammar<I>, I: ?Sized>(
    input: &I,
    mut at: usize,
    memo: &mut Memo,
    tokens: &mut Vec<Token>,
    count: usize,
) {
    for _ in 0..count {
        let token = next_token::<G, I>(input, at, memo);
        tokens.push(token);
        if token.key <= UNKNOWN {
            break;
        }
        at = token.end as usize;
    }
}
