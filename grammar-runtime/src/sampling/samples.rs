//! Random inputs: a random walk through the table, which heads for the exit when its fuel is spent.

use alloc::vec::Vec;

use super::pieces::{PATIENCE, Text, accepted, least_costs, samples_of, separator};
use crate::{
    grammar::Grammar,
    parser::Parser,
    scan::Dfa,
    table::{Form, State, StateId, Terminal},
};

/// A walk that is longer than this is given up, as the shortest input can be exponential.
const MOST_STEPS: u32 = 1 << 22;

pub(crate) struct Samples<I: ?Sized, R> {
    parser: Parser<I, R>,
    costs: Vec<u32>,
    random: Random,
}

impl<I: Text + ?Sized, R: for<'i> Grammar<'i, I>> Samples<I, R> {
    pub fn new(parser: Parser<I, R>, seed: u64) -> Self {
        Samples { costs: least_costs(parser.rules.table(), 1), parser, random: Random(seed) }
    }

    fn walk(&mut self) -> Option<Vec<u8>> {
        let table = self.parser.rules.table();
        let cost = |state: StateId| self.costs[state.index()];
        let mut state =
            Some(table.rule(self.parser.start).entry).filter(|&entry| cost(entry) < MOST_STEPS)?;
        let separator = separator(table);
        let mut fuel = 2usize << self.random.below(7);
        let (mut text, mut returns) = (Vec::new(), Vec::new());
        loop {
            state = match table.state(state) {
                State::Terminal { terminal, next } => {
                    if !text.is_empty() {
                        text.extend(separator);
                    }
                    text.extend(self.random.text_of(table.terminal(terminal)));
                    next
                }
                State::Call { rule, next } => {
                    returns.push(next);
                    table.rule(rule).entry
                }
                State::Jump { rule } => table.rule(rule).entry,
                State::Choice { branches, .. } => {
                    let branches = table.states_in(branches).map(|(_, next)| next);
                    let most = if fuel == 0 { branches.clone().map(cost).min()? } else { MOST_STEPS };
                    fuel = fuel.saturating_sub(1);
                    self.random.pick(branches.filter(|&next| cost(next) <= most))?
                }
                State::Look { next, .. } | State::Mark { next, .. } | State::Error { next } => next,
                State::Return => match returns.pop() {
                    Some(next) => next,
                    None => return Some(text),
                },
            };
        }
    }
}

impl<I: Text + ?Sized, R: for<'i> Grammar<'i, I>> Iterator for Samples<I, R> {
    type Item = I::Owned;

    fn next(&mut self) -> Option<I::Owned> {
        (0..PATIENCE).find_map(|_| self.walk().and_then(|text| accepted(&self.parser, &text)))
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
        options.zip(1..).filter(|&(_, seen)| self.below(seen) == 0).last().map(|(option, _)| option)
    }

    fn text_of(&mut self, terminal: &Terminal) -> Vec<u8> {
        let walked = match &terminal.form {
            Form::Regex(dfa) if self.below(4) > 0 => self.word(dfa),
            _ => None,
        };
        walked.or_else(|| self.pick(samples_of(terminal)).map(Vec::from)).unwrap_or_default()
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
