//! Partitions of the alphabet, whose symbols are bytes or characters.

use crate::vecs::{CollectVec, PushAll};
use crate::{hash::Map, sort};

/// A class for each symbol, as runs: the first symbol of each, and its class.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Classes {
    pub runs: Vec<(u32, usize)>,
    /// The symbol after the last.
    pub end: u32,
}

impl Classes {
    pub fn end(is_wide: bool) -> u32 {
        if is_wide { u32::from(char::MAX) + 1 } else { 256 }
    }

    /// Class 1 for the symbols in the sorted, inclusive ranges, and 0 for the rest.
    pub fn of_set(ranges: impl IntoIterator<Item = (u32, u32)>, is_wide: bool) -> Classes {
        let end = Classes::end(is_wide);
        let mut runs = vec![(0, 0)];
        for (low, high) in ranges {
            runs.pop_if(|last| last.0 == low);
            runs.push((low, 1));
            runs.push_all((high + 1 < end).then_some((high + 1, 0)));
        }
        Classes { runs, end }
    }

    pub fn class_of(&self, symbol: u32) -> usize {
        self.runs[self.runs.partition_point(|run| run.0 <= symbol) - 1].1
    }

    /// Each run's first and last symbol, and its class.
    pub fn ranges(&self) -> impl Iterator<Item = (u32, u32, usize)> {
        let ends = self.runs.iter().skip(1).map(|run| run.0).chain([self.end]);
        self.runs.iter().zip(ends).map(|(&(low, class), end)| (low, end - 1, class))
    }

    /// The coarsest partition that separates all that the parts do, and the most readable symbol
    /// of each of its classes.
    pub fn joint<'a>(parts: impl Iterator<Item = &'a Classes> + Clone, is_wide: bool) -> (Classes, Vec<u32>) {
        let mut starts: Vec<u32> =
            parts.clone().flat_map(|part| &part.runs).map(|run| run.0).chain([0]).collect_vec();
        sort::by_key(&mut starts, |&start| start.into());
        starts.dedup();
        let mut ids = vec![0; starts.len()];
        let mut count = 0;
        for part in parts {
            let mut split = Map::default();
            for (low, high, class) in part.ranges().filter(|range| range.2 != 0) {
                for id in &mut ids[starts.partition_point(|&start| start < low)
                    ..starts.partition_point(|&start| start <= high)]
                {
                    *id = *split.entry((*id, class)).or_insert_with(|| {
                        count += 1;
                        count
                    });
                }
            }
        }
        let mut numbers = Map::default();
        let mut joint = Classes { runs: Vec::new(), end: Classes::end(is_wide) };
        for (start, id) in starts.into_iter().zip(ids) {
            let next = numbers.len();
            joint.runs.push((start, *numbers.entry(id).or_insert(next)));
        }
        joint.runs.dedup_by_key(|run| run.1);
        let mut symbols = vec![u32::MAX; numbers.len()];
        for (low, high, class) in joint.ranges() {
            let favourites = [b'a', b'1', b'A', b' ']
                .map(u32::from)
                .into_iter()
                .filter(|symbol| (low..=high).contains(symbol));
            symbols[class] = favourites
                .chain([low, high, symbols[class]])
                .min_by_key(|&symbol| ugliness(symbol))
                .unwrap_or(low);
        }
        (joint, symbols)
    }
}

/// Orders symbols by how well they serve in an example.
pub fn ugliness(symbol: u32) -> u64 {
    let rank: u64 = match char::from_u32(symbol) {
        Some('a'..='z') => 0,
        Some('1'..='9') => 1,
        Some('0' | 'A'..='Z') => 2,
        Some(' '..='~') => 3,
        Some('\n') => 4,
        Some(c) if c.is_alphanumeric() => 5,
        Some(_) => 6,
        None => 7,
    };
    rank << 32 | u64::from(symbol)
}
