//! Lists the inputs that a grammar accepts, in order of length.

use alloc::{collections::BTreeSet, vec::Vec};

use super::{
    costs::{NEVER, costs_of_samples},
    derivations::Derivations,
    pieces::{PATIENCE, Text, accepted, separator},
    sequences::Sequences,
};
use crate::{
    engine::chart::Chart,
    grammar::Grammar,
    parser::Parser,
    table::{LexerId, TerminalId},
};

pub(crate) struct Sentences<I: ?Sized, R> {
    parser: Parser<I, R>,
    sequences: Sequences,
    /// In a grammar with context, this takes the place of the sequences.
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
        let sequences = Sequences::new(costs, length);
        Sentences {
            parser,
            sequences,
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
                self.sequences.batch(&mut Chart::new(&mut engines.source, budget))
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
        (self.sequences.length, self.found, self.derivations) = (NEVER, Vec::new(), None);
        None
    }
}
