//! Arranges an automaton's states so that they can be written as nested blocks and loops.
//!
//! That needs each loop to be entered at its head only. Where one is not, as in `(a|bc)+`, the
//! states that are entered from outside get a copy.

use crate::{
    graph, sort,
    terminal::{DEAD, Dfa, START},
    vecs::CollectVec,
};

/// States are numbered from the start outwards, and only so many become code.
const MAX_STATES: usize = 300;
/// The most copies that are made of them.
const MAX_COPIES: usize = 24;

/// Where a byte leads.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Node(usize),
    /// To a state that has no code.
    State(usize),
    /// It begins a character, and it matters which.
    Unsure,
    Dead,
}

/// A state, or a copy of one.
#[derive(Clone)]
pub struct Node {
    pub state: usize,
    pub row: [Target; 256],
}

pub struct Layout {
    pub nodes: Vec<Node>,
    /// Each node's place in an order in which only loops go backwards.
    pub ranks: Vec<usize>,
    /// For each node, those that it dominates and that have several ways in, in order.
    pub joins: Vec<Vec<usize>>,
    pub is_join: Vec<bool>,
    /// The transitions back to a node that dominates.
    pub loops: Vec<Edge>,
    /// The other transitions backwards.
    side_entries: Vec<Edge>,
    edges: Vec<Vec<usize>>,
    /// The nearest node that every way to a node passes.
    dominators: Vec<Option<usize>>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
}

impl Node {
    /// Where it leads, other than to itself, which has the number `own`.
    pub fn targets(&self, own: usize) -> Vec<Target> {
        let mut targets = Vec::new();
        for target in &self.row {
            let is_other = match *target {
                Target::Node(node) => node != own,
                Target::State(_) => true,
                Target::Unsure | Target::Dead => false,
            };
            if is_other && targets.last() != Some(target) && !targets.contains(target) {
                targets.push(*target);
            }
        }
        targets
    }
}

impl Layout {
    pub fn new(dfa: &Dfa) -> Layout {
        let mut layout = Layout::of(nodes(dfa));
        let most = layout.nodes.len() + MAX_COPIES;
        while let Some(&edge) = layout.side_entries.first() {
            let shared = layout.entered_from_outside(edge);
            if layout.nodes.len() + shared.len() > most {
                break;
            }
            layout = Layout::of(layout.with_copies(edge.to, &shared));
        }
        layout
    }

    fn of(nodes: Vec<Node>) -> Layout {
        let count = nodes.len();
        let mut edges = vec![Vec::new(); count];
        for (from, node) in nodes.iter().enumerate() {
            for target in node.targets(from) {
                if let Target::Node(to) = target {
                    edges[from].push(to);
                }
            }
        }
        let mut order = graph::search(&edges, [START], |_, _| ());
        order.reverse();
        let mut layout = Layout {
            nodes,
            ranks: vec![0; count],
            joins: vec![Vec::new(); count],
            is_join: vec![false; count],
            loops: Vec::new(),
            side_entries: Vec::new(),
            edges,
            dominators: vec![None; count],
        };
        for (rank, &node) in order.iter().enumerate() {
            layout.ranks[node] = rank;
        }
        for &from in &order {
            for to in layout.edges[from].clone() {
                layout.add(Edge { from, to });
            }
        }
        for &node in &order {
            if layout.is_join[node] {
                layout.joins[layout.dominators[node].unwrap_or(START)].push(node);
            }
        }
        layout
    }

    /// Edges are added in the order of their sources' ranks.
    fn add(&mut self, edge: Edge) {
        let Edge { from, to } = edge;
        if self.ranks[to] < self.ranks[from] {
            if self.dominates(to, from) { self.loops.push(edge) } else { self.side_entries.push(edge) }
        } else if let Some(mut common) = self.dominators[to] {
            while !self.dominates(common, from) {
                common = self.dominators[common].unwrap_or(START);
            }
            (self.dominators[to], self.is_join[to]) = (Some(common), true);
        } else {
            self.dominators[to] = Some(from);
        }
    }

    fn dominates(&self, above: usize, mut node: usize) -> bool {
        while node != above {
            let Some(next) = self.dominators[node] else { return false };
            node = next;
        }
        true
    }

    /// The nodes of the loop that an edge closes which can be reached without passing its head.
    fn entered_from_outside(&self, Edge { from, to: head }: Edge) -> Vec<usize> {
        let mut inner = self.edges.clone();
        for targets in &mut inner {
            targets.retain(|&to| self.ranks[to] > self.ranks[head]);
        }
        let after = graph::reachable(&inner, [head]);
        let before = graph::reachable(&graph::reversed(&inner), [from]);
        let mut entered = Vec::new();
        for node in 0..inner.len() {
            if node == from || after[node] && before[node] && !self.dominates(head, node) {
                entered.push(node);
            }
        }
        entered
    }

    /// The nodes, where all that `head` dominates lead to copies of the `shared` ones.
    fn with_copies(&self, head: usize, shared: &[usize]) -> Vec<Node> {
        let mut nodes = self.nodes.clone();
        let count = nodes.len();
        let mut renamed = (0..count).collect_vec();
        for &node in shared {
            renamed[node] = nodes.len();
            nodes.push(self.nodes[node].clone());
        }
        for (index, node) in nodes.iter_mut().enumerate() {
            if index >= count || self.dominates(head, index) {
                for target in &mut node.row {
                    if let Target::Node(to) = target {
                        *to = renamed[*to];
                    }
                }
            }
        }
        nodes
    }
}

/// A node for each state that becomes code, with the state's number.
fn nodes(dfa: &Dfa) -> Vec<Node> {
    let count = dfa.rows.len().min(MAX_STATES);
    let target = |state: usize| match state {
        DEAD => Target::Dead,
        _ if state < count => Target::Node(state),
        _ => Target::State(state),
    };
    let mut narrow = Vec::new();
    for byte in 0..if dfa.is_wide() { 128 } else { 256 } {
        narrow.push(dfa.classes.class_of(byte));
    }
    let wide = wide_classes(dfa);
    let mut nodes = Vec::new();
    for (state, next) in dfa.rows[..count].iter().enumerate() {
        let beyond_ascii = match wide.split_first() {
            Some((&first, rest)) if rest.iter().all(|&class| next[class] == next[first]) => {
                target(next[first])
            }
            _ => Target::Unsure,
        };
        let mut row = [beyond_ascii; 256];
        for (byte, &class) in narrow.iter().enumerate() {
            row[byte] = target(next[class]);
        }
        nodes.push(Node { state, row });
    }
    nodes
}

/// The classes that have characters beyond ASCII.
fn wide_classes(dfa: &Dfa) -> Vec<usize> {
    let mut classes = Vec::new();
    for (low, high, class) in dfa.classes.ranges() {
        let is_surrogates = low >= 0xd800 && high <= 0xdfff;
        if dfa.is_wide() && high >= 128 && !is_surrogates {
            classes.push(class);
        }
    }
    sort::by_key(&mut classes, |&class| class as u64);
    classes.dedup();
    classes
}
