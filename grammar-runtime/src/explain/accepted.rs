//! The page for an input that parses.

use alloc::{format, string::String, vec::Vec};
use core::{
    fmt::{self, Write},
    ops::Range,
};

use super::{tokens, words};
use crate::{
    engine::{
        Aim, Engines, read_ahead,
        walk::{Event, Order, walk},
    },
    source::{Site, Source},
    table::{Advice, ChoiceId, Contest, Ending, RuleId, TerminalId},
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

/// What is noted of a walk through the parse.
#[derive(Default)]
struct Notes {
    /// The first terminals, one more than are shown.
    read: Vec<(Option<TerminalId>, Range<usize>)>,
    /// The rules in progress.
    open: Vec<RuleId>,
    contested: Vec<Contested>,
    /// The rules that needed the chart.
    charted: Vec<RuleId>,
}

/// The first tokens, and the choices that the next token did not settle.
pub(super) fn steps(engines: &mut Engines<'_>) -> String {
    let mut notes = Notes::default();
    if engines.aim_at(Aim::First).is_err()
        || walk(engines, Order::Loop, |event, source, site| notes.add(event, source, site)).is_err()
    {
        return String::new();
    }
    notes.tokens(&mut engines.source) + &notes.choices(&mut engines.source)
}

impl Notes {
    fn add(&mut self, event: Event, source: &mut Source<'_>, site: Site) {
        match event {
            Event::Enter { rule, .. } => {
                self.open.push(rule);
                if source.table.rule(rule).needs_chart() && !self.charted.contains(&rule) {
                    self.charted.push(rule);
                }
            }
            Event::Exit => _ = self.open.pop(),
            Event::Terminal(span, terminal) if !span.is_empty() && self.read.len() <= tokens::MOST => {
                self.read.push((terminal, span))
            }
            Event::Choice { choice, is_contested: true, .. } => self.count(choice, source, site),
            _ => {}
        }
    }

    fn count(&mut self, choice: ChoiceId, source: &mut Source<'_>, site: Site) {
        let (Some(&rule), all) = (self.open.last(), &mut self.contested) else { return };
        let mut next = source.next(site.position);
        source.predict(choice, site, &mut next);
        let index = all.iter().position(|known| known.choice == choice).unwrap_or(all.len());
        if index == all.len() {
            all.push(Contested { choice, rule, offset: next.start, by_lookahead: 0, by_search: 0 });
        }
        if let Some(Contest { lookahead: Some(automaton), .. }) = source.table.contest(choice)
            && let Advice::Only(_) | Advice::Best(_) =
                read_ahead(automaton, source, site, next, Ending::WithTheInput).advice
        {
            all[index].by_lookahead += 1;
        } else {
            all[index].by_search += 1;
        }
    }

    fn tokens(&self, source: &mut Source<'_>) -> String {
        let mut page = String::from(if self.read.len() > tokens::MOST {
            "\nThe first tokens:\n"
        } else {
            "\nTokens:\n"
        });
        for (terminal, span) in &self.read[..self.read.len().min(tokens::MOST)] {
            page += &match terminal {
                Some(terminal) => tokens::read(source, *terminal, span.clone(), &[]),
                None => tokens::taken(source, span.clone()),
            };
        }
        page
    }

    fn choices(mut self, source: &mut Source<'_>) -> String {
        if self.contested.is_empty() && self.charted.is_empty() {
            return "\nThe next token settled every choice, so nothing was read twice.\n".into();
        }
        let mut page = String::from("\nChoices that the next token did not settle:\n");
        if !self.charted.is_empty() {
            let rules = words::rules(source.table, &self.charted, 4);
            page += &format!("  in {rules}: left recursion that only the chart can read\n");
        }
        for _ in 0..MOST_CHOICES.min(self.contested.len()) {
            let Contested { rule, offset, by_lookahead, by_search, .. } = self.take_dearest();
            let (rule, place) = (words::rule(source.table, rule), words::place(source, offset));
            page += &format!(
                "  in {rule}, first at {place}: {by_lookahead} settled by lookahead, {by_search} by search\n"
            );
        }
        if self.contested.is_empty() {
            page
        } else {
            page + &format!("  and {} more\n", self.contested.len())
        }
    }

    /// The first of the choices that have taken most work. There must be one.
    fn take_dearest(&mut self) -> Contested {
        let work = |index: usize| (self.contested[index].by_search, self.contested[index].by_lookahead);
        let mut dearest = 0;
        for index in 1..self.contested.len() {
            if work(index) > work(dearest) {
                dearest = index;
            }
        }
        self.contested.remove(dearest)
    }
}
