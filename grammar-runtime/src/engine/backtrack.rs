//! The backtracker: runs the table depth first, best branch first, so the first parse that it
//! finds is the first in order. It gives up when it stops making progress.

use alloc::vec::Vec;
use core::mem::take;

use super::{
    brackets::{Brackets, Open},
    reads::{General, Lexed, Reads, Text},
    trail::{Fork, ROOT, Trail},
};
use crate::{
    source::Source,
    table::{END, Mode, Move, Prediction, RETURN, RuleId, State, StateId},
};

/// Steps that are always allowed.
const GRACE: u64 = 1 << 16;
/// Steps allowed for each position reached.
const PER_POSITION: u64 = 256;

/// The only partial parse that reaches a position.
pub(crate) struct Lead {
    pub state: StateId,
    pub position: usize,
    /// Where the calls in progress go on, innermost first.
    pub returns: Vec<StateId>,
}

pub(super) enum Outcome {
    Parsed(Vec<u16>),
    /// No parse was found. Up to this offset there was only one partial parse.
    Stuck(usize),
    /// The offset asked for was reached.
    Arrived(Lead),
}

pub(super) struct Backtracker<'s, 'a> {
    source: &'s mut Source<'a>,
    trail: Trail,
    brackets: Brackets,
    tape: Vec<u16>,
    first_fork: Option<usize>,
    furthest: usize,
    /// The steps taken when `furthest` was last seen to grow.
    progress: u64,
    pub steps: u64,
    most_steps: u64,
}

/// Where the search is.
#[derive(Clone, Copy)]
struct Point {
    state: StateId,
    position: usize,
    frame: u32,
}

/// Why a stretch without forks ended.
enum Halt<'t> {
    Failed,
    Parsed,
    Arrived,
    /// At a choice with this list of branches, of which these are candidates.
    Contested(u32, &'t [u16]),
    /// At a call of a bracketed rule, which goes on to this state.
    Opening(RuleId, StateId),
    Closing,
}

impl<'s, 'a> Backtracker<'s, 'a> {
    pub fn new(source: &'s mut Source<'a>, most_steps: u64) -> Self {
        let (trail, brackets, tape) = (Trail::new(), Brackets::default(), Vec::new());
        Backtracker {
            source,
            trail,
            brackets,
            tape,
            first_fork: None,
            furthest: 0,
            progress: 0,
            steps: 0,
            most_steps,
        }
    }

    /// Looks for the first parse. Given an offset, it only follows the one partial parse up to
    /// there, and is stuck at a fork.
    pub fn run(&mut self, until: Option<usize>) -> Outcome {
        let table = self.source.table;
        let mut point = Point { state: table.rule(self.source.start()).entry, position: 0, frame: ROOT };
        if until.is_some_and(|until| self.source.offset(0) >= until) {
            return self.arrive(point);
        }
        let mode = Some(table.mode).filter(|_| self.source.is_whole() && !table.moves.is_empty());
        loop {
            let halt = match mode {
                Some(Mode::Lexed) => self.stretch::<Lexed>(&mut point, until),
                Some(Mode::Text) => self.stretch::<Text>(&mut point, until),
                _ => self.stretch::<General>(&mut point, until),
            };
            let next = match halt {
                Halt::Arrived => return self.arrive(point),
                Halt::Parsed if until.is_none() => return Outcome::Parsed(take(&mut self.tape)),
                Halt::Parsed | Halt::Failed => None,
                Halt::Contested(branches, candidates) => {
                    if self.trail.is_crowded(self.brackets.outer_forks()) {
                        let outer = self.brackets.outer_forks();
                        self.trail.thin(outer, self.brackets.frames().chain([&mut point.frame]).collect());
                    }
                    self.choose(point, branches, candidates)
                }
                Halt::Opening(rule, next) => Some(self.open(point, rule, next, until.is_none())),
                Halt::Closing => {
                    self.trail.cut(self.brackets.end(point.position, self.tape.len()));
                    Some(point)
                }
            };
            match next.or_else(|| self.backtrack(point.position)) {
                Some(next) if until.is_none() || self.trail.forks() == 0 => point = next,
                _ => return Outcome::Stuck(self.source.offset(self.first_fork.unwrap_or(self.furthest))),
            }
        }
    }

