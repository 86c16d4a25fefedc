//! Moves threads over one symbol, or rather over each class of symbols that they cannot tell apart.

use super::{
    alphabet::{Effect, Reading, Symbol},
    reach::Reach,
    thread::{Place, Thread},
};
use crate::{
    analysis::{bits::Bits, states::StateId},
    terminal::END,
};

/// Symbols that all do the same to a node's threads.
pub struct Classes {
    /// `None` for a symbol that is not open.
    pub of_symbol: Vec<Option<usize>>,
    /// A symbol of each class.
    pub samples: Vec<Symbol>,
}

impl Reach<'_> {
    /// Groups the open symbols by what they do to all the threads.
    pub fn classes(&mut self, threads: &[Thread], open: &[Symbol]) -> Classes {
        let mut of_symbol = vec![None; self.alphabet.size];
        for &symbol in open {
            of_symbol[symbol] = Some(usize::from(symbol == END.into()));
        }
        // For each class, the class that its members in the present group move to.
        let mut splits: Vec<usize> = vec![0; 2];
        for reading in readings(threads).iter() {
            for group in self.alphabet.fan(Reading(reading)).iter() {
                self.work += 2 + group.symbols.len() / 4;
                let first_new = splits.len();
                for &symbol in &group.symbols {
                    let Some(class) = &mut of_symbol[symbol] else { continue };
                    if splits[*class] < first_new {
                        splits[*class] = splits.len();
                        splits.push(0);
                    }
                    *class = splits[*class];
                }
            }
        }
        let (mut numbers, mut samples) = (vec![None; splits.len()], Vec::new());
        for &symbol in open {
            let Some(class) = &mut of_symbol[symbol] else { continue };
            *class = *numbers[*class].get_or_insert(samples.len());
            if *class == samples.len() {
                samples.push(symbol);
            }
        }
        Classes { of_symbol, samples }
    }

    /// Adds what a thread becomes on each class. A class whose effect is not known gets `None`.
    pub fn read(&mut self, thread: &Thread, classes: &Classes, successors: &mut [Option<Vec<Thread>>]) {
        let Place::Within { reading, next } = thread.place else {
            for (class, &symbol) in classes.samples.iter().enumerate() {
                if let Some(threads) = &mut successors[class]
                    && (thread.place == Place::Lost || symbol == END.into())
                {
                    threads.push(Thread { vetoes: Vec::new(), ..thread.clone() });
                }
            }
            return;
        };
        for group in self.alphabet.fan(reading).iter() {
            self.work += 1 + group.symbols.len() / 4;
            for &symbol in &group.symbols {
                let Some(class) = classes.of_symbol[symbol] else { continue };
                if classes.samples[class] == symbol
                    && let Some(threads) = &mut successors[class]
                    && self.read_symbol(thread, next, group.effect, symbol, threads).is_none()
                {
                    successors[class] = None;
                }
            }
        }
    }

    /// Adds what a thread becomes on a symbol with this effect on its terminal; `None` if that is not known.
    fn read_symbol(
        &mut self,
        thread: &Thread,
        next: StateId,
        effect: Effect,
        symbol: Symbol,
        out: &mut Vec<Thread>,
    ) -> Option<()> {
        self.work += 24;
        let mut after = Thread { vetoes: Vec::new(), ..*thread };
        for &veto in &thread.vetoes {
            self.work += 4;
            match self.alphabet.effect(veto, symbol) {
                Some(Effect::Sure { accepts: true, .. }) => return Some(()),
                Some(Effect::Sure { rest: Some(rest), .. }) => after.add_veto(rest),
                Some(Effect::Perhaps | Effect::Scanned | Effect::Mixed) => after.is_sure = false,
                Some(Effect::Sure { .. }) | None => {}
            }
        }
        match effect {
            Effect::Sure { accepts, rest } => {
                if let Some(reading) = rest {
                    out.push(after.within(reading, next));
                }
                if !accepts {
                    return Some(());
                }
                // A regex has one match, so it ends here only if it does not end later.
                if let Some(rest) = rest {
                    after.add_veto(rest);
                }
            }
            Effect::Perhaps => after.is_sure = false,
            Effect::Scanned => {
                out.push(Thread::lost(thread.branch));
                return Some(());
            }
            Effect::Mixed => return None,
        }
        self.settle(&mut after, next);
        out.push(after);
        Some(())
    }
}

/// The readings that the threads are inside or have as vetoes.
fn readings(threads: &[Thread]) -> Bits {
    let mut readings = Bits::default();
    for thread in threads {
        if let Place::Within { reading, .. } = thread.place {
            readings.insert(reading.0);
        }
        for veto in &thread.vetoes {
            readings.insert(veto.0);
        }
    }
    readings
}
