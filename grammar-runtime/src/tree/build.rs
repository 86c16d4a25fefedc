//! Builds the tree of a parse.
//!
//! Operators and direct left recursion are flat loops in the table. Their marks restore the nesting.

use alloc::{format, string::ToString, vec::Vec};
use core::mem::replace;

use super::Tree;
use crate::{
    engine::walk::{Event, walk},
    error::{Error, ErrorKind},
    source::Source,
    table::Mark,
    text,
};

/// A node, with the positions that it covers so far.
struct Node {
    tree: Tree,
    from: usize,
    to: usize,
}

/// A rule being matched.
struct Frame {
    node: Node,
    /// The operand before `node`, if `node` may turn out to be an operator.
    left: Option<Node>,
    /// Operators that await their right operand, with their binding power.
    pending: Vec<(u16, Node)>,
}

pub(crate) fn build(source: &mut Source<'_>, tape: &[u16]) -> Tree {
    let mut frames: Vec<Frame> = Vec::new();
    let mut has_frame = Vec::new();
    let mut choices = 0;
    let mut root = None;
    walk(source, tape, |source, event, position| match (event, frames.last_mut()) {
        (Event::Enter(rule, _), parent) => {
            let name = &*source.table.rule(rule).name;
            has_frame.push(!name.is_empty() || parent.is_none());
            if has_frame.last() == Some(&true) {
                let node = Node::new(if name.is_empty() { "start" } else { name }, position, choices);
                frames.push(Frame { node, left: None, pending: Vec::new() });
            }
        }
        (Event::Exit, _) => {
            if has_frame.pop() == Some(true)
                && let Some(mut frame) = frames.pop()
            {
                let node = frame.fold(source, 0).unwrap_or(frame.node);
                let tree = node.until(position, choices).finish(source);
                match frames.last_mut() {
                    Some(parent) => parent.node.tree.children.push(tree),
                    None => root = Some(tree),
                }
            }
        }
        (Event::Terminal(from), Some(Frame { node, .. })) if from < position => {
            let span = source.span(from, position);
            node.tree.leaves.push((node.tree.children.len(), source.show(span)));
        }
        (Event::Mark(Mark::Operator(left, right) | Mark::Labelled(left, right, _)), Some(frame))
            if has_frame.last() == Some(&true) =>
        {
            let fresh = Node::new(&frame.node.tree.rule, position, choices);
            let node = replace(&mut frame.node, fresh).until(position, choices);
            frame.operator(source, node, left, right);
        }
        (Event::Choice, _) => choices += 1,
        _ => {}
    });
    root.expect("a walk leaves the rule that it entered")
}

impl Node {
    fn new(rule: &str, position: usize, choices: usize) -> Node {
        let tree = Tree {
            rule: rule.into(),
            span: 0..0,
            children: Vec::new(),
            leaves: Vec::new(),
            tape: choices..choices,
        };
        Node { tree, from: position, to: position }
    }

    fn until(mut self, position: usize, choices: usize) -> Node {
        (self.to, self.tree.tape.end) = (position, choices);
        self
    }

    fn finish(mut self, source: &mut Source<'_>) -> Tree {
        self.tree.span = source.span(self.from, self.to);
        self.tree
    }
}

impl Frame {
    fn operator(&mut self, source: &mut Source<'_>, mut node: Node, left: u16, right: u16) {
        if let Some(operand) = self.fold(source, left) {
            (node.from, node.tree.tape.start) = (operand.from, operand.tree.tape.start);
            node.tree.children.insert(0, operand.finish(source));
            node.tree.leaves.iter_mut().for_each(|(before, _)| *before += 1);
        }
        if right == 0 { self.left = Some(node) } else { self.pending.push((right, node)) }
    }

    /// The left operand, after the pending operators that bind at least as tightly have taken it.
    fn fold(&mut self, source: &mut Source<'_>, power: u16) -> Option<Node> {
        let mut operand = self.left.take()?;
        while let Some((_, operator)) = self.pending.pop_if(|(other, _)| *other >= power) {
            let operator = operator.until(operand.to, operand.tree.tape.end);
            let child = replace(&mut operand, operator).finish(source);
            operand.tree.children.push(child);
        }
        Some(operand)
    }
}

/// The error for two parses, at the smallest rule that holds the first difference in both.
pub(crate) fn ambiguity(source: &mut Source<'_>, first: &[u16], second: &[u16]) -> Error {
    let parting = first.iter().zip(second).take_while(|(a, b)| a == b).count();
    let trees = (build(source, first), build(source, second));
    let (mut a, mut b) = (&trees.0, &trees.1);
    let holds_parting = |tree: &&Tree| tree.tape.contains(&parting);
    while let (Some(x), Some(y)) =
        (a.children.iter().find(holds_parting), b.children.iter().find(holds_parting))
        && (&x.rule, &x.span) == (&y.rule, &y.span)
    {
        (a, b) = (x, y);
    }
    let show = |tree: &Tree| text::abridged(tree.to_string(), 400);
    let alike = if a == b { ", through different alternatives or rounds" } else { "" };
    let note = format!("{} or {}{alike}", show(a), show(b));
    source
        .error(ErrorKind::Ambiguous, a.span(), format!("`{}` has two readings", a.rule))
        .with_note(Some(note))
}
