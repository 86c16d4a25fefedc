//! The kinds of fix, in the order in which they are tried.

use alloc::vec::Vec;

use super::scout::{FIRST_TRAIL, TRAIL};

/// A kind of fix, with how many terminals before the mistake it is made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Ends a terminal that has been begun.
    Ending,
    /// Moves the first token of a line to another column.
    Column(usize),
    /// Puts a keyword in the place of a word that is nearly it.
    Respelling(usize),
    /// Inserts a closing bracket or a separator.
    Closer(usize),
    /// Removes a bracket or a separator.
    StraySign(usize),
    Opener(usize),
    /// Inserts any other terminal.
    Insertion(usize),
    Removal(usize),
    Replacement(usize),
    /// Closes some of what is open, and removes some tokens.
    Several,
}

/// How far back any terminal may be wrong. Before that, brackets and separators are suspected first.
const NEAR: usize = 3;

/// A group of kinds. Each is searched only if those before it have found too little.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Near,
    /// Brackets and separators, as far back as is remembered.
    Far,
    Desperate,
}

impl Stage {
    pub fn kinds(self) -> Vec<Kind> {
        use Kind::{
            Closer, Column, Ending, Insertion, Opener, Removal, Replacement, Respelling, Several, StraySign,
        };
        let signs = |back| [Closer(back), Opener(back), StraySign(back + 1), Column(back)];
        let others = |back| [Replacement(back), Removal(back + 1), Insertion(back + 1)];
        let mut kinds = Vec::new();
        match self {
            Stage::Near => {
                kinds.extend_from_slice(&[Ending, Column(0), Respelling(0), Respelling(1), Closer(0)]);
                kinds.extend_from_slice(&[StraySign(0), Opener(0), StraySign(1), Insertion(0), Removal(0)]);
                for back in 1..FIRST_TRAIL + 1 {
                    kinds.extend_from_slice(&signs(back));
                }
                kinds.extend_from_slice(&others(0));
            }
            Stage::Far => {
                for back in FIRST_TRAIL + 1..TRAIL {
                    kinds.extend_from_slice(&signs(back));
                }
                for back in 1..NEAR {
                    kinds.extend_from_slice(&others(back));
                }
            }
            Stage::Desperate => {
                kinds.push(Several);
                for back in NEAR + 1..2 * FIRST_TRAIL {
                    kinds.extend_from_slice(&[Removal(back), Insertion(back)]);
                }
            }
        }
        kinds
    }
}

impl Kind {
    /// Whether it writes one whole terminal.
    pub fn writes(self) -> bool {
        matches!(self, Kind::Closer(_) | Kind::Opener(_) | Kind::Insertion(_) | Kind::Replacement(_))
    }

    /// Whether it may take a word away.
    pub fn removes(self) -> bool {
        matches!(self, Kind::Removal(_) | Kind::Replacement(_) | Kind::Several)
    }

    pub fn back(self) -> usize {
        match self {
            Kind::Ending | Kind::Several => 0,
            Kind::Column(back)
            | Kind::Respelling(back)
            | Kind::Closer(back)
            | Kind::StraySign(back)
            | Kind::Opener(back)
            | Kind::Insertion(back)
            | Kind::Removal(back)
            | Kind::Replacement(back) => back,
        }
    }
}
