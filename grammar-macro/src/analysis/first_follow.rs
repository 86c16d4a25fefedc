//! FIRST and FOLLOW sets: what can come next at each state.

use super::{
    bits::Bits,
    facts::Facts,
    states::{State, StateId, States},
};
use crate::{
    graph,
    lower::Grammar,
    terminal::{END, ERROR, Terminals},
};

/// What can come next. It may hold too much, but never too little.
#[derive(Clone, Debug, Default)]
pub struct Ahead {
    pub keys: Bits,
    /// The terminals that can be the next to match something.
    pub terminals: Bits,
}

impl Ahead {
    pub fn absorb(&mut self, other: &Ahead) -> bool {
        self.keys.absorb(&other.keys) | self.terminals.absorb(&other.terminals)
    }
}

/// Each has an entry for each state.
pub struct Sets {
    /// What can come next within the state's rule.
    pub first: Vec<Ahead>,
    /// Whether the rule can end from there without reading anything.
    pub can_end: Vec<bool>,
    /// What can come next, after the rule too.
    pub ahead: Vec<Ahead>,
}

pub fn solve(grammar: &Grammar<'_>, facts: &Facts, states: &States<'_, '_>) -> Sets {
    let own = |(id, keys): (usize, &Vec<u16>)| Ahead {
        keys: keys.iter().map(|&key| key.into()).collect(),
        terminals: Bits::from_iter([id]),
    };
    let own = grammar.terminals.keys.possible.iter().enumerate().map(own).collect();
    let solver = Solver { terminals: grammar.terminals, facts, states, own };

    let mut edges = states.edges();
    let mut first = vec![Ahead::default(); states.all.len()];
    graph::settle(&graph::reversed(&edges), &mut |state| {
        let found = solver.before(state, &first, &first);
        first[state].absorb(&found)
    });

    // What follows a rule is what follows its calls, in rules that can be reached.
    let mut ahead = first.clone();
    for (rule, sites) in states.call_sites().iter().enumerate() {
        let sites = sites.iter().copied().filter(|&site| facts.reachable[states.owners[site]]);
        let mut end = |exit: StateId, sites: &mut dyn Iterator<Item = StateId>| {
            edges[exit].extend(sites.flat_map(|site| states.all[site].successors()));
            if grammar.rules[rule].syntax.is_public() {
                ahead[exit].keys.insert(END.into());
            }
        };
        end(states.returns[rule], &mut sites.clone());
        // A loop has gone through all its rounds when it ends.
        if let Some(looped) = states.loops[rule] {
            end(looped.exit, &mut sites.filter(|site| !states.corners.contains(site)));
        }
    }
    graph::settle(&graph::reversed(&edges), &mut |state| {
        let found = match states.all[state] {
            State::Return => union(&edges[state], &ahead),
            _ => solver.before(state, &ahead, &first),
        };
        ahead[state].absorb(&found)
    });
    Sets { first, can_end: can_end(grammar, facts, states), ahead }
}

fn can_end(grammar: &Grammar<'_>, facts: &Facts, states: &States<'_, '_>) -> Vec<bool> {
    let empty_ways = |state: &State| match *state {
        State::Terminal { terminal, .. } if !grammar.terminals.all[terminal].is_nullable() => Vec::new(),
        State::Call { rule, .. } if !facts.nullable[rule] => Vec::new(),
        State::Error { .. } => Vec::new(),
        _ => state.successors(),
    };
    let edges: Vec<Vec<StateId>> = states.all.iter().map(empty_ways).collect();
    let returns = (0..edges.len()).filter(|&state| matches!(states.all[state], State::Return));
    graph::reachable(&graph::reversed(&edges), returns)
}

fn union(states: &[StateId], sets: &[Ahead]) -> Ahead {
    let mut union = Ahead::default();
    states.iter().for_each(|&state| _ = union.absorb(&sets[state]));
    union
}

struct Solver<'a> {
    terminals: &'a Terminals<'a>,
    facts: &'a Facts,
    states: &'a States<'a, 'a>,
    /// Each terminal, with its keys.
    own: Vec<Ahead>,
}

impl Solver<'_> {
    /// A state's set, from the `sets` of its successors and the `first` sets of rules.
    fn before(&self, state: StateId, sets: &[Ahead], first: &[Ahead]) -> Ahead {
        let then = |begun: &Ahead, can_be_empty: bool, next: StateId| {
            let mut set = begun.clone();
            if can_be_empty {
                set.absorb(&sets[next]);
            }
            set
        };
        match &self.states.all[state] {
            &State::Terminal { terminal, next } => {
                then(&self.own[terminal], self.terminals.all[terminal].is_nullable(), next)
            }
            &State::Call { rule, next } => {
                then(&first[self.states.entries[rule]], self.facts.nullable[rule], next)
            }
            State::Error { .. } => {
                Ahead { keys: Bits::from_iter([ERROR.into()]), terminals: Bits::default() }
            }
            State::Look { wanted: true, terminals: wanted, next }
                if !wanted.iter().any(|&terminal| self.terminals.all[terminal].is_nullable()) =>
            {
                // A lookahead sees past the end of a prefix, and into a gap, so those keys stay.
                let is_possible = |key: &usize| {
                    *key <= ERROR.into()
                        || wanted.iter().any(|&terminal| self.own[terminal].keys.contains(*key))
                };
                Ahead {
                    keys: sets[*next].keys.iter().filter(is_possible).collect(),
                    terminals: sets[*next].terminals.clone(),
                }
            }
            State::Look { wanted: false, terminals: unwanted, next } => {
                let mut set = sets[*next].clone();
                for &terminal in unwanted {
                    set.terminals.remove(terminal);
                    self.terminals.keys.certain[terminal].iter().for_each(|&key| set.keys.remove(key.into()));
                }
                set
            }
            other => union(&other.successors(), sets),
        }
    }
}
