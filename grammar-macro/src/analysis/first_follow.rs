//! FIRST and FOLLOW sets: what can come next at each state.

use std::ops::Range;

use super::{
    bits::Bits,
    condition::Condition,
    facts::Facts,
    states::{State, StateId, States},
};
use crate::vecs::{CollectVec, PushAll};
use crate::{
    graph,
    lower::Grammar,
    terminal::{END, ERROR, Key, LexerId, Lexers, Terminals},
};

/// What can come next. It may hold too much, but never too little.
#[derive(Clone, Debug, Default)]
pub struct Ahead {
    pub keys: Bits,
    /// The terminals that can be the next to match something.
    pub terminals: Bits,
    /// The lexers that must be asked for a key.
    pub lexers: Lexers,
    /// Those under which something other than a terminal may read, as `@take` does.
    pub open: Lexers,
}

impl Ahead {
    pub fn absorb(&mut self, other: &Ahead) -> bool {
        let has_new_lexers = other.lexers & !self.lexers | other.open & !self.open != 0;
        (self.lexers, self.open) = (self.lexers | other.lexers, self.open | other.open);
        self.keys.absorb(&other.keys) | self.terminals.absorb(&other.terminals) | has_new_lexers
    }
}

/// Whether the sets tell where a key's token may stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sides {
    Ignored,
    /// They have all keys three times over: left of the margin, at it, and right of it.
    Apart,
}

const LEFT: usize = 0;
const AT: usize = 1;
const RIGHT: usize = 2;

/// Each has an entry for each state.
pub struct Sets {
    /// What can come next within the state's rule.
    pub first: Vec<Ahead>,
    /// Whether the rule can end from there without reading anything.
    pub can_end: Vec<bool>,
    /// What can come next, after the rule too.
    pub ahead: Vec<Ahead>,
}

