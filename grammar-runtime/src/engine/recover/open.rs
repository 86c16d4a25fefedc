//! Which constructs are still open at a mistake.

use alloc::{
    collections::{BTreeSet, BinaryHeap},
    vec,
};

use crate::{
    engine::chart::{Chart, Item, ROOT},
    table::State,
};

/// The calls that were waiting for a terminal at the mistake, and those around them. They are
/// found from the inside out, only as far as they are asked for.
pub(super) struct OpenCalls {
    found: BTreeSet<u32>,
    unexplored: BinaryHeap<u32>,
    pub steps: u64,
}

impl OpenCalls {
    pub fn new(chart: &Chart<'_, '_>) -> Self {
        let waits = |item: &&Item| {
            matches!(
                chart.source.table.state(item.state),
                State::Terminal { .. } | State::Look { .. } | State::Condition { .. }
            )
        };
        let mut found: BTreeSet<u32> = chart.items().iter().filter(waits).map(|item| item.call).collect();
        found.insert(ROOT);
        OpenCalls { unexplored: found.iter().copied().collect(), found, steps: 0 }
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
        while !self.found.contains(&call)
            && let Some(&inner) = self.unexplored.peek()
            && start(inner) >= start(call)
        {
            self.unexplored.pop();
            for caller in chart.callers(inner) {
                self.steps += 1;
                if self.found.insert(caller.call) {
                    self.unexplored.push(caller.call);
                }
            }
        }
        self.found.contains(&call)
    }
}
