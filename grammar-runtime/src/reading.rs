//! Reads an input with a grammar's own code: skips what is skipped, and finds the next key.

use alloc::string::String;
use core::ops::Range;

use crate::{
    context::InContext,
    grammar::Grammar,
    input::{Content, Input},
    scan::{Memo, Scan},
    source::{Bounds, Contextual, Reader, Token},
    table::{END, LexerId, TerminalId, UNKNOWN},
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
            match G::lex(LexerId::default(), self.input, at, memo) {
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

    /// The next token from `at` on, in a grammar that has some lexer.
    #[inline(always)]
    pub fn whole_token(&self, lexer: LexerId, at: usize, memo: &mut Memo) -> Token {
        if G::IS_MIXED {
            self.cut_by(lexer, at, memo)
        } else {
            self.cut(if at == 0 { self.origin() } else { at }, memo)
        }
    }

    /// Of several lexers, this one's next token from `at` on.
    #[inline(always)]
    pub fn cut_by(&self, lexer: LexerId, mut at: usize, memo: &mut Memo) -> Token {
        /// A longer run of skipped texts is remembered.
        const FEW_SKIPS: usize = 16;
        let (text, skipped) = (self.text(), G::LEXERS[usize::from(lexer.0)]);
        if skipped == 0 {
            let key = text.get(at).map_or(END, |&byte| G::FIRST[usize::from(byte)]);
            return Token { key, start: at, end: at };
        }
        let mut skips = 0;
        at = G::past_blanks(lexer, text, at);
        while at < text.len() {
            at = match G::lex(lexer, self.input, at, memo) {
                Scan { tag: 0, .. } if at == 0 && text.starts_with(BYTE_ORDER_MARK) => BYTE_ORDER_MARK.len(),
                Scan { tag: 0, .. } => {
                    return Token { key: UNKNOWN, start: at, end: text::unit_end(text, at) };
                }
                Scan { tag, end, .. } if tag < skipped => return Token { key: tag, start: at, end },
                Scan { end, .. } if skips < FEW_SKIPS => end,
                Scan { end, .. } => self.past_skips(lexer, end, memo),
            };
            skips += 1;
        }
        Token { key: END, start: at, end: at }
    }

    #[cold]
    fn past_skips(&self, lexer: LexerId, at: usize, memo: &mut Memo) -> usize {
        let length = self.input.length();
        memo.end_of_skips(lexer.0, length, at, &mut |at, memo| {
            let scan = (at < length).then(|| G::lex(lexer, self.input, at, memo))?;
            (scan.tag >= G::LEXERS[usize::from(lexer.0)]).then_some(scan.end)
        })
    }

    /// The input as `@sized` makes it seem.
    #[inline]
    fn up_to(&self, end: usize) -> &'i I {
        if G::HAS_CONTEXT && end != Bounds::NO_END { self.input.slice(0, end) } else { self.input }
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
    fn token(&self, lexer: LexerId, at: usize, end: usize, memo: &mut Memo) -> Token {
        let input = self.up_to(end);
        if G::IS_MIXED {
            Reading { grammar: self.grammar.bare(), input }.whole_token(lexer, at, memo)
        } else if G::HAS_LEXER {
            self.whole_token(lexer, at, memo)
        } else if at < input.length() {
            let is_token = matches!(G::content(input), Content::Tokens { .. });
            Token { key: G::key(input, at), start: at, end: at + usize::from(is_token) }
        } else {
            Token { key: END, start: at, end: at }
        }
    }

    fn terminal(&self, terminal: TerminalId, at: usize, end: usize, memo: &mut Memo) -> Scan {
        self.grammar.terminal(terminal, self.up_to(end), at, memo)
    }

    fn contextual(&self) -> Option<&'static dyn Contextual> {
        if G::HAS_CONTEXT { Some(&InContext) } else { None }
    }

    fn number(&self, function: u32, span: Range<usize>) -> Option<usize> {
        if G::HAS_CONTEXT { G::number(function, self.input.slice(span.start, span.end)) } else { None }
    }

    fn describe(&self, at: usize) -> String {
        G::describe(self.input, at).unwrap_or_else(|| self.input.describe(at))
    }

    fn in_source(&self, tokens: Range<usize>) -> Option<Range<usize>> {
        G::in_source(self.input, tokens)
    }
}