pub fn solve(grammar: &Grammar<'_>, facts: &Facts, states: &States<'_, '_>, sides: Sides) -> Sets {
    let terminals = &grammar.terminals;
    let mut solver = Solver { terminals, facts, states, sides, own: Vec::new() };
    for (id, keys) in terminals.keys.possible.iter().enumerate() {
        let own = solver.of_keys(keys.iter().copied(), terminals.all[id].lexer);
        solver.own.push(Ahead { terminals: Bits::from_iter([id]), ..own });
    }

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
            edges[exit].push_all(sites.flat_map(|site| states.all[site].successors()));
            if grammar.rules[rule].is_start {
                ahead[exit].absorb(&solver.of_keys([END], grammar.rules[rule].lexer));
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
    let empty_ways = |state: &State<'_>| match *state {
        State::Terminal { terminal, .. } if !grammar.terminals.all[terminal].is_nullable() => Vec::new(),
        State::Call { rule, .. } if !facts.nullable[rule] => Vec::new(),
        State::Error { .. } => Vec::new(),
        State::Condition { condition, next } => match condition {
            Condition::Narrow { past, .. } => Vec::from_iter(past),
            Condition::Take { length, .. } => Vec::from_iter(length.may_be_zero().then_some(next)),
            Condition::Same { may_be_empty, .. } => Vec::from_iter(may_be_empty.then_some(next)),
            Condition::Widen { .. } => Vec::new(),
            _ => state.successors(),
        },
        _ => state.successors(),
    };
    let edges: Vec<Vec<StateId>> = states.all.iter().map(empty_ways).collect_vec();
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
    sides: Sides,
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
            State::Error { .. } => Ahead { lexers: 0, ..self.of_keys([ERROR], 0) },
            State::Look { wanted: true, terminals: wanted, next }
                if !wanted.iter().any(|&terminal| self.terminals.all[terminal].is_nullable()) =>
            {
                // A lookahead sees past the end of a prefix, and into a gap, so those keys stay.
                let is_possible = |key: &usize| {
                    let lexer = self.terminals.keys.lexer_of(key % self.terminals.keys.count);
                    let may_be_there = |&id: &usize| {
                        Some(self.terminals.all[id].lexer) != lexer || self.own[id].keys.contains(*key)
                    };
                    wanted.iter().any(may_be_there)
                };
                Ahead { keys: sets[*next].keys.iter().filter(is_possible).collect(), ..sets[*next].clone() }
            }
            State::Look { wanted: false, terminals: unwanted, next } => {
                let mut set = sets[*next].clone();
                for &terminal in unwanted {
                    set.terminals.remove(terminal);
                    let certain = self.terminals.keys.certain[terminal].iter().copied();
                    self.of_keys(certain, 0).keys.iter().for_each(|key| set.keys.remove(key));
                }
                set
            }
            &State::Condition { condition, next } => match condition {
                Condition::Aligned { lexer } => {
                    self.moved(&sets[next], lexer, |side| if side == AT { AT..RIGHT } else { 0..0 })
                }
                Condition::Indent { lexer, .. } => {
                    self.moved(&sets[next], lexer, |side| if side == AT { RIGHT..RIGHT + 1 } else { 0..0 })
                }
                Condition::Dedent { .. } => self.inside_indent(&sets[next]),
                Condition::Take { lexer, length } => then(&self.anything(lexer), length.may_be_zero(), next),
                Condition::Same { lexer, may_be_empty, .. } => {
                    then(&self.anything(lexer), may_be_empty, next)
                }
                // A gap that begins at the end may be the next thing outside.
                Condition::Widen { lexer, .. } => self.of_keys([END, ERROR], lexer),
                Condition::Narrow { lexer, past, .. } => {
                    // From outside, a lexer may cut a longer token than fits inside.
                    let mut inner = sets[next].clone();
                    if inner.lexers & !(1 << lexer) != 0 {
                        inner = self.anything(lexer);
                        inner.absorb(&self.of_keys([ERROR], lexer));
                    }
                    self.of_keys([END], lexer).keys.iter().for_each(|key| inner.keys.remove(key));
                    then(&inner, past.is_some(), past.unwrap_or(next))
                }
                _ => union(&self.states.all[state].successors(), sets),
            },
            other => union(&other.successors(), sets),
        }
    }

    /// These keys, wherever they stand.
    fn of_keys(&self, keys: impl IntoIterator<Item = Key>, lexer: LexerId) -> Ahead {
        let (count, sides) =
            (self.terminals.keys.count, if self.sides == Sides::Apart { RIGHT + 1 } else { 1 });
        let everywhere = |key: Key| (0..sides).map(move |side| side * count + usize::from(key));
        Ahead {
            keys: keys.into_iter().flat_map(everywhere).collect(),
            lexers: 1 << lexer,
            ..Ahead::default()
        }
    }

    fn anything(&self, lexer: LexerId) -> Ahead {
        Ahead { open: 1 << lexer, ..self.of_keys(self.terminals.keys.of_lexers[lexer].clone(), lexer) }
    }

    /// The set before a test of the column under a lexer. For each side after it, `before` gives those
    /// that a token can have been on. Of other lexers' tokens it tells nothing.
    fn moved(&self, after: &Ahead, lexer: LexerId, before: fn(usize) -> Range<usize>) -> Ahead {
        let is_tested = |key: usize| self.terminals.keys.lexer_of(key) == Some(lexer);
        self.on_other_sides(after, |key, side| if is_tested(key) { before(side) } else { LEFT..RIGHT + 1 })
    }

    /// Margins only grow, so what is at an inner one or right of it is right of the outer one.
    fn inside_indent(&self, outside: &Ahead) -> Ahead {
        self.on_other_sides(outside, |key, side| {
            if side == RIGHT || key <= ERROR.into() { LEFT..RIGHT + 1 } else { LEFT..AT }
        })
    }

    fn on_other_sides(&self, set: &Ahead, sides: impl Fn(usize, usize) -> Range<usize>) -> Ahead {
        if self.sides == Sides::Ignored {
            return set.clone();
        }
        let count = self.terminals.keys.count;
        let keys = set
            .keys
            .iter()
            .flat_map(|bit| sides(bit % count, bit / count).map(move |side| side * count + bit % count));
        Ahead { keys: keys.collect(), ..set.clone() }
    }
}
