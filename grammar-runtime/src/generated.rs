//! Joins the code that `grammar!` generates to [`Parser`].

use alloc::vec::Vec;
use core::marker::PhantomData;

use crate::{
    cursor::{Cursor, Parsed, Script},
    input::Input,
    language::{Build, Failure, Language},
    lexer::{self, Grammar},
    parser::Parser,
    scan::{Memo, Scan},
    source::{Reading, Token},
    table::{Key, RuleId, Table, TerminalId},
};

/// The rule function of a `pub` rule. `A` is the tuple of the grammar's arguments.
///
/// The types are parameters, not associated types, so that they may be private.
pub trait Entry<'i, I: ?Sized, A, T, const RULE: RuleId>: Grammar<I> {
    /// Whether the rule needs no tape.
    const ONE_PASS: bool;
    /// Matches the rule.
    fn rule<const REPLAY: bool>(cursor: &mut Cursor<'i, '_, Self, I, A, REPLAY>) -> Parsed<T>;
}

/// A rule of the grammar `G`, with the grammar's arguments.
pub struct Generated<G, A, const RULE: RuleId> {
    arguments: A,
    grammar: PhantomData<fn() -> G>,
}

/// The parser for a rule.
#[inline]
pub fn parser<I: ?Sized, G, A, const RULE: RuleId>(arguments: A) -> Parser<I, Generated<G, A, RULE>> {
    Parser::new(Generated { arguments, grammar: PhantomData })
}

impl<G, A: Clone, const RULE: RuleId> Clone for Generated<G, A, RULE> {
    fn clone(&self) -> Self {
        Generated { arguments: self.arguments.clone(), grammar: PhantomData }
    }
}

impl<G, A: Copy, const RULE: RuleId> Copy for Generated<G, A, RULE> {}

impl<I: Input + ?Sized, G: Grammar<I>, A, const RULE: RuleId> Language<'_, I> for Generated<G, A, RULE> {
    type Detached = Generated<G, (), RULE>;

    fn detach(&self) -> Self::Detached {
        Generated { arguments: (), grammar: PhantomData }
    }

    fn table(&self) -> Table<'_> {
        *G::TABLE
    }

    fn start(&self) -> RuleId {
        RULE
    }

    fn text<'a>(&self, input: &'a I) -> &'a [u8] {
        G::text(input)
    }

    fn key(&self, input: &I, at: usize) -> Key {
        G::key(input, at)
    }

    fn terminal(&self, terminal: TerminalId, input: &I, at: usize, memo: &mut Memo) -> Scan {
        G::terminal(terminal, input, at, memo)
    }

    fn tokenize(&self, input: &I, at: usize, memo: &mut Memo, tokens: &mut Vec<Token>, count: usize) {
        lexer::tokenize::<G, I>(input, at, memo, tokens, count);
    }
}

impl<'i, I: Input + ?Sized, G: Entry<'i, I, A, T, RULE>, A, T, const RULE: RuleId> Build<'i, I, T>
    for Generated<G, A, RULE>
{
    #[inline]
    fn one_pass(&mut self, input: &'i I, max_depth: usize) -> Option<Result<T, Failure>> {
        if !G::ONE_PASS {
            return None;
        }
        Some(
            Cursor::<G, I, A, false>::new(input, &mut self.arguments, Script::default(), max_depth)
                .whole(G::rule),
        )
    }

    fn replay(
        &mut self,
        input: &'i I,
        reading: &mut Reading,
        tape: &[u16],
        max_depth: usize,
    ) -> Result<T, Failure> {
        Cursor::<G, I, A, true>::new(input, &mut self.arguments, Script::new(reading, tape), max_depth)
            .whole(G::rule)
    }
}
