//! The chart: Earley's algorithm over the table. It is right for every grammar.
//!
//! Positions are visited in order. At each, [`Chart::close`] grows a set of items from those that
//! arrived there. An item is a state within a [`Call`], and all callers of a rule at one position
//! share a call. Whether a call can be empty depends on the place, so it is found, never assumed.

use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

use super::{
    backtrack::Lead,
    budget::{Budget, Exhausted},
    forest::{Forest, Link},
    set::{Item, Set},
};
use crate::{
    source::Source,
    table::{END, FORBIDDEN, Key, Mark, Prediction, RETURN, RuleId, State, StateId, Table},
};

pub(crate) const NONE: u32 = u32::MAX;
/// The call of the start rule.
pub(crate) const ROOT: u32 = 0;

/// A rule entered at a position. Calls are numbered in the order of their positions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    pub rule: RuleId,
    pub start: u32,
    /// The head of its list in [`Chart::callers`].
    callers: u32,
    /// The item that ended it where it began, if one has.
    empty: u32,
}

#[derive(Clone, Copy, Debug)]
struct Caller {
    /// What the caller becomes when the call ends.
    then: Item,
    item: u32,
    previous: u32,
}

/// An item that a terminal has carried to a position, with the item it came from.
pub(crate) type Arrival = (Item, u32);

/// Which branches of a choice are followed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Filter {
    /// Those that the key allows.
    Key,
    /// Also those that this other key would allow.
    KeyOr(Key),
    /// All, and each labelled rule gets a call of its own: for learning what was wanted.
    None,
    /// As `None`, with no input: lookaheads hold and terminals never match.
    NoInput,
}

pub(crate) struct Chart<'s, 'a> {
    pub source: &'s mut Source<'a>,
    pub budget: &'s mut Budget,
    table: Table<'a>,
    pub position: usize,
    key: Key,
    filter: Filter,
    /// Whether calls in last place are jumps.
    jumps: bool,
    pub calls: Vec<Call>,
    callers: Vec<Caller>,
    /// The number of sets built.
    round: u32,
    /// The latest call that began at each state, after the round in which it did.
    latest: Vec<(u32, u32)>,
    /// The first call made at this position.
    pub first_call: u32,
    pub set: Set,
    /// The item in this set that ends the start rule.
    pub accepted: Option<u32>,
    /// What arrived at this position. At position 0 the start rule is called instead.
    pub arrivals: Vec<Arrival>,
    /// What arrives at `soon_position`. With a lexer that is all that is under way.
    soon: Vec<Arrival>,
    soon_position: usize,
    later: BinaryHeap<Reverse<(usize, Arrival)>>,
    pub forest: Option<Forest>,
    steps: u64,
}

impl<'s, 'a> Chart<'s, 'a> {
    /// A chart that recognises, from the start of the input.
    pub fn new(source: &'s mut Source<'a>, budget: &'s mut Budget) -> Self {
        let table = source.table;
        Chart {
            source,
            budget,
            table,
            position: 0,
            key: END,
            filter: Filter::Key,
            jumps: true,
            calls: Vec::with_capacity(16),
            callers: Vec::with_capacity(16),
            round: 0,
            latest: vec![(0, 0); table.states.len()],
            first_call: 0,
            set: Set::new(),
            accepted: None,
            arrivals: Vec::new(),
            soon: Vec::new(),
            soon_position: 0,
            later: BinaryHeap::new(),
            forest: None,
            steps: 0,
        }
    }

    /// Also keeps the forest. Without `jumps` it has a node for every rule matched.
    pub fn with_forest(self, jumps: bool) -> Self {
        Chart { forest: Some(Forest::default()), jumps, ..self }
    }

