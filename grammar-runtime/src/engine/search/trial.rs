//! Finds all the ends of a call in which the search has forked.
//!
//! Once such a call has an end, the search for its other ends has only so much patience. Beyond
//! that it is cut short, and run again in full only if its caller fails with the ends at hand. So a
//! grammar that is ambiguous all through still costs one pass where its first reading works.

use super::{
    fork::{Arrival, Cause, Fork, Spot, Trial},
    frame::{Frame, Point},
    memory::End,
    rounds::{Meeting, Path, RoundId},
    state::{Need, Search},
};
use crate::{
    source::{Env, Site, Source, Token},
    table::{Branch, Mark, Prediction, Rivals, State, StateId},
};

/// A trial that has been to more places than this stays open after its last fork, so as to know them.
const FEW_VISITS: usize = 8;
/// The text whose tokens are kept while paths go back over it.
const REREAD_BYTES: usize = 1 << 12;

/// Whether all of a call's ends are known.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Complete,
    CutShort,
}

impl Search {
    fn is_on_trial(&self) -> bool {
        self.trials.last().is_some_and(|trial| trial.depth == self.frames.len())
    }

    fn open_trial(&mut self, source: &mut Source<'_>, position: usize, cause: Cause) {
        if self.trials.is_empty() {
            source.expect_to_reread(REREAD_BYTES);
            if self.memory.is_behind(position) {
                self.memory.clear();
            }
        }
        if let Some(frame) = self.frames.last_mut() {
            frame.has_forked = true;
        }
        self.trials.push(Trial {
            depth: self.frames.len(),
            forks: self.forks.len(),
            ends: self.ends.len(),
            visited: self.visited.members().len(),
            steps: self.steps,
            outer_deadline: self.deadline,
            cause,
        });
    }

    /// Drops the innermost trial's forks and visits, and gives it.
    fn close_trial(&mut self) -> Option<Trial> {
        let trial = self.trials.pop()?;
        self.forks.truncate(trial.forks);
        self.visited.truncate(trial.visited);
        self.deadline = trial.outer_deadline;
        if let Cause::Loop { extent, .. } = trial.cause {
            for path in self.rounds.finished(extent) {
                self.ends.push(End { position: path.position, tape: path.tape });
            }
            self.rounds.truncate(extent);
        }
        Some(trial)
    }

    /// Whether the call on trial comes to this place for the first time. If not, a better path has.
    pub(super) fn visit(&mut self, arrival: Arrival, at: Point) -> bool {
        let is_new = self.visited.add(Spot {
            state: at.state,
            position: at.position as u32,
            env: at.env,
            depth: self.frames.len() as u32,
            arrival,
        });
        self.has_merged |= !is_new;
        is_new
    }

    /// As [`fork`](Self::fork), unless another path has been here.
    pub(super) fn fork_once(&mut self, source: &mut Source<'_>, at: Point, rivals: Rivals) -> Option<Point> {
        if self.is_on_trial() && !self.visit(Arrival::ToChoose, at) {
            return None;
        }
        self.fork(source, at, rivals, 0).or_else(|| self.fail(at.position))
    }

    /// Takes the first candidate from the branch `from` on that can go on, and leaves a fork if
    /// another can.
    #[inline]
    pub(super) fn fork(
        &mut self,
        source: &mut Source<'_>,
        at: Point,
        rivals: Rivals,
        from: Branch,
    ) -> Option<Point> {
        let (table, mut next) = (source.table, source.next(at.position));
        let State::Choice { choice, branches } = table.state(at.state) else { return None };
        let Prediction::Contested(candidates) = self.predict(source, choice, at.site(), &mut next) else {
            return None;
        };
        let mut first = None;
        for &branch in candidates.iter().filter(|&&branch| branch >= from && rivals.contains(branch)) {
            let Some(state) = table.branch(branches, branch) else { continue };
            if !table.has_lexer() && !can_begin(source, state, at.site(), next) {
                continue;
            }
            if first.is_none() {
                first = Some((branch, state));
                continue;
            }
            if !self.is_on_trial() {
                self.open_trial(source, at.position, Cause::Choice(at));
            }
            self.forks.push(Fork::Branches { at, rivals, from: branch });
            break;
        }
        let (branch, state) = first?;
        Some(Point { state, tape: self.rope.push(at.tape, branch), ..at })
    }

    /// Makes a call that may be remembered or a loop.
    pub(super) fn call(&mut self, source: &mut Source<'_>, frame: Frame) -> Option<Point> {
        self.frames.push(frame);
        if let Some(known) = self.memory.recall(frame.origin()) {
            let first = self.ends.len();
            for &(position, piece) in known {
                self.ends.push(End { position, tape: self.rope.append(frame.tape, piece) });
            }
            return self.hand_back(source, first, Verdict::Complete);
        }
        let (rule, position) = (source.table.rule(frame.rule), frame.start as usize);
        if rule.loop_entry().is_some() {
            self.open_trial(
                source,
                position,
                Cause::Loop { extent: self.rounds.extent(), before: RoundId::NONE },
            );
        }
        Some(Point {
            state: rule.loop_entry().unwrap_or(rule.entry),
            position,
            env: frame.env,
            tape: frame.tape,
        })
    }

