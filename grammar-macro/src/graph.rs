//! Algorithms on directed graphs, given as each node's successors. None of them recurses.

use std::collections::VecDeque;

use crate::vecs::CollectVec;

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
    reachable_from(edges, roots.into_iter().collect_vec())
}

/// Not generic, so that it is compiled once.
fn reachable_from(edges: &[Vec<usize>], mut todo: Vec<usize>) -> Vec<bool> {
    let mut seen = vec![false; edges.len()];
    while let Some(node) = todo.pop() {
        if !seen[node] {
            seen[node] = true;
            todo.extend_from_slice(&edges[node]);
        }
    }
    seen
}

/// Searches depth first, and returns the nodes in the order in which they are left. Each edge back
/// into the current path is given to `closes`, as the cycle's nodes and the edge's index.
pub fn search(
    edges: &[Vec<usize>],
    roots: impl IntoIterator<Item = usize>,
    mut closes: impl FnMut(&[usize], usize),
) -> Vec<usize> {
    search_from(edges, &roots.into_iter().collect_vec(), &mut closes)
}

/// All nodes, each after those that it leads to, unless they lead back.
pub fn postorder(edges: &[Vec<usize>]) -> Vec<usize> {
    search(edges, 0..edges.len(), |_, _| ())
}

/// Not generic, so that it is compiled once.
fn search_from(edges: &[Vec<usize>], roots: &[usize], closes: &mut dyn FnMut(&[usize], usize)) -> Vec<usize> {
    let mut depths = vec![None; edges.len()];
    let mut order = Vec::new();
    // The nodes from the root to here, and how many edges of each have been followed.
    let (mut path, mut progress) = (Vec::new(), Vec::new());
    for &root in roots {
        if depths[root].is_some() {
            continue;
        }
        let mut next = Some(root);
        loop {
            if let Some(node) = next.take() {
                depths[node] = Some(path.len());
                path.push(node);
                progress.push(0);
            }
            let (Some(&node), Some(index)) = (path.last(), progress.last_mut()) else { break };
            let Some(&target) = edges[node].get(*index) else {
                order.push(node);
                path.pop();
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
    for &root in postorder(edges).iter().rev() {
        let mut todo = vec![root];
        while let Some(node) = todo.pop() {
            if components[node] == usize::MAX {
                components[node] = root;
                todo.extend_from_slice(&back[node]);
            }
        }
    }
    components
}

pub fn on_cycles(edges: &[Vec<usize>]) -> Vec<bool> {
    let components = components(edges);
    let mut on_cycles = vec![false; edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        for &to in targets {
            on_cycles[from] |= components[to] == components[from];
        }
    }
    on_cycles
}

/// Calls `update` with each node, and again with the `dependents` of any for which it returns true.
pub fn settle(dependents: &[Vec<usize>], update: &mut dyn FnMut(usize) -> bool) {
    let mut order = postorder(dependents);
    order.reverse();
    let mut todo = VecDeque::from(order);
    let mut is_due = vec![true; dependents.len()];
    while let Some(node) = todo.pop_front() {
        is_due[node] = false;
        if !update(node) {
            continue;
        }
        for &other in &dependents[node] {
            if !is_due[other] {
                is_due[other] = true;
                todo.push_back(other);
            }
        }
    }
}
