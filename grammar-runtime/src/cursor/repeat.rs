//! Options, repetitions and lists. Where nothing is collected the items are `()`, and a `Vec` of
//! those never allocates.

use alloc::vec::Vec;

use super::{Cursor, Parsed};

impl<G, I: ?Sized, A, const REPLAY: bool> Cursor<'_, '_, G, I, A, REPLAY> {
    /// Matches `item` if `present`.
    #[inline]
    pub fn optional<T>(
        &mut self,
        present: impl FnOnce(&mut Self) -> bool,
        item: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        if present(self) { item(self).map(Some) } else { Ok(None) }
    }

    /// Matches `item` `min` times, then while there is `more`, up to `max` times.
    #[inline]
    pub fn repeat<T>(
        &mut self,
        min: usize,
        max: Option<usize>,
        mut more: impl FnMut(&mut Self) -> bool,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while items.len() < min || max != Some(items.len()) && more(self) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// If there is `any`, matches `item` for as long as `separator` says that another follows.
    #[inline]
    pub fn list<T>(
        &mut self,
        any: impl FnOnce(&mut Self) -> bool,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
        mut separator: impl FnMut(&mut Self) -> Parsed<bool>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        let mut more = any(self);
        while more {
            items.push(item(self)?);
            more = separator(self)?;
        }
        Ok(items)
    }
}
