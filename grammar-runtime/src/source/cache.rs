//! Tokens that a lexer has cut lately, so that reading ahead does not mean cutting them twice.

use alloc::{vec, vec::Vec};

use crate::table::Key;

/// What comes next in the input, after any skipped text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub(crate) key: Key,
    pub(crate) start: usize,
    /// Its end, if a lexer has cut it.
    pub(crate) end: usize,
}

#[derive(Clone, Copy)]
struct Slot {
    /// Where the lexer began, plus one. It is 0 in a free slot.
    from: u32,
    start: u32,
    end: u32,
    key: Key,
}

/// Each token has one possible slot, and takes it from any that was there.
#[derive(Default)]
pub(crate) struct Cache {
    slots: Vec<Slot>,
    /// No token is kept that was cut from this offset on.
    horizon: usize,
}

impl Cache {
    /// Makes room for the tokens of about this much text. At first there is none.
    #[inline]
    pub fn reserve(&mut self, bytes: usize) {
        const MOST: usize = 1 << 16;
        let slots = bytes.min(MOST) / 2 + 1;
        if slots > self.slots.len() {
            self.slots = vec![Slot { from: 0, start: 0, end: 0, key: 0 }; slots.next_power_of_two()];
        }
    }

    #[inline]
    fn index(&self, from: usize) -> usize {
        // Few tokens are as close together as one byte.
        (from / 2) & self.slots.len().wrapping_sub(1)
    }

    #[inline]
    pub fn get(&self, from: usize) -> Option<Token> {
        if from >= self.horizon {
            return None;
        }
        let slot = self.slots.get(self.index(from))?;
        let token = Token { key: slot.key, start: slot.start as usize, end: slot.end as usize };
        (slot.from as usize == from + 1).then_some(token)
    }

    #[inline]
    pub fn put(&mut self, from: usize, Token { key, start, end }: Token) {
        let index = self.index(from);
        if let Some(slot) = self.slots.get_mut(index)
            && end < u32::MAX as usize
        {
            *slot = Slot { from: from as u32 + 1, start: start as u32, end: end as u32, key };
            self.horizon = self.horizon.max(from + 1);
        }
    }
}
