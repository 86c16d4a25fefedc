//! The backtracker's calls in progress, and the forks that it can go back to.

use alloc::{vec, vec::Vec};

use crate::table::{FORBIDDEN, StateId};

/// Frame 0 stands for the caller of the start rule.
pub(super) const ROOT: u32 = 0;

/// With so many forks inside one pair of brackets, all but the newest are dropped.
const CROWD: usize = 8192;
const NEWEST: usize = 1024;

/// A call in progress. Frames form a tree, in which a parent comes before its children.
#[derive(Clone, Copy)]
struct Frame {
    next: StateId,
    parent: u32,
}

/// A choice with branches left to try.
#[derive(Clone, Copy)]
pub(super) struct Fork {
    /// `FORBIDDEN` if it stands for forks that were dropped.
    pub state: StateId,
    pub position: u32,
    pub frame: u32,
    /// The length of the tape before the choice. The entry there is the branch being tried.
    pub tape: u32,
}

pub(super) struct Trail {
    frames: Vec<Frame>,
    /// Each with the number of frames that it and older forks need.
    forks: Vec<(Fork, u32)>,
    /// That number for the last fork. Frames beyond it and the current one are free.
    kept: u32,
    /// The frames and forks that the last thinning left.
    survivors: usize,
}

impl Trail {
    pub fn new() -> Trail {
        let mut frames = Vec::with_capacity(32);
        frames.push(Frame { next: 0, parent: ROOT });
        Trail { frames, forks: Vec::new(), kept: 0, survivors: 0 }
    }

    /// The frame of a new call, which goes on at `next`.
    #[inline]
    pub fn call(&mut self, parent: u32, next: StateId) -> u32 {
        let index = self.kept.max(parent + 1);
        match self.frames.get_mut(index as usize) {
            Some(frame) => *frame = Frame { next, parent },
            None => self.frames.push(Frame { next, parent }),
        }
        index
    }

    /// The state and the frame in which a call goes on.
    #[inline]
    pub fn caller(&self, frame: u32) -> (StateId, u32) {
        let Frame { next, parent } = self.frames[frame as usize];
        (next, parent)
    }

    /// Where a call and those around it go on, innermost first.
    pub fn returns(&self, frame: u32) -> Vec<StateId> {
        let frames = core::iter::successors(Some(frame), |&frame| Some(self.caller(frame).1));
        frames.take_while(|&frame| frame != ROOT).map(|frame| self.caller(frame).0).collect()
    }

    #[inline]
    pub fn forks(&self) -> usize {
        self.forks.len()
    }

    #[inline]
    pub fn fork(&mut self, fork: Fork) {
        self.kept = self.kept.max(fork.frame + 1);
        self.forks.push((fork, self.kept));
    }

    /// The newest fork. There is none beyond any that were dropped, as a parse found there might
    /// not be the first.
    pub fn pop(&mut self) -> Option<Fork> {
        let (fork, _) = *self.forks.last().filter(|(fork, _)| fork.state != FORBIDDEN)?;
        self.cut(self.forks.len() - 1);
        Some(fork)
    }

    /// Keeps only the oldest forks.
    #[inline]
    pub fn cut(&mut self, forks: usize) {
        self.forks.truncate(forks);
        self.kept = self.forks.last().map_or(0, |&(_, kept)| kept);
    }

    /// Whether the forks after the `outer` ones are worth thinning.
    #[inline]
    pub fn is_crowded(&self, outer: usize) -> bool {
        self.forks.len() > outer + CROWD.max(self.survivors)
    }

    /// Drops old forks after the `outer` ones, and the frames that only they needed, so that memory
    /// does not grow with the input. The frames `in_use` get their new numbers.
    #[cold]
    pub fn thin(&mut self, outer: usize, mut in_use: Vec<&mut u32>) {
        self.forks.drain(outer + 1..self.forks.len() - NEWEST);
        self.forks[outer].0.state = FORBIDDEN;
        let mut is_live = vec![false; self.frames.len()];
        for mut frame in
            in_use.iter().map(|frame| **frame).chain(self.forks.iter().map(|(fork, _)| fork.frame))
        {
            while !core::mem::replace(&mut is_live[frame as usize], true) {
                frame = self.caller(frame).1;
            }
        }
        let mut numbers = vec![ROOT; self.frames.len()];
        for (number, old) in (0..).zip((0..is_live.len()).filter(|&old| is_live[old])) {
            let Frame { next, parent } = self.frames[old];
            numbers[old] = number;
            self.frames[number as usize] = Frame { next, parent: numbers[parent as usize] };
        }
        self.frames.truncate(is_live.iter().filter(|&&is_live| is_live).count());
        in_use.iter_mut().for_each(|frame| **frame = numbers[**frame as usize]);
        self.kept = 0;
        for (fork, _) in core::mem::take(&mut self.forks) {
            self.fork(Fork { frame: numbers[fork.frame as usize], ..fork });
        }
        self.survivors = self.frames.len() + self.forks.len();
    }
}
