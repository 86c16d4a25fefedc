//! Errors as `miette` diagnostics.
//!
//! miette's heading is the error's `Display`, which has the note and the text of the cause already.
//! Nothing here gives those again.

use alloc::boxed::Box;
use core::fmt::{self, Debug, Display, Formatter};

use miette::{Diagnostic, LabeledSpan};

use super::{Details, Error, Whereabouts};

impl Diagnostic for Error {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        self.0.fix.as_ref().or(self.0.hint.as_ref()).map(|help| Box::new(help) as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        // Token indexes would point at the wrong part of any source text.
        if let Whereabouts::Tokens = self.0.whereabouts {
            return None;
        }
        let mut span = self.span();
        // miette draws no label that starts at the end of the source.
        if span.is_empty() {
            span.start = span.start.saturating_sub(1);
        }
        let text = self.0.cause.is_none().then(|| self.0.message.clone());
        Some(Box::new(core::iter::once(LabeledSpan::new_primary_with_span(text, span))))
    }

    fn diagnostic_source(&self) -> Option<&dyn Diagnostic> {
        self.0.cause.is_some().then_some(&*self.0)
    }
}

/// Takes the place of an action's error in miette's list of causes. Given nothing, miette would
/// list `source()`, and so repeat the heading.
impl Diagnostic for Details {}

impl core::error::Error for Details {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.cause.as_ref()?.source()
    }
}

impl Display for Details {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("the syntax is right, but the value was refused")
    }
}

impl Debug for Details {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
