//! `Tree`: a node of a flat tree, as users see it.

use alloc::{boxed::Box, string::String, vec::Vec};
use core::{fmt, ops::Range};

use super::{
    dot,
    elements::{self, Element},
    flat::{Flat, Node, Visit},
};
use crate::shared::{OnceBox, Shared};

/// A parse as a tree of rules. [`Parser::parse_tree`](crate::Parser::parse_tree) returns it.
///
/// It displays as an S-expression, which also shows the terminals. However high it is, it can be
/// dropped, cloned, compared and printed.
///
/// ```
/// # use grammar_runtime::grammar;
/// grammar! { grammar g for str { pub pair ::= bit "," bit; bit ::= "0" | "1"; } }
///
/// let tree = g::pair().parse_tree("0,1")?;
/// assert_eq!(tree.to_string(), r#"(pair (bit "0") "," (bit "1"))"#);
/// # Ok::<(), grammar_runtime::Error>(())
/// ```
pub struct Tree {
    flat: Shared<Flat>,
    /// An index into the flat tree's nodes.
    node: u32,
    children: Children,
}

/// A `Tree` is larger than its flat node, so those below a root are made only if they are asked for.
enum Children {
    Later(OnceBox<Vec<Tree>>),
    Made(Box<[Tree]>),
}

/// A node whose children are being made into trees.
struct Unfinished {
    node: u32,
    unmade: Range<u32>,
    made: Vec<Tree>,
}

impl Tree {
    /// The tree of the last node.
    pub(crate) fn new(flat: Flat) -> Tree {
        let node = flat.nodes.len() as u32 - 1;
        Tree { flat: Shared::new(flat), node, children: Children::Later(OnceBox::new()) }
    }

    fn node(&self) -> Node {
        self.flat.nodes[self.node as usize]
    }

    /// The name of the rule that matched.
    ///
    /// ```
    /// # grammar_runtime::grammar! { grammar g for str { pub pair ::= bit "," bit; bit ::= "0" | "1"; } }
    /// assert_eq!(g::pair().parse_tree("0,1")?.rule(), "pair");
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn rule(&self) -> &str {
        self.flat.name(self.node())
    }

