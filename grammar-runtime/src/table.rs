//! A grammar as data: the form that the engines run.
//!
//! Each rule is a graph of [`State`]s. A parse is a path through it, and is identified by its
//! *tape*: the branch taken at each choice that the next [`Key`] does not settle.

use alloc::borrow::Cow;

use crate::scan::{Dfa, Memo, Scan, Words};

/// The class of the next byte or token. Choices are predicted from it.
pub type Key = u16;
/// The key at the end of the input.
pub const END: Key = 0;
/// The key where input that recovery skipped begins.
pub const ERROR: Key = 1;
/// The key of input that begins no terminal.
pub const UNKNOWN: Key = 2;

/// An index into [`Table::states`].
pub type StateId = u32;
/// An index into [`Table::rules`].
pub type RuleId = u32;
/// An index into [`Table::terminals`].
pub type TerminalId = u32;

/// State 0 of every table is a [`State::Return`].
pub(crate) const RETURN: StateId = 0;

/// A point in a rule, and what happens there.
#[derive(Clone, Copy, Debug)]
pub enum State {
    /// Matches a terminal, then goes on.
    Terminal(TerminalId, StateId),
    /// Matches a rule, then goes on.
    Call(RuleId, StateId),
    /// A call in last place. Engines treat it as a jump, which keeps right recursion linear.
    Jump(RuleId),
    /// A row of [`Table::predictions`], and the list of branches, best first.
    Choice(u32, u32),
    /// Goes on if whether any terminal of the list matches here is as the flag says.
    Look(bool, u32, StateId),
    /// Matches input that recovery skipped, then goes on.
    Error(StateId),
    /// Matches nothing; it tells the reader of a parse where it is.
    Mark(Mark, StateId),
    /// Ends the rule.
    Return,
}

/// A note in the table for those who walk a finished parse.
#[derive(Clone, Copy, Debug)]
pub enum Mark {
    /// Ends an atom or an operator of a rule that runs as a loop. The numbers are its binding
    /// powers to the left and to the right, 0 where it takes no operand.
    Operator(u16, u16),
    /// As `Operator`, where an operand follows that errors call by this rule's label.
    Labelled(u16, u16, u16),
    /// This alternative of a hand-built rule is the one that matches.
    Alternative(u32),
}

/// How the input is divided into positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Text without a lexer: a position is a byte offset.
    Text,
    /// Text with a lexer: a position is the index of a token.
    Lexed,
    /// A slice of the user's tokens.
    Tokens,
}

/// The slowest engine that a rule's first parse can need before it has seen any input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Every choice is settled by what comes next.
    OnePass,
    /// Some choices must be tried.
    Backtracker,
    /// There is left recursion that is not a loop.
    Chart,
}

/// What the engines know of a rule.
#[derive(Debug)]
pub struct Rule {
    /// Its name in trees. A rule with an empty name has no node.
    pub name: Cow<'static, str>,
    /// What errors say in place of its first terminals.
    pub label: Option<Cow<'static, str>>,
    /// Its first state.
    pub entry: StateId,
    /// Whether it may derive itself without consuming anything. It is then never jumped to.
    pub cyclic: bool,
    /// Whether brackets fix where it ends, so that all its matches from one place are equally long.
    pub is_bracketed: bool,
    /// The engine that a parse of it starts on.
    pub engine: Engine,
}

/// What the engines know of a terminal.
#[derive(Debug)]
pub struct Terminal {
    /// How errors show it.
    pub name: Cow<'static, str>,
    /// What it matches.
    pub form: Form,
    /// With a lexer, the keys of the tokens that it matches.
    pub keys: &'static [Key],
    /// A few short texts that it matches, each after its length as two little-endian bytes.
    pub samples: Cow<'static, [u8]>,
}

