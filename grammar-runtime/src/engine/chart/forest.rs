//! The shared forest: every item of the chart, with all the ways it was reached.

use alloc::{vec, vec::Vec};

use super::item::{Call, Item};
use crate::table::{State, StateId, Table};

/// One way to reach an item.
#[derive(Clone, Copy, Default)]
pub(crate) struct Link {
    /// The item before it in the same call.
    pub from: u32,
    /// If that item is a call, the item that ends the callee; if a choice, the branch.
    pub via: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub state: StateId,
    pub call: u32,
    pub position: u32,
    /// The end of its links in [`Forest::links`], where those of the next item begin.
    links_end: u32,
}

/// Items are numbered in the order of their positions. The first item of a call has no links.
#[derive(Default)]
pub(crate) struct Forest {
    nodes: Vec<Node>,
    links: Vec<Link>,
    /// The links of the set being built, each with its item.
    fresh: Vec<(u32, Link)>,
    pub calls: Vec<Call>,
    /// The items that end the start rule at the end of the input. There can be several only if one lexer
    /// reads what the start rule's skips.
    pub roots: Vec<u32>,
}

impl Forest {
    #[inline]
    pub fn link(&mut self, item: u32, link: Link) {
        self.fresh.push((item, link));
    }

    /// Stores a finished set, with its links sorted by item.
    pub fn seal(&mut self, items: &[Item], position: usize) {
        let first = self.nodes.len();
        let position = position as u32;
        self.nodes.extend(items.iter().map(|&Item { state, call, .. }| Node {
            state,
            call,
            position,
            links_end: 0,
        }));
        let nodes = &mut self.nodes[first..];
        for &(item, _) in &self.fresh {
            nodes[item as usize - first].links_end += 1;
        }
        let mut end = self.links.len() as u32;
        for node in nodes.iter_mut() {
            (node.links_end, end) = (end, end + node.links_end);
        }
        if self.links.capacity() < end as usize {
            // Links are most of the memory of an ambiguous parse, so they grow by less than double.
            self.links.reserve_exact(self.fresh.len() + self.links.len() / 4 + 16);
        }
        self.links.resize(end as usize, Link::default());
        for &(item, link) in &self.fresh {
            let node = &mut nodes[item as usize - first];
            self.links[node.links_end as usize] = link;
            node.links_end += 1;
        }
        self.fresh.clear();
    }

    pub fn items(&self) -> usize {
        self.nodes.len()
    }

    pub fn size(&self) -> usize {
        self.nodes.len() + self.links.len()
    }

    #[inline]
    pub fn node(&self, item: u32) -> Node {
        self.nodes[item as usize]
    }

    #[inline]
    pub fn links(&self, item: u32) -> &[Link] {
        let start = if item == 0 { 0 } else { self.node(item - 1).links_end };
        &self.links[start as usize..self.node(item).links_end as usize]
    }

    /// The item that ends the callee, if the link crosses a call.
    #[inline]
    pub fn callee(&self, table: &Table, link: Link) -> Option<u32> {
        match table.state(self.node(link.from).state) {
            State::Call { .. } | State::Jump { .. } => Some(link.via),
            _ => None,
        }
    }

    /// The number of parses; `None` if there is no end to them or they overflow.
    pub fn total(&self, table: &Table) -> Option<u128> {
        // Every item has at least one derivation, so 0 means "not counted yet".
        let mut counts = vec![0u128; self.nodes.len()];
        let mut entered = vec![false; self.nodes.len()];
        let mut stack = Vec::new();
        for &item in &self.roots {
            stack.push(Tally { item, links_done: 0, sum: 0 });
        }
        'items: while let Some(mut tally) = stack.pop() {
            entered[tally.item as usize] = true;
            for &link in &self.links(tally.item)[tally.links_done..] {
                let mut product = 1u128;
                for part in [Some(link.from), self.callee(table, link)] {
                    let Some(part) = part else { continue };
                    match counts[part as usize] {
                        0 if entered[part as usize] => return None,
                        0 => {
                            stack.push(tally);
                            stack.push(Tally { item: part, links_done: 0, sum: 0 });
                            continue 'items;
                        }
                        count => product = product.checked_mul(count)?,
                    }
                }
                tally.sum = tally.sum.checked_add(product)?;
                tally.links_done += 1;
            }
            counts[tally.item as usize] = tally.sum.max(1);
        }
        let mut total = 0u128;
        for &root in &self.roots {
            total = total.checked_add(counts[root as usize])?;
        }
        Some(total)
    }
}

/// An item whose derivations are being counted.
struct Tally {
    item: u32,
    links_done: usize,
    sum: u128,
}
