//! Turns a tape from the chart into one that rule functions can follow.

use alloc::vec::Vec;

use super::{
    engines::Engines,
    walk::{Event, walk_written},
};
use crate::{
    source::{Site, Source},
    table::{Branch, ChoiceId, Loop, Prediction, Recursion, Rule, Turn},
};

/// A rule in progress.
struct Call {
    cycle: Option<&'static Loop>,
    /// Whether the next choice is the one among the branches of a rule in a loop.
    is_at_top: bool,
    /// The round that it is, while the rule that it begins with is in progress.
    round: Option<Branch>,
}

#[derive(Default)]
struct Translation {
    calls: Vec<Call>,
    tape: Vec<Branch>,
}

impl Engines<'_> {
    /// The same parse in loop order, last branch first.
    pub(crate) fn in_loop_order(&mut self, tape: &[Branch]) -> Vec<Branch> {
        let table = self.source.table;
        if !table.rules.iter().any(|rule| rule.loop_entry().is_some()) {
            return tape.iter().rev().copied().collect();
        }
        let mut translation = Translation::default();
        walk_written(self, tape, |event, source, site| translation.note(event, source, site));
        translation.tape.reverse();
        translation.tape
    }
}

impl Translation {
    fn note(&mut self, event: Event, source: &mut Source<'_>, site: Site) {
        match event {
            Event::Enter { rule, .. } => {
                let Rule { recursion, .. } = *source.table.rule(rule);
                let cycle = if let Recursion::Loop(cycle) = recursion { Some(cycle) } else { None };
                self.calls.push(Call { cycle, is_at_top: cycle.is_some(), round: None });
                if cycle.is_some_and(|cycle| cycle.turns.len() == 1) {
                    self.take_branch(0, source, site);
                }
            }
            Event::Choice { branch, .. } if self.calls.last().is_some_and(|call| call.is_at_top) => {
                self.take_branch(branch, source, site);
            }
            Event::Choice { branch, is_contested: true, .. } => self.tape.push(branch),
            Event::Exit => {
                if let Some(Call { cycle: Some(cycle), .. }) = self.calls.pop() {
                    let round = self.calls.last_mut().and_then(|caller| caller.round.take());
                    self.record(cycle.rounds, round.unwrap_or(cycle.exit), source, site);
                }
            }
            Event::Choice { .. } | Event::Terminal(..) | Event::Mark(_) => {}
        }
    }

    fn take_branch(&mut self, branch: Branch, source: &mut Source<'_>, site: Site) {
        let Some(call @ &mut Call { cycle: Some(cycle), .. }) = self.calls.last_mut() else { return };
        call.is_at_top = false;
        match cycle.turns[usize::from(branch)] {
            Turn::Base(base) => self.record(cycle.bases, base, source, site),
            Turn::Round(round) => call.round = Some(round),
        }
    }

    fn record(&mut self, choice: ChoiceId, branch: Branch, source: &mut Source<'_>, site: Site) {
        let mut next = source.next(site.position);
        if let Prediction::Contested(_) = source.predict(choice, site, &mut next) {
            self.tape.push(branch);
        }
    }
}
