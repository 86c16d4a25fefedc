//! Searches automata for short, readable examples.

use std::collections::VecDeque;

use super::{
    classes::{Classes, ugliness},
    dfa::{DEAD, Dfa, START, Word},
};
use crate::vecs::{CollectVec, PushAll};
use crate::{hash::Map, sort};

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

/// The shortest words, not empty, that lead from a start to a state that is `Found`: up to `most`
/// of them, and as many by way of any one state.
fn search<S: Copy + Eq + std::hash::Hash>(
    mut symbols: Vec<u32>,
    starts: impl IntoIterator<Item = S>,
    most: usize,
    step: impl Fn(S, u32) -> S,
    judge: impl Fn(S) -> Verdict,
) -> Vec<Word> {
    symbols.retain(|&symbol| char::from_u32(symbol).is_some());
    sort::by_key(&mut symbols, |&symbol| ugliness(symbol));
    let mut todo: VecDeque<(S, Word)> = starts.into_iter().map(|start| (start, Word::new())).collect();
    let (mut visits, mut found) = (Map::default(), Vec::new());
    while let Some((state, word)) = todo.pop_front() {
        for &symbol in &symbols {
            let next = step(state, symbol);
            let verdict = judge(next);
            if matches!(verdict, Verdict::Stop) {
                continue;
            }
            let visits = visits.entry(next).or_insert(0);
            *visits += 1;
            if *visits <= most {
                let word = [&word[..], &[symbol]].concat();
                found.push_all(matches!(verdict, Verdict::Found).then(|| word.clone()));
                if found.len() == most {
                    return found;
                }
                todo.push_back((next, word));
            }
        }
    }
    found
}

fn verdict(found: bool, goes_on: bool) -> Verdict {
    match (found, goes_on) {
        (true, _) => Verdict::Found,
        (_, true) => Verdict::Go,
        _ => Verdict::Stop,
    }
}

/// A shortest word on which two automata, from pairs of states, reach a pair that is `Found`.
fn search_both(
    a: &Dfa,
    b: &Dfa,
    starts: impl IntoIterator<Item = (usize, usize)>,
    judge: impl Fn(usize, usize) -> Verdict,
) -> Option<Word> {
    let (_, symbols) = Classes::joint([&a.classes, &b.classes].into_iter(), a.is_wide());
    search(symbols, starts, 1, |(x, y), symbol| (a.step(x, symbol), b.step(y, symbol)), |(x, y)| judge(x, y))
        .pop()
}

/// A few short words that are accepted.
pub fn samples(dfa: &Dfa) -> Vec<Word> {
    let words = search(
        dfa.symbols.clone(),
        [START],
        6,
        |state, symbol| dfa.step(state, symbol),
        |state| verdict(dfa.accepts(state), state != DEAD),
    );
    dfa.accepts(START).then(Word::new).into_iter().chain(words).collect_vec()
}

/// A shortest word whose tag is `wanted`.
pub fn tagged(dfa: &Dfa, wanted: impl Fn(u16) -> bool) -> Option<Word> {
    let judge = |state: usize| verdict(dfa.accepts(state) && wanted(dfa.tags[state]), state != DEAD);
    search(dfa.symbols.clone(), [START], 1, |state, symbol| dfa.step(state, symbol), judge).pop()
}

/// A word that one accepts, and that begins a word of the other.
pub fn overlap(a: &Dfa, b: &Dfa) -> Option<Word> {
    search_both(a, b, [(START, START)], |x, y| {
        verdict(a.accepts(x) && y != DEAD || b.accepts(y) && x != DEAD, x != DEAD && y != DEAD)
    })
}

/// A word that both accept.
pub fn in_both(a: &Dfa, b: &Dfa) -> Option<Word> {
    search_both(a, b, [(START, START)], |x, y| verdict(a.accepts(x) && b.accepts(y), x != DEAD && y != DEAD))
}

/// A word that `a` accepts and `b` does not.
pub fn only_in(a: &Dfa, b: &Dfa) -> Option<Word> {
    search_both(a, b, [(START, START)], |x, y| verdict(a.accepts(x) && !b.accepts(y), x != DEAD))
}

/// Whether every match of `a` that is followed by a match of `b` could have been longer.
pub fn swallows(a: &Dfa, b: &Dfa) -> bool {
    let ends = (0..a.rows.len()).filter(|&state| a.accepts(state)).map(|state| (state, START));
    search_both(a, b, ends, |x, y| verdict(!a.accepts(x) && b.accepts(y), !a.accepts(x) && y != DEAD))
        .is_none()
}
