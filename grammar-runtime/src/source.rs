//! The input as the engines see it: numbered positions, each with a key.
//!
//! This erases the input's type, so that the engines are compiled once. It also presents a prefix
//! as if it were the whole input, and each stretch that recovery skipped as one `@error` terminal.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use crate::{
    error::{Error, ErrorKind},
    scan::{Memo, Scan},
    table::{END, ERROR, Key, Mode, RuleId, Table, TerminalId},
    text::{self, Place},
};

/// A [`Language`](crate::language::Language) with its input.
pub(crate) trait Reader {
    fn table(&self) -> Table<'_>;
    fn start(&self) -> RuleId;
    fn length(&self) -> usize;
    fn text(&self) -> &[u8];
    fn describe(&self, at: usize) -> String;
    fn key(&self, at: usize) -> Key;
    fn terminal(&self, terminal: TerminalId, at: usize, memo: &mut Memo) -> Scan;
    fn tokenize(&self, at: usize, memo: &mut Memo, tokens: &mut Vec<Token>, count: usize);
}

/// What the lexer cut.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) key: Key,
}

/// Input that recovery skipped. It may be empty, so each gap adds one to all later positions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub start: usize,
    pub end: usize,
    /// `start` plus the number of earlier gaps.
    pub position: usize,
}

/// A terminal that read beyond its match, or failed after a good beginning.
///
/// The greatest is the one to report. Ties are broken so that the order of trying does not matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Attempt {
    pub reached: usize,
    pub start: usize,
    pub terminal: TerminalId,
}

/// All that is known of one input.
#[derive(Debug, Default)]
pub struct Reading {
    /// The tokens cut so far, less the first `dropped`.
    pub(crate) tokens: Vec<Token>,
    pub(crate) dropped: usize,
    /// If old tokens may be dropped, how many recent ones to keep.
    pub(crate) window: Option<usize>,
    /// Where the input is taken to end, if sooner than it does.
    pub(crate) limit: Option<usize>,
    pub(crate) gaps: Vec<Gap>,
    /// Without a lexer, the attempt that read furthest.
    pub(crate) attempt: Option<Attempt>,
    memo: Memo,
    place: Place,
}

impl Reading {
    /// The place of the last error.
    pub(crate) fn place(&self) -> Place {
        self.place
    }
}

const BATCH: usize = 256;

pub(crate) struct Source<'a> {
    pub table: Table<'a>,
    pub text: &'a [u8],
    pub reading: &'a mut Reading,
    reader: &'a dyn Reader,
    length: usize,
}

impl<'a> Source<'a> {
    pub fn new(reader: &'a dyn Reader, reading: &'a mut Reading) -> Self {
        Source { table: reader.table(), text: reader.text(), length: reader.length(), reader, reading }
    }

    pub fn start(&self) -> RuleId {
        self.reader.start()
    }

    /// The number of bytes or user's tokens.
    pub fn length(&self) -> usize {
        self.length
    }

    /// Whether it has no gaps and no limit.
    pub fn is_whole(&self) -> bool {
        self.reading.gaps.is_empty() && self.reading.limit.is_none()
    }

    /// Takes the gaps out of a position. Also returns the next gap's start or the limit, which no
    /// terminal may cross, and the key there.
    #[inline]
    fn locate(&self, position: usize) -> (usize, usize, Key) {
        let Reading { gaps, limit, .. } = &*self.reading;
        let passed = if gaps.is_empty() { 0 } else { gaps.partition_point(|gap| gap.position < position) };
        match gaps.get(passed) {
            Some(gap) => (position - passed, gap.start, ERROR),
            None => (position - passed, limit.unwrap_or(usize::MAX), END),
        }
    }

    #[inline]
    pub fn key(&mut self, position: usize) -> Key {
        match self.locate(position) {
            (at, stop, key) if at == stop => key,
            (at, ..) if self.table.mode == Mode::Lexed => self.token(at).key,
            (at, ..) if at == self.length => END,
            (at, ..) => self.reader.key(at),
        }
    }

    /// The position after `terminal`, if it matches at `position`, where the key is `key`.
    #[inline]
    pub fn shift(&mut self, terminal: TerminalId, position: usize, key: Key) -> Option<usize> {
        if self.table.mode == Mode::Lexed {
            return self.table.terminal(terminal).matches(key).then_some(position + 1);
        }
        let (start, stop, _) = self.locate(position);
        self.attempt(terminal, start).matched().filter(|&end| end <= stop).map(|end| position + (end - start))
    }

    /// Tries a terminal that is wanted, and remembers if it got only part of the way.
    #[inline]
    fn attempt(&mut self, terminal: TerminalId, start: usize) -> Scan {
        let scan = self.scan(terminal, start);
        if scan.reached > scan.end {
            self.reading.attempt =
                self.reading.attempt.max(Some(Attempt { reached: scan.reached, start, terminal }));
        }
        scan
    }

