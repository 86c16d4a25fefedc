//! Turns a tape from the chart into one that rule functions can follow.

use alloc::vec::Vec;

use super::{
    engines::Engines,
    walk::{Event, walk_written},
};
use crate::table::{Branch, ChoiceId, Key, Loop, Prediction, Recursion, Rule, Table, Turn};

/// A rule in progress.
struct Call {
    cycle: Option<&'static Loop>,
    /// Whether the next choice is the one among the branches of a rule in a loop.
    is_at_top: bool,
    /// The round that it is, while the rule that it begins with is in progress.
    round: Option<Branch>,
}

struct Translation<'t> {
    table: &'t Table,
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
        let mut translation = Translation { table, calls: Vec::new(), tape: Vec::new() };
        walk_written(self, tape, |event, key| translation.note(event, key));
        translation.tape.reverse();
        translation.tape
    }
}

impl Translation<'_> {
    fn note(&mut self, event: Event, key: Key) {
        match event {
            Event::Enter { rule, .. } => {
                let Rule { recursion, .. } = *self.table.rule(rule);
                let cycle = if let Recursion::Loop(cycle) = recursion { Some(cycle) } else { None };
                self.calls.push(Call { cycle, is_at_top: cycle.is_some(), round: None });
                if cycle.is_some_and(|cycle| cycle.turns.len() == 1) {
                    self.take_branch(0, key);
                }
            }
            Event::Choice { branch, .. } if self.calls.last().is_some_and(|call| call.is_at_top) => {
                self.take_branch(branch, key);
            }
            Event::Choice { branch, is_contested: true } => self.tape.push(branch),
            Event::Exit => {
                if let Some(Call { cycle: Some(cycle), .. }) = self.calls.pop() {
                    let round = self.calls.last_mut().and_then(|caller| caller.round.take());
                    self.record(cycle.rounds, round.unwrap_or(cycle.exit), key);
                }
            }
            Event::Choice { .. } | Event::Terminal(_) | Event::Mark(_) => {}
        }
    }

    fn take_branch(&mut self, branch: Branch, key: Key) {
        let Some(call @ &mut Call { cycle: Some(cycle), .. }) = self.calls.last_mut() else { return };
        call.is_at_top = false;
        match cycle.turns[usize::from(branch)] {
            Turn::Base(base) => self.record(cycle.bases, base, key),
            Turn::Round(round) => call.round = Some(round),
        }
    }

    fn record(&mut self, choice: ChoiceId, branch: Branch, key: Key) {
        if let Prediction::Contested(_) = self.table.predict(choice, key) {
            self.tape.push(branch);
        }
    }
}