/// What a terminal matches.
#[derive(Debug)]
pub enum Form {
    /// This text; in any ASCII letter case if the flag is set.
    Literal(Cow<'static, [u8]>, bool),
    /// A regex, or the regex that begins a `@scan`.
    Regex(&'static Dfa),
    /// Whatever the language's own code says.
    Opaque,
}

impl Terminal {
    #[inline]
    pub(crate) fn matches(&self, key: Key) -> bool {
        match *self.keys {
            [only] => only == key,
            _ => self.keys.contains(&key),
        }
    }

    /// Matches from the table alone, which knows nothing of token patterns and `@scan` functions.
    pub fn scan(&self, text: &[u8], at: usize, memo: &mut Memo) -> Scan {
        match &self.form {
            Form::Literal(literal, caseless) => Scan::literal(text, at, literal, *caseless),
            Form::Regex(dfa) => memo.scan(dfa, text, at, |text, at| dfa.scan(text, at)),
            Form::Opaque => Scan::none(at),
        }
    }
}

/// What a key says about a choice.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Prediction<'t> {
    /// No branch can go on.
    None,
    /// Only this branch can.
    One(u16),
    /// These can, best first. The one taken goes on the tape.
    Contested(&'t [u16]),
}

/// A whole grammar.
#[derive(Clone, Copy, Debug)]
pub struct Table<'t> {
    /// How the input is divided.
    pub mode: Mode,
    /// The states of all rules.
    pub states: &'t [State],
    /// The rules.
    pub rules: &'t [Rule],
    /// The terminals.
    pub terminals: &'t [Terminal],
    /// The terminals that the lexer skips.
    pub skips: &'t [TerminalId],
    /// Lists of states and of terminals, each after its length.
    pub lists: &'t [u32],
    /// The number of keys.
    pub keys: usize,
    /// In a generated grammar of plain text, the key of each byte. Otherwise it may be empty.
    pub first: &'t [Key],
    /// For each choice and key: a branch, `CONTESTED` plus an offset into `contests`, or
    /// `u16::MAX` for none.
    pub predictions: Words<'t>,
    /// Lists of branch numbers, each after its length.
    pub contests: &'t [u16],
    /// The backtracker's shortcuts.
    pub moves: &'t [Move],
    /// For each state and key, an index into `moves` plus one, or 0. Empty if there are none.
    pub shortcuts: Words<'t>,
}

/// Several steps as one: the list of states where the calls that it begins go on, the state that it
/// ends in, and whether it consumes one position.
#[derive(Clone, Copy, Debug)]
pub struct Move(pub u32, pub StateId, pub bool);

/// In a list of branches, one that this place does not allow.
pub(crate) const FORBIDDEN: StateId = u32::MAX;

impl<'t> Table<'t> {
    /// The flag on a prediction that leaves several branches.
    pub(crate) const CONTESTED: u16 = 0x8000;

    #[inline]
    pub(crate) fn state(&self, id: StateId) -> State {
        self.states[id as usize]
    }

    #[inline]
    pub(crate) fn rule(&self, id: RuleId) -> &'t Rule {
        &self.rules[id as usize]
    }

    #[inline]
    pub(crate) fn terminal(&self, id: TerminalId) -> &'t Terminal {
        &self.terminals[id as usize]
    }

    #[inline]
    pub(crate) fn shortcut(&self, state: StateId, key: Key) -> Option<Move> {
        let number = self.shortcuts.get(state as usize * self.keys + key as usize);
        self.moves.get((number as usize).wrapping_sub(1)).copied()
    }

    #[inline]
    pub(crate) fn list(&self, offset: u32) -> &'t [u32] {
        let offset = offset as usize;
        &self.lists[offset + 1..][..self.lists[offset] as usize]
    }

    /// Where a branch of the list leads, unless it is forbidden there.
    #[inline]
    pub(crate) fn branch(&self, branches: u32, branch: u16) -> Option<StateId> {
        let state = self.lists[branches as usize + 1 + branch as usize];
        if state == FORBIDDEN { None } else { Some(state) }
    }

    #[inline]
    pub(crate) fn predict(&self, choice: u32, key: Key) -> Prediction<'t> {
        match self.predictions.get(choice as usize * self.keys + key as usize) {
            branch @ ..Self::CONTESTED => Prediction::One(branch),
            u16::MAX => Prediction::None,
            code => {
                let offset = (code - Self::CONTESTED) as usize;
                Prediction::Contested(&self.contests[offset + 1..][..self.contests[offset] as usize])
            }
        }
    }
}

impl Prediction<'_> {
    pub(crate) fn allows(self, branch: u16) -> bool {
        match self {
            Prediction::None => false,
            Prediction::One(only) => only == branch,
            Prediction::Contested(branches) => branches.contains(&branch),
        }
    }
}
