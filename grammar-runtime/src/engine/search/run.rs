//! The search's main loop, and its questions about a whole input.

use alloc::vec::Vec;

use super::{
    advance::Halt,
    fork::Arrival,
    frame::{Frame, Point},
    memory::End,
    state::{Goal, Miss, Need, Search, Stop},
};
use crate::{
    source::{Env, Site, Source},
    table::{Branch, State, StateId},
};

/// Steps that are always allowed.
pub(super) const GRACE: u64 = 1 << 16;
/// The most steps allowed for each position reached.
const PER_POSITION: u64 = 256;
/// How many times over the search may repeat the work that took it furthest.
const REREADINGS: u64 = 32;

impl Search {
    /// The tape of a parse of the whole input, last branch first.
    pub fn whole(&mut self, source: &mut Source<'_>, need: Need) -> Result<Vec<Branch>, Miss> {
        let stop = self.run_start_rule(source, Goal::Whole, need);
        let first = self.first_result(source, stop)?;
        // With several lexers, parses may end at different positions.
        if self.results.len() > 1 {
            return Err(Miss::GaveUp { offset: 0 });
        }
        let mut tape = Vec::new();
        self.rope.unwind(first.tape, &mut tape);
        Ok(tape)
    }

    /// The position at which the longest prefix that parses ends.
    pub fn prefix(&mut self, source: &mut Source<'_>) -> Result<usize, Miss> {
        let stop = self.run_start_rule(source, Goal::Prefix, Need::Verdict);
        let found = self.first_result(source, stop);
        let mut longest = 0;
        for end in &self.results {
            longest = longest.max(end.position + 1);
        }
        if longest < self.passed_over {
            return Err(Miss::GaveUp { offset: 0 });
        }
        found.map(|_| longest - 1)
    }

    /// The steps taken since this was last called.
    pub fn take_steps(&mut self) -> u64 {
        core::mem::take(&mut self.earlier_steps) + core::mem::take(&mut self.steps)
    }

    pub(super) fn forget(&mut self, need: Need) {
        self.memory.clear();
        self.rope.reset(need != Need::Verdict);
        self.has_merged = false;
    }

    pub(super) fn begin(&mut self, source: &Source<'_>, goal: Goal, need: Need, position: usize) {
        (self.goal, self.need) = (goal, need);
        (self.origin, self.furthest, self.passed_over) = (position, position, 0);
        (self.progress, self.deadline) = (0, u64::MAX);
        self.earlier_steps += core::mem::take(&mut self.steps);
        self.frames.clear();
        self.frames.push(Frame::outermost(source.start));
        self.trials.clear();
        self.forks.clear();
        self.ends.clear();
        self.visited.clear();
        self.rounds.clear();
        self.results.clear();
    }

    pub(super) fn run_start_rule(&mut self, source: &mut Source<'_>, goal: Goal, need: Need) -> Stop {
        self.forget(need);
        self.begin(source, goal, need, 0);
        let rule = source.start;
        let point = Point::new(source.table.rule(rule).entry, Site::START);
        if source.table.rule(rule).needs_chart() {
            return Stop::NeedsChart;
        }
        let first = match source.table.rule(rule).loop_entry() {
            Some(_) => self.call(source, Frame::new(rule, StateId::RETURN, point, Env::ROOT)),
            None => Some(point),
        };
        self.run(source, first)
    }

    fn first_result(&self, source: &mut Source<'_>, stop: Stop) -> Result<End, Miss> {
        if let (Stop::Done, Some(&first)) = (&stop, self.results.first()) {
            return Ok(first);
        }
        let offset = source.next(self.furthest).start;
        Err(match stop {
            Stop::Done => Miss::NoParse { offset },
            Stop::NeedsChart => Miss::NeedsChart { offset },
            Stop::GaveUp | Stop::Arrived(_) => Miss::GaveUp { offset },
        })
    }

    /// Goes on from a point, or if there is none from the last fork.
    pub(super) fn run(&mut self, source: &mut Source<'_>, mut next: Option<Point>) -> Stop {
        loop {
            if self.steps > self.deadline {
                next = self.cut_overdue_trial(source);
            }
            if self.need == Need::Only && self.has_merged {
                return Stop::GaveUp;
            }
            let Some(mut point) = next else {
                if self.trials.is_empty() {
                    return Stop::Done;
                } else if self.is_out_of_fuel() {
                    return Stop::GaveUp;
                }
                next = self.backtrack(source);
                continue;
            };
            if matches!(self.goal, Goal::Local { .. }) && self.trials.is_empty() {
                // Every rival has failed, so the rule function can take over again.
                self.results.push(End { position: point.position, tape: point.tape });
                return Stop::Done;
            }
            let halt = self.advance(source, &mut point);
            if point.position > self.furthest {
                (self.furthest, self.progress) = (point.position, self.steps);
            }
            next = match halt {
                Halt::Failed => self.fail(point.position),
                Halt::Overdue => Some(point),
                Halt::Arrived => return Stop::Arrived(point),
                Halt::Contested(rivals) => self.fork_once(source, point, rivals),
                Halt::Calling(frame) if source.table.rule(frame.rule).needs_chart() => {
                    return Stop::NeedsChart;
                }
                Halt::Calling(frame) => self.call(source, frame),
                Halt::Ending if self.frames.len() > 1 => self.end(source, point),
                Halt::Ending if self.add_result(source, point) => return Stop::Done,
                Halt::Ending => None,
            };
        }
    }

    /// Takes note of an end of the outermost call, and says whether no other is needed.
    fn add_result(&mut self, source: &mut Source<'_>, point: Point) -> bool {
        let counts = match self.goal {
            Goal::Whole => source.sees(None, point.site()),
            Goal::Prefix => true,
            Goal::Local { follow } | Goal::Caller { follow } => source.sees(Some(follow), point.site()),
            Goal::Lead(_) => false,
        };
        if !counts {
            return false;
        }
        // In a loop, each round ends at a mark of its own.
        let is_round = matches!(source.table.state(point.state), State::Mark { .. });
        let state = if is_round { point.state } else { StateId::RETURN };
        if !self.trials.is_empty() && !self.visit(Arrival::ToEnd, Point { state, env: Env::ROOT, ..point }) {
            return false;
        }
        self.results.push(End { position: point.position, tape: point.tape });
        self.last_env = point.env;
        match self.goal {
            Goal::Local { .. } | Goal::Lead(_) => false,
            Goal::Caller { .. } => true,
            Goal::Whole => self.need != Need::Only,
            // Another lexer may read what the start rule's skips.
            Goal::Prefix if source.table.has_context() => point.position == source.content.length(),
            Goal::Prefix => source.sees(None, point.site()),
        }
    }

    fn is_out_of_fuel(&self) -> bool {
        let earned = PER_POSITION * (self.furthest - self.origin) as u64;
        let fuel = GRACE + earned.min(REREADINGS * self.progress);
        self.steps > fuel.min(self.most_steps) || self.rope.is_full()
    }
}
