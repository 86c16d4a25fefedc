//! The page for an input that is refused.

use alloc::{collections::VecDeque, format, string::String, vec::Vec};

use super::{
    chains,
    needs::need,
    stop::{stop, wanted},
    tokens, words,
};
use crate::{
    engine::{
        Engines, Exhausted,
        chart::{Chart, Filter},
    },
    table::{Condition, State},
};

/// What follows the error. It is empty if that is a limit which stands in the way here too.
pub(super) fn details(engines: &mut Engines<'_>) -> String {
    if engines.check_length().is_err() {
        return String::new();
    }
    // Jumps keep right recursion linear, but leave the rules out that end with a call.
    let [mut budget, mut second] = [engines.budget(); 2];
    let whole = read(Chart::new(&mut engines.source, &mut budget).without_jumps());
    whole.or_else(|_| read(Chart::new(&mut engines.source, &mut second))).unwrap_or_default()
}

fn read(mut chart: Chart<'_, '_>) -> Result<String, Exhausted> {
    let mut trail = VecDeque::new();
    chart.run_with_trail(&mut trail, tokens::MOST + 1)?;
    chart.close_again(Filter::None)?;
    let mut end = stop(&mut chart);
    end += "\nThe open rules, with what each has read before the • and what it needs after it:\n";
    end += &chains::all(&mut chart);
    let beginnings = chains::beginnings(&mut chart);
    if !beginnings.is_empty() {
        end += &format!("\nThe rules that could begin here:\n  {beginnings}\n");
    }

    // Read again with every branch, these positions also show what their columns have ruled out.
    let (mut read, mut columns) = (String::new(), String::new());
    for index in 0..trail.len() {
        chart.return_to(&trail[index]);
        chart.close(Filter::None)?;
        if index + 1 < trail.len() {
            read += &longest_match(&mut chart);
        }
        columns = column_checks(&mut chart).unwrap_or(columns);
    }
    let heading = if read.is_empty() { "" } else { "\nThe last tokens that were read:\n" };
    Ok(format!("{heading}{read}{end}{columns}"))
}

/// The line for the longest text that an item reads at the chart's position; nothing if none reads any.
fn longest_match(chart: &mut Chart<'_, '_>) -> String {
    let (mut span, mut read_by) = (chart.position..chart.position, None);
    for index in 0..chart.items().len() {
        let item = chart.items()[index];
        let (site, source) = (chart.site_of(item), &mut *chart.source);
        match source.table.state(item.state) {
            State::Terminal { terminal, .. } => {
                let next = source.next(site.position);
                if let Some(token) = source.shift(terminal, site, next)
                    && token.end > span.end
                {
                    (span, read_by) = (token.start..token.end, Some(terminal));
                }
            }
            State::Condition { condition, next } => {
                if let Some(passage) = source.meet(condition, next, site)
                    && passage.site.position > span.end
                {
                    (span, read_by) = (passage.start..passage.site.position, None);
                }
            }
            _ => {}
        }
    }
    let wanted = wanted(chart);
    match read_by {
        Some(terminal) => tokens::read(chart.source, terminal, span, &wanted),
        None if span.end == chart.position => String::new(),
        None => tokens::taken(chart.source, span),
    }
}

/// The tests of a column that fail at the chart's position, if its token is the first on a line.
fn column_checks(chart: &mut Chart<'_, '_>) -> Option<String> {
    let (table, text) = (chart.source.table, chart.source.content.text());
    let (mut failed, mut offset) = (Vec::new(), None);
    for index in 0..chart.items().len() {
        let item = chart.items()[index];
        let State::Condition { condition, .. } = table.state(item.state) else { continue };
        let (Condition::Aligned { lexer } | Condition::Indent { lexer, .. }) =
            table.context().condition(condition)
        else {
            continue;
        };
        offset = Some(chart.source.cut(lexer, chart.position).start);
        if let Some(need) = need(chart, item) {
            failed.push(format!("in {}: {need}", words::rule(table, chart.calls[item.call as usize].rule)));
        }
    }
    let before = text[..offset?].iter().rfind(|byte| !matches!(byte, b' ' | b'\t'));
    if before.is_some_and(|byte| !matches!(byte, b'\n' | b'\r')) {
        return None;
    } else if failed.is_empty() {
        return Some(String::new());
    }
    let (place, failed) = (words::place(chart.source, offset?), words::list(failed, 4, "\n  "));
    Some(format!("\nThe column of the line that begins at {place} has ruled out:\n  {failed}\n"))
}
