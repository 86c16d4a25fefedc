//! The chart: Earley's algorithm over the table. It is right for every grammar.
//!
//! Positions are visited in order. At each, [`Chart::close`] grows a set of items from those that
//! arrived there. An item is a state within a [`Call`], and all callers of a rule at one position
//! share a call. Whether a call can be empty depends on the place, so it is found, never assumed.

use core::cmp::Reverse;

use super::{
    forest::Link,
    item::{Arrival, Call, Caller, Item, NONE, ROOT},
    state::{Chart, Checkpoint, Filter},
};
use crate::{
    engine::budget::Exhausted,
    source::{Env, Passage, Site},
    table::{ChoiceId, Condition, Label, ListId, Mark, Prediction, RuleId, State, StateId},
};

impl Chart<'_, '_> {
    /// Runs until nothing is under way. The set is then that of the furthest position.
    pub fn run(&mut self, filter: Filter, mut visit: impl FnMut(&Self)) -> Result<(), Exhausted> {
        loop {
            self.close(filter)?;
            visit(self);
            if !self.advance() {
                return Ok(());
            }
        }
    }

    /// Moves to the nearest position that something has arrived at.
    pub fn advance(&mut self) -> bool {
        let position = match self.later.peek() {
            Some(&Reverse((end, _))) if self.soon.is_empty() || end < self.soon_position => end,
            None if self.soon.is_empty() => return false,
            _ => self.soon_position,
        };
        self.budget.earn(if self.table.has_lexer() { 1 } else { position - self.position });
        self.position = position;
        self.arrivals.clear();
        if self.soon_position == position {
            core::mem::swap(&mut self.arrivals, &mut self.soon);
        }
        while let Some(&Reverse((end, arrival))) = self.later.peek()
            && end == position
        {
            self.later.pop();
            self.arrivals.push(arrival);
        }
        true
    }

    /// Builds the set at this position from the arrivals. Without a forest, it may be called again.
    pub fn close(&mut self, filter: Filter) -> Result<(), Exhausted> {
        self.filter = filter;
        if !matches!(filter, Filter::NoInput) {
            self.next = self.source.next(self.position);
        }
        self.begin_set();
        let mut index = 0;
        while let Some(&item) = self.items().get(index) {
            self.expand(self.first_item + index as u32, item);
            index += 1;
            if self.steps > 1 << 16 {
                self.pay()?;
            }
        }
        if let Some(item) = self.accepted
            && matches!(filter, Filter::Key | Filter::KeyOr(_))
            && self.source.sees(None, Site { position: self.position, env: Env::ROOT })
        {
            self.finished.push(item);
        }
        if let Some(forest) = &mut self.forest {
            forest.seal(self.set.members(), self.position);
        }
        self.pay()
    }

    /// Replaces the last set by the arrivals.
    #[inline]
    fn begin_set(&mut self) {
        self.round += 1;
        self.accepted = None;
        if self.forest.is_some() {
            self.first_item += self.items().len() as u32;
        }
        self.set.clear();
        self.rivals.clear();
        let is_start = self.arrivals.is_empty();
        if is_start {
            self.forget_calls(Checkpoint { calls: 0, callers: 0 });
        }
        (self.first_call, self.first_caller) = (self.calls.len() as u32, self.callers.len());
        if is_start {
            let rule = self.source.start;
            self.enter(rule, self.table.rule(rule).entry, Env::ROOT);
        }
        for index in 0..self.arrivals.len() {
            let Arrival { item, from } = self.arrivals[index];
            self.add(item, Link { from, via: NONE });
        }
    }

    /// Builds the set anew, and forgets the calls that were made for it.
    pub fn close_again(&mut self, filter: Filter) -> Result<(), Exhausted> {
        self.forget_calls(Checkpoint { calls: self.first_call as usize, callers: self.first_caller });
        self.close(filter)
    }

    fn pay(&mut self) -> Result<(), Exhausted> {
        let forest_size = if let Some(forest) = &self.forest { forest.size() } else { 0 };
        if self.callers.len().max(forest_size) > NONE as usize / 2 {
            return Err(Exhausted { position: self.position });
        }
        self.budget.spend(core::mem::take(&mut self.steps), self.position)
    }

    #[inline]
    fn expand(&mut self, id: u32, item: Item) {
        // An item takes as much room as this many links.
        self.steps += 4;
        let then = |state| Item { state, ..item };
        let site = self.site_of(item);
        let link = Link { from: id, via: NONE };
        let has_input = !matches!(self.filter, Filter::NoInput | Filter::Insertion);
        match self.table.state(item.state) {
            State::Terminal { terminal, next } => {
                if has_input && let Some(end) = self.shift_of(terminal, item) {
                    self.shift(then(next), id, end);
                } else if matches!(self.filter, Filter::Insertion)
                    && self.table.terminal(terminal).can_be_empty()
                {
                    self.add(then(next), link);
                }
            }
            State::Condition { condition, next } => {
                if !has_input && matches!(self.table.context().condition(condition), Condition::Look { .. }) {
                    self.add(then(next), link);
                } else if let Some(Passage { state, site, .. }) = self.source.meet(condition, next, site) {
                    self.shift(Item { state, env: site.env, ..item }, id, site.position);
                }
            }
            State::Error { next, .. } => {
                if let Some(end) = self.source.skip_gap(self.position) {
                    self.shift(then(next), id, end);
                }
            }
            State::Look { wanted, terminals, next } => {
                if !has_input || self.source.look(wanted, terminals, site) {
                    self.add(then(next), link);
                }
            }
            State::Choice { choice, branches } => self.expand_choice(id, item, choice, branches),
            State::Call { rule, next } => self.call(rule, self.table.rule(rule).entry, then(next), id),
            State::Jump { rule } => self.call(rule, self.table.rule(rule).entry, then(StateId::RETURN), id),
            State::Mark { mark: Mark::Labelled { rule, .. }, next } => {
                self.call(RuleId(rule.into()), next, then(StateId::RETURN), id)
            }
            State::Mark { next, .. } => self.add(then(next), link),
            State::Return => self.complete(item.call, id),
        }
    }

