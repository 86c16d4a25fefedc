//! What is kept of one input for a grammar with context.

use alloc::vec::Vec;

use super::{
    columns::Columns,
    env::{Env, Envs},
};
use crate::{
    set::{Digest, Map},
    table::{ListId, StateId},
};

#[derive(Default)]
pub(crate) struct Surroundings {
    pub envs: Envs,
    pub columns: Columns,
    /// Set while an error is worded, to learn what another column would have done.
    pub supposition: Option<Supposition>,
    /// The rounds of `x{n}` that have matched nothing, as the engines and as rule functions count them.
    pub empty_rounds: usize,
    pub built_empty_rounds: usize,
    /// The offset at which the engines met too many of those.
    pub overrun: Option<usize>,
    pub probes: Probes,
    /// Where a span's first terminal was not known in advance, each offset from which it was read with
    /// the offset at which it begins, if they differ. They are in order.
    pub starts: Vec<(usize, usize)>,
}

impl Surroundings {
    /// Forgets what it has found out about the text from an offset on, which has changed.
    pub fn forget_from(&mut self, offset: usize) {
        self.columns.forget_from(offset);
        self.probes.outcomes.clear();
        self.overrun = None;
    }
}

/// What the next token is taken to stand in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Supposition {
    Column(usize),
    /// Whichever column is wanted.
    AnyColumn,
}

impl Supposition {
    /// A column beyond every margin.
    pub const FAR_RIGHT: usize = usize::MAX / 2;
}

/// What lookaheads have found out.
#[derive(Default)]
pub(crate) struct Probes {
    /// Whether a lookahead matches from a point on. Only long ones leave a record.
    pub outcomes: Map<Probe, bool>,
    /// No record is of this offset or a later one.
    pub horizon: usize,
    /// Whether a lookahead is being searched, which needs its records until it ends.
    pub is_busy: bool,
    /// An empty list that has room already.
    pub spare: Vec<ProbedChoice>,
}

/// A point in a lookahead.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Probe {
    pub state: StateId,
    pub offset: usize,
    pub env: Env,
}

/// A choice that a lookahead is trying.
pub(crate) struct ProbedChoice {
    pub at: Probe,
    pub branches: ListId,
    pub tried: usize,
}

impl Digest for Probe {
    fn digest(self) -> u64 {
        ((self.offset as u64) << 32 | u64::from(self.state.0)) ^ u64::from(self.env.0) << 12
    }
}