    /// What it matched, without skipped text around it, in the units of [`Error::span`](crate::Error::span).
    ///
    /// ```
    /// # grammar_runtime::grammar! { grammar g for str { pub pair ::= bit "," bit; bit ::= "0" | "1"; } }
    /// assert_eq!(g::pair().parse_tree("0,1")?.children()[1].span(), 2..3);
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.flat.span(self.node())
    }

    /// The rules that matched directly within it. Terminals are not nodes.
    ///
    /// ```
    /// # grammar_runtime::grammar! { grammar g for str { pub pair ::= bit "," bit; bit ::= "0" | "1"; } }
    /// assert_eq!(g::pair().parse_tree("0,1")?.children().len(), 2);
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn children(&self) -> &[Tree] {
        match &self.children {
            Children::Later(cell) => cell.get_or_init(|| Box::new(self.make_children())),
            Children::Made(children) => children,
        }
    }

    /// All that stands directly within it, from the left: rules, terminals and skipped text.
    ///
    /// Skipped text belongs to the outermost node that it lies within, and the root also holds what
    /// is before and after. So the leaves below a root cover the input exactly.
    ///
    /// ```
    /// # use grammar_runtime::{ElementKind, grammar};
    /// grammar! { grammar g for str { lexer { skip r"\s+"; skip r"#.*"; } pub sum ::= "1" ++ "+"; } }
    ///
    /// let source = "1 +1 # two";
    /// let tree = g::sum().parse_tree(source)?;
    /// let texts: Vec<&str> = tree.elements().map(|element| &source[element.span()]).collect();
    /// assert_eq!(texts, ["1", " ", "+", "1", " ", "# two"]);
    /// assert_eq!(tree.elements().last().unwrap().kind(), ElementKind::Skipped);
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn elements(&self) -> impl DoubleEndedIterator<Item = Element<'_>> + ExactSizeIterator + Clone {
        elements::of(&self.flat, self.node(), self.is_root(), self.children()).into_iter()
    }

    fn is_root(&self) -> bool {
        self.node as usize + 1 == self.flat.nodes.len()
    }

    /// The tree in Graphviz's DOT language.
    ///
    /// ```
    /// # grammar_runtime::grammar! { grammar g for str { pub pair ::= bit "," bit; bit ::= "0" | "1"; } }
    /// assert!(g::pair().parse_tree("0,1")?.to_dot().starts_with("digraph"));
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn to_dot(&self) -> String {
        dot::tree_to_dot(&self.flat, self.node())
    }

    /// All the trees below this one.
    fn make_children(&self) -> Vec<Tree> {
        let begin = |node: u32| {
            let children = self.flat.nodes[node as usize].children;
            Unfinished {
                node,
                unmade: children.start..children.end,
                made: Vec::with_capacity(children.range().len()),
            }
        };
        let (mut parents, mut current) = (Vec::new(), begin(self.node));
        loop {
            if let Some(child) = current.unmade.next() {
                parents.push(core::mem::replace(&mut current, begin(child)));
                continue;
            }
            let Unfinished { node, made, .. } = current;
            let Some(parent) = parents.pop() else { return made };
            current = parent;
            current.made.push(Tree {
                flat: Shared::clone(&self.flat),
                node,
                children: Children::Made(made.into()),
            });
        }
    }

    fn take_children(&mut self) -> Vec<Tree> {
        match &mut self.children {
            Children::Made(children) => core::mem::take(children).into(),
            Children::Later(_) => Vec::new(),
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The first leaf whose flaws are still to be shown.
        let mut unseen = self.node().leaves.start as usize + usize::from(!self.is_root());
        let mut depth = 0;
        for visit in self.flat.visits(self.node()) {
            let next_leaf = match visit {
                Visit::Open(node) if depth > 0 => node.leaves.range().next(),
                Visit::Leaf(leaf) => Some(leaf),
                Visit::Close if depth == 1 && self.is_root() => Some(self.flat.leaves.len()),
                Visit::Open(_) | Visit::Close => None,
            };
            if let Some(leaf) = next_leaf
                && leaf >= unseen
            {
                unseen = leaf + 1;
                for flaw in self.flat.flaws_before(leaf) {
                    write!(f, " <{} {}>", if flaw.is_missing { "missing" } else { "unexpected" }, flaw.word)?;
                }
            }
            match visit {
                Visit::Open(node) => {
                    write!(f, "{}({}", if depth == 0 { "" } else { " " }, self.flat.name(node))?;
                    depth += 1;
                }
                Visit::Leaf(leaf) => write!(f, " {}", self.flat.word(leaf))?,
                Visit::Close => {
                    f.write_str(")")?;
                    depth -= 1;
                }
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Clone for Tree {
    fn clone(&self) -> Tree {
        Tree { flat: Shared::clone(&self.flat), node: self.node, children: Children::Later(OnceBox::new()) }
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Tree) -> bool {
        let (ours, theirs) = (&self.flat, &other.flat);
        ours.visits(self.node()).zip(theirs.visits(other.node())).all(|visits| match visits {
            (Visit::Open(a), Visit::Open(b)) => {
                ours.name(a) == theirs.name(b) && ours.span(a) == theirs.span(b)
            }
            (Visit::Leaf(a), Visit::Leaf(b)) => ours.word(a) == theirs.word(b),
            (Visit::Close, Visit::Close) => true,
            _ => false,
        })
    }
}

impl Eq for Tree {}

impl Drop for Tree {
    fn drop(&mut self) {
        let mut below = self.take_children();
        while let Some(mut child) = below.pop() {
            below.append(&mut child.take_children());
        }
    }
}
