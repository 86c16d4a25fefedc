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
        let mut flaws = Vec::new();
        let mut add_flaw = |patch: &Patch, before: usize| {
            let span = &patch.given;
            flaws.push(Flaw {
                before,
                span: given.outward(span.clone()),
                word: show(patch),
                is_missing: span.is_empty(),
            });
        };
        // The patches before `next` begin before the present offset, and have been dealt with.
        let mut next = 0;
        let offset = |next: usize, mended: usize| match patches[..next].last() {
            Some(last) => last.given.end + mended.saturating_sub(last.mended.end),
            None => mended,
        };
        for (index, leaf) in self.leaves.iter_mut().enumerate() {
            let mended = leaf.span.range();
            while let Some(patch) = patches.get(next).filter(|patch| patch.mended.start <= mended.start) {
                if !patch.given.is_empty() || patch.mended.end <= mended.start {
                    add_flaw(patch, index);
                }
                next += 1;
            }
            let start = offset(next, mended.start);
            // Only the beginning of this terminal has been inserted.
            if let Some(patch) = patches[..next]
                .last()
                .filter(|patch| (mended.start + 1..mended.end).contains(&patch.mended.end))
            {
                add_flaw(&Patch { given: start..start, mended: mended.start..patch.mended.end }, index);
            }
            while let Some(patch) = patches.get(next).filter(|patch| patch.mended.end < mended.end) {
                add_flaw(patch, index + 1);
                next += 1;
            }
            let end = match patches.get(next).filter(|patch| patch.mended.start < mended.end) {
                Some(patch) => {
                    add_flaw(
                        &Patch { given: patch.given.clone(), mended: patch.mended.start..mended.end },
                        index + 1,
                    );
                    next += 1;
                    patch.given.start
                }
                None => offset(next, mended.end),
            };
            if start == end {
                leaf.set_missing();
            }
            leaf.span = Part::new(given.outward(start..end));
        }
        patches[next..].iter().for_each(|patch| add_flaw(patch, self.leaves.len()));
        self.flaws = flaws;
        if let Content::Text(text) | Content::Bytes(text) = given.content {
            self.words = Words::Text(text.into());
        }
    }
}
