//! Shortcuts for the backtracker: for a state and a key, all that it would do before it next has to
//! look at the input, at its stack, or at a contested choice.

use std::collections::HashMap;

use super::{Machine, Prediction, State, StateId};
use crate::{
    lower::Grammar,
    terminal::{Key, Matcher, Terminals},
};

/// A larger table would cost more to compile than it is likely to save.
const MAX_ENTRIES: usize = 1 << 20;
const MAX_STEPS: usize = 64;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Move {
    /// Where the calls that it begins go on, outermost first.
    pub calls: Vec<StateId>,
    pub target: StateId,
    /// Whether it consumes one position on the way.
    pub shifts: bool,
}

#[derive(Default)]
pub struct Moves {
    pub all: Vec<Move>,
    /// For each state and key: an index into `all`, plus one; or 0 for no shortcut. May be empty.
    pub table: Vec<u16>,
}

impl Moves {
    pub fn new(grammar: &Grammar<'_>, machine: &Machine<'_, '_>) -> Moves {
        let (terminals, states) = (grammar.terminals, &machine.states.all);
        let keys = terminals.keys.count;
        if states.len() * keys > MAX_ENTRIES || terminals.lexer.is_none() && terminals.keys.of_byte.is_empty()
        {
            return Moves::default();
        }
        let mut moves = Moves { all: Vec::new(), table: vec![0; states.len() * keys] };
        let mut numbers = HashMap::new();
        for state in starts(machine) {
            for key in machine.ahead[state].keys.iter() {
                let found = simulate(terminals, machine, state, key as Key);
                if (found.target != state || found.shifts || !found.calls.is_empty())
                    && moves.all.len() < u16::MAX.into()
                {
                    moves.table[state * keys + key] = *numbers.entry(found).or_insert_with_key(|found| {
                        moves.all.push(found.clone());
                        moves.all.len() as u16
                    });
                }
            }
        }
        moves
    }
}

/// The states from which the backtracker goes on: after a terminal or a call, and after a fork.
fn starts(machine: &Machine<'_, '_>) -> impl Iterator<Item = StateId> {
    let mut is_start = vec![false; machine.states.all.len()];
    for state in &machine.states.all {
        match *state {
            State::Terminal(_, next) | State::Call(_, next) => is_start[next] = true,
            State::Choice(choice, ref branches)
                if Prediction::conflicts(&machine.predictions[choice]).next().is_some() =>
            {
                branches.iter().flatten().for_each(|&branch| is_start[branch] = true);
            }
            _ => {}
        }
    }
    machine
        .states
        .entries
        .iter()
        .zip(&machine.bracketed)
        .for_each(|(&entry, &is_bracketed)| is_start[entry] |= is_bracketed);
    (0..is_start.len()).filter(move |&state| is_start[state])
}

fn simulate(terminals: &Terminals<'_>, machine: &Machine<'_, '_>, start: StateId, key: Key) -> Move {
    let (states, is_lexed) = (&machine.states, terminals.lexer.is_some());
    let is_possible = |&terminal: &usize| terminals.keys.possible[terminal].contains(&key);
    let mut found = Move { calls: Vec::new(), target: start, shifts: false };
    for _ in 0..MAX_STEPS {
        let next = match states.all[found.target] {
            State::Terminal(terminal, next) if !is_possible(&terminal) => Some(next).filter(|_| {
                terminals.all[terminal].is_nullable() && terminals.all[terminal].scan().is_none()
            }),
            State::Terminal(terminal, target)
                if is_lexed
                    || matches!(&terminals.all[terminal].matcher, Matcher::Literal { bytes, .. } if bytes.len() == 1) =>
            {
                return Move { target, shifts: true, ..found };
            }
            State::Choice(choice, ref branches) => match machine.predictions[choice][usize::from(key)] {
                Prediction::One(branch) => branches[branch],
                _ => None,
            },
            State::Call(rule, next) if !machine.bracketed[rule] => {
                found.calls.extend((!matches!(states.all[next], State::Return)).then_some(next));
                Some(states.entries[rule])
            }
            State::Look(wanted, ref ids, next) if is_lexed && ids.iter().any(is_possible) == wanted => {
                Some(next)
            }
            State::Operator(_, next) => Some(next),
            State::Return => found.calls.pop(),
            _ => None,
        };
        let Some(next) = next else { break };
        found.target = next;
    }
    found
}
