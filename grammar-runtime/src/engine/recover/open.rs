//! Which constructs are still open at a mistake.

use alloc::{collections::BinaryHeap, vec};

use crate::{
    engine::chart::{Chart, ROOT},
    set::{Digest, Set},
};

/// The number of a call.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Open(u32);

impl Digest for Open {
    fn digest(self) -> u64 {
        self.0.into()
    }
}

/// The calls that were waiting for a terminal at the mistake, and those around them. They are
/// found from the inside out, only as far as they are asked for.
pub(super) struct OpenCalls {
    found: Set<Open>,
    unexplored: BinaryHeap<u32>,
    pub steps: u64,
}

impl OpenCalls {
    pub fn new(chart: &Chart<'_, '_>) -> Self {
        let mut open = OpenCalls { found: Set::default(), unexplored: BinaryHeap::new(), steps: 0 };
        open.add(ROOT);
        for &item in chart.items() {
            if chart.waits(item) {
                open.add(item.call);
            }
        }
        open
    }

    fn add(&mut self, call: u32) {
        if self.found.add(Open(call)) {
            self.unexplored.push(call);
        }
    }

    /// Whether `call`, or a call that led to it at `position`, is open.
    pub fn surrounds(&mut self, chart: &Chart<'_, '_>, call: u32, position: usize) -> bool {
        let mut chain = vec![call];
        let mut index = 0;
        while let Some(&call) = chain.get(index) {
            index += 1;
            if self.contains(chart, call) {
                return true;
            }
            if chart.calls[call as usize].start as usize == position {
                for caller in chart.callers(call) {
                    if !chain.contains(&caller.call) {
                        chain.push(caller.call);
                    }
                }
            }
        }
        false
    }

    fn contains(&mut self, chart: &Chart<'_, '_>, call: u32) -> bool {
        let start = |call: u32| chart.calls[call as usize].start;
        while self.found.index_of(Open(call)).is_none() {
            match self.unexplored.peek() {
                Some(&inner) if start(inner) >= start(call) => {
                    self.unexplored.pop();
                    for caller in chart.callers(inner) {
                        self.steps += 1;
                        self.add(caller.call);
                    }
                }
                _ => return false,
            }
        }
        true
    }
}
