//! Finds the sequences of terminals that a grammar without context derives, shortest first.
//!
//! For each length, it searches depth first, asking the chart which terminal can come next. So it meets
//! a sequence once, however many parses it has.

use alloc::vec::Vec;

use super::costs::{NEVER, cost_calls, cost_of};
use crate::{
    engine::chart::{Chart, Checkpoint, Filter, Item},
    set::insert_sorted,
    table::{State, TerminalId},
};

/// Sequences are searched for in batches of this many, as the chart cannot outlive a call.
const BATCH: usize = 32;

pub(super) struct Sequences {
    /// The fewest terminals from each state to the end of its rule.
    costs: Vec<u32>,
    /// The length being searched; `NEVER` when there is no more.
    pub length: u32,
    /// The least length above it that has been seen to be possible.
    next_length: u32,
    /// The last sequence of this length that was found.
    last: Option<Vec<TerminalId>>,
}

/// What can follow a beginning.
struct Level {
    /// Each terminal with an item that it leads to, in order.
    options: Vec<(TerminalId, Item)>,
    /// How many of them have been followed.
    taken: usize,
    checkpoint: Checkpoint,
}

impl Level {
    /// The next terminal, and all the items that it leads to.
    fn take(&mut self) -> Option<(TerminalId, Vec<Item>)> {
        let (terminal, mut items) = (self.options.get(self.taken)?.0, Vec::new());
        while let Some(&(own, item)) = self.options.get(self.taken)
            && own == terminal
        {
            items.push(item);
            self.taken += 1;
        }
        Some((terminal, items))
    }
}

impl Sequences {
    pub fn new(costs: Vec<u32>, length: u32) -> Sequences {
        Sequences { costs, length, next_length: NEVER, last: None }
    }

    /// The next few; none if there are no more.
    pub fn batch(&mut self, chart: &mut Chart<'_, '_>) -> Vec<Vec<TerminalId>> {
        let mut found = Vec::new();
        while found.is_empty() && self.length != NEVER {
            if self.search(chart, &mut found).is_none() {
                self.length = NEVER;
            } else if found.len() < BATCH {
                (self.length, self.last) = (core::mem::replace(&mut self.next_length, NEVER), None);
            } else {
                self.last = found.last().cloned();
            }
        }
        found
    }

    /// Finds the sequences after the last one, up to a batch. `None` if that is too much work.
    fn search(&mut self, chart: &mut Chart<'_, '_>, found: &mut Vec<Vec<TerminalId>>) -> Option<()> {
        let (mut sequence, mut levels, mut after) = (Vec::new(), Vec::<Level>::new(), Vec::new());
        chart.restart(0, &[]);
        loop {
            chart.close(Filter::NoInput).ok()?;
            let is_new = self.last.as_ref().is_none_or(|last| *last < sequence);
            if sequence.len() == self.length as usize && chart.accepted.is_some() && is_new {
                found.push(sequence.clone());
                if found.len() == BATCH {
                    return Some(());
                }
            }
            after.truncate(chart.first_call as usize);
            cost_calls(chart, &self.costs, &mut after);
            let options = self.options(chart, &sequence, &after);
            levels.push(Level { options, taken: 0, checkpoint: chart.checkpoint() });
            loop {
                let depth = levels.len();
                let Some(level) = levels.last_mut() else { return Some(()) };
                if let Some((terminal, items)) = level.take() {
                    sequence.truncate(depth - 1);
                    sequence.push(terminal);
                    chart.forget_calls(level.checkpoint);
                    chart.restart(depth, &items);
                    break;
                }
                levels.pop();
            }
        }
    }

    fn options(
        &mut self,
        chart: &Chart<'_, '_>,
        sequence: &[TerminalId],
        after: &[u32],
    ) -> Vec<(TerminalId, Item)> {
        // Those before the last sequence have been found already.
        let first = match &self.last {
            Some(last) if last.len() > sequence.len() && last.starts_with(sequence) => last[sequence.len()],
            _ => TerminalId(0),
        };
        let mut options = Vec::new();
        for &item in chart.items() {
            let State::Terminal { terminal, next: state } = chart.source.table.state(item.state) else {
                continue;
            };
            let length = cost_of(item, &self.costs, after).saturating_add(sequence.len() as u32);
            if length > self.length {
                self.next_length = self.next_length.min(length);
            } else if terminal >= first {
                insert_sorted(&mut options, (terminal, Item { state, ..item }));
            }
        }
        options
    }
}