    /// The position after the gap that begins at `position`.
    pub fn skip_gap(&self, position: usize) -> Option<usize> {
        let gaps = &self.reading.gaps;
        let index = gaps.binary_search_by_key(&position, |gap| gap.position).ok()?;
        Some(gaps[index].end + index + 1)
    }

    /// Whether a lookahead holds on the real input, whatever the gaps and the limit.
    pub fn look(&mut self, wanted: bool, terminals: u32, position: usize) -> bool {
        let (at, ..) = self.locate(position);
        wanted
            == self.table.list(terminals).iter().any(|&terminal| match self.table.mode {
                Mode::Lexed => self.table.terminal(terminal).matches(self.token(at).key),
                _ if wanted => self.attempt(terminal, at).tag != 0,
                _ => self.scan(terminal, at).tag != 0,
            })
    }

    /// Tries a terminal at an offset, without the lexer.
    #[inline]
    pub fn scan(&mut self, terminal: TerminalId, offset: usize) -> Scan {
        self.reader.terminal(terminal, offset, &mut self.reading.memo)
    }

    #[inline]
    pub fn token(&mut self, index: usize) -> Token {
        match self.reading.tokens.get(index.wrapping_sub(self.reading.dropped)) {
            Some(&token) => token,
            None => self.tokenize(index),
        }
    }

    /// Cuts tokens up to `index`. Batches start small, so that a short prefix costs little.
    #[inline(never)]
    fn tokenize(&mut self, index: usize) -> Token {
        let Reading { tokens, dropped, window, memo, .. } = &mut *self.reading;
        if index < *dropped {
            tokens.clear();
            *dropped = 0;
            // Cutting again from the start must not become a habit.
            *window = window.filter(|_| index == 0);
        }
        while index - *dropped >= tokens.len() {
            if let Some(window) = window.filter(|window| tokens.len() > BATCH.max(2 * window)) {
                *dropped += tokens.drain(..tokens.len() - window).len();
            }
            let count = (*dropped + tokens.len()).clamp(4, BATCH);
            if tokens.capacity() - tokens.len() < count {
                // Doubling would let the spare room alone outweigh the input several times.
                tokens.reserve_exact((tokens.len() / 4).max(4 * count));
            }
            self.reader.tokenize(tokens.last().map_or(0, |token| token.end as usize), memo, tokens, count);
        }
        tokens[index - *dropped]
    }

    /// The offset of what stands at `position`, after skipped text.
    pub fn offset(&mut self, position: usize) -> usize {
        let (at, ..) = self.locate(position);
        if self.table.mode == Mode::Lexed { self.token(at).start as usize } else { at }
    }

    /// The offset at which what stands before `position` ends.
    pub fn offset_before(&mut self, position: usize) -> usize {
        let (at, ..) = self.locate(position);
        if self.table.mode == Mode::Lexed && at > 0 { self.token(at - 1).end as usize } else { at }
    }

    /// The offset at which the prefix being read ends.
    pub fn end(&mut self) -> usize {
        self.reading.limit.map_or(self.length, |limit| self.offset_before(limit))
    }

    /// The offsets of the terminals between two positions.
    pub fn span(&mut self, from: usize, to: usize) -> Range<usize> {
        let end = self.offset_before(to);
        self.offset(from).min(end)..end
    }

    /// The offsets of the one token or character at `position`.
    pub fn unit(&mut self, position: usize) -> Range<usize> {
        let start = self.offset(position);
        match self.table.mode {
            Mode::Lexed => start..self.token(self.locate(position).0).end as usize,
            Mode::Text | Mode::Tokens => self.unit_at(start),
        }
    }

    /// The offsets of the one character or user's token at `offset`.
    pub fn unit_at(&self, offset: usize) -> Range<usize> {
        match self.table.mode {
            Mode::Text | Mode::Lexed => offset..text::unit_end(self.text, offset),
            Mode::Tokens => offset..self.length.min(offset + 1),
        }
    }

    /// The input in `span`, fit to be shown: quoted text, or a token's `Debug` form.
    pub fn show(&self, span: Range<usize>) -> String {
        match self.table.mode {
            Mode::Tokens => text::visible(&self.reader.describe(span.start)),
            Mode::Text | Mode::Lexed => text::quoted(&self.text[span]),
        }
    }

    pub fn place(&mut self, offset: usize) -> Option<Place> {
        (self.table.mode != Mode::Tokens).then(|| {
            self.reading.place = self.reading.place.seek(self.text, offset);
            self.reading.place
        })
    }

    pub fn error(&mut self, kind: ErrorKind, span: Range<usize>, message: String) -> Error {
        Error::new(kind, span.clone(), self.place(span.start), message)
    }
}
