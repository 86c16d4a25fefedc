//! FIRST and FOLLOW sets: what can come next at each state.

use std::ops::Range;

use super::{
    bits::Bits,
    condition::Condition,
    facts::Facts,
    states::{State, StateId, States},
};
use crate::{
    graph,
    lower::Grammar,
    terminal::{END, ERROR, Key, LexerId, Lexers, TerminalId, Terminals},
    vecs::CollectVec,
};

/// What can come next. It may hold too much, but never too little.
#[derive(Clone, Default)]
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
    /// Adds all of `other`, and says whether any of it was new.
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

/// For each side that a token is on after a condition, the sides that it can have been on before.
type EarlierSides = [Range<usize>; 3];

const ANYWHERE: Range<usize> = LEFT..RIGHT + 1;
const NOWHERE: Range<usize> = 0..0;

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
    let solver = Solver::new(&grammar.terminals, facts, states, sides);
    let mut edges = states.edges();
    let mut first = vec![Ahead::default(); states.all.len()];
    graph::settle(&graph::reversed(&edges), &mut |state| {
        let found = solver.before(state, &first, &first);
        first[state].absorb(&found)
    });

    add_returns(facts, states, &mut edges);
    let mut ahead = first.clone();
    for (id, rule) in grammar.rules.iter().enumerate() {
        if rule.is_start {
            let end = solver.of_keys(&[END], rule.lexer);
            ahead[states.returns[id]].absorb(&end);
            if let Some(looped) = states.loops[id] {
                ahead[looped.exit].absorb(&end);
            }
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

/// Adds an edge from the end of each rule to what follows its calls, in rules that can be reached.
fn add_returns(facts: &Facts, states: &States<'_, '_>, edges: &mut [Vec<StateId>]) {
    for (site, state) in states.all[..states.written].iter().enumerate() {
        let State::Call { rule, next } = *state else { continue };
        if !facts.reachable[states.owners[site]] {
            continue;
        }
        edges[states.returns[rule]].push(next);
        // A loop has gone through all its rounds when it ends.
        if let Some(looped) = states.loops[rule]
            && !states.corners.contains(site)
        {
            edges[looped.exit].push(next);
        }
    }
}

fn can_end(grammar: &Grammar<'_>, facts: &Facts, states: &States<'_, '_>) -> Vec<bool> {
    let (mut empty_steps, mut returns) = (Vec::new(), Vec::new());
    for (id, state) in states.all.iter().enumerate() {
        let may_read_nothing = match *state {
            State::Terminal { terminal, .. } => grammar.terminals.all[terminal].is_nullable(),
            State::Call { rule, .. } => facts.nullable[rule],
            State::Condition { condition: Condition::Take { length, .. }, .. } => length.may_be_zero(),
            State::Condition { condition: Condition::Same { may_be_empty, .. }, .. } => may_be_empty,
            State::Condition { condition: Condition::Narrow { .. } | Condition::Widen { .. }, .. }
            | State::Error { .. } => false,
            _ => true,
        };
        let mut nexts = if may_read_nothing { state.successors() } else { Vec::new() };
        match *state {
            State::Condition { condition: Condition::Narrow { past: Some(past), .. }, .. } => {
                nexts.push(past)
            }
            State::Return => returns.push(id),
            _ => {}
        }
        empty_steps.push(nexts);
    }
    graph::reachable(&graph::reversed(&empty_steps), returns)
}

fn union(states: &[StateId], sets: &[Ahead]) -> Ahead {
    let mut union = Ahead::default();
    for &state in states {
        union.absorb(&sets[state]);
    }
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

impl<'a> Solver<'a> {
    fn new(terminals: &'a Terminals<'a>, facts: &'a Facts, states: &'a States<'a, 'a>, sides: Sides) -> Self {
        let mut solver = Solver { terminals, facts, states, sides, own: Vec::new() };
        for (id, keys) in terminals.keys.possible.iter().enumerate() {
            let own = solver.of_keys(keys, terminals.all[id].lexer);
            solver.own.push(Ahead { terminals: Bits::only(id), ..own });
        }
        solver
    }

    /// A state's set, from the `sets` of its successors and the `first` sets of rules.
    fn before(&self, state: StateId, sets: &[Ahead], first: &[Ahead]) -> Ahead {
        match self.states.all[state] {
            State::Terminal { terminal, next } => {
                let mut set = self.own[terminal].clone();
                if self.terminals.all[terminal].is_nullable() {
                    set.absorb(&sets[next]);
                }
                set
            }
            State::Call { rule, next } => {
                let mut set = first[self.states.entries[rule]].clone();
                if self.facts.nullable[rule] {
                    set.absorb(&sets[next]);
                }
                set
            }
            State::Error { .. } => Ahead { lexers: 0, ..self.of_keys(&[ERROR], 0) },
            State::Look { wanted: true, ref terminals, next } => self.only(terminals, &sets[next]),
            State::Look { wanted: false, ref terminals, next } => self.without(terminals, &sets[next]),
            State::Condition { condition, next } => self.before_condition(condition, next, sets),
            ref other => union(&other.successors(), sets),
        }
    }

    /// The set before `&wanted`.
    fn only(&self, wanted: &[TerminalId], after: &Ahead) -> Ahead {
        let (Terminals { all, keys, .. }, mut set) = (self.terminals, after.clone());
        if wanted.iter().any(|&id| all[id].is_nullable()) {
            return set;
        }
        for key in after.keys.iter() {
            // A lookahead sees past the end of a prefix, and into a gap, so those keys stay.
            let lexer = keys.lexer_of(key % keys.count);
            let may_be_there =
                |&id: &TerminalId| Some(all[id].lexer) != lexer || self.own[id].keys.contains(key);
            if !wanted.iter().any(may_be_there) {
                set.keys.remove(key);
            }
        }
        set
    }

    /// The set before `!unwanted`.
    fn without(&self, unwanted: &[TerminalId], after: &Ahead) -> Ahead {
        let mut set = after.clone();
        for &terminal in unwanted {
            set.terminals.remove(terminal);
            self.remove_keys(&mut set, &self.terminals.keys.certain[terminal]);
        }
        set
    }

    fn before_condition(&self, condition: Condition<'_>, next: StateId, sets: &[Ahead]) -> Ahead {
        let after = &sets[next];
        match condition {
            Condition::Aligned { lexer } => self.before_column(after, lexer, [NOWHERE, AT..RIGHT, NOWHERE]),
            Condition::Indent { lexer, .. } => {
                self.before_column(after, lexer, [NOWHERE, RIGHT..RIGHT + 1, NOWHERE])
            }
            Condition::Dedent { .. } => self.inside_indent(after),
            Condition::Take { lexer, length } if length.may_be_zero() => self.anything_or(lexer, after),
            Condition::Same { lexer, may_be_empty: true, .. } => self.anything_or(lexer, after),
            Condition::Take { lexer, .. } | Condition::Same { lexer, .. } => self.anything(lexer),
            // A gap that begins at the end may be the next thing outside.
            Condition::Widen { lexer, .. } => self.of_keys(&[END, ERROR], lexer),
            Condition::Narrow { lexer, past, .. } => {
                // From outside, a lexer may cut a longer token than fits inside.
                let mut set = if after.lexers & !(1 << lexer) != 0 {
                    self.anything_or(lexer, &self.of_keys(&[ERROR], lexer))
                } else {
                    after.clone()
                };
                self.remove_keys(&mut set, &[END]);
                if let Some(past) = past {
                    set.absorb(&sets[past]);
                }
                set
            }
            Condition::Round { exit, .. } => union(&[next, exit], sets),
            _ => after.clone(),
        }
    }

    /// How many times over the sets have each key.
    fn copies(&self) -> usize {
        if self.sides == Sides::Apart { RIGHT + 1 } else { 1 }
    }

    /// These keys, wherever they stand.
    fn of_keys(&self, keys: &[Key], lexer: LexerId) -> Ahead {
        let mut set = Ahead { lexers: 1 << lexer, ..Ahead::default() };
        for side in 0..self.copies() {
            for &key in keys {
                set.keys.insert(side * self.terminals.keys.count + usize::from(key));
            }
        }
        set
    }

    fn remove_keys(&self, set: &mut Ahead, keys: &[Key]) {
        for side in 0..self.copies() {
            for &key in keys {
                set.keys.remove(side * self.terminals.keys.count + usize::from(key));
            }
        }
    }

    fn anything(&self, lexer: LexerId) -> Ahead {
        let keys = self.terminals.keys.of_lexers[lexer].clone().collect_vec();
        Ahead { open: 1 << lexer, ..self.of_keys(&keys, lexer) }
    }

    fn anything_or(&self, lexer: LexerId, other: &Ahead) -> Ahead {
        let mut set = self.anything(lexer);
        set.absorb(other);
        set
    }

    /// The set before a test of the column under a lexer. Of other lexers' tokens it tells nothing.
    fn before_column(&self, after: &Ahead, lexer: LexerId, earlier: EarlierSides) -> Ahead {
        self.moved(after, earlier, &|key| self.terminals.keys.lexer_of(key) == Some(lexer))
    }

    /// Margins only grow, so what is at an inner one or right of it is right of the outer one.
    fn inside_indent(&self, outside: &Ahead) -> Ahead {
        self.moved(outside, [LEFT..AT, LEFT..AT, ANYWHERE], &|key| key > ERROR.into())
    }

    /// The set with each key that `is_told` moved to its earlier sides, and each other key on all sides.
    fn moved(&self, set: &Ahead, earlier: EarlierSides, is_told: &dyn Fn(usize) -> bool) -> Ahead {
        if self.sides == Sides::Ignored {
            return set.clone();
        }
        let (count, mut keys) = (self.terminals.keys.count, Bits::default());
        for bit in set.keys.iter() {
            let key = bit % count;
            let sides = if is_told(key) { earlier[bit / count].clone() } else { ANYWHERE };
            for side in sides {
                keys.insert(side * count + key);
            }
        }
        Ahead { keys, terminals: set.terminals.clone(), ..*set }
    }
}
