//! A whole tree in a few flat lists.

use alloc::{borrow::Cow, boxed::Box, string::String, vec, vec::Vec};
use core::ops::Range;

use crate::{table::RuleId, text};

/// A part of a list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Part {
    pub start: u32,
    pub end: u32,
}

impl Part {
    #[inline]
    pub fn new(range: Range<usize>) -> Part {
        Part { start: range.start as u32, end: range.end as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A match of a rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub rule: RuleId,
    /// Its part of [`Flat::nodes`].
    pub children: Part,
    /// Its part of [`Flat::leaves`], which includes those of its children.
    pub leaves: Part,
}

/// What the leaves say.
pub(super) enum Words {
    /// A copy of the input.
    Text(Box<[u8]>),
    /// The `Debug` form of each leaf's token.
    Tokens(Vec<String>),
}

pub(super) struct Flat {
    pub names: Cow<'static, [Cow<'static, str>]>,
    pub nodes: Vec<Node>,
    /// The span of each terminal that matched something, from the left.
    pub leaves: Vec<Part>,
    pub words: Words,
}

/// A step of a walk through a tree, from the left.
pub(super) enum Visit {
    Open(Node),
    /// The leaf with this number.
    Leaf(usize),
    Close,
}

impl Flat {
    pub fn name(&self, node: Node) -> &str {
        match &*self.names[node.rule.index()] {
            "" => "start",
            name => name,
        }
    }

    /// If it has no leaves, that is empty, at the end of the leaf before.
    pub fn span(&self, node: Node) -> Range<usize> {
        let before_end = &self.leaves[..node.leaves.end as usize];
        let end = before_end.last().map_or(0, |leaf| leaf.range().end);
        before_end.get(node.leaves.start as usize).map_or(end, |leaf| leaf.range().start)..end
    }

    /// A leaf as it is shown.
    pub fn word(&self, leaf: usize) -> Cow<'_, str> {
        match &self.words {
            Words::Text(text) => text::quoted(&text[self.leaves[leaf].range()]).into(),
            Words::Tokens(tokens) => Cow::Borrowed(&tokens[leaf]),
        }
    }

    pub fn visits(&self, root: Node) -> impl Iterator<Item = Visit> {
        // Each open node has only the children that are still to come.
        let mut open = vec![root];
        let mut leaf = root.leaves.start;
        let rest = core::iter::from_fn(move || {
            let node = open.last_mut()?;
            let child = self.nodes[node.children.range()].first().copied();
            if leaf < child.map_or(node.leaves.end, |child| child.leaves.start) {
                leaf += 1;
                return Some(Visit::Leaf(leaf as usize - 1));
            }
            let Some(child) = child else {
                open.pop();
                return Some(Visit::Close);
            };
            node.children.start += 1;
            open.push(child);
            Some(Visit::Open(child))
        });
        core::iter::once(Visit::Open(root)).chain(rest)
    }
}
