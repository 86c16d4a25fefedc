//! Builds a lexer: one automaton that runs all its terminals at once.
//!
//! Each kind of token has a key. Keys are numbered in the order in which they win ties: literals,
//! then regexes as they appear, then skips. Literals that tie share a token, which has its own key.
//! The keys of one lexer come after those of the one before it.

use std::ops::Range;

use super::{
    Key, Role, Terminal, TerminalId, UNKNOWN,
    classes::Classes,
    dfa::{DEAD, Dfa, Expansion, START, Word},
    words,
};
use crate::{hash::Map, sort, vecs::CollectVec};

const MAX_KEY: Key = Key::MAX / 2;

pub struct Lexer {
    /// Its tags are keys. It leaves out the `@scan` terminals.
    pub dfa: Dfa,
    /// Its terminals, in the order in which they are written.
    pub members: Vec<TerminalId>,
    /// The terminals that each key matches.
    pub winners: Vec<Vec<TerminalId>>,
    /// Each terminal's key when it wins alone.
    pub own_keys: Vec<Key>,
    /// The first key that is skipped.
    pub skipped: Key,
    first_key: Key,
}

impl Lexer {
    /// `own` are its terminals, in the order in which they are written. `None` if the automaton is too large.
    pub fn new(
        terminals: &[Terminal<'_>],
        own: &[TerminalId],
        first_key: Key,
        is_wide: bool,
    ) -> Option<Lexer> {
        let members = own.iter().copied().filter(|&id| terminals[id].scan().is_none()).collect_vec();
        // Until the keys are known, the tags number the lists of winners from 1, as they are found.
        let mut tags: Map<Vec<TerminalId>, usize> = Map::default();
        let mut found = Vec::new();
        let mut dfa = product(terminals, &members, is_wide, &mut |winners| {
            let tag = *tags.get_or_insert(winners.clone(), found.len() + 1);
            if tag > found.len() {
                found.push(winners);
            }
            tag as u16
        })?;
        let mut winners = vec![Vec::new(); first_key.into()];
        let mut key_of_tag = vec![0; found.len() + 1];
        let mut own_keys = vec![UNKNOWN; terminals.len()];
        let mut skipped = first_key;
        for token in kinds_of_tokens(terminals, own, &found, &tags) {
            if winners.len() > usize::from(MAX_KEY) {
                return None;
            }
            let key = winners.len() as Key;
            if let Some(&tag) = tags.get(&token) {
                key_of_tag[tag] = key;
            }
            if let [only] = token[..] {
                own_keys[only] = key;
            }
            if !terminals[token[0]].is_skip() {
                skipped = key + 1;
            }
            winners.push(token);
        }
        for tag in &mut dfa.tags {
            *tag = key_of_tag[usize::from(*tag)];
        }
        Some(Lexer { dfa, members: own.to_vec(), winners, own_keys, skipped, first_key })
    }

    /// A lexer that cuts nothing, in place of one that could not be built.
    pub fn stub(terminals: usize, first_key: Key, is_wide: bool) -> Lexer {
        let dfa = Dfa {
            classes: Classes::of_set(&[], is_wide),
            symbols: vec![0],
            rows: vec![vec![DEAD]; 2],
            tags: vec![0; 2],
        };
        let winners = vec![Vec::new(); first_key.into()];
        Lexer {
            dfa,
            members: Vec::new(),
            winners,
            own_keys: vec![UNKNOWN; terminals],
            skipped: Key::MAX,
            first_key,
        }
    }

    pub fn keys(&self) -> Range<Key> {
        self.first_key..self.winners.len() as Key
    }

    /// The keys that are not skipped.
    pub fn tokens(&self) -> Range<Key> {
        self.first_key..self.keys().end.min(self.skipped)
    }

    pub fn is_stub(&self) -> bool {
        self.skipped == Key::MAX
    }

    /// The automaton for only some of the terminals. Any that tie must be in or out together.
    pub fn part(&self, terminals: &[Terminal<'_>], members: &[TerminalId]) -> Option<Dfa> {
        product(terminals, members, self.dfa.is_wide(), &mut |winners| {
            self.winners.iter().position(|other| *other == winners).unwrap_or(0) as Key
        })
    }

    /// Whether the first token of `text` has this length, and matches the terminal.
    pub fn cuts(&self, text: &[u32], length: usize, terminal: TerminalId) -> bool {
        self.dfa
            .find(text)
            .is_some_and(|(found, key)| found == length && self.winners[usize::from(key)].contains(&terminal))
    }

    /// A shortest token that matches all the terminals.
    pub fn word_of(&self, terminals: &[TerminalId]) -> Option<Word> {
        words::tagged(&self.dfa, &|key| {
            terminals.iter().all(|terminal| self.winners[usize::from(key)].contains(terminal))
        })
    }
}

/// The terminals of each kind of token, in the order of their keys: each alone, and the ties among the
/// winners that were `found`.
fn kinds_of_tokens(
    terminals: &[Terminal<'_>],
    own: &[TerminalId],
    found: &[Vec<TerminalId>],
    tags: &Map<Vec<TerminalId>, usize>,
) -> Vec<Vec<TerminalId>> {
    let mut tokens = Vec::new();
    for winners in found {
        if winners.len() > 1 {
            tokens.push(winners.clone());
        }
    }
    for &id in own {
        tokens.push(vec![id]);
    }
    sort::by_key(&mut tokens, |winners| {
        let first = &terminals[winners[0]];
        rank(first) << 48 | (first.origin as u64) << 24 | *tags.get(winners).unwrap_or(&0) as u64
    });
    tokens
}

/// Lower ranks win ties.
fn rank(terminal: &Terminal<'_>) -> u64 {
    u64::from(terminal.is_skip()) << 1 | u64::from(!terminal.is_literal())
}

/// Runs the members side by side. Each accepts only at what could be its own match, so the last
/// accepting point of all is the longest of their matches.
fn product(
    terminals: &[Terminal<'_>],
    members: &[TerminalId],
    is_wide: bool,
    tag: &mut dyn FnMut(Vec<TerminalId>) -> u16,
) -> Option<Dfa> {
    let (mut parts, mut partitions) = (Vec::new(), Vec::new());
    for &terminal in members {
        if let Some(dfa) = terminals[terminal].dfa() {
            parts.push(Part { terminal, dfa, classes: Vec::new() });
            partitions.push(&dfa.classes);
        }
    }
    let (classes, symbols) = Classes::joint(&partitions, is_wide);
    // A state lists the parts that are still alive, each followed by its own state.
    let mut start = Vec::new();
    for (index, part) in parts.iter_mut().enumerate() {
        part.classes = symbols.iter().map(|&symbol| part.dfa.classes.class_of(symbol)).collect_vec();
        start.extend_from_slice(&[index, START]);
    }
    let count = symbols.len();
    Dfa::explore(classes, symbols, start, &mut |list| {
        let (alive, _) = list.as_chunks();
        let (mut next, mut accepting) = (vec![Vec::new(); count], Vec::new());
        for &[index, state] in alive {
            let Part { terminal, dfa, classes } = &parts[index];
            let row = &dfa.rows[state];
            for (class, &own_class) in classes.iter().enumerate() {
                if row[own_class] != DEAD {
                    next[class].extend_from_slice(&[index, row[own_class]]);
                }
            }
            if dfa.accepts(state) {
                accepting.push(*terminal);
            }
        }
        let tag = if accepting.is_empty() { 0 } else { tag(winners_among(&accepting, terminals)) };
        Expansion { tag, next, work: alive.len() * count / 4 }
    })
}

/// A terminal's automaton, as a part of a lexer's.
struct Part<'t> {
    terminal: TerminalId,
    dfa: &'t Dfa,
    /// Its own class for each of the lexer's.
    classes: Vec<usize>,
}

/// Which of the terminals that match one text get the token: all the literals, or else the first of
/// the lowest rank. One that is only reserved gives way to a skip.
fn winners_among(accepting: &[TerminalId], terminals: &[Terminal<'_>]) -> Vec<TerminalId> {
    let has_skip = accepting.iter().any(|&id| terminals[id].is_skip());
    let (mut winners, mut lowest) = (Vec::new(), u64::MAX);
    for &id in accepting {
        if has_skip && terminals[id].role == Role::Reserved {
            continue;
        }
        let rank = rank(&terminals[id]);
        if rank < lowest {
            lowest = rank;
            winners = vec![id];
        } else if rank == 0 {
            winners.push(id);
        }
    }
    winners
}
