//! Lets a chart go back to an earlier position, and read on in another text that begins like its own.

use alloc::{collections::BinaryHeap, vec::Vec};

use super::{
    earley::{Caller, Chart, Filter},
    item::{Call, Item, NONE, ROOT},
};
use crate::{
    engine::budget::Budget,
    set::{Map, Set},
    source::{Env, Source, Token},
};

/// All that is under way when a chart comes to a position.
#[derive(Clone, Default)]
pub(crate) struct Moment {
    pub position: usize,
    /// The end of the furthest terminal that has been read.
    pub reach: usize,
    /// Each item with the position at which it arrives.
    arrivals: Vec<(usize, Item)>,
}

impl Moment {
    pub fn items(&self) -> impl Iterator<Item = Item> {
        self.arrivals.iter().map(|&(_, item)| item)
    }
}

/// The calls of a chart that has no input at present, and its buffers.
pub(crate) struct Paused {
    calls: Vec<Call>,
    callers: Vec<Caller>,
    round: u32,
    latest: Vec<(u32, u32)>,
    set: Set<Item>,
    arrivals: Vec<(Item, u32)>,
    soon: Vec<(Item, u32)>,
}

impl<'s, 'a> Chart<'s, 'a> {
    pub fn pause(self) -> Paused {
        let Chart { calls, callers, round, latest, set, arrivals, soon, .. } = self;
        Paused { calls, callers, round, latest, set, arrivals, soon }
    }

    /// It must be told a moment to [`return_to`](Self::return_to).
    pub fn resume(paused: Paused, source: &'s mut Source<'a>, budget: &'s mut Budget) -> Self {
        let Paused { calls, callers, round, latest, set, arrivals, soon } = paused;
        Chart {
            table: source.table,
            source,
            budget,
            position: 0,
            next: Token::unread(0, 0),
            filter: Filter::Key,
            jumps: true,
            first_call: calls.len() as u32,
            first_caller: callers.len(),
            calls,
            callers,
            round,
            latest,
            rivals: Map::default(),
            set,
            first_item: 0,
            accepted: None,
            finished: Vec::new(),
            arrivals,
            soon,
            soon_position: 0,
            later: BinaryHeap::new(),
            forest: None,
            steps: 0,
        }
    }

    /// Overwrites a moment with the present one. The set here must not have been built yet.
    pub fn note_moment(&self, moment: &mut Moment) {
        let arrivals = &mut moment.arrivals;
        arrivals.clear();
        arrivals.extend(self.arrivals.iter().map(|&(item, _)| (self.position, item)));
        arrivals.extend(self.soon.iter().map(|&(item, _)| (self.soon_position, item)));
        arrivals.extend(self.later.iter().map(|later| (later.0.0, later.0.1.0)));
        if arrivals.is_empty() {
            // To call the start rule again would forget all calls.
            let state = self.table.rule(self.source.start).entry;
            arrivals.push((0, Item { state, call: ROOT, env: Env::ROOT }));
        }
        moment.position = self.position;
        moment.reach = arrivals.iter().map(|&(position, _)| position).max().unwrap_or(0);
    }

    /// The calls that were made before the moment must not have been forgotten.
    pub fn return_to(&mut self, moment: &Moment) {
        let here = moment.arrivals.iter().filter(|&&(position, _)| position == moment.position);
        self.restart(moment.position, here.map(|&(_, item)| item));
        for &(position, item) in moment.arrivals.iter().filter(|&&(position, _)| position > moment.position) {
            self.shift(item, NONE, position);
        }
    }
}
