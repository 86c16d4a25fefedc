//! Searches automata for short, readable examples.

use std::collections::VecDeque;

use super::{
    classes::{Classes, ugliness},
    dfa::{DEAD, Dfa, START, Word},
};
use crate::{hash::Map, sort, vecs::CollectVec};

/// The bytes as a string literal.
pub fn quoted(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("\"{}\"", bytes.escape_ascii()),
    }
}

/// What a search does on reaching a state.
enum Verdict {
    Found,
    Go,
    Stop,
}

impl Verdict {
    fn new(is_found: bool, goes_on: bool) -> Verdict {
        if is_found {
            Verdict::Found
        } else if goes_on {
            Verdict::Go
        } else {
            Verdict::Stop
        }
    }
}

/// A state of each of two automata. Where only one is searched, the second is `DEAD`.
type Pair = (usize, usize);

/// The shortest words, not empty, that lead from a start to a pair that is `Found`: up to `most`
/// of them, and as many by way of any one pair.
fn search(
    symbols: &[u32],
    starts: &[Pair],
    most: usize,
    step: &dyn Fn(Pair, u32) -> Pair,
    judge: &dyn Fn(usize, usize) -> Verdict,
) -> Vec<Word> {
    let mut symbols =
        symbols.iter().copied().filter(|&symbol| char::from_u32(symbol).is_some()).collect_vec();
    sort::by_key(&mut symbols, |&symbol| ugliness(symbol));
    let mut todo = VecDeque::new();
    for &start in starts {
        todo.push_back((start, Word::new()));
    }
    let mut visits: Map<Pair, usize> = Map::default();
    let mut found = Vec::new();
    while let Some((pair, word)) = todo.pop_front() {
        for &symbol in &symbols {
            let next = step(pair, symbol);
            let verdict = judge(next.0, next.1);
            if let Verdict::Stop = verdict {
                continue;
            }
            let visits = visits.get_or_insert(next, 0);
            *visits += 1;
            if *visits > most {
                continue;
            }
            let mut longer = word.clone();
            longer.push(symbol);
            if let Verdict::Found = verdict {
                found.push(longer.clone());
                if found.len() == most {
                    return found;
                }
            }
            todo.push_back((next, longer));
        }
    }
    found
}

/// The shortest words that are accepted with a tag that is `wanted`.
fn search_one(dfa: &Dfa, most: usize, wanted: &dyn Fn(u16) -> bool) -> Vec<Word> {
    let step = |(state, _), symbol| (dfa.step(state, symbol), DEAD);
    let judge = |state, _| Verdict::new(dfa.accepts(state) && wanted(dfa.tags[state]), state != DEAD);
    search(&dfa.symbols, &[(START, DEAD)], most, &step, &judge)
}

/// A shortest word on which two automata, from pairs of states, reach a pair that is `Found`.
fn search_both(a: &Dfa, b: &Dfa, starts: &[Pair], judge: &dyn Fn(usize, usize) -> Verdict) -> Option<Word> {
    let (_, symbols) = Classes::joint(&[&a.classes, &b.classes], a.is_wide());
    search(&symbols, starts, 1, &|(x, y), symbol| (a.step(x, symbol), b.step(y, symbol)), judge).pop()
}

/// A few short words that are accepted.
pub fn samples(dfa: &Dfa) -> Vec<Word> {
    let mut words = search_one(dfa, 6, &|_| true);
    if dfa.accepts(START) {
        words.insert(0, Word::new());
    }
    words
}

/// The first characters or bytes of a range, each as a word.
pub(super) fn of_range(low: u32, high: u32, most: usize) -> Vec<Word> {
    let (mut words, mut symbol) = (Vec::new(), low);
    while symbol <= high && words.len() < most {
        if char::from_u32(symbol).is_some() {
            words.push(vec![symbol]);
        }
        symbol += 1;
    }
    words
}

/// A shortest word whose tag is `wanted`.
pub(super) fn tagged(dfa: &Dfa, wanted: &dyn Fn(u16) -> bool) -> Option<Word> {
    search_one(dfa, 1, wanted).pop()
}

/// A word that one accepts, and that begins a word of the other.
pub fn overlap(a: &Dfa, b: &Dfa) -> Option<Word> {
    search_both(a, b, &[(START, START)], &|x, y| {
        Verdict::new(a.accepts(x) && y != DEAD || b.accepts(y) && x != DEAD, x != DEAD && y != DEAD)
    })
}

/// A word that both accept.
pub fn in_both(a: &Dfa, b: &Dfa) -> Option<Word> {
    search_both(a, b, &[(START, START)], &|x, y| {
        Verdict::new(a.accepts(x) && b.accepts(y), x != DEAD && y != DEAD)
    })
}

/// A word that `a` accepts and `b` does not.
pub fn only_in(a: &Dfa, b: &Dfa) -> Option<Word> {
    search_both(a, b, &[(START, START)], &|x, y| Verdict::new(a.accepts(x) && !b.accepts(y), x != DEAD))
}

/// Whether every match of `a` that is followed by a match of `b` could have been longer.
pub fn swallows(a: &Dfa, b: &Dfa) -> bool {
    let ends = a.accepting().iter().map(|&state| (state, START)).collect_vec();
    search_both(a, b, &ends, &|x, y| Verdict::new(!a.accepts(x) && b.accepts(y), !a.accepts(x) && y != DEAD))
        .is_none()
}
