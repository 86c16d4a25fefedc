//! The items at one position of the chart, without duplicates.

use alloc::{vec, vec::Vec};

use crate::table::StateId;

/// A state within a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Item {
    pub state: StateId,
    pub call: u32,
}

/// A hash set that keeps the order of insertion, and is emptied in constant time.
pub(crate) struct Set {
    items: Vec<Item>,
    /// The id of the first item.
    first_id: u32,
    /// `base` plus an index into `items`. Anything less is a free slot.
    slots: Vec<u64>,
    base: u64,
}

impl Set {
    pub fn new() -> Set {
        Set { items: Vec::with_capacity(16), first_id: 0, slots: vec![0; 64], base: 1 }
    }

    /// Empties the set. Ids go on from the last one if `keep_ids`.
    pub fn clear(&mut self, keep_ids: bool) {
        if keep_ids {
            self.first_id += self.items.len() as u32;
        }
        self.base += self.items.len() as u64;
        self.items.clear();
    }

    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The id and the item at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> Option<(u32, Item)> {
        self.items.get(index).map(|&item| (self.first_id + index as u32, item))
    }

    /// The id of the item, which is added if it is new.
    #[inline]
    pub fn insert(&mut self, item: Item) -> u32 {
        let mask = self.slots.len() - 1;
        let hash = ((item.call as u64) << 32 | item.state as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut slot = (hash >> 36) as usize & mask;
        loop {
            let entry = self.slots[slot];
            if entry < self.base {
                break;
            }
            let index = (entry - self.base) as usize;
            let other = self.items[index];
            if other.state == item.state && other.call == item.call {
                return self.first_id + index as u32;
            }
            slot = (slot + 1) & mask;
        }
        let index = self.items.len();
        self.slots[slot] = self.base + index as u64;
        self.items.push(item);
        if index * 4 > mask {
            self.grow();
        }
        self.first_id + index as u32
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![0; self.slots.len() * 2];
        for item in core::mem::take(&mut self.items) {
            self.insert(item);
        }
    }
}
