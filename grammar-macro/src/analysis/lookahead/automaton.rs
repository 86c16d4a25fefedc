//! A finished lookahead automaton.

use crate::{graph, hash::Map, terminal::LexerId, vecs::index_or_push};

/// What an automaton says on reading a symbol. The runtime's `Advice` explains each.
#[derive(Clone, Copy)]
pub enum Advice {
    ReadOn(usize),
    Only(usize),
    Best(usize),
    Open(Rivals),
    Fail,
}

/// The branches that are still in the running, as bits. Every 64th shares one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Rivals(pub u64);

impl Rivals {
    pub const ALL: Rivals = Rivals(u64::MAX);

    pub fn with(self, branch: usize) -> Rivals {
        Rivals(self.0 | 1 << (branch % 64))
    }
}

// The codes of advice, as the runtime reads them. Those of `ReadOn` come first.
const FIRST_OPEN: u16 = 0x4000;
const FAIL: u16 = 0x7fff;
const FIRST_ONLY: u16 = 0x8000;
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
        let is_useful = useful_nodes(rows, is_asked);
        if !is_useful[0] {
            return None;
        }
        let mut automaton =
            Automaton { classes: Vec::new(), rows: Vec::new(), rivals: Vec::new(), lexers: Vec::new() };
        // For each node, what is said in place of reading on to it.
        let (mut kept, mut renamed) = (Vec::new(), Vec::new());
        for (node, &is_useful) in is_useful.iter().enumerate() {
            if !is_useful {
                renamed.push(Advice::Open(rivals[node]));
                continue;
            }
            renamed.push(Advice::ReadOn(kept.len()));
            kept.push(node);
            automaton.rows.push(Vec::new());
            if let Some(&lexer) = lexers.get(node) {
                automaton.lexers.push(lexer as u8);
            }
        }
        let mut classes = Map::default();
        for (symbol, _) in is_asked.iter().enumerate() {
            let mut column = Vec::new();
            for &node in &kept {
                column.push(automaton.code(match rows[node][symbol] {
                    Advice::ReadOn(next) => renamed[next],
                    other => other,
                }));
            }
            automaton.add_symbol(column, &mut classes);
        }
        Some(automaton)
    }

    /// What a node says on reading a symbol.
    pub fn advice(&self, node: usize, symbol: usize) -> Advice {
        let Some(&class) = self.classes.get(symbol) else { return Advice::Fail };
        match self.rows[node][usize::from(class)] {
            node @ ..FIRST_OPEN => Advice::ReadOn(node.into()),
            code @ FIRST_OPEN..FAIL => Advice::Open(self.rivals[usize::from(code - FIRST_OPEN)]),
            FAIL => Advice::Fail,
            code @ FIRST_ONLY..FIRST_BEST => Advice::Only((code - FIRST_ONLY).into()),
            code => Advice::Best((code - FIRST_BEST).into()),
        }
    }

    /// Symbols with the same code in every node are one class.
    fn add_symbol(&mut self, column: Vec<u16>, classes: &mut Map<Vec<u16>, u16>) {
        if let Some(&class) = classes.get(&column) {
            return self.classes.push(class);
        }
        for (node, &code) in column.iter().enumerate() {
            self.rows[node].push(code);
        }
        let class = classes.len() as u16;
        self.classes.push(class);
        classes.insert(column, class);
    }

    /// Whether it always comes to a branch, or to none.
    pub fn is_complete(&self) -> bool {
        self.rivals.is_empty()
    }

    /// Whether it shows that no input has a parse by way of two branches.
    pub fn is_exclusive(&self) -> bool {
        self.is_complete() && self.rows.iter().all(|row| row.iter().all(|&code| code < FIRST_BEST))
    }

    fn code(&mut self, advice: Advice) -> u16 {
        const MOST_SETS: usize = 256;
        match advice {
            Advice::ReadOn(node) => node as u16,
            Advice::Open(rivals) => {
                let is_full = self.rivals.len() >= MOST_SETS && !self.rivals.contains(&rivals);
                let rivals = if is_full { Rivals::ALL } else { rivals };
                FIRST_OPEN + index_or_push(&mut self.rivals, rivals) as u16
            }
            Advice::Fail => FAIL,
            Advice::Only(branch) => FIRST_ONLY + branch as u16,
            Advice::Best(branch) => FIRST_BEST + branch as u16,
        }
    }
}

/// For each node, whether it can lead to a branch.
fn useful_nodes(rows: &[Vec<Advice>], is_asked: &[bool]) -> Vec<bool> {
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
        if decides {
            deciding.push(node);
        }
    }
    graph::reachable(&graph::reversed(&edges), deciding)
}

impl Advice {
    /// The most branches that a code can name.
    pub const MAX_BRANCHES: usize = 0x4000;
}
