//! Where a path of the search is, and the calls that it is in.

use super::{memory::Start, rope::Strand};
use crate::table::{RuleId, StateId};

/// A shorter call that did not fork is quicker to run again than to remember.
const WORTH_REMEMBERING: usize = 24;

/// Where a path is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub state: StateId,
    pub position: usize,
    pub tape: Strand,
}

/// A call in progress.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub rule: RuleId,
    /// Where the caller goes on.
    pub next: StateId,
    /// The position and the tape when it began.
    pub start: u32,
    pub tape: Strand,
    pub has_forked: bool,
    /// Whether all its ends must be found, however long that takes.
    pub is_patient: bool,
}

impl Frame {
    #[inline]
    pub fn new(rule: RuleId, next: StateId, at: Point) -> Frame {
        Frame { rule, next, start: at.position as u32, tape: at.tape, has_forked: false, is_patient: false }
    }

    pub fn outermost(rule: RuleId) -> Frame {
        let at = Point { state: StateId::RETURN, position: 0, tape: Strand::EMPTY };
        Frame { is_patient: true, ..Frame::new(rule, StateId::RETURN, at) }
    }

    #[inline]
    pub fn origin(&self) -> Start {
        Start { rule: self.rule, position: self.start }
    }

    #[inline]
    pub fn is_worth_remembering(&self, reached: usize) -> bool {
        self.has_forked || reached >= self.start as usize + WORTH_REMEMBERING
    }
}
