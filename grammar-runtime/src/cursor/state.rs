//! The cursor, and how it moves through the input.

use core::ops::Range;

use super::{limits::Limits, repeat::Lengths};
use crate::{
    engine::{Aim, Engines, Failure},
    error::Cause,
    grammar::{Grammar, Prepare},
    input::Input,
    reading::Reading,
    source::{Bounds, Env, Local, Site, Token},
    table::{END, ERROR, Key, LexerId, RuleId, Slot, StateId},
};

/// The parse has stopped; the cursor knows why.
pub struct Stop;

/// The result of a rule function.
pub type Parsed<T> = Result<T, Stop>;

/// The values that a rule function keeps for later, as the engines need them to go on from there.
pub(super) type Locals<'l> = &'l [(Slot, Local)];

/// In place of a lexer: what comes next has not been cut.
pub(super) const UNCUT: LexerId = LexerId(u8::MAX);
/// In a start, says that the offset is where the previous terminal ended, and not where the next begins.
pub(super) const UNSKIPPED: usize = 1 << (usize::BITS - 1);

/// A place in the input, for the grammar `G` with the arguments `A`.
pub struct Cursor<'i, 'r, G, I: ?Sized, A> {
    /// The grammar's arguments.
    pub arguments: &'r mut A,
    pub(super) reading: Reading<'i, G, I>,
    /// What comes next. Without a lexer, only its start is kept.
    pub(super) next: Token,
    /// Where the previous terminal ended.
    pub(super) last: usize,
    /// The start of the next gap, or else the end of the input or of the prefix.
    pub(super) stop: usize,
    pub(super) gaps_passed: usize,
    /// With several lexers, the one that has cut `next`.
    pub(super) lexer: LexerId,
    /// Whether an `UNSKIPPED` start waits for the next terminal.
    pub(super) is_start_wanted: bool,
    /// Whether the engines must cut the tokens, because of a gap, a limit or a `@sized`.
    pub(super) is_bounded: bool,
    pub(super) bounds: Bounds,
    /// Of the keys that some choices ask about, those that can follow the present call.
    pub(super) follow: u64,
    /// Where the present call goes on, if a choice in its rule may ask.
    pub(super) after: StateId,
    /// The least binding power in the operand of the operator that has just been read.
    pub(super) floor: u16,
    pub(super) limits: Limits,
    pub(super) lengths: Lengths,
    /// Why the parse stopped, unless for a syntax error.
    failure: Option<Failure>,
    pub(super) engines: Engines<'r>,
}

