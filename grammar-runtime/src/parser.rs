//! `Parser`, and its methods that give one result.

use alloc::vec::Vec;
use core::{fmt, marker::PhantomData};

use crate::{
    cursor::DEFAULT_MAX_DEPTH,
    engine::{Engines, Settings},
    error::Error,
    input::Input,
    language::{Build, Failure, Job, Language},
    source::{Reading, Source},
    table::Engine,
    tree::{self, Tree},
};

/// A parser of the input `I`: `str`, `[u8]` or a slice of tokens.
///
/// Each `pub` rule of a [`grammar!`](crate::grammar) returns one, and so do the functions in
/// [`combinator`](crate::combinator). `R` stands for the rules; in the methods, `T` is the type of
/// the start rule. A generated parser is `Copy` if its grammar's arguments are.
///
/// ```
/// # use grammar_runtime::grammar;
/// grammar! {
///     grammar words for str {
///         pub command ::= "play" | "playlist";
///     }
/// }
///
/// let parser = words::command();
/// assert_eq!(parser.parse("play")?, "play");
/// assert_eq!(parser.parse("playlist")?, "playlist");
/// # Ok::<(), grammar_runtime::Error>(())
/// ```
#[must_use = "a parser does nothing until a method such as `parse` is called"]
pub struct Parser<I: ?Sized, R> {
    pub(crate) rules: R,
    max_depth: usize,
    pub(crate) settings: Settings,
    input: PhantomData<fn() -> *const I>,
}

impl<I: ?Sized, R> Parser<I, R> {
    #[inline]
    pub(crate) fn new(rules: R) -> Self {
        Parser { rules, max_depth: DEFAULT_MAX_DEPTH, settings: Settings::default(), input: PhantomData }
    }

    /// Sets how many levels input may nest before it gets [`TooDeep`](crate::ErrorKind::TooDeep).
    ///
    /// The default is 1,000 levels, or fewer if they would not fit a 2 MiB thread. Above 1,000 only
    /// the count applies, so give the thread a stack to match. Lists and operator chains are not
    /// nesting, but a value of generated types may be at most 4,096 high, or `levels` if that is more.
    ///
    /// ```
    /// # use grammar_runtime::{ErrorKind, grammar};
    /// grammar! { grammar g for str { pub nest ::= "x" | "(" nest ")"; } }
    ///
    /// assert!(g::nest().max_depth(2).parse("((x))").is_ok());
    /// assert_eq!(g::nest().max_depth(2).parse("(((x)))").unwrap_err().kind(), ErrorKind::TooDeep);
    /// ```
    pub fn max_depth(self, levels: usize) -> Self {
        Parser { max_depth: levels, ..self }
    }

    /// Sets roughly how many steps the engines may take before the input gets
    /// [`TooComplex`](crate::ErrorKind::TooComplex).
    ///
    /// The default grows with the input, so that linear work never meets it. A parse in one pass
    /// takes no steps.
    ///
    /// ```
    /// # use grammar_runtime::{ErrorKind, grammar};
    /// grammar! {
    ///     #[left_recursive]
    ///     #[allow(ambiguous)]
    ///     grammar g for str { pub pairs ::= pairs pairs | "b"; }
    /// }
    ///
    /// let error = g::pairs().max_work(1_000).check(&"b".repeat(100)).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::TooComplex);
    /// ```
    pub fn max_work(mut self, steps: usize) -> Self {
        self.settings.max_work = Some(steps as u64);
        self
    }

    /// Uses `engine` although a faster one would do. For the project's tests and benchmarks.
    #[doc(hidden)]
    pub fn __engine(mut self, engine: Engine) -> Self {
        self.settings.forced = Some(engine).filter(|&engine| engine != Engine::OnePass);
        self
    }
}

