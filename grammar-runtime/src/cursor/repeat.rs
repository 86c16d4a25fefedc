//! Repetitions and lists. Each round keeps its own value, if that is wanted.

use alloc::vec::Vec;

use super::state::{Cursor, Parsed};

/// The lengths of the last lists, by their place in the grammar and their depth. Data is mostly regular,
/// and a list that is allocated at its length takes less memory and never grows.
#[derive(Default)]
pub(super) struct Lengths([Streak; 16]);

#[derive(Clone, Copy, Default)]
struct Streak {
    length: u8,
    /// The number of lists just before that had that length too.
    repeats: u8,
}

impl<G, I: ?Sized, A> Cursor<'_, '_, G, I, A> {
    #[inline(always)]
    fn streak(&mut self, list: usize) -> &mut Streak {
        let streaks = &mut self.lengths.0;
        &mut streaks[list.wrapping_add(self.limits.depth()) % streaks.len()]
    }

    /// Allocates a list before its first round, so that the round's value can go straight into it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn make_room<T>(&mut self, list: usize, items: &mut Vec<T>) {
        const LARGE: usize = 128;
        /// A guess that is too low costs more than one that is right saves.
        const SURE: u8 = 8;
        if items.capacity() == 0 {
            let streak = *self.streak(list);
            // Most lists are short, so one of large values begins with room for just one.
            let usual = if size_of::<T>() <= LARGE { 4 } else { 1 };
            *items = Vec::with_capacity(if streak.repeats >= SURE { streak.length.into() } else { usual });
        }
    }

    /// Notes the length of a list that has ended.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note_length(&mut self, list: usize, length: usize) {
        if length > 0 {
            let (streak, length) = (self.streak(list), length.min(u8::MAX.into()) as u8);
            let repeats = if streak.length == length { streak.repeats.saturating_add(1) } else { 0 };
            *streak = Streak { length, repeats };
        }
    }
}

impl<G, I: ?Sized, A> Cursor<'_, '_, G, I, A> {
    /// Matches `round` `min` times, then while there is `more`, up to `max` times.
    #[inline]
    pub fn repeat(
        &mut self,
        min: usize,
        max: Option<usize>,
        mut more: impl FnMut(&mut Self) -> Parsed<bool>,
        mut round: impl FnMut(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        let mut count = 0;
        while count < min || max != Some(count) && more(self)? {
            round(self)?;
            count += 1;
        }
        Ok(())
    }

    /// If there is `any`, matches `round` for as long as `separator` says that another follows.
    #[inline]
    pub fn list(
        &mut self,
        any: impl FnOnce(&mut Self) -> Parsed<bool>,
        mut round: impl FnMut(&mut Self) -> Parsed<()>,
        mut separator: impl FnMut(&mut Self) -> Parsed<bool>,
    ) -> Parsed<()> {
        let mut more = any(self)?;
        while more {
            round(self)?;
            more = separator(self)?;
        }
        Ok(())
    }
}
