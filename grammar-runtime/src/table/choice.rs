//! What is known of a choice ahead of the input.

use super::ids::{Branch, Key, ListId, StateId};
use crate::scan::Words;

/// What a key says about a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Glimpse {
    /// The rule must be run.
    Unknown,
    /// It matches nothing, and ends.
    Nothing,
    /// It matches the lexer's next token, and ends.
    Token,
}

/// What helps to decide a choice that some key leaves contested.
#[derive(Debug)]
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
#[derive(Debug)]
pub struct Caller {
    /// Where it goes on.
    pub next: StateId,
    /// What can follow the rule.
    pub follow: Keys,
}

/// A set of keys, with one bit for each.
#[derive(Clone, Copy, Debug)]
pub struct Keys(pub &'static [u8]);

impl Keys {
    pub(crate) fn contains(self, key: Key) -> bool {
        self.0[usize::from(key / 8)] >> (key % 8) & 1 == 1
    }
}

/// An automaton that reads ahead from a choice until one branch is left. Node 0 is its start.
///
/// It reads *symbols*: keys, or in text without a lexer bytes plus `FIRST_BYTE`.
#[derive(Debug)]
pub struct Lookahead {
    /// The class of each symbol.
    pub classes: Words,
    /// The number of classes.
    pub width: usize,
    /// For each node and class, the code of an `Advice`.
    pub rows: Words,
    /// The bits of the `Rivals` that those codes refer to.
    pub rivals: &'static [u64],
}

/// What a lookahead automaton says on reading a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Advice {
    /// To read the next symbol at this node.
    ReadOn(u16),
    /// No other branch can lead to a parse.
    Only(Branch),
    /// Other branches may, but then this one does too, and its parse comes first.
    Best(Branch),
    /// It cannot tell these apart. The others lead to no parse, or to none that comes first.
    Open(Rivals),
    /// No branch can.
    Fail,
}

/// Some branches of a choice, as bits. Every 64th shares one, so there may seem to be more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rivals(u64);

impl Rivals {
    pub const ALL: Rivals = Rivals(u64::MAX);

    #[inline]
    pub fn contains(self, branch: Branch) -> bool {
        self.0 >> (branch % 64) & 1 == 1
    }
}

impl Lookahead {
    pub(crate) const FIRST_BYTE: u16 = 3;

    #[inline]
    pub(crate) fn step(&self, node: u16, symbol: u16) -> Advice {
        let class = self.classes.get(symbol.into());
        match self.rows.get(usize::from(node) * self.width + usize::from(class)) {
            node @ ..0x4000 => Advice::ReadOn(node),
            code @ 0x4000..0x7fff => Advice::Open(Rivals(self.rivals[usize::from(code - 0x4000)])),
            0x7fff => Advice::Fail,
            code @ 0x8000..0xc000 => Advice::Only(code - 0x8000),
            code => Advice::Best(code - 0xc000),
        }
    }
}
