//! Turns the tree of a mended input into the tree of the input as it was given.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use super::flat::{Flat, Flaw, Part, Words};
use crate::{input::Content, source::Source};

/// A place at which the two inputs differ.
pub(crate) struct Patch {
    pub given: Range<usize>,
    pub mended: Range<usize>,
}

impl Flat {
    /// `patches` are in order. `show` words what one has removed, or if that is
    /// nothing, what it has inserted.
    pub(crate) fn unmend(&mut self, given: &Source<'_>, patches: &[Patch], show: &dyn Fn(&Patch) -> String) {
        let mut unmender = Unmender { given, patches, show, next: 0, flaws: Vec::new() };
        for (index, leaf) in self.leaves.iter_mut().enumerate() {
            let start = unmender.pass_start(index, leaf.span.range());
            let end = unmender.pass_end(index, leaf.span.range().end);
            if start == end {
                leaf.set_missing();
            }
            leaf.span = Part::new(given.outward(start..end));
        }
        for patch in &patches[unmender.next..] {
            unmender.add_flaw(patch, self.leaves.len());
        }
        self.flaws = unmender.flaws;
        if let Content::Text(text) | Content::Bytes(text) = given.content {
            self.words = Words::Text(text.into());
        }
    }
}

/// Goes through the leaves from the left, and makes flaws of the patches that it passes.
struct Unmender<'u> {
    given: &'u Source<'u>,
    patches: &'u [Patch],
    show: &'u dyn Fn(&Patch) -> String,
    /// The patches before this one begin before the present offset, and have been dealt with.
    next: usize,
    flaws: Vec<Flaw>,
}

impl Unmender<'_> {
    /// Moves to the start of the leaf with this number and span, and gives that as a given offset.
    fn pass_start(&mut self, leaf: usize, span: Range<usize>) -> usize {
        while let Some(patch) = self.patches.get(self.next)
            && patch.mended.start <= span.start
        {
            if !patch.given.is_empty() || patch.mended.end <= span.start {
                self.add_flaw(patch, leaf);
            }
            self.next += 1;
        }
        let start = self.given_offset(span.start);
        // Only the beginning of this terminal has been inserted.
        if let Some(patch) = self.patches[..self.next].last()
            && (span.start + 1..span.end).contains(&patch.mended.end)
        {
            self.add_flaw(&Patch { given: start..start, mended: span.start..patch.mended.end }, leaf);
        }
        start
    }

    /// As `pass_start`, for the leaf's end.
    fn pass_end(&mut self, leaf: usize, end: usize) -> usize {
        while let Some(patch) = self.patches.get(self.next)
            && patch.mended.start < end
        {
            self.next += 1;
            if patch.mended.end >= end {
                // The end of this terminal has been inserted.
                let inside = Patch { given: patch.given.clone(), mended: patch.mended.start..end };
                self.add_flaw(&inside, leaf + 1);
                return patch.given.start;
            }
            self.add_flaw(patch, leaf + 1);
        }
        self.given_offset(end)
    }

    fn given_offset(&self, mended: usize) -> usize {
        match self.patches[..self.next].last() {
            Some(last) => last.given.end + mended.saturating_sub(last.mended.end),
            None => mended,
        }
    }

    fn add_flaw(&mut self, patch: &Patch, before: usize) {
        let (span, word) = (self.given.outward(patch.given.clone()), (self.show)(patch));
        self.flaws.push(Flaw { before, span, word, is_missing: patch.given.is_empty() });
    }
}
