//! Where a path of the search is, and the calls that it is in.

use super::{memory::Start, rope::Strand};
use crate::{
    source::{Env, Site},
    table::{RuleId, StateId},
};

/// A shorter call that did not fork is quicker to run again than to remember.
const WORTH_REMEMBERING: usize = 24;

/// Where a path is.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub state: StateId,
    pub position: usize,
    pub env: Env,
    pub tape: Strand,
}

impl Point {
    /// With an empty tape.
    pub fn new(state: StateId, Site { position, env }: Site) -> Point {
        Point { state, position, env, tape: Strand::EMPTY }
    }

    #[inline]
    pub fn site(self) -> Site {
        Site { position: self.position, env: self.env }
    }
}

/// A call in progress.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub rule: RuleId,
    /// Where the caller goes on, and in which environment.
    pub next: StateId,
    pub outer: Env,
    /// The position, the environment and the tape when it began.
    pub start: u32,
    pub env: Env,
    pub tape: Strand,
    pub has_forked: bool,
    /// Whether all its ends must be found, however long that takes.
    pub is_patient: bool,
}

impl Frame {
    #[inline]
    pub fn new(rule: RuleId, next: StateId, at: Point, env: Env) -> Frame {
        Frame {
            rule,
            next,
            outer: at.env,
            start: at.position as u32,
            env,
            tape: at.tape,
            has_forked: false,
            is_patient: false,
        }
    }

    pub fn outermost(rule: RuleId) -> Frame {
        let at = Point::new(StateId::RETURN, Site::START);
        Frame { is_patient: true, ..Frame::new(rule, StateId::RETURN, at, Env::ROOT) }
    }

    #[inline]
    pub fn origin(&self) -> Start {
        Start { rule: self.rule, position: self.start, env: self.env }
    }

    #[inline]
    pub fn is_worth_remembering(&self, reached: usize) -> bool {
        self.has_forked || reached >= self.start as usize + WORTH_REMEMBERING
    }
}
