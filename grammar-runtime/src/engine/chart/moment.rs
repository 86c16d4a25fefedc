//! Lets a chart go back to an earlier position, and read on in another text that begins like its own.

use alloc::{collections::VecDeque, vec::Vec};
use core::cmp::Reverse;

use super::{
    item::{Arrival, Item, NONE, ROOT},
    state::{Chart, Filter},
};
use crate::{engine::budget::Exhausted, source::Env};

/// All that is under way when a chart comes to a position.
#[derive(Clone, Default)]
pub(crate) struct Moment {
    pub position: usize,
    /// The end of the furthest terminal that has been read.
    pub reach: usize,
    /// Each item with the position at which it arrives.
    pub arrivals: Vec<(usize, Item)>,
}

impl Moment {
    fn add(&mut self, position: usize, item: Item) {
        self.arrivals.push((position, item));
        self.reach = self.reach.max(position);
    }
}

impl Chart<'_, '_> {
    /// As `run` by the key, and keeps the `most` latest moments in `trail`, latest last.
    pub fn run_with_trail(&mut self, trail: &mut VecDeque<Moment>, most: usize) -> Result<(), Exhausted> {
        loop {
            let oldest = if trail.len() < most { None } else { trail.pop_front() };
            let mut moment = oldest.unwrap_or_default();
            self.note_moment(&mut moment);
            trail.push_back(moment);
            self.close(Filter::Key)?;
            if !self.advance() {
                return Ok(());
            }
        }
    }

    /// Overwrites a moment with the present one. The set here must not have been built yet.
    pub fn note_moment(&self, moment: &mut Moment) {
        (moment.position, moment.reach) = (self.position, 0);
        moment.arrivals.clear();
        for arrival in &self.arrivals {
            moment.add(self.position, arrival.item);
        }
        for arrival in &self.soon {
            moment.add(self.soon_position, arrival.item);
        }
        for &Reverse((position, arrival)) in &self.later {
            moment.add(position, arrival.item);
        }
        if moment.arrivals.is_empty() {
            // To call the start rule again would forget all calls.
            let state = self.table.rule(self.source.start).entry;
            moment.add(0, Item { state, call: ROOT, env: Env::ROOT });
        }
    }

    /// The calls that were made before the moment must not have been forgotten.
    pub fn return_to(&mut self, moment: &Moment) {
        self.restart(moment.position, &[]);
        for &(position, item) in &moment.arrivals {
            if position == moment.position {
                self.arrivals.push(Arrival { item, from: NONE });
            } else if position > moment.position {
                self.shift(item, NONE, position);
            }
        }
    }
}
