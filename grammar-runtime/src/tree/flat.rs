//! A whole tree in a few flat lists.

use alloc::{borrow::Cow, boxed::Box, format, string::String, vec, vec::Vec};
use core::ops::Range;

use super::legend::Legend;
use crate::{
    table::{RuleId, TerminalId},
    text,
};

/// A part of a list.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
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
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub rule: RuleId,
    /// Its part of [`Flat::nodes`].
    pub children: Part,
    /// Its part of [`Flat::leaves`], which includes those of its children.
    pub leaves: Part,
}

/// A terminal that matched something.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub span: Part,
    /// Its number, with the flag `MISSING`.
    terminal: u32,
}

impl Leaf {
    const MISSING: u32 = 1 << 31;
    /// The number of what a condition has read.
    const NO_TERMINAL: u32 = Leaf::MISSING - 1;

    #[inline]
    pub fn new(span: Range<usize>, terminal: Option<TerminalId>) -> Leaf {
        Leaf { span: Part::new(span), terminal: terminal.map_or(Leaf::NO_TERMINAL, |id| id.0) }
    }

    pub fn terminal(self) -> Option<TerminalId> {
        match self.terminal & !Leaf::MISSING {
            Leaf::NO_TERMINAL => None,
            id => Some(TerminalId(id)),
        }
    }

    /// Whether a repair has inserted it.
    pub fn is_missing(self) -> bool {
        self.terminal & Leaf::MISSING != 0
    }

    pub fn set_missing(&mut self) {
        self.terminal |= Leaf::MISSING;
    }
}

/// Input in or after a leaf that a repair has removed. If it is empty, the repair has inserted
/// something there that is no whole terminal.
pub(super) struct Flaw {
    /// The number of the leaf after it.
    pub before: usize,
    pub span: Range<usize>,
    /// What was removed or inserted, as it is shown.
    pub word: String,
    pub is_missing: bool,
}

/// What the leaves say.
pub(super) enum Words {
    /// A copy of the input.
    Text(Box<[u8]>),
    /// The `Debug` form of each leaf's token.
    Tokens(Vec<String>),
}

pub(crate) struct Flat {
    pub(super) legend: Legend,
    /// The root is the last.
    pub(super) nodes: Vec<Node>,
    /// From the left, as are the flaws.
    pub(super) leaves: Vec<Leaf>,
    pub(super) flaws: Vec<Flaw>,
    pub(super) words: Words,
}

/// A step of a walk through a tree, from the left.
pub(super) enum Visit {
    Open(Node),
    /// The leaf with this number.
    Leaf(usize),
    Close,
}

impl Flat {
    pub(super) fn name(&self, node: Node) -> &str {
        match &*self.legend.rules[node.rule.index()] {
            "" => "start",
            name => name,
        }
    }

    /// If it has no leaves, that is empty, at the end of the leaf before.
    pub(super) fn span(&self, node: Node) -> Range<usize> {
        let before_end = &self.leaves[..node.leaves.end as usize];
        let end = before_end.last().map_or(0, |leaf| leaf.span.range().end);
        before_end.get(node.leaves.start as usize).map_or(end, |leaf| leaf.span.range().start)..end
    }

    /// A leaf as it is shown.
    pub(super) fn word(&self, leaf: usize) -> Cow<'_, str> {
        let own = self.leaves[leaf];
        match &self.words {
            _ if own.is_missing() => format!("<missing {}>", self.legend.name(own.terminal())).into(),
            Words::Text(text) => text::quoted(&text[own.span.range()]).into(),
            Words::Tokens(tokens) => Cow::Borrowed(&tokens[leaf]),
        }
    }

    /// The flaws right before the leaf with this number.
    pub(super) fn flaws_before(&self, leaf: usize) -> &[Flaw] {
        let first = |leaf: usize| self.flaws.partition_point(|flaw| flaw.before < leaf);
        &self.flaws[first(leaf)..first(leaf + 1)]
    }

    pub(super) fn visits(&self, root: Node) -> impl Iterator<Item = Visit> {
        // Each open node has only the children that are still to come.
        let mut open = vec![root];
        let mut leaf = root.leaves.start;
        let mut is_begun = false;
        core::iter::from_fn(move || {
            if !core::mem::replace(&mut is_begun, true) {
                return Some(Visit::Open(root));
            }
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
        })
    }
}
