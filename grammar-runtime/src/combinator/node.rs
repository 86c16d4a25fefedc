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

use super::{Combinator, run::Compiled};
use crate::Parser;

/// The rules of a [`Combinator`].
#[doc(hidden)]
pub struct Rules<'i, I: ?Sized, T> {
    pub(super) node: Rc<Node<'i, I>>,
    pub(super) values: Rc<Values<T>>,
    pub(super) compiled: Rc<OnceCell<Compiled<'i, I>>>,
    /// For `p | q`: its number of cases, and `p` and `q`.
    pub(super) cases: usize,
    pub(super) halves: Option<Rc<[Self; 2]>>,
}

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
    Regex(super::regex::Pattern),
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

    pub fn pop(&self) -> Option<T> {
        match self.forward.get() {
            Some(other) => other.upgrade()?.pop(),
            None => self.stack.borrow_mut().pop(),
        }
    }
}

impl<'i, I: ?Sized + 'i, T: 'i> Rules<'i, I, T> {
    /// A parser whose values `value` makes.
    pub(super) fn parser(
        shape: Shape<'i, I>,
        value: impl Fn(Step<'_, 'i, I, T>) -> Option<T> + 'i,
    ) -> Combinator<'i, I, T> {
        let values = Rc::new(Values::default());
        let own = Rc::clone(&values);
        let reduce = Box::new(move |input, span, is_first| {
            let value = value(Step { input, span, is_first, earlier: &own })?;
            own.stack.borrow_mut().push(value);
            Some(())
        });
        Self::of(Node { shape, reduce }, values)
    }

    /// A parser that passes on the values of another.
    pub(super) fn alias(shape: Shape<'i, I>, values: &Rc<Values<T>>) -> Combinator<'i, I, T> {
        let kept = Rc::clone(values);
        // It has nothing to do, but keeps alive the values that a `forward` may point to.
        let reduce = Box::new(move |_, _, _| {
            let _kept = &kept;
            Some(())
        });
        Self::of(Node { shape, reduce }, Rc::clone(values))
    }

    fn of(node: Node<'i, I>, values: Rc<Values<T>>) -> Combinator<'i, I, T> {
        Parser::new(Rules { node: Rc::new(node), values, compiled: Rc::default(), cases: 1, halves: None })
    }
}

impl<I: ?Sized, T> Clone for Rules<'_, I, T> {
    fn clone(&self) -> Self {
        Rules {
            node: Rc::clone(&self.node),
            values: Rc::clone(&self.values),
            compiled: Rc::clone(&self.compiled),
            cases: self.cases,
            halves: self.halves.clone(),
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
