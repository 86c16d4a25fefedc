//! Stacks of states. Equal stacks have one number.

use crate::{
    analysis::{Shortest, State, StateId, States},
    hash::Map,
};

pub type StackId = usize;
pub const EMPTY: StackId = 0;

#[derive(Clone, Copy)]
pub struct Stack {
    pub top: StateId,
    pub rest: StackId,
    /// Of the shortest way through all its states.
    pub cost: u64,
    pub depth: usize,
}

pub struct Stacks<'a> {
    states: &'a States<'a, 'a>,
    shortest: &'a Shortest<'a>,
    pub all: Vec<Stack>,
    ids: Map<(StateId, StackId), StackId>,
}

impl<'a> Stacks<'a> {
    pub fn new(states: &'a States<'a, 'a>, shortest: &'a Shortest<'a>) -> Self {
        let empty = Stack { top: 0, rest: EMPTY, cost: 0, depth: 0 };
        Stacks { states, shortest, all: vec![empty], ids: Map::default() }
    }

    /// States that ask nothing of the input are passed at once, so that more stacks are equal.
    pub fn push(&mut self, mut top: StateId, rest: StackId) -> StackId {
        while let State::Operator { next, .. } = self.states.all[top] {
            top = next;
        }
        if let State::Return = self.states.all[top] {
            return rest;
        }
        let id = *self.ids.get_or_insert((top, rest), self.all.len());
        if id == self.all.len() {
            let Stack { cost, depth, .. } = self.all[rest];
            self.all.push(Stack {
                top,
                rest,
                cost: cost.saturating_add(self.shortest.to_end[top]),
                depth: depth + 1,
            });
        }
        id
    }

    pub fn push_beneath(&mut self, stack: StackId, bottom: StateId) -> StackId {
        let mut rest = self.push(bottom, EMPTY);
        for &top in self.states_of(stack).iter().rev() {
            rest = self.push(top, rest);
        }
        rest
    }

    /// From the top down.
    pub fn states_of(&self, mut stack: StackId) -> Vec<StateId> {
        let mut states = Vec::new();
        while stack != EMPTY {
            states.push(self.all[stack].top);
            stack = self.all[stack].rest;
        }
        states
    }
}
