//! Divides the alphabet into classes that an automaton need not tell apart. Its symbols are bytes or,
//! if it is *wide*, characters.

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
    pub fn of_set(ranges: &[(u32, u32)], is_wide: bool) -> Classes {
        let end = Classes::end(is_wide);
        let mut runs = vec![(0, 0)];
        for &(low, high) in ranges {
            if runs[runs.len() - 1].0 == low {
                runs.pop();
            }
            runs.push((low, 1));
            if high + 1 < end {
                runs.push((high + 1, 0));
            }
        }
        Classes { runs, end }
    }

    pub fn class_of(&self, symbol: u32) -> usize {
        self.runs[self.runs.partition_point(|run| run.0 <= symbol) - 1].1
    }

    /// Each run's first and last symbol, and its class.
    pub fn ranges(&self) -> impl Iterator<Item = (u32, u32, usize)> {
        (0..self.runs.len()).map(|index| {
            let (low, class) = self.runs[index];
            let end = self.runs.get(index + 1).map_or(self.end, |next| next.0);
            (low, end - 1, class)
        })
    }

    /// The coarsest partition that separates all that the parts do, and the most readable symbol
    /// of each of its classes.
    pub fn joint(parts: &[&Classes], is_wide: bool) -> (Classes, Vec<u32>) {
        let mut starts = vec![0];
        for part in parts {
            for &(start, _) in &part.runs {
                starts.push(start);
            }
        }
        sort::by_key(&mut starts, |&start| start.into());
        starts.dedup();
        let ids = separate(&starts, parts);
        let mut numbers: Map<usize, usize> = Map::default();
        let mut joint = Classes { runs: Vec::new(), end: Classes::end(is_wide) };
        for (index, &id) in ids.iter().enumerate() {
            if index == 0 || id != ids[index - 1] {
                let next = numbers.len();
                joint.runs.push((starts[index], *numbers.get_or_insert(id, next)));
            }
        }
        let symbols = joint.most_readable(numbers.len());
        (joint, symbols)
    }

    /// A symbol of each of its `count` classes.
    fn most_readable(&self, count: usize) -> Vec<u32> {
        let mut symbols = vec![u32::MAX; count];
        for (low, high, class) in self.ranges() {
            for &symbol in &['a'.into(), '1'.into(), 'A'.into(), ' '.into(), low, high] {
                if low <= symbol && symbol <= high && ugliness(symbol) < ugliness(symbols[class]) {
                    symbols[class] = symbol;
                }
            }
        }
        symbols
    }
}

/// Gives an id to the run at each of the sorted `starts`. Two have the same if no part tells them apart.
fn separate(starts: &[u32], parts: &[&Classes]) -> Vec<usize> {
    let count_below = |symbol: u32| starts.partition_point(|&start| start < symbol);
    let mut ids = vec![0; starts.len()];
    let mut count = 1;
    for part in parts {
        let mut split: Map<(usize, usize), usize> = Map::default();
        for (low, high, class) in part.ranges() {
            if class == 0 {
                continue;
            }
            for id in &mut ids[count_below(low)..count_below(high + 1)] {
                let next = count + split.len();
                *id = *split.get_or_insert((*id, class), next);
            }
        }
        count += split.len();
    }
    ids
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
