//! The chart: Earley's algorithm over the table. It is right for every grammar.
//!
//! Positions are visited in order. At each, [`Chart::close`] grows a set of items from those that
//! arrived there. An item is a state within a [`Call`], and all callers of a rule at one position
//! share a call. Whether a call can be empty depends on the place, so it is found, never assumed.

use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

use super::{
    forest::{Forest, Link},
    item::{Call, Item, NONE, ROOT},
};
use crate::{
    engine::{
        budget::{Budget, Exhausted},
        search::Lead,
    },
    set::{Map, Set},
    source::{Env, Passage, Site, Source, Token},
    table::{Condition, END, Key, Label, Mark, Prediction, RuleId, State, StateId, Table, TerminalId},
};

#[derive(Clone, Copy, Debug)]
pub(super) struct Caller {
    /// What the caller becomes when the call ends.
    then: Item,
    item: u32,
    previous: u32,
}

/// An item that a terminal has carried to a position, with the item it came from.
pub(super) type Arrival = (Item, u32);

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
    /// As `NoInput`, but a terminal that can be empty is: for learning what could be inserted.
    Insertion,
}

pub(crate) struct Chart<'s, 'a> {
    pub source: &'s mut Source<'a>,
    pub budget: &'s mut Budget,
    pub(super) table: &'a Table,
    pub position: usize,
    pub(super) next: Token,
    pub(super) filter: Filter,
    /// Whether calls in last place are jumps.
    pub(super) jumps: bool,
    pub calls: Vec<Call>,
    pub(super) callers: Vec<Caller>,
    /// The number of sets built.
    pub(super) round: u32,
    /// The latest call that began at each state, after the round in which it did.
    pub(super) latest: Vec<(u32, u32)>,
    /// The calls of this round that began at the same state as that one, in another environment.
    pub(super) rivals: Map<Item, u32>,
    /// The first call made at this position.
    pub first_call: u32,
    pub(super) first_caller: usize,
    pub(super) set: Set<Item>,
    /// The number of the set's first item. In a forest, numbers go on from set to set.
    pub(super) first_item: u32,
    /// The item in this set that ends the start rule.
    pub accepted: Option<u32>,
    /// Those of them, in any set, after which the input ends.
    pub(super) finished: Vec<u32>,
    /// What arrived at this position. At position 0 the start rule is called instead.
    pub(super) arrivals: Vec<Arrival>,
    /// What arrives at `soon_position`. With a lexer that is all that is under way.
    pub(super) soon: Vec<Arrival>,
    pub(super) soon_position: usize,
    pub(super) later: BinaryHeap<Reverse<(usize, Arrival)>>,
    pub(super) forest: Option<Forest>,
    pub(super) steps: u64,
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
            next: Token { key: END, start: 0, end: 0 },
            filter: Filter::Key,
            jumps: true,
            calls: Vec::with_capacity(16),
            callers: Vec::with_capacity(16),
            round: 0,
            latest: vec![(0, 0); table.states.len()],
            rivals: Map::default(),
            first_call: 0,
            first_caller: 0,
            set: Set::default(),
            first_item: 0,
            accepted: None,
            finished: Vec::new(),
            arrivals: Vec::new(),
            soon: Vec::new(),
            soon_position: 0,
            later: BinaryHeap::new(),
            forest: None,
            steps: 0,
        }
    }

    /// Also keeps the forest.
    pub fn with_forest(self) -> Self {
        Chart { forest: Some(Forest::default()), ..self }
    }

    /// Makes a call of its own for a rule in last place.
    pub fn without_jumps(self) -> Self {
        Chart { jumps: false, ..self }
    }

    /// Stops keeping the forest, and gives it if the whole input has a parse.
    pub fn take_forest(&mut self) -> Option<Forest> {
        let mut forest = self.forest.take()?;
        forest.roots = self.is_done().then(|| core::mem::take(&mut self.finished))?;
        forest.calls = core::mem::take(&mut self.calls);
        Some(forest)
    }

    /// The items at this position.
    pub fn items(&self) -> &[Item] {
        self.set.members()
    }

    /// Goes on from where the search got without a fork.
    pub fn begin_after(&mut self, lead: &Lead) {
        if lead.site.position > 0 {
            let call = Call { rule: self.source.start, start: 0, env: Env::ROOT, callers: NONE, empty: NONE };
            self.calls.push(call);
            for (parent, &(state, env)) in (0..).zip(&lead.returns) {
                self.callers.push(Caller {
                    then: Item { state, call: parent, env },
                    item: NONE,
                    previous: NONE,
                });
                self.calls.push(Call { callers: parent, ..call });
            }
            let Site { position, env } = lead.site;
            self.restart(position, [Item { state: lead.state, call: self.calls.len() as u32 - 1, env }]);
        }
    }

    /// Drops all that is under way, and moves to `position` with only these items.
    pub fn restart(&mut self, position: usize, items: impl IntoIterator<Item = Item>) {
        self.forget_shifts();
        self.position = position;
        self.finished.clear();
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

    /// Whether it has found a parse of the whole input.
    pub fn is_done(&self) -> bool {
        !self.finished.is_empty()
    }

    pub fn site_of(&self, item: Item) -> Site {
        Site { position: self.position, env: item.env }
    }

    /// The position after a terminal that an item waits for.
    pub fn shift_of(&mut self, terminal: TerminalId, item: Item) -> Option<usize> {
        Some(self.source.shift(terminal, self.site_of(item), self.next)?.end)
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
    pub fn advance(&mut self) -> bool {
        let soon = (!self.soon.is_empty()).then_some(self.soon_position);
        let later = self.later.peek().map(|next| next.0.0);
        let Some(position) = soon.into_iter().chain(later).min() else { return false };
        self.budget.earn(if self.table.has_lexer() { 1 } else { position - self.position });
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
            self.next = self.source.next(self.position);
        }
        self.round += 1;
        self.accepted = None;
        if self.forest.is_some() {
            self.first_item += self.items().len() as u32;
        }
        self.set.clear();
        self.rivals.clear();
        if self.arrivals.is_empty() {
            self.forget_calls(0, 0);
        }
        (self.first_call, self.first_caller) = (self.calls.len() as u32, self.callers.len());
        if self.arrivals.is_empty() {
            let rule = self.source.start;
            self.enter(rule, self.table.rule(rule).entry, Env::ROOT);
        }
        for index in 0..self.arrivals.len() {
            let (item, from) = self.arrivals[index];
            self.add(item, Link { from, via: NONE });
        }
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

    /// Builds the set anew, and forgets the calls that were made for it.
    pub fn close_again(&mut self, filter: Filter) -> Result<(), Exhausted> {
        self.forget_calls(self.first_call as usize, self.first_caller);
        self.close(filter)
    }

    fn pay(&mut self) -> Result<(), Exhausted> {
        if self.callers.len().max(self.forest.as_ref().map_or(0, Forest::size)) > NONE as usize / 2 {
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
            State::Choice { choice, branches } => {
                match (self.filter, self.source.predict(choice, site, &mut { self.next })) {
                    (Filter::Key, Prediction::Contested(candidates)) => {
                        for &branch in candidates {
                            if let Some(next) = self.table.branch(branches, branch) {
                                self.add(then(next), Link { from: id, via: branch.into() });
                            }
                        }
                    }
                    (filter, prediction) => {
                        for (branch, next) in self.table.states_in(branches) {
                            let allowed = match filter {
                                Filter::KeyOr(other) => {
                                    prediction.allows(branch)
                                        || self.table.predict(choice, other).allows(branch)
                                }
                                _ => true,
                            };
                            if allowed {
                                self.add(then(next), link);
                            }
                        }
                    }
                }
            }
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
    pub(super) fn shift(&mut self, item: Item, from: u32, end: usize) {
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
                    match self
                        .source
                        .predict(choice, Site { position: self.position, env }, &mut { self.next })
                    {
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
