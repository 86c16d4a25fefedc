//! The derivations of a grammar with context, fewest terminals first. Its conditions decide what a
//! text looks like, so a sequence of terminals alone would not do.

use alloc::vec::Vec;

use super::{
    costs::NEVER,
    derive::{Chooser, derive},
    pieces::Text,
};
use crate::{
    grammar::Grammar,
    parser::Parser,
    table::{StateId, Terminal},
};

/// Counts and lengths are tried from 0 up to this one.
const GREATEST_NUMBER: usize = 3;

/// Goes through all the ways to make a walk's choices, for one length after another.
pub(super) struct Derivations {
    /// The fewest terminals from each state to the end of its rule.
    costs: Vec<u32>,
    /// The length being listed; `NEVER` when there is no more.
    length: u32,
    has_longer: bool,
    /// The choices of the present walk, and how many of them it has made.
    dials: Vec<Dial>,
    turned: usize,
}

struct Dial {
    taken: usize,
    options: usize,
}

impl Derivations {
    pub fn new(costs: Vec<u32>, length: u32) -> Derivations {
        Derivations { costs, length, has_longer: false, dials: Vec::new(), turned: 0 }
    }

    /// Makes one more walk, if there is one, and gives its text if it has the present length.
    /// Its work is added to `effort`.
    pub fn walk<I: Text + ?Sized, R: for<'i> Grammar<'i, I>>(
        &mut self,
        parser: &Parser<I, R>,
        effort: &mut usize,
    ) -> Option<Option<Vec<u8>>> {
        if self.length == NEVER {
            return None;
        }
        let length = self.length as usize;
        self.turned = 0;
        let allowed = 256 * (length + 4);
        let mut steps = allowed;
        let candidate = derive(parser, self, &mut steps);
        *effort += 2 + (allowed - steps) / 8;
        self.has_longer |= candidate.as_ref().is_some_and(|candidate| candidate.terminals > length);
        while self.dials.pop_if(|dial| dial.taken + 1 == dial.options).is_some() {}
        match self.dials.last_mut() {
            Some(dial) => dial.taken += 1,
            None if core::mem::take(&mut self.has_longer) => self.length += 1,
            None => self.length = NEVER,
        }
        Some(candidate.filter(|candidate| candidate.terminals == length).map(|candidate| candidate.text))
    }

    fn choose(&mut self, options: usize) -> usize {
        if self.turned == self.dials.len() {
            self.dials.push(Dial { taken: 0, options: options.max(1) });
        }
        self.turned += 1;
        self.dials[self.turned - 1].taken
    }
}

impl Chooser for Derivations {
    fn branch(&mut self, branches: &[StateId], returns: &[StateId], terminals: usize) -> Option<StateId> {
        let mut owed = terminals as u32;
        for state in returns {
            owed = owed.saturating_add(self.costs[state.index()]);
        }
        let mut fitting = Vec::new();
        for &next in branches {
            match owed.saturating_add(self.costs[next.index()]) {
                length if length <= self.length => fitting.push(next),
                length => self.has_longer |= length != NEVER,
            }
        }
        fitting.get(self.choose(fitting.len())).copied()
    }

    fn text(&mut self, terminal: &Terminal) -> Vec<u8> {
        let chosen = self.choose(terminal.samples().count());
        terminal.samples().nth(chosen).unwrap_or_default().into()
    }

    fn allows(&mut self, terminals: usize) -> bool {
        let fits = terminals <= self.length as usize;
        self.has_longer |= !fits;
        fits
    }

    fn small(&mut self) -> usize {
        self.choose(GREATEST_NUMBER + 1)
    }
}
