//! The shortest ways through the table, from which messages take their examples.

use super::{
    condition::Condition,
    states::{State, StateId, States},
};
use crate::{
    graph,
    lower::{Grammar, RuleId},
    terminal::{Matcher, Terminal},
    vecs::{CollectVec, PushAll},
};

/// The cost of what cannot be reached or finished.
const NEVER: u64 = u64::MAX;

/// The states that an input passes, in order. Choices and calls may be left out.
pub type Way = Vec<StateId>;

pub struct Surroundings {
    /// A `pub` rule.
    pub start: RuleId,
    pub before: Way,
    pub after: Way,
}

/// The shortest way from the start of a rule to one of its states.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub cost: u64,
    /// The state before, unless the cost is 0.
    previous: StateId,
}

/// The shortest whole input around a rule.
#[derive(Clone, Copy)]
pub struct Around {
    pub cost: u64,
    /// The state that calls the rule there, unless it is the start rule.
    site: Option<StateId>,
}

/// Costs count terminals, and other steps far less, which keeps the cheapest way from looping.
pub struct Shortest<'m> {
    states: &'m States<'m, 'm>,
    /// For each state, those that can follow it in its rule.
    successors: Vec<Vec<StateId>>,
    /// For each terminal, whether it is `[_]`.
    is_any: Vec<bool>,
    /// The cost of each terminal.
    terminals: Vec<u64>,
    /// From each state to the end of its rule.
    pub to_end: Vec<u64>,
    /// For each state.
    pub from_start: Vec<Arrival>,
    /// For each rule.
    pub around: Vec<Around>,
}

impl<'m> Shortest<'m> {
    pub const TERMINAL: u64 = 1 << 16;
    /// Of what only running code can tell. An example is of no use if it cannot be checked.
    const OPAQUE: u64 = 8 * Self::TERMINAL;

    pub fn new(grammar: &Grammar<'_>, states: &'m States<'m, 'm>) -> Self {
        let mut shortest = Shortest {
            states,
            successors: states.all.iter().map(State::successors).collect_vec(),
            is_any: Vec::new(),
            terminals: Vec::new(),
            to_end: vec![NEVER; states.all.len()],
            from_start: vec![Arrival { cost: NEVER, previous: 0 }; states.all.len()],
            around: Vec::new(),
        };
        for terminal in &grammar.terminals.all {
            shortest.is_any.push(terminal.syntax.is_any());
            shortest.terminals.push(Self::cost_of(terminal));
        }
        for rule in &grammar.rules {
            shortest.around.push(Around { cost: if rule.is_start { 0 } else { NEVER }, site: None });
        }
        shortest.find_ends();
        shortest.find_arrivals();
        shortest.find_surroundings();
        shortest
    }

    fn cost_of(terminal: &Terminal<'_>) -> u64 {
        match &terminal.matcher {
            Matcher::Regex { scan: Some(_), .. } => Self::OPAQUE,
            Matcher::Pattern(pattern) if !pattern.is_exact() => Self::OPAQUE,
            // A name makes a plainer example than a keyword.
            Matcher::Literal { .. } => Self::TERMINAL + 8,
            _ => Self::TERMINAL,
        }
    }

    fn find_ends(&mut self) {
        graph::settle(&graph::reversed(&self.states.edges()), &mut |state| {
            let rest = match self.nearest_end(&self.successors[state]) {
                Some(next) => self.to_end[next],
                None => 0,
            };
            let cost = self.step(state).saturating_add(rest);
            std::mem::replace(&mut self.to_end[state], cost) != cost
        });
    }

    fn find_arrivals(&mut self) {
        for &entry in &self.states.entries {
            self.from_start[entry] = Arrival { cost: 0, previous: entry };
        }
        let predecessors = graph::reversed(&self.successors);
        let costs = (0..predecessors.len()).map(|state| self.step(state)).collect_vec();
        graph::settle(&self.successors, &mut |state| {
            let known = self.from_start[state].cost;
            for &previous in &predecessors[state] {
                let cost = self.from_start[previous].cost.saturating_add(costs[previous]);
                if cost < self.from_start[state].cost {
                    self.from_start[state] = Arrival { cost, previous };
                }
            }
            self.from_start[state].cost < known
        });
    }

