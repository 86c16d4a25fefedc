//! Automata as data, and their interpreter.

use super::{Scan, width};

/// Little-endian 16-bit numbers. A byte string is far cheaper to compile than an array literal.
#[derive(Clone, Copy)]
pub struct Words(&'static [[u8; 2]]);

impl Words {
    /// Views pairs of bytes as numbers.
    pub const fn new(bytes: &'static [u8]) -> Self {
        Words(bytes.as_chunks().0)
    }

    /// The number at `index`.
    #[inline]
    pub fn get(self, index: usize) -> u16 {
        let [low, high] = self.0[index];
        low as u16 | (high as u16) << 8
    }

    pub(crate) fn len(self) -> usize {
        self.0.len()
    }
}

/// A deterministic automaton over classes of bytes or of characters. State 0 is dead, 1 the start.
pub struct Dfa {
    /// The class of each byte; over characters, of each ASCII one.
    pub narrow: Words,
    /// Over characters, the runs beyond ASCII in order: the first code point's two halves, high
    /// first, then the class. Empty over bytes.
    pub wide: Words,
    /// The number of classes.
    pub classes: usize,
    /// The next state, by state and class.
    pub next: Words,
    /// Each state's [`Scan::tag`].
    pub tags: Words,
}

impl Dfa {
    pub(crate) const START: u16 = 1;

    /// Finds the last accepting point from `at` on.
    pub fn scan(&self, text: &[u8], at: usize) -> Scan {
        self.resume(text, Self::START, Scan::none(at))
    }

    /// Goes on in `state`, from the point that `scan` has reached.
    #[inline(never)]
    pub fn resume(&self, text: &[u8], state: u16, mut scan: Scan) -> Scan {
        self.advance(text, state, &mut scan, usize::MAX);
        scan
    }

    /// Reads up to `until`, and returns the state there; 0 if the scan has ended.
    pub(super) fn advance(&self, text: &[u8], mut state: u16, scan: &mut Scan, until: usize) -> u16 {
        loop {
            let at = scan.reached;
            let tag = self.tags.get(state as usize);
            if tag != 0 {
                (scan.tag, scan.end) = (tag, at);
            }
            if at >= text.len() {
                return 0;
            }
            if at >= until {
                return state;
            }
            let (class, length) = self.class_at(text, at);
            state = self.step(state, class);
            if state == 0 {
                return 0;
            }
            scan.reached += length;
        }
    }

    /// The class and the length of the byte or character at an offset.
    #[inline(always)]
    pub(crate) fn class_at(&self, text: &[u8], at: usize) -> (u16, usize) {
        let byte = text[at];
        if (byte as usize) < self.narrow.len() {
            (self.narrow.get(byte as usize), 1)
        } else {
            (self.wide_class(&text[at..at + width(byte)]), width(byte))
        }
    }

    #[inline]
    pub(crate) fn step(&self, state: u16, class: u16) -> u16 {
        self.next.get(state as usize * self.classes + class as usize)
    }

    /// The first code point and the class of a run beyond ASCII.
    pub(crate) fn wide_run(&self, index: usize) -> (u32, u16) {
        let word = |offset| self.wide.get(index * 3 + offset);
        (u32::from(word(0)) << 16 | u32::from(word(1)), word(2))
    }

    fn wide_class(&self, encoded: &[u8]) -> u16 {
        let lead = u32::from(encoded[0]) & (0x7f >> encoded.len());
        let point = encoded[1..].iter().fold(lead, |point, byte| point << 6 | u32::from(byte & 0x3f));
        let (mut low, mut high) = (0, self.wide.len() / 3);
        while high - low > 1 {
            let middle = (low + high) / 2;
            if self.wide_run(middle).0 <= point { low = middle } else { high = middle }
        }
        self.wide_run(low).1
    }
}
