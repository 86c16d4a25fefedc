//! Regexes as automata over classes of characters.
//!
//! `regex-automata` would give automata over UTF-8 bytes, in which a Unicode identifier takes
//! hundreds of states instead of two, and would add seconds to every user's build. Branches are
//! laid out as it lays them out, since their order decides which match is found.

use regex_syntax::{
    hir::{Class, Hir, HirKind, Repetition},
    utf8::{Utf8Range, Utf8Sequence, Utf8Sequences},
};

use super::{
    classes::Classes,
    dfa::{self, Dfa},
};
use crate::vecs::CollectVec;
use crate::{hash::Map, sort};

const MAX_STATES: usize = 20_000;
const MATCH: usize = 0;

enum State {
    Match,
    /// One symbol, by the edge whose set has it.
    Symbol(Vec<Edge>),
    /// Any of these states, best first.
    Split(Vec<usize>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Edge {
    set: usize,
    next: usize,
}

pub struct Nfa {
    states: Vec<State>,
    sets: Map<Classes, usize>,
    start: usize,
    is_wide: bool,
}

impl Nfa {
    /// `None` if it is too large.
    pub fn new(hir: &Hir, is_wide: bool) -> Option<Nfa> {
        let mut nfa = Nfa { states: vec![State::Match], sets: Map::default(), start: 0, is_wide };
        nfa.start = nfa.compile(hir, MATCH)?;
        Some(nfa)
    }

    /// The automaton whose last accepting point is the match that `regex` finds; or, if
    /// `every_match`, the one that accepts all of the language. `None` if it is too large.
    pub fn determinize(&self, every_match: bool) -> Option<Dfa> {
        let mut sets: Vec<(&Classes, usize)> =
            self.sets.iter().map(|(set, &index)| (set, index)).collect_vec();
        sort::by_key(&mut sets, |&(_, index)| index as u64);
        let (classes, symbols) = Classes::joint(sets.iter().map(|&(set, _)| set), self.is_wide);
        let members: Vec<Vec<usize>> = sets
            .iter()
            .map(|(set, _)| {
                (0..symbols.len()).filter(|&class| set.class_of(symbols[class]) == 1).collect_vec()
            })
            .collect_vec();
        let mut seen = vec![0; self.states.len()];
        let mut round = 0;
        let mut close = |from: Vec<usize>, work: &mut usize| {
            round += 1;
            let (mut todo, mut found): (Vec<usize>, Vec<usize>) =
                (from.into_iter().rev().collect_vec(), Vec::new());
            while let Some(state) = todo.pop() {
                *work += 1;
                if std::mem::replace(&mut seen[state], round) == round {
                    continue;
                }
                match &self.states[state] {
                    State::Split(branches) => todo.extend(branches.iter().rev()),
                    State::Match if !every_match => return [found, vec![MATCH]].concat(),
                    _ => found.push(state),
                }
            }
            found
        };
        let start = close(vec![self.start], &mut 0);
        let count = symbols.len();
        Dfa::explore(classes, symbols, start, |states: &[usize], work| {
            let mut next = vec![Vec::new(); count];
            for &state in states {
                let State::Symbol(edges) = &self.states[state] else { continue };
                for edge in edges {
                    members[edge.set].iter().for_each(|&class| next[class].push(edge.next));
                }
            }
            for targets in next.iter_mut().filter(|targets| !targets.is_empty()) {
                *targets = close(std::mem::take(targets), work);
            }
            (u16::from(states.contains(&MATCH)), next)
        })
    }

    fn push(&mut self, state: State) -> Option<usize> {
        self.states.push(state);
        (self.states.len() < MAX_STATES).then_some(self.states.len() - 1)
    }

    fn edge(&mut self, ranges: impl IntoIterator<Item = (u32, u32)>, next: usize) -> Edge {
        let count = self.sets.len();
        let set = *self.sets.entry(Classes::of_set(ranges, self.is_wide)).or_insert(count);
        Edge { set, next }
    }

    fn symbol(&mut self, ranges: impl IntoIterator<Item = (u32, u32)>, next: usize) -> Option<usize> {
        let edge = self.edge(ranges, next);
        self.push(State::Symbol(vec![edge]))
    }

    /// The state that reads the rest of one of the sorted UTF-8 `sequences`, which agree on their
    /// first `depth` bytes. Beginnings are shared, and through `known` so are endings: a class is
    /// then deterministic and minimal already, where a branch for each sequence would put a
    /// thousand states into each state of the automaton for `\w`.
    fn utf8(
        &mut self,
        sequences: &[&[Utf8Range]],
        depth: usize,
        next: usize,
        known: &mut Map<Vec<Edge>, usize>,
    ) -> Option<usize> {
        let mut edges = Vec::new();
        for alike in sequences.chunk_by(|a, b| a[depth] == b[depth]) {
            let is_last = alike[0].len() == depth + 1;
            let rest = if is_last { next } else { self.utf8(alike, depth + 1, next, known)? };
            let Utf8Range { start, end } = alike[0][depth];
            edges.push(self.edge([(start.into(), end.into())], rest));
        }
        if let Some(&state) = known.get(&edges) {
            return Some(state);
        }
        let state = self.push(State::Symbol(edges.clone()))?;
        known.insert(edges, state);
        Some(state)
    }

    /// The first state of `hir`, which goes on to `next`.
    fn compile(&mut self, hir: &Hir, next: usize) -> Option<usize> {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => self.push(State::Split(vec![next])),
            HirKind::Literal(literal) => dfa::decode(&literal.0, self.is_wide)
                .into_iter()
                .try_rfold(next, |next, symbol| self.symbol([(symbol, symbol)], next)),
            HirKind::Class(Class::Bytes(class)) => {
                self.symbol(class.iter().map(|range| (range.start().into(), range.end().into())), next)
            }
            HirKind::Class(Class::Unicode(class)) if self.is_wide || class.is_ascii() => {
                self.symbol(class.iter().map(|range| (range.start().into(), range.end().into())), next)
            }
            HirKind::Class(Class::Unicode(class)) => {
                let sequences: Vec<Utf8Sequence> = class
                    .iter()
                    .flat_map(|range| Utf8Sequences::new(range.start(), range.end()))
                    .collect_vec();
                let sequences: Vec<&[Utf8Range]> = sequences.iter().map(Utf8Sequence::as_slice).collect_vec();
                self.utf8(&sequences, 0, next, &mut Map::default())
            }
            HirKind::Capture(capture) => self.compile(&capture.sub, next),
            HirKind::Concat(parts) => parts.iter().try_rfold(next, |next, part| self.compile(part, next)),
            HirKind::Alternation(branches) => {
                let branches =
                    branches.iter().map(|branch| self.compile(branch, next)).collect::<Option<_>>()?;
                self.push(State::Split(branches))
            }
            HirKind::Repetition(repetition) => self.repeat(repetition, next),
        }
    }

    fn repeat(
        &mut self,
        &Repetition { min, max, greedy, ref sub }: &Repetition,
        next: usize,
    ) -> Option<usize> {
        let split = |again: usize| State::Split(if greedy { vec![again, next] } else { vec![next, again] });
        let (mut first, mut copies) = (next, min);
        if let Some(max) = max {
            for _ in min..max {
                let again = self.compile(sub, first)?;
                first = self.push(split(again))?;
            }
        } else {
            let after = self.push(State::Match)?;
            let again = self.compile(sub, after)?;
            self.states[after] = split(again);
            (first, copies) = match min {
                // If a round can be empty, `x*` is `(x+)?`.
                0 if sub.properties().minimum_len().is_none_or(|length| length == 0) => {
                    (self.push(split(again))?, 0)
                }
                0 => (after, 0),
                _ => (again, min - 1),
            };
        }
        (0..copies).try_fold(first, |next, _| self.compile(sub, next))
    }
}
