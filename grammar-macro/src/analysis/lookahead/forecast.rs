//! What FIRST and FOLLOW say of the next symbol, before any thread is followed over it.

use super::{
    alphabet::Symbol,
    automaton::{Advice, Rivals},
    reach::Reach,
    thread::{Place, Thread},
};
use crate::{
    analysis::bits::Bits,
    terminal::{ERROR, LexerId},
};

/// The advice for each symbol, as branches are added.
struct Row {
    advice: Vec<Advice>,
    /// What is said of a symbol that one branch allows.
    sole: fn(usize) -> Advice,
}

impl Row {
    fn allow(&mut self, branch: usize, symbols: &[Symbol]) {
        let own = (self.sole)(branch);
        for &symbol in symbols {
            self.advice[symbol] = match self.advice[symbol] {
                Advice::Fail => own,
                Advice::Only(other) | Advice::Best(other) if other == branch => own,
                Advice::Only(other) | Advice::Best(other) => {
                    Advice::Open(Rivals::default().with(other).with(branch))
                }
                Advice::Open(rivals) => Advice::Open(rivals.with(branch)),
                Advice::ReadOn(_) => Advice::Open(Rivals::ALL),
            };
        }
    }
}

impl Reach<'_> {
    /// The advice for each symbol: `sole` of the branch that may go on with it, or `Open` if several may.
    pub fn forecast(&mut self, threads: &[Thread], lexer: LexerId, sole: fn(usize) -> Advice) -> Vec<Advice> {
        let mut row = Row { advice: vec![Advice::Fail; self.alphabet.size], sole };
        let everything = self.alphabet.symbols_under(lexer);
        // The branches with a thread between terminals, and the keys that can come next in each.
        let (mut branches, mut keys) = (Vec::new(), Vec::new());
        for thread in threads {
            self.work += 8;
            match thread.place {
                Place::At(state) => {
                    let index = branches.iter().rposition(|&branch| branch == thread.branch);
                    let index = index.unwrap_or(branches.len());
                    if index == branches.len() {
                        branches.push(thread.branch);
                        keys.push(Bits::default());
                    }
                    let lexers = self.add_keys(state, thread.stack, &mut keys[index]);
                    if lexers & !(1 << lexer) != 0 {
                        row.allow(thread.branch, &everything);
                    }
                }
                Place::Within { reading, .. } => {
                    for group in self.alphabet.fan(reading).iter() {
                        row.allow(thread.branch, &group.symbols);
                        self.work += group.symbols.len() / 4;
                    }
                }
                Place::Lost => row.allow(thread.branch, &everything),
                Place::Finished => {}
            }
        }
        for (index, &branch) in branches.iter().enumerate() {
            for key in keys[index].iter() {
                if self.alphabet.is_under(key, lexer) {
                    let symbols = self.alphabet.symbols_of(key);
                    row.allow(branch, symbols);
                    self.work += 1 + symbols.len() / 4;
                }
            }
        }
        row.advice[usize::from(ERROR)] = Advice::Fail;
        self.work += 2 * row.advice.len();
        row.advice
    }
}
