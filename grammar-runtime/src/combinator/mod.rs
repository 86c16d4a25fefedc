//! Parsers built by hand, at run time.
//!
//! They are [`Parser`](crate::Parser)s like those of [`grammar!`](crate::grammar), run on the same
//! engines, and mean the same: `p | q` is a union, and `p >> q` is a sequence whose value is a pair.
//! Left recursion simply works.
//!
//! ```
//! use grammar_runtime::combinator::{lit, recursive};
//!
//! let depth = recursive(|this| {
//!     (lit('(') >> this >> lit(')')).map(|((_, inner), _)| inner + 1) | lit("").map(|_| 0)
//! });
//! assert_eq!(depth.clone().parse("((()))")?, 3);
//! assert!(depth.parse("(()").is_err());
//! # Ok::<(), grammar_runtime::Error>(())
//! ```
//!
//! Values may borrow from the input, so a parser is tied to its inputs' lifetime `'i`: create the
//! inputs first, or build the parser in a function that is generic over `'i`. Closures in `map`
//! run once for each parse returned; those in `item` any number of times. Parsers are `Clone`, but
//! not `Send`: build one for each thread.
//!
//! # Panics
//!
//! Repeating what can match nothing panics when the parser is first used.

mod analysis;
mod node;
#[cfg(feature = "regex")]
mod pattern;
mod program;
#[cfg(feature = "regex")]
mod regex;
mod rules;
mod run;
mod states;

use alloc::{boxed::Box, rc::Rc, string::String, vec::Vec};
use core::{
    cell::OnceCell,
    fmt::Debug,
    ops::{BitOr, Shr},
};

use self::node::{Matcher, Shape, Values};
#[cfg(feature = "regex")]
pub use self::regex::re;
pub use self::rules::{Combinator, Rules};
use crate::parser::parser;

mod sealed {
    /// A `&str` or a `char`.
    pub trait Literal<'i, T> {
        fn parser(self) -> super::Combinator<'i, str, T>;
    }
}

impl<'i> sealed::Literal<'i, &'i str> for &str {
    fn parser(self) -> Combinator<'i, str, &'i str> {
        let shape =
            if self.is_empty() { Shape::Empty } else { Shape::Terminal(Matcher::Literal(self.into())) };
        Rules::parser(shape, |step| Some(&step.input[step.span]))
    }
}

impl<'i> sealed::Literal<'i, char> for char {
    fn parser(self) -> Combinator<'i, str, char> {
        Rules::parser(Shape::Terminal(Matcher::Literal(self.into())), move |_| Some(self))
    }
}

/// Matches a `&str`, whose value is the input slice, or a `char`, whose value is itself.
///
/// ```
/// use grammar_runtime::combinator::lit;
///
/// assert_eq!((lit("ab") >> lit('c')).parse("abc")?, ("ab", 'c'));
/// # Ok::<(), grammar_runtime::Error>(())
/// ```
pub fn lit<'i, T>(text: impl sealed::Literal<'i, T>) -> Combinator<'i, str, T> {
    text.parser()
}

/// Matches one token for which `value` gives `Some`. Errors call it "a token" unless it is
/// [`named`](crate::Parser::named).
///
/// ```
/// use grammar_runtime::combinator::item;
///
/// let even = item(|number: &u32| (number % 2 == 0).then_some(number / 2));
/// assert_eq!(even.many().parse(&[2, 8])?, [1, 4]);
/// # Ok::<(), grammar_runtime::Error>(())
/// ```
pub fn item<'i, Token: Debug + 'i, T: 'i>(
    value: impl Fn(&'i Token) -> Option<T> + 'i,
) -> Combinator<'i, [Token], T> {
    let value = Rc::new(value);
    let test = Rc::clone(&value);
    let matcher =
        Matcher::Item(Box::new(move |tokens: &'i [Token], at| tokens.get(at).and_then(&*test).is_some()));
    Rules::parser(Shape::Terminal(matcher), move |step| value(&step.input[step.span.start]))
}

/// A parser that refers to itself: `define` is given the parser that it defines.
///
/// # Panics
///
/// The parser given to `define` is only for building the result. It panics if it is used to parse
/// before `define` has returned, or after the result has been dropped.
///
/// ```
/// use grammar_runtime::combinator::{lit, recursive};
///
/// let ones = recursive(|ones| (ones >> lit('1')).map(|(count, _)| count + 1) | lit("").map(|_| 0));
/// assert_eq!(ones.parse("111")?, 3);
/// # Ok::<(), grammar_runtime::Error>(())
/// ```
pub fn recursive<'i, I: ?Sized + 'i, T: 'i>(
    define: impl FnOnce(Combinator<'i, I, T>) -> Combinator<'i, I, T>,
) -> Combinator<'i, I, T> {
    let values = Rc::new(Values::default());
    let whole = Rules::alias(Shape::Recursive(OnceCell::new()), &values);
    let body = define(Rules::alias(Shape::This(Rc::downgrade(&whole.rules.node)), &values));
    values.forward_to(&body.rules.values);
    if let Shape::Recursive(cell) = &whole.rules.node.shape {
        cell.get_or_init(|| body.rules.node);
    }
    whole
}

