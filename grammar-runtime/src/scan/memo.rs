//! Keeps scanning linear when long stretches of text are read again.
//!
//! An unclosed `/*` is read to the end of the input before `/` wins, and so is the next one. Once a
//! scan has run far, later scans that start inside that stretch record their state at regular
//! checkpoints, and stop at one whose outcome is known.

use alloc::{boxed::Box, collections::BTreeMap, vec::Vec};

use super::{Dfa, Scan};

const STRIDE: usize = 256;

/// An automaton's address, its state, and a position.
type Checkpoint = (usize, u16, usize);

/// The outcomes of long scans in one input.
#[derive(Debug, Default)]
pub struct Memo {
    horizon: usize,
    #[expect(clippy::box_collection, reason = "a parse that never needs it pays one null check to drop it")]
    outcomes: Option<Box<BTreeMap<Checkpoint, Scan>>>,
}

impl Memo {
    /// Scans with `code`, the compiled form of `dfa`, unless the text here has been read before.
    #[inline]
    pub fn scan(
        &mut self,
        dfa: &Dfa,
        text: &[u8],
        at: usize,
        code: impl FnOnce(&[u8], usize) -> Scan,
    ) -> Scan {
        if at < self.horizon {
            return self.rescan(dfa, text, at);
        }
        let scan = code(text, at);
        if scan.reached - at > STRIDE {
            self.horizon = scan.reached;
        }
        scan
    }

    #[cold]
    fn rescan(&mut self, dfa: &Dfa, text: &[u8], at: usize) -> Scan {
        let outcomes = self.outcomes.get_or_insert_default();
        let mut passed = Vec::new();
        let mut scan = Scan::none(at);
        let mut state = Dfa::START;
        loop {
            let until = (scan.reached / STRIDE + 1) * STRIDE;
            state = dfa.advance(text, state, &mut scan, until);
            if state == 0 {
                break;
            }
            let checkpoint = (core::ptr::from_ref(dfa).addr(), state, scan.reached);
            if let Some(&known) = outcomes.get(&checkpoint) {
                scan = if known.tag == 0 { Scan { reached: known.reached, ..scan } } else { known };
                break;
            }
            passed.push(checkpoint);
        }
        for checkpoint @ (_, _, position) in passed {
            let tag = if scan.end >= position { scan.tag } else { 0 };
            outcomes.insert(checkpoint, Scan { tag, ..scan });
        }
        self.horizon = self.horizon.max(scan.reached);
        scan
    }
}
