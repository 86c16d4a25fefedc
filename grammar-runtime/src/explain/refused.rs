//! The page for an input that is refused.

use alloc::{collections::VecDeque, format, string::String, vec, vec::Vec};

use super::{chains, tokens, words};
use crate::{
    engine::{
        Engines, Exhausted,
        chart::{Chart, Filter},
    },
    set::insert_sorted,
    source::{Site, Source},
    table::{LexerId, RuleId, State, StateId, Table, TerminalId},
};

/// The terminals that were tried at a position.
type Tries = Vec<(TerminalId, Site)>;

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
    let (table, mut recent) = (chart.source.table, VecDeque::<Tries>::new());
    chart.run(Filter::Key, |chart| {
        let mut tries =
            if recent.len() > tokens::MOST { recent.pop_front() } else { None }.unwrap_or_default();
        tries.clear();
        for &item in chart.items() {
            if let State::Terminal { terminal, .. } = table.state(item.state) {
                tries.push((terminal, chart.site_of(item)));
            }
        }
        recent.push_back(tries);
    })?;
    recent.pop_back();
    chart.close_again(Filter::None)?;

    let mut page = String::new();
    for tries in recent {
        page += &longest_match(chart.source, tries).unwrap_or_default();
    }
    if !page.is_empty() {
        page.insert_str(0, "\nThe last tokens that were read:\n");
    }
    page += &stop(&mut chart);
    Ok(page
        + "\nThe open rules, with what each has read before the • and what it needs after it:\n"
        + &chains::all(&mut chart))
}

fn longest_match(source: &mut Source<'_>, tries: Tries) -> Option<String> {
    let matches = tries.into_iter().filter_map(|(terminal, site)| {
        let next = source.next(site.position);
        Some((terminal, source.shift(terminal, site, next)?))
    });
    let (terminal, token) =
        matches.filter(|(_, token)| token.end > token.start).max_by_key(|(_, token)| token.end)?;
    Some(tokens::read(source, terminal, token.start..token.end))
}

/// What stands at the chart's position, for the lexers that are asked there and for the others.
fn stop(chart: &mut Chart<'_, '_>) -> String {
    let (table, mut asked) = (chart.source.table, Vec::new());
    for lexer in chart.items().iter().filter_map(|item| table.lexer_at(item.state)) {
        insert_sorted(&mut asked, lexer);
    }
    if asked.is_empty() {
        asked.push(table.lexer_of_rule(chart.source.start));
    }
    let (mut page, mut found) = (String::from("\nIt stops at:\n"), Vec::new());
    for &lexer in asked.iter().take(4) {
        let (line, terminals) = tokens::next(chart.source, lexer, chart.position);
        page += if page.ends_with(&line) { "" } else { &line };
        found.extend(terminals);
    }
    let users =
        words::list(rules_with(table, &found).into_iter().map(|rule| words::rule(table, rule)), 6, ", ");
    if !users.is_empty() {
        page += &format!("  The rules that have this terminal: {users}\n");
    }
    let others: Vec<LexerId> = table.lexers().filter(|lexer| !asked.contains(lexer)).take(4).collect();
    let others: String = others
        .into_iter()
        .map(|lexer| tokens::next(chart.source, lexer, chart.position).0)
        .filter(|line| !page.contains(line))
        .collect();
    if others.is_empty() {
        page
    } else {
        page + "No rule here asks these lexers, for which it would be:\n" + &others
    }
}

/// The rules in which one of some terminals is written.
fn rules_with(table: &Table, terminals: &[TerminalId]) -> Vec<RuleId> {
    let (mut is_seen, mut rules) = (vec![false; table.states.len()], Vec::new());
    for rule in (0..table.rules.len() as u32).map(RuleId) {
        let mut waiting: Vec<StateId> = vec![table.rule(rule).entry];
        while let Some(state) = waiting.pop() {
            if core::mem::replace(&mut is_seen[state.index()], true) {
                continue;
            }
            match table.state(state) {
                State::Terminal { terminal, next } => {
                    rules.extend(terminals.contains(&terminal).then_some(rule));
                    waiting.push(next);
                }
                State::Choice { branches, .. } => {
                    waiting.extend(table.states_in(branches).map(|(_, next)| next))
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
