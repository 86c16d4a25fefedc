//! The input as the engines see it, with its type erased so that they are compiled once.
//!
//! A *position* is the offset at which the last terminal ended, plus the number of gaps before it.
//! So a prefix looks like a whole input, and each stretch that recovery skipped like one terminal.
//!
//! In a grammar with context, no token is cut until a state says by which lexer. The token that the
//! engines have at hand is then only a hint: a table says nothing of the keys of other lexers, so
//! where it is of no use, the question goes to [`Contextual`].

mod cache;
mod columns;
mod env;
mod errors;
mod history;
mod steps;
mod surroundings;

use alloc::{boxed::Box, string::String, vec::Vec};
use core::ops::Range;

use self::cache::Cache;
pub use self::{cache::Token, env::Local};
pub(crate) use self::{
    columns::Columns,
    env::{Bounds, Env, Site},
    history::{Attempt, History},
    surroundings::{Probe, ProbedChoice, Supposition, Surroundings},
};
use crate::{
    input::Content,
    scan::{Memo, Scan},
    table::{
        ChoiceId, ConditionId, END, ERROR, Ending, Key, Keys, LexerId, ListId, Lookahead, Prediction, RuleId,
        Sighting, Slot, StateId, Table, TerminalId,
    },
    text::Place,
};

/// An input, with the grammar's code for reading it. `end` is that of [`Bounds`].
pub(crate) trait Reader {
    /// What stands at an offset, after skipped text.
    fn token(&self, lexer: LexerId, at: usize, end: usize, memo: &mut Memo) -> Token;
    /// Tries one terminal on its own.
    fn terminal(&self, terminal: TerminalId, at: usize, end: usize, memo: &mut Memo) -> Scan;
    /// The spelling or else the `Debug` form of one of the user's tokens.
    fn describe(&self, at: usize) -> String;
    /// The bytes of the source that some tokens came from, if they are `#[located]`.
    fn in_source(&self, tokens: Range<usize>) -> Option<Range<usize>>;
    /// `None` unless the grammar has context, so that other programs do not contain that code.
    fn contextual(&self) -> Option<&'static dyn Contextual>;
    /// What one of the functions of `@number` makes of some text.
    fn number(&self, function: u32, span: Range<usize>) -> Option<usize>;
}

