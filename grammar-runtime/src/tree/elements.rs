//! All that stands directly in a node, with nothing left out.

use alloc::vec::Vec;
use core::ops::Range;

use super::{
    flat::{Flat, Flaw, Leaf, Node, Words},
    view::Tree,
};

/// What an [`Element`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ElementKind {
    /// A match of a rule, which has a [`tree`](Element::tree).
    Rule,
    /// A match of a terminal.
    Terminal,
    /// One match of a lexer's `skip`, such as a comment, or a byte-order mark. Between `#[located]`
    /// tokens, it is the source that no token came from.
    Skipped,
    /// What [`repair`](crate::Parser::repair) has inserted. Its span is empty.
    Missing,
    /// Input that [`repair`](crate::Parser::repair) has removed.
    Unexpected,
}

/// A rule, a terminal or other input that stands directly in a node. [`Tree::elements`] lists them.
///
/// ```
/// # use grammar_runtime::{ElementKind, grammar};
/// grammar! { grammar g for str { lexer { skip " "; } pub pair ::= bit "," bit; bit ::= "0" | "1"; } }
///
/// let tree = g::pair().parse_tree("0, 1")?;
/// let last = tree.elements().last().unwrap();
/// assert_eq!((last.kind(), last.name(), last.span()), (ElementKind::Rule, "bit", 3..4));
/// assert_eq!(last.tree(), tree.children().last());
/// # Ok::<(), grammar_runtime::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element<'t> {
    kind: ElementKind,
    span: Range<usize>,
    name: &'t str,
    tree: Option<&'t Tree>,
}

impl<'t> Element<'t> {
    /// What it is.
    #[must_use]
    pub fn kind(&self) -> ElementKind {
        self.kind
    }

    /// Where it is, in the units of [`Error::span`](crate::Error::span). It starts where the element
    /// before it ends.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The name of its rule, or its terminal or `skip` as the grammar writes it, with the quotes. It is
    /// empty for input that is none of these.
    #[must_use]
    pub fn name(&self) -> &'t str {
        self.name
    }

    /// The tree of a rule.
    #[must_use]
    pub fn tree(&self) -> Option<&'t Tree> {
        self.tree
    }
}

/// The elements of a node, whose children have these trees.
pub(super) fn of<'t>(flat: &'t Flat, node: Node, is_root: bool, trees: &'t [Tree]) -> Vec<Element<'t>> {
    let leaves = node.leaves.range();
    let end = if is_root { 0 } else { flat.span(node).start };
    let mut list = List { flat, elements: Vec::new(), end, has_gap: is_root };
    let mut leaf = leaves.start;
    for (&child, tree) in flat.nodes[node.children.range()].iter().zip(trees) {
        let own = child.leaves.range();
        list.add_leaves(leaf..own.start);
        let mut span = list.end..list.end;
        if !own.is_empty() {
            list.add_gap(own.start);
            span = flat.span(child);
        }
        list.end = span.end;
        list.elements.push(Element {
            kind: ElementKind::Rule,
            span,
            name: flat.name(child),
            tree: Some(tree),
        });
        leaf = own.end;
    }
    list.add_leaves(leaf..leaves.end);
    if is_root {
        list.add_gap(leaves.end);
    }
    list.elements
}

struct List<'t> {
    flat: &'t Flat,
    elements: Vec<Element<'t>>,
    /// Where the last of them ends.
    end: usize,
    /// Whether what lies before the next leaf belongs to this node. Before the first, it is the parent's.
    has_gap: bool,
}

impl<'t> List<'t> {
    fn add(&mut self, kind: ElementKind, span: Range<usize>, name: &'t str) {
        self.end = span.end;
        self.elements.push(Element { kind, span, name, tree: None });
    }

    fn add_leaves(&mut self, leaves: Range<usize>) {
        for index in leaves {
            self.add_leaf(index);
        }
    }

    fn add_leaf(&mut self, index: usize) {
        self.add_gap(index);
        let leaf = self.flat.leaves[index];
        let kind = if leaf.is_missing() { ElementKind::Missing } else { ElementKind::Terminal };
        let (mut rest, name) = (leaf.span.range(), self.flat.legend.name(leaf.terminal()));
        for flaw in self.flat.flaws_before(index + 1) {
            if is_inside(flaw, leaf) {
                self.add(kind, rest.start..flaw.span.start, name);
                self.add_flaw(flaw);
                rest.start = flaw.span.end;
            }
        }
        self.add(kind, rest, name);
    }

    fn add_flaw(&mut self, flaw: &'t Flaw) {
        if flaw.is_missing {
            self.add(ElementKind::Missing, flaw.span.clone(), &flaw.word);
        } else {
            self.add(ElementKind::Unexpected, flaw.span.clone(), "");
        }
    }

    /// Adds what lies before the leaf with this number, or after the last.
    fn add_gap(&mut self, index: usize) {
        if !core::mem::replace(&mut self.has_gap, true) {
            return;
        }
        for flaw in self.flat.flaws_before(index) {
            if index == 0 || !is_inside(flaw, self.flat.leaves[index - 1]) {
                self.add_skipped(flaw.span.start, index);
                self.add_flaw(flaw);
            }
        }
        match (self.flat.leaves.get(index), &self.flat.words) {
            (Some(leaf), _) => self.add_skipped(leaf.span.range().start, index),
            (None, Words::Text(text)) => self.add_skipped(text.len(), index),
            (None, Words::Tokens(_)) => {}
        }
    }

    fn add_skipped(&mut self, until: usize, next_leaf: usize) {
        let Flat { legend, leaves, words, .. } = self.flat;
        match words {
            _ if until <= self.end => {}
            Words::Tokens(_) => self.add(ElementKind::Skipped, self.end..until, ""),
            Words::Text(text) => {
                let next = leaves.get(next_leaf).and_then(|leaf| leaf.terminal());
                legend.cut_skipped(&text[self.end..until], next, &mut |length, name| {
                    self.add(ElementKind::Skipped, self.end..self.end + length, name);
                });
            }
        }
    }
}

/// Whether a flaw parts the leaf before it in two.
fn is_inside(flaw: &Flaw, leaf: Leaf) -> bool {
    flaw.span.start < leaf.span.range().end
}
