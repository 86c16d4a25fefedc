//! What the backtracker remembers of bracketed rules, so that nesting does not multiply its work.
//!
//! Such a rule can end in only one place. So once it has matched, its other branches are of no use,
//! and if it is called at the same place again, its match can be replayed.

use alloc::{collections::BTreeMap, vec::Vec};

use crate::table::RuleId;

/// Shorter matches are quicker to find again than to remember.
const WORTHWHILE: usize = 24;

/// A call in progress.
#[derive(Clone, Copy)]
pub(super) struct Open {
    pub rule: RuleId,
    pub start: usize,
    pub frame: u32,
    /// The number of forks and the length of the tape when it began.
    pub forks: usize,
    pub tape: usize,
}

/// A match on the current path.
struct Closed {
    call: Open,
    end: usize,
    tape_end: usize,
}

#[derive(Default)]
pub(super) struct Brackets {
    open: Vec<Open>,
    /// Only the outermost.
    closed: Vec<Closed>,
    /// The end and the tape of matches that backtracking has undone, by start and rule.
    undone: BTreeMap<(usize, RuleId), (usize, Vec<u16>)>,
}

impl Brackets {
    pub fn begin(&mut self, call: Open) {
        self.open.push(call);
    }

    /// The frame of the innermost call in progress.
    #[inline]
    pub fn frame(&self) -> Option<u32> {
        self.open.last().map(|call| call.frame)
    }

    /// The number of forks that are older than the innermost call in progress.
    pub fn outer_forks(&self) -> usize {
        self.open.last().map_or(0, |call| call.forks)
    }

    /// The frames of the calls in progress.
    pub fn frames(&mut self) -> impl Iterator<Item = &mut u32> {
        self.open.iter_mut().map(|call| &mut call.frame)
    }

    /// Ends the innermost call, and returns the number of forks that are still of use.
    pub fn end(&mut self, end: usize, tape_end: usize) -> usize {
        let Some(call) = self.open.pop() else { return usize::MAX };
        if end - call.start >= WORTHWHILE {
            while self.closed.pop_if(|inner| inner.call.start >= call.start).is_some() {}
            self.closed.push(Closed { call, end, tape_end });
        }
        call.forks
    }

    /// Goes back to a fork at `position`, with `forks` before it. Returns the steps that this took.
    pub fn undo(&mut self, position: usize, forks: usize, tape: &[u16]) -> u64 {
        while self.open.pop_if(|call| call.forks > forks).is_some() {}
        let mut steps = 0;
        while let Some(Closed { call, end, tape_end }) =
            self.closed.pop_if(|closed| closed.call.start >= position)
        {
            while let Some((&inner, _)) = self.undone.range((call.start + 1, 0)..(end, 0)).next() {
                self.undone.remove(&inner);
            }
            self.undone.insert((call.start, call.rule), (end, tape[call.tape..tape_end].into()));
            steps += (tape_end - call.tape) as u64 / 8;
        }
        steps
    }

    /// The end and the tape of an undone match.
    #[inline]
    pub fn recall(&self, rule: RuleId, start: usize) -> Option<&(usize, Vec<u16>)> {
        self.undone
            .last_key_value()
            .filter(|(last, _)| last.0 >= start)
            .and_then(|_| self.undone.get(&(start, rule)))
    }
}
