//! The table of states.
//!
//! A chain is flat here: operands and operators alternate, as precedence only says how they nest.
//! It does refuse `a < b < c`, and operands that go beyond their named level, so a chain has a copy for
//! each set of operators that may not come next.
//!
//! After the rules as they are written comes a copy of each cycle of left recursion, as a loop.

mod bans;
mod build;
mod chains;
mod items;
mod loops;

use super::{bits::Bits, condition::Condition, cycles::Cycle};
use crate::{
    hash::Map,
    lower::{Alternative, ChoiceKey, Grammar, Item, Operator, RuleId},
    terminal::{LexerId, TerminalId},
    vecs::CollectVec,
};

pub type StateId = usize;
pub type ChoiceId = usize;

/// The runtime's `State` explains each.
pub enum State<'s> {
    Terminal {
        terminal: TerminalId,
        next: StateId,
    },
    Call {
        rule: RuleId,
        next: StateId,
    },
    /// A branch is `None` where precedence forbids it, or a loop is for another rule.
    Choice {
        choice: ChoiceId,
        branches: Vec<Option<StateId>>,
    },
    Look {
        wanted: bool,
        terminals: Vec<TerminalId>,
        next: StateId,
    },
    Condition {
        condition: Condition<'s>,
        next: StateId,
    },
    Error {
        lexer: LexerId,
        next: StateId,
    },
    /// The end of an atom or an operator of a chain.
    Operator {
        operator: Operator,
        next: StateId,
    },
    /// The end of a base or a round of a cycle, which is this branch of the state's rule.
    Round {
        branch: usize,
        next: StateId,
    },
    Return,
}

/// A decision in a rule function. It has several states if its part of the rule is copied.
pub struct Choice<'a, 's> {
    pub rule: RuleId,
    pub origin: Origin<'a, 's>,
    pub states: Vec<StateId>,
    /// The branch that goes straight to where all the others end up, if one does.
    pub exit: Option<usize>,
}

pub enum Origin<'a, 's> {
    /// The first alternative of each branch; `None` for the exit of a chain or a loop.
    Alternatives(Vec<Option<&'a Alternative<'s>>>),
    /// Whether this option, repetition or list goes on, or else stops.
    Repetition(&'a Item<'s>),
}

/// A state that calls a rule. An item has several if its part of the rule is copied.
pub struct Call {
    /// The id of the item.
    pub item: usize,
    pub state: StateId,
}

#[derive(Default)]
pub struct States<'a, 's> {
    /// State 0 is a `Return` that belongs to no rule.
    pub all: Vec<State<'s>>,
    pub owners: Vec<RuleId>,
    pub entries: Vec<StateId>,
    pub returns: Vec<StateId>,
    pub choices: Vec<Choice<'a, 's>>,
    pub choice_ids: Map<ChoiceKey, ChoiceId>,
    pub calls: Vec<Call>,
    /// The number of states of the rules as they are written.
    pub written: usize,
    /// For each rule that is the goal of a cycle, the ends of its loop.
    pub loops: Vec<Option<Loop>>,
    /// The calls, as they are written, that a round of a loop stands for.
    pub corners: Bits,
    /// For each state, whether rule functions run it. They run a cycle only as a loop.
    pub is_run: Vec<bool>,
    /// The states of lookaheads, in which calls are written out. Nothing predicts their choices.
    pub lookaheads: Option<Box<States<'a, 's>>>,
    /// The first of those states for each lookahead, by the id of its item.
    pub lookahead_entries: Map<usize, StateId>,
}

#[derive(Clone, Copy)]
pub struct Loop {
    pub entry: StateId,
    pub exit: StateId,
}

/// Names the choice among the rounds that can follow a rule of a cycle, or with `None` its bases.
pub fn cycle_choice(cycle: &Cycle<'_, '_>, corner: Option<RuleId>) -> ChoiceKey {
    match corner {
        None => (usize::MAX, cycle.rules[0]),
        Some(rule) => (usize::MAX - 1, rule),
    }
}

impl Origin<'_, '_> {
    /// Whether its last branch leaves a chain or a loop, where the others go on with it.
    pub fn has_exit(&self) -> bool {
        matches!(self, Origin::Alternatives(firsts) if matches!(firsts.last(), Some(None)))
    }
}

impl State<'_> {
    /// The branches of a choice. Any other state has none.
    pub fn branches(&self) -> &[Option<StateId>] {
        match self {
            State::Choice { branches, .. } => branches,
            _ => &[],
        }
    }

    /// The states that can follow it in its rule.
    pub fn successors(&self) -> Vec<StateId> {
        match *self {
            State::Condition { condition: Condition::Round { exit, .. }, next } => vec![next, exit],
            State::Terminal { next, .. }
            | State::Condition { next, .. }
            | State::Call { next, .. }
            | State::Look { next, .. }
            | State::Error { next, .. }
            | State::Operator { next, .. }
            | State::Round { next, .. } => vec![next],
            State::Choice { ref branches, .. } => branches.iter().filter_map(|&branch| branch).collect_vec(),
            State::Return => Vec::new(),
        }
    }
}

impl<'a, 's> States<'a, 's> {
    /// A table in which every rule matches nothing.
    pub fn stubs(grammar: &Grammar<'_>) -> Self {
        let rules = vec![0; grammar.rules.len()];
        States {
            all: vec![State::Return],
            owners: vec![0],
            entries: rules.clone(),
            written: 1,
            loops: vec![None; rules.len()],
            is_run: vec![true],
            returns: rules,
            ..States::default()
        }
    }

    /// Where rule functions and the search begin a rule.
    pub fn run_entry(&self, rule: RuleId) -> StateId {
        self.loops[rule].map_or(self.entries[rule], |looped| looped.entry)
    }

    /// For each rule, the states that call it, as they are written.
    pub fn call_sites(&self) -> Vec<Vec<StateId>> {
        let mut sites = vec![Vec::new(); self.entries.len()];
        for (id, state) in self.all[..self.written].iter().enumerate() {
            if let State::Call { rule, .. } = *state {
                sites[rule].push(id);
            }
        }
        sites
    }

    /// For each state, those that can follow it in its rule or begin the rule that it calls.
    pub fn edges(&self) -> Vec<Vec<StateId>> {
        let edges = |state: &State<'_>| match *state {
            State::Condition { condition: Condition::Narrow { past: Some(past), .. }, next } => {
                vec![next, past]
            }
            State::Call { rule, next } => vec![self.entries[rule], next],
            _ => state.successors(),
        };
        self.all.iter().map(edges).collect_vec()
    }

    /// Whether some state is a condition.
    pub fn has_conditions(&self) -> bool {
        self.all.iter().any(|state| matches!(state, State::Condition { .. }))
    }
}
