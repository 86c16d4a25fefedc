//! The one error type of all parsers.

mod at;
#[cfg(feature = "miette")]
mod diagnostic;
mod render;

use alloc::{boxed::Box, format, string::String, vec::Vec};
use core::{fmt, ops::Range};

pub use self::at::At;
use crate::text::Place;

/// The error of a `=>?` action.
pub type Cause = Box<dyn core::error::Error + Send + Sync>;

/// What went wrong.
///
/// ```
/// # use grammar_runtime::{ErrorKind, grammar};
/// grammar! { grammar list for str { pub ones ::= "[" "1"* "]"; } }
///
/// assert_eq!(list::ones().parse("[12]").unwrap_err().kind(), ErrorKind::Unexpected);
/// assert_eq!(list::ones().parse("[11").unwrap_err().kind(), ErrorKind::Incomplete);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input holds something that the grammar does not allow there.
    Unexpected,
    /// The input ended where more was needed, perhaps inside a terminal.
    Incomplete,
    /// A `=>?` action failed. Its error is the [`source`](core::error::Error::source).
    Action,
    /// [`parse_unique`](crate::Parser::parse_unique) found a second parse.
    Ambiguous,
    /// The input nests beyond [`max_depth`](crate::Parser::max_depth).
    TooDeep,
    /// The input needs more than [`max_work`](crate::Parser::max_work).
    TooComplex,
}

/// Why an input has no value, and where.
///
/// ```
/// # use grammar_runtime::grammar;
/// grammar! {
///     grammar sum for str {
///         lexer { skip r"\s+"; }
///         pub sum ::= number ++ "+";
///         number ::= r"[0-9]+";
///     }
/// }
///
/// let error = sum::sum().parse("1 + x").unwrap_err();
/// assert_eq!(error.to_string(), r#"expected number, found "x" at 1:5"#);
/// ```
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    span: Range<usize>,
    whereabouts: Whereabouts,
    message: String,
    note: Option<String>,
    /// Too much for one line, so only drawn.
    hint: Option<String>,
    /// What a repair has done about it.
    fix: Option<String>,
    opener: Option<Opener>,
    expected: Vec<String>,
    cause: Option<Cause>,
}

/// What a span counts, and what else is known of its start.
#[derive(Clone, Copy)]
pub(crate) enum Whereabouts {
    Text(Place),
    /// Bytes that are not text, so that their lines mean nothing.
    Binary(Place),
    /// Bytes of a source that the parser has not seen.
    Source,
    Tokens,
}

