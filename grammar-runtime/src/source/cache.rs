//! Tokens that a lexer has cut lately, so that reading ahead does not mean cutting them twice.

use alloc::{vec, vec::Vec};

use crate::table::{Key, LexerId, UNKNOWN};

/// What comes next in the input, after any skipped text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Token {
    pub(crate) key: Key,
    pub(crate) start: usize,
    /// Its end, if a lexer has cut it.
    pub(crate) end: usize,
}

impl Token {
    /// In a grammar with context, what comes next until some lexer has been asked. No table has an
    /// entry for its key.
    #[inline]
    pub(crate) fn unread(offset: usize, position: usize) -> Token {
        Token { key: UNKNOWN, start: offset, end: position }
    }
}

/// Where the lexer began plus one, and the token's start, end and key. It is an array so that the
/// allocator can hand out free slots, which are all zero, without a loop.
type Slot = [u32; 4];

/// Each token has one possible slot, and takes it from any that was there.
#[derive(Default)]
pub(crate) struct Cache {
    slots: Vec<Slot>,
    /// No token is kept that was cut from this offset on.
    horizon: usize,
}

impl Cache {
    /// With so many slots, no two lexers share one for the tokens that they cut from one offset.
    pub const LEAST_FOR_LEXERS: usize = 64;

    /// Makes room for the tokens of about this much text. At first there is none.
    #[inline]
    pub fn reserve(&mut self, bytes: usize) {
        const MOST: usize = 1 << 16;
        let slots = bytes.min(MOST);
        if slots > self.slots.len() {
            self.slots = vec![[0; 4]; slots.next_power_of_two()];
        }
    }

    /// Makes room for the few tokens that are read ahead of one place.
    #[inline]
    pub fn reserve_near(&mut self) {
        self.reserve(Cache::LEAST_FOR_LEXERS);
    }

    #[inline]
    fn index(&self, lexer: LexerId, from: usize) -> usize {
        (from + usize::from(lexer.0)) & self.slots.len().wrapping_sub(1)
    }

    #[inline]
    pub fn get(&self, lexer: LexerId, from: usize) -> Option<Token> {
        if from >= self.horizon {
            return None;
        }
        let &[tag, start, end, key] = self.slots.get(self.index(lexer, from))?;
        let token = Token { key: key as Key, start: start as usize, end: end as usize };
        (tag as usize == from + 1).then_some(token)
    }

    #[inline]
    pub fn put(&mut self, lexer: LexerId, from: usize, Token { key, start, end }: Token) {
        let index = self.index(lexer, from);
        if let Some(slot) = self.slots.get_mut(index)
            && end < u32::MAX as usize
        {
            *slot = [from as u32 + 1, start as u32, end as u32, key.into()];
            self.horizon = self.horizon.max(from + 1);
        }
    }
}
