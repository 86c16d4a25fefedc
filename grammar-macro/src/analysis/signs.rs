//! Finds the signs of operators, which a syntax error can sum up as "an operator".

use super::{
    facts::Facts,
    states::{State, StateId, States},
};
use crate::{lower::Grammar, vecs::CollectVec};

/// In order, the states that come right after the first thing that an infix or postfix operator
/// reads, not counting white space.
pub fn after_operators(grammar: &Grammar<'_>, facts: &Facts, states: &States<'_, '_>) -> Vec<StateId> {
    let mut todo = Vec::new();
    for choice in &states.choices {
        if choice.origin.has_exit() && grammar.rules[choice.rule].syntax.levels.is_some() {
            todo.extend_from_slice(&choice.states);
        }
    }
    let (mut is_seen, mut is_after) = (vec![false; states.all.len()], vec![false; states.all.len()]);
    while let Some(state) = todo.pop() {
        if std::mem::replace(&mut is_seen[state], true) {
            continue;
        }
        match states.all[state] {
            State::Terminal { terminal, next } if !grammar.terminals.all[terminal].is_nullable() => {
                is_after[next] = true;
            }
            State::Call { rule, next }
                if !facts.nullable[rule] && !grammar.rules[rule].name.starts_with('_') =>
            {
                is_after[next] = true;
            }
            State::Operator { .. } | State::Error { .. } => {}
            ref other => todo.append(&mut other.successors()),
        }
    }
    (0..is_after.len()).filter(|&state| is_after[state]).collect_vec()
}
