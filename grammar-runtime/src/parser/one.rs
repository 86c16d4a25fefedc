//! `Parser`: its settings, and its methods that give one result.

use alloc::{vec, vec::Vec};
use core::{fmt, marker::PhantomData};

use crate::{
    cursor::DEFAULT_MAX_DEPTH,
    engine::{Aim, Engines, Failure, Settings, Shortcuts, Wording},
    error::Error,
    grammar::{Build, Grammar},
    input::Input,
    reading::Reading,
    source::Source,
    table::RuleId,
    tree::{self, Lexing, Tree},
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
    pub(crate) start: RuleId,
    settings: Settings,
    input: PhantomData<fn() -> *const I>,
}

/// The parser of the rule with the number `start`.
#[inline]
pub fn parser<I: ?Sized, R>(rules: R, start: u32) -> Parser<I, R> {
    Parser { rules, start: RuleId(start), settings: Settings::default(), input: PhantomData }
}

impl<I: ?Sized, R> Parser<I, R> {
    /// Sets how many levels input may nest before it gets [`TooDeep`](crate::ErrorKind::TooDeep).
    ///
    /// The default is 1,000 levels, or fewer if they would not fit the [stack](Self::max_stack). Above
    /// 1,000 the stack is measured only if its size is set, so give the thread a stack to match.
    /// Lists and operator chains are not nesting, but a value of generated types may be at most
    /// 4,096 high, or `levels` if that is more.
    ///
    /// ```
    /// # use grammar_runtime::{ErrorKind, grammar};
    /// grammar! { grammar g for str { pub nest ::= "x" | "(" nest ")"; } }
    ///
    /// assert!(g::nest().max_depth(2).parse("((x))").is_ok());
    /// assert_eq!(g::nest().max_depth(2).parse("(((x)))").unwrap_err().kind(), ErrorKind::TooDeep);
    /// ```
    pub fn max_depth(mut self, levels: usize) -> Self {
        self.settings.max_depth = Some(levels);
        self
    }

    /// Sets the size of the stack that the parser runs on. Input that would nest beyond it, or
    /// build a value that is too high to drop on it, gets [`TooDeep`](crate::ErrorKind::TooDeep).
    ///
    /// The default is 1 MiB, which the main thread has on Windows and wasm32. A part of it, at least
    /// an eighth, is left for the caller and the actions.
    ///
    /// ```
    /// # use grammar_runtime::{ErrorKind, grammar};
    /// grammar! { grammar g for str { pub nest ::= "x" | "(" nest ")"; } }
    ///
    /// const STACK: usize = 64 << 10;
    /// let deep = "(".repeat(100_000) + "x" + &")".repeat(100_000);
    /// let parse = move || g::nest().max_depth(usize::MAX).max_stack(STACK).parse(&deep).map(drop);
    /// let thread = std::thread::Builder::new().stack_size(STACK).spawn(parse)?;
    /// assert_eq!(thread.join().unwrap().unwrap_err().kind(), ErrorKind::TooDeep);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn max_stack(mut self, bytes: usize) -> Self {
        self.settings.max_stack = Some(bytes);
        self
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

    /// Turns some ways to avoid the chart off. For the project's tests and benchmarks.
    #[doc(hidden)]
    pub fn __shortcuts(mut self, shortcuts: Shortcuts) -> Self {
        self.settings.shortcuts = shortcuts;
        self.settings.before_start =
            if shortcuts.start_at_once { None } else { Some(|engines| engines.find_whole_tape()) };
        self
    }
}

