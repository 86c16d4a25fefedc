//! Deterministic automata.

use std::hash::Hash;

use super::classes::Classes;
use crate::vecs::CollectVec;
use crate::{graph, hash::Map};

pub const DEAD: usize = 0;
pub const START: usize = 1;

const MAX_STATES: usize = 10_000;
/// Bounds the time spent on one automaton, in an unoptimised macro, to about a second.
const MAX_WORK: usize = 4_000_000;

/// Characters or bytes.
pub type Word = Vec<u32>;

pub fn encode(word: &[u32], is_wide: bool) -> Vec<u8> {
    if is_wide {
        word.iter().filter_map(|&symbol| char::from_u32(symbol)).collect::<String>().into()
    } else {
        word.iter().map(|&symbol| symbol as u8).collect_vec()
    }
}

pub fn decode(bytes: &[u8], is_wide: bool) -> Word {
    if is_wide {
        String::from_utf8_lossy(bytes).chars().map(u32::from).collect_vec()
    } else {
        bytes.iter().map(|&byte| byte.into()).collect_vec()
    }
}

/// From every state but `DEAD`, and perhaps `START`, an accepting one can be reached.
#[derive(Clone, Debug)]
pub struct Dfa {
    pub classes: Classes,
    /// A symbol of each class.
    pub symbols: Vec<u32>,
    /// For each state, the next state by class.
    pub rows: Vec<Vec<usize>>,
    /// For each state, what it accepts; 0 for nothing.
    pub tags: Vec<u16>,
}

impl Dfa {
    /// Builds the automaton whose states are lists, the empty one dead. `expand` gives a list's tag
    /// and its successor by class, and adds to the count of work. `None` if it is too large.
    pub fn explore<T: Clone + Eq + Hash>(
        classes: Classes,
        symbols: Vec<u32>,
        start: Vec<T>,
        mut expand: impl FnMut(&[T], &mut usize) -> (u16, Vec<Vec<T>>),
    ) -> Option<Dfa> {
        let mut dfa = Dfa { rows: vec![vec![DEAD; symbols.len()]], tags: vec![0], classes, symbols };
        let mut ids = Map::from_iter([(start.clone(), START)]);
        let mut lists = vec![Vec::new(), start];
        let mut work = 0;
        while let Some(list) = lists.get_mut(dfa.rows.len()).map(std::mem::take) {
            let (tag, next) = expand(&list, &mut work);
            work += next.len();
            let mut id_of = |list: Vec<T>| {
                *ids.entry(list).or_insert_with_key(|list| {
                    lists.push(list.clone());
                    lists.len() - 1
                })
            };
            dfa.rows.push(
                next.into_iter().map(|list| if list.is_empty() { DEAD } else { id_of(list) }).collect_vec(),
            );
            dfa.tags.push(tag);
            if lists.len() > MAX_STATES || work > MAX_WORK {
                return None;
            }
        }
        dfa.trim();
        dfa.minimize();
        Some(dfa)
    }

    pub fn is_wide(&self) -> bool {
        self.classes.end > 256
    }

    pub fn accepts(&self, state: usize) -> bool {
        self.tags[state] != 0
    }

    pub fn step(&self, state: usize, symbol: u32) -> usize {
        self.rows[state][self.classes.class_of(symbol)]
    }

    /// The length and the tag of the match at the start of `word`.
    pub fn find(&self, word: &[u32]) -> Option<(usize, u16)> {
        let states = word.iter().scan(START, |state, &symbol| {
            *state = self.step(*state, symbol);
            (*state != DEAD).then_some(*state)
        });
        [START]
            .into_iter()
            .chain(states)
            .map(|state| self.tags[state])
            .enumerate()
            .filter(|&(_, tag)| tag != 0)
            .last()
    }

    /// The byte that a symbol begins with.
    pub fn first_byte(&self, symbol: u32) -> usize {
        let byte = match symbol {
            _ if !self.is_wide() => symbol,
            0..0x80 => symbol,
            0x80..0x800 => 0xc0 | symbol >> 6,
            0x800..0x1_0000 => 0xe0 | symbol >> 12,
            _ => 0xf0 | symbol >> 18,
        };
        byte as usize
    }

    /// The bytes that begin a symbol on which `START` goes to a state that is `wanted`.
    pub fn first_bytes(&self, wanted: impl Fn(usize) -> bool) -> [bool; 256] {
        let mut bytes = [false; 256];
        for (low, high, _) in self.classes.ranges().filter(|&(.., class)| wanted(self.rows[START][class])) {
            bytes[self.first_byte(low)..=self.first_byte(high)].fill(true);
        }
        bytes
    }

    /// Whether a scan can go on for ever without accepting.
    pub fn can_wander(&self) -> bool {
        self.wanders_from(0..self.rows.len())
    }

    /// Whether a scan can go on for ever beyond a match, and then fall back to it.
    pub fn can_overshoot(&self) -> bool {
        self.wanders_from((0..self.rows.len()).filter(|&state| self.accepts(state)))
    }

    fn wanders_from(&self, states: impl Iterator<Item = usize>) -> bool {
        let in_vain = |row: &Vec<usize>| {
            row.iter().copied().filter(|&next| next != DEAD && !self.accepts(next)).collect_vec()
        };
        let mut wanders = false;
        graph::search(&self.rows.iter().map(in_vain).collect_vec(), states, |_, _| wanders = true);
        wanders
    }

    /// Sends what can never accept to `DEAD`.
    fn trim(&mut self) {
        let accepting = (0..self.rows.len()).filter(|&state| self.accepts(state));
        let live = graph::reachable(&graph::reversed(&self.rows), accepting);
        self.rows.iter_mut().flatten().filter(|next| !live[**next]).for_each(|next| *next = DEAD);
    }

    /// Merges states that nothing tells apart, unless finding them takes too long.
    fn minimize(&mut self) {
        // `DEAD` and `START` keep their numbers, so they begin apart.
        let mut blocks: Vec<usize> = self.tags.iter().map(|&tag| usize::from(tag) + 1).collect_vec();
        blocks[DEAD] = 0;
        let mut count = 0;
        for _ in 0..MAX_WORK / 4 / (self.rows.len() * self.symbols.len()) {
            let mut ids = Map::default();
            let mut firsts = Vec::new();
            let refine = |state: usize| {
                let signature: Vec<usize> =
                    [state].iter().chain(&self.rows[state]).map(|&next| blocks[next]).collect_vec();
                *ids.entry(signature).or_insert_with(|| {
                    firsts.push(state);
                    firsts.len() - 1
                })
            };
            blocks = (0..self.rows.len()).map(refine).collect_vec();
            if firsts.len() == self.rows.len() {
                return;
            }
            if std::mem::replace(&mut count, firsts.len()) == firsts.len() {
                self.rows = firsts
                    .iter()
                    .map(|&state| self.rows[state].iter().map(|&next| blocks[next]).collect_vec())
                    .collect_vec();
                self.tags = firsts.iter().map(|&state| self.tags[state]).collect_vec();
                return;
            }
        }
    }
}
