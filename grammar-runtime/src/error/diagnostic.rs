//! Errors as `miette` diagnostics.

use alloc::boxed::Box;
use core::fmt::Display;

use miette::{Diagnostic, LabeledSpan};

use super::Error;

impl Diagnostic for Error {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        self.0.note.as_ref().or(self.0.hint.as_ref()).map(|note| Box::new(note) as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        // Token indexes would point at the wrong part of any source text.
        self.0.place?;
        let label = LabeledSpan::new_primary_with_span(Some(self.0.message.clone()), self.span());
        Some(Box::new(core::iter::once(label)))
    }
}
