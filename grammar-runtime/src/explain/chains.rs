//! The partial parses in a chart's last set, each as its chain of open rules.
//!
//! They are drawn as one outline, in which a rule stands under the rule that has called it.

use alloc::{format, string::String, vec, vec::Vec};

use super::words;
use crate::{
    context::{self, Spot},
    engine::chart::{Chart, Item, ROOT},
    set::insert_sorted,
    source::{Local, Source},
    table::{Condition, END, Length, LexerId, Mark, RuleId, State, StateId, Table},
};

const MOST_CHAINS: usize = 10;
/// The most rules of a chain that are shown, besides the outermost.
const DEPTH: usize = 6;
/// How far out from the innermost rule all callers are followed, and not just the first.
const FORKS: usize = 4;
/// The most items that are shown after the mark, and the most alternatives for the first.
const AHEAD: usize = 4;
const ALTERNATIVES: usize = 12;

/// A rule in a chain. It goes on at `then` when its `callee` has ended; the innermost has none.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    call: u32,
    callee: Option<(u32, StateId)>,
}

pub(super) fn all(chart: &mut Chart<'_, '_>) -> String {
    // What begins only here is named by its caller.
    let (mut waiting, mut calls) = (Vec::new(), Vec::new());
    for index in 0..chart.items().len() {
        let item = chart.items()[index];
        if (item.call < chart.first_call || item.call == ROOT)
            && let Some(need) = need(chart, item)
        {
            waiting.push((item, need));
            insert_sorted(&mut calls, item.call);
        }
    }
    let (mut chains, mut count) = (Vec::new(), 0);
    for &call in calls.iter().rev() {
        let own = if count < MOST_CHAINS { chains_to(chart, call) } else { Vec::new() };
        let room = MOST_CHAINS.saturating_sub(count);
        count += own.len().max(1);
        own.into_iter().take(room).for_each(|chain| insert_sorted(&mut chains, chain));
    }
    let (mut page, mut last): (String, &[Link]) = (String::new(), &[]);
    // All chains leave out the same levels, so that they can share the others.
    let hidden = 1..chains
        .iter()
        .map(Vec::len)
        .min()
        .unwrap_or(0)
        .saturating_sub(DEPTH / 2)
        .min(chains.iter().map(Vec::len).max().unwrap_or(0).saturating_sub(DEPTH));
    for chain in chains.iter().rev() {
        let (shared, mut indent) = (chain.iter().zip(last).take_while(|(a, b)| a == b).count(), 0);
        let is_hidden = |level: usize| {
            hidden.contains(&level) || level > hidden.end.max(1) && level + DEPTH < chain.len()
        };
        for level in
            (0..chain.len()).filter(|&level| level == 0 || !is_hidden(level) || !is_hidden(level - 1))
        {
            indent += 2;
            if level >= shared {
                let text = match is_hidden(level) {
                    true => format!(
                        "... {} more",
                        (level..chain.len()).take_while(|&level| is_hidden(level)).count()
                    ),
                    false => line(chart, chain[level], &waiting),
                };
                page += &format!("{:indent$}{text}\n", "");
            }
        }
        last = chain;
    }
    if chart.accepted.is_some() {
        page += &format!(
            "  {} is whole, and needs the end of the input\n",
            words::rule(chart.source.table, chart.source.start)
        );
    }
    if count > MOST_CHAINS { page + "  and more\n" } else { page }
}

/// Some chains that end with a call, each from the outermost rule on.
fn chains_to(chart: &Chart<'_, '_>, call: u32) -> Vec<Vec<Link>> {
    let (mut open, mut whole) = (vec![vec![Link { call, callee: None }]], Vec::new());
    while let Some(mut chain) = open.pop().filter(|_| whole.len() <= MOST_CHAINS) {
        let callee = chain[chain.len() - 1].call;
        // A later call can only be one that left recursion has made.
        let mut callers = chart
            .callers(callee)
            .filter(|caller| caller.call < callee)
            .map(|caller| Link { call: caller.call, callee: Some((callee, caller.state)) });
        let Some(first) = callers.next() else {
            chain.reverse();
            whole.push(chain);
            continue;
        };
        let others = callers.take(if chain.len() <= FORKS { MOST_CHAINS } else { 0 });
        open.extend(others.map(|other| [&chain[..], &[other]].concat()));
        chain.push(first);
        open.push(chain);
    }
    whole
}

fn line(chart: &mut Chart<'_, '_>, link: Link, waiting: &[(Item, String)]) -> String {
    let (table, call) = (chart.source.table, chart.calls[link.call as usize]);
    let (end, needs) = match link.callee {
        Some((callee, then)) => {
            let callee = chart.calls[callee as usize];
            (callee.start as usize, words::rule(table, callee.rule) + &rest(table, Some(then)))
        }
        None => {
            let own: Vec<_> = waiting.iter().filter(|(item, _)| item.call == link.call).collect();
            let needs = match own[..] {
                [(item, need)] => {
                    need.clone() + &rest(table, symbol(table, item.state).and_then(|(_, next)| next))
                }
                _ => words::list(own.iter().map(|(_, need)| need.clone()), ALTERNATIVES, " | "),
            };
            (chart.position, needs)
        }
    };
    let first = chart.source.cut(table.lexer_of_rule(call.rule), call.start as usize).start;
    let read = if first < end { words::input(chart.source, first..end) + " " } else { String::new() };
    format!("{} at {}: {read}• {needs}", words::rule(table, call.rule), words::place(chart.source, first))
}

/// The lexers that the chart's items wait for.
pub(super) fn asked_lexers(chart: &Chart<'_, '_>) -> Vec<LexerId> {
    let mut asked = Vec::new();
    for lexer in chart.items().iter().filter_map(|item| chart.source.table.lexer_at(item.state)) {
        insert_sorted(&mut asked, lexer);
    }
    asked
}