impl<'i, I: ?Sized + 'i, T: 'i> Combinator<'i, I, T> {
    /// Changes the value of a hand-built parser.
    ///
    /// ```
    /// # use grammar_runtime::combinator::lit;
    /// assert_eq!(lit('c').map(u32::from).parse("c")?, 99);
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    pub fn map<U: 'i>(self, f: impl Fn(T) -> U + 'i) -> Combinator<'i, I, U> {
        let Rules { node, values, .. } = self.rules;
        Rules::parser(Shape::Map(node), move |_| values.pop().map(&f))
    }

    /// Matches a hand-built parser at most once.
    ///
    /// ```
    /// # use grammar_runtime::combinator::lit;
    /// assert_eq!((lit('-').optional() >> lit('1')).parse("1")?, (None, '1'));
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    pub fn optional(self) -> Combinator<'i, I, Option<T>> {
        let Rules { node, values, .. } = self.rules;
        Rules::parser(
            Shape::Optional(node),
            move |step| if step.is_first { values.pop().map(Some) } else { Some(None) },
        )
    }

    /// Matches a hand-built parser any number of times. It must not be able to match nothing.
    ///
    /// ```
    /// # use grammar_runtime::combinator::lit;
    /// assert_eq!((lit('a').many() >> lit('a')).parse("aa")?, (vec!['a'], 'a'));
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    pub fn many(self) -> Combinator<'i, I, Vec<T>> {
        let Rules { node, values, .. } = self.rules;
        Rules::parser(Shape::Many(node), move |step| {
            if step.is_first {
                return Some(Vec::new());
            }
            let mut items: Vec<T> = step.earlier.pop()?;
            items.push(values.pop()?);
            Some(items)
        })
    }

    /// Makes a hand-built parser a rule, with a node in trees. If it is one regex or `item`,
    /// errors call it by this name.
    ///
    /// ```
    /// # use grammar_runtime::combinator::lit;
    /// let pair = (lit('a').named("first") >> lit('b')).named("pair");
    /// assert_eq!(pair.parse_tree("ab")?.to_string(), r#"(pair (first "a") "b")"#);
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    pub fn named(self, name: impl Into<String>) -> Self {
        Rules::alias(Shape::Named(crate::text::visible(&name.into()), self.rules.node), &self.rules.values)
    }
}

/// `p >> q` matches `p`, then `q`. Its value is the pair of theirs.
impl<'i, I: ?Sized + 'i, T: 'i, U: 'i> Shr<Combinator<'i, I, U>> for Combinator<'i, I, T> {
    type Output = Combinator<'i, I, (T, U)>;

    fn shr(self, next: Combinator<'i, I, U>) -> Self::Output {
        let (first, second) = (self.rules.values, next.rules.values);
        Rules::parser(Shape::Then(self.rules.node, next.rules.node), move |_| {
            // Both may be one parser, with one stack.
            let second = second.pop()?;
            Some((first.pop()?, second))
        })
    }
}

/// `p | q` matches what either does. Parses by `p` come first.
impl<'i, I: ?Sized + 'i, T: 'i> BitOr for Combinator<'i, I, T> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        // Regrouped as a binary counter is, so that folding in thousands of words nests only a little.
        let (mut first, mut second) = (self.rules, other.rules);
        while let Some(halves) = first.halves.take_if(|halves| halves[1].cases <= second.cases) {
            (first, second) = (halves[0].clone(), either(halves[1].clone(), second));
        }
        parser(either(first, second), 0)
    }
}

fn either<'i, I: ?Sized + 'i, T: 'i>(first: Rules<'i, I, T>, second: Rules<'i, I, T>) -> Rules<'i, I, T> {
    let (shape, cases) =
        (Shape::Or(Rc::clone(&first.node), Rc::clone(&second.node)), first.cases + second.cases);
    let values = [Rc::clone(&first.values), Rc::clone(&second.values)];
    let union = Rules::parser(shape, move |step| values[usize::from(!step.is_first)].pop());
    Rules { cases, halves: Some(Rc::new([first, second])), ..union.rules }
}
