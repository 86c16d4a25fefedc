//! Terminals and lookaheads.

use super::state::{Cursor, Parsed, Stop};
use crate::{
    grammar::Grammar,
    input::Input,
    scan::{Memo, Scan},
    table::{Key, LexerId, TerminalId},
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

impl<'i, G: Grammar<'i, I>, I: Input + ?Sized, A> Cursor<'i, '_, G, I, A> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn consume(&mut self, end: usize) -> Parsed<Matched<'i, I>> {
        if end > self.next.start {
            self.note_start();
        }
        let matched = Matched { input: self.reading.input, start: self.next.start, end };
        self.last = end;
        self.seek(end);
        Ok(matched)
    }

    /// Matches a token that the lexer has cut, if its key is one of these.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn token(&mut self, keys: &[Key]) -> Parsed<Matched<'i, I>> {
        let is_wanted =
            if let [only] = keys { *only == self.next.key } else { keys.contains(&self.next.key) };
        if is_wanted { self.consume(self.next.end) } else { Err(Stop) }
    }

    /// Matches a terminal that no lexer has cut.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn terminal(&mut self, scan: impl FnOnce(&'i I, usize, &mut Memo) -> Scan) -> Parsed<Matched<'i, I>> {
        let scan = scan(self.reading.input, self.next.start, &mut self.engines.source.memo);
        self.consume(scan.matched().ok_or(Stop)?)
    }

    /// Matches this text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn literal(&mut self, literal: &[u8]) -> Parsed<Matched<'i, I>> {
        let (start, end) = (self.next.start, self.next.start + literal.len());
        if self.reading.text().get(start..end) == Some(literal) { self.consume(end) } else { Err(Stop) }
    }

    /// Matches this text in any ASCII letter case.
    #[inline]
    pub fn caseless(&mut self, literal: &[u8]) -> Parsed<Matched<'i, I>> {
        self.terminal(|input, at, _| Scan::literal(G::content(input).text(), at, literal, true))
    }

    /// Matches a token pattern.
    #[inline]
    pub fn pattern(&mut self, terminal: u32) -> Parsed<Matched<'i, I>> {
        let end = self.try_terminal(TerminalId(terminal)).ok_or(Stop)?;
        self.consume(end)
    }

    /// Matches a lookahead: `&` if `wanted`, and `!` if not.
    #[inline]
    pub fn look(&mut self, wanted: bool, terminals: &[u32]) -> Parsed<()> {
        let mut terminals = terminals.iter().map(|&terminal| TerminalId(terminal));
        let is_there = if G::IS_MIXED {
            terminals.any(|terminal| {
                let table = self.engines.source.table;
                let token = self.real_token(table.lexer_of(terminal));
                match table.terminal(terminal) {
                    own if own.keys.is_some() => own.has_key(token.key),
                    _ => self.try_terminal(terminal).is_some(),
                }
            })
        } else if G::HAS_LEXER {
            let key = self.real_key();
            terminals.any(|terminal| self.reading.grammar.table().terminal(terminal).has_key(key))
        } else {
            terminals.any(|terminal| self.try_terminal(terminal).is_some())
        };
        if is_there == wanted { Ok(()) } else { Err(Stop) }
    }

    #[inline]
    fn try_terminal(&mut self, terminal: TerminalId) -> Option<usize> {
        let memo = &mut self.engines.source.memo;
        self.reading.grammar.terminal(terminal, self.reading.input, self.next.start, memo).matched()
    }

    /// The key of the next token when it is cut whole, whatever gap or limit stands before it.
    #[inline]
    fn real_key(&mut self) -> Key {
        let is_whole = self.next.end > self.next.start;
        if is_whole { self.next.key } else { self.engines.source.cut(LexerId::default(), self.last).key }
    }
}