    /// Goes on from where the backtracker got without a fork.
    pub fn after(mut self, lead: &Lead) -> Self {
        if lead.position > 0 {
            let call = Call { rule: self.source.start(), start: 0, callers: NONE, empty: NONE };
            self.calls.push(call);
            for (parent, &state) in (0..).zip(lead.returns.iter().rev()) {
                self.callers.push(Caller { then: Item { state, call: parent }, item: NONE, previous: NONE });
                self.calls.push(Call { callers: parent, ..call });
            }
            self.restart(lead.position, [Item { state: lead.state, call: self.calls.len() as u32 - 1 }]);
        }
        self
    }

    /// Drops all that is under way, and moves to `position` with only these items.
    pub fn restart(&mut self, position: usize, items: impl IntoIterator<Item = Item>) {
        self.forget_shifts();
        self.position = position;
        self.arrivals.clear();
        self.arrivals.extend(items.into_iter().map(|item| (item, NONE)));
    }

    /// Whether a terminal has matched whose end has not been visited.
    pub fn is_alive(&self) -> bool {
        !self.soon.is_empty() || !self.later.is_empty()
    }

    pub fn forget_shifts(&mut self) {
        self.soon.clear();
        self.later.clear();
    }

    /// Forgets the calls from number `calls` on.
    pub fn forget_calls(&mut self, calls: usize, callers: usize) {
        self.calls.truncate(calls);
        self.callers.truncate(callers);
    }

    /// The arguments with which [`Chart::forget_calls`] returns to this moment.
    pub fn extent(&self) -> (usize, usize) {
        (self.calls.len(), self.callers.len())
    }

    /// Whether the set holds a parse of the whole input.
    pub fn is_done(&self) -> bool {
        self.key == END && self.accepted.is_some()
    }

    /// What the callers of a call become when it ends.
    pub fn callers(&self, call: u32) -> impl Iterator<Item = Item> {
        let at = |index: u32| self.callers.get(index as usize);
        core::iter::successors(at(self.calls[call as usize].callers), move |caller| at(caller.previous))
            .map(|caller| caller.then)
    }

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
    fn advance(&mut self) -> bool {
        let soon = (!self.soon.is_empty()).then_some(self.soon_position);
        let later = self.later.peek().map(|next| next.0.0);
        let Some(position) = soon.into_iter().chain(later).min() else { return false };
        self.budget.earn(position - self.position);
        self.position = position;
        self.arrivals.clear();
        if soon == Some(position) {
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
            self.key = self.source.key(self.position);
        }
        self.round += 1;
        self.accepted = None;
        self.set.clear(self.forest.is_some());
        if self.arrivals.is_empty() {
            self.forget_calls(0, 0);
        }
        self.first_call = self.calls.len() as u32;
        if self.arrivals.is_empty() {
            let rule = self.source.start();
            self.enter(rule, self.table.rule(rule).entry);
        }
        for index in 0..self.arrivals.len() {
            let (item, from) = self.arrivals[index];
            self.add(item, Link { from, via: NONE });
        }
        let mut index = 0;
        while let Some((id, item)) = self.set.get(index) {
            index += 1;
            self.expand(id, item);
            if self.steps > 1 << 16 {
                self.pay()?;
            }
        }
        if let Some(forest) = &mut self.forest {
            forest.seal(self.set.items(), self.position);
        }
        self.pay()
    }

    fn pay(&mut self) -> Result<(), Exhausted> {
        if self.callers.len().max(self.forest.as_ref().map_or(0, Forest::size)) > NONE as usize / 2 {
            return Err(Exhausted(self.position));
        }
        self.budget.spend(core::mem::take(&mut self.steps), self.position)
    }

