//! The partial parses in a chart's last set, each as its chain of open rules.
//!
//! They are drawn as one outline, in which a rule stands under the rule that has called it.

use alloc::{format, string::String, vec, vec::Vec};
use core::ops::Range;

use super::{
    needs::{self, need},
    words,
};
use crate::{
    engine::chart::{Chart, Item, ROOT},
    set::insert_sorted,
    table::{State, StateId},
};

const MOST_CHAINS: usize = 10;
/// The most rules of a chain that are shown, besides the outermost.
const DEPTH: usize = 6;
/// How far out from the innermost rule all callers are followed, and not just the first.
const FORKS: usize = 4;
/// The most alternatives that are shown after the mark.
const ALTERNATIVES: usize = 12;

/// A rule in a chain.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    call: u32,
    /// The call that it has made, and where it goes on after that. The innermost has made none.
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
        if count > MOST_CHAINS {
            break;
        }
        for chain in chains_to(chart, call) {
            if count < MOST_CHAINS {
                insert_sorted(&mut chains, chain);
            }
            count += 1;
        }
    }
    let mut page = outline(chart, &chains, &waiting);
    if chart.accepted.is_some() {
        let rule = words::rule(chart.source.table, chart.source.start);
        page += &format!("  {rule} is whole, and needs the end of the input\n");
    }
    if count > MOST_CHAINS { page + "  and more\n" } else { page }
}

/// Draws sorted chains, last first. Each leaves out the links that it shares with the one above.
fn outline(chart: &mut Chart<'_, '_>, chains: &[Vec<Link>], waiting: &[(Item, String)]) -> String {
    let (mut page, mut above, hidden): (String, &[Link], _) = (String::new(), &[], hidden_levels(chains));
    for chain in chains.iter().rev() {
        let is_hidden = |level: usize| {
            hidden.contains(&level) || level > hidden.end.max(1) && level + DEPTH < chain.len()
        };
        let (mut level, mut indent) = (0, 0);
        while level < chain.len() {
            let first = level;
            level += 1;
            while is_hidden(first) && level < chain.len() && is_hidden(level) {
                level += 1;
            }
            indent += 2;
            if !above.starts_with(&chain[..first + 1]) {
                let text = if is_hidden(first) {
                    format!("... {} more", level - first)
                } else {
                    line(chart, chain[first], waiting)
                };
                page += &format!("{:indent$}{text}\n", "");
            }
        }
        above = chain;
    }
    page
}

/// All chains leave out these same levels, so that they can share the others.
fn hidden_levels(chains: &[Vec<Link>]) -> Range<usize> {
    let (mut shortest, mut longest) = (usize::MAX, 0);
    for chain in chains {
        (shortest, longest) = (shortest.min(chain.len()), longest.max(chain.len()));
    }
    1..shortest.saturating_sub(DEPTH / 2).min(longest.saturating_sub(DEPTH))
}

/// Some chains that end with a call, each from the outermost rule on.
fn chains_to(chart: &Chart<'_, '_>, call: u32) -> Vec<Vec<Link>> {
    let (mut open, mut whole) = (vec![vec![Link { call, callee: None }]], Vec::new());
    while whole.len() <= MOST_CHAINS
        && let Some(mut chain) = open.pop()
    {
        let callee = chain[chain.len() - 1].call;
        let (mut first, mut forks) = (None, if chain.len() <= FORKS { MOST_CHAINS } else { 0 });
        for caller in chart.callers(callee) {
            let link = Link { call: caller.call, callee: Some((callee, caller.state)) };
            match first {
                // A later call can only be one that left recursion has made.
                _ if caller.call >= callee => {}
                None => first = Some(link),
                Some(_) if forks == 0 => break,
                Some(_) => {
                    forks -= 1;
                    open.push([&chain[..], &[link]].concat());
                }
            }
        }
        if let Some(first) = first {
            chain.push(first);
            open.push(chain);
        } else {
            chain.reverse();
            whole.push(chain);
        }
    }
    whole
}

fn line(chart: &mut Chart<'_, '_>, link: Link, waiting: &[(Item, String)]) -> String {
    let (table, call) = (chart.source.table, chart.calls[link.call as usize]);
    let (end, needs) = match link.callee {
        Some((callee, then)) => {
            let callee = chart.calls[callee as usize];
            (callee.start as usize, words::rule(table, callee.rule) + &needs::rest(table, Some(then)))
        }
        None => {
            let (mut own, mut rest) = (Vec::new(), String::new());
            for (item, need) in waiting {
                if item.call == link.call {
                    // What comes later is shown only if there is one way on.
                    rest = if own.is_empty() { needs::after(table, item.state) } else { String::new() };
                    own.push(need.clone());
                }
            }
            (chart.position, words::list(own, ALTERNATIVES, " | ") + &rest)
        }
    };
    let first = chart.source.cut(table.lexer_of_rule(call.rule), call.start as usize).start;
    let read = if first < end { words::input(chart.source, first..end) + " " } else { String::new() };
    format!("{} at {}: {read}• {needs}", words::rule(table, call.rule), words::place(chart.source, first))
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
    let mut lines = Vec::new();
    for (rule, needs) in rules {
        lines.push(format!("{rule}: • {}", words::list(needs, DEPTH, " | ")));
    }
    words::list(lines, MOST_CHAINS, "\n  ")
}