    #[inline]
    fn expand_choice(&mut self, id: u32, item: Item, choice: ChoiceId, branches: ListId) {
        let prediction = self.source.predict(choice, self.site_of(item), &mut { self.next });
        if let (Filter::Key, Prediction::Contested(candidates)) = (self.filter, prediction) {
            for &branch in candidates {
                if let Some(state) = self.table.branch(branches, branch) {
                    self.add(Item { state, ..item }, Link { from: id, via: branch.into() });
                }
            }
            return;
        }
        for (branch, state) in self.table.states_in(branches) {
            if let Filter::KeyOr(other) = self.filter
                && !prediction.allows(branch)
                && !self.table.predict(choice, other).allows(branch)
            {
                continue;
            }
            self.add(Item { state, ..item }, Link { from: id, via: NONE });
        }
    }

    #[inline]
    pub(super) fn shift(&mut self, item: Item, from: u32, end: usize) {
        if end == self.position {
            self.add(item, Link { from, via: NONE });
        } else if self.soon.is_empty() || end == self.soon_position {
            self.soon_position = end;
            self.soon.push(Arrival { item, from });
        } else {
            self.later.push(Reverse((end, Arrival { item, from })));
        }
    }

    /// The call of a rule at this position, begun if it is new.
    #[inline]
    fn enter(&mut self, rule: RuleId, entry: StateId, env: Env) -> u32 {
        let (round, latest) = self.latest[entry.index()];
        let (call, rival) = (self.calls.len() as u32, Item { state: entry, call: NONE, env });
        if round != self.round {
            self.latest[entry.index()] = (self.round, call);
        } else if self.calls[latest as usize].env == env {
            return latest;
        } else if let Some(known) = self.rivals.get(rival) {
            return known;
        } else {
            self.rivals.insert(rival, call);
        }
        self.calls.push(Call { rule, start: self.position as u32, env, callers: NONE, empty: NONE });
        self.add(Item { state: entry, call, env }, Link { from: NONE, via: NONE });
        call
    }

    #[inline]
    fn call(&mut self, rule: RuleId, entry: StateId, then: Item, item: u32) {
        self.steps += 4;
        let call = self.enter(rule, entry, self.source.inherited(then.env));
        let call = &mut self.calls[call as usize];
        let previous = core::mem::replace(&mut call.callers, self.callers.len() as u32);
        self.callers.push(Caller { then, item, previous });
        if call.empty != NONE {
            let via = call.empty;
            self.add(then, Link { from: item, via });
        }
    }

    #[inline]
    fn complete(&mut self, call: u32, item: u32) {
        if call == ROOT {
            self.accepted = Some(item);
        }
        if call >= self.first_call {
            self.calls[call as usize].empty = item;
        }
        let mut next = self.calls[call as usize].callers;
        while next != NONE {
            let caller = self.callers[next as usize];
            self.add(caller.then, Link { from: caller.item, via: item });
            next = caller.previous;
        }
    }

    /// Adds an item, after moving it past all that needs no record: jumps, marks, settled choices.
    #[inline]
    fn add(&mut self, Item { mut state, call, mut env }: Item, link: Link) {
        self.steps += 1;
        loop {
            state = match (self.table.state(state), self.filter) {
                (State::Choice { choice, branches }, Filter::Key) => {
                    let site = Site { position: self.position, env };
                    match self.source.predict(choice, site, &mut { self.next }) {
                        Prediction::One(branch) => match self.table.branch(branches, branch) {
                            Some(next) => next,
                            None => return,
                        },
                        Prediction::None => return,
                        Prediction::Contested(_) => break,
                    }
                }
                (State::Jump { rule }, Filter::None) if self.table.rule(rule).label != Label::None => break,
                (State::Jump { rule }, _) if self.jumps => self.table.rule(rule).entry,
                (State::Mark { mark: Mark::Labelled { .. }, .. }, Filter::None) => break,
                (State::Mark { next, .. }, _) => next,
                (State::Return, _) => {
                    // A call ends once at each position, whichever rule it has jumped to.
                    (state, env) = (StateId::RETURN, Env::ROOT);
                    break;
                }
                _ => break,
            };
        }
        let id = self.first_item + self.set.insert(Item { state, call, env }) as u32;
        if let Some(forest) = &mut self.forest
            && link.from != NONE
        {
            forest.link(id, link);
        }
    }
}
