//! Iterators over many parses.

use alloc::{string::String, vec::Vec};
use core::{fmt, iter::FusedIterator, marker::PhantomData};

use super::one::Parser;
use crate::{
    engine::{
        Engines,
        chart::{Forest, Tapes},
    },
    error::Error,
    grammar::{Build, Grammar},
    input::Input,
    shared::Shared,
    tree::{self, Lexing, Tree},
};

impl<'i, I: Input + ?Sized + 'i, R: Grammar<'i, I>> Parser<I, R> {
    /// Every parse of the whole input, lazily and in order.
    ///
    /// # Errors
    ///
    /// If the input has no parse, or finding them passes the limit on work.
    ///
    /// ```
    /// # use grammar_runtime::grammar;
    /// grammar! {
    ///     #[left_recursive]
    ///     #[allow(ambiguous)]
    ///     grammar g for str { pub e: i32 ::= a:e "-" b:e => { a - b } | "1" => { 1 }; }
    /// }
    ///
    /// let values: Result<Vec<i32>, _> = g::e().parse_all("1-1-1")?.collect();
    /// assert_eq!(values?, [-1, 1]);
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    pub fn parse_all<T>(self, input: &'i I) -> Result<Parses<'i, I, R, T>, Error>
    where
        R: Build<'i, I, T>,
    {
        let mut parses = Parses::unread(self, input);
        parses.read()?;
        Ok(parses)
    }

    /// Every parse of every prefix, each with the rest: longest prefix first, then in order.
    ///
    /// # Errors
    ///
    /// If no prefix has a parse, or finding them passes the limit on work.
    ///
    /// ```
    /// # use grammar_runtime::grammar;
    /// grammar! { #[allow(ambiguous)] grammar g for str { pub word ::= "if" | r"[a-z]+"; } }
    ///
    /// let found: Result<Vec<_>, _> = g::word().prefixes("iffy x")?.collect();
    /// assert_eq!(found?, [("iffy", " x"), ("if", "fy x")]);
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    pub fn prefixes<T>(self, input: &'i I) -> Result<impl Iterator<Item = Result<(T, &'i I), Error>>, Error>
    where
        R: Build<'i, I, T>,
    {
        let ends = self.with_engines(input, |mut engines| engines.prefix_ends())?;
        Ok(Prefixes { parses: Parses::unread(self, input), ends, rest: None })
    }
}

/// Every parse of an input, in order. [`Parser::parse_all`] returns it.
///
/// It holds the forest that the parses share, and the grammar's arguments. Each call of `next`
/// runs the actions of one parse, so the first of a huge number comes without the others.
///
/// ```
/// # use grammar_runtime::grammar;
/// grammar! {
///     #[allow(ambiguous)]
///     grammar g for str { pub split: (usize, usize) ::= a:"x"* b:"x"* => { (a.len(), b.len()) }; }
/// }
///
/// let mut parses = g::split().parse_all("xx")?;
/// assert_eq!(parses.next().transpose()?, Some((2, 0)));
/// assert_eq!(parses.next().transpose()?, Some((1, 1)));
/// # Ok::<(), grammar_runtime::Error>(())
/// ```
pub struct Parses<'i, I: ?Sized, R, T> {
    parser: Parser<I, R>,
    input: &'i I,
    /// Where the input is taken to end, if these are the parses of a prefix.
    limit: Option<usize>,
    forest: Shared<Forest>,
    tapes: Tapes,
    value: PhantomData<fn() -> T>,
}

