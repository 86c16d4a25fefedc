//! Puts the ways through a loop into the order of the left-recursive rules that it stands for.
//!
//! As the rules are written, the choice of the last round is compared first, then that of the round
//! before it, and only then what is inside the rounds. So the loop's order is not the search's: a
//! path waits at the end of each round until all that could meet it there have come.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::rope::Strand;
use crate::table::{Branch, StateId};

/// A path's rounds, by the last of them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RoundId(u32);

impl RoundId {
    pub const NONE: RoundId = RoundId(u32::MAX);
}

#[derive(Clone, Copy)]
struct Round {
    previous: RoundId,
    /// The branch of its rule, as that is written.
    branch: Branch,
}

/// A path at the end of a round.
#[derive(Clone, Copy)]
pub(super) struct Path {
    pub state: StateId,
    pub position: usize,
    pub tape: Strand,
    pub rounds: RoundId,
}

/// The size of the lists when a loop began. Those of the loops within it lie above.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    rounds: usize,
    waiting: usize,
    finished: usize,
}

#[derive(Default)]
pub(super) struct Rounds {
    rounds: Vec<Round>,
    waiting: Vec<Path>,
    /// Paths that have left the loop, best first.
    finished: Vec<Path>,
    /// The work done since this was last taken.
    pub steps: u64,
}

/// Whether a path came to where another has been.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meeting {
    Alone,
    Met,
}

impl Rounds {
    pub fn extent(&self) -> Extent {
        Extent { rounds: self.rounds.len(), waiting: self.waiting.len(), finished: self.finished.len() }
    }

    pub fn truncate(&mut self, extent: Extent) {
        self.rounds.truncate(extent.rounds);
        self.waiting.truncate(extent.waiting);
        self.finished.truncate(extent.finished);
    }

    pub fn clear(&mut self) {
        self.truncate(Extent { rounds: 0, waiting: 0, finished: 0 });
    }

    /// Adds a round to a path and lets it wait, unless a better one waits at the same place.
    pub fn wait(&mut self, extent: Extent, mut path: Path, branch: Branch) -> Meeting {
        self.rounds.push(Round { previous: path.rounds, branch });
        path.rounds = RoundId(self.rounds.len() as u32 - 1);
        self.steps += (self.waiting.len() - extent.waiting) as u64;
        let is_rival = |index: &usize| {
            let other = self.waiting[*index];
            (other.state, other.position) == (path.state, path.position)
        };
        let Some(rival) = (extent.waiting..self.waiting.len()).find(is_rival) else {
            self.waiting.push(path);
            return Meeting::Alone;
        };
        if self.compare(path.rounds, self.waiting[rival].rounds).is_lt() {
            self.waiting[rival] = path;
        }
        Meeting::Met
    }

    /// The waiting path that has read least.
    pub fn resume(&mut self, extent: Extent) -> Option<Path> {
        let first = (extent.waiting..self.waiting.len()).min_by_key(|&index| self.waiting[index].position)?;
        Some(self.waiting.swap_remove(first))
    }

    /// Notes a path that leaves the loop, unless a better one has left it at the same position.
    pub fn finish(&mut self, extent: Extent, path: Path) -> Meeting {
        self.steps += (self.finished.len() - extent.finished) as u64;
        let rival = (extent.finished..self.finished.len())
            .find(|&index| self.finished[index].position == path.position);
        if let Some(rival) = rival {
            if self.compare(path.rounds, self.finished[rival].rounds).is_ge() {
                return Meeting::Met;
            }
            self.finished.remove(rival);
        }
        let (mut low, mut high) = (extent.finished, self.finished.len());
        while low < high {
            let middle = low.midpoint(high);
            match self.compare(path.rounds, self.finished[middle].rounds) {
                Ordering::Less => high = middle,
                _ => low = middle + 1,
            }
        }
        self.finished.insert(low, path);
        if rival.is_some() { Meeting::Met } else { Meeting::Alone }
    }

    pub fn finished(&self, extent: Extent) -> &[Path] {
        &self.finished[extent.finished..]
    }

    /// Compares two paths whose last rounds match the same rule.
    fn compare(&mut self, mut a: RoundId, mut b: RoundId) -> Ordering {
        loop {
            self.steps += 1;
            let (x, y) = (self.rounds[a.0 as usize], self.rounds[b.0 as usize]);
            if x.branch != y.branch {
                return x.branch.cmp(&y.branch);
            }
            // They part inside this round, so the one that the search found sooner is the better.
            if x.previous == y.previous {
                return a.cmp(&b);
            }
            (a, b) = (x.previous, y.previous);
        }
    }
}