impl<'i, I: Input + ?Sized + 'i, R: Language<'i, I>> Parser<I, R> {
    /// The value of the first parse of the whole input.
    ///
    /// # Errors
    ///
    /// If the input has no parse, an action fails, or a limit is passed. A syntax error anywhere
    /// wins over a failed action and over `TooDeep`.
    ///
    /// ```
    /// # use grammar_runtime::grammar;
    /// grammar! { grammar g for str { pub digits: Vec<char> ::= '0'..='9' ++ ","; } }
    ///
    /// assert_eq!(g::digits().parse("4,2")?, ['4', '2']);
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    #[inline]
    pub fn parse<T>(mut self, input: &'i I) -> Result<T, Error>
    where
        R: Build<'i, I, T>,
    {
        if self.settings.forced.is_none()
            && let Some(result) = self.rules.one_pass(input, self.max_depth)
        {
            return result.map_err(|failure| self.explain(input, failure));
        }
        let reading = &mut Reading::default();
        let tape = self.run(input, reading, |engines| engines.first())?;
        self.build(input, reading, &tape)
    }

    /// As [`parse`](Self::parse), but a second parse is an error.
    ///
    /// # Errors
    ///
    /// As for `parse`, and [`Ambiguous`](crate::ErrorKind::Ambiguous), which names the rule, the
    /// span and two readings.
    ///
    /// ```
    /// # use grammar_runtime::grammar;
    /// grammar! {
    ///     #[left_recursive]
    ///     #[allow(ambiguous)]
    ///     grammar g for str { pub e ::= e "-" e | "1"; }
    /// }
    ///
    /// assert!(g::e().parse_unique("1-1").is_ok());
    /// assert_eq!(
    ///     g::e().parse_unique("1-1-1").unwrap_err().to_string(),
    ///     r#"`e` has two readings at 1:1: (e (e (e "1") "-" (e "1")) "-" (e "1")) or (e (e "1") "-" (e (e "1") "-" (e "1")))"#,
    /// );
    /// ```
    pub fn parse_unique<T>(mut self, input: &'i I) -> Result<T, Error>
    where
        R: Build<'i, I, T>,
    {
        if self.settings.forced.is_none()
            && self.rules.table().rule(self.rules.start()).engine == Engine::OnePass
        {
            return self.parse(input);
        }
        let reading = &mut Reading::default();
        let tape = self.run(input, reading, |engines| match engines.first_two()? {
            (tape, None) => Ok(tape),
            (first, Some(second)) => Err(tree::ambiguity(&mut engines.source, &first, &second)),
        })?;
        self.build(input, reading, &tape)
    }

    /// The first parse of the longest prefix, and the rest of the input.
    ///
    /// The rest starts right after the last terminal, and need not be lexable. The cost is that of
    /// what is read, not of the whole input.
    ///
    /// # Errors
    ///
    /// If no prefix has a parse, an action fails, or a limit is passed.
    ///
    /// ```
    /// # use grammar_runtime::grammar;
    /// grammar! { grammar g for str { pub sum ::= r"[0-9]+" ++ "+"; } }
    ///
    /// assert_eq!(g::sum().parse_prefix("1+2+x")?, ("1+2", "+x"));
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    pub fn parse_prefix<T>(mut self, input: &'i I) -> Result<(T, &'i I), Error>
    where
        R: Build<'i, I, T>,
    {
        let reading = &mut Reading::default();
        let (tape, end) = self.run(input, reading, |engines| {
            engines.source.reading.limit = engines.prefix_ends()?.pop();
            Ok((engines.first()?, engines.source.end()))
        })?;
        Ok((self.build(input, reading, &tape)?, input.slice(end, input.length())))
    }

    /// Whether the whole input has a parse. No action runs, and no input is too deep.
    ///
    /// # Errors
    ///
    /// If the input has no parse, or deciding passes the limit on work.
    ///
    /// ```
    /// # use grammar_runtime::grammar;
    /// grammar! { grammar g for str { pub balanced ::= ("(" balanced ")")*; } }
    ///
    /// assert!(g::balanced().check("(()())").is_ok());
    /// assert!(g::balanced().check("(()").is_err());
    /// ```
    pub fn check(self, input: &'i I) -> Result<(), Error> {
        self.run(input, &mut Reading::default(), |engines| engines.check())
    }

    /// The tree of the first parse, labelled with rule names. No action runs.
    ///
    /// # Errors
    ///
    /// As for [`check`](Self::check).
    ///
    /// ```
    /// # use grammar_runtime::grammar;
    /// grammar! { grammar g for str { pub pair ::= bit "," bit; bit ::= "0" | "1"; } }
    ///
    /// assert_eq!(g::pair().parse_tree("0,1")?.to_string(), r#"(pair (bit "0") "," (bit "1"))"#);
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    pub fn parse_tree(self, input: &'i I) -> Result<Tree, Error> {
        self.run(input, &mut Reading::default(), |engines| {
            let tape = engines.first()?;
            Ok(tree::build(&mut engines.source, &tape))
        })
    }

    /// Parses past syntax errors, where the grammar allows it with `@error`.
    ///
    /// The first error is the one that [`parse`](Self::parse) gives. There is no value if some
    /// mistake could not be passed, an action failed, or a limit was.
    ///
    /// ```
    /// # use grammar_runtime::grammar;
    /// grammar! {
    ///     grammar g for str {
    ///         pub lines: Vec<&'i str> ::= line*;
    ///         line: &'i str ::= word:r"[a-z]+" ";" | @error ";" => { "?" };
    ///     }
    /// }
    ///
    /// let (value, errors) = g::lines().parse_recovering("a;b1;c;");
    /// assert_eq!(value.unwrap(), ["a", "?", "c"]);
    /// assert_eq!(errors.len(), 1);
    /// ```
    pub fn parse_recovering<T>(mut self, input: &'i I) -> (Option<T>, Vec<Error>)
    where
        R: Build<'i, I, T>,
    {
        let reading = &mut Reading::default();
        let mut errors = Vec::new();
        let tape = self.run(input, reading, |engines| engines.recover(&mut errors));
        let value =
            tape.and_then(|tape| self.build(input, reading, &tape).map_err(|error| errors.push(error)).ok());
        (value, errors)
    }

    /// Whether the backtracker finds a parse without the chart. For the project's tests and benchmarks.
    #[doc(hidden)]
    pub fn __backtracks(self, input: &'i I) -> bool {
        self.run(input, &mut Reading::default(), |engines| engines.quick().is_some())
    }

    pub(crate) fn run<T>(
        &self,
        input: &'i I,
        reading: &mut Reading,
        work: impl FnOnce(&mut Engines<'_>) -> T,
    ) -> T {
        let job = Job { language: &self.rules, input };
        work(&mut Engines::new(Source::new(&job, reading), self.settings))
    }

    pub(crate) fn build<T>(&mut self, input: &'i I, reading: &mut Reading, tape: &[u16]) -> Result<T, Error>
    where
        R: Build<'i, I, T>,
    {
        let value = self.rules.replay(input, reading, tape, self.max_depth);
        value.map_err(|failure| self.run(input, reading, |engines| failure.error(&mut engines.source)))
    }

    /// The one pass keeps no records, so the engines go over the input again to word its error.
    #[cold]
    fn explain(&self, input: &'i I, failure: Failure) -> Error {
        self.run(input, &mut Reading::default(), |engines| {
            let checked = match failure {
                Failure::Syntax(offset) => engines.check_from(offset),
                _ => engines.check(),
            };
            checked.err().unwrap_or_else(|| failure.error(&mut engines.source))
        })
    }

    pub(crate) fn detach(&self) -> Parser<I, R::Detached> {
        Parser {
            rules: self.rules.detach(),
            max_depth: self.max_depth,
            settings: self.settings,
            input: PhantomData,
        }
    }
}

impl<I: ?Sized, R: Clone> Clone for Parser<I, R> {
    fn clone(&self) -> Self {
        Parser { rules: self.rules.clone(), ..*self }
    }
}

impl<I: ?Sized, R: Copy> Copy for Parser<I, R> {}

impl<I: ?Sized, R> fmt::Debug for Parser<I, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser")
            .field("max_depth", &self.max_depth)
            .field("max_work", &self.settings.max_work)
            .finish_non_exhaustive()
    }
}
