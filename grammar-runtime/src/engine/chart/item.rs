//! What the chart and the forest are made of.

use crate::{
    set::Digest,
    source::Env,
    table::{RuleId, StateId},
};

/// In place of the number of an item, a call or a caller.
pub(super) const NONE: u32 = u32::MAX;
/// The call of the start rule.
pub(crate) const ROOT: u32 = 0;

/// A state within a call, with its environment.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Item {
    pub state: StateId,
    pub call: u32,
    pub env: Env,
}

impl Digest for Item {
    #[inline]
    fn digest(self) -> u64 {
        (u64::from(self.call) << 32 | u64::from(self.state.0)) ^ u64::from(self.env.0) << 12
    }
}

/// A rule entered at a position, in an environment. Calls are numbered in the order of their positions.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub rule: RuleId,
    pub start: u32,
    pub env: Env,
    /// The head of its list of callers.
    pub(super) callers: u32,
    /// The item that ended it where it began, if one has.
    pub(super) empty: u32,
}

/// An entry in a call's list of callers.
#[derive(Clone, Copy)]
pub(super) struct Caller {
    /// What the caller becomes when the call ends.
    pub then: Item,
    /// The item that made the call.
    pub item: u32,
    pub previous: u32,
}

/// An item that a terminal has carried to a position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Arrival {
    pub item: Item,
    /// The item that waited for the terminal.
    pub from: u32,
}
