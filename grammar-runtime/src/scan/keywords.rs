//! Looks a name up among keywords that match in any letter case.

use super::dfa::Words;

/// A hash table with linear probing, which the macro fills to a quarter at most.
pub struct Keywords {
    /// An index into `entries` plus one, or 0. Their number is a power of two.
    pub slots: Words,
    /// Each keyword in lower case, with its key.
    pub entries: &'static [(&'static [u8], u16)],
}

impl Keywords {
    /// The key of a word, which is not empty, if it is a keyword.
    #[inline]
    pub fn find(&self, word: &[u8]) -> Option<u16> {
        let letter = |index: usize| u32::from(word[index] | 0x20);
        let packed = letter(0)
            | letter(word.len() / 2) << 8
            | letter(word.len() - 1) << 16
            | (word.len() as u32) << 24;
        let mut slot = (packed.wrapping_mul(0x9e37_79b1) >> 15) as usize;
        loop {
            let number = self.slots.get(slot & (self.slots.len() - 1));
            let (keyword, key) = self.entries[usize::from(number.checked_sub(1)?)];
            if keyword.len() == word.len()
                && keyword.iter().zip(word).all(|(a, b)| *a == b.to_ascii_lowercase())
            {
                return Some(key);
            }
            slot += 1;
        }
    }
}
