//! Finds out whether a syntax error is due to a column.

use alloc::{format, string::String, vec::Vec};

use crate::{
    engine::{
        budget::Exhausted,
        chart::{Chart, Filter},
    },
    set::insert_sorted,
    source::Supposition,
    table::{Condition, State},
};

/// How many margins are tried on each side of the column that was found.
const NEAREST: usize = 6;

/// Columns that conditions ask for.
#[derive(Default)]
struct Demands {
    /// Those of `@aligned`, in order.
    at: Vec<usize>,
    /// The least margin that an `@indent` must be beyond.
    beyond: Option<usize>,
}

/// The columns in which the token at the chart's position could be read, in words. It stands in `found`.
/// The set must hold all that is wanted there, and does so again afterwards.
pub(super) fn that_would_do(chart: &mut Chart<'_, '_>, found: usize) -> Result<Option<String>, Exhausted> {
    let (demands, mut met) = (demands(chart, found), Demands::default());
    for &margin in &demands.at {
        if would_do(chart, margin)? {
            met.at.push(margin);
        }
    }
    if demands.beyond.is_some() && would_do(chart, Supposition::FAR_RIGHT)? {
        met.beyond = demands.beyond;
    }
    chart.close_again(Filter::None)?;
    Ok(in_words(&met))
}

/// The columns that are asked for in place of `found`, whatever the token, in words.
pub(super) fn demanded(chart: &Chart<'_, '_>, found: usize) -> Option<String> {
    in_words(&demands(chart, found))
}

fn in_words(demands: &Demands) -> Option<String> {
    let mut words = String::new();
    for (index, margin) in demands.at.iter().enumerate() {
        let before = match index {
            0 => "column ",
            _ if index + 1 == demands.at.len() => " or ",
            _ => ", ",
        };
        words += &format!("{before}{margin}");
    }
    if let Some(margin) = demands.beyond {
        words += &format!("{}a column beyond {margin}", if words.is_empty() { "" } else { ", or " });
    }
    if words.is_empty() { None } else { Some(words) }
}

/// What the conditions ask for that `found` does not meet.
fn demands(chart: &Chart<'_, '_>, found: usize) -> Demands {
    let table = chart.source.table;
    let (mut margins, mut beyond) = (Vec::new(), None);
    for item in chart.items() {
        let State::Condition { condition, .. } = table.state(item.state) else { continue };
        let margin = chart.source.bounds(item.env).margin;
        match table.context().condition(condition) {
            Condition::Aligned { .. } if margin != found => insert_sorted(&mut margins, margin),
            Condition::Indent { .. } if margin >= found => {
                beyond = Some(margin.min(beyond.unwrap_or(margin)))
            }
            _ => {}
        }
    }
    let (Ok(middle) | Err(middle)) = margins.binary_search(&found);
    let nearest = &margins[middle.saturating_sub(NEAREST)..margins.len().min(middle + NEAREST)];
    Demands { at: nearest.into(), beyond }
}

fn would_do(chart: &mut Chart<'_, '_>, column: usize) -> Result<bool, Exhausted> {
    chart.source.surroundings().supposition = Some(Supposition::Column(column));
    let closed = chart.close_again(Filter::None);
    chart.source.surroundings().supposition = None;
    let goes_on = chart.is_alive();
    chart.forget_shifts();
    closed.map(|()| goes_on)
}
