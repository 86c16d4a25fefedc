//! The part of the page that says what stands where a refused input stops.

use alloc::{format, string::String, vec, vec::Vec};

use super::{tokens, words};
use crate::{
    engine::chart::Chart,
    table::{RuleId, State, Table, TerminalId},
};

/// The most lexers that are shown, of those that are in force and of the others.
const MOST_LEXERS: usize = 4;

/// What stands at the chart's position, for the lexers that are asked there.
pub(super) fn stop(chart: &mut Chart<'_, '_>) -> String {
    let (table, asked) = (chart.source.table, chart.lexers());
    let (mut page, mut found) = (String::from("\nIt stops at:\n"), Vec::new());
    for &lexer in &asked[..asked.len().min(MOST_LEXERS)] {
        let (line, terminals) = tokens::next(chart.source, lexer, chart.position);
        page += if page.ends_with(&line) { "" } else { &line };
        found.extend_from_slice(&terminals);
    }
    // Another lexer is of interest if it finds a terminal that is wanted, or finds one where these find none.
    let (has_none, mut others) = (found.is_empty(), String::new());
    for lexer in table.lexers().filter(|lexer| !asked.contains(lexer)).take(MOST_LEXERS) {
        let (line, terminals) = tokens::next(chart.source, lexer, chart.position);
        if terminals.iter().any(|&terminal| has_none || is_wanted(chart, terminal)) {
            others += &line;
            found.extend_from_slice(&terminals);
        }
    }
    if !others.is_empty() {
        page += &format!("  A lexer that is not in force here would find:\n{others}");
    }
    let users = words::rules(table, &rules_with(table, &found), 6);
    if users.is_empty() { page } else { page + &format!("  The rules that have this terminal: {users}\n") }
}

/// Whether some item waits for a terminal that is written alike, under whichever lexer.
fn is_wanted(chart: &Chart<'_, '_>, other: TerminalId) -> bool {
    let table = chart.source.table;
    let is_alike = |terminal| table.terminal(terminal).name == table.terminal(other).name;
    chart
        .items()
        .iter()
        .any(|item| matches!(table.state(item.state), State::Terminal { terminal, .. } if is_alike(terminal)))
}

/// The rules in which one of some terminals is written.
fn rules_with(table: &Table, terminals: &[TerminalId]) -> Vec<RuleId> {
    let (mut is_seen, mut rules) = (vec![false; table.states.len()], Vec::new());
    for rule in (0..table.rules.len() as u32).map(RuleId) {
        let mut waiting = vec![table.rule(rule).entry];
        while let Some(state) = waiting.pop() {
            if core::mem::replace(&mut is_seen[state.index()], true) {
                continue;
            }
            match table.state(state) {
                State::Terminal { terminal, next } => {
                    if terminals.contains(&terminal) {
                        rules.push(rule);
                    }
                    waiting.push(next);
                }
                State::Choice { branches, .. } => {
                    for (_, next) in table.states_in(branches) {
                        waiting.push(next);
                    }
                }
                State::Call { next, .. }
                | State::Look { next, .. }
                | State::Condition { next, .. }
                | State::Error { next, .. }
                | State::Mark { next, .. } => waiting.push(next),
                State::Jump { .. } | State::Return => {}
            }
        }
    }
    rules
}
