//! The limits that keep rule functions, and the dropping of their values, within the stack.

use super::{Cursor, Parsed};
use crate::{input::Input, language::Failure, lexer::Grammar};

pub(crate) const DEFAULT_MAX_DEPTH: usize = 1000;
/// The height of a value of generated types. Dropping one takes stack for each level.
const MAX_HEIGHT: usize = 4096;
/// The stack that nesting may take. The rest of 2 MiB is for the caller and for dropping values.
const MAX_STACK: usize = 1408 << 10;
/// The stack is measured only below this many levels, which keeps that off the hot path.
const SHALLOW: usize = if cfg!(debug_assertions) { 1 } else { 12 };

pub(super) struct Limits {
    depth: usize,
    /// The depth from which each level is checked.
    checked: usize,
    max_depth: usize,
    /// The stack's address at the first level that is checked.
    base: usize,
    /// The height of the highest value built for the current operand.
    pub height: usize,
}

impl Limits {
    #[inline]
    pub fn new(max_depth: usize) -> Limits {
        Limits { depth: 0, checked: max_depth.min(SHALLOW), max_depth, base: 0, height: 0 }
    }

    /// A count alone cannot do: a level's frames are as large as the grammar's values make them.
    /// Never inlined, so that every address comes from the same kind of frame, under sanitizers too.
    #[inline(never)]
    fn allows_another_level(&mut self) -> bool {
        let marker = 0u8;
        let address = core::ptr::from_ref(core::hint::black_box(&marker)).addr();
        if self.depth == self.checked {
            self.base = address;
        }
        // The levels above `base` are taken to be like those below it.
        let used = self.base.abs_diff(address);
        let used = used + used / (self.depth - self.checked).max(1) * self.checked;
        self.depth < self.max_depth && (used < MAX_STACK || self.max_depth > DEFAULT_MAX_DEPTH)
    }
}

impl<G: Grammar<I>, I: Input + ?Sized, A, const REPLAY: bool> Cursor<'_, '_, G, I, A, REPLAY> {
    /// Goes one level deeper.
    #[inline]
    pub fn enter(&mut self) -> Parsed<()> {
        if self.limits.depth >= self.limits.checked && !self.limits.allows_another_level() {
            return Err(self.fail(Failure::TooDeep(self.at)));
        }
        self.limits.depth += 1;
        Ok(())
    }

    /// Comes back from [`enter`](Self::enter).
    #[inline]
    pub fn leave(&mut self) {
        self.limits.depth -= 1;
    }

    /// Counts a level that a loop is about to add to a value of generated types.
    #[inline]
    pub fn grow(&mut self) -> Parsed<()> {
        self.limits.height += 1;
        if self.limits.height > MAX_HEIGHT && self.limits.height > self.limits.max_depth {
            return Err(self.fail(Failure::TooHigh(self.at)));
        }
        Ok(())
    }
}
