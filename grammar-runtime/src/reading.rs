//! Reads an input with a grammar's own code: skips what is skipped, and finds the next key.

use alloc::string::String;

use crate::{
    grammar::Grammar,
    input::Input,
    scan::{Memo, Scan},
    source::{Reader, Token},
    table::{END, TerminalId, UNKNOWN},
    text::{self, BYTE_ORDER_MARK},
};

/// A grammar with its input.
pub(crate) struct Reading<'i, G, I: ?Sized> {
    pub grammar: G,
    pub input: &'i I,
}

impl<'i, G: Grammar<'i, I>, I: Input + ?Sized> Reading<'i, G, I> {
    #[inline(always)]
    pub fn text(&self) -> &'i [u8] {
        G::content(self.input).text()
    }

    /// The lexer's next token from `at` on. If it is isolated or unknown, perhaps only its first
    /// byte has been seen, and its end is then its start.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn glance(&self, mut at: usize, memo: &mut Memo) -> Token {
        loop {
            let Some(&byte) = self.text().get(at) else { return Token { key: END, start: at, end: at } };
            if !G::ISOLATED.is_empty() && G::FIRST[usize::from(byte)] != UNKNOWN {
                return Token { key: G::FIRST[usize::from(byte)], start: at, end: at };
            }
            match G::lex(self.input, at, memo) {
                Scan { tag: 0, .. } => return Token { key: UNKNOWN, start: at, end: at },
                Scan { tag, end, .. } if tag < G::SKIPPED => return Token { key: tag, start: at, end },
                Scan { end, .. } => at = end,
            }
        }
    }

    /// As [`glance`](Self::glance), but the token is whole.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn cut(&self, at: usize, memo: &mut Memo) -> Token {
        let Token { key, start, end } = self.glance(at, memo);
        if end > start || key == END {
            return Token { key, start, end };
        }
        let isolated = G::ISOLATED.get(usize::from(key)).filter(|_| key != UNKNOWN);
        let scan = match isolated.map(|&terminal| TerminalId(terminal)) {
            None => Scan::none(start),
            Some(terminal) => match self.grammar.table().terminal(terminal).literal() {
                Some([_]) => Scan::to(start + 1),
                _ => self.grammar.terminal(terminal, self.input, start, memo),
            },
        };
        match scan.matched() {
            Some(end) => Token { key, start, end },
            None if scan.is_unclosed() => Token { key: UNKNOWN, start, end: scan.reached },
            None => Token { key: UNKNOWN, start, end: text::unit_end(self.text(), start) },
        }
    }

    /// Where lexing begins: after a byte-order mark that no terminal matches.
    #[inline]
    pub fn origin(&self) -> usize {
        if self.text().starts_with(BYTE_ORDER_MARK) { self.past_mark() } else { 0 }
    }

    #[cold]
    fn past_mark(&self) -> usize {
        match self.cut(0, &mut Memo::default()) {
            Token { key: UNKNOWN, start: 0, .. } => BYTE_ORDER_MARK.len(),
            _ => 0,
        }
    }
}

impl<'i, G: Grammar<'i, I>, I: Input + ?Sized> Reader for Reading<'i, G, I> {
    fn token(&self, at: usize, memo: &mut Memo) -> Token {
        if G::HAS_LEXER {
            self.cut(if at == 0 { self.origin() } else { at }, memo)
        } else if at < self.input.length() {
            Token { key: G::key(self.input, at), start: at, end: at + 1 }
        } else {
            Token { key: END, start: at, end: at }
        }
    }

    fn terminal(&self, terminal: TerminalId, at: usize, memo: &mut Memo) -> Scan {
        self.grammar.terminal(terminal, self.input, at, memo)
    }

    fn describe(&self, at: usize) -> String {
        self.input.describe(at)
    }
}
