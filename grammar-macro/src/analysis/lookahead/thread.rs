//! Threads: the partial parses that each branch of a choice may have, some symbols after it.
//!
//! A branch has at least the threads that it really has, so one with none cannot be the right one.

use super::alphabet::Reading;
use crate::{analysis::states::StateId, sort, vecs::index_or_push};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Thread {
    pub branch: usize,
    pub place: Place,
    pub stack: Stack,
    pub caller: Caller,
    /// Sorted. None of these may come to a match: they are what a `!` has refused, and the longer
    /// matches of a regex that has ended.
    pub vetoes: Vec<Reading>,
    /// Whether the input surely has this partial parse, if no veto strikes.
    pub is_sure: bool,
    /// Whether it has ended a round of a cycle, which can change its place in the order of parses, or met a
    /// condition, which can change its environment. It is then compared with no other.
    pub is_apart: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    At(StateId),
    /// Inside a terminal, after which comes `next`.
    Within {
        reading: Reading,
        next: StateId,
    },
    /// The start rule has ended.
    Finished,
    /// Nothing is known, so it goes on with anything.
    Lost,
}

/// What is beneath a thread's stack. Threads with the same number have the same there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Caller {
    /// Whatever called the choice's rule, in the copy of the choice with this number.
    Own(usize),
    /// The thread has left that rule, for every place that calls it.
    Left(usize),
    /// It stands for threads that left at different times.
    Various,
}

/// The states at which the calls begun since the choice go on, as a node of [`Stacks`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stack(usize);

impl Stack {
    pub const EMPTY: Stack = Stack(0);
}

#[derive(Default)]
struct Layer {
    below: usize,
    next: StateId,
    depth: usize,
    above: Vec<usize>,
}

/// All stacks, as a tree, so that equal ones have one number.
pub struct Stacks(Vec<Layer>);

impl Stacks {
    const MAX_DEPTH: usize = 32;

    pub fn new() -> Stacks {
        Stacks(vec![Layer::default()])
    }

    /// `None` if that would be too deep.
    pub fn push(&mut self, Stack(below): Stack, next: StateId) -> Option<Stack> {
        for &known in &self.0[below].above {
            if self.0[known].next == next {
                return Some(Stack(known));
            }
        }
        let (new, depth) = (self.0.len(), self.0[below].depth + 1);
        if depth > Self::MAX_DEPTH {
            return None;
        }
        self.0.push(Layer { below, next, depth, above: Vec::new() });
        self.0[below].above.push(new);
        Some(Stack(new))
    }

    pub fn pop(&self, stack: Stack) -> Option<(StateId, Stack)> {
        if stack == Stack::EMPTY {
            return None;
        }
        let Layer { next, below, .. } = self.0[stack.0];
        Some((next, Stack(below)))
    }
}

impl Thread {
    pub fn lost(branch: usize) -> Thread {
        let (place, stack, caller) = (Place::Lost, Stack::EMPTY, Caller::Various);
        Thread { branch, place, stack, caller, vetoes: Vec::new(), is_sure: false, is_apart: false }
    }

    /// A copy of it inside a terminal.
    pub fn within(&self, reading: Reading, next: StateId) -> Thread {
        Thread { place: Place::Within { reading, next }, ..self.clone() }
    }

    pub fn add_veto(&mut self, veto: Reading) {
        let index = self.vetoes.partition_point(|known| known.0 < veto.0);
        if self.vetoes.get(index) != Some(&veto) {
            self.vetoes.insert(index, veto);
        }
    }

    pub fn is_beside(&self, other: &Thread) -> bool {
        self.place == other.place && self.stack == other.stack
    }

    /// Whether each parse by way of a thread beside it has an earlier one by way of this.
    fn outranks(&self, other: &Thread) -> bool {
        self.branch < other.branch
            && self.is_sure
            && self.caller == other.caller
            && self.caller != Caller::Various
            && !self.is_apart
            && !other.is_apart
            && self.vetoes.iter().all(|veto| other.vetoes.contains(veto))
    }

    /// Takes in a thread beside it, if one thread can stand for both.
    fn absorb(&mut self, other: &Thread) -> bool {
        let has_left = |thread: &Thread| !matches!(thread.caller, Caller::Own(_));
        if self.branch != other.branch || self.vetoes != other.vetoes || self.is_apart != other.is_apart {
            return false;
        }
        if self.caller == other.caller {
            self.is_sure |= other.is_sure;
        } else if has_left(self) && has_left(other) {
            self.caller = Caller::Various;
        } else {
            return false;
        }
        true
    }

    /// Sorting by it brings threads that are beside each other together, best branch first.
    fn order(&self) -> u64 {
        let place = match self.place {
            Place::At(state) => state,
            Place::Within { reading, next } => (reading.0 + 1).wrapping_mul(100_003).wrapping_add(next),
            Place::Finished => usize::MAX,
            Place::Lost => usize::MAX - 1,
        };
        let mixed = (place as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(self.stack.0 as u64);
        mixed << 16 | self.branch as u64
    }
}

/// Sorts threads, and drops each that another outranks. Says whether there was one.
pub fn drop_outranked(threads: &mut Vec<Thread>, may_outrank: bool) -> bool {
    sort::by_key(threads, Thread::order);
    let count = threads.len();
    keep_unless(threads, &|kept, thread| may_outrank && kept.outranks(thread));
    threads.len() < count
}

/// Makes sorted threads equal to any others that mean the same, as far as that is cheap.
pub fn normalize(threads: &mut Vec<Thread>) {
    keep_unless(threads, &Thread::absorb);
    let mut numbers = Vec::new();
    for thread in threads {
        if let Caller::Left(number) = &mut thread.caller {
            *number = index_or_push(&mut numbers, *number);
        }
    }
}

/// Drops each thread that `covers` holds for, with one beside it that is kept.
fn keep_unless(threads: &mut Vec<Thread>, covers: &dyn Fn(&mut Thread, &Thread) -> bool) {
    let mut first_beside = 0;
    for thread in std::mem::take(threads) {
        if threads.last().is_some_and(|last| !last.is_beside(&thread)) {
            first_beside = threads.len();
        }
        if !threads[first_beside..].iter_mut().any(|kept| covers(kept, &thread)) {
            threads.push(thread);
        }
    }
}
