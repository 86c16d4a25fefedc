//! Sorting. Each use of the standard sorts compiles a large copy of them, and every user waits for
//! this crate to compile, so all share one here.

use crate::vecs::CollectVec;

/// Sorts by a number, keeping the order of ties.
pub fn by_key<T>(items: &mut [T], key: impl Fn(&T) -> u64) {
    let mut keys = Vec::new();
    for item in items.iter() {
        keys.push(key(item));
    }
    for (place, &source) in swaps(&keys).iter().enumerate() {
        items.swap(place, source);
    }
}

/// For each place in turn, the place to swap it with.
fn swaps(keys: &[u64]) -> Vec<usize> {
    let mut order = Vec::new();
    for (index, &key) in keys.iter().enumerate() {
        order.push((key, index));
    }
    order.sort_unstable();
    // Which item is at each place, and at which place each item is.
    let mut items = (0..keys.len()).collect_vec();
    let mut places = items.clone();
    let mut swaps = Vec::new();
    for &(_, item) in &order {
        let displaced = items[swaps.len()];
        let source = places[item];
        items[source] = displaced;
        places[displaced] = source;
        swaps.push(source);
    }
    swaps
}
