//! The limits that keep rule functions, and the dropping of their values, within the stack.
//!
//! A count of levels alone cannot do, as frames are as large as the grammar's values make them.

use crate::engine::Settings;

pub(crate) const DEFAULT_MAX_DEPTH: usize = 1000;
/// The stack of the main thread on Windows and wasm32. Other threads have more.
const DEFAULT_STACK: usize = 1 << 20;
/// The height of a value of generated types.
const MAX_HEIGHT: usize = 4096;
/// The stack that dropping one level of such a value can take in a debug build.
const DROP_PER_LEVEL: usize = 192;
/// Values are measured against the stack each time that they have grown by so many levels.
const HEIGHT_STRIDE: usize = 16;

#[derive(Default)]
pub(super) struct Limits {
    depth: usize,
    max_depth: usize,
    /// The stack's address when the parse began. It grows downwards.
    base: usize,
    /// The bytes that nesting and dropping may take; `usize::MAX` if they are not measured.
    room: usize,
    /// Above this address, the stack is surely not in danger.
    easy: usize,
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
    pub fn new(settings: &Settings) -> Limits {
        let max_depth = settings.max_depth.unwrap_or(DEFAULT_MAX_DEPTH);
        // The rest is for the caller, the engines and the actions.
        let usable = |stack: usize| stack - (stack / 8 + (32 << 10)).min(stack / 2);
        let room = match settings.max_stack {
            Some(stack) => usable(stack),
            None if max_depth > DEFAULT_MAX_DEPTH => usize::MAX,
            None => usable(DEFAULT_STACK),
        };
        let base = stack_address();
        Limits { depth: 0, max_depth, base, room, easy: base.saturating_sub(room / 4), height: 0 }
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Goes one level deeper, if that is allowed.
    #[inline]
    pub fn enter(&mut self) -> bool {
        let is_easy = self.depth < self.max_depth && core::ptr::from_mut(&mut 0u8).addr() > self.easy;
        let is_allowed = is_easy || self.allows_another_level();
        self.depth += 1;
        is_allowed
    }

    #[inline]
    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    /// Counts another level of a value, and says whether it can still be dropped here.
    #[inline]
    pub fn grow(&mut self) -> bool {
        self.height += 1;
        !self.height.is_multiple_of(HEIGHT_STRIDE) && self.height <= MAX_HEIGHT || self.allows_this_height()
    }

    fn used(&self) -> usize {
        self.base.abs_diff(stack_address())
    }

    #[cold]
    fn allows_another_level(&self) -> bool {
        let used = self.used();
        self.depth < self.max_depth && used + used / (self.depth + 1) < self.room
    }

    #[cold]
    fn allows_this_height(&self) -> bool {
        let dropping = self.height.saturating_mul(DROP_PER_LEVEL);
        self.height <= MAX_HEIGHT.max(self.max_depth) && self.used().saturating_add(dropping) <= self.room
    }
}
