//! Untyped parse trees.

mod build;
mod dot;

use alloc::{boxed::Box, string::String, vec, vec::Vec};
use core::{fmt, ops::Range};

pub(crate) use self::{
    build::{ambiguity, build},
    dot::forest_to_dot,
};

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
    rule: Box<str>,
    span: Range<usize>,
    children: Vec<Tree>,
    /// The terminals as they are shown, each with the number of children before it.
    leaves: Vec<(usize, String)>,
    /// The part of the tape that was read within it.
    tape: Range<usize>,
}

/// A step of a walk through a tree, from the left.
enum Visit<'t> {
    Open(&'t Tree),
    Leaf(&'t str),
    Close,
}

impl Tree {
    /// The name of the rule that matched.
    ///
    /// ```
    /// # grammar_runtime::grammar! { grammar g for str { pub pair ::= bit "," bit; bit ::= "0" | "1"; } }
    /// assert_eq!(g::pair().parse_tree("0,1")?.rule(), "pair");
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn rule(&self) -> &str {
        &self.rule
    }

    /// What it matched, in byte offsets or token indexes, without skipped text around it.
    ///
    /// ```
    /// # grammar_runtime::grammar! { grammar g for str { pub pair ::= bit "," bit; bit ::= "0" | "1"; } }
    /// assert_eq!(g::pair().parse_tree("0,1")?.children()[1].span(), 2..3);
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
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
        &self.children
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
        dot::tree_to_dot(self)
    }

    fn visits(&self) -> impl Iterator<Item = Visit<'_>> {
        let mut stack = vec![(self, 0, 0)];
        let rest = core::iter::from_fn(move || {
            let (tree, child, leaf) = stack.last_mut()?;
            if let Some((_, text)) = tree.leaves.get(*leaf).filter(|(before, _)| before == child) {
                *leaf += 1;
                Some(Visit::Leaf(text))
            } else if let Some(next) = tree.children.get(*child) {
                *child += 1;
                stack.push((next, 0, 0));
                Some(Visit::Open(next))
            } else {
                stack.pop();
                Some(Visit::Close)
            }
        });
        core::iter::once(Visit::Open(self)).chain(rest)
    }

    fn without_children(&self) -> Tree {
        Tree {
            rule: self.rule.clone(),
            span: self.span(),
            children: Vec::new(),
            leaves: self.leaves.clone(),
            tape: self.tape.clone(),
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.visits().enumerate().try_for_each(|(index, visit)| match visit {
            Visit::Open(tree) => write!(f, "{}({}", if index == 0 { "" } else { " " }, tree.rule),
            Visit::Leaf(text) => write!(f, " {text}"),
            Visit::Close => f.write_str(")"),
        })
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Clone for Tree {
    fn clone(&self) -> Tree {
        let mut current = self.without_children();
        let mut parents = Vec::new();
        for visit in self.visits().skip(1) {
            match visit {
                Visit::Open(tree) => parents.push(core::mem::replace(&mut current, tree.without_children())),
                Visit::Leaf(_) => {}
                Visit::Close => {
                    if let Some(parent) = parents.pop() {
                        let child = core::mem::replace(&mut current, parent);
                        current.children.push(child);
                    }
                }
            }
        }
        current
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Tree) -> bool {
        self.visits().zip(other.visits()).all(|visits| match visits {
            (Visit::Open(a), Visit::Open(b)) => a.rule == b.rule && a.span == b.span,
            (Visit::Leaf(a), Visit::Leaf(b)) => a == b,
            (Visit::Close, Visit::Close) => true,
            _ => false,
        })
    }
}

impl Eq for Tree {}

impl Drop for Tree {
    fn drop(&mut self) {
        while let Some(mut child) = self.children.pop() {
            self.children.append(&mut child.children);
        }
    }
}
