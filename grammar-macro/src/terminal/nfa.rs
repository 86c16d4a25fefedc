//! Compiles a regex to a nondeterministic automaton over classes of characters, and that to a
//! deterministic one.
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
    dfa::{self, Dfa, Expansion},
};
use crate::{
    hash::Map,
    vecs::{CollectVec, PushAll},
};

const MAX_STATES: usize = 20_000;
const MATCH: usize = 0;

enum State {
    Match,
    /// One symbol, by the edge whose set has it.
    Symbol(Vec<Edge>),
    /// Any of these states, best first.
    Split(Vec<usize>),
}

struct Edge {
    set: usize,
    next: usize,
}

/// Which matches of a regex an automaton accepts.
#[derive(Clone, Copy)]
pub enum Matches {
    /// Its last accepting point is the match that `regex` finds.
    Preferred,
    /// It accepts all of the language.
    All,
}

pub struct Nfa {
    states: Vec<State>,
    /// The sets of symbols that edges read, and the index of each.
    sets: Vec<Classes>,
    set_indexes: Map<Classes, usize>,
    start: usize,
    is_wide: bool,
}

impl Nfa {
    /// `None` if it is too large.
    pub fn new(hir: &Hir, is_wide: bool) -> Option<Nfa> {
        let mut nfa = Nfa {
            states: vec![State::Match],
            sets: Vec::new(),
            set_indexes: Map::default(),
            start: 0,
            is_wide,
        };
        nfa.start = nfa.compile(hir, MATCH)?;
        Some(nfa)
    }

    /// `None` if it is too large.
    pub fn determinize(&self, matches: Matches) -> Option<Dfa> {
        let (classes, symbols) = Classes::joint(&self.sets.iter().collect_vec(), self.is_wide);
        let count = symbols.len();
        let mut members = Vec::new();
        for set in &self.sets {
            members.push((0..count).filter(|&class| set.class_of(symbols[class]) == 1).collect_vec());
        }
        let mut closure =
            Closure { states: &self.states, matches, seen: vec![0; self.states.len()], round: 0 };
        let start = closure.of(vec![self.start], &mut 0);
        Dfa::explore(classes, symbols, start, &mut |states| {
            let mut next = vec![Vec::new(); count];
            for &state in states {
                let State::Symbol(edges) = &self.states[state] else { continue };
                for edge in edges {
                    for &class in &members[edge.set] {
                        next[class].push(edge.next);
                    }
                }
            }
            let mut work = 0;
            for targets in &mut next {
                if !targets.is_empty() {
                    *targets = closure.of(std::mem::take(targets), &mut work);
                }
            }
            Expansion { tag: u16::from(states.contains(&MATCH)), next, work }
        })
    }

    fn push(&mut self, state: State) -> Option<usize> {
        self.states.push(state);
        (self.states.len() < MAX_STATES).then_some(self.states.len() - 1)
    }

    fn edge(&mut self, ranges: &[(u32, u32)], next: usize) -> Edge {
        let symbols = Classes::of_set(ranges, self.is_wide);
        if let Some(&set) = self.set_indexes.get(&symbols) {
            return Edge { set, next };
        }
        let set = self.sets.len();
        self.set_indexes.insert(symbols.clone(), set);
        self.sets.push(symbols);
        Edge { set, next }
    }

    fn symbol(&mut self, ranges: &[(u32, u32)], next: usize) -> Option<usize> {
        let edge = self.edge(ranges, next);
        self.push(State::Symbol(vec![edge]))
    }

    /// The state that reads the rest of one of the sorted UTF-8 `sequences`, which agree on their
    /// first `depth` bytes. Beginnings are shared, and through `known` so are endings: a class is
    /// then deterministic and minimal already, where a branch for each sequence would put a
    /// thousand states into each state of the automaton for `\w`.
    fn utf8(
        &mut self,
        sequences: &[Utf8Sequence],
        depth: usize,
        next: usize,
        known: &mut Map<Vec<usize>, usize>,
    ) -> Option<usize> {
        let (mut edges, mut signature) = (Vec::new(), Vec::new());
        for alike in sequences.chunk_by(|a, b| a.as_slice()[depth] == b.as_slice()[depth]) {
            let is_last = alike[0].len() == depth + 1;
            let rest = if is_last { next } else { self.utf8(alike, depth + 1, next, known)? };
            let Utf8Range { start, end } = alike[0].as_slice()[depth];
            let edge = self.edge(&[(start.into(), end.into())], rest);
            signature.extend_from_slice(&[edge.set, edge.next]);
            edges.push(edge);
        }
        if let Some(&state) = known.get(&signature) {
            return Some(state);
        }
        let state = self.push(State::Symbol(edges))?;
        known.insert(signature, state);
        Some(state)
    }

    /// The first state of `hir`, which goes on to `next`.
    fn compile(&mut self, hir: &Hir, next: usize) -> Option<usize> {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => self.push(State::Split(vec![next])),
            HirKind::Literal(literal) => {
                let (mut word, mut first) = (dfa::decode(&literal.0, self.is_wide), next);
                while let Some(symbol) = word.pop() {
                    first = self.symbol(&[(symbol, symbol)], first)?;
                }
                Some(first)
            }
            HirKind::Class(class) => self.class(class, next),
            HirKind::Capture(capture) => self.compile(&capture.sub, next),
            HirKind::Concat(parts) => {
                let mut first = next;
                for part in parts.iter().rev() {
                    first = self.compile(part, first)?;
                }
                Some(first)
            }
            HirKind::Alternation(branches) => {
                let mut firsts = Vec::new();
                for branch in branches {
                    firsts.push(self.compile(branch, next)?);
                }
                self.push(State::Split(firsts))
            }
            HirKind::Repetition(repetition) => self.repeat(repetition, next),
        }
    }

    fn class(&mut self, class: &Class, next: usize) -> Option<usize> {
        let mut ranges = Vec::new();
        match class {
            Class::Bytes(class) => {
                for range in class.ranges() {
                    ranges.push((range.start().into(), range.end().into()));
                }
            }
            Class::Unicode(class) if self.is_wide || class.is_ascii() => {
                for range in class.ranges() {
                    ranges.push((range.start().into(), range.end().into()));
                }
            }
            Class::Unicode(class) => {
                let mut sequences = Vec::new();
                for range in class.ranges() {
                    sequences.push_all(Utf8Sequences::new(range.start(), range.end()));
                }
                return self.utf8(&sequences, 0, next, &mut Map::default());
            }
        }
        self.symbol(&ranges, next)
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
        for _ in 0..copies {
            first = self.compile(sub, first)?;
        }
        Some(first)
    }
}

/// Follows the splits from some states.
struct Closure<'n> {
    states: &'n [State],
    matches: Matches,
    /// The last round in which each state was met.
    seen: Vec<usize>,
    round: usize,
}

impl Closure<'_> {
    /// The states that read a symbol or match, best first.
    fn of(&mut self, mut todo: Vec<usize>, work: &mut usize) -> Vec<usize> {
        self.round += 1;
        todo.reverse();
        let mut found = Vec::new();
        while let Some(state) = todo.pop() {
            *work += 1;
            if std::mem::replace(&mut self.seen[state], self.round) == self.round {
                continue;
            }
            match &self.states[state] {
                State::Split(branches) => {
                    for &branch in branches.iter().rev() {
                        todo.push(branch);
                    }
                }
                State::Match if matches!(self.matches, Matches::Preferred) => {
                    found.push(MATCH);
                    break;
                }
                _ => found.push(state),
            }
        }
        found
    }
}
