//! The input as the engines see it, with its type erased so that they are compiled once.
//!
//! A *position* is the offset at which the last terminal ended, plus the number of gaps before it.
//! So a prefix looks like a whole input, and each stretch that recovery skipped like one terminal.

mod cache;
mod history;

use alloc::{boxed::Box, string::String, vec::Vec};
use core::ops::Range;

use self::cache::Cache;
pub use self::cache::Token;
pub(crate) use self::history::{Attempt, History};
use crate::{
    error::{Error, ErrorKind},
    input::Content,
    scan::{Memo, Scan},
    table::{END, ERROR, Form, Key, ListId, RuleId, Table, TerminalId},
    text::{self, Place},
};

/// An input, with the grammar's code for reading it.
pub(crate) trait Reader {
    /// What stands at an offset, after skipped text.
    fn token(&self, at: usize, memo: &mut Memo) -> Token;
    /// Tries one terminal on its own.
    fn terminal(&self, terminal: TerminalId, at: usize, memo: &mut Memo) -> Scan;
    /// The `Debug` form of one of the user's tokens.
    fn describe(&self, at: usize) -> String;
}

/// Input that recovery skipped. It may be empty, so each gap adds one to all later positions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub start: usize,
    pub end: usize,
    /// `start` plus the number of earlier gaps.
    pub position: usize,
}

/// A position with its gaps taken out.
struct Located {
    offset: usize,
    /// The start of the next gap, or else the limit. No terminal may cross it.
    stop: usize,
    key_at_stop: Key,
}

pub(crate) struct Source<'a> {
    pub table: &'a Table,
    pub start: RuleId,
    pub content: Content<'a>,
    reader: &'a dyn Reader,
    /// Where the input is taken to end, if sooner than it does.
    limit: Option<usize>,
    gaps: Vec<Gap>,
    /// Before this offset, positions are plain offsets.
    first_stop: usize,
    pub memo: Memo,
    pub cache: Cache,
    /// It is kept only by passes that may have to word a syntax error.
    pub history: Option<Box<History>>,
    /// The place of the last error.
    place: Place,
}

impl<'a> Source<'a> {
    #[inline]
    pub fn new(table: &'a Table, start: RuleId, content: Content<'a>, reader: &'a dyn Reader) -> Self {
        Source {
            table,
            start,
            content,
            reader,
            limit: None,
            gaps: Vec::new(),
            first_stop: usize::MAX,
            memo: Memo::default(),
            cache: Cache::default(),
            history: None,
            place: Place::default(),
        }
    }

    #[inline]
    pub fn limit(&self) -> Option<usize> {
        self.limit
    }

    #[inline]
    pub fn set_limit(&mut self, limit: usize) {
        (self.limit, self.first_stop) = (Some(limit), limit);
    }

    #[inline]
    pub fn gaps(&self) -> &[Gap] {
        &self.gaps
    }

    pub fn set_gaps(&mut self, gaps: Vec<Gap>) {
        self.first_stop = gaps.first().map_or(usize::MAX, |gap| gap.start);
        self.gaps = gaps;
    }

    /// Makes room to remember the tokens of about this many bytes.
    #[inline]
    pub fn expect_to_reread(&mut self, bytes: usize) {
        if self.table.has_lexer() {
            self.cache.reserve(bytes.min(self.limit.unwrap_or(self.content.length())));
        }
    }

    #[inline]
    fn locate(&self, position: usize) -> Located {
        if self.gaps.is_empty() {
            return Located { offset: position, stop: self.first_stop, key_at_stop: END };
        }
        let passed = self.gaps.partition_point(|gap| gap.position < position);
        let offset = position - passed;
        match self.gaps.get(passed) {
            Some(gap) => Located { offset, stop: gap.start, key_at_stop: ERROR },
            None => Located { offset, stop: usize::MAX, key_at_stop: END },
        }
    }

    /// The offset of a position, and how far the input from there on is free of gaps and limits.
    #[inline]
    pub fn stretch(&self, position: usize) -> Range<usize> {
        let Located { offset, stop, .. } = self.locate(position);
        offset..stop
    }

    /// What comes next at a position. Its `start` is an offset, and its `end` a position.
    #[inline(always)]
    pub fn next(&mut self, position: usize) -> Token {
        if position < self.first_stop { self.token(position) } else { self.next_beyond_stop(position) }
    }

    #[inline(never)]
    fn next_beyond_stop(&mut self, position: usize) -> Token {
        let Located { offset, stop, key_at_stop } = self.locate(position);
        let token = self.token(offset);
        let key = if offset == stop { key_at_stop } else { token.key };
        Token { key, start: token.start, end: position + (token.end - offset) }
    }

