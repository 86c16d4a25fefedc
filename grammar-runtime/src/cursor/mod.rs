//! The combinators that generated rule functions are made of.
//!
//! A rule function never backtracks, which is why actions run once. At a choice it looks at the
//! next key. If that does not settle it, an engine has already parsed the input, and the cursor
//! *replays* the engine's tape.

mod chain;
mod limits;
mod repeat;
mod terminal;

use core::{marker::PhantomData, ops::Range};

pub use self::chain::{Chain, Resume, Step};
pub(crate) use self::limits::DEFAULT_MAX_DEPTH;
use self::limits::Limits;
use crate::{
    error::Cause,
    input::Input,
    language::Failure,
    lexer::{self, Grammar},
    scan::Memo,
    source::{Gap, Reading, Token},
    table::{END, ERROR, Key, Mode},
};

/// The parse has stopped; the cursor knows why.
#[derive(Debug)]
pub struct Stop;

/// The result of a rule function.
pub type Parsed<T> = Result<T, Stop>;

/// The value of a rule, as `?` gives it. `?` itself moves the value through another enum with the
/// same niche, in pieces that the processor cannot forward from store to load.
#[doc(hidden)]
#[macro_export]
macro_rules! __grammar_value {
    ($call:expr) => {
        match $call {
            $crate::__private::Ok(value) => value,
            $crate::__private::Err(stop) => return $crate::__private::Err(stop),
        }
    };
}

/// The value of a rule that is one level deeper.
#[doc(hidden)]
#[macro_export]
macro_rules! __grammar_nested {
    ($cursor:ident, $call:expr) => {{
        $cursor.enter()?;
        let value = $crate::__private::value!($call);
        $cursor.leave();
        value
    }};
}

/// What an engine has found out, less what has been replayed.
#[derive(Default)]
pub(crate) struct Script<'r> {
    tape: &'r [u16],
    /// Empty if the engine did not keep them all.
    tokens: &'r [Token],
    gaps: &'r [Gap],
    limit: Option<usize>,
    /// With a lexer, the index of the next token.
    index: usize,
    /// The position of the next gap, or else the limit.
    stop: usize,
}

impl<'r> Script<'r> {
    pub fn new(reading: &'r Reading, tape: &'r [u16]) -> Self {
        let mut script = Script {
            tape,
            tokens: if reading.dropped == 0 { &reading.tokens } else { &[] },
            gaps: &reading.gaps,
            limit: reading.limit,
            index: 0,
            stop: 0,
        };
        script.find_stop();
        script
    }

    fn find_stop(&mut self) {
        self.stop = self.gaps.first().map(|gap| gap.start).or(self.limit).unwrap_or(usize::MAX);
    }

    #[cold]
    fn key_at_stop(&self) -> Key {
        if self.gaps.is_empty() { END } else { ERROR }
    }
}

/// A place in the input, for the grammar `G` with the arguments `A`.
pub struct Cursor<'i, 'r, G, I: ?Sized, A, const REPLAY: bool> {
    /// The grammar's arguments.
    pub arguments: &'r mut A,
    input: &'i I,
    /// Where the next terminal starts.
    at: usize,
    /// Where the previous terminal ended.
    last: usize,
    /// With a lexer, the next token's key and end.
    key: Key,
    end: usize,
    limits: Limits,
    /// Why the parse stopped, unless for a syntax error.
    failure: Option<Failure>,
    memo: Memo,
    script: Script<'r>,
    grammar: PhantomData<G>,
}

/// Runs an action. As a closure, it can `return`, and its locals are off the stack while rules nest.
#[inline]
pub fn action<T>(action: impl FnOnce() -> T) -> T {
    action()
}