impl<'i, I: Input + ?Sized + 'i, R: Grammar<'i, I>> Parser<I, R> {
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
        self.value(input)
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
        match self.attempt(input, Aim::Only) {
            Ok((value, _)) => Ok(value),
            Err(failure) => Err(self.with_engines(input, |mut engines| {
                // A second parse wins over a failed action, as a syntax error does.
                let failure = match failure {
                    Failure::Refused(_) | Failure::Ambiguous { .. } => failure,
                    Failure::Syntax { .. } => return engines.error_of(failure),
                    _ => engines.only().err().unwrap_or(failure),
                };
                match failure {
                    Failure::Ambiguous { tapes } => {
                        tree::ambiguity(&mut engines, &tapes, Lexing::of::<I, R>())
                    }
                    _ => failure.error(&mut engines.source),
                }
            })),
        }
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
    #[inline]
    pub fn parse_prefix<T>(mut self, input: &'i I) -> Result<(T, &'i I), Error>
    where
        R: Build<'i, I, T>,
    {
        let (value, end) = self
            .attempt(input, Aim::Prefix)
            .map_err(|failure| self.with_engines(input, |mut engines| engines.error_in_prefix(failure)))?;
        Ok((value, input.slice(end, input.length())))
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
        self.with_engines(input, |mut engines| engines.check())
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
        self.with_engines(input, |mut engines| {
            tree::first(&mut engines, Lexing::of::<I, R>())
                .map(Tree::new)
                .map_err(|failure| engines.error_of(failure))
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
        // Recovery may take back what came before a mistake, so no action may run until it is done.
        if !self.rules.table().recovers_with_actions {
            match self.value(input) {
                Ok(value) => return (Some(value), Vec::new()),
                Err(error) if !(R::RECOVERS && error.is_syntax()) => return (None, vec![error]),
                Err(_) => {}
            }
        }
        let mut errors = Vec::new();
        let built = self.build(input, |engines| {
            let tape = engines.recover(&mut errors)?;
            engines.follow(tape);
            Ok(())
        });
        match built {
            Ok((value, _)) => return (Some(value), errors),
            // It has been reported, and no `@error` could pass it.
            Err(Failure::Syntax { .. }) if !errors.is_empty() => {}
            Err(failure) => errors.push(self.word(input, failure)),
        }
        (None, errors)
    }

    #[inline]
    fn value<T>(&mut self, input: &'i I) -> Result<T, Error>
    where
        R: Build<'i, I, T>,
    {
        match self.attempt(input, Aim::First) {
            Ok((value, _)) => Ok(value),
            Err(failure) => Err(self.error_of(input, failure)),
        }
    }

    /// The value of the parse that is aimed at, and the offset of its end.
    #[inline(always)]
    fn attempt<T>(&mut self, input: &'i I, aim: Aim) -> Result<(T, usize), Failure>
    where
        R: Build<'i, I, T>,
    {
        self.build(input, |engines| engines.aim_at(aim))
    }

    /// Runs the rule functions, once `prepare` has told the engines which parse is wanted.
    #[inline]
    pub(super) fn build<T>(
        &mut self,
        input: &'i I,
        prepare: impl FnOnce(&mut Engines<'_>) -> Result<(), Failure>,
    ) -> Result<(T, usize), Failure>
    where
        R: Build<'i, I, T>,
    {
        let reading = Reading { grammar: self.rules.bare(), input };
        self.rules.build(input, engines(&reading, self.start, &self.settings), prepare)
    }

    #[cold]
    fn error_of(&self, input: &'i I, failure: Failure) -> Error {
        self.with_engines(input, |mut engines| {
            if R::IS_CONTESTED || R::HAS_CONTEXT {
                engines.error_of(failure)
            } else {
                engines.error_without_search(failure)
            }
        })
    }

    /// The error for a failure on input that has a parse.
    pub(super) fn word(&self, input: &'i I, failure: Failure) -> Error {
        self.with_engines(input, |mut engines| failure.error(&mut engines.source))
    }

    #[inline(always)]
    pub(crate) fn with_engines<T>(&self, input: &'i I, work: impl FnOnce(Engines<'_>) -> T) -> T {
        let reading = Reading { grammar: self.rules.bare(), input };
        work(engines(&reading, self.start, &self.settings))
    }

    #[inline]
    pub(super) fn bare(&self) -> Parser<I, R::Bare> {
        Parser { rules: self.rules.bare(), start: self.start, settings: self.settings, input: PhantomData }
    }
}

#[inline(always)]
fn engines<'a, 'i, I: Input + ?Sized, G: Grammar<'i, I>>(
    reading: &'a Reading<'i, G, I>,
    start: RuleId,
    settings: &'a Settings,
) -> Engines<'a> {
    let source = Source::new(reading.grammar.table(), start, G::content(reading.input), reading);
    Engines::new(source, settings, const { Wording::new(G::HAS_CONTEXT) })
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
            .field("max_depth", &self.settings.max_depth.unwrap_or(DEFAULT_MAX_DEPTH))
            .field("max_stack", &self.settings.max_stack)
            .field("max_work", &self.settings.max_work)
            .finish_non_exhaustive()
    }
}
