//! Random inputs: a random walk through the table, which heads for the exit when its fuel is spent.

use alloc::vec::Vec;
use core::{borrow::Borrow, marker::PhantomData};

use super::{
    costs::costs_of_samples,
    derive::{Chooser, derive},
    pieces::{PATIENCE, Text, accepted},
};
use crate::{
    grammar::Grammar,
    parser::Parser,
    scan::Dfa,
    table::{Form, StateId, Terminal},
};

/// A walk that is longer than this is given up, as the shortest input can be exponential.
const MOST_STEPS: u32 = 1 << 22;
/// What a walk may take beyond the least, in a grammar with context.
const STEPS_IN_CONTEXT: usize = 1 << 12;

/// `P` is the parser, or a reference to it.
pub(crate) struct Samples<P, I: ?Sized, R> {
    parser: P,
    rules: PhantomData<fn(&Parser<I, R>)>,
    costs: Vec<u32>,
    random: Random,
}

impl<P: Borrow<Parser<I, R>>, I: Text + ?Sized, R: for<'i> Grammar<'i, I>> Samples<P, I, R> {
    pub fn new(parser: P, seed: u64) -> Self {
        Samples {
            costs: costs_of_samples(parser.borrow().rules.table(), 1),
            parser,
            rules: PhantomData,
            random: Random(seed),
        }
    }

    /// The fewest steps that a walk takes, unless that is too many.
    fn least_steps(&self) -> Option<usize> {
        let parser = self.parser.borrow();
        let cost = self.costs[parser.rules.table().rule(parser.start).entry.index()];
        if cost < MOST_STEPS { Some(cost as usize) } else { None }
    }

    fn walk(&mut self, steps: &mut usize) -> Option<Vec<u8>> {
        let fuel = 2usize << self.random.below(7);
        let walker = &mut Walker { random: &mut self.random, costs: &self.costs, fuel };
        derive(self.parser.borrow(), walker, steps).map(|candidate| candidate.text)
    }
}

impl<P: Borrow<Parser<I, R>>, I: Text + ?Sized, R: for<'i> Grammar<'i, I>> Iterator for Samples<P, I, R> {
    type Item = I::Owned;

    fn next(&mut self) -> Option<I::Owned> {
        let least = self.least_steps()?;
        if !self.parser.borrow().rules.table().has_context() {
            return (0..PATIENCE).find_map(|_| {
                self.walk(&mut { usize::MAX }).and_then(|text| accepted(self.parser.borrow(), &text))
            });
        }
        // A count can force a recursion that no cost foresees, so long walks use up patience sooner.
        let (allowed, mut effort) = (16 * least + STEPS_IN_CONTEXT, 0);
        while effort < 32 * allowed {
            let mut steps = allowed;
            let text = self.walk(&mut steps);
            effort += 16 + allowed - steps + text.as_ref().map_or(0, Vec::len);
            if let Some(input) = text.and_then(|text| accepted(self.parser.borrow(), &text)) {
                return Some(input);
            }
        }
        None
    }
}

struct Walker<'w> {
    random: &'w mut Random,
    costs: &'w [u32],
    /// The number of choices that are still free.
    fuel: usize,
}

impl Chooser for Walker<'_> {
    fn branch(&mut self, branches: &[StateId], _: &[StateId], _: usize) -> Option<StateId> {
        let cost = |state: &StateId| self.costs[state.index()];
        let most = if self.fuel == 0 { branches.iter().map(cost).min()? } else { MOST_STEPS };
        self.fuel = self.fuel.saturating_sub(1);
        self.random.pick(branches.iter().copied().filter(|next| cost(next) <= most))
    }

    fn text(&mut self, terminal: &Terminal) -> Vec<u8> {
        self.random.text_of(terminal)
    }

    fn small(&mut self) -> usize {
        self.fuel = self.fuel.saturating_sub(1);
        self.random.below(self.fuel.min(4) + 1)
    }
}

/// The SplitMix64 generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    fn pick<T>(&mut self, options: impl Iterator<Item = T>) -> Option<T> {
        let mut picked = None;
        for (index, option) in options.enumerate() {
            if self.below(index + 1) == 0 {
                picked = Some(option);
            }
        }
        picked
    }

    fn text_of(&mut self, terminal: &Terminal) -> Vec<u8> {
        let walked = match &terminal.form {
            Form::Regex(dfa) if self.below(4) > 0 => self.word(dfa),
            _ => None,
        };
        walked.or_else(|| self.pick(terminal.samples()).map(Vec::from)).unwrap_or_default()
    }

    /// A random walk to an accepting state, if one is reached soon.
    fn word(&mut self, dfa: &Dfa) -> Option<Vec<u8>> {
        let (mut word, mut state) = (Vec::new(), Dfa::START);
        for _ in 0..24 {
            let goes_on = |&class: &u16| dfa.step(state, class) != 0;
            // Classes are equally likely, so that a closing quote comes as soon as any letter.
            let class = self.pick((0..dfa.classes as u16).filter(goes_on));
            if dfa.tags.get(state.into()) != 0 && (class.is_none() || self.below(3) == 0) {
                return Some(word);
            }
            let class = class?;
            match self.pick((0..dfa.narrow.len()).filter(|&byte| dfa.narrow.get(byte) == class)) {
                Some(byte) => word.push(byte as u8),
                None => {
                    let runs = (0..dfa.wide.len() / 3).map(|index| dfa.wide_run(index));
                    let (point, _) = self.pick(runs.filter(|&(_, other)| other == class))?;
                    word.extend(char::from_u32(point)?.encode_utf8(&mut [0; 4]).bytes());
                }
            }
            state = dfa.step(state, class);
        }
        None
    }
}