impl<'i, 'r, G: Grammar<I>, I: Input + ?Sized, A, const REPLAY: bool> Cursor<'i, 'r, G, I, A, REPLAY> {
    #[inline]
    pub(crate) fn new(input: &'i I, arguments: &'r mut A, script: Script<'r>, max_depth: usize) -> Self {
        let (limits, memo) = (Limits::new(max_depth), Memo::default());
        Cursor {
            arguments,
            input,
            at: 0,
            last: 0,
            key: END,
            end: 0,
            limits,
            failure: None,
            memo,
            script,
            grammar: PhantomData,
        }
    }

    /// Matches the whole input with `rule`.
    #[inline]
    pub(crate) fn whole<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Result<T, Failure> {
        let lexes = matches!(G::MODE, Mode::Lexed) && !REPLAY;
        self.seek(if lexes { lexer::origin::<G, I>(self.input) } else { 0 });
        match rule(self) {
            Ok(value) if self.peek() == END => Ok(value),
            _ => Err(self.failure.take().unwrap_or(Failure::Syntax(self.at))),
        }
    }

    /// Moves to the first terminal from the offset `at` on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn seek(&mut self, at: usize) {
        if !matches!(G::MODE, Mode::Lexed) {
            self.at = at;
        } else if REPLAY {
            let Token { start, end, key } = match self.script.tokens.get(self.script.index) {
                Some(&token) => token,
                None => lexer::token::<G, I>(self.input, at, &mut self.memo),
            };
            (self.at, self.end) = (start as usize, end as usize);
            self.key = if self.script.index == self.script.stop { self.script.key_at_stop() } else { key };
        } else {
            (self.key, self.at, self.end) = lexer::glance::<G, I>(self.input, at, &mut self.memo);
        }
    }

    /// The key of what comes next.
    #[inline]
    pub fn peek(&self) -> Key {
        if matches!(G::MODE, Mode::Lexed) {
            self.key
        } else if REPLAY && self.at == self.script.stop {
            self.script.key_at_stop()
        } else if self.at < self.input.length() {
            G::key(self.input, self.at)
        } else {
            END
        }
    }

    /// The branch that the engine took at a choice that the key does not settle.
    #[inline]
    pub fn replay(&mut self) -> u16 {
        self.script.tape.split_off_first().map_or(u16::MAX, |&branch| branch)
    }

    /// As [`replay`](Self::replay), where trying whole terminals can settle the choice in one pass.
    #[inline]
    pub fn settle(&mut self, test: impl FnOnce(&mut Self) -> u16) -> u16 {
        if REPLAY { self.replay() } else { test(self) }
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
        let gap = *self.script.gaps.split_off_first().ok_or(Stop)?;
        self.script.find_stop();
        self.script.index = gap.end;
        if !matches!(G::MODE, Mode::Lexed) {
            self.last = gap.end;
        } else if gap.end > gap.start {
            self.last = self.script.tokens[gap.end - 1].end as usize;
        }
        self.seek(gap.end);
        Ok(())
    }

    /// Where the next terminal starts.
    #[inline]
    pub fn start(&self) -> usize {
        self.at
    }

    /// The span of the terminals matched since `start`.
    #[inline]
    pub fn span(&self, start: usize) -> Range<usize> {
        start.min(self.last)..self.last
    }

    /// The input in a span.
    #[inline]
    pub fn slice(&self, span: Range<usize>) -> &'i I {
        self.input.slice(span.start, span.end)
    }

    /// The input that `inner` matches.
    #[inline]
    pub fn text(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<&'i I> {
        let start = self.at;
        inner(self)?;
        Ok(self.slice(self.span(start)))
    }

    /// The value of a `=>?` action.
    #[inline]
    pub fn attempt<T>(&mut self, span: Range<usize>, result: Result<T, Cause>) -> Parsed<T> {
        result.map_err(|cause| self.fail(Failure::Action(span, cause)))
    }

    /// Stops with a syntax error.
    #[inline]
    pub fn stop<T>(&self) -> Parsed<T> {
        Err(Stop)
    }

    #[cold]
    fn fail(&mut self, failure: Failure) -> Stop {
        self.failure = Some(failure);
        Stop
    }
}
