//! What has been decided of the parse that is being built.

use alloc::vec::Vec;

use crate::table::Branch;

/// The parse that is wanted.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Aim {
    /// The first parse of the whole input.
    #[default]
    First,
    /// The same, if there is no other.
    Only,
    /// The first parse of the longest prefix, whose end is not known yet.
    Prefix,
}

#[derive(Default)]
pub(super) struct Decisions {
    pub aim: Aim,
    /// The branches to take next, last first.
    pub script: Vec<Branch>,
    /// Whether the script reaches to the end of the parse.
    pub is_whole: bool,
    /// The number of branches taken.
    pub taken: usize,
    /// How far local searches have read.
    pub searched: usize,
    /// Their steps on new input, less those on input that they had read. When that runs out, one
    /// search of the whole input is cheaper, which keeps nested choices linear.
    pub credit: i64,
}
