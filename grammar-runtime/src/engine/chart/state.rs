//! All that a chart keeps, and the ways to set it up and to ask about it. `earley.rs` runs it.

use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

use super::{
    forest::Forest,
    item::{Arrival, Call, Caller, Item, NONE, ROOT},
};
use crate::{
    engine::{budget::Budget, search::Lead},
    set::{Map, Set, insert_sorted},
    source::{Env, Site, Source, Token},
    table::{END, Key, LexerId, State, Table, TerminalId},
};

/// Which branches of a choice are followed.
#[derive(Clone, Copy)]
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

/// The lengths of a chart's lists of calls and of callers.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    pub(super) calls: usize,
    pub(super) callers: usize,
}

/// The calls of a chart that has no input at present, and its buffers.
pub(crate) struct Paused {
    calls: Vec<Call>,
    callers: Vec<Caller>,
    round: u32,
    latest: Vec<(u32, u32)>,
    set: Set<Item>,
    arrivals: Vec<Arrival>,
    soon: Vec<Arrival>,
}

impl<'s, 'a> Chart<'s, 'a> {
    /// A chart that recognises, from the start of the input.
    pub fn new(source: &'s mut Source<'a>, budget: &'s mut Budget) -> Self {
        let unused = Paused {
            calls: Vec::with_capacity(16),
            callers: Vec::with_capacity(16),
            round: 0,
            latest: vec![(0, 0); source.table.states.len()],
            set: Set::default(),
            arrivals: Vec::new(),
            soon: Vec::new(),
        };
        Chart::resume(unused, source, budget)
    }

    /// Lets go of the input, so that it can be edited.
    pub fn pause(self) -> Paused {
        let Chart { calls, callers, round, latest, set, arrivals, soon, .. } = self;
        Paused { calls, callers, round, latest, set, arrivals, soon }
    }

    /// A chart that has read before must then be told a moment to [`return_to`](Self::return_to).
    #[inline]
    pub fn resume(paused: Paused, source: &'s mut Source<'a>, budget: &'s mut Budget) -> Self {
        let Paused { calls, callers, round, latest, set, arrivals, soon } = paused;
        Chart {
            table: source.table,
            source,
            budget,
            position: 0,
            next: Token { key: END, start: 0, end: 0 },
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
        if !self.is_done() {
            return None;
        }
        forest.roots = core::mem::take(&mut self.finished);
        forest.calls = core::mem::take(&mut self.calls);
        Some(forest)
    }

    /// The items at this position.
    pub fn items(&self) -> &[Item] {
        self.set.members()
    }

    /// Goes on from where the search got without a fork.
    pub fn begin_after(&mut self, lead: &Lead) {
        let Site { position, env } = lead.site;
        if position == 0 {
            return;
        }
        let call = Call { rule: self.source.start, start: 0, env: Env::ROOT, callers: NONE, empty: NONE };
        self.calls.push(call);
        let mut innermost = ROOT;
        for &(state, env) in &lead.returns {
            let then = Item { state, call: innermost, env };
            self.callers.push(Caller { then, item: NONE, previous: NONE });
            self.calls.push(Call { callers: innermost, ..call });
            innermost += 1;
        }
        self.restart(position, &[Item { state: lead.state, call: innermost, env }]);
    }

    /// Drops all that is under way, and moves to `position` with only these items.
    pub fn restart(&mut self, position: usize, items: &[Item]) {
        self.forget_shifts();
        self.position = position;
        self.finished.clear();
        self.arrivals.clear();
        for &item in items {
            self.arrivals.push(Arrival { item, from: NONE });
        }
    }

    /// Whether a terminal has matched whose end has not been visited.
    pub fn is_alive(&self) -> bool {
        !self.soon.is_empty() || !self.later.is_empty()
    }

    pub fn forget_shifts(&mut self) {
        self.soon.clear();
        self.later.clear();
    }

    /// Which calls have been made so far.
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { calls: self.calls.len(), callers: self.callers.len() }
    }

    /// Forgets the calls that have been made since a checkpoint.
    pub fn forget_calls(&mut self, since: Checkpoint) {
        self.calls.truncate(since.calls);
        self.callers.truncate(since.callers);
    }

    /// Whether it has found a parse of the whole input.
    pub fn is_done(&self) -> bool {
        !self.finished.is_empty()
    }

    pub fn site_of(&self, item: Item) -> Site {
        Site { position: self.position, env: item.env }
    }

    /// The position after a terminal that an item waits for.
    pub(super) fn shift_of(&mut self, terminal: TerminalId, item: Item) -> Option<usize> {
        Some(self.source.shift(terminal, self.site_of(item), self.next)?.end)
    }

    /// Whether an item is at a terminal, a lookahead or a condition.
    pub fn waits(&self, item: Item) -> bool {
        matches!(
            self.table.state(item.state),
            State::Terminal { .. } | State::Look { .. } | State::Condition { .. }
        )
    }

    /// Whether an item waits for something that the input does not give it.
    pub fn is_stuck(&mut self, item: Item) -> bool {
        let site = self.site_of(item);
        match self.table.state(item.state) {
            State::Terminal { terminal, .. } => self.shift_of(terminal, item).is_none(),
            State::Look { wanted, terminals, .. } => !self.source.look(wanted, terminals, site),
            State::Condition { condition, next } => self.source.meet(condition, next, site).is_none(),
            _ => false,
        }
    }

    /// The lexers that the items wait for, in order. If there are none, that of the start rule.
    pub fn lexers(&self) -> Vec<LexerId> {
        let mut lexers = Vec::new();
        for item in self.items() {
            if let Some(lexer) = self.table.lexer_at(item.state) {
                insert_sorted(&mut lexers, lexer);
            }
        }
        if lexers.is_empty() {
            lexers.push(self.table.lexer_of_rule(self.source.start));
        }
        lexers
    }

    /// What the callers of a call become when it ends.
    pub fn callers(&self, call: u32) -> impl Iterator<Item = Item> {
        let mut next = self.calls[call as usize].callers;
        core::iter::from_fn(move || {
            let caller = self.callers.get(next as usize)?;
            next = caller.previous;
            Some(caller.then)
        })
    }
}