    fn find_surroundings(&mut self) {
        let (sites, owners) = (self.states.call_sites(), &self.states.owners);
        let mut callers = Vec::new();
        for sites in &sites {
            callers.push(sites.iter().map(|&site| owners[site]).collect_vec());
        }
        graph::settle(&graph::reversed(&callers), &mut |rule| {
            let known = self.around[rule].cost;
            for &site in &sites[rule] {
                let in_caller =
                    self.from_start[site].cost.saturating_add(self.to_end[self.successors[site][0]]);
                let cost = self.around[owners[site]].cost.saturating_add(in_caller).saturating_add(1);
                if cost < self.around[rule].cost {
                    self.around[rule] = Around { cost, site: Some(site) };
                }
            }
            self.around[rule].cost < known
        });
    }

    /// The first of the states from which the end of the rule is nearest.
    pub fn nearest_end(&self, states: &[StateId]) -> Option<StateId> {
        let mut best = *states.first()?;
        for &state in states {
            if self.to_end[state] < self.to_end[best] {
                best = state;
            }
        }
        Some(best)
    }

    /// The state before this one on the shortest way from the start of its rule.
    pub fn previous(&self, state: StateId) -> Option<StateId> {
        let Arrival { cost, previous } = self.from_start[state];
        if cost > 0 { Some(previous) } else { None }
    }

    fn step(&self, state: StateId) -> u64 {
        match self.states.all[state] {
            State::Terminal { terminal, .. } => self.terminals[terminal],
            State::Condition { condition: Condition::Look { .. }, .. } => Self::OPAQUE,
            State::Call { rule, .. } => self.to_end[self.states.entries[rule]].saturating_add(1),
            State::Error { .. } => NEVER,
            // No example is made up for counts, lengths and repeated text.
            State::Condition { condition, .. }
                if condition.reads_text() || matches!(condition, Condition::Count { .. }) =>
            {
                NEVER
            }
            // `![_]` holds only at the very end.
            State::Look { wanted: false, ref terminals, .. }
                if terminals.iter().any(|&id| self.is_any[id]) =>
            {
                2 * Self::TERMINAL
            }
            State::Return => 0,
            _ => 1,
        }
    }

    /// Adds the shortest way from `state` to the end of its rule.
    pub fn finish(&self, state: StateId, way: &mut Way) {
        let mut todo = vec![state];
        while let Some(state) = todo.pop() {
            match self.states.all[state] {
                State::Call { rule, next } => todo.extend_from_slice(&[next, self.states.entries[rule]]),
                State::Choice { .. } => todo.push_all(self.nearest_end(&self.successors[state])),
                _ => {
                    way.push(state);
                    todo.push_all(self.successors[state].first().copied());
                }
            }
        }
    }

    /// Adds the shortest way from the start of its rule to `state`.
    pub fn lead(&self, state: StateId, way: &mut Way) {
        let mut path = vec![state];
        while let Some(before) = self.previous(path[path.len() - 1]) {
            path.push(before);
        }
        for &passed in path[1..].iter().rev() {
            match self.states.all[passed] {
                State::Call { rule, .. } => self.finish(self.states.entries[rule], way),
                _ => way.push(passed),
            }
        }
    }

    /// The shortest whole input around a rule. Its cost must not be endless.
    pub fn surroundings(&self, mut rule: RuleId) -> Surroundings {
        let mut sites = Vec::new();
        while let Some(site) = self.around[rule].site {
            sites.push(site);
            rule = self.states.owners[site];
        }
        let (mut before, mut after) = (Way::new(), Way::new());
        for &site in sites.iter().rev() {
            self.lead(site, &mut before);
        }
        for &site in &sites {
            self.finish(self.successors[site][0], &mut after);
        }
        Surroundings { start: rule, before, after }
    }
}
