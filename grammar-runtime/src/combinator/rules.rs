//! The rules of a hand-built parser, and how `Parser` gets at them.

use alloc::{boxed::Box, rc::Rc};
use core::{cell::OnceCell, fmt::Debug};

use super::{
    node::{Matcher, Node, Shape, Step, Values},
    run::Compiled,
};
use crate::{
    engine::{Engines, Failure, Shortcuts},
    grammar::{Build, Grammar, Prepare},
    input::{Content, Input},
    parser::{Parser, parser},
    scan::{Memo, Scan},
    table::{Table, TerminalId},
};

/// A hand-built parser of the input `I` whose values are `T`.
///
/// ```
/// use grammar_runtime::combinator::{Combinator, lit};
///
/// fn bit<'i>() -> Combinator<'i, str, bool> {
///     lit('0').map(|_| false) | lit('1').map(|_| true)
/// }
///
/// assert_eq!(bit().many().parse("10")?, [true, false]);
/// # Ok::<(), grammar_runtime::Error>(())
/// ```
pub type Combinator<'i, I, T> = Parser<I, Rules<'i, I, T>>;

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

impl<'i, I: ?Sized + 'i, T: 'i> Rules<'i, I, T> {
    /// A parser whose values `value` makes.
    pub(super) fn parser(
        shape: Shape<'i, I>,
        value: impl Fn(Step<'_, 'i, I, T>) -> Option<T> + 'i,
    ) -> Parser<I, Self> {
        let values = Rc::new(Values::default());
        let own = Rc::clone(&values);
        let reduce = Box::new(move |input, span, is_first| {
            own.push(value(Step { input, span, is_first, earlier: &own })?);
            Some(())
        });
        Self::of(Node { shape, reduce }, values)
    }

    /// A parser that passes on the values of another.
    pub(super) fn alias(shape: Shape<'i, I>, values: &Rc<Values<T>>) -> Parser<I, Self> {
        let kept = Rc::clone(values);
        // It has nothing to do, but keeps alive the values that a `forward` may point to.
        let reduce = Box::new(move |_, _, _| {
            let _kept = &kept;
            Some(())
        });
        Self::of(Node { shape, reduce }, Rc::clone(values))
    }

    fn of(node: Node<'i, I>, values: Rc<Values<T>>) -> Parser<I, Self> {
        let rules = Rules { node: Rc::new(node), values, compiled: Rc::default(), cases: 1, halves: None };
        // No choice is predicted, so nearly every call has other ends, which are seldom needed.
        parser(rules, 0).__shortcuts(Shortcuts { patience: None, ..Shortcuts::ALL })
    }
}

impl<'i, I: ?Sized, T> Rules<'i, I, T> {
    fn compiled(&self) -> &Compiled<'i, I> {
        self.compiled.get_or_init(|| Compiled::new(&self.node))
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

/// Text may have any lifetime, which lets `sentences` check the strings that it makes.
impl<T> Grammar<'_, str> for Rules<'_, str, T> {
    type Bare = Self;
    type Text = str;

    fn bare(&self) -> Self {
        self.clone()
    }

    fn table(&self) -> &Table {
        self.compiled().table()
    }

    fn content(input: &str) -> Content<'_> {
        Content::Text(input.as_bytes())
    }

    fn terminal(&self, terminal: TerminalId, input: &str, at: usize, _: &mut Memo) -> Scan {
        match self.compiled().matcher(terminal) {
            Matcher::Literal(literal) => Scan::literal(input.as_bytes(), at, literal.as_bytes(), false),
            #[cfg(feature = "regex")]
            Matcher::Regex(pattern) => {
                pattern.find(&input[at..]).map_or(Scan::none(at), |length| Scan::to(at + length))
            }
            Matcher::Item(_) => Scan::none(at),
        }
    }
}

impl<'i, Token: Debug, T> Grammar<'i, [Token]> for Rules<'i, [Token], T> {
    type Bare = Self;
    type Text = ();

    fn bare(&self) -> Self {
        self.clone()
    }

    fn table(&self) -> &Table {
        self.compiled().table()
    }

    fn content(input: &[Token]) -> Content<'_> {
        Content::Tokens { count: input.len() }
    }

    fn terminal(&self, terminal: TerminalId, input: &'i [Token], at: usize, _: &mut Memo) -> Scan {
        Scan::one_if(matches!(self.compiled().matcher(terminal), Matcher::Item(test) if test(input, at)), at)
    }
}

impl<'i, I: Input + ?Sized, T> Build<'i, I, T> for Rules<'i, I, T>
where
    Self: Grammar<'i, I>,
{
    fn build(
        &mut self,
        input: &'i I,
        mut engines: Engines<'_>,
        prepare: impl Prepare,
    ) -> Result<(T, usize), Failure> {
        prepare(&mut engines)?;
        self.compiled().run(input, &mut engines)?;
        let value = self.values.pop().ok_or(Failure::Syntax { at: 0 })?;
        Ok((value, engines.source.limit().unwrap_or(input.length())))
    }
}
