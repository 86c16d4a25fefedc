//! Where calls have been found to end, so that no rule is searched twice from one position.
//!
//! It also knows some places that calls have passed. Another call of the same rule that comes to such
//! a place can go no further than the first, so a long list that leads nowhere is read only once.

use alloc::vec::Vec;
use core::ops::Range;

use super::rope::{Piece, Strand};
use crate::{
    set::{Digest, Set},
    source::Env,
    table::{RuleId, StateId},
};

/// A position at which a call can end, with the best tape that leads there.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub position: usize,
    pub tape: Strand,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Start {
    pub rule: RuleId,
    pub position: u32,
    pub env: Env,
}

impl Digest for Start {
    fn digest(self) -> u64 {
        (u64::from(self.position) << 32 | u64::from(self.rule.0)) ^ u64::from(self.env.0) << 12
    }
}

/// A place in a call of `rule`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Waypoint {
    rule: RuleId,
    state: StateId,
    position: u32,
    env: Env,
}

impl Digest for Waypoint {
    fn digest(self) -> u64 {
        (u64::from(self.position) << 32 | u64::from(self.state.0)) ^ u64::from(self.env.0) << 12
    }
}

#[derive(Default)]
pub(super) struct Memory {
    starts: Set<Start>,
    /// For each start, its part of `ends`. That is empty if the call failed.
    ranges: Vec<Range<usize>>,
    ends: Vec<(usize, Piece)>,
    waypoints: Set<Waypoint>,
    /// For each waypoint, where the last call that passed it began.
    passers: Vec<u32>,
    /// Nothing is known of this position or a later one.
    horizon: u32,
}

impl Memory {
    #[inline]
    pub fn clear(&mut self) {
        self.starts.clear();
        self.ranges.clear();
        self.ends.clear();
        self.waypoints.clear();
        self.passers.clear();
        self.horizon = 0;
    }

    /// Whether all that it knows lies before this position.
    #[inline]
    pub fn is_behind(&self, position: usize) -> bool {
        position >= self.horizon as usize
    }

    /// Notes all the ends of a call that was made with the tape `before`.
    pub fn note(&mut self, start: Start, before: Strand, ends: &[End]) {
        if self.starts.add(start) {
            let first = self.ends.len();
            self.ends.extend(ends.iter().map(|end| (end.position, Piece { after: before, last: end.tape })));
            self.ranges.push(first..self.ends.len());
            self.horizon = self.horizon.max(start.position + 1);
        }
    }

    /// Notes that a call has come to a state, and says whether that may still lead to an end.
    pub fn pass(&mut self, call: Start, state: StateId, position: u32, env: Env) -> bool {
        let index = self.waypoints.insert(Waypoint { rule: call.rule, state, position, env });
        self.horizon = self.horizon.max(position + 1);
        let Some(&earlier) = self.passers.get(index) else {
            self.passers.push(call.position);
            return true;
        };
        let has_failed = self.recall(Start { position: earlier, ..call }).is_some_and(<[_]>::is_empty);
        if !has_failed {
            self.passers[index] = call.position;
        }
        !has_failed
    }

    /// The positions at which a call ends, best first, each with what it adds to the tape.
    #[inline]
    pub fn recall(&self, start: Start) -> Option<&[(usize, Piece)]> {
        let index = self.starts.index_of(start)?;
        Some(&self.ends[self.ranges[index].clone()])
    }
}