/// A line for each of the innermost rules that could begin here, with what it would begin with.
pub(super) fn beginnings(chart: &mut Chart<'_, '_>) -> String {
    let (table, mut rules) = (chart.source.table, Vec::<(String, Vec<String>)>::new());
    for index in 0..chart.items().len() {
        let item = chart.items()[index];
        let is_call =
            matches!(table.state(item.state), State::Call { .. } | State::Jump { .. } | State::Mark { .. });
        if item.call >= chart.first_call
            && item.call != ROOT
            && !is_call
            && let Some(need) = need(chart, item)
        {
            let rule = words::rule(table, chart.calls[item.call as usize].rule);
            match rules.iter_mut().find(|(known, _)| *known == rule) {
                Some((_, needs)) => needs.push(need),
                None => rules.push((rule, vec![need])),
            }
        }
    }
    let lines = rules
        .into_iter()
        .map(|(rule, needs)| format!("{rule}: • {}", words::list(needs.into_iter(), DEPTH, " | ")));
    words::list(lines, MOST_CHAINS, "\n  ")
}

/// What an item waits for, if it waits.
pub(super) fn need(chart: &mut Chart<'_, '_>, item: Item) -> Option<String> {
    let (site, table) = (chart.site_of(item), chart.source.table);
    let source = &mut *chart.source;
    let why = match table.state(item.state) {
        State::Look { wanted, terminals, .. } if source.look(wanted, terminals, site) => return None,
        State::Look { .. } => " (which fails)".into(),
        State::Condition { condition, next } if source.meet(condition, next, site).is_some() => return None,
        State::Condition { condition, .. } => complaint(
            source,
            table.context().condition(condition),
            Spot::new(source, site.position, site.env),
        ),
        State::Error { .. } => return None,
        State::Terminal { terminal, .. } if asked_lexers(chart).len() > 1 => {
            words::lexer(table, table.lexer_of(terminal))
                .map(|lexer| format!(" (by {lexer})"))
                .unwrap_or_default()
        }
        State::Mark { mark: Mark::Labelled { rule, .. }, .. } => {
            return Some(words::rule(table, RuleId(rule.into())));
        }
        _ => String::new(),
    };
    let (name, _) = symbol(table, item.state)?;
    Some(name + &why)
}

/// Why a condition fails.
fn complaint(source: &mut Source<'_>, condition: Condition, spot: Spot) -> String {
    let mut found = |lexer: LexerId| match context::token(source, lexer, spot) {
        token if token.key == END => String::from("the input ends"),
        token => {
            let text = source.content.text();
            format!("this is column {}", source.surroundings().columns.at(text, token.start))
        }
    };
    let why = match condition {
        Condition::Aligned { lexer } => {
            format!("the margin is column {}, but {}", spot.bounds.margin, found(lexer))
        }
        Condition::Indent { lexer, .. } => {
            format!("must be beyond the margin, column {}, but {}", spot.bounds.margin, found(lexer))
        }
        Condition::Widen { .. } => {
            format!("that is at byte {}", spot.bounds.end)
        }
        Condition::Take { length: Length::Read(slot) }
        | Condition::Narrow { length: Length::Read(slot), .. }
        | Condition::Same { slot, .. } => match source.local(spot.env, slot) {
            Some(Local::Number(length)) => format!("of length {length}"),
            Some(Local::Text { start, end }) => words::input(source, start..end),
            _ => "which fails".into(),
        },
        _ => "which fails".into(),
    };
    format!(" ({why})")
}

/// The items from a state on, as far as there is only one way.
fn rest(table: &Table, mut state: Option<StateId>) -> String {
    let (mut shown, mut count) = (String::new(), 0);
    while let Some(here) = state {
        state = match (table.state(here), symbol(table, here)) {
            (State::Return, _) => None,
            (_, Some((name, next))) if count < AHEAD => {
                (shown, count) = (shown + " " + &name, count + 1);
                next
            }
            (State::Mark { mark: Mark::Alternative(_), next } | State::Condition { next, .. }, None) => {
                Some(next)
            }
            _ => return shown + " ...",
        };
    }
    shown
}

/// How the item at a state is written, and the state after it. `None` if it is not written at all.
fn symbol(table: &Table, state: StateId) -> Option<(String, Option<StateId>)> {
    let (name, next) = match table.state(state) {
        State::Terminal { terminal, next } => (words::terminal(table, terminal), next),
        State::Call { rule, next } => (words::rule(table, rule), next),
        State::Jump { rule } => return Some((words::rule(table, rule), None)),
        State::Error { next, .. } => ("@error".into(), next),
        State::Look { wanted, terminals, next } => {
            let names =
                words::list(table.terminals_in(terminals).map(|id| words::terminal(table, id)), 3, " | ");
            (format!("{}({names})", if wanted { "&" } else { "!" }), next)
        }
        State::Condition { condition, next } => {
            let name = match table.context().condition(condition) {
                Condition::Aligned { .. } => "@aligned",
                Condition::Indent { .. } => "@indent",
                Condition::Narrow { .. } => "@sized",
                Condition::Widen { .. } => "the end of @sized",
                Condition::Number { .. } => "@number",
                Condition::Take { .. } => "@take",
                Condition::Same { .. } => "@same",
                Condition::Round { .. } => "a counted round",
                Condition::Look { wanted: true, .. } => "&(..)",
                Condition::Look { wanted: false, .. } => "!(..)",
                _ => return None,
            };
            (name.into(), next)
        }
        State::Choice { .. } | State::Mark { .. } | State::Return => return None,
    };
    Some((name, Some(next)))
}
