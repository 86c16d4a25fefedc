//! What is known of a choice ahead of the input.

use super::{
    ids::{Branch, Key, ListId, StateId},
    lookahead::Lookahead,
};

/// What a key says about a choice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Prediction<'t> {
    /// No branch can go on.
    None,
    /// Only this branch can.
    One(Branch),
    /// These can, best first. The one taken goes on the tape.
    Contested(&'t [Branch]),
}

impl Prediction<'_> {
    pub(crate) fn allows(self, branch: Branch) -> bool {
        match self {
            Prediction::None => false,
            Prediction::One(only) => only == branch,
            Prediction::Contested(branches) => branches.contains(&branch),
        }
    }
}

/// What a call comes to, given only the next key. It meets no contested choice on the way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Glimpse {
    /// The rule must be run.
    Unknown,
    /// It matches nothing, and ends.
    Nothing,
    /// It matches the lexer's next token, and ends.
    Token,
}

/// What helps to decide a choice that some key leaves contested.
pub struct Contest {
    /// The states at which the choice is made.
    pub states: ListId,
    /// What can follow the choice's rule.
    pub follow: Keys,
    /// The calls of that rule whose rule functions say where they go on.
    pub callers: &'static [Caller],
    /// What the input after the key says, if it ever says anything.
    pub lookahead: Option<Lookahead>,
}

/// The rest of a rule, after one of its calls.
pub struct Caller {
    /// Where it goes on.
    pub next: StateId,
    /// What can follow the rule.
    pub follow: Keys,
}

/// A set of keys.
#[derive(Clone, Copy)]
pub struct Keys {
    /// One bit for each key.
    pub bits: &'static [u8],
    /// One bit for each lexer that may have to be asked.
    pub lexers: u64,
}

impl Keys {
    pub(crate) fn contains(self, key: Key) -> bool {
        self.bits[usize::from(key / 8)] >> (key % 8) & 1 == 1
    }
}