/// A bracket that is still open where the error is.
#[derive(Clone, Copy)]
pub(crate) struct Opener {
    pub sign: char,
    pub offset: usize,
    pub line: usize,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, span: Range<usize>, message: String) -> Error {
        Error(Box::new(Details {
            kind,
            span,
            whereabouts: Whereabouts::Tokens,
            message,
            note: None,
            hint: None,
            fix: None,
            opener: None,
            expected: Vec::new(),
            cause: None,
        }))
    }

    pub(crate) fn found(mut self, whereabouts: Whereabouts) -> Error {
        self.0.whereabouts = whereabouts;
        self
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Error {
        self.0.kind = kind;
        self
    }

    pub(crate) fn reworded(mut self, kind: ErrorKind, message: String) -> Error {
        (self.0.kind, self.0.message) = (kind, message);
        self
    }

    pub(crate) fn with_opener(mut self, opener: Option<Opener>) -> Error {
        self.0.opener = opener;
        self
    }

    pub(crate) fn with_note(mut self, note: Option<String>) -> Error {
        self.0.note = note;
        self
    }

    pub(crate) fn with_hint(mut self, hint: Option<String>) -> Error {
        self.0.hint = hint;
        self
    }

    pub(crate) fn with_fix(mut self, fix: String) -> Error {
        self.0.fix = Some(fix);
        self
    }

    /// The same error in another input, at the place of `other`. Before it, the two differ only in length.
    pub(crate) fn moved_to(mut self, other: &Error) -> Error {
        if let Some(opener) = &mut self.0.opener {
            opener.offset = other.0.span.start - (self.0.span.start - opener.offset);
        }
        (self.0.span, self.0.whereabouts) = (other.span(), other.0.whereabouts);
        self
    }

    pub(crate) fn is_syntax(&self) -> bool {
        matches!(self.kind(), ErrorKind::Unexpected | ErrorKind::Incomplete)
    }

    pub(crate) fn with_expected(mut self, expected: Vec<String>) -> Error {
        self.0.expected = expected;
        self
    }

    pub(crate) fn with_cause(mut self, cause: Cause) -> Error {
        self.0.cause = Some(cause);
        self
    }

    /// What went wrong.
    ///
    /// ```
    /// # use grammar_runtime::{ErrorKind, grammar};
    /// # grammar! { grammar g for str { pub pair ::= "(" ")"; } }
    /// let needs_another_line = g::pair().parse("(").unwrap_err().kind() == ErrorKind::Incomplete;
    /// assert!(needs_another_line);
    /// ```
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Where, in byte offsets; or in token indexes, unless the tokens are `#[located]`. A syntax error
    /// starts at the furthest point that any partial parse reached, after skipped text.
    ///
    /// ```
    /// # grammar_runtime::grammar! { grammar g for str { pub pair ::= "(" ")"; } }
    /// assert_eq!(g::pair().parse("(]").unwrap_err().span(), 1..2);
    /// ```
    #[must_use]
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The terminals that some partial parse wanted there, sorted. Empty unless this is a syntax
    /// error. The message may sum them up; this list is always whole.
    ///
    /// ```
    /// # grammar_runtime::grammar! { grammar g for str { pub s ::= "a" "b"?; } }
    /// assert_eq!(g::s().parse("ax").unwrap_err().expected(), [r#""b""#, "end of input"]);
    /// ```
    #[must_use]
    pub fn expected(&self) -> &[String] {
        &self.0.expected
    }

    /// The line of the span's start, from 1; `None` for tokens. LF, CRLF and CR all end a line.
    ///
    /// ```
    /// # grammar_runtime::grammar! { grammar g for str { pub s ::= r"\s*" "a"; } }
    /// assert_eq!(g::s().parse("\r\n\r\nx").unwrap_err().line(), Some(3));
    /// ```
    #[must_use]
    pub fn line(&self) -> Option<usize> {
        self.place().map(|place| place.line)
    }

    /// The column of the span's start, in characters from 1; `None` for tokens.
    ///
    /// ```
    /// # grammar_runtime::grammar! { grammar g for str { pub s ::= "é"* "."; } }
    /// assert_eq!(g::s().parse("ééx").unwrap_err().column(), Some(3));
    /// ```
    #[must_use]
    pub fn column(&self) -> Option<usize> {
        self.place().map(|place| place.column)
    }

    fn place(&self) -> Option<Place> {
        match self.0.whereabouts {
            Whereabouts::Text(place) | Whereabouts::Binary(place) => Some(place),
            Whereabouts::Source | Whereabouts::Tokens => None,
        }
    }
}

impl Whereabouts {
    /// The start of a span, in words.
    fn location(self, start: usize) -> String {
        match self {
            Whereabouts::Text(place) => format!("{place}"),
            Whereabouts::Binary(_) | Whereabouts::Source => format!("byte {start}"),
            Whereabouts::Tokens => format!("token {start}"),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {}", self.0.message, self.0.whereabouts.location(self.0.span.start))?;
        match &self.0.note {
            Some(note) => write!(f, ": {note}"),
            None => Ok(()),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.0.kind)
            .field("span", &self.0.span)
            .field("message", &format_args!("{self}"))
            .finish()
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.cause.as_deref().map(|cause| cause as _)
    }
}
