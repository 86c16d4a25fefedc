//! The part of the page that says what stands where a refused input stops.

use alloc::{format, string::String, vec, vec::Vec};

use super::{tokens, words};
use crate::{
    engine::chart::Chart,
    set::insert_sorted,
    table::{LexerId, RuleId, State, Table, TerminalId},
};

/// The most lexers that are shown, of those that are in force and of the others.
const MOST_LEXERS: usize = 4;

/// What stands at the chart's position, for the lexers that are asked there.
pub(super) fn stop(chart: &mut Chart<'_, '_>) -> String {
    let (table, asked) = (chart.source.table, chart.lexers());
    let wanted = wanted(chart);
    let (mut page, mut found) = (String::from("\nIt stops at:\n"), Vec::new());
    for &lexer in &asked[..asked.len().min(MOST_LEXERS)] {
        let (line, terminals) = tokens::next(chart.source, lexer, chart.position, &wanted);
        page += if page.ends_with(&line) { "" } else { &line };
        found.extend_from_slice(&terminals);
    }
    // Another lexer is of interest if it finds a terminal that is wanted, or finds one where these find none.
    let (has_none, mut others) = (found.is_empty(), String::new());
    for lexer in table.lexers().filter(|lexer| !asked.contains(lexer)).take(MOST_LEXERS) {
        let (line, terminals) = tokens::next(chart.source, lexer, chart.position, &wanted);
        if terminals.iter().any(|&terminal| has_none || has_alike(table, &wanted, terminal)) {
            others += &line;
            found.extend_from_slice(&terminals);
        }
    }
    if !others.is_empty() {
        page += &format!("  A lexer that is not in force here would find:\n{others}");
    }
    page += &unskipped(chart, &asked, &wanted).unwrap_or_default();
    let users = words::rules(table, &rules_with(table, &found), 6);
    if users.is_empty() { page } else { page + &format!("  The rules that have this terminal: {users}\n") }
}

/// The terminals that the chart's items wait for.
pub(super) fn wanted(chart: &Chart<'_, '_>) -> Vec<TerminalId> {
    let mut terminals = Vec::new();
    for item in chart.items() {
        if let State::Terminal { terminal, .. } = chart.source.table.state(item.state) {
            insert_sorted(&mut terminals, terminal);
        }
    }
    terminals
}

/// Whether one of the terminals is written like another, under whichever lexer.
fn has_alike(table: &Table, terminals: &[TerminalId], other: TerminalId) -> bool {
    terminals.iter().any(|&terminal| table.terminal(terminal).name == table.terminal(other).name)
}

/// A line for a wanted terminal that stands after text which only another lexer than its own skips.
fn unskipped(chart: &mut Chart<'_, '_>, asked: &[LexerId], wanted: &[TerminalId]) -> Option<String> {
    let (position, source) = (chart.position, &mut *chart.source);
    for &other in asked {
        let start = source.cut(other, position).start;
        for &terminal in wanted {
            let own = source.table.lexer_of(terminal);
            let stop = source.cut(own, position).start;
            if stop < start && source.scan(terminal, start).end > start {
                let (own, other) = (words::lexer(source.table, own)?, words::lexer(source.table, other)?);
                let (name, between) =
                    (words::terminal(source.table, terminal), words::input(source, stop..start));
                return Some(format!(
                    "  {name} is wanted by lexer `{own}`, which does not skip the {between} before it; `{other}` does\n"
                ));
            }
        }
    }
    None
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
