//! The backtracker: runs the table depth first, best branch first, so the first parse that it
//! finds is the first in order. It gives up when it stops making progress.

use alloc::vec::Vec;

use crate::{
    source::Source,
    table::{END, Key, Mode, Prediction, State, StateId},
};

/// Steps that are always allowed.
const GRACE: u64 = 1 << 16;
/// Steps allowed for each position reached.
const PER_POSITION: u64 = 256;

/// A call in progress. Frames form a tree: a fork keeps those below it alive.
#[derive(Clone, Copy)]
struct Frame {
    next: StateId,
    parent: u32,
}

/// Frame 0 stands for the caller of the start rule.
const ROOT: u32 = 0;

/// A choice with branches left to try.
#[derive(Clone, Copy)]
struct Fork {
    state: StateId,
    position: u32,
    frame: u32,
    /// The number of frames that must be kept.
    frames: u32,
    /// The length of the tape before the choice. The entry there is the branch being tried.
    tape: u32,
}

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
    frames: Vec<Frame>,
    forks: Vec<Fork>,
    tape: Vec<u16>,
    first_fork: Option<usize>,
    furthest: usize,
    /// The steps taken when `furthest` was last seen to grow.
    progress: u64,
    pub steps: u64,
    most_steps: u64,
}

impl<'s, 'a> Backtracker<'s, 'a> {
    pub fn new(source: &'s mut Source<'a>, most_steps: u64) -> Self {
        let mut frames = Vec::with_capacity(32);
        frames.push(Frame { next: 0, parent: ROOT });
        let (forks, tape) = (Vec::new(), Vec::new());
        Backtracker {
            source,
            frames,
            forks,
            tape,
            first_fork: None,
            furthest: 0,
            progress: 0,
            steps: 0,
            most_steps,
        }
    }

    /// Looks for the first parse.
    pub fn parse(&mut self) -> Outcome {
        self.run::<false>(0)
    }

    /// Follows the only partial parse up to an offset. It is stuck at a fork.
    pub fn follow(&mut self, offset: usize) -> Outcome {
        self.run::<true>(offset)
    }

    fn run<const FOLLOW: bool>(&mut self, until: usize) -> Outcome {
        let table = self.source.table;
        let mut state = table.rule(self.source.start()).entry;
        let mut position = 0;
        let mut key = self.source.key(0);
        let mut frame = ROOT;
        let mut kept = 0;
        if FOLLOW && self.source.offset(0) >= until {
            return self.arrive(state, position, frame);
        }
        loop {
            self.steps += 1;
            let next = match table.state(state) {
                State::Terminal(terminal, next) => self.source.shift(terminal, position, key).map(|end| {
                    (position, key) = (end, self.source.key(end));
                    next
                }),
                State::Error(next) => self.source.skip_gap(position).map(|end| {
                    (position, key) = (end, self.source.key(end));
                    next
                }),
                State::Call(rule, next) => {
                    frame = self.push(frame, kept, next);
                    Some(table.rule(rule).entry)
                }
                State::Jump(rule) => Some(table.rule(rule).entry),
                State::Mark(_, next) => Some(next),
                State::Look(wanted, terminals, next) => {
                    (self.source.sees(terminals, position) == wanted).then_some(next)
                }
                State::Return if frame != ROOT => {
                    let Frame { next, parent } = self.frames[frame as usize];
                    frame = parent;
                    Some(next)
                }
                State::Return if key == END && !FOLLOW => {
                    return Outcome::Parsed(core::mem::take(&mut self.tape));
                }
                State::Return => None,
                State::Choice(choice, branches) => match table.predict(choice, key) {
                    Prediction::One(branch) => table.branch(branches, branch),
                    Prediction::None => None,
                    Prediction::Contested(candidates) => {
                        let next = self.choose(state, branches, candidates, position, key, frame);
                        kept = self.kept();
                        if FOLLOW && !self.forks.is_empty() {
                            return self.stuck();
                        }
                        next
                    }
                },
            };
            if let Some(next) = next {
                state = next;
                if FOLLOW && self.source.offset(position) >= until {
                    return self.arrive(state, position, frame);
                }
                continue;
            }
            let Some(resumed) = self.backtrack(position) else { return self.stuck() };
            (state, position, frame) = resumed;
            key = self.source.key(position);
            kept = self.kept();
        }
    }

    fn kept(&self) -> u32 {
        self.forks.last().map_or(0, |fork| fork.frames)
    }

    #[inline]
    fn push(&mut self, parent: u32, kept: u32, next: StateId) -> u32 {
        let index = kept.max(parent + 1);
        match self.frames.get_mut(index as usize) {
            Some(frame) => *frame = Frame { next, parent },
            None => self.frames.push(Frame { next, parent }),
        }
        index
    }

    /// Takes the first of the candidates that can go on, and leaves a fork if another can.
    fn choose(
        &mut self,
        state: StateId,
        branches: u32,
        candidates: &[u16],
        position: usize,
        key: Key,
        frame: u32,
    ) -> Option<StateId> {
        let table = self.source.table;
        let mut viable = candidates.iter().filter_map(|&branch| {
            let next = table.branch(branches, branch)?;
            // A key is only the first byte of a terminal, or a rough class of a token.
            if let (Mode::Text | Mode::Tokens, State::Terminal(terminal, _)) = (table.mode, table.state(next))
            {
                self.source.shift(terminal, position, key)?;
            }
            Some((branch, next))
        });
        let (branch, next) = viable.next()?;
        if viable.next().is_some() {
            self.first_fork.get_or_insert(position);
            let (frames, tape) = (self.kept().max(frame + 1), self.tape.len() as u32);
            self.forks.push(Fork { state, position: position as u32, frame, frames, tape });
        }
        self.tape.push(branch);
        Some(next)
    }

    /// The state, position and frame of the next branch to try, after a failure at `position`.
    fn backtrack(&mut self, position: usize) -> Option<(StateId, usize, u32)> {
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
            let fork = self.forks.pop()?;
            let position = fork.position as usize;
            let key = self.source.key(position);
            let tried = self.tape[fork.tape as usize];
            self.tape.truncate(fork.tape as usize);
            if let State::Choice(choice, branches) = table.state(fork.state)
                && let Prediction::Contested(candidates) = table.predict(choice, key)
                && let rest = &candidates[candidates.partition_point(|&branch| branch <= tried)..]
                && let Some(next) = self.choose(fork.state, branches, rest, position, key, fork.frame)
            {
                return Some((next, position, fork.frame));
            }
        }
    }

    fn stuck(&mut self) -> Outcome {
        Outcome::Stuck(self.source.offset(self.first_fork.unwrap_or(self.furthest)))
    }

    fn arrive(&self, state: StateId, position: usize, mut frame: u32) -> Outcome {
        let mut returns = Vec::new();
        while frame != ROOT {
            returns.push(self.frames[frame as usize].next);
            frame = self.frames[frame as usize].parent;
        }
        Outcome::Arrived(Lead { state, position, returns })
    }
}
