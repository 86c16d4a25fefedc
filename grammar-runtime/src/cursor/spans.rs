//! Where matches begin and end, and the input between.

use core::ops::Range;

use super::state::{Cursor, Parsed, UNSKIPPED};
use crate::{grammar::Grammar, input::Input};

impl<'i, G: Grammar<'i, I>, I: Input + ?Sized, A> Cursor<'i, '_, G, I, A> {
    /// Where the next terminal starts.
    #[inline]
    pub fn start(&self) -> usize {
        self.next.start
    }

    /// The span of the terminals matched since `start`.
    #[inline]
    pub fn span(&self, start: usize) -> Range<usize> {
        self.span_to(start, self.last)
    }

    #[inline]
    pub(super) fn span_to(&self, start: usize, end: usize) -> Range<usize> {
        let is_unskipped = G::IS_MIXED && start & UNSKIPPED != 0;
        (if is_unskipped { self.engines.source.start_after(start ^ UNSKIPPED) } else { start }).min(end)..end
    }

    /// Tells the `UNSKIPPED` starts that wait that `next` is about to be read.
    #[inline(always)]
    pub(super) fn note_start(&mut self) {
        if G::IS_MIXED && self.is_start_wanted {
            self.keep_start();
        }
    }

    #[inline(never)]
    fn keep_start(&mut self) {
        self.is_start_wanted = false;
        if self.next.start > self.last {
            self.engines.source.surroundings().starts.push((self.last, self.next.start));
        }
    }

    /// A span of `#[located]` tokens in bytes of their source.
    #[inline]
    pub fn in_source(&self, span: Range<usize>) -> Range<usize> {
        G::in_source(self.reading.input, span.clone()).unwrap_or(span)
    }

    /// The input in a span.
    #[inline]
    pub fn slice(&self, span: Range<usize>) -> &'i I {
        self.reading.input.slice(span.start, span.end)
    }

    /// The input that `inner` matches.
    #[inline]
    pub fn text(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<&'i I> {
        let start = self.start();
        inner(self)?;
        Ok(self.slice(self.span(start)))
    }
}
