//! The shortest ways through the table, from which messages take their examples.

use super::{
    condition::Condition,
    states::{State, StateId, States},
};
use crate::{graph, lower::Grammar};

/// The cost of what cannot be reached or finished.
const NEVER: u64 = u64::MAX;

/// Costs count terminals, and other steps far less, which keeps the cheapest way from looping.
pub struct Shortest<'m> {
    states: &'m States<'m, 'm>,
    /// For each terminal, whether it is `[_]`.
    is_any: Vec<bool>,
    /// From each state to the end of its rule.
    pub to_end: Vec<u64>,
    /// From the start of its rule to each state, with the state before it.
    pub from_start: Vec<(u64, StateId)>,
    /// Of all that is around each rule in a whole input, with the state that calls it there.
    pub around: Vec<(u64, Option<StateId>)>,
}

impl<'m> Shortest<'m> {
    pub const TERMINAL: u64 = 1 << 16;

    pub fn new(grammar: &Grammar<'_>, states: &'m States<'m, 'm>) -> Self {
        let count = states.all.len();
        let around = grammar.rules.iter().map(|rule| (if rule.is_start { 0 } else { NEVER }, None)).collect();
        let is_any = grammar.terminals.all.iter().map(|terminal| terminal.syntax.is_any()).collect();
        let mut shortest = Shortest {
            states,
            is_any,
            to_end: vec![NEVER; count],
            from_start: vec![(NEVER, 0); count],
            around,
        };
        let successors: Vec<Vec<StateId>> = states.all.iter().map(State::successors).collect();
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
        let callers: Vec<Vec<usize>> =
            sites.iter().map(|sites| sites.iter().map(|&site| states.owners[site]).collect()).collect();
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
            State::Terminal { .. } => Self::TERMINAL,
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

    /// The branch of a choice that ends its rule soonest.
    pub fn best_branch(&self, branches: &[Option<StateId>]) -> usize {
        (0..branches.len())
            .min_by_key(|&branch| branches[branch].map_or(NEVER, |state| self.to_end[state]))
            .unwrap_or(0)
    }

    /// Adds the branches taken on the shortest way from `state` to the end of its rule.
    pub fn finish(&self, state: StateId, taken: &mut Vec<usize>) {
        let mut todo = vec![state];
        while let Some(state) = todo.pop() {
            match &self.states.all[state] {
                State::Choice { branches, .. } => {
                    taken.push(self.best_branch(branches));
                    todo.extend(branches[taken[taken.len() - 1]]);
                }
                &State::Call { rule, next } => todo.extend([next, self.states.entries[rule]]),
                other => todo.extend(other.successors()),
            }
        }
    }

    /// The branches taken on the shortest way from the start of its rule to `state`.
    pub fn lead(&self, state: StateId) -> Vec<usize> {
        let mut path = vec![state];
        while let (1.., before) = self.from_start[path[path.len() - 1]] {
            path.push(before);
        }
        let mut taken = Vec::new();
        for pair in path.windows(2).rev() {
            match &self.states.all[pair[1]] {
                State::Choice { branches, .. } => {
                    taken.extend(branches.iter().position(|&branch| branch == Some(pair[0])))
                }
                &State::Call { rule, .. } => self.finish(self.states.entries[rule], &mut taken),
                _ => {}
            }
        }
        taken
    }

    /// A `pub` rule, and the branches taken on the shortest way from it into `rule`.
    pub fn entry(&self, mut rule: usize) -> (usize, Vec<usize>) {
        let mut taken = Vec::new();
        while let (_, Some(site)) = self.around[rule] {
            taken = [self.lead(site), taken].concat();
            rule = self.states.owners[site];
        }
        (rule, taken)
    }
}
