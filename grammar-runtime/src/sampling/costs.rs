//! How far the end of the input is, at the least, from a state or from an item of the chart.

use alloc::{vec, vec::Vec};

use crate::{
    engine::chart::{Chart, Item, ROOT},
    table::{Condition, State, StateId, Table, TerminalId},
};

/// The cost of what cannot be generated.
pub(crate) const NEVER: u32 = u32::MAX;

/// As `least_costs`, by the terminals that have samples.
pub(super) fn costs_of_samples(table: &Table, step: u32) -> Vec<u32> {
    least_costs(table, step, &|terminal| !table.terminal(terminal).samples.is_empty())
}

/// For each state, the least cost of getting to the end of its rule. A terminal costs 1, and any
/// other step `step`.
pub(crate) fn least_costs(table: &Table, step: u32, can_write: &dyn Fn(TerminalId) -> bool) -> Vec<u32> {
    let mut costs = vec![NEVER; table.states.len()];
    let mut changed = true;
    while core::mem::take(&mut changed) {
        // A rule's states begin with its end, and it mostly calls later rules. So this order needs few rounds.
        let mut end = table.states.len();
        while let Some(start) = table.states[..end].iter().rposition(|state| matches!(state, State::Return)) {
            for index in start..end {
                let cost = match table.states[index] {
                    State::Terminal { terminal, .. } if !can_write(terminal) => NEVER,
                    state => cost_from(table, state, step, &costs),
                };
                changed |= cost < costs[index];
                costs[index] = cost;
            }
            end = start;
        }
    }
    costs
}

/// The cost of a state, given what is known of the others.
fn cost_from(table: &Table, state: State, step: u32, costs: &[u32]) -> u32 {
    let of = |state: StateId| costs[state.index()];
    match state {
        State::Terminal { next, .. } => of(next).saturating_add(1),
        State::Call { rule, next } => {
            of(table.rule(rule).entry).saturating_add(of(next)).saturating_add(step)
        }
        State::Jump { rule } => of(table.rule(rule).entry).saturating_add(step),
        State::Choice { branches, .. } => {
            let mut least = NEVER;
            for (_, next) in table.states_in(branches) {
                least = least.min(of(next));
            }
            least.saturating_add(step)
        }
        State::Condition { condition, next } => match table.context().condition(condition) {
            Condition::Round { exit, .. } => of(exit),
            Condition::Same { .. } | Condition::Take { .. } => of(next).saturating_add(1),
            _ => of(next),
        },
        State::Look { next, .. } | State::Mark { next, .. } => of(next),
        State::Error { .. } => NEVER,
        State::Return => 0,
    }
}

/// Extends `after`, the least cost of what must follow each call, to all the chart's calls.
pub(crate) fn cost_calls(chart: &Chart<'_, '_>, costs: &[u32], after: &mut Vec<u32>) {
    let first = after.len();
    after.resize(chart.calls.len(), NEVER);
    after[ROOT as usize] = 0;
    let mut changed = true;
    while core::mem::take(&mut changed) {
        for call in first..chart.calls.len() {
            for caller in chart.callers(call as u32) {
                let cost = cost_of(caller, costs, after);
                if cost < after[call] {
                    (after[call], changed) = (cost, true);
                }
            }
        }
    }
}

/// The least cost of getting from an item to the end of the input.
pub(crate) fn cost_of(item: Item, costs: &[u32], after: &[u32]) -> u32 {
    costs[item.state.index()].saturating_add(after[item.call as usize])
}
