//! The page for an input that parses.

use alloc::{format, string::String, vec::Vec};
use core::fmt::{self, Write};

use super::{tokens, words};
use crate::{
    engine::{
        Aim, Engines, read_ahead,
        walk::{Event, Order, walk},
    },
    source::{Site, Source},
    table::{Advice, ChoiceId, Ending, RuleId},
    text,
    tree::{self, Lexing, Tree},
};

const MOST_CHOICES: usize = 8;
/// The most bytes of the tree.
const ROOM: usize = 1000;

/// A text that refuses to grow long.
struct Short(String);

impl Write for Short {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let end = text::unit_start(text.as_bytes(), text.len().min(ROOM - self.0.len()));
        self.0 += &text[..end];
        if end == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

pub(super) fn tree(engines: &mut Engines<'_>, lexing: Lexing) -> String {
    match tree::first(engines, lexing) {
        Ok(flat) => {
            let mut shown = Short(String::new());
            let rest = write!(shown, "{}", Tree::new(flat)).map_or(" ...", |()| "");
            format!("The input parses:\n  {}{rest}\n", shown.0)
        }
        Err(failure) => {
            format!("The input parses, but has no tree: {}\n", engines.error_of(failure))
        }
    }
}

/// A choice that the next key has left open.
struct Contested {
    choice: ChoiceId,
    rule: RuleId,
    /// Where it was first met.
    offset: usize,
    /// How often its lookahead automaton has settled it, and how often not.
    by_lookahead: usize,
    by_search: usize,
}

/// The first tokens, and the choices that needed an engine.
pub(super) fn steps(engines: &mut Engines<'_>) -> String {
    let (mut read, mut open, mut contested, mut charted) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let walked = engines.aim_at(Aim::First).and_then(|()| {
        walk(engines, Order::Loop, |event, source, site| match (event, open.last()) {
            (Event::Enter { rule, .. }, _) => {
                open.push(rule);
                if source.table.rule(rule).needs_chart() && !charted.contains(&rule) {
                    charted.push(rule);
                }
            }
            (Event::Exit, _) => _ = open.pop(),
            (Event::Terminal(span, Some(terminal)), _) if !span.is_empty() && read.len() <= tokens::MOST => {
                read.push((terminal, span))
            }
            (Event::Choice { choice, is_contested: true, .. }, Some(&rule)) => {
                count(&mut contested, choice, rule, source, site)
            }
            _ => {}
        })
    });
    if walked.is_err() {
        return String::new();
    }
    let source = &mut engines.source;
    let mut page =
        String::from(if read.len() > tokens::MOST { "\nThe first tokens:\n" } else { "\nTokens:\n" });
    page.extend(
        read.into_iter().take(tokens::MOST).map(|(terminal, span)| tokens::read(source, terminal, span)),
    );
    if contested.is_empty() && charted.is_empty() {
        return page + "\nThe next token settled every choice, so none needed an engine.\n";
    }
    page += "\nChoices that needed an engine:\n";
    if !charted.is_empty() {
        let rules = words::list(charted.into_iter().map(|rule| words::rule(source.table, rule)), 4, ", ");
        page += &format!("  in {rules}: left recursion that only the chart can read\n");
    }
    for _ in 0..MOST_CHOICES {
        let dearest = (0..contested.len())
            .rev()
            .max_by_key(|&index| (contested[index].by_search, contested[index].by_lookahead));
        let Some(Contested { rule, offset, by_lookahead, by_search, .. }) =
            dearest.map(|index| contested.remove(index))
        else {
            break;
        };
        let (rule, place) = (words::rule(source.table, rule), words::place(source, offset));
        page += &format!(
            "  in {rule}, first at {place}: {by_lookahead} settled by lookahead, {by_search} by search\n"
        );
    }
    if contested.is_empty() { page } else { page + &format!("  and {} more\n", contested.len()) }
}

fn count(all: &mut Vec<Contested>, choice: ChoiceId, rule: RuleId, source: &mut Source<'_>, site: Site) {
    let mut next = source.next(site.position);
    source.predict(choice, site, &mut next);
    let index = all.iter().position(|known| known.choice == choice).unwrap_or_else(|| {
        all.push(Contested { choice, rule, offset: next.start, by_lookahead: 0, by_search: 0 });
        all.len() - 1
    });
    let automaton = source.table.contest(choice).and_then(|contest| contest.lookahead.as_ref());
    match automaton.map(|automaton| read_ahead(automaton, source, site, next, Ending::WithTheInput).advice) {
        Some(Advice::Only(_) | Advice::Best(_)) => all[index].by_lookahead += 1,
        _ => all[index].by_search += 1,
    }
}
