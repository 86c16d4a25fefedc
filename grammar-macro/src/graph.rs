//! Algorithms on directed graphs, given as each node's successors. None of them recurses.

use crate::vecs::{CollectVec, PushAll};
pub fn reversed(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        for &to in targets {
            if reversed[to].last() != Some(&from) {
                reversed[to].push(from);
            }
        }
    }
    reversed
}

pub fn reachable(edges: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; edges.len()];
    search(edges, roots, |_, _| ()).into_iter().for_each(|node| seen[node] = true);
    seen
}

/// Searches depth first, and returns the nodes in the order in which they are left. Each edge back
/// into the current path is given to `closes`, as the cycle's nodes and the edge's index.
pub fn search(
    edges: &[Vec<usize>],
    roots: impl IntoIterator<Item = usize>,
    mut closes: impl FnMut(&[usize], usize),
) -> Vec<usize> {
    search_from(edges, &mut roots.into_iter(), &mut closes)
}

/// Not generic, so that it is compiled once.
fn search_from(
    edges: &[Vec<usize>],
    roots: &mut dyn Iterator<Item = usize>,
    closes: &mut dyn FnMut(&[usize], usize),
) -> Vec<usize> {
    let mut depths = vec![None; edges.len()];
    let (mut order, mut path, mut progress) = (Vec::new(), Vec::new(), Vec::new());
    for root in roots {
        let mut next = Some(root).filter(|&root| depths[root].is_none());
        loop {
            if let Some(node) = next.take() {
                depths[node] = Some(path.len());
                path.push(node);
                progress.push(0);
            }
            let (Some(&node), Some(index)) = (path.last(), progress.last_mut()) else { break };
            let Some(&target) = edges[node].get(*index) else {
                order.push_all(path.pop());
                progress.pop();
                continue;
            };
            match depths[target] {
                None => next = Some(target),
                Some(depth) if path.get(depth) == Some(&target) => closes(&path[depth..], *index),
                Some(_) => {}
            }
            *index += 1;
        }
    }
    order
}

/// For each node, a node that stands for all those with which it shares a cycle.
pub fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    let back = reversed(edges);
    let mut components = vec![usize::MAX; edges.len()];
    for root in search(edges, 0..edges.len(), |_, _| ()).into_iter().rev() {
        let mut todo = vec![root];
        while let Some(node) = todo.pop() {
            if components[node] == usize::MAX {
                components[node] = root;
                todo.extend(&back[node]);
            }
        }
    }
    components
}

pub fn on_cycles(edges: &[Vec<usize>]) -> Vec<bool> {
    let components = components(edges);
    edges
        .iter()
        .zip(&components)
        .map(|(targets, &own)| targets.iter().any(|&to| components[to] == own))
        .collect_vec()
}

/// Calls `update` with each node, and again with the `dependents` of any for which it returns true.
pub fn settle(dependents: &[Vec<usize>], update: &mut dyn FnMut(usize) -> bool) {
    let mut todo: std::collections::VecDeque<usize> =
        search(dependents, 0..dependents.len(), |_, _| ()).into_iter().rev().collect();
    let mut is_due = vec![true; dependents.len()];
    while let Some(node) = todo.pop_front() {
        is_due[node] = false;
        if update(node) {
            todo.extend(
                dependents[node].iter().filter(|&&other| !std::mem::replace(&mut is_due[other], true)),
            );
        }
    }
}
