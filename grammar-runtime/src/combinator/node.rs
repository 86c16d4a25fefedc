//! What a hand-built parser is made of.
//!
//! A node has no value type. Its values wait on a stack of their own until the node above takes
//! them, so that they can be built in a loop, without recursion.

use alloc::{
    boxed::Box,
    rc::{Rc, Weak},
    string::String,
    vec::Vec,
};
use core::{
    cell::{OnceCell, RefCell},
    ops::Range,
};

/// Pushes the node's value; `None` if there is none, as when an `item` changes its mind.
type Reduce<'i, I> = dyn Fn(&'i I, Range<usize>, bool) -> Option<()> + 'i;

pub(super) struct Node<'i, I: ?Sized> {
    pub shape: Shape<'i, I>,
    pub reduce: Box<Reduce<'i, I>>,
}

pub(super) enum Shape<'i, I: ?Sized> {
    Empty,
    Terminal(Matcher<'i, I>),
    Then(Rc<Node<'i, I>>, Rc<Node<'i, I>>),
    Or(Rc<Node<'i, I>>, Rc<Node<'i, I>>),
    Map(Rc<Node<'i, I>>),
    Optional(Rc<Node<'i, I>>),
    Many(Rc<Node<'i, I>>),
    Named(String, Rc<Node<'i, I>>),
    Recursive(OnceCell<Rc<Node<'i, I>>>),
    /// A `Recursive`, seen from inside.
    This(Weak<Node<'i, I>>),
}

type Test<'i, I> = dyn Fn(&'i I, usize) -> bool + 'i;

pub enum Matcher<'i, I: ?Sized> {
    Literal(String),
    #[cfg(feature = "regex")]
    Regex(super::pattern::Pattern),
    Item(Box<Test<'i, I>>),
}

/// What a node has just matched.
pub(super) struct Step<'a, 'i, I: ?Sized, T> {
    pub input: &'i I,
    /// For a terminal, its place.
    pub span: Range<usize>,
    /// Whether it is the first of the node's two cases.
    pub is_first: bool,
    /// The node's own earlier values.
    pub earlier: &'a Values<T>,
}

pub(super) struct Values<T> {
    stack: RefCell<Vec<T>>,
    /// For a recursive parser, the values of its body, which it passes on.
    forward: OnceCell<Weak<Values<T>>>,
}

impl<T> Default for Values<T> {
    fn default() -> Self {
        Values { stack: RefCell::default(), forward: OnceCell::new() }
    }
}

impl<T> Values<T> {
    pub fn forward_to(&self, other: &Rc<Values<T>>) {
        self.forward.get_or_init(|| Rc::downgrade(other));
    }

    pub fn push(&self, value: T) {
        self.stack.borrow_mut().push(value);
    }

    pub fn pop(&self) -> Option<T> {
        match self.forward.get() {
            Some(other) => other.upgrade()?.pop(),
            None => self.stack.borrow_mut().pop(),
        }
    }
}

impl<I: ?Sized> Matcher<'_, I> {
    pub(super) fn is_nullable(&self) -> bool {
        match self {
            #[cfg(feature = "regex")]
            Matcher::Regex(pattern) => pattern.find("").is_some(),
            _ => false,
        }
    }
}
