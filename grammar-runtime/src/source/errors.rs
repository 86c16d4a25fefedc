//! Makes errors, with their places as users count them.

use alloc::string::String;
use core::ops::Range;

use super::Source;
use crate::{
    error::{Error, ErrorKind, Whereabouts},
    input::Content,
    text::{self, Place},
};

impl Source<'_> {
    /// The input in `span`, fit to be shown: quoted text, or a token's `Debug` form.
    pub fn show(&self, span: Range<usize>) -> String {
        match self.content {
            Content::Text(text) | Content::Bytes(text) => text::quoted(&text[span]),
            Content::Tokens { .. } => text::visible(&self.reader.describe(span.start)),
        }
    }

    /// The line and column of an offset in text. It is quick for one near the last error.
    pub fn place(&self, offset: usize) -> Place {
        self.place.seek(self.content.text(), offset)
    }

    /// The span as users see it, which differs if it is of `#[located]` tokens.
    pub fn outward(&self, span: Range<usize>) -> Range<usize> {
        self.reader.in_source(span.clone()).unwrap_or(span)
    }

    pub fn error(&mut self, kind: ErrorKind, span: Range<usize>, message: String) -> Error {
        self.error_at(kind, self.outward(span), message)
    }

    /// As `error`, at a span as users see it, and may have made it.
    pub fn error_at(&mut self, kind: ErrorKind, mut span: Range<usize>, message: String) -> Error {
        if self.reader.in_source(0..0).is_some() {
            return Error::new(kind, span, message).found(Whereabouts::Source);
        }
        span = span.start.min(self.content.length())..span.end.min(self.content.length());
        let error = Error::new(kind, span.clone(), message);
        if let Content::Tokens { .. } = self.content {
            return error;
        }
        self.place = self.place(span.start);
        let is_binary = self.content.is_binary_at(span.start);
        error.found(if is_binary { Whereabouts::Binary(self.place) } else { Whereabouts::Text(self.place) })
    }
}
