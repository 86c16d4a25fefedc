//! What a parser needs from its rules, whether generated or built by hand.

use alloc::{
    string::{String, ToString},
    vec::Vec,
};
use core::ops::Range;

use crate::{
    error::{Cause, Error, ErrorKind},
    input::Input,
    scan::{Memo, Scan},
    source::{Reader, Reading, Source, Token},
    table::{Key, RuleId, Table, TerminalId},
    text,
};

/// A grammar with a start rule, as the engines see it.
pub trait Language<'i, I: ?Sized> {
    /// The same language without the grammar's arguments.
    type Detached: Language<'i, I>;
    /// A copy that does not borrow this one.
    fn detach(&self) -> Self::Detached;
    /// The grammar.
    fn table(&self) -> Table<'_>;
    /// The start rule.
    fn start(&self) -> RuleId;
    /// The input's bytes; none if it is tokens.
    fn text<'a>(&self, input: &'a I) -> &'a [u8];
    /// Without a lexer, the key at a position before the end.
    fn key(&self, input: &I, at: usize) -> Key;
    /// Tries one terminal on its own.
    fn terminal(&self, terminal: TerminalId, input: &'i I, at: usize, memo: &mut Memo) -> Scan;
    /// With a lexer, appends at least one and at most `count` tokens from the offset `at` on.
    fn tokenize(&self, input: &I, at: usize, memo: &mut Memo, tokens: &mut Vec<Token>, count: usize);
}

/// A language whose parses have values.
pub trait Build<'i, I: ?Sized, T>: Language<'i, I> {
    /// Parses the whole input and builds its value at once, if the language needs only one pass.
    fn one_pass(&mut self, input: &'i I, max_depth: usize) -> Option<Result<T, Failure>>;
    /// Builds the value of the parse that an engine has found.
    fn replay(
        &mut self,
        input: &'i I,
        reading: &mut Reading,
        tape: &[u16],
        max_depth: usize,
    ) -> Result<T, Failure>;
}

/// Why no value was built. Places are byte offsets or token indexes.
#[derive(Debug)]
pub enum Failure {
    /// The one pass could not go on from here.
    Syntax(usize),
    /// An action failed.
    Action(Range<usize>, Cause),
    /// Nesting passed the limit here.
    TooDeep(usize),
    /// A value of generated types grew too high here.
    TooHigh(usize),
}

impl Failure {
    pub(crate) fn error(self, source: &mut Source<'_>) -> Error {
        let (kind, at, message) = match self {
            Failure::Action(span, cause) => {
                return source
                    .error(ErrorKind::Action, span, text::visible(&cause.to_string()))
                    .with_cause(cause);
            }
            // The engines explain syntax errors, so this is left only if they found none.
            Failure::Syntax(at) => {
                (ErrorKind::Unexpected, at, "a guard or `@scan` function changed its answer")
            }
            Failure::TooDeep(at) => (ErrorKind::TooDeep, at, "the input is nested too deeply"),
            Failure::TooHigh(at) => {
                (ErrorKind::TooDeep, at, "this chain is too long for a tree that can be dropped safely")
            }
        };
        source.error(kind, source.unit_at(at), message.into())
    }
}

/// A language with an input.
pub(crate) struct Job<'a, 'i, I: ?Sized, L> {
    pub language: &'a L,
    pub input: &'i I,
}

impl<'i, I: Input + ?Sized, L: Language<'i, I>> Reader for Job<'_, 'i, I, L> {
    fn table(&self) -> Table<'_> {
        self.language.table()
    }

    fn start(&self) -> RuleId {
        self.language.start()
    }

    fn length(&self) -> usize {
        self.input.length()
    }

    fn text(&self) -> &[u8] {
        self.language.text(self.input)
    }

    fn describe(&self, at: usize) -> String {
        self.input.describe(at)
    }

    fn key(&self, at: usize) -> Key {
        self.language.key(self.input, at)
    }

    fn terminal(&self, terminal: TerminalId, at: usize, memo: &mut Memo) -> Scan {
        self.language.terminal(terminal, self.input, at, memo)
    }

    fn tokenize(&self, at: usize, memo: &mut Memo, tokens: &mut Vec<Token>, count: usize) {
        self.language.tokenize(self.input, at, memo, tokens, count);
    }
}