    /// What really stands at an offset, whatever the gaps and the limit.
    #[inline(always)]
    pub fn token(&mut self, at: usize) -> Token {
        if let Some(keys) = self.table.byte_keys {
            let key = self.content.text().get(at).map_or(END, |&byte| keys[usize::from(byte)]);
            return Token { key, start: at, end: at };
        }
        if let Some(token) = self.cache.get(at) {
            return token;
        }
        let token = self.reader.token(at, &mut self.memo);
        self.cache.put(at, token);
        token
    }

    /// The position after a terminal, if it matches at `position`, where `next` comes next.
    #[inline(always)]
    pub fn shift(&mut self, id: TerminalId, position: usize, next: Token) -> Option<usize> {
        let terminal = self.table.terminal(id);
        let end = match terminal.keys {
            Some(_) => terminal.has_key(next.key).then_some(next.end)?,
            None => self.shift_in_place(id, position)?,
        };
        if let Some(history) = &mut self.history
            && end > position
        {
            history.note(terminal, next.start);
        }
        Some(end)
    }

    fn shift_in_place(&mut self, terminal: TerminalId, position: usize) -> Option<usize> {
        let Located { offset, stop, .. } = self.locate(position);
        let end = self.attempt(terminal, offset).matched()?;
        (end <= stop).then_some(position + (end - offset))
    }

    /// Tries a terminal that is wanted, and remembers if it got only part of the way.
    #[inline]
    fn attempt(&mut self, terminal: TerminalId, start: usize) -> Scan {
        let scan = self.scan(terminal, start);
        if let Some(history) = &mut self.history
            && scan.reached > scan.end
        {
            history.attempt = history.attempt.max(Some(Attempt { reached: scan.reached, start, terminal }));
        }
        scan
    }

    /// Tries a terminal at an offset, without the lexer.
    #[inline]
    pub fn scan(&mut self, terminal: TerminalId, offset: usize) -> Scan {
        match &self.table.terminal(terminal).form {
            Form::Literal { bytes, is_caseless } => {
                Scan::literal(self.content.text(), offset, bytes, *is_caseless)
            }
            Form::Regex(_) | Form::Opaque => self.reader.terminal(terminal, offset, &mut self.memo),
        }
    }

    /// The position after the gap that begins at `position`.
    pub fn skip_gap(&self, position: usize) -> Option<usize> {
        let index = self.gaps.binary_search_by_key(&position, |gap| gap.position).ok()?;
        Some(self.gaps[index].end + index + 1)
    }

    /// Whether `&terminals`, or if not `wanted` then `!terminals`, holds on the real input.
    pub fn look(&mut self, wanted: bool, terminals: ListId, position: usize) -> bool {
        let (table, offset) = (self.table, self.locate(position).offset);
        let key = self.token(offset).key;
        let is_there = |id| match table.terminal(id) {
            terminal if terminal.keys.is_some() => terminal.has_key(key),
            _ if wanted => self.attempt(id, offset).matched().is_some(),
            _ => self.scan(id, offset).matched().is_some(),
        };
        table.terminals_in(terminals).any(is_there) == wanted
    }

    /// The offsets of the terminals between two positions.
    pub fn span(&mut self, from: usize, to: usize) -> Range<usize> {
        let end = self.locate(to).offset;
        self.next(from).start.min(end)..end
    }

    /// The offsets of the one token or character at a position.
    pub fn unit(&mut self, position: usize) -> Range<usize> {
        let token = self.token(self.locate(position).offset);
        token.start..token.end.max(self.content.unit_at(token.start).end)
    }

    /// The input in `span`, fit to be shown: quoted text, or a token's `Debug` form.
    pub fn show(&self, span: Range<usize>) -> String {
        match self.content {
            Content::Text(text) | Content::Bytes(text) => text::quoted(&text[span]),
            Content::Tokens { .. } => text::visible(&self.reader.describe(span.start)),
        }
    }

    /// The line and column of an offset in text. It is quick for one near the last error.
    pub fn place(&self, offset: usize) -> Place {
        self.place.seek(self.content.text(), offset)
    }

    pub fn error(&mut self, kind: ErrorKind, span: Range<usize>, message: String) -> Error {
        let error = Error::new(kind, span.clone(), message);
        if let Content::Tokens { .. } = self.content {
            return error;
        }
        self.place = self.place(span.start);
        error.with_place(self.place, self.content.is_binary_at(span.start))
    }
}
