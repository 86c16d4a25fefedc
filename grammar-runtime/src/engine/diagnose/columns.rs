//! Finds out whether a syntax error is due to a column.

use alloc::{collections::BTreeSet, format, string::String, vec::Vec};

use crate::{
    engine::{
        budget::Exhausted,
        chart::{Chart, Filter},
    },
    source::Supposition,
    table::{Condition, State},
};

/// How many margins are tried on each side of the column that was found.
const NEAREST: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Demand {
    At(usize),
    Beyond(usize),
}

/// The columns in which the token at the chart's position could be read, in words. It stands in `found`.
/// The set must hold all that is wanted there, and does so again afterwards.
pub(super) fn that_would_do(chart: &mut Chart<'_, '_>, found: usize) -> Result<Option<String>, Exhausted> {
    let mut met = Vec::new();
    for demand in demands(chart, found) {
        let column = match demand {
            Demand::At(margin) => margin,
            Demand::Beyond(_) => Supposition::FAR_RIGHT,
        };
        if would_do(chart, column)? {
            met.push(demand);
        }
    }
    chart.close_again(Filter::None)?;
    Ok(in_words(&met))
}

/// The columns that are asked for in place of `found`, whatever the token, in words.
pub(super) fn demanded(chart: &Chart<'_, '_>, found: usize) -> Option<String> {
    in_words(&demands(chart, found))
}

fn in_words(demands: &[Demand]) -> Option<String> {
    let (mut margins, mut beyond) = (Vec::new(), None);
    for demand in demands {
        match demand {
            Demand::At(margin) => margins.push(format!("{margin}")),
            Demand::Beyond(margin) => beyond = Some(format!("a column beyond {margin}")),
        }
    }
    let exact = margins.pop().map(|last| match &margins[..] {
        [] => format!("column {last}"),
        others => format!("column {} or {last}", others.join(", ")),
    });
    match (exact, beyond) {
        (Some(exact), Some(beyond)) => Some(format!("{exact}, or {beyond}")),
        (exact, beyond) => exact.or(beyond),
    }
}

/// What the conditions ask for that `found` does not meet.
fn demands(chart: &Chart<'_, '_>, found: usize) -> Vec<Demand> {
    let table = chart.source.table;
    let (mut margins, mut beyond) = (BTreeSet::new(), BTreeSet::new());
    for item in chart.items() {
        let State::Condition { condition, .. } = table.state(item.state) else { continue };
        let margin = chart.source.bounds(item.env).margin;
        match table.context().condition(condition) {
            Condition::Aligned { .. } if margin != found => _ = margins.insert(margin),
            Condition::Indent { .. } if margin >= found => _ = beyond.insert(margin),
            _ => {}
        }
    }
    let near = margins.range(..found).rev().take(NEAREST).chain(margins.range(found..).take(NEAREST));
    let mut demands: Vec<Demand> = near.map(|&margin| Demand::At(margin)).collect();
    demands.sort_unstable();
    demands.extend(beyond.first().map(|&margin| Demand::Beyond(margin)));
    demands
}

fn would_do(chart: &mut Chart<'_, '_>, column: usize) -> Result<bool, Exhausted> {
    chart.source.surroundings().supposition = Some(Supposition::Column(column));
    let closed = chart.close_again(Filter::None);
    chart.source.surroundings().supposition = None;
    let goes_on = chart.is_alive();
    chart.forget_shifts();
    closed.map(|()| goes_on)
}
