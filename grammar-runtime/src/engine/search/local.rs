//! Searches from a contested choice to the end of its rule, without knowing all that called it.

use alloc::vec::Vec;

use super::{
    frame::Point,
    memory::End,
    run::GRACE,
    state::{Goal, Need, Search, Stop},
};
use crate::{
    source::{Site, Source},
    table::{Branch, Caller, Contest, Rivals},
};

/// A contested choice that a rule function, or a walk, has come to.
#[derive(Clone, Copy)]
pub(crate) struct Question {
    pub contest: &'static Contest,
    pub rivals: Rivals,
    /// What comes after the present call, if that is known.
    pub caller: Option<&'static Caller>,
    pub site: Site,
    pub need: Need,
}

impl Search {
    /// Fills the empty `tape` with the branches that every wanted parse takes from the choice on, last
    /// first. There are none if that depends on more than is known. Gives the furthest position reached.
    pub fn local(&mut self, source: &mut Source<'_>, question: Question, tape: &mut Vec<Branch>) -> usize {
        let Question { contest, rivals, caller, site, need } = question;
        let position = site.position;
        // What an earlier search has found beyond this position still holds.
        if !matches!(self.goal, Goal::Local { .. } | Goal::Caller { .. }) || self.memory.is_behind(position) {
            self.forget(need);
        }
        let mut reached = position;
        let mut agreed: Option<Vec<Branch>> = None;
        // A rule function does not know which copy of the choice it is at, so all must agree.
        for (_, state) in source.table.states_in(contest.states) {
            self.begin(source, Goal::Local { follow: contest.follow }, need, position);
            let first = self.fork(source, Point::new(state, site), rivals, 0);
            let stop = self.run(source, first);
            reached = reached.max(self.furthest);
            if !matches!(stop, Stop::Done) {
                return reached;
            }
            if let Some(caller) = caller
                && self.results.len() > 1
            {
                reached = reached.max(self.keep_ends_that_suit(source, caller));
            }
            let Some(common) = self.rope.common(self.results.iter().map(|end| end.tape)) else { continue };
            let mut own = core::mem::take(tape);
            self.rope.unwind(common, &mut own);
            if let Some(other) = &agreed {
                let shared = own.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
                own.drain(..own.len() - shared);
            }
            agreed = Some(own);
        }
        *tape = agreed.unwrap_or_default();
        reached
    }

    /// Drops the results after which the caller surely cannot end. Gives the furthest position reached.
    fn keep_ends_that_suit(&mut self, source: &mut Source<'_>, caller: &'static Caller) -> usize {
        let mut ends = core::mem::take(&mut self.results);
        let mut allowance = GRACE + self.steps;
        let (mut reached, env) = (0, source.inherited(self.last_env));
        ends.retain(|&End { position, .. }| {
            if allowance == 0 {
                return true;
            }
            self.begin(source, Goal::Caller { follow: caller.follow }, self.need, position);
            let stop = self.run(source, Some(Point::new(caller.next, Site { position, env })));
            allowance = allowance.saturating_sub(self.steps);
            reached = reached.max(self.furthest);
            !matches!(stop, Stop::Done) || !self.results.is_empty()
        });
        self.results = ends;
        reached
    }
}
