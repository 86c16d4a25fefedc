//! The shortest ways through the table, from which messages take their examples.

use super::{
    condition::Condition,
    states::{State, StateId, States},
};
use crate::vecs::{CollectVec, PushAll};
use crate::{
    graph,
    lower::{Grammar, RuleId},
    terminal::{Matcher, Terminal},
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

/// Costs count terminals, and other steps far less, which keeps the cheapest way from looping.
pub struct Shortest<'m> {
    states: &'m States<'m, 'm>,
    /// For each terminal, whether it is `[_]`.
    is_any: Vec<bool>,
    /// The cost of each terminal.
    terminals: Vec<u64>,
    /// From each state to the end of its rule.
    pub to_end: Vec<u64>,
    /// From the start of its rule to each state, with the state before it.
    pub from_start: Vec<(u64, StateId)>,
    /// Of all that is around each rule in a whole input, with the state that calls it there.
    pub around: Vec<(u64, Option<StateId>)>,
}

impl<'m> Shortest<'m> {
    pub const TERMINAL: u64 = 1 << 16;
    /// Of what only running code can tell. An example is of no use if it cannot be checked.
    const OPAQUE: u64 = 8 * Self::TERMINAL;

    pub fn new(grammar: &Grammar<'_>, states: &'m States<'m, 'm>) -> Self {
        let count = states.all.len();
        let around =
            grammar.rules.iter().map(|rule| (if rule.is_start { 0 } else { NEVER }, None)).collect_vec();
        let is_any = grammar.terminals.all.iter().map(|terminal| terminal.syntax.is_any()).collect_vec();
        let cost = |terminal: &Terminal<'_>| match &terminal.matcher {
            Matcher::Regex { scan: Some(_), .. } => Self::OPAQUE,
            Matcher::Pattern(pattern) if !pattern.is_exact() => Self::OPAQUE,
            // A name makes a plainer example than a keyword.
            Matcher::Literal { .. } => Self::TERMINAL + 8,
            _ => Self::TERMINAL,
        };
        let mut shortest = Shortest {
            states,
            is_any,
            terminals: grammar.terminals.all.iter().map(cost).collect_vec(),
            to_end: vec![NEVER; count],
            from_start: vec![(NEVER, 0); count],
            around,
        };
        let successors: Vec<Vec<StateId>> = states.all.iter().map(State::successors).collect_vec();
        graph::settle(&graph::reversed(&states.edges()), &mut |state| {
            let rest = successors[state].iter().map(|&next| shortest.to_end[next]).min().unwrap_or(0);
            let cost = shortest.step(state).saturating_add(rest);
            std::mem::replace(&mut shortest.to_end[state], cost) != cost
        });

        states.entries.iter().for_each(|&entry| shortest.from_start[entry] = (0, entry));
        let predecessors = graph::reversed(&successors);
        graph::settle(&successors, &mut |state| {
            let ways = predecessors[state]
                .iter()
                .map(|&before| (shortest.from_start[before].0.saturating_add(shortest.step(before)), before));
            let best = ways.min().filter(|way| way.0 < shortest.from_start[state].0);
            best.inspect(|&way| shortest.from_start[state] = way).is_some()
        });

        let sites = states.call_sites();
        let callers: Vec<Vec<usize>> = sites
            .iter()
            .map(|sites| sites.iter().map(|&site| states.owners[site]).collect_vec())
            .collect_vec();
        graph::settle(&graph::reversed(&callers), &mut |rule| {
            let cost = |site: StateId| {
                let parts = [
                    shortest.around[states.owners[site]].0,
                    shortest.from_start[site].0,
                    shortest.to_end[successors[site][0]],
                    1,
                ];
                parts.into_iter().fold(0, u64::saturating_add)
            };
            let best = sites[rule]
                .iter()
                .map(|&site| (cost(site), Some(site)))
                .min()
                .filter(|way| way.0 < shortest.around[rule].0);
            best.inspect(|&way| shortest.around[rule] = way).is_some()
        });
        shortest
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
                State::Call { rule, next } => todo.push_all([next, self.states.entries[rule]]),
                State::Choice { ref branches, .. } => {
                    todo.extend(branches.iter().flatten().min_by_key(|&&branch| self.to_end[branch]));
                }
                ref other => {
                    way.push(state);
                    todo.extend(other.successors().first());
                }
            }
        }
    }

    /// Adds the shortest way from the start of its rule to `state`.
    pub fn lead(&self, state: StateId, way: &mut Way) {
        let mut path = vec![state];
        while let (1.., before) = self.from_start[path[path.len() - 1]] {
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
        while let (_, Some(site)) = self.around[rule] {
            sites.push(site);
            rule = self.states.owners[site];
        }
        let (mut before, mut after) = (Way::new(), Way::new());
        for &site in sites.iter().rev() {
            self.lead(site, &mut before);
        }
        for &site in &sites {
            self.finish(self.states.all[site].successors()[0], &mut after);
        }
        Surroundings { start: rule, before, after }
    }
}
