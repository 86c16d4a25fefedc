//! What the search keeps of a call in which it has forked.

use super::{
    frame::{Frame, Point},
    rounds::{Extent, RoundId},
};
use crate::{
    set::Digest,
    source::Env,
    table::{Branch, Rivals, StateId},
};

/// A call with forks. It owns the part of each of the search's lists from the length given here on.
pub(super) struct Trial {
    /// The number of frames, its own being the last.
    pub depth: usize,
    pub forks: usize,
    pub ends: usize,
    pub visited: usize,
    /// The steps taken and the deadline when it began.
    pub steps: u64,
    pub outer_deadline: u64,
    pub cause: Cause,
}

/// What put a call on trial.
#[derive(Clone, Copy)]
pub(super) enum Cause {
    Choice(Point),
    /// A call that it made has several ends.
    Callee(Frame),
    /// It is a loop, whose present paths all come after the rounds `before`.
    Loop {
        extent: Extent,
        before: RoundId,
    },
}

/// A way on that has yet to be tried, in the call that is on trial.
#[derive(Clone, Copy)]
pub(super) enum Fork {
    /// The rivals at a choice, from this branch on.
    Branches { at: Point, rivals: Rivals, from: Branch },
    /// Another end of a call.
    Return(Point),
    /// The ends of a call that were not looked for, as its trial was cut short.
    Retrial(Frame),
}

/// A place that a trial's path has been to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Spot {
    pub state: StateId,
    pub position: u32,
    pub env: Env,
    pub depth: u32,
    pub arrival: Arrival,
}

/// How a path comes to a spot. One path may come to the same state in two ways, one after the other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrival {
    FromCall,
    ToChoose,
    ToEnd,
}

impl Digest for Spot {
    fn digest(self) -> u64 {
        (u64::from(self.position) << 32 | u64::from(self.state.0))
            ^ u64::from(self.depth) << 17
            ^ u64::from(self.env.0) << 9
    }
}
