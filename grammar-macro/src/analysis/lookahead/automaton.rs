//! A finished lookahead automaton.

use std::collections::HashMap;

use crate::graph;

/// What an automaton says on reading a symbol. The runtime's `Advice` explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Advice {
    ReadOn(usize),
    Only(usize),
    Best(usize),
    Open,
    Fail,
}

pub struct Automaton {
    /// The class of each symbol.
    pub classes: Vec<u16>,
    /// For each node, the advice by class. Node 0 is the start.
    pub rows: Vec<Vec<Advice>>,
}

impl Automaton {
    /// The part of the nodes, given by symbol, that can lead to a branch. An empty row is open.
    /// `is_asked` says which symbols can come first.
    pub fn new(rows: &[Vec<Advice>], is_asked: &[bool]) -> Option<Automaton> {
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
            deciding.extend(decides.then_some(node));
        }
        let is_useful = graph::reachable(&graph::reversed(&edges), deciding);
        if !is_useful[0] {
            return None;
        }
        let kept: Vec<usize> = (0..rows.len()).filter(|&node| is_useful[node]).collect();
        let renumber = |advice: Advice| match advice {
            Advice::ReadOn(next) => kept.binary_search(&next).map_or(Advice::Open, Advice::ReadOn),
            other => other,
        };
        let mut automaton = Automaton { classes: Vec::new(), rows: vec![Vec::new(); kept.len()] };
        let mut classes: HashMap<Vec<u8>, u16> = HashMap::new();
        let column = |symbol: usize| kept.iter().map(|&node| renumber(rows[node][symbol])).collect();
        for column in (0..is_asked.len()).map::<Vec<Advice>, _>(column) {
            let mut codes = Vec::new();
            for advice in &column {
                codes.extend_from_slice(&advice.code().to_le_bytes());
            }
            let count = classes.len() as u16;
            let class = *classes.entry(codes).or_insert(count);
            if class == count {
                automaton.rows.iter_mut().zip(column).for_each(|(row, advice)| row.push(advice));
            }
            automaton.classes.push(class);
        }
        Some(automaton)
    }

    /// Whether it always comes to a branch, or to none.
    pub fn is_complete(&self) -> bool {
        !self.rows.iter().flatten().any(|advice| *advice == Advice::Open)
    }
}

impl Advice {
    /// The most branches that a code can name.
    pub const MAX_BRANCHES: usize = 0x4000;

    pub fn code(self) -> u16 {
        match self {
            Advice::ReadOn(node) => node as u16,
            Advice::Fail => 0x7ffe,
            Advice::Open => 0x7fff,
            Advice::Only(branch) => 0x8000 + branch as u16,
            Advice::Best(branch) => 0xc000 + branch as u16,
        }
    }
}
