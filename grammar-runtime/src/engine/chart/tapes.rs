//! Lists the parses in a forest, lazily and in order.
//!
//! This is a depth-first search, best branch first, that never takes a wrong turn: on entering a
//! call it marks the items that lead to an end which the caller can use, and keeps to those. A rule
//! that may derive itself is entered with one end at a time, so that going round can be refused.

use alloc::{vec, vec::Vec};

use super::{forest::Forest, item::NONE};
use crate::{
    engine::budget::{Budget, Exhausted},
    source::Env,
    table::{Branch, RuleId, State, Table},
};

/// An item that leads to a usable end, with bounds on the items that can follow it.
#[derive(Clone, Copy)]
struct Live {
    item: u32,
    first: u32,
    last: u32,
}

/// A call being walked.
#[derive(Clone, Copy)]
struct Frame {
    caller: Point,
    /// Its part of [`Tapes::live`], sorted by item.
    live: (usize, usize),
    /// Only for a cyclic rule.
    cycle: Option<Match>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Match {
    rule: RuleId,
    start: u32,
    end: u32,
    env: Env,
}

impl Match {
    fn ending_at(forest: &Forest, item: u32) -> Match {
        let end = forest.node(item);
        let call = forest.calls[end.call as usize];
        Match { rule: call.rule, start: call.start, end: end.position, env: call.env }
    }
}

#[derive(Clone, Copy)]
struct Point {
    frame: u32,
    item: u32,
}

/// A way on from a point: the `via` of a link, and the item that it leads to.
#[derive(Clone, Copy)]
struct Step {
    via: u32,
    item: u32,
}

/// A point with options left, and the lengths to return to.
#[derive(Clone, Copy)]
struct Fork {
    point: Point,
    option: usize,
    tape: usize,
    frames: usize,
    live: usize,
}

#[derive(Default)]
pub(crate) struct Tapes {
    tape: Vec<Branch>,
    frames: Vec<Frame>,
    live: Vec<Live>,
    forks: Vec<Fork>,
    /// Where each item was last put in `live`. Empty until the search begins.
    slots: Vec<u32>,
    /// The ways on from the current point.
    options: Vec<Step>,
    steps: u64,
}

impl Tapes {
    /// The next parse's tape.
    pub fn next(
        &mut self,
        forest: &Forest,
        table: &Table,
        budget: Budget,
    ) -> Option<Result<&[Branch], Exhausted>> {
        let mut budget = budget.for_forest(forest.size());
        let (mut point, mut option) = if self.slots.is_empty() {
            self.slots = vec![NONE; forest.items()];
            for &root in &forest.roots {
                self.options.push(Step { via: root, item: NONE });
            }
            (self.enter(forest, table, Point { frame: NONE, item: NONE }), 0)
        } else {
            self.backtrack()?
        };
        loop {
            let node = forest.node(point.item);
            if let Err(exhausted) = budget.spend(core::mem::take(&mut self.steps) + 1, node.position as usize)
            {
                self.forks.clear();
                return Some(Err(exhausted));
            }
            let state = table.state(node.state);
            if let State::Return = state {
                let caller = self.frames[point.frame as usize].caller;
                if caller.frame == NONE {
                    return Some(Ok(&self.tape));
                }
                self.list_options(forest, caller);
                let step = self.options.iter().find(|step| step.via == point.item);
                point = Point {
                    item: step.expect("a call is entered only for ends that its caller can use").item,
                    ..caller
                };
                continue;
            }
            self.list_options(forest, point);
            point = match state {
                State::Choice { .. } => {
                    self.sort_branches();
                    let Step { via: branch, item } = self.take(point, option);
                    self.tape.push(branch as Branch);
                    Point { item, ..point }
                }
                State::Call { rule, .. } if table.rule(rule).is_cyclic() => {
                    let frames = &self.frames;
                    self.options
                        .retain(|step| !is_open(frames, point.frame, Match::ending_at(forest, step.via)));
                    if self.options.is_empty() {
                        (point, option) = self.backtrack()?;
                        continue;
                    }
                    self.options.reverse();
                    let end = self.take(point, option);
                    self.options.clear();
                    self.options.push(end);
                    self.enter(forest, table, point)
                }
                State::Call { .. } => self.enter(forest, table, point),
                _ => Point { item: self.options[0].item, ..point },
            };
            option = 0;
        }
    }

    /// Sorts the options at a choice. The chart has made their items best first, unless another way led to
    /// one sooner, so there is little to do.
    fn sort_branches(&mut self) {
        for mut index in 1..self.options.len() {
            while index > 0 && self.options[index].via < self.options[index - 1].via {
                self.options.swap(index, index - 1);
                index -= 1;
            }
        }
    }

    /// One of the options, leaving a fork if there are more.
    fn take(&mut self, point: Point, option: usize) -> Step {
        if option + 1 < self.options.len() {
            let (tape, frames, live) = (self.tape.len(), self.frames.len(), self.live.len());
            self.forks.push(Fork { point, option: option + 1, tape, frames, live });
        }
        self.options[option]
    }

    fn backtrack(&mut self) -> Option<(Point, usize)> {
        let fork = self.forks.pop()?;
        self.tape.truncate(fork.tape);
        self.frames.truncate(fork.frames);
        self.live.truncate(fork.live);
        Some((fork.point, fork.option))
    }

    fn list_options(&mut self, forest: &Forest, point: Point) {
        let (start, end) = self.frames[point.frame as usize].live;
        let live = &self.live[start..end];
        let from = |item| &live[live.partition_point(|live| live.item < item)..];
        let Live { first, last, .. } = from(point.item)[0];
        self.options.clear();
        for next in from(first) {
            if next.item > last {
                break;
            }
            let links = forest.links(next.item);
            self.steps += links.len() as u64 / 4;
            for link in links {
                if link.from == point.item {
                    self.options.push(Step { via: link.via, item: next.item });
                }
            }
        }
    }

    /// Opens a frame for the call whose usable ends are the options, and returns its first point.
    fn enter(&mut self, forest: &Forest, table: &Table, caller: Point) -> Point {
        let start = self.live.len();
        for step in &self.options {
            self.live.push(Live { item: step.via, first: NONE, last: 0 });
        }
        let mut index = start;
        while let Some(&Live { item, .. }) = self.live.get(index) {
            index += 1;
            self.steps += 2 + forest.links(item).len() as u64 / 2;
            for link in forest.links(item) {
                let slot = &mut self.slots[link.from as usize];
                match self.live[start..].get_mut(*slot as usize) {
                    Some(live) if live.item == link.from => {
                        (live.first, live.last) = (live.first.min(item), live.last.max(item))
                    }
                    _ => {
                        *slot = (self.live.len() - start) as u32;
                        self.live.push(Live { item: link.from, first: item, last: item });
                    }
                }
            }
        }
        self.live[start..].sort_unstable_by_key(|live| live.item);
        let own = Match::ending_at(forest, self.options[0].via);
        let cycle = if table.rule(own.rule).is_cyclic() { Some(own) } else { None };
        self.frames.push(Frame { caller, live: (start, self.live.len()), cycle });
        Point { frame: self.frames.len() as u32 - 1, item: self.live[start].item }
    }
}

/// Whether this frame, or one around it with the same span, is the same match of the same rule.
fn is_open(frames: &[Frame], mut frame: u32, wanted: Match) -> bool {
    while let Some(&Frame { caller, cycle: Some(open), .. }) = frames.get(frame as usize)
        && (open.start, open.end) == (wanted.start, wanted.end)
    {
        if open == wanted {
            return true;
        }
        frame = caller.frame;
    }
    false
}
