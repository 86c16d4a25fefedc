//! A naive reference: each item gives the list of all its successes, which are then sorted.
//! It is written from the manual, and shares nothing with the engines.

use std::{
    cell::{Cell, RefCell},
    ops::Range,
};

use crate::{
    models::grammar::{Alternative, Item, Length, Style},
    reach::{Ends, Reach},
    reading::{Env, value},
};

/// More derivations than this are not compared.
const MOST: usize = 3000;

/// One way to match.
#[derive(Clone, Default)]
struct Success {
    /// Parses are ordered by this.
    order: Vec<usize>,
    values: Vec<String>,
    /// Where its first terminal begins, if it has read anything.
    start: Option<usize>,
}

pub fn show_node(tag: usize, values: &[String], span: Option<Range<usize>>) -> String {
    format!("({} {span:?})#{tag};", values.join(" "))
}

/// What an item is to match.
#[derive(Clone, Copy)]
struct Part<'e> {
    from: usize,
    to: usize,
    env: &'e Env,
}

pub struct Reference<'a> {
    reach: &'a Reach<'a>,
    /// The rules being derived, with their spans, and how often one may be among them.
    open: RefCell<Vec<(usize, usize, usize, Env)>>,
    laps: usize,
    work: Cell<usize>,
}

impl<'a> Reference<'a> {
    /// The values of the parses up to one of the `ends`, in order, in which a rule derives itself less
    /// than `laps` times over. `None` if there are too many.
    pub fn parses(reach: &'a Reach<'a>, ends: &Ends, laps: usize) -> Option<Vec<String>> {
        let (reference, env) =
            (Reference { reach, open: RefCell::default(), laps, work: Cell::new(0) }, &reach.start());
        let mut successes: Vec<Success> =
            ends.iter().flat_map(|&to| reference.derive(&Item::Rule(0), Part { from: 0, to, env })).collect();
        successes.sort_by(|a, b| a.order.cmp(&b.order));
        (reference.work.get() < MOST)
            .then(|| successes.into_iter().flat_map(|success| success.values).collect())
    }

    /// The item is known to be able to match the part.
    fn derive(&self, item: &Item, part: Part<'_>) -> Vec<Success> {
        let (Part { from, to, env }, text) = (part, &self.reach.text);
        let Some(inner) = self.reach.inside(item, from, env).filter(|_| self.work.get() < MOST) else {
            return Vec::new();
        };
        let wrap = |successes: Vec<Success>| {
            let wrap = |success: Success| Success {
                values: vec![format!("[{}]", success.values.join(" "))],
                ..success
            };
            successes.into_iter().map(wrap).collect()
        };
        let successes: Vec<Success> = match item {
            Item::Terminal(_) | Item::Number { .. } | Item::Take(_) | Item::Same(_) => {
                let span = text.read(item, from, env).unwrap();
                let mut shown = text.input[span.clone()].to_string();
                if let Item::Number { .. } = item {
                    shown = value(item, &shown).unwrap().to_string();
                }
                vec![Success {
                    order: Vec::new(),
                    values: vec![shown],
                    start: (!span.is_empty()).then_some(span.start),
                }]
            }
            Item::Look(..) | Item::Aligned => {
                vec![Success { values: vec![String::new()], ..Success::default() }]
            }
            Item::Group(cases) | Item::With(_, cases) | Item::Indent(cases) | Item::Sized(_, cases) => {
                self.choose(cases, None, Part { env: &inner, ..part })
            }
            &Item::Rule(rule) => {
                let this = (rule, from, to, inner.clone());
                if self.open.borrow().iter().filter(|&open| *open == this).count() >= self.laps {
                    return Vec::new();
                }
                self.open.borrow_mut().push(this);
                let looping = text.prepared.loops.contains(&(rule, inner.lexer)).then_some(rule);
                let successes =
                    self.choose(&text.prepared.grammar.rules[rule], looping, Part { env: &inner, ..part });
                self.open.borrow_mut().pop();
                successes
            }
            Item::Optional(item) => wrap(self.repeat(item, 0, 1, part)),
            Item::Repeat(item, min, max) => wrap(self.repeat(item, *min, max.unwrap_or(usize::MAX), part)),
            Item::Counted(item, label) => {
                let count = text.length(Length::Read(*label), env);
                wrap(self.repeat(item, count, count, part))
            }
            Item::List { item, separator, may_be_empty, may_trail } => wrap(
                [
                    branch(0, self.list(item, separator, *may_trail, part)),
                    branch(1, nothing(*may_be_empty && from == to)),
                ]
                .concat(),
            ),
        };
        self.work.set(self.work.get() + successes.len());
        successes
    }

