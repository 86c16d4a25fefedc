//! What a parser needs of its rules, whether the macro wrote them or they were built by hand.

use alloc::string::String;
use core::ops::Range;

use crate::{
    engine::{Engines, Failure},
    input::{AsInput, Content},
    scan::{Memo, Scan},
    table::{Branch, Key, LexerId, Table, TerminalId, UNKNOWN},
};

/// A table, and the code that reads its terminals from an input of the type `&'i I`.
pub trait Grammar<'i, I: ?Sized> {
    /// The same grammar without its arguments.
    type Bare: Grammar<'i, I>;
    /// `I` if its terminals are text, and `()` if they are the user's tokens.
    type Text: AsInput<I> + ?Sized;

    /// Whether one lexer cuts all the input into tokens.
    const HAS_LEXER: bool = false;
    /// Whether its table has a `context`.
    const HAS_CONTEXT: bool = false;
    /// If it has several lexers, the first key that each skips; 0 for the one that stands for no lexer.
    const LEXERS: &'static [Key] = &[];
    /// Whether it has several lexers.
    const IS_MIXED: bool = !Self::LEXERS.is_empty();
    /// Whether some choice is contested, so that the engines may have cut tokens ahead.
    const IS_CONTESTED: bool = true;
    /// Whether it has an `@error`, so that the input may have gaps.
    const RECOVERS: bool = false;
    /// Whether some loop builds a value of generated types one level higher each round.
    const IS_TALL: bool = false;
    /// Whether some operator has a named level as its right operand.
    const LIMITS_OPERANDS: bool = false;
    /// Without a lexer, the key of each byte. With one, the key of the only terminal that can begin
    /// with the byte, if that terminal is *isolated*: left out of `lex`, and matched on its own.
    const FIRST: &'static [Key; 256] = &[UNKNOWN; 256];
    /// The isolated terminal of each key; empty if there are none.
    const ISOLATED: &'static [u32] = &[];
    /// The keys from this one on are skipped.
    const SKIPPED: Key = Key::MAX;

    /// A copy that does not borrow the arguments.
    fn bare(&self) -> Self::Bare;

    /// The grammar as data.
    fn table(&self) -> &Table;

    /// What the input consists of.
    fn content(input: &I) -> Content<'_>;

    /// Tries one terminal on its own.
    fn terminal(&self, terminal: TerminalId, input: &'i I, at: usize, memo: &mut Memo) -> Scan;

    /// Without a lexer, the key at an offset before the end.
    #[inline]
    fn key(input: &I, at: usize) -> Key {
        Self::content(input).text().get(at).map_or(UNKNOWN, |&byte| Self::FIRST[usize::from(byte)])
    }

    /// With a lexer, the longest token of those that are not isolated.
    #[inline]
    fn lex(_lexer: LexerId, _input: &I, at: usize, _memo: &mut Memo) -> Scan {
        Scan::none(at)
    }

    /// The end of a run of white space that a lexer surely skips. This is quicker than `lex`.
    #[inline(always)]
    fn past_blanks(_lexer: LexerId, _text: &[u8], at: usize) -> usize {
        at
    }

    /// The branch of the first parse at a contested choice, if its lookahead automaton has code and that can
    /// tell. If the input has no parse, it may be any branch.
    #[inline]
    fn read_ahead(_choice: u32, _ahead: &mut impl Ahead) -> Option<Branch> {
        None
    }

    /// How a token is shown, unless by the `Debug` form of its element.
    #[inline]
    fn describe(_input: &I, _at: usize) -> Option<String> {
        None
    }

    /// The bytes of the source that some tokens came from, if they are `#[located]`.
    #[inline]
    fn in_source(_input: &I, _tokens: Range<usize>) -> Option<Range<usize>> {
        None
    }

    /// Calls one of the functions that `@number` names.
    #[inline]
    fn number(_function: u32, _text: &I) -> Option<usize> {
        None
    }
}

/// The input after a choice. `None` leaves the choice to the engines.
pub trait Ahead {
    /// The next byte, if it is ASCII.
    fn byte(&mut self) -> Option<u8>;

    /// The key of this lexer's next token, or of the user's.
    fn token(&mut self, lexer: u8) -> Option<Key>;
}

/// A grammar whose start rule has values of the type `T`.
///
/// `T` is a parameter, not an associated type, so that it may be private.
pub trait Build<'i, I: ?Sized, T>: Grammar<'i, I> {
    /// The value of the parse that the engines decide on, and the offset at which it ends.
    fn build(
        &mut self,
        input: &'i I,
        engines: Engines<'_>,
        prepare: impl Prepare,
    ) -> Result<(T, usize), Failure>;
}

/// Tells the engines which parse is wanted. It runs once they are in their place, as moving them
/// afterwards would take a quarter of the time of a short parse.
pub trait Prepare: FnOnce(&mut Engines<'_>) -> Result<(), Failure> {}

impl<F: FnOnce(&mut Engines<'_>) -> Result<(), Failure>> Prepare for F {}
