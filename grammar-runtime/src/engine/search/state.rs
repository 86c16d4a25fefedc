//! What a search is for, and all that it keeps while it runs.

use alloc::vec::Vec;

use super::{
    fork::{Fork, Spot, Trial},
    frame::{Frame, Point},
    memory::{End, Memory},
    rope::Rope,
    rounds::Rounds,
};
use crate::{
    engine::settings::Shortcuts,
    set::Set,
    source::{Env, Site},
    table::{Keys, StateId},
};

/// What a search is for.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// A parse of the whole input.
    Whole,
    /// The end of the longest prefix.
    Prefix,
    /// The ends of the rule that a contested choice is in, whatever called it.
    Local { follow: Keys },
    /// Any end of the rule that called that one.
    Caller { follow: Keys },
    /// The last point before this offset at which there is only one partial parse.
    Lead(usize),
}

/// What is wanted of a parse.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    /// Whether there is one.
    Verdict,
    /// The tape of the first.
    First,
    /// The same, and only if there is surely no other.
    Only,
}

/// Why a search has no answer. Some partial parse reaches the offset.
#[derive(Clone, Copy)]
pub(crate) enum Miss {
    NoParse {
        offset: usize,
    },
    /// It made too little progress, or is not sure of what it found.
    GaveUp {
        offset: usize,
    },
    /// It met left recursion that is no loop.
    NeedsChart {
        offset: usize,
    },
}

/// The only partial parse that reaches a position.
pub(crate) struct Lead {
    pub state: StateId,
    pub site: Site,
    /// Where the calls in progress go on, outermost first.
    pub returns: Vec<(StateId, Env)>,
}

/// Why the main loop has stopped.
pub(super) enum Stop {
    /// `results` holds all that was asked for, which may be nothing.
    Done,
    GaveUp,
    NeedsChart,
    Arrived(Point),
}

/// Its buffers serve one search after another.
pub(crate) struct Search {
    pub(super) goal: Goal,
    pub(super) need: Need,
    pub(super) shortcuts: Shortcuts,
    /// The calls in progress. The first stands for the caller of the rule that the search began in.
    pub(super) frames: Vec<Frame>,
    pub(super) trials: Vec<Trial>,
    pub(super) forks: Vec<Fork>,
    /// The ends that the trials have found.
    pub(super) ends: Vec<End>,
    /// Where the trials' paths have been.
    pub(super) visited: Set<Spot>,
    pub(super) memory: Memory,
    pub(super) rounds: Rounds,
    pub(super) rope: Rope,
    /// The ends of the outermost call, best first.
    pub(super) results: Vec<End>,
    /// The environment at those ends.
    pub(super) last_env: Env,
    /// Whether a path was dropped because a better one does all that it would.
    pub(super) has_merged: bool,
    /// In a search for a prefix, one more than the last position at which one may end that was not
    /// followed up; or 0.
    pub(super) passed_over: usize,
    pub(super) origin: usize,
    pub(super) furthest: usize,
    /// The steps of this search, and of all before it.
    pub(super) steps: u64,
    pub(super) earlier_steps: u64,
    /// The steps taken when `furthest` was last seen to grow.
    pub(super) progress: u64,
    /// When the first trial runs out of patience.
    pub(super) deadline: u64,
    /// The user's limit.
    pub most_steps: u64,
}

impl Search {
    pub fn new(shortcuts: Shortcuts) -> Search {
        Search {
            goal: Goal::Whole,
            need: Need::Verdict,
            shortcuts,
            frames: Vec::with_capacity(32),
            trials: Vec::new(),
            forks: Vec::new(),
            ends: Vec::new(),
            visited: Set::default(),
            memory: Memory::default(),
            rounds: Rounds::default(),
            rope: Rope::default(),
            results: Vec::new(),
            last_env: Env::ROOT,
            has_merged: false,
            passed_over: 0,
            origin: 0,
            furthest: 0,
            steps: 0,
            earlier_steps: 0,
            progress: 0,
            deadline: u64::MAX,
            most_steps: u64::MAX,
        }
    }
}