    /// Notes an end of the call on trial, or of one of its rounds. The path stops there for now.
    pub(super) fn end(
        &mut self,
        source: &Source<'_>,
        Point { state, position, tape, .. }: Point,
    ) -> Option<Point> {
        let trial = self.trials.last()?;
        if let Cause::Loop { extent, before } = trial.cause {
            let path = Path { state, position, tape, rounds: before };
            let meeting = match source.table.state(state) {
                State::Mark { mark: Mark::Round { branch, .. }, next } => {
                    self.rounds.wait(extent, Path { state: next, ..path }, branch)
                }
                _ => self.rounds.finish(extent, path),
            };
            self.has_merged |= meeting == Meeting::Met;
            self.steps += core::mem::take(&mut self.rounds.steps);
            return None;
        }
        if self.ends.len() == trial.ends && !self.is_patient() {
            let patience =
                self.shortcuts.patience.map_or(0, |least| u64::from(least) + (self.steps - trial.steps));
            self.deadline = self.deadline.min(self.steps + patience);
        }
        if self.visit(Arrival::ToEnd, Point { state: StateId::RETURN, position, env: Env::ROOT, tape }) {
            self.ends.push(End { position, tape });
        }
        None
    }

    fn is_patient(&self) -> bool {
        self.need == Need::Only || self.frames.last().is_some_and(|frame| frame.is_patient)
    }

    /// Ends a path that failed at `position`, and with it the calls that have no fork left.
    pub(super) fn fail(&mut self, position: usize) -> Option<Point> {
        let depth = self.trials.last()?.depth;
        for frame in &self.frames[depth..] {
            if frame.is_worth_remembering(position) {
                self.memory.note(frame.origin(), frame.tape, &[]);
            }
        }
        self.frames.truncate(depth);
        None
    }

    /// Takes the innermost trial's next fork, or else ends the trial.
    pub(super) fn backtrack(&mut self, source: &mut Source<'_>) -> Option<Point> {
        self.steps += 1;
        let trial = self.trials.last_mut()?;
        let has_ends = self.ends.len() > trial.ends;
        if self.forks.len() <= trial.forks {
            if let Cause::Loop { extent, before } = &mut trial.cause
                && let Some(Path { state, position, tape, rounds }) = self.rounds.resume(*extent)
            {
                *before = rounds;
                self.visited.truncate(trial.visited);
                return Some(Point { state, position, env: self.frames.last()?.env, tape });
            }
            return self.conclude(source, Verdict::Complete);
        }
        let point = match self.forks.pop()? {
            Fork::Branches { at, rivals, from } => self.fork(source, at, rivals, from)?,
            Fork::Return(point) if self.visit(Arrival::FromCall, point) => point,
            Fork::Return(_) => return None,
            Fork::Retrial(_) if has_ends && !self.is_patient() => {
                return self.conclude(source, Verdict::CutShort);
            }
            Fork::Retrial(frame) => return self.call(source, Frame { is_patient: true, ..frame }),
        };
        if self.has_one_path() {
            self.close_trial();
        }
        Some(point)
    }

    /// Whether the innermost trial has come down to the present path, so that it needs no records.
    fn has_one_path(&self) -> bool {
        self.trials.last().is_some_and(|trial| {
            self.forks.len() == trial.forks
                && self.ends.len() == trial.ends
                && (trial.depth > 1 || self.results.is_empty())
                && self.visited.members().len() <= trial.visited + FEW_VISITS
                && !matches!(trial.cause, Cause::Loop { .. })
        })
    }

    /// Cuts short the outermost trial that has run out of patience.
    pub(super) fn cut_overdue_trial(&mut self, source: &mut Source<'_>) -> Option<Point> {
        while self.trials.last()?.outer_deadline < self.steps {
            let inner = self.close_trial()?;
            self.ends.truncate(inner.ends);
        }
        self.frames.truncate(self.trials.last()?.depth);
        self.conclude(source, Verdict::CutShort)
    }

    fn conclude(&mut self, source: &mut Source<'_>, verdict: Verdict) -> Option<Point> {
        let trial = self.close_trial()?;
        if trial.depth <= 1 {
            return None;
        }
        let frame = self.frames.last()?;
        let has_one_end = self.ends.len() == trial.ends + 1;
        if verdict == Verdict::Complete && !(has_one_end && self.trials.is_empty()) {
            self.memory.note(frame.origin(), frame.tape, &self.ends[trial.ends..]);
        }
        self.hand_back(source, trial.ends, verdict)
    }

    /// Returns from the innermost call with its ends, which are those from number `first` on.
    fn hand_back(&mut self, source: &mut Source<'_>, first: usize, verdict: Verdict) -> Option<Point> {
        let frame = self.frames.pop()?;
        let point =
            |end: End| Point { state: frame.next, position: end.position, env: frame.outer, tape: end.tape };
        let Some(&best) = self.ends.get(first) else { return self.fail(self.furthest) };
        self.steps += (self.ends.len() - first) as u64;
        if self.ends.len() > first + 1 || verdict == Verdict::CutShort {
            if !self.is_on_trial() {
                self.open_trial(source, frame.start as usize, Cause::Callee(frame));
                self.trials.last_mut()?.ends = first;
            }
            if verdict == Verdict::CutShort {
                self.forks.push(Fork::Retrial(frame));
            }
            for &end in self.ends[first + 1..].iter().rev() {
                self.forks.push(Fork::Return(point(end)));
            }
        }
        self.ends.truncate(first);
        if !self.trials.is_empty() && !self.may_go_on_after(frame, best.position) {
            return self.fail(best.position);
        }
        if self.is_on_trial() && !self.visit(Arrival::FromCall, point(best)) {
            return None;
        }
        Some(point(best))
    }
}

/// Whether the terminal that a branch begins with matches, if there is one. Without a lexer a key
/// says little of a terminal, and most forks would fail at once.
fn can_begin(source: &mut Source<'_>, branch: StateId, site: Site, next: Token) -> bool {
    let first = match source.table.state(branch) {
        State::Mark { mark: Mark::Alternative(_), next } => source.table.state(next),
        state => state,
    };
    match first {
        State::Terminal { terminal, .. } => source.shift(terminal, site, next).is_some(),
        _ => true,
    }
}
