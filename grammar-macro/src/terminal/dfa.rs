//! Builds, shrinks and runs the deterministic automata of terminals and lexers.

use super::classes::Classes;
use crate::{graph, hash::Map, vecs::CollectVec};

pub const DEAD: usize = 0;
pub const START: usize = 1;

const MAX_STATES: usize = 10_000;
/// Bounds the time spent on one automaton, in an unoptimised macro, to about a second.
const MAX_WORK: usize = 4_000_000;

/// Characters or bytes.
pub type Word = Vec<u32>;

pub fn encode(word: &[u32], is_wide: bool) -> Vec<u8> {
    if is_wide {
        let mut text = String::new();
        for &symbol in word {
            if let Some(c) = char::from_u32(symbol) {
                text.push(c);
            }
        }
        text.into()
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

/// What a state of an automaton that is being built does.
pub struct Expansion {
    pub tag: u16,
    /// Its successor, by class.
    pub next: Vec<Vec<usize>>,
    /// The work that it took to find them.
    pub work: usize,
}

impl Dfa {
    /// Builds the automaton whose states are lists, the empty one dead. `None` if it is too large.
    pub fn explore(
        classes: Classes,
        symbols: Vec<u32>,
        start: Vec<usize>,
        expand: &mut dyn FnMut(&[usize]) -> Expansion,
    ) -> Option<Dfa> {
        let mut dfa = Dfa { rows: vec![vec![DEAD; symbols.len()]], tags: vec![0], classes, symbols };
        let mut ids: Map<Vec<usize>, usize> = Map::default();
        ids.insert(start.clone(), START);
        let mut lists = vec![Vec::new(), start];
        let mut work = 0;
        while dfa.rows.len() < lists.len() {
            let expansion = expand(&std::mem::take(&mut lists[dfa.rows.len()]));
            work += expansion.work + expansion.next.len();
            let mut row = Vec::new();
            for list in expansion.next {
                if list.is_empty() {
                    row.push(DEAD);
                } else if let Some(&id) = ids.get(&list) {
                    row.push(id);
                } else {
                    row.push(lists.len());
                    ids.insert(list.clone(), lists.len());
                    lists.push(list);
                }
            }
            dfa.rows.push(row);
            dfa.tags.push(expansion.tag);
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
        let (mut state, mut length, mut found) = (START, 0, None);
        while state != DEAD {
            if self.accepts(state) {
                found = Some((length, self.tags[state]));
            }
            let Some(&symbol) = word.get(length) else { break };
            state = self.step(state, symbol);
            length += 1;
        }
        found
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
    pub(super) fn first_bytes(&self, wanted: &dyn Fn(usize) -> bool) -> [bool; 256] {
        let mut bytes = [false; 256];
        for (low, high, class) in self.classes.ranges() {
            if wanted(self.rows[START][class]) {
                bytes[self.first_byte(low)..=self.first_byte(high)].fill(true);
            }
        }
        bytes
    }

    /// Whether a scan can go on for ever without accepting.
    pub fn can_wander(&self) -> bool {
        self.wanders_from((0..self.rows.len()).collect_vec())
    }

    /// Whether a scan can go on for ever beyond a match, and then fall back to it.
    pub fn can_overshoot(&self) -> bool {
        self.wanders_from(self.accepting())
    }

    pub(super) fn accepting(&self) -> Vec<usize> {
        (0..self.rows.len()).filter(|&state| self.accepts(state)).collect_vec()
    }

    fn wanders_from(&self, states: Vec<usize>) -> bool {
        let mut in_vain = vec![Vec::new(); self.rows.len()];
        for (state, row) in self.rows.iter().enumerate() {
            for &next in row {
                if next != DEAD && !self.accepts(next) {
                    in_vain[state].push(next);
                }
            }
        }
        let mut wanders = false;
        graph::search(&in_vain, states, |_, _| wanders = true);
        wanders
    }

    /// Sends what can never accept to `DEAD`.
    fn trim(&mut self) {
        let is_live = graph::reachable(&graph::reversed(&self.rows), self.accepting());
        for row in &mut self.rows {
            for next in row {
                if !is_live[*next] {
                    *next = DEAD;
                }
            }
        }
    }

    /// Merges states that nothing tells apart, unless finding them takes too long.
    fn minimize(&mut self) {
        // `DEAD` and `START` keep their numbers, so they begin apart.
        let mut blocks: Vec<usize> = self.tags.iter().map(|&tag| usize::from(tag) + 1).collect_vec();
        blocks[DEAD] = 0;
        let mut count = 0;
        for _ in 0..MAX_WORK / 4 / (self.rows.len() * self.symbols.len()) {
            let firsts = self.refine(&mut blocks);
            if firsts.len() == self.rows.len() {
                return;
            }
            if firsts.len() == count {
                self.rows = firsts.iter().map(|&state| self.blocks_after(state, &blocks)).collect_vec();
                self.tags = firsts.iter().map(|&state| self.tags[state]).collect_vec();
                return;
            }
            count = firsts.len();
        }
    }

    /// Splits the blocks whose states go on to different ones. Gives the first state of each new block.
    fn refine(&self, blocks: &mut Vec<usize>) -> Vec<usize> {
        let mut ids: Map<Vec<usize>, usize> = Map::default();
        let (mut firsts, mut refined) = (Vec::new(), Vec::new());
        for (state, &block) in blocks.iter().enumerate() {
            let mut signature = self.blocks_after(state, blocks);
            signature.push(block);
            let id = *ids.get_or_insert(signature, firsts.len());
            if id == firsts.len() {
                firsts.push(state);
            }
            refined.push(id);
        }
        *blocks = refined;
        firsts
    }

    fn blocks_after(&self, state: usize, blocks: &[usize]) -> Vec<usize> {
        self.rows[state].iter().map(|&next| blocks[next]).collect_vec()
    }
}
