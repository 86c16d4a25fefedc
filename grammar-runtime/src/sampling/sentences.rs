//! The language in order of length.
//!
//! For each length, this searches the sequences of terminals depth first, asking the chart which
//! terminal can come next. So it meets a sequence once, however many parses it has.

use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec::Vec,
};

use super::{
    derivations::Derivations,
    pieces::{NEVER, PATIENCE, Text, accepted, cost_calls, cost_of, costs_of_samples, separator},
};
use crate::{
    engine::chart::{Chart, Filter, Item},
    grammar::Grammar,
    parser::Parser,
    table::{LexerId, State, Table, TerminalId},
};

/// Sequences are searched for in batches of this many, as the chart cannot outlive a call.
const BATCH: usize = 32;

pub(crate) struct Sentences<I: ?Sized, R> {
    parser: Parser<I, R>,
    search: Search,
    /// In a grammar with context, this takes the place of the search.
    derivations: Option<Derivations>,
    /// Sequences that have been found and not yet spelled, next one last.
    found: Vec<Vec<TerminalId>>,
    /// Which sample of each terminal comes next in spelling the last of `found`.
    spelling: Vec<usize>,
    seen: BTreeSet<Vec<u8>>,
}

impl<I: Text + ?Sized, R: for<'i> Grammar<'i, I>> Sentences<I, R> {
    pub fn new(parser: Parser<I, R>) -> Self {
        let table = parser.rules.table();
        let costs = costs_of_samples(table, 0);
        let length = costs[table.rule(parser.start).entry.index()];
        let derivations = table.has_context().then(|| Derivations::new(costs.clone(), length));
        let search = Search { costs, length, next_length: NEVER, last: None };
        Sentences {
            parser,
            search,
            derivations,
            found: Vec::new(),
            spelling: Vec::new(),
            seen: BTreeSet::new(),
        }
    }

    fn candidate(&mut self) -> Option<Vec<u8>> {
        if self.found.is_empty() {
            self.found = self.parser.with_engines(I::EMPTY, |mut engines| {
                let budget = &mut engines.budget();
                self.search.batch(&mut Chart::new(&mut engines.source, budget))
            });
            self.found.reverse();
        }
        let table = self.parser.rules.table();
        let sequence = self.found.last()?;
        self.spelling.resize(sequence.len(), 0);
        let samples = |index: usize| table.terminal(sequence[index]).samples();
        let words: Vec<&[u8]> =
            (0..sequence.len()).filter_map(|index| samples(index).nth(self.spelling[index])).collect();
        let turning = (0..sequence.len()).rfind(|&index| self.spelling[index] + 1 < samples(index).count());
        self.spelling.truncate(turning.map_or(0, |index| index + 1));
        match turning {
            Some(index) => self.spelling[index] += 1,
            None => _ = self.found.pop(),
        }
        Some(words.join(separator(table, LexerId::default())))
    }
}

impl<I: Text + ?Sized, R: for<'i> Grammar<'i, I>> Iterator for Sentences<I, R> {
    type Item = I::Owned;

    fn next(&mut self) -> Option<I::Owned> {
        // Long candidates cost more to refuse, so they use up patience sooner.
        let mut effort = 0;
        while effort < PATIENCE * 16 {
            let text = match &mut self.derivations {
                Some(derivations) => derivations.walk(&self.parser, &mut effort)?,
                None => Some(self.candidate()?),
            };
            let Some(text) = text else { continue };
            effort += 16 + text.len() * text.len() / 16;
            if !self.seen.contains(&text)
                && let Some(input) = accepted(&self.parser, &text)
            {
                self.seen.insert(text);
                return Some(input);
            }
        }
        (self.search.length, self.found, self.derivations) = (NEVER, Vec::new(), None);
        None
    }
}

struct Search {
    /// The fewest terminals from each state to the end of its rule.
    costs: Vec<u32>,
    /// The length being searched; `NEVER` when there is no more.
    length: u32,
    /// The least length above it that has been seen to be possible.
    next_length: u32,
    /// The last sequence of this length that was found.
    last: Option<Vec<TerminalId>>,
}

/// The terminals that can follow a beginning, each with the items it leads to.
struct Level {
    options: BTreeMap<TerminalId, Vec<Item>>,
    extent: (usize, usize),
}

impl Search {
    fn batch(&mut self, chart: &mut Chart<'_, '_>) -> Vec<Vec<TerminalId>> {
        let mut found = Vec::new();
        while found.is_empty() && self.length != NEVER {
            if self.search(chart, &mut found).is_none() {
                self.length = NEVER;
            } else if found.len() < BATCH {
                (self.length, self.last) = (core::mem::replace(&mut self.next_length, NEVER), None);
            } else {
                self.last = found.last().cloned();
            }
        }
        found
    }

    /// Finds the sequences after the last one, up to a batch. `None` if that is too much work.
    fn search(&mut self, chart: &mut Chart<'_, '_>, found: &mut Vec<Vec<TerminalId>>) -> Option<()> {
        let table = chart.source.table;
        let (mut sequence, mut levels, mut after) = (Vec::new(), Vec::<Level>::new(), Vec::new());
        chart.restart(0, []);
        loop {
            chart.close(Filter::NoInput).ok()?;
            let is_new = self.last.as_ref().is_none_or(|last| *last < sequence);
            if sequence.len() == self.length as usize && chart.accepted.is_some() && is_new {
                found.push(sequence.clone());
                if found.len() == BATCH {
                    return Some(());
                }
            }
            after.truncate(chart.first_call as usize);
            cost_calls(chart, &self.costs, &mut after);
            levels.push(Level {
                options: self.options(chart, table, &sequence, &after),
                extent: chart.extent(),
            });
            loop {
                let depth = levels.len();
                let Some(level) = levels.last_mut() else { return Some(()) };
                if let Some((terminal, items)) = level.options.pop_first() {
                    sequence.truncate(depth - 1);
                    sequence.push(terminal);
                    chart.forget_calls(level.extent.0, level.extent.1);
                    chart.restart(depth, items);
                    break;
                }
                levels.pop();
            }
        }
    }

    fn options(
        &mut self,
        chart: &Chart<'_, '_>,
        table: &Table,
        sequence: &[TerminalId],
        after: &[u32],
    ) -> BTreeMap<TerminalId, Vec<Item>> {
        let on_last = self.last.as_ref().filter(|last| last.starts_with(sequence));
        let first = on_last.and_then(|last| last.get(sequence.len())).copied().unwrap_or(TerminalId(0));
        let mut options = BTreeMap::<_, Vec<_>>::new();
        for &item in chart.items() {
            let State::Terminal { terminal, next: state } = table.state(item.state) else { continue };
            let length = cost_of(item, &self.costs, after).saturating_add(sequence.len() as u32);
            if length > self.length {
                self.next_length = self.next_length.min(length);
            } else if terminal >= first {
                options.entry(terminal).or_default().push(Item { state, ..item });
            }
        }
        options
    }
}