    fn then(&self, item: &Item, part: Part<'_>, rest: impl Fn(usize) -> Vec<Success>) -> Vec<Success> {
        self.then_from(item, self.reach.of(item, part.from, part.env), part, rest)
    }

    /// The item up to one of its `ends`, and then whatever `rest` gives from there.
    fn then_from(
        &self,
        item: &Item,
        ends: Ends,
        part: Part<'_>,
        rest: impl Fn(usize) -> Vec<Success>,
    ) -> Vec<Success> {
        let mut successes = Vec::new();
        self.work.set(self.work.get() + usize::from(ends.len() > 1));
        for middle in ends.into_iter().filter(|&middle| middle <= part.to && self.work.get() < MOST) {
            let rests = rest(middle);
            for first in
                if rests.is_empty() { Vec::new() } else { self.derive(item, Part { to: middle, ..part }) }
            {
                self.work.set(self.work.get() + rests.len() / 4);
                let join = |rest: &Success| Success {
                    order: [&first.order[..], &rest.order].concat(),
                    values: [&first.values[..], &rest.values].concat(),
                    start: first.start.or(rest.start),
                };
                successes.extend(rests.iter().take_while(|_| self.work.get() < MOST).map(join));
            }
        }
        successes
    }

    fn repeat(&self, item: &Item, min: usize, max: usize, part: Part<'_>) -> Vec<Success> {
        let more = if max == 0 {
            Vec::new()
        } else {
            self.then(item, part, |from| {
                self.repeat(item, min.saturating_sub(1), max - 1, Part { from, ..part })
            })
        };
        [branch(0, more), branch(1, nothing(min == 0 && part.from == part.to))].concat()
    }

    fn list(&self, item: &Item, separator: &Item, may_trail: bool, part: Part<'_>) -> Vec<Success> {
        self.then(item, part, |middle| {
            let after = |from| {
                let more = self.list(item, separator, may_trail, Part { from, ..part });
                [branch(0, more), branch(1, nothing(may_trail && from == part.to))].concat()
            };
            let mut more = self.then(separator, Part { from: middle, ..part }, after);
            more.iter_mut().for_each(|success| _ = success.values.remove(0));
            [branch(0, more), branch(1, nothing(middle == part.to))].concat()
        })
    }

    /// `looping` is the rule, if it is ordered as `y x*`.
    fn choose(&self, alternatives: &[Alternative], looping: Option<usize>, part: Part<'_>) -> Vec<Success> {
        let is_round =
            |one: &Alternative| looping.is_some_and(|rule| one.items.first() == Some(&Item::Rule(rule)));
        let stop = usize::MAX - looping.unwrap_or(0) - 10 * part.from;
        let mut successes = Vec::new();
        for one in alternatives {
            let rivals: Vec<&Alternative> =
                alternatives.iter().filter(|other| is_round(other) == is_round(one)).collect();
            for Success { mut order, values, start } in self.sequence(one, &rivals, 0, part) {
                // A round goes on where its own first item stopped, and it has no place before that.
                if is_round(one) {
                    order.remove(0);
                    *order.iter_mut().find(|rank| **rank == stop).unwrap() = 0;
                }
                order.extend(looping.map(|_| stop));
                let span = (self.reach.text.prepared.grammar.style != Style::ByHand)
                    .then(|| start.unwrap_or(part.to)..part.to);
                successes.push(Success { order, values: vec![show_node(one.tag, &values, span)], start });
            }
        }
        successes
    }

    /// The alternative from an item on. Its `rivals` are those that have been read as one with it.
    fn sequence(
        &self,
        one: &Alternative,
        rivals: &[&Alternative],
        index: usize,
        part: Part<'_>,
    ) -> Vec<Success> {
        let Some(item) = one.items.get(index) else {
            return branch(1000 + one.tag, nothing(part.from == part.to));
        };
        let rivals: Vec<&Alternative> = rivals
            .iter()
            .copied()
            .filter(|other| other.tag == one.tag || item.can_merge() && other.items.get(index) == Some(item))
            .collect();
        let rest = |from| {
            let env = &self.reach.after(one, index, part.from, from, part.env);
            self.sequence(one, &rivals, index + 1, Part { from, to: part.to, env })
        };
        branch(
            rivals[0].tag,
            self.then_from(item, self.reach.of_step(one, index, part.from, part.env), part, rest),
        )
    }
}

fn nothing(succeeds: bool) -> Vec<Success> {
    vec![Success::default(); succeeds.into()]
}

fn branch(rank: usize, mut successes: Vec<Success>) -> Vec<Success> {
    successes.iter_mut().for_each(|success| success.order.insert(0, rank));
    successes
}
