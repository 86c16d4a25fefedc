//! The tapes of all the paths that a search has tried, sharing what they have in common.

use alloc::{collections::BinaryHeap, vec::Vec};

use crate::table::Branch;

/// A tape, by its last knot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Strand(u32);

impl Strand {
    pub const EMPTY: Strand = Strand(u32::MAX);
}

/// The part of one tape that comes after another.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub after: Strand,
    pub last: Strand,
}

#[derive(Clone, Copy)]
struct Knot {
    previous: Strand,
    /// A branch, or `FIRST_PIECE` plus an index into [`Rope::pieces`].
    content: u32,
}

const FIRST_PIECE: u32 = 1 << Branch::BITS;

#[derive(Default)]
pub(super) struct Rope {
    knots: Vec<Knot>,
    pieces: Vec<Piece>,
    /// If not, every tape stays empty.
    is_wanted: bool,
}

impl Rope {
    pub fn reset(&mut self, is_wanted: bool) {
        self.knots.clear();
        self.pieces.clear();
        self.is_wanted = is_wanted;
    }

    /// Whether its numbers are about to run out.
    pub fn is_full(&self) -> bool {
        self.knots.len() > i32::MAX as usize
    }

    #[inline]
    pub fn push(&mut self, tape: Strand, branch: Branch) -> Strand {
        if self.is_wanted { self.tie(tape, branch.into()) } else { tape }
    }

    pub fn append(&mut self, tape: Strand, piece: Piece) -> Strand {
        if piece.after == piece.last {
            return tape;
        }
        self.pieces.push(piece);
        self.tie(tape, FIRST_PIECE + self.pieces.len() as u32 - 1)
    }

    #[inline]
    fn tie(&mut self, previous: Strand, content: u32) -> Strand {
        if self.knots.capacity() == 0 {
            self.knots.reserve(64);
        }
        self.knots.push(Knot { previous, content });
        Strand(self.knots.len() as u32 - 1)
    }

    /// The longest tape that all were made from, if there are any.
    pub fn common(&self, mut tapes: impl ExactSizeIterator<Item = Strand>) -> Option<Strand> {
        if tapes.len() < 2 {
            return tapes.next();
        }
        // A knot is newer than those before it, and the empty tape is older than all.
        let age = |tape: Strand| tape.0.wrapping_add(1);
        let mut tips = BinaryHeap::with_capacity(tapes.len());
        for tape in tapes {
            tips.push(age(tape));
        }
        loop {
            let newest = tips.pop()?;
            let tape = Strand(newest.wrapping_sub(1));
            match tips.peek() {
                None => return Some(tape),
                Some(&next) if next == newest => {}
                Some(_) => tips.push(age(self.knots[tape.0 as usize].previous)),
            }
        }
    }

    /// Adds a tape's branches to `out`, last first.
    pub fn unwind(&self, last: Strand, out: &mut Vec<Branch>) {
        let mut piece = Piece { after: Strand::EMPTY, last };
        let mut unfinished = Vec::new();
        loop {
            while piece.last != piece.after {
                let Knot { previous, content } = self.knots[piece.last.0 as usize];
                piece.last = previous;
                match content.checked_sub(FIRST_PIECE) {
                    None => out.push(content as Branch),
                    Some(index) => {
                        unfinished.push(piece);
                        piece = self.pieces[index as usize];
                    }
                }
            }
            let Some(outer) = unfinished.pop() else { return };
            piece = outer;
        }
    }
}
