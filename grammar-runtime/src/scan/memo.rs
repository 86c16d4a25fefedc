//! Keeps scanning linear when long stretches of text are read again.
//!
//! An unclosed `/*` is read to the end of the input before `/` wins, and so is the next one. Once a
//! scan has run far, later scans that start inside that stretch record their state at regular
//! checkpoints, and stop at one whose outcome is known.

use alloc::{boxed::Box, vec::Vec};

use super::{Dfa, Scan};
use crate::set::{Digest, Map};

const STRIDE: usize = 256;

/// The automaton is known by its address. `@sized` makes a text seem shorter, so the length counts too.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Checkpoint {
    automaton: usize,
    state: u16,
    position: usize,
    length: usize,
}

impl Digest for Checkpoint {
    fn digest(self) -> u64 {
        (self.position as u64) << 16 ^ (self.length as u64).rotate_left(40) ^ u64::from(self.state)
    }
}

/// The outcomes of long scans in one input.
#[derive(Default)]
pub struct Memo {
    horizon: usize,
    /// A parse that never needs it pays one null check to drop it.
    outcomes: Option<Box<Map<Checkpoint, Scan>>>,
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

    /// Where a long run of skipped texts ends. `skip` gives the end of one that begins at an offset.
    ///
    /// One lexer may pass such a run again and again while another reads it token by token.
    #[cold]
    pub(crate) fn end_of_skips(
        &mut self,
        lexer: u8,
        length: usize,
        mut at: usize,
        skip: &mut dyn FnMut(usize, &mut Memo) -> Option<usize>,
    ) -> usize {
        let mut passed = Vec::new();
        while let Some(end) = skip(at, self) {
            if core::mem::replace(&mut at, end) / STRIDE == end / STRIDE {
                continue;
            }
            // No automaton has the address 0.
            let checkpoint = Checkpoint { automaton: 0, state: lexer.into(), position: at, length };
            if let Some(known) = self.outcomes.get_or_insert_default().get(checkpoint) {
                at = known.end;
                break;
            }
            passed.push(checkpoint);
        }
        for checkpoint in passed {
            self.outcomes.get_or_insert_default().insert(checkpoint, Scan::to(at));
        }
        at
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
            let automaton = core::ptr::from_ref(dfa).addr();
            let checkpoint = Checkpoint { automaton, state, position: scan.reached, length: text.len() };
            if let Some(known) = outcomes.get(checkpoint) {
                scan = if known.tag == 0 { Scan { reached: known.reached, ..scan } } else { known };
                break;
            }
            passed.push(checkpoint);
        }
        for checkpoint in passed {
            let tag = if scan.end >= checkpoint.position { scan.tag } else { 0 };
            outcomes.insert(checkpoint, Scan { tag, ..scan });
        }
        self.horizon = self.horizon.max(scan.reached);
        scan
    }
}
