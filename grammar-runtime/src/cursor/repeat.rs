//! Repetitions and lists. Each round keeps its own value, if that is wanted.

use alloc::vec::Vec;

use super::state::{Cursor, Parsed};

/// Allocates a list before its first round, so that the round's value can go straight into it. Most lists
/// are short, so one of large values begins with room for just one.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn make_room<T>(items: &mut Vec<T>) {
    const LARGE: usize = 128;
    if items.capacity() == 0 {
        *items = Vec::with_capacity(if size_of::<T>() <= LARGE { 4 } else { 1 });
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
