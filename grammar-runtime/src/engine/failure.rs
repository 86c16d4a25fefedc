//! Why a parse stopped before it had a value.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::ops::Range;

use crate::{
    error::{At, Cause, Error, ErrorKind},
    source::Source,
    table::{Branch, RuleId},
    text,
};

/// Places are byte offsets or token indexes.
#[expect(missing_docs, reason = "the variants describe their fields")]
pub enum Failure {
    /// The input does not go on as it must. Some partial parse reaches `at`.
    Syntax { at: usize },
    /// An engine has read the input, and has this to say.
    Refused(Error),
    /// Only one parse was wanted, but these are the tapes of two.
    Ambiguous { tapes: [Vec<Branch>; 2] },
    /// The action of the alternative in `span` failed.
    Action { span: Range<usize>, cause: Cause },
    /// Nesting passed the limit.
    TooDeep { at: usize },
    /// A value of generated types grew too high in `rule`. `flat` says how to write it as a list.
    TooHigh { at: usize, rule: RuleId, flat: Option<&'static str> },
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Refused(error)
    }
}

impl Failure {
    /// The error, given that the input has a parse.
    #[cold]
    pub(crate) fn error(self, source: &mut Source<'_>) -> Error {
        let mut at_unit = |kind, at, message: String| source.error(kind, source.content.unit_at(at), message);
        match self {
            Failure::Refused(error) => error,
            Failure::Syntax { at } => {
                at_unit(ErrorKind::Unexpected, at, "a guard or `@scan` function changed its answer".into())
            }
            Failure::Ambiguous { .. } => {
                at_unit(ErrorKind::Ambiguous, 0, "the input has two readings".into())
            }
            Failure::TooDeep { at } => {
                at_unit(ErrorKind::TooDeep, at, "the input is nested too deeply".into())
            }
            Failure::Action { span, cause } => {
                let (span, cause) = At::open(source.outward(span), cause);
                source.error_at(ErrorKind::Action, span, text::visible(&cause.to_string())).with_cause(cause)
            }
            Failure::TooHigh { at, rule, flat } => {
                let name = source.table.name(rule);
                let message = format!("`{name}` has too many items for a tree that can be dropped safely");
                let note = match flat {
                    Some(list) => {
                        format!("each is boxed in the next; a list such as `{list}` keeps them in a `Vec`")
                    }
                    None => "each is boxed in the next; `max_depth` raises the limit".into(),
                };
                source.error(ErrorKind::TooDeep, source.content.unit_at(at), message).with_note(Some(note))
            }
        }
    }
}
