//! Where calls have been found to end, so that no rule is searched twice from one position.

use alloc::vec::Vec;
use core::ops::Range;

use super::rope::{Piece, Strand};
use crate::{
    engine::set::{Digest, Set},
    table::RuleId,
};

/// A position at which a call can end, with the best tape that leads there.
#[derive(Clone, Copy, Debug)]
pub(super) struct End {
    pub position: usize,
    pub tape: Strand,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Start {
    pub rule: RuleId,
    pub position: u32,
}

impl Digest for Start {
    fn digest(self) -> u64 {
        u64::from(self.position) << 32 | u64::from(self.rule.0)
    }
}

#[derive(Default)]
pub(super) struct Memory {
    starts: Set<Start>,
    /// For each start, its part of `ends`. That is empty if the call failed.
    ranges: Vec<Range<usize>>,
    ends: Vec<(usize, Piece)>,
    /// No call is known that starts at this position or later.
    horizon: u32,
}

impl Memory {
    #[inline]
    pub fn clear(&mut self) {
        self.starts.clear();
        self.ranges.clear();
        self.ends.clear();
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

    /// The positions at which a call ends, best first, each with what it adds to the tape.
    #[inline]
    pub fn recall(&self, start: Start) -> Option<&[(usize, Piece)]> {
        let index = self.starts.index_of(start)?;
        Some(&self.ends[self.ranges[index].clone()])
    }
}
