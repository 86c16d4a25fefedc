//! The search: runs the table depth first, best branch first, so that it finds the first parse first.
//!
//! While there is one way on, it is a plain interpreter with a stack of calls (`advance.rs`). A call
//! in which it has to fork is *on trial* (`trial.rs`): all its ends are found before its caller goes
//! on, and are remembered (`memory.rs`). So two paths that meet go on as one, and a call that has
//! one end leaves nothing behind. The search gives up, for the chart, at left recursion that is no
//! loop, and when it stops making progress.

mod advance;
mod local;
mod memory;
mod rope;
mod rounds;
mod trial;

use alloc::vec::Vec;

pub(super) use self::local::Question;
use self::{
    advance::{Frame, Halt, Point},
    memory::{End, Memory},
    rope::{Rope, Strand},
    rounds::Rounds,
    trial::{Arrival, Fork, Spot, Trial},
};
use super::{set::Set, settings::Shortcuts};
use crate::{
    source::Source,
    table::{Branch, END, Keys, State, StateId},
};

/// Steps that are always allowed.
const GRACE: u64 = 1 << 16;
/// The most steps allowed for each position reached.
const PER_POSITION: u64 = 256;
/// How many times over the search may repeat the work that took it furthest.
const REREADINGS: u64 = 4;

/// What a search is for.
#[derive(Clone, Copy, Debug)]
enum Goal {
    /// A parse of the whole input.
    Whole,
    /// The end of the longest prefix.
    Prefix,
    /// The ends of the rule that a contested choice is in, whatever called it.
    Local { follow: Keys },
    /// Any end of the rule that called that one.
    Caller { follow: Keys },
    /// The last point before this offset at which there is only one partial parse.
    Lead(usize),
}

/// What is wanted of a parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// Whether there is one.
    Verdict,
    /// The tape of the first.
    First,
    /// The same, and only if there is surely no other.
    Only,
}

/// Why a search has no answer. Some partial parse reaches the offset.
#[derive(Clone, Copy, Debug)]
pub(super) enum Miss {
    NoParse {
        offset: usize,
    },
    /// It made too little progress, or is not sure of what it found.
    GaveUp {
        offset: usize,
    },
    /// It met left recursion that is no loop.
    NeedsChart {
        offset: usize,
    },
}

/// The only partial parse that reaches a position.
pub(crate) struct Lead {
    pub state: StateId,
    pub position: usize,
    /// Where the calls in progress go on, outermost first.
    pub returns: Vec<StateId>,
}

/// Why the main loop has stopped.
enum Stop {
    /// `results` holds all that was asked for, which may be nothing.
    Done,
    GaveUp,
    NeedsChart,
    Arrived(Point),
}

/// Its buffers serve one search after another.
pub(super) struct Search {
    goal: Goal,
    need: Need,
    shortcuts: Shortcuts,
    /// The calls in progress. The first stands for the caller of the rule that the search began in.
    frames: Vec<Frame>,
    trials: Vec<Trial>,
    forks: Vec<Fork>,
    /// The ends that the trials have found.
    ends: Vec<End>,
    /// Where the trials' paths have been.
    visited: Set<Spot>,
    memory: Memory,
    rounds: Rounds,
    rope: Rope,
    /// The ends of the outermost call, best first.
    results: Vec<End>,
    /// Whether a path was dropped because a better one does all that it would.
    has_merged: bool,
    /// In a search for a prefix, one more than the last position at which one may end that was not
    /// followed up; or 0.
    passed_over: usize,
    origin: usize,
    furthest: usize,
    /// The steps of this search, and of all before it.
    steps: u64,
    earlier_steps: u64,
    /// The steps taken when `furthest` was last seen to grow.
    progress: u64,
    /// When the first trial runs out of patience.
    deadline: u64,
    /// The user's limit.
    pub most_steps: u64,
}

impl Search {
    pub fn new(shortcuts: Shortcuts) -> Search {
        Search {
            goal: Goal::Whole,
            need: Need::Verdict,
            shortcuts,
            frames: Vec::with_capacity(32),
            trials: Vec::new(),
            forks: Vec::new(),
            ends: Vec::new(),
            visited: Set::default(),
            memory: Memory::default(),
            rounds: Rounds::default(),
            rope: Rope::default(),
            results: Vec::new(),
            has_merged: false,
            passed_over: 0,
            origin: 0,
            furthest: 0,
            steps: 0,
            earlier_steps: 0,
            progress: 0,
            deadline: u64::MAX,
            most_steps: u64::MAX,
        }
    }

