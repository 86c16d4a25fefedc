//! The limits that keep rule functions, and the dropping of their values, within the stack.

use super::{Cursor, Parsed};
use crate::{input::Input, language::Failure, lexer::Grammar};

pub(crate) const DEFAULT_MAX_DEPTH: usize = 1000;
/// The height of a value of generated types. Dropping one takes stack for each level.
const MAX_HEIGHT: usize = 4096;
/// The stack that nesting may take. The rest of 2 MiB is for the caller and for dropping values.
const MAX_STACK: usize = 1408 << 10;
/// The stack is measured with care only once this much of it seems to be in use.
const EASY_STACK: usize = 256 << 10;

/// A count of levels alone cannot do, as frames are as large as the grammar's values make them.
pub(super) struct Limits {
    depth: usize,
    max_depth: usize,
    /// The stack's address when the parse began. It grows downwards.
    base: usize,
    /// The height of the highest value built for the current operand.
    pub height: usize,
}

/// Never inlined, so that its addresses come from one kind of frame, under sanitizers too.
#[inline(never)]
fn stack_address() -> usize {
    let local = 0u8;
    core::hint::black_box(&raw const local).addr()
}

impl Limits {
    #[inline]
    pub fn new(max_depth: usize) -> Limits {
        Limits { depth: 0, max_depth, base: stack_address(), height: 0 }
    }

    #[inline]
    fn is_easy(&self) -> bool {
        self.depth < self.max_depth && core::ptr::from_mut(&mut 0u8).addr() + EASY_STACK > self.base
    }

    #[cold]
    fn allows_another_level(&self) -> bool {
        let used = self.base.abs_diff(stack_address());
        let fits = used + used / (self.depth + 1) < MAX_STACK;
        self.depth < self.max_depth && (fits || self.max_depth > DEFAULT_MAX_DEPTH)
    }
}

impl<G: Grammar<I>, I: Input + ?Sized, A, const REPLAY: bool> Cursor<'_, '_, G, I, A, REPLAY> {
    /// Goes one level deeper.
    #[inline]
    pub fn enter(&mut self) -> Parsed<()> {
        if !self.limits.is_easy() && !self.limits.allows_another_level() {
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
