//! `repair`, and what it returns.

use alloc::{boxed::Box, vec::Vec};
use core::{fmt, ops::Range};

use super::{
    medium::{Medium, TextCopy, TokenCopy},
    mender::{Mended, mend},
};
use crate::{
    error::Error,
    grammar::Grammar,
    input::Input,
    parser::Parser,
    reading::Reading,
    tree::{Lexing, Patch, Tree},
};

impl<'i, I: Input + ?Sized + 'i, R: Grammar<'i, I>> Parser<I, R> {
    /// Finds a few terminals to insert, delete or replace so that the input parses. It needs no
    /// `@error`, and runs no action.
    ///
    /// It gives a `Repair<str>` for `str`, a `Repair<[u8]>` for a grammar of bytes, and a `Repair<()>`,
    /// which has no text, for tokens.
    ///
    /// # Errors
    ///
    /// [`TooComplex`](crate::ErrorKind::TooComplex), if a limit is passed.
    ///
    /// ```
    /// # use grammar_runtime::grammar;
    /// grammar! { grammar g for str { lexer { skip " "; } pub list ::= "(" r"[a-z]+" ** "," ")"; } }
    ///
    /// let repair = g::list().repair("(one two, three")?;
    /// assert_eq!(repair.text(), "(one, two, three)");
    /// assert_eq!(repair.errors().len(), 2);
    /// assert!(repair.errors()[1].render("list", "(one two, three").ends_with(r#"help: insert ")""#));
    /// # Ok::<(), grammar_runtime::Error>(())
    /// ```
    pub fn repair(self, input: &'i I) -> Result<Repair<R::Text>, Error>
    where
        R::Text: Mendable<'i, I, R>,
    {
        R::Text::repair(&self, input)
    }

    fn mend_in(&self, input: &'i I, copy: &mut dyn Medium) -> Result<Mended, Error> {
        self.with_engines(input, |given| mend(given, copy, Lexing::of::<I, R>()))
    }
}

/// A kind of input that the rules `R` can read an edited copy of.
pub trait Mendable<'i, I: ?Sized, R> {
    /// See [`Parser::repair`].
    fn repair(parser: &Parser<I, R>, input: &'i I) -> Result<Repair<Self>, Error>;
}

impl<R: for<'a> Grammar<'a, str>> Mendable<'_, str, R> for str {
    fn repair(parser: &Parser<str, R>, input: &str) -> Result<Repair, Error> {
        let mut copy = TextCopy::new(parser, input);
        Ok(Repair::of_text(parser.mend_in(input, &mut copy)?, copy.text.into()))
    }
}

impl<R: for<'a> Grammar<'a, [u8]>> Mendable<'_, [u8], R> for [u8] {
    fn repair(parser: &Parser<[u8], R>, input: &[u8]) -> Result<Repair<[u8]>, Error> {
        let mut copy = TextCopy::new(parser, input);
        Ok(Repair::of_text(parser.mend_in(input, &mut copy)?, copy.text.into()))
    }
}

impl<'i, I: Input + ?Sized + 'i, R: Grammar<'i, I>> Mendable<'i, I, R> for () {
    fn repair(parser: &Parser<I, R>, input: &'i I) -> Result<Repair<()>, Error> {
        let given = Reading { grammar: parser.rules.bare(), input };
        let Mended { errors, tree, .. } =
            parser.mend_in(input, &mut TokenCopy::new(parser.rules.table(), &given))?;
        Ok(Repair { errors, tree, edits: Vec::new(), text: Box::new(()) })
    }
}

/// The mistakes of an input, their fixes, and its tree. [`Parser::repair`] returns it.
///
/// ```
/// # use grammar_runtime::grammar;
/// grammar! { grammar g for str { pub pair ::= "(" bit "," bit ")"; bit ::= "0" | "1"; } }
///
/// let repair = g::pair().repair("(0,,1")?;
/// assert_eq!(repair.tree().to_string(), r#"(pair "(" (bit "0") "," <unexpected ","> (bit "1") <missing ")">)"#);
///
/// let edits: Vec<_> = repair.edits().iter().map(|edit| (edit.span(), edit.text())).collect();
/// assert_eq!(edits, [(3..4, ""), (5..5, ")")]);
/// # Ok::<(), grammar_runtime::Error>(())
/// ```
#[derive(Debug)]
pub struct Repair<Text: ?Sized = str> {
    errors: Vec<Error>,
    tree: Tree,
    edits: Vec<Edit<Text>>,
    text: Box<Text>,
}

impl<Text: ?Sized> Repair<Text> {
    /// One error for each mistake, in order; none for valid input. The first has the place and the
    /// [`expected`](Error::expected) of the error that `parse` gives. [`render`](Error::render) adds the fix.
    #[must_use]
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The tree of the whole input as it was given. Among its [`elements`](Tree::elements), what was
    /// inserted is `Missing`, and what was removed is `Unexpected`.
    #[must_use]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    fn of_text(Mended { errors, tree, patches }: Mended, text: Box<Text>) -> Self
    where
        Text: Input,
        Box<Text>: for<'t> From<&'t Text>,
    {
        let edit = |patch: Patch| Edit {
            span: patch.given,
            text: text.slice(patch.mended.start, patch.mended.end).into(),
        };
        Repair { errors, tree, edits: patches.into_iter().map(edit).collect(), text }
    }
}

impl<Text: Input + ?Sized> Repair<Text> {
    /// The edits, in order. No two of them touch.
    #[must_use]
    pub fn edits(&self) -> &[Edit<Text>] {
        &self.edits
    }

    /// The input with the edits made, which [`check`](Parser::check) accepts.
    #[must_use]
    pub fn text(&self) -> &Text {
        &self.text
    }
}

/// One of a [`Repair`]'s changes: a span of the input as it was given, and what takes its place.
#[derive(PartialEq, Eq)]
pub struct Edit<Text: ?Sized = str> {
    span: Range<usize>,
    text: Box<Text>,
}

impl<Text: ?Sized> Edit<Text> {
    /// The bytes that it removes; empty if it only inserts.
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What it inserts; empty if it only removes.
    #[must_use]
    pub fn text(&self) -> &Text {
        &self.text
    }
}

impl<Text: ?Sized> Clone for Edit<Text>
where
    Box<Text>: Clone,
{
    fn clone(&self) -> Self {
        Edit { span: self.span(), text: self.text.clone() }
    }
}

impl<Text: fmt::Debug + ?Sized> fmt::Debug for Edit<Text> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edit").field("span", &self.span).field("text", &self.text).finish()
    }
}
