//! An error with a span of its own.

use alloc::string::ToString;
use core::{fmt, ops::Range};

use super::{Cause, Error, ErrorKind, Whereabouts};
use crate::text;

/// An error at a span. If a `=>?` action fails with one, the parser's [`Error`] has that span, in place
/// of the whole alternative's.
///
/// ```
/// # use grammar_runtime::grammar;
/// grammar! {
///     grammar g for str {
///         use grammar_runtime::At;
///
///         pub range: (char, char) ::= low:digit ".." high:digit =>? {
///             if *high < *low { return Err(At::new(high.span, "the end is too low").into()); }
///             Ok((*low, *high))
///         };
///         #[spanned] digit: char ::= '0'..='9';
///     }
/// }
///
/// assert_eq!(g::range().parse("5..3").unwrap_err().to_string(), "the end is too low at 1:4");
/// ```
#[derive(Debug)]
pub struct At {
    span: Range<usize>,
    cause: Cause,
}

impl At {
    /// The span counts as `@span` does. The cause is any error, or a message.
    pub fn new(span: Range<usize>, cause: impl Into<Cause>) -> At {
        let (span, cause) = At::open(span, cause.into());
        At { span, cause }
    }

    /// The span and the cause of an action's error: its own if it is an `At`, and else these.
    pub(crate) fn open(span: Range<usize>, cause: Cause) -> (Range<usize>, Cause) {
        match cause.downcast::<At>() {
            Ok(at) => (at.span, at.cause),
            Err(cause) => (span.start..span.end.max(span.start), cause),
        }
    }
}

impl fmt::Display for At {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}

impl core::error::Error for At {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.cause.source()
    }
}

/// Lets a later stage, such as a check of names, [`render`](Error::render) its errors as the parser
/// does. The span must be in bytes of the source. The kind is [`Action`](ErrorKind::Action).
///
/// ```
/// # use grammar_runtime::{At, Error};
/// let error = Error::from(At::new(4..5, "`y` is not defined"));
/// assert_eq!(error.render("main.txt", "x + y"), "error: `y` is not defined
///  --> main.txt:1:5
///   |
/// 1 | x + y
///   |     ^");
/// ```
impl From<At> for Error {
    fn from(At { span, cause }: At) -> Error {
        let error = Error::new(ErrorKind::Action, span, text::visible(&cause.to_string()));
        error.found(Whereabouts::Source).with_cause(cause)
    }
}
