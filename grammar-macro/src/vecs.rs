//! Fills vectors by plain loops, for the sake of our users' build time.
//!
//! The standard `collect` and `extend` expand to some twenty functions at each call. They pay that back
//! only when they are optimised, and Cargo does not optimise a macro.

pub(crate) trait CollectVec: Iterator + Sized {
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        // A `for` would add a function for each type of iterator.
        #[allow(clippy::while_let_on_iterator)]
        while let Some(item) = self.next() {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> CollectVec for I {}

pub(crate) trait PushAll<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}

/// The index of a value in a short list, to which it is added if it is new.
pub fn index_or_push<T: PartialEq>(all: &mut Vec<T>, one: T) -> usize {
    for (index, known) in all.iter().enumerate() {
        if *known == one {
            return index;
        }
    }
    all.push(one);
    all.len() - 1
}
