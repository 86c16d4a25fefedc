//! Sets of small numbers.

#[derive(Clone, Default)]
pub struct Bits(Vec<u128>);

impl Bits {
    pub fn only(bit: usize) -> Bits {
        let mut bits = Bits::default();
        bits.insert(bit);
        bits
    }

    pub fn contains(&self, bit: usize) -> bool {
        self.0.get(bit / 128).is_some_and(|word| word >> (bit % 128) & 1 == 1)
    }

    pub fn insert(&mut self, bit: usize) {
        self.0.resize(self.0.len().max(bit / 128 + 1), 0);
        self.0[bit / 128] |= 1 << (bit % 128);
    }

    pub fn remove(&mut self, bit: usize) {
        if let Some(word) = self.0.get_mut(bit / 128) {
            *word &= !(1 << (bit % 128));
        }
    }

    /// Adds the members of `other`, and says whether any was new.
    pub fn absorb(&mut self, other: &Bits) -> bool {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        let mut grew = false;
        for index in 0..other.0.len() {
            grew |= other.0[index] & !self.0[index] != 0;
            self.0[index] |= other.0[index];
        }
        grew
    }

    /// Whether the two have a member in common.
    pub fn meets(&self, other: &Bits) -> bool {
        for index in 0..self.0.len().min(other.0.len()) {
            if self.0[index] & other.0[index] != 0 {
                return true;
            }
        }
        false
    }

    pub fn iter(&self) -> Members<'_> {
        Members { words: &self.0, words_begun: 0, rest: 0 }
    }
}

/// The members of a set, in rising order.
pub struct Members<'a> {
    words: &'a [u128],
    words_begun: usize,
    /// What is left of the last word that was begun.
    rest: u128,
}

impl Iterator for Members<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        while self.rest == 0 {
            self.rest = *self.words.get(self.words_begun)?;
            self.words_begun += 1;
        }
        let bit = self.rest.trailing_zeros() as usize;
        self.rest &= self.rest - 1;
        Some((self.words_begun - 1) * 128 + bit)
    }
}
