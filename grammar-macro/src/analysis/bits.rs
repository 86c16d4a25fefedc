//! Sets of small numbers.

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bits(Vec<u128>);

impl Bits {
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

    pub fn meets(&self, other: &Bits) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| index * 128 + rest.trailing_zeros() as usize)
        })
    }
}

impl FromIterator<usize> for Bits {
    fn from_iter<T: IntoIterator<Item = usize>>(members: T) -> Bits {
        let mut bits = Bits::default();
        members.into_iter().for_each(|bit| bits.insert(bit));
        bits
    }
}
