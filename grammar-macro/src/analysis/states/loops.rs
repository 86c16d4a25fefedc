//! Builds the second copy of a cycle of left recursion, which runs as a loop.

use super::{
    Loop, Origin, State, StateId,
    build::{Builder, first_leaf},
    cycle_choice,
};
use crate::{analysis::cycles::Cycle, hash::Map, lower::RuleId};

/// A loop whose states are being built.
struct Plan<'c, 'a, 's> {
    cycle: &'c Cycle<'a, 's>,
    goal: RuleId,
    ends: Loop,
    /// For each rule, the choice among the rounds that can follow a match of it.
    after: Map<RuleId, StateId>,
}

impl<'a, 's> Builder<'_, 'a, 's> {
    pub(super) fn note_corners(&mut self, cycle: &Cycle<'a, 's>) {
        for turn in &cycle.turns {
            if turn.corner.is_none() {
                continue;
            }
            let entry = self.table.entries[turn.rule];
            let first = match &self.table.all[entry] {
                State::Choice { branches, .. } => branches[turn.branch],
                _ => Some(entry),
            };
            if let Some(call) = first {
                self.table.corners.insert(call);
            }
        }
    }

    /// A base, and then rounds, until the loop is left after a match of `goal`.
    pub(super) fn cycle(&mut self, cycle: &Cycle<'a, 's>, goal: RuleId) -> Loop {
        self.owner = goal;
        let (exit, entry) = (self.push(State::Return), self.reserve());
        let mut plan = Plan { cycle, goal, ends: Loop { entry, exit }, after: Map::default() };
        for &rule in &cycle.rules {
            self.owner = rule;
            plan.after.insert(rule, self.reserve());
        }
        self.turns(&plan, None, entry);
        for &rule in &cycle.rules {
            self.turns(&plan, Some(rule), plan.after[&rule]);
        }
        plan.ends
    }

    /// Makes `state` the choice among the rounds that can follow a rule, or with `None` among the bases.
    fn turns(&mut self, plan: &Plan<'_, 'a, 's>, corner: Option<RuleId>, state: StateId) {
        // The corner of a round has been matched already.
        let first_step = usize::from(corner.is_some());
        let (mut branches, mut firsts) = (Vec::new(), Vec::new());
        for turn in plan.cycle.turns_after(corner) {
            self.owner = turn.rule;
            let end = self.push(State::Round { branch: turn.branch, next: plan.after[&turn.rule] });
            branches.push(self.path_from(&turn.path, first_step, &[], &mut |_, _| Some(end)));
            firsts.push(first_leaf(&turn.path));
        }
        if let Some(rule) = corner {
            branches.push(if rule == plan.goal { Some(plan.ends.exit) } else { None });
            firsts.push(None);
        }
        self.owner = corner.unwrap_or(plan.goal);
        let origin = || Origin::Alternatives(firsts.clone());
        self.set_choice(state, cycle_choice(plan.cycle, corner), &origin, branches, None);
    }
}
