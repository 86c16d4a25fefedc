//! A finished lookahead automaton.

use crate::vecs::{CollectVec, PushAll};
use crate::{graph, hash::Map, terminal::LexerId};

/// What an automaton says on reading a symbol. The runtime's `Advice` explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Advice {
    ReadOn(usize),
    Only(usize),
    Best(usize),
    Open(Rivals),
    Fail,
}

/// The branches that are still in the running, as bits. Every 64th shares one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rivals(pub u64);

impl Rivals {
    pub const ALL: Rivals = Rivals(u64::MAX);

    pub fn with(self, branch: usize) -> Rivals {
        Rivals(self.0 | 1 << (branch % 64))
    }
}

/// The code of `Advice::Best(0)`.
const FIRST_BEST: u16 = 0xc000;

pub struct Automaton {
    /// The class of each symbol.
    pub classes: Vec<u16>,
    /// For each node, the code of the advice by class. Node 0 is the start.
    pub rows: Vec<Vec<u16>>,
    /// What the codes of `Open` stand for.
    pub rivals: Vec<Rivals>,
    /// Where there are several lexers, the one that each node reads with.
    pub lexers: Vec<u8>,
}

impl Automaton {
    /// The part of the nodes, given by symbol, that can lead to a branch. An empty row is open.
    /// `is_asked` says which symbols can come first, and `rivals` which branches each node has.
    pub fn new(
        rows: &[Vec<Advice>],
        is_asked: &[bool],
        rivals: &[Rivals],
        lexers: &[LexerId],
    ) -> Option<Automaton> {
        let (mut edges, mut deciding) = (vec![Vec::new(); rows.len()], Vec::new());
        for (node, row) in rows.iter().enumerate() {
            let mut decides = false;
            for (symbol, advice) in row.iter().enumerate() {
                match *advice {
                    Advice::ReadOn(next) if edges[node].last() != Some(&next) => edges[node].push(next),
                    Advice::Only(_) | Advice::Best(_) => decides |= node > 0 || is_asked[symbol],
                    _ => {}
                }
            }
            deciding.push_all(decides.then_some(node));
        }
        let is_useful = graph::reachable(&graph::reversed(&edges), deciding);
        if !is_useful[0] {
            return None;
        }
        let kept: Vec<usize> = (0..rows.len()).filter(|&node| is_useful[node]).collect_vec();
        let renumber = |advice: Advice| match advice {
            Advice::ReadOn(next) => {
                kept.binary_search(&next).map_or(Advice::Open(rivals[next]), Advice::ReadOn)
            }
            other => other,
        };
        let lexers = kept.iter().filter_map(|&node| lexers.get(node)).map(|&lexer| lexer as u8).collect_vec();
        let mut automaton =
            Automaton { classes: Vec::new(), rows: vec![Vec::new(); kept.len()], rivals: Vec::new(), lexers };
        let mut classes: Map<Vec<u16>, u16> = Map::default();
        for (symbol, _) in is_asked.iter().enumerate() {
            let column: Vec<u16> =
                kept.iter().map(|&node| automaton.code(renumber(rows[node][symbol]))).collect_vec();
            let count = classes.len() as u16;
            let class = *classes.entry(column.clone()).or_insert(count);
            if class == count {
                automaton.rows.iter_mut().zip(column).for_each(|(row, code)| row.push(code));
            }
            automaton.classes.push(class);
        }
        Some(automaton)
    }

    /// What a node says on reading a symbol.
    pub fn advice(&self, node: usize, symbol: usize) -> Advice {
        let Some(&class) = self.classes.get(symbol) else { return Advice::Fail };
        match usize::from(self.rows[node][usize::from(class)]) {
            node @ ..0x4000 => Advice::ReadOn(node),
            code @ 0x4000..0x7fff => Advice::Open(self.rivals[code - 0x4000]),
            0x7fff => Advice::Fail,
            code @ 0x8000..0xc000 => Advice::Only(code - 0x8000),
            code => Advice::Best(code - 0xc000),
        }
    }

    /// Whether it always comes to a branch, or to none.
    pub fn is_complete(&self) -> bool {
        self.rivals.is_empty()
    }

    /// Whether it shows that no input has a parse by way of two branches.
    pub fn is_exclusive(&self) -> bool {
        self.is_complete() && self.rows.iter().flatten().all(|&code| code < FIRST_BEST)
    }

    fn code(&mut self, advice: Advice) -> u16 {
        const MOST_SETS: usize = 256;
        match advice {
            Advice::ReadOn(node) => node as u16,
            Advice::Open(rivals) => {
                let is_full = self.rivals.len() >= MOST_SETS && !self.rivals.contains(&rivals);
                let rivals = if is_full { Rivals::ALL } else { rivals };
                let index = self.rivals.iter().position(|&known| known == rivals).unwrap_or_else(|| {
                    self.rivals.push(rivals);
                    self.rivals.len() - 1
                });
                0x4000 + index as u16
            }
            Advice::Fail => 0x7fff,
            Advice::Only(branch) => 0x8000 + branch as u16,
            Advice::Best(branch) => FIRST_BEST + branch as u16,
        }
    }
}

impl Advice {
    /// The most branches that a code can name.
    pub const MAX_BRANCHES: usize = 0x4000;
}