impl<'i, I: Input + ?Sized, R: Grammar<'i, I>, T> Parses<'i, I, R, T> {
    /// An iterator that has no forest yet.
    fn unread(parser: Parser<I, R>, input: &'i I) -> Self {
        Parses {
            parser,
            input,
            limit: None,
            forest: Shared::default(),
            tapes: Tapes::default(),
            value: PhantomData,
        }
    }

    fn read(&mut self) -> Result<(), Error> {
        let forest = self.parser.with_engines(self.input, |mut engines| {
            set_limit(&mut engines, self.limit);
            engines.forest()
        });
        self.forest = Shared::new(forest?);
        self.tapes = Tapes::default();
        Ok(())
    }

    /// The number of parses, counted without listing them, however many have been taken. It is
    /// `None` if that is too large, or infinite because a rule derives itself.
    ///
    /// ```
    /// # grammar_runtime::grammar! { #[left_recursive] #[allow(ambiguous)] grammar g for str { pub e ::= e "+" e | "1"; } }
    /// assert_eq!(g::e().parse_all(&["1"; 20].join("+"))?.total(), Some(1_767_263_190));
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn total(&self) -> Option<u128> {
        self.forest.total(self.parser.rules.table())
    }

    /// The tree of each parse, from the first on. No action runs.
    ///
    /// ```
    /// # grammar_runtime::grammar! { #[allow(ambiguous)] grammar g for str { pub s ::= noun | verb; noun ::= "fly"; verb ::= "fly"; } }
    /// let trees: Vec<String> = g::s().parse_all("fly")?.trees().map(|tree| tree.to_string()).collect();
    /// assert_eq!(trees, [r#"(s (noun "fly"))"#, r#"(s (verb "fly"))"#]);
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    pub fn trees(&self) -> impl Iterator<Item = Tree> + use<'i, I, R, T> {
        // Reading a parse from the forest is polynomial, and a tree has no way to report a limit.
        let parser = self.parser.bare().max_work(usize::MAX);
        let (input, forest) = (self.input, Shared::clone(&self.forest));
        let mut tapes = Tapes::default();
        core::iter::from_fn(move || {
            parser.with_engines(input, |mut engines| {
                let tape = engines.next_tape(&forest, &mut tapes)?.ok()?;
                Some(tree::of_tape(&mut engines, tape, Lexing::of::<I, R>()))
            })
        })
    }

    /// The shared forest in Graphviz's DOT language. A rule's match appears once, with a dot for
    /// each way to derive it if there are several. A dashed node is a shared beginning of a rule.
    /// The rounds of a repetition, of operators and of plain left recursion stand side by side.
    ///
    /// ```
    /// # grammar_runtime::grammar! { #[allow(ambiguous)] grammar g for str { pub s ::= noun | verb; noun ::= "fly"; verb ::= "fly"; } }
    /// let dot = g::s().parse_all("fly")?.to_dot();
    /// assert!(dot.starts_with("digraph") && dot.contains("noun") && dot.contains("verb"));
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    #[must_use]
    pub fn to_dot(&self) -> String {
        self.parser.with_engines(self.input, |mut engines| {
            // The forest at hand has no node for a rule that is called in last place. One that has
            // can be quadratic; if it passes the limit, the smaller one is drawn.
            let full = engines.full_forest();
            tree::forest_to_dot(&mut engines.source, full.as_ref().unwrap_or(&self.forest))
        })
    }
}

impl<'i, I: Input + ?Sized, R: Build<'i, I, T>, T> Iterator for Parses<'i, I, R, T> {
    type Item = Result<T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let Parses { parser, input, limit, forest, tapes, .. } = self;
        let tape = match parser.with_engines(input, |mut engines| engines.next_tape(forest, tapes))? {
            Ok(tape) => tape,
            Err(error) => return Some(Err(error)),
        };
        let built = parser.build(input, |engines| {
            set_limit(engines, *limit);
            let tape = engines.in_loop_order(tape);
            engines.follow(tape);
            Ok(())
        });
        Some(built.map(|(value, _)| value).map_err(|failure| parser.word(input, failure)))
    }
}

fn set_limit(engines: &mut Engines<'_>, limit: Option<usize>) {
    if let Some(limit) = limit {
        engines.source.set_limit(limit);
    }
}

impl<'i, I: Input + ?Sized, R: Build<'i, I, T>, T> FusedIterator for Parses<'i, I, R, T> {}

impl<I: ?Sized, R, T> fmt::Debug for Parses<'_, I, R, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parses").finish_non_exhaustive()
    }
}

/// The parses of each prefix in turn.
struct Prefixes<'i, I: ?Sized, R, T> {
    parses: Parses<'i, I, R, T>,
    /// The offsets at which the prefixes still to come end, longest last.
    ends: Vec<usize>,
    /// What follows the prefix that `parses` lists.
    rest: Option<&'i I>,
}

impl<'i, I: Input + ?Sized, R: Build<'i, I, T>, T> Iterator for Prefixes<'i, I, R, T> {
    type Item = Result<(T, &'i I), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let parses = &mut self.parses;
        loop {
            if let Some(rest) = self.rest.take()
                && let Some(value) = parses.next()
            {
                self.rest = Some(rest);
                return Some(value.map(|value| (value, rest)));
            }
            let end = self.ends.pop()?;
            parses.limit = Some(end);
            if let Err(error) = parses.read() {
                return Some(Err(error));
            }
            self.rest = Some(parses.input.slice(end, parses.input.length()));
        }
    }
}
