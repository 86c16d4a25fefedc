//! Sorting. Each use of the standard sorts compiles a large copy of them, and every user waits for
//! this crate to compile, so all share one here.

use crate::vecs::PushAll;
/// Sorts by a number, keeping the order of ties.
pub fn by_key<T>(items: &mut Vec<T>, key: impl Fn(&T) -> u64) {
    let (mut order, mut slots) = (Vec::new(), Vec::new());
    for item in items.drain(..) {
        order.push((key(&item), slots.len()));
        slots.push(Some(item));
    }
    order.sort_unstable();
    for (_, index) in order {
        items.push_all(slots[index].take());
    }
}
