//! The input with the fixes made so far.
//!
//! Fixes are made from the left, so after the last one, at the *seam*, the draft is the given input.
//! Only as much of that is copied as is about to be read, which keeps many fixes linear.

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use super::medium::{Insertion, Medium};
use crate::{input::Content, source::Reader, text};

/// The bytes or tokens beyond a mistake that are copied at least.
pub(super) const WINDOW: usize = 1 << 10;

/// An edit. Its span is of the given input.
#[derive(Clone)]
pub(super) struct Fix {
    pub removed: Range<usize>,
    pub inserted: Insertion,
}

impl Fix {
    pub fn removal(removed: Range<usize>) -> Fix {
        Fix { removed, inserted: Insertion::default() }
    }

    /// Puts text in the place of a span.
    pub fn writing(removed: Range<usize>, text: impl Into<Vec<u8>>) -> Fix {
        Fix { removed, inserted: Insertion::of_text(text) }
    }

    pub fn insertion(at: usize, inserted: Insertion) -> Fix {
        Fix { removed: at..at, inserted }
    }

    pub fn is_nothing(&self) -> bool {
        self.removed.is_empty() && self.inserted.length() == 0
    }
}

/// A fix that has been made.
pub(super) struct Change {
    pub fix: Fix,
    /// Where it is in the draft.
    pub at: usize,
    /// The number of the error that it is for.
    pub error: usize,
}

impl Change {
    pub fn end(&self) -> usize {
        self.at + self.fix.inserted.length()
    }
}

pub(super) struct Draft<'m> {
    pub given: Content<'m>,
    /// A beginning of the draft, which reaches at least to the seam.
    copy: &'m mut dyn Medium,
    pub changes: Vec<Change>,
    /// The least offset that has changed since this was last taken.
    changed_from: usize,
}

impl<'m> Draft<'m> {
    pub fn new(given: Content<'m>, copy: &'m mut dyn Medium) -> Self {
        Draft { given, copy, changes: Vec::new(), changed_from: 0 }
    }

    pub fn seam(&self) -> usize {
        self.changes.last().map_or(0, Change::end)
    }

    /// The seam as an offset of the given input.
    pub fn given_seam(&self) -> usize {
        self.changes.last().map_or(0, |change| change.fix.removed.end)
    }

    /// The offset in the draft of a given one, which is taken for the seam if it is before that.
    pub fn own(&self, given: usize) -> usize {
        self.seam() + given.saturating_sub(self.given_seam())
    }

    /// The given offset of one in the draft. In an insertion, that is the end of what it replaces.
    pub fn given(&self, own: usize) -> usize {
        let before = &self.changes[..self.changes.partition_point(|change| change.at <= own)];
        before.last().map_or(own, |change| change.fix.removed.end + own.saturating_sub(change.end()))
    }

    pub fn given_span(&self, own: Range<usize>) -> Range<usize> {
        self.given(own.start)..self.given(own.end)
    }

    /// What has been copied.
    pub fn content(&self) -> Content<'_> {
        self.copy.content()
    }

    pub fn is_whole(&self) -> bool {
        self.content().length() == self.own(self.given.length())
    }

    /// The nearest given offset, from this one back, at which the input can be cut.
    pub fn boundary(&self, given: usize) -> usize {
        match self.given {
            Content::Text(text) if given < text.len() => text::unit_start(text, given),
            other => given.min(other.length()),
        }
    }

    /// Copies on, up to a given offset.
    pub fn fill(&mut self, until: usize) {
        let (from, until) = (self.given(self.content().length()), self.boundary(until));
        if from < until {
            self.copy.copy(from..until);
        }
    }

    /// The byte of the draft before a given offset, from the seam on.
    pub fn byte_before(&mut self, given: usize) -> Option<u8> {
        self.fill(given);
        self.content().text().get(self.own(given).checked_sub(1)?).copied()
    }

    /// Makes a fix, which must not begin before the seam.
    pub fn push(&mut self, fix: Fix, error: usize) {
        self.fill(fix.removed.start);
        let at = self.own(fix.removed.start);
        self.truncate(at);
        self.copy.insert(&fix.inserted);
        self.changes.push(Change { fix, at, error });
    }

    /// Takes the last fix back.
    pub fn pop(&mut self) -> Option<Change> {
        let change = self.changes.pop()?;
        self.truncate(change.at);
        Some(change)
    }

    /// Takes back all but so many fixes.
    pub fn keep(&mut self, changes: usize) {
        while self.changes.len() > changes {
            self.pop();
        }
    }

    fn truncate(&mut self, length: usize) {
        self.copy.truncate(length);
        self.changed_from = self.changed_from.min(length);
    }

    pub fn take_changed_from(&mut self) -> usize {
        let length = self.content().length();
        core::mem::replace(&mut self.changed_from, length)
    }

    /// The grammar's code for reading what has been copied.
    pub fn reader(&self) -> Box<dyn Reader + '_> {
        self.copy.reader()
    }

    pub fn any_input(&self) -> Option<Insertion> {
        self.copy.any_input()
    }
}
