//! The page for an input that is refused.

use alloc::{collections::VecDeque, format, string::String, vec, vec::Vec};

use super::{chains, tokens, words};
use crate::{
    engine::{
        Engines, Exhausted,
        chart::{Chart, Filter},
    },
    source::Site,
    table::{Condition, RuleId, State, StateId, Table, TerminalId},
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
    loop {
        let mut moment =
            if trail.len() > tokens::MOST { trail.pop_front() } else { None }.unwrap_or_default();
        chart.note_moment(&mut moment);
        trail.push_back(moment);
        chart.close(Filter::Key)?;
        if !chart.advance() {
            break;
        }
    }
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
    for (index, moment) in trail.iter().enumerate() {
        chart.return_to(moment);
        chart.close(Filter::None)?;
        read += &longest_match(&mut chart).filter(|_| index + 1 < trail.len()).unwrap_or_default();
        columns = column_checks(&mut chart).unwrap_or(columns);
    }
    let heading = if read.is_empty() { "" } else { "\nThe last tokens that were read:\n" };
    Ok(format!("{heading}{read}{end}{columns}"))
}

fn longest_match(chart: &mut Chart<'_, '_>) -> Option<String> {
    let (table, mut longest) = (chart.source.table, (chart.position, None));
    for index in 0..chart.items().len() {
        let (item, source) = (chart.items()[index], &mut *chart.source);
        let site = Site { position: chart.position, env: item.env };
        let next = source.next(site.position);
        let found = match table.state(item.state) {
            State::Terminal { terminal, .. } => source
                .shift(terminal, site, next)
                .map(|token| (token.end, Some((token.start, Some(terminal))))),
            State::Condition { condition, next } => source
                .meet(condition, next, site)
                .map(|passage| (passage.site.position, Some((passage.start, None)))),
            _ => None,
        };
        longest = found.filter(|found| found.0 > longest.0).unwrap_or(longest);
    }
    Some(match longest {
        (end, Some((start, Some(terminal)))) => tokens::read(chart.source, terminal, start..end),
        (end, Some((start, None))) => {
            tokens::line(chart.source, None, start..end, "is read by @take or @same")
        }
        (_, None) => return None,
    })
}

/// The tests of a column that fail at the chart's position, if its token is the first on a line.
fn column_checks(chart: &mut Chart<'_, '_>) -> Option<String> {
    let (table, text, mut failed, mut offset) =
        (chart.source.table, chart.source.content.text(), Vec::new(), None);
    for index in 0..chart.items().len() {
        let item = chart.items()[index];
        let State::Condition { condition, .. } = table.state(item.state) else { continue };
        let (Condition::Aligned { lexer } | Condition::Indent { lexer, .. }) =
            table.context().condition(condition)
        else {
            continue;
        };
        offset = Some(chart.source.cut(lexer, chart.position).start);
        let rule = words::rule(table, chart.calls[item.call as usize].rule);
        failed.extend(chains::need(chart, item).map(|need| format!("in {rule}: {need}")));
    }
    let before = text[..offset?].iter().rfind(|byte| !matches!(byte, b' ' | b'\t'));
    if before.is_some_and(|byte| !matches!(byte, b'\n' | b'\r')) {
        return None;
    } else if failed.is_empty() {
        return Some(String::new());
    }
    let (place, failed) = (words::place(chart.source, offset?), words::list(failed.into_iter(), 4, "\n  "));
    Some(format!("\nThe column of the line that begins at {place} has ruled out:\n  {failed}\n"))
}

/// What stands at the chart's position, for the lexers that are asked there.
fn stop(chart: &mut Chart<'_, '_>) -> String {
    let (table, mut asked) = (chart.source.table, chains::asked_lexers(chart));
    if asked.is_empty() {
        asked.push(table.lexer_of_rule(chart.source.start));
    }
    let (mut page, mut found) = (String::from("\nIt stops at:\n"), Vec::new());
    for &lexer in asked.iter().take(4) {
        let (line, terminals) = tokens::next(chart.source, lexer, chart.position);
        page += if page.ends_with(&line) { "" } else { &line };
        found.extend(terminals);
    }
    // Another lexer is of interest if it finds a terminal that is wanted, or finds one where these find none.
    let (has_none, mut others) = (found.is_empty(), String::new());
    for lexer in table.lexers().filter(|lexer| !asked.contains(lexer)).take(4) {
        let (line, terminals) = tokens::next(chart.source, lexer, chart.position);
        if terminals.iter().any(|&terminal| has_none || is_wanted(chart, terminal)) {
            others += &line;
            found.extend(terminals);
        }
    }
    if !others.is_empty() {
        page += &format!("  A lexer that is not in force here would find:\n{others}");
    }
    let users =
        words::list(rules_with(table, &found).into_iter().map(|rule| words::rule(table, rule)), 6, ", ");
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