impl<'i, 'r, G: Grammar<'i, I>, I: Input + ?Sized, A> Cursor<'i, 'r, G, I, A> {
    /// Matches the start rule with its function, and gives its value and the offset of its end.
    #[inline(always)]
    pub fn run<T>(
        grammar: G,
        input: &'i I,
        arguments: &'r mut A,
        engines: Engines<'r>,
        prepare: impl Prepare,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Result<(T, usize), Failure> {
        let mut cursor = Cursor {
            arguments,
            reading: Reading { grammar, input },
            next: Token { key: END, start: 0, end: 0 },
            last: 0,
            stop: 0,
            gaps_passed: 0,
            lexer: UNCUT,
            is_start_wanted: false,
            is_bounded: false,
            bounds: Bounds::ROOT,
            follow: 0,
            after: StateId::RETURN,
            floor: 0,
            limits: Limits::default(),
            lengths: Lengths::default(),
            failure: None,
            engines,
        };
        // A call before this point would make the compiler build the engines elsewhere and copy them.
        cursor.limits = Limits::new(cursor.engines.settings);
        prepare(&mut cursor.engines)?;
        cursor.find_stop();
        cursor.seek_anew();
        match rule(&mut cursor) {
            Ok(value) if cursor.is_at_end() || cursor.engines.aim() == Aim::Prefix => {
                Ok((value, cursor.last))
            }
            _ => {
                let at = if G::HAS_CONTEXT { cursor.last } else { cursor.next.start };
                Err(cursor.failure.take().unwrap_or(Failure::Syntax { at }))
            }
        }
    }

    #[inline]
    fn is_at_end(&mut self) -> bool {
        if G::IS_MIXED {
            let source = &mut self.engines.source;
            let has_read_all =
                source.content.length() == self.last && source.gaps().len() == self.gaps_passed;
            return has_read_all
                || source.sees(None, Site { position: self.last + self.gaps_passed, env: Env::ROOT });
        }
        self.peek() == END
    }

    #[inline]
    pub(super) fn find_stop(&mut self) {
        let source = &self.engines.source;
        self.stop = match source.gaps().get(self.gaps_passed).filter(|_| G::RECOVERS) {
            Some(gap) => gap.start,
            None => source.limit().unwrap_or(self.reading.input.length()),
        };
        if G::HAS_CONTEXT {
            self.stop = self.stop.min(self.bounds.end);
            self.is_bounded =
                source.limit().is_some() || !source.gaps().is_empty() || self.bounds.end != Bounds::NO_END;
        }
    }

    #[inline]
    fn key_at_stop(&self) -> Key {
        let gap = self.engines.source.gaps().get(self.gaps_passed).filter(|_| G::RECOVERS);
        if gap.is_some_and(|gap| gap.start <= self.bounds.end) { ERROR } else { END }
    }

    /// Finds the next terminal at the start, or after the stop has changed.
    #[inline(always)]
    pub(super) fn seek_anew(&mut self) {
        let may_have_mark = G::HAS_LEXER && self.last == 0 && self.stop > 0;
        self.seek(if may_have_mark { self.reading.origin() } else { self.last });
    }

    /// Moves to the first terminal from the offset `at` on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn seek(&mut self, at: usize) {
        if G::IS_MIXED {
            (self.next.start, self.lexer) = (at, UNCUT);
        } else if !G::HAS_LEXER {
            self.next.start = at;
        } else if at >= self.stop && G::RECOVERS {
            self.seek_at_stop(at);
        } else if at >= self.stop {
            self.next = Token { key: END, start: at, end: at };
        } else if G::IS_CONTESTED
            && let Some(token) = self.engines.source.cache.get(LexerId::default(), at)
        {
            self.next = token;
        } else {
            self.next = self.reading.glance(at, &mut self.engines.source.memo);
        }
    }

    #[inline(never)]
    fn seek_at_stop(&mut self, at: usize) {
        // The span of an `@error` begins after what is skipped.
        let key = self.key_at_stop();
        let start = if key == ERROR { self.engines.source.token(at).start } else { at };
        self.next = Token { key, start, end: start };
    }

    /// The key of what comes next.
    #[inline]
    pub fn peek(&self) -> Key {
        if G::HAS_LEXER || G::IS_MIXED {
            self.next.key
        } else if self.next.start < self.stop {
            G::key(self.reading.input, self.next.start)
        } else {
            self.key_at_stop()
        }
    }

    #[inline]
    pub(super) fn env(&mut self, locals: Locals<'_>) -> Env {
        if !G::HAS_CONTEXT || locals.is_empty() && self.bounds == Bounds::ROOT {
            return Env::ROOT;
        }
        self.engines.source.surroundings().envs.make(self.bounds, locals)
    }

    /// Matches one branch of a choice. Only the branch taken then has locals on the stack, which
    /// matters in a debug build.
    #[inline(always)]
    pub fn branch<T>(&mut self, branch: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        branch(self)
    }

    /// Matches `@error`.
    pub fn error(&mut self) -> Parsed<()> {
        if self.peek() != ERROR {
            return Err(Stop);
        }
        self.note_start();
        self.last = self.engines.source.gaps()[self.gaps_passed].end;
        self.gaps_passed += 1;
        self.find_stop();
        self.seek_anew();
        Ok(())
    }

    /// The value of a `=>?` action.
    #[inline]
    pub fn attempt<T>(&mut self, span: Range<usize>, result: Result<T, Cause>) -> Parsed<T> {
        result.map_err(|cause| self.fail(Failure::Action { span, cause }))
    }

    /// Goes one level deeper.
    #[inline]
    pub fn enter(&mut self) -> Parsed<()> {
        if self.limits.enter() { Ok(()) } else { Err(self.too_deep()) }
    }

    /// Comes back from [`enter`](Self::enter).
    #[inline]
    pub fn leave(&mut self) {
        self.limits.leave();
    }

    /// Counts a level that a loop is about to add to a value of generated types. `flat` is how the
    /// rule could be written as a list.
    #[inline]
    pub fn grow(&mut self, rule: u32, flat: Option<&'static str>) -> Parsed<()> {
        if self.limits.grow() { Ok(()) } else { Err(self.too_high(RuleId(rule), flat)) }
    }

    /// Stops with a syntax error.
    #[inline]
    pub fn stop<T>(&self) -> Parsed<T> {
        Err(Stop)
    }

    #[cold]
    #[inline(never)]
    fn too_deep(&mut self) -> Stop {
        self.fail(Failure::TooDeep { at: self.next.start & !UNSKIPPED })
    }

    #[cold]
    #[inline(never)]
    fn too_high(&mut self, rule: RuleId, flat: Option<&'static str>) -> Stop {
        self.fail(Failure::TooHigh { at: self.next.start & !UNSKIPPED, rule, flat })
    }

    #[cold]
    pub(super) fn fail(&mut self, failure: Failure) -> Stop {
        self.failure = Some(failure);
        Stop
    }
}
