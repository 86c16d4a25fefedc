//! Hash tables that keep the order of insertion.
//!
//! A macro is built without optimisation. Each type of standard table then adds some fifty functions to every
//! user's build, and its hasher takes longer than the searches that use it.

use std::{
    borrow::Borrow,
    hash::{Hash, Hasher},
    ops::Index,
};

#[derive(Clone)]
pub struct Map<K, V> {
    entries: Vec<(K, V)>,
    slots: Slots,
}

#[derive(Clone)]
pub struct Set<T>(Map<T, ()>);

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Map { entries: Vec::new(), slots: Slots::default() }
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Set(Map::default())
    }
}

impl<K: Hash + Eq, V> Map<K, V> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.entries[self.index_of(key)?].1)
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        let index = self.index_of(key)?;
        Some(&mut self.entries[index].1)
    }

    fn index_of<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        self.slots.find(hash(key), &|index| self.entries[index].0.borrow() == key)
    }

    pub fn contains_key(&self, key: &K) -> bool {
        self.index_of(key).is_some()
    }

    pub fn retain(&mut self, is_kept: &dyn Fn(&K, &V) -> bool) {
        let hashes = std::mem::take(&mut self.slots).hashes;
        for (index, entry) in std::mem::take(&mut self.entries).into_iter().enumerate() {
            if is_kept(&entry.0, &entry.1) {
                self.slots.push(hashes[index]);
                self.entries.push(entry);
            }
        }
    }

    /// Gives the value that the key had.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.place(&key) {
            Some(index) => return Some(std::mem::replace(&mut self.entries[index].1, value)),
            None => self.entries.push((key, value)),
        }
        None
    }

    /// The value of a key, which is this one if it had none.
    pub fn get_or_insert(&mut self, key: K, value: V) -> &mut V {
        let index = self.place(&key).unwrap_or(self.entries.len());
        if index == self.entries.len() {
            self.entries.push((key, value));
        }
        &mut self.entries[index].1
    }

    /// The index of a key's entry. If there is none, the caller must push it.
    fn place(&mut self, key: &K) -> Option<usize> {
        let hash = hash(key);
        let found = self.slots.find(hash, &|index| self.entries[index].0 == *key);
        if found.is_none() {
            self.slots.push(hash);
        }
        found
    }
}

impl<K: Hash + Eq, V> Index<&K> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("an earlier stage has put the key in")
    }
}

impl<T: Hash + Eq> Set<T> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.entries.iter().map(|(member, ())| member)
    }

    pub fn contains<Q: Hash + Eq + ?Sized>(&self, member: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.0.get(member).is_some()
    }

    /// Says whether the member is new.
    pub fn insert(&mut self, member: T) -> bool {
        self.0.insert(member, ()).is_none()
    }
}

/// Finds the indexes of entries by their hashes. It is not generic, so that it is compiled once.
#[derive(Clone, Default)]
struct Slots {
    /// The hash of each entry.
    hashes: Vec<u64>,
    /// An index plus one, or 0. Their number is a power of two, and at least half are free.
    slots: Vec<usize>,
}

impl Slots {
    fn find(&self, hash: u64, is_it: &dyn Fn(usize) -> bool) -> Option<usize> {
        let mask = self.slots.len().checked_sub(1)?;
        let mut slot = hash as usize & mask;
        while self.slots[slot] != 0 {
            let index = self.slots[slot] - 1;
            if self.hashes[index] == hash && is_it(index) {
                return Some(index);
            }
            slot = (slot + 1) & mask;
        }
        None
    }

    /// Adds the next index.
    fn push(&mut self, hash: u64) {
        self.hashes.push(hash);
        let mut unplaced = self.hashes.len() - 1;
        if 2 * self.hashes.len() > self.slots.len() {
            self.slots = vec![0; (4 * self.slots.len()).max(16)];
            unplaced = 0;
        }
        let mask = self.slots.len() - 1;
        for index in unplaced..self.hashes.len() {
            let mut slot = self.hashes[index] as usize & mask;
            while self.slots[slot] != 0 {
                slot = (slot + 1) & mask;
            }
            self.slots[slot] = index + 1;
        }
    }
}

fn hash<T: Hash + ?Sized>(value: &T) -> u64 {
    let mut hasher = Multiplier(0);
    value.hash(&mut hasher);
    hasher.finish()
}

struct Multiplier(u64);

impl Hasher for Multiplier {
    fn write(&mut self, mut bytes: &[u8]) {
        while let Some((word, rest)) = bytes.split_first_chunk() {
            self.write_u64(u64::from_ne_bytes(*word));
            bytes = rest;
        }
        for &byte in bytes {
            self.write_u64(byte.into());
        }
    }

    fn write_u32(&mut self, number: u32) {
        self.write_u64(number.into());
    }

    fn write_usize(&mut self, number: usize) {
        self.write_u64(number as u64);
    }

    fn write_u64(&mut self, number: u64) {
        self.0 = (self.0 ^ number).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.0 ^= self.0 >> 32;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::Map;

    #[test]
    fn a_map_agrees_with_the_standard_one() {
        let (mut ours, mut theirs) = (Map::default(), std::collections::HashMap::new());
        for step in 0..5000usize {
            let key = format!("k{}", step * step % 1009);
            assert_eq!(ours.insert(key.clone(), step), theirs.insert(key, step));
            if step % 700 == 0 {
                ours.retain(&|_, value| value % 3 != 0);
                theirs.retain(|_, value| *value % 3 != 0);
            }
            let other = format!("k{}", step % 1009);
            assert_eq!((ours.get(&other), ours.len()), (theirs.get(&other), theirs.len()));
        }
    }
}