    #[inline]
    fn expand(&mut self, id: u32, Item { state, call }: Item) {
        // An item takes as much room as this many links.
        self.steps += 4;
        let then = |state| Item { state, call };
        let link = Link { from: id, via: NONE };
        let has_input = !matches!(self.filter, Filter::NoInput);
        match self.table.state(state) {
            State::Terminal(terminal, next) => {
                if has_input && let Some(end) = self.source.shift(terminal, self.position, self.key) {
                    self.shift(then(next), id, end);
                }
            }
            State::Error(next) => {
                if let Some(end) = self.source.skip_gap(self.position) {
                    self.shift(then(next), id, end);
                }
            }
            State::Look(wanted, terminals, next) => {
                if !has_input || self.source.look(wanted, terminals, self.position) {
                    self.add(then(next), link);
                }
            }
            State::Choice(choice, branches) => match (self.filter, self.table.predict(choice, self.key)) {
                (Filter::Key, Prediction::Contested(candidates)) => {
                    for &branch in candidates {
                        if let Some(next) = self.table.branch(branches, branch) {
                            self.add(then(next), Link { from: id, via: branch.into() });
                        }
                    }
                }
                (filter, prediction) => {
                    for (branch, &next) in (0..).zip(self.table.list(branches)) {
                        let allowed = match filter {
                            Filter::KeyOr(other) => {
                                prediction.allows(branch) || self.table.predict(choice, other).allows(branch)
                            }
                            _ => true,
                        };
                        if allowed && next != FORBIDDEN {
                            self.add(then(next), link);
                        }
                    }
                }
            },
            State::Call(rule, next) => self.call(rule, self.table.rule(rule).entry, then(next), id),
            State::Jump(rule) => self.call(rule, self.table.rule(rule).entry, then(RETURN), id),
            State::Mark(Mark::Labelled(.., rule), next) => self.call(rule.into(), next, then(RETURN), id),
            State::Mark(_, next) => self.add(then(next), link),
            State::Return => self.complete(call, id),
        }
    }

    #[inline]
    fn shift(&mut self, item: Item, from: u32, end: usize) {
        if end == self.position {
            self.add(item, Link { from, via: NONE });
        } else if self.soon.is_empty() || end == self.soon_position {
            self.soon_position = end;
            self.soon.push((item, from));
        } else {
            self.later.push(Reverse((end, (item, from))));
        }
    }

    /// The call of a rule at this position, begun if it is new.
    #[inline]
    fn enter(&mut self, rule: RuleId, entry: StateId) -> u32 {
        let (round, latest) = self.latest[entry as usize];
        if round == self.round {
            return latest;
        }
        let call = self.calls.len() as u32;
        self.latest[entry as usize] = (self.round, call);
        self.calls.push(Call { rule, start: self.position as u32, callers: NONE, empty: NONE });
        self.add(Item { state: entry, call }, Link { from: NONE, via: NONE });
        call
    }

    #[inline]
    fn call(&mut self, rule: RuleId, entry: StateId, then: Item, item: u32) {
        self.steps += 4;
        let call = self.enter(rule, entry);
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
    fn add(&mut self, Item { mut state, call }: Item, link: Link) {
        self.steps += 1;
        loop {
            state = match (self.table.states[state as usize], self.filter) {
                (State::Choice(choice, branches), Filter::Key) => {
                    match self.table.predict(choice, self.key) {
                        Prediction::One(branch) => match self.table.branch(branches, branch) {
                            Some(next) => next,
                            None => return,
                        },
                        Prediction::None => return,
                        Prediction::Contested(_) => break,
                    }
                }
                (State::Jump(rule), Filter::None) if self.table.rule(rule).label.is_some() => break,
                (State::Jump(rule), _) if self.jumps => self.table.rule(rule).entry,
                (State::Mark(Mark::Labelled(..), _), Filter::None) => break,
                (State::Mark(_, next), _) => next,
                (State::Return, _) => {
                    // A call ends once at each position, whichever rule it has jumped to.
                    state = RETURN;
                    break;
                }
                _ => break,
            };
        }
        let id = self.set.insert(Item { state, call });
        if let Some(forest) = &mut self.forest
            && link.from != NONE
        {
            forest.link(id, link);
        }
    }
}
