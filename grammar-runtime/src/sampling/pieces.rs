//! What both ways of making inputs need: texts for terminals, and the cost of finishing.

use alloc::{string::String, vec, vec::Vec};

use crate::{
    engine::chart::{Chart, Item, ROOT},
    grammar::Grammar,
    input::{AsInput, Input},
    parser::Parser,
    scan::Memo,
    table::{Condition, LexerId, State, StateId, Table, Terminal, TerminalId},
};

/// So many refusals in a row end an iterator.
pub(super) const PATIENCE: usize = 10_000;
/// The cost of what cannot be generated.
pub(crate) const NEVER: u32 = u32::MAX;

/// Input that can be generated.
pub(crate) trait Text: Input + AsInput<Self> + 'static {
    type Owned;
    const EMPTY: &'static Self;
    fn own(&self) -> Self::Owned;
}

impl Text for str {
    type Owned = String;
    const EMPTY: &'static str = "";

    fn own(&self) -> String {
        self.into()
    }
}

impl Text for [u8] {
    type Owned = Vec<u8>;
    const EMPTY: &'static [u8] = &[];

    fn own(&self) -> Vec<u8> {
        self.into()
    }
}

/// The text as an input, if the parser accepts it.
pub(super) fn accepted<I: Text + ?Sized, R: for<'i> Grammar<'i, I>>(
    parser: &Parser<I, R>,
    text: &[u8],
) -> Option<I::Owned> {
    let input = I::as_input(text)?;
    parser.with_engines(input, |mut engines| engines.check()).ok().map(|()| input.own())
}

/// As `least_costs`, by the terminals that have samples.
pub(super) fn costs_of_samples(table: &Table, step: u32) -> Vec<u32> {
    least_costs(table, step, &|terminal| !table.terminal(terminal).samples.is_empty())
}

/// Skipped text that keeps two tokens apart; nothing without a lexer.
pub(crate) fn separator(table: &Table, lexer: LexerId) -> &[u8] {
    // The beginning of a line comment would take the next token in.
    let ends = |skip: &Terminal, sample: &[u8]| {
        skip.scan(&[sample, b"a"].concat(), 0, &mut Memo::default()).end == sample.len()
    };
    let skips = table.skips_of(lexer).unwrap_or_default().iter().map(|&skip| table.terminal(skip));
    let samples = skips.flat_map(|skip| skip.samples().filter(move |sample| ends(skip, sample)));
    samples
        .min_by_key(|&sample| (sample != b" ", !sample.iter().all(u8::is_ascii_whitespace), sample.len()))
        .unwrap_or_default()
}

/// For each state, the least cost of getting to the end of its rule. A terminal costs 1, and any
/// other step `step`.
pub(crate) fn least_costs(table: &Table, step: u32, can_write: &dyn Fn(TerminalId) -> bool) -> Vec<u32> {
    let mut costs = vec![NEVER; table.states.len()];
    // A rule's states begin with its end, and it mostly calls later rules. In this order few rounds are needed.
    let mut order = Vec::new();
    let mut end = table.states.len();
    for start in (0..end).rev().filter(|&index| matches!(table.states[index], State::Return)) {
        order.push(start..core::mem::replace(&mut end, start));
    }
    let mut changed = true;
    while core::mem::take(&mut changed) {
        for index in order.iter().cloned().flatten() {
            let state = table.states[index];
            let of = |state: StateId| costs[state.index()];
            let cost = match state {
                State::Terminal { terminal, .. } if !can_write(terminal) => NEVER,
                State::Terminal { next, .. } => of(next).saturating_add(1),
                State::Call { rule, next } => {
                    of(table.rule(rule).entry).saturating_add(of(next)).saturating_add(step)
                }
                State::Jump { rule } => of(table.rule(rule).entry).saturating_add(step),
                State::Choice { branches, .. } => table
                    .states_in(branches)
                    .map(|(_, next)| of(next))
                    .min()
                    .unwrap_or(NEVER)
                    .saturating_add(step),
                State::Condition { condition, next } => match table.context().condition(condition) {
                    Condition::Round { exit, .. } => of(exit),
                    Condition::Same { .. } | Condition::Take { .. } => of(next).saturating_add(1),
                    _ => of(next),
                },
                State::Look { next, .. } | State::Mark { next, .. } => of(next),
                State::Error { .. } => NEVER,
                State::Return => 0,
            };
            changed |= cost < costs[index];
            costs[index] = cost;
        }
    }
    costs
}

/// Extends `after`, the least cost of what must follow each call, to all the chart's calls.
pub(crate) fn cost_calls(chart: &Chart<'_, '_>, costs: &[u32], after: &mut Vec<u32>) {
    let first = after.len() as u32;
    after.resize(chart.calls.len(), NEVER);
    after[ROOT as usize] = 0;
    let mut changed = true;
    while core::mem::take(&mut changed) {
        for call in first..chart.calls.len() as u32 {
            let least =
                chart.callers(call).map(|caller| cost_of(caller, costs, after)).min().unwrap_or(NEVER);
            if least < after[call as usize] {
                (after[call as usize], changed) = (least, true);
            }
        }
    }
}

/// The least cost of getting from an item to the end of the input.
pub(crate) fn cost_of(item: Item, costs: &[u32], after: &[u32]) -> u32 {
    costs[item.state.index()].saturating_add(after[item.call as usize])
}
