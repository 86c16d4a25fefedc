//! Sets and a map for small records.

use alloc::{vec, vec::Vec};

/// A record that can be boiled down to 64 bits, which need not be well mixed.
pub(crate) trait Digest: Copy + Eq {
    fn digest(self) -> u64;
}

/// It keeps the order of insertion, is emptied in constant time, and allocates only when used.
pub(crate) struct Set<T> {
    members: Vec<T>,
    /// `base` plus an index into `members`. Anything less is a free slot.
    slots: Vec<u64>,
    base: u64,
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Set { members: Vec::new(), slots: Vec::new(), base: 1 }
    }
}

impl<T: Digest> Set<T> {
    #[inline]
    pub fn members(&self) -> &[T] {
        &self.members
    }

    #[inline]
    pub fn clear(&mut self) {
        self.base += self.members.len() as u64;
        self.members.clear();
    }

    /// Removes the newest members.
    #[inline]
    pub fn truncate(&mut self, length: usize) {
        // No older member had to step over the slot of the newest, so that slot can simply be freed.
        while let Some(&newest) = self.members[length..].last() {
            let (slot, _) = self.probe(newest);
            self.slots[slot] = 0;
            self.members.pop();
        }
    }

    #[inline]
    pub fn index_of(&self, member: T) -> Option<usize> {
        if self.members.is_empty() { None } else { self.probe(member).1 }
    }

    /// The index of the member, which is added at the end if it is new.
    #[inline]
    pub fn insert(&mut self, member: T) -> usize {
        if self.members.len() * 4 >= self.slots.len() {
            self.grow();
        }
        let (slot, index) = self.probe(member);
        index.unwrap_or_else(|| {
            self.slots[slot] = self.base + self.members.len() as u64;
            self.members.push(member);
            self.members.len() - 1
        })
    }

    /// Adds a member, and says whether it is new.
    #[inline]
    pub fn add(&mut self, member: T) -> bool {
        let length = self.members.len();
        self.insert(member) == length
    }

    /// The slot that the member has or would get, and its index if it is there.
    #[inline]
    fn probe(&self, member: T) -> (usize, Option<usize>) {
        let mask = self.slots.len() - 1;
        let mut slot = (member.digest().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 36) as usize & mask;
        while let Some(index) = self.slots[slot].checked_sub(self.base) {
            if self.members[index as usize] == member {
                return (slot, Some(index as usize));
            }
            slot = (slot + 1) & mask;
        }
        (slot, None)
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![0; (self.slots.len() * 2).max(64)];
        self.members.reserve(16);
        for index in 0..self.members.len() {
            let (slot, _) = self.probe(self.members[index]);
            self.slots[slot] = self.base + index as u64;
        }
    }
}

/// A value for each member of a set.
pub(crate) struct Map<K, V> {
    keys: Set<K>,
    values: Vec<V>,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Map { keys: Set::default(), values: Vec::new() }
    }
}

impl<K: Digest, V: Copy> Map<K, V> {
    #[inline]
    pub fn get(&self, key: K) -> Option<V> {
        self.keys.index_of(key).map(|index| self.values[index])
    }

    /// A key keeps the value that it was given first.
    pub fn insert(&mut self, key: K, value: V) {
        if self.keys.add(key) {
            self.values.push(value);
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.keys.clear();
        self.values.clear();
    }
}

/// Adds to a sorted list, unless it is there. For a list no longer than a grammar this is as quick as a
/// `BTreeSet` or a sort, each of which adds some 10 KB to a program.
pub(crate) fn insert_sorted<T: Ord>(list: &mut Vec<T>, member: T) {
    if let Err(index) = list.binary_search(&member) {
        list.insert(index, member);
    }
}