    /// Runs for as long as there is one way on. Nearly all the time is spent here.
    fn stretch<R: Reads>(&mut self, point: &mut Point, until: Option<usize>) -> Halt<'a> {
        let table = self.source.table;
        let Point { mut state, mut position, mut frame } = *point;
        let (until, closing) = (until.unwrap_or(usize::MAX), self.brackets.frame());
        let (mut key, _) = R::key(self.source, position);
        let mut steps = 0;
        let halt = loop {
            steps += 1;
            if R::TAKES_SHORTCUTS
                && let Some(Move(calls, target, shifts)) = table.shortcut(state, key)
            {
                table.list(calls).iter().for_each(|&next| frame = self.trail.call(frame, next));
                state = target;
                if shifts {
                    position += 1;
                    let offset;
                    (key, offset) = R::key(self.source, position);
                    if offset >= until {
                        break Halt::Arrived;
                    }
                    continue;
                }
            }
            let (rule, next) = match table.state(state) {
                State::Choice(choice, branches) => {
                    let next = match table.predict(choice, key) {
                        Prediction::One(branch) => table.branch(branches, branch),
                        Prediction::Contested(candidates) => break Halt::Contested(branches, candidates),
                        Prediction::None => None,
                    };
                    let Some(next) = next else { break Halt::Failed };
                    state = next;
                    continue;
                }
                here @ (State::Terminal(_, next) | State::Error(next)) => {
                    let end = match here {
                        State::Terminal(terminal, _) => self.source.shift(terminal, position, key),
                        _ => self.source.skip_gap(position),
                    };
                    let Some(end) = end else { break Halt::Failed };
                    let offset;
                    (state, position, (key, offset)) = (next, end, R::key(self.source, end));
                    if offset >= until {
                        break Halt::Arrived;
                    }
                    continue;
                }
                State::Look(wanted, terminals, _) if !self.source.look(wanted, terminals, position) => {
                    break Halt::Failed;
                }
                State::Look(.., next) | State::Mark(_, next) => {
                    state = next;
                    continue;
                }
                State::Return if frame == ROOT => break if key == END { Halt::Parsed } else { Halt::Failed },
                State::Return if closing == Some(frame) => break Halt::Closing,
                State::Return => {
                    (state, frame) = self.trail.caller(frame);
                    continue;
                }
                State::Call(rule, next) => (rule, Some(next)),
                State::Jump(rule) => (rule, None),
            };
            if table.rule(rule).is_bracketed {
                break Halt::Opening(rule, next.unwrap_or(RETURN));
            }
            if let Some(next) = next {
                frame = self.trail.call(frame, next);
            }
            state = table.rule(rule).entry;
        };
        self.steps += steps;
        *point = Point { state, position, frame };
        halt
    }

    /// Calls a bracketed rule, or replays its match if it has been found before.
    fn open(&mut self, point: Point, rule: RuleId, next: StateId, is_searching: bool) -> Point {
        let mut inner = Point {
            state: self.source.table.rule(rule).entry,
            frame: self.trail.call(point.frame, next),
            ..point
        };
        // A gap can hide a bracket.
        if is_searching && self.source.reading.gaps.is_empty() {
            self.brackets.begin(Open {
                rule,
                start: point.position,
                frame: inner.frame,
                forks: self.trail.forks(),
                tape: self.tape.len(),
            });
            if let Some((end, tape)) = self.brackets.recall(rule, point.position) {
                self.tape.extend(tape);
                (inner.state, inner.position) = (RETURN, *end);
            }
        }
        inner
    }

    /// Takes the first of the candidates that can go on, and leaves a fork if another can.
    fn choose(&mut self, point: Point, branches: u32, candidates: &[u16]) -> Option<Point> {
        let table = self.source.table;
        let mut viable = candidates.iter().filter_map(|&branch| {
            let next = table.branch(branches, branch)?;
            let first = if let State::Mark(_, first) = table.state(next) { first } else { next };
            // A key is only the first byte of a terminal, or a rough class of a token.
            if let (Mode::Text | Mode::Tokens, State::Terminal(terminal, _)) =
                (table.mode, table.state(first))
            {
                self.source.shift(terminal, point.position, END)?;
            }
            Some((branch, next))
        });
        let (branch, state) = viable.next()?;
        if viable.next().is_some() {
            self.first_fork.get_or_insert(point.position);
            self.trail.fork(Fork {
                state: point.state,
                position: point.position as u32,
                frame: point.frame,
                tape: self.tape.len() as u32,
            });
        }
        self.tape.push(branch);
        Some(Point { state, ..point })
    }

    /// The next branch to try, after a failure at `position`.
    fn backtrack(&mut self, position: usize) -> Option<Point> {
        if position > self.furthest {
            (self.furthest, self.progress) = (position, self.steps);
        }
        // Reading everything once more is allowed; beyond that the chart is likely to be quicker.
        let fuel = GRACE + (2 * self.progress).min(PER_POSITION * self.furthest as u64);
        if self.steps > fuel.min(self.most_steps) {
            return None;
        }
        let table = self.source.table;
        loop {
            let fork = self.trail.pop()?;
            let point = Point { state: fork.state, position: fork.position as usize, frame: fork.frame };
            self.steps += self.brackets.undo(point.position, self.trail.forks(), &self.tape);
            let tried = self.tape[fork.tape as usize];
            self.tape.truncate(fork.tape as usize);
            if let State::Choice(choice, branches) = table.state(fork.state)
                && let Prediction::Contested(candidates) =
                    table.predict(choice, self.source.key(point.position))
                && let Some(next) = self.choose(
                    point,
                    branches,
                    &candidates[candidates.partition_point(|&branch| branch <= tried)..],
                )
            {
                return Some(next);
            }
        }
    }

    fn arrive(&self, Point { state, position, frame }: Point) -> Outcome {
        Outcome::Arrived(Lead { state, position, returns: self.trail.returns(frame) })
    }
}