    /// The tape of a parse of the whole input, last branch first.
    pub fn whole(&mut self, source: &mut Source<'_>, need: Need) -> Result<Vec<Branch>, Miss> {
        let stop = self.run_start_rule(source, Goal::Whole, need);
        let first = self.first_result(source, stop)?;
        let mut tape = Vec::new();
        self.rope.unwind(first.tape, &mut tape);
        Ok(tape)
    }

    /// The position at which the longest prefix that parses ends.
    pub fn prefix(&mut self, source: &mut Source<'_>) -> Result<usize, Miss> {
        let stop = self.run_start_rule(source, Goal::Prefix, Need::Verdict);
        let found = self.first_result(source, stop);
        let longest = self.results.iter().map(|end| end.position + 1).max().unwrap_or(0);
        if longest < self.passed_over {
            return Err(Miss::GaveUp { offset: 0 });
        }
        found.map(|_| longest - 1)
    }

    /// Goes as far towards an offset that some partial parse reaches as there is only one.
    pub fn lead(&mut self, source: &mut Source<'_>, mut offset: usize) -> Lead {
        loop {
            if source.history.is_some() {
                source.history = Some(Default::default());
            }
            if source.next(0).start >= offset {
                return Lead {
                    state: source.table.rule(source.start).entry,
                    position: 0,
                    returns: Vec::new(),
                };
            }
            if let Stop::Arrived(point) = self.run_start_rule(source, Goal::Lead(offset), Need::Verdict) {
                return self.lead_to(source, point);
            }
            let reached = source.next(self.furthest).start;
            offset = if reached < offset { reached } else { 0 };
        }
    }

    /// The steps taken since this was last called.
    pub fn take_steps(&mut self) -> u64 {
        core::mem::take(&mut self.earlier_steps) + core::mem::take(&mut self.steps)
    }

    fn forget(&mut self, need: Need) {
        self.memory.clear();
        self.rope.reset(need != Need::Verdict);
        self.has_merged = false;
    }

    fn begin(&mut self, source: &Source<'_>, goal: Goal, need: Need, position: usize) {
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

    fn run_start_rule(&mut self, source: &mut Source<'_>, goal: Goal, need: Need) -> Stop {
        self.forget(need);
        self.begin(source, goal, need, 0);
        let rule = source.start;
        let point = Point { state: source.table.rule(rule).entry, position: 0, tape: Strand::EMPTY };
        if source.table.rule(rule).needs_chart() {
            return Stop::NeedsChart;
        }
        let first = match source.table.rule(rule).loop_entry() {
            Some(_) => self.call(source, Frame::new(rule, StateId::RETURN, point)),
            None => Some(point),
        };
        self.run(source, first)
    }

    fn first_result(&self, source: &mut Source<'_>, stop: Stop) -> Result<End, Miss> {
        match (stop, self.results.first()) {
            (Stop::Done, Some(&first)) => Ok(first),
            (Stop::Done, None) => Err(Miss::NoParse { offset: source.next(self.furthest).start }),
            (Stop::NeedsChart, _) => Err(Miss::NeedsChart { offset: source.next(self.furthest).start }),
            _ => Err(Miss::GaveUp { offset: source.next(self.furthest).start }),
        }
    }

    /// Goes on from a point, or if there is none from the last fork.
    fn run(&mut self, source: &mut Source<'_>, mut next: Option<Point>) -> Stop {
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
                Halt::Contested => self.fork_once(source, point),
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
        let key = source.next(point.position).key;
        let counts = match self.goal {
            Goal::Whole => key == END,
            Goal::Prefix => true,
            Goal::Local { follow } | Goal::Caller { follow } => follow.contains(key),
            Goal::Lead(_) => false,
        };
        // In a loop, each round ends at a mark of its own.
        let is_round = matches!(source.table.state(point.state), State::Mark { .. });
        let state = if is_round { point.state } else { StateId::RETURN };
        if !counts || !self.trials.is_empty() && !self.visit(Arrival::ToEnd, state, point.position) {
            return false;
        }
        self.results.push(End { position: point.position, tape: point.tape });
        match self.goal {
            Goal::Local { .. } => false,
            Goal::Caller { .. } => true,
            _ => key == END && self.need != Need::Only,
        }
    }

    fn is_out_of_fuel(&self) -> bool {
        let earned = PER_POSITION * (self.furthest - self.origin) as u64;
        let fuel = GRACE + earned.min(REREADINGS * self.progress);
        self.steps > fuel.min(self.most_steps) || self.rope.is_full()
    }
}
