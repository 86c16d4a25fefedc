//! FIRST and FOLLOW sets: what can come next at each state.

use super::{Facts, State, StateId, States, bits::Bits};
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

pub fn solve(grammar: &Grammar<'_>, facts: &Facts, states: &States<'_, '_>) -> Vec<Ahead> {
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
        let sites = sites.iter().filter(|&&site| facts.reachable[states.owners[site]]);
        edges[states.returns[rule]].extend(sites.flat_map(|&site| states.all[site].successors()));
        if grammar.rules[rule].syntax.is_public() {
            ahead[states.returns[rule]].keys.insert(END.into());
        }
    }
    graph::settle(&graph::reversed(&edges), &mut |state| {
        let found = match states.all[state] {
            State::Return => union(&edges[state], &ahead),
            _ => solver.before(state, &ahead, &first),
        };
        ahead[state].absorb(&found)
    });
    ahead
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
            &State::Terminal(terminal, next) => {
                then(&self.own[terminal], self.terminals.all[terminal].is_nullable(), next)
            }
            &State::Call(rule, next) => {
                then(&first[self.states.entries[rule]], self.facts.nullable[rule], next)
            }
            State::Error(_) => Ahead { keys: Bits::from_iter([ERROR.into()]), terminals: Bits::default() },
            State::Look(true, wanted, next)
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
            State::Look(false, unwanted, next) => {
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
