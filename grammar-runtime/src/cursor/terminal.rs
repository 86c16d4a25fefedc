//! Terminals and lookaheads.

use super::{Cursor, Parsed, Stop};
use crate::{
    input::Input,
    lexer::Grammar,
    scan::{Memo, Scan},
    table::{ERROR, Key, Mode, TerminalId},
};

/// The input that a terminal matched. Its value is made only if it is used.
pub struct Matched<'i, I: ?Sized> {
    input: &'i I,
    start: usize,
    end: usize,
}

impl<I: ?Sized> Clone for Matched<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized> Copy for Matched<'_, I> {}

impl<'i, I: Input + ?Sized> Matched<'i, I> {
    /// The input slice.
    #[inline]
    pub fn slice(self) -> &'i I {
        self.input.slice(self.start, self.end)
    }
}

impl Matched<'_, str> {
    /// The one character.
    #[inline]
    pub fn char(self) -> char {
        self.slice().chars().next().unwrap_or_default()
    }
}

impl<'i, T> Matched<'i, [T]> {
    /// The one byte or token.
    #[inline]
    pub fn element(self) -> &'i T {
        &self.input[self.start]
    }
}

impl<'i, G: Grammar<I>, I: Input + ?Sized, A, const REPLAY: bool> Cursor<'i, '_, G, I, A, REPLAY> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn consume(&mut self, end: usize) -> Parsed<Matched<'i, I>> {
        let matched = Matched { input: self.input, start: self.at, end };
        self.last = end;
        if REPLAY {
            self.script.index += 1;
        }
        self.seek(end);
        Ok(matched)
    }

    /// Matches a token that the lexer has cut, if its key is one of these.
    #[inline]
    pub fn token(&mut self, keys: &[Key]) -> Parsed<Matched<'i, I>> {
        // An engine has already seen to the key.
        let matches = if REPLAY { self.key > ERROR } else { keys.contains(&self.key) };
        if matches { self.consume(self.end) } else { Err(Stop) }
    }

    /// Matches a terminal that no lexer has cut, unless an engine's did.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn terminal(&mut self, scan: impl FnOnce(&I, usize, &mut Memo) -> Scan) -> Parsed<Matched<'i, I>> {
        if REPLAY && matches!(G::MODE, Mode::Lexed) {
            return self.token(&[]);
        }
        let end = scan(self.input, self.at, &mut self.memo).matched().ok_or(Stop)?;
        self.consume(end)
    }

    /// Matches this text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn literal(&mut self, literal: &[u8]) -> Parsed<Matched<'i, I>> {
        self.terminal(|input, at, _| {
            let end = at + literal.len();
            if G::text(input).get(at..end) == Some(literal) { Scan::to(end) } else { Scan::none(at) }
        })
    }

    /// Matches this text in any ASCII letter case.
    #[inline]
    pub fn caseless(&mut self, literal: &[u8]) -> Parsed<Matched<'i, I>> {
        self.terminal(|input, at, _| Scan::literal(G::text(input), at, literal, true))
    }

    /// Matches a token pattern.
    #[inline]
    pub fn pattern(&mut self, terminal: TerminalId) -> Parsed<Matched<'i, I>> {
        self.terminal(|input, at, memo| G::terminal(terminal, input, at, memo))
    }

    /// Without a lexer, whether one of the terminals matches here and is not empty.
    #[inline]
    pub fn begins(&mut self, terminals: &[TerminalId]) -> bool {
        terminals
            .iter()
            .any(|&terminal| G::terminal(terminal, self.input, self.at, &mut self.memo).end > self.at)
    }

    /// Matches a lookahead: `&` if `wanted`, and `!` if not.
    #[inline]
    pub fn look(&mut self, wanted: bool, terminals: &[TerminalId]) -> Parsed<()> {
        let sees = |&terminal: &TerminalId| match G::MODE {
            Mode::Lexed => G::TABLE.terminal(terminal).matches(self.key),
            Mode::Text | Mode::Tokens => G::terminal(terminal, self.input, self.at, &mut self.memo).tag != 0,
        };
        if REPLAY || terminals.iter().any(sees) == wanted { Ok(()) } else { Err(Stop) }
    }
}