/// The methods of [`Source`] with the same names, for a grammar with context.
pub(crate) trait Contextual {
    fn shift(&self, source: &mut Source<'_>, terminal: TerminalId, site: Site) -> Option<Token>;
    fn predict<'a>(
        &self,
        source: &mut Source<'a>,
        choice: ChoiceId,
        site: Site,
        next: &mut Token,
    ) -> Prediction<'a>;
    fn meet(
        &self,
        source: &mut Source<'_>,
        condition: ConditionId,
        next: StateId,
        site: Site,
    ) -> Option<Passage>;
    fn look(&self, source: &mut Source<'_>, wanted: bool, terminals: ListId, site: Site) -> bool;
    /// With `None`, whether the start rule may end.
    fn sees(&self, source: &mut Source<'_>, keys: Option<Keys>, site: Site) -> bool;
    fn read_ahead(
        &self,
        source: &mut Source<'_>,
        automaton: &Lookahead,
        site: Site,
        ending: Ending,
    ) -> Sighting;
}

/// Where a condition that holds leads.
#[derive(Clone, Copy)]
pub(crate) struct Passage {
    pub state: StateId,
    /// The offset of the text that it has read, if it has read any.
    pub start: usize,
    pub site: Site,
}

/// Input that recovery skipped. It may be empty, so each gap adds one to all later positions.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub start: usize,
    pub end: usize,
    /// `start` plus the number of earlier gaps.
    pub position: usize,
}

/// A position with its gaps taken out.
pub(crate) struct Located {
    pub offset: usize,
    /// The start of the next gap, or else the limit. No terminal may cross it.
    pub stop: usize,
    pub key_at_stop: Key,
}

pub(crate) struct Source<'a> {
    pub table: &'a Table,
    pub start: RuleId,
    pub content: Content<'a>,
    pub reader: &'a dyn Reader,
    /// Where the input is taken to end, if sooner than it does.
    limit: Option<usize>,
    gaps: Vec<Gap>,
    /// Before this offset, positions are plain offsets, and the grammar has no context.
    first_stop: usize,
    /// In a grammar with context, the lexer that is taken for the only one while an error is worded.
    pub focus: Option<LexerId>,
    pub surroundings: Option<Box<Surroundings>>,
    pub memo: Memo,
    pub cache: Cache,
    /// It is kept only by passes that may have to word a syntax error.
    pub history: Option<Box<History>>,
    /// The place of the last error.
    pub place: Place,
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
            first_stop: if table.has_context() { 0 } else { usize::MAX },
            focus: None,
            surroundings: None,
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
        (self.limit, self.first_stop) = (Some(limit), self.first_stop.min(limit));
    }

    #[inline]
    pub fn gaps(&self) -> &[Gap] {
        &self.gaps
    }

    pub fn set_gaps(&mut self, gaps: Vec<Gap>) {
        self.first_stop = gaps.first().map_or(self.first_stop, |gap| self.first_stop.min(gap.start));
        self.gaps = gaps;
    }

    /// Makes room to remember the tokens of about this many bytes.
    #[inline]
    pub fn expect_to_reread(&mut self, bytes: usize) {
        let bytes = bytes.min(self.limit.unwrap_or(self.content.length()));
        if self.table.has_lexer() {
            self.cache.reserve(bytes);
        } else if self.table.context.is_some_and(|context| context.skips.len() > 1) {
            self.cache.reserve(bytes.max(Cache::LEAST_FOR_LEXERS));
        }
    }

    /// From here on, keeps what a syntax error needs. Lookaheads must be searched again for that.
    pub fn begin_history(&mut self) {
        self.history = Some(Box::default());
        if let Some(known) = &mut self.surroundings {
            known.probes.outcomes.clear();
        }
    }

    #[inline]
    pub fn surroundings(&mut self) -> &mut Surroundings {
        self.surroundings.get_or_insert_default()
    }

    #[inline]
    pub fn bounds(&self, env: Env) -> Bounds {
        self.surroundings.as_ref().map_or(Bounds::ROOT, |known| known.envs.bounds(env))
    }

    pub fn local(&self, env: Env, slot: Slot) -> Option<Local> {
        self.surroundings.as_ref()?.envs.get(env, slot)
    }

    /// Where the terminal begins that rule functions have read from an offset, if they have noted that.
    pub fn start_after(&self, offset: usize) -> usize {
        let starts = self.surroundings.as_ref().map_or(&[][..], |known| &known.starts);
        starts.binary_search_by_key(&offset, |&(from, _)| from).map_or(offset, |index| starts[index].1)
    }

    /// The environment that a call begins with, if it is made in this one.
    #[inline]
    pub fn inherited(&self, env: Env) -> Env {
        self.surroundings.as_ref().map_or(Env::ROOT, |known| known.envs.inherited(env))
    }

    /// The offset at which an `x{n}` has had too many rounds that match nothing.
    #[inline]
    pub fn overrun(&self) -> Option<usize> {
        self.surroundings.as_ref()?.overrun
    }

    #[inline]
    pub fn locate(&self, position: usize) -> Located {
        if self.gaps.is_empty() {
            return Located { offset: position, stop: self.limit.unwrap_or(usize::MAX), key_at_stop: END };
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
        if position < self.first_stop {
            self.token_by(LexerId::default(), position)
        } else {
            self.next_beyond_stop(position)
        }
    }

    #[inline(never)]
    fn next_beyond_stop(&mut self, position: usize) -> Token {
        let Located { offset, stop, key_at_stop } = self.locate(position);
        if self.table.has_context() && self.focus.is_none() {
            return Token::unread(offset, position);
        }
        let token = self.token(offset);
        let key = if offset == stop { key_at_stop } else { token.key };
        Token { key, start: token.start, end: position + (token.end - offset) }
    }

    /// What really stands at an offset, whatever the gaps and the limit.
    pub fn token(&mut self, at: usize) -> Token {
        self.token_by(self.focus.unwrap_or_default(), at)
    }

    #[inline(always)]
    fn token_by(&mut self, lexer: LexerId, at: usize) -> Token {
        if let Some(keys) = self.table.byte_keys {
            let key = self.content.text().get(at).map_or(END, |&byte| keys[usize::from(byte)]);
            return Token { key, start: at, end: at };
        }
        self.cut(lexer, at)
    }

    /// As `token`, by this lexer.
    #[inline(always)]
    pub fn cut(&mut self, lexer: LexerId, at: usize) -> Token {
        if let Some(token) = self.cache.get(lexer, at) {
            return token;
        }
        let token = self.reader.token(lexer, at, Bounds::NO_END, &mut self.memo);
        self.cache.put(lexer, at, token);
        token
    }

    /// What the lexer of [`token`](Self::token) skips, if there is one.
    pub fn skips(&self) -> Option<&'static [TerminalId]> {
        self.table.skips_of(self.focus.unwrap_or_default())
    }

    /// The position after the gap that begins at `position`.
    pub fn skip_gap(&self, position: usize) -> Option<usize> {
        let index = self.gaps.binary_search_by_key(&position, |gap| gap.position).ok()?;
        Some(self.gaps[index].end + index + 1)
    }

    /// The offsets of the terminals between two positions, the first of which this lexer reads.
    pub fn span(&mut self, lexer: LexerId, from: usize, to: usize) -> Range<usize> {
        let end = self.locate(to).offset;
        self.cut(lexer, self.locate(from).offset).start.min(end)..end
    }

    /// The offsets of the one token or character at a position.
    pub fn unit(&mut self, position: usize) -> Range<usize> {
        let token = self.token(self.locate(position).offset);
        token.start..token.end.max(self.content.unit_at(token.start).end)
    }
}
