//! Numbers a few values in the order in which they are met.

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
