//! Parses an example by the table, so that a warning tells what the parser will really do.
//!
//! This finds, for each place that is reached, where that place's rule can end. `walk.rs` then knows
//! at each choice which branches lead to a whole parse.

use super::{
    Context,
    events::Event,
    reader::{Known, Reader},
};
use crate::{
    analysis::{Machine, State, StateId},
    check::example::Example,
    hash::Map,
    lower::RuleId,
    vecs::index_or_push,
};

/// An example that needs more places, or a parse that has more events, is given up.
pub const MOST: usize = 50_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub state: StateId,
    pub at: usize,
    /// An index into `Parses::margins`.
    pub margins: usize,
}

/// A set of offsets. Each bit stands for one of `Parses::offsets`.
pub type Ends = u128;

/// An offset, with the bit that stands for it.
pub struct End {
    pub bit: Ends,
    pub at: usize,
}

/// A branch of a choice.
#[derive(Clone, Copy)]
pub struct Branch {
    pub number: usize,
    pub first: StateId,
}

struct Node {
    place: Place,
    ends: Ends,
    /// The nodes whose ends depend on these.
    users: Vec<usize>,
    is_due: bool,
}

pub struct Parses<'a> {
    pub(super) machine: &'a Machine<'a, 'a>,
    reader: Reader<'a>,
    pub(super) start: RuleId,
    nodes: Vec<Node>,
    indexes: Map<Place, usize>,
    due: Vec<usize>,
    offsets: Vec<usize>,
    margins: Vec<Vec<usize>>,
    /// Where the start rule ends in a whole parse.
    pub(super) whole: Ends,
    has_conditions: bool,
    /// Whether some rule can derive itself.
    pub(super) may_circle: bool,
    /// Whether there may be more parses than these, by way of something that only running code can tell.
    pub is_unsure: bool,
}

impl<'a> Parses<'a> {
    pub fn new(context: &'a Context<'a>, start: RuleId, example: &'a Example) -> Self {
        let (machine, lexer) = (context.machine, context.grammar.rules[start].lexer);
        let reader = Reader::new(&context.grammar.terminals, &context.scans, example);
        let (nodes, indexes, due, offsets) = Default::default();
        let margins = vec![Vec::new()];
        let mut parses = Parses {
            machine,
            reader,
            start,
            nodes,
            indexes,
            due,
            offsets,
            margins,
            whole: 0,
            has_conditions: context.has_conditions,
            may_circle: context.facts.cyclic.contains(&true),
            is_unsure: false,
        };
        let entry = parses.entry();
        parses.ends(entry, None);
        while let Some(node) = parses.due.pop() {
            if parses.nodes.len() > MOST {
                return parses;
            }
            parses.update(node);
        }
        for end in &parses.ends_from(entry, None) {
            let is_at_end = parses.reader.is_at_end(lexer, end.at);
            if parses.known(is_at_end) == Some(true) {
                parses.whole |= end.bit;
            }
        }
        parses
    }

    /// How much work it has been.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn entry(&self) -> Place {
        Place { state: self.machine.states.entries[self.start], at: 0, margins: 0 }
    }

    fn known<T>(&mut self, answer: Known<T>) -> Option<T> {
        self.is_unsure |= answer.is_err();
        answer.ok()
    }

    fn update(&mut self, node: usize) {
        self.nodes[node].is_due = false;
        let (place, states, mut ends) = (self.nodes[node].place, &self.machine.states, 0);
        if let State::Call { rule, next } = states.all[place.state] {
            for end in &self.ends_from(Place { state: states.entries[rule], ..place }, Some(node)) {
                ends |= self.ends(Place { state: next, at: end.at, ..place }, Some(node));
            }
        } else {
            for branch in &self.branches(place) {
                ends |= self.ends(Place { state: branch.first, ..place }, Some(node));
            }
        }
        if std::mem::replace(&mut self.nodes[node].ends, ends) != ends {
            for user in self.nodes[node].users.clone() {
                if !std::mem::replace(&mut self.nodes[user].is_due, true) {
                    self.due.push(user);
                }
            }
        }
    }

    /// The ends that are known so far. `user` is updated when there are more.
    pub(super) fn ends(&mut self, mut place: Place, user: Option<usize>) -> Ends {
        loop {
            match self.machine.states.all[place.state] {
                State::Return => return self.bit(place.at),
                State::Call { .. } | State::Choice { .. } => break,
                _ => {}
            }
            let Some((next, _)) = self.step(place) else { return 0 };
            place = next;
        }
        let node = *self.indexes.get_or_insert(place, self.nodes.len());
        if node == self.nodes.len() {
            self.nodes.push(Node { place, ends: 0, users: Vec::new(), is_due: true });
            self.due.push(node);
        }
        let Node { ends, users, .. } = &mut self.nodes[node];
        if let Some(user) = user
            && !users.contains(&user)
        {
            users.push(user);
        }
        *ends
    }

    /// The same as a list.
    pub(super) fn ends_from(&mut self, place: Place, user: Option<usize>) -> Vec<End> {
        let (mut ends, mut list) = (self.ends(place, user), Vec::new());
        while ends != 0 {
            let index = ends.trailing_zeros();
            list.push(End { bit: 1 << index, at: self.offsets[index as usize] });
            ends &= ends - 1;
        }
        list
    }

    fn bit(&mut self, at: usize) -> Ends {
        let bit = Ends::checked_shl(1, index_or_push(&mut self.offsets, at) as u32);
        self.is_unsure |= bit.is_none();
        bit.unwrap_or(0)
    }

    /// The branches of a choice that the key leaves.
    pub(super) fn branches(&mut self, place: Place) -> Vec<Branch> {
        let mut left = Vec::new();
        let State::Choice { choice, ref branches } = self.machine.states.all[place.state] else {
            return left;
        };
        let mut add = |number: usize| {
            if let Some(first) = branches[number] {
                left.push(Branch { number, first });
            }
        };
        if !self.has_conditions
            && let Some(key) = self.reader.key(place.at)
        {
            for &number in self.machine.predictions[choice].get(key).branches() {
                add(number);
            }
        } else {
            for number in 0..branches.len() {
                add(number);
            }
        }
        left
    }

    /// Passes a state that has one way on.
    pub(super) fn step(&mut self, place: Place) -> Option<(Place, Option<Event>)> {
        match self.machine.states.all[place.state] {
            State::Terminal { terminal, next } => {
                let found = self.reader.find(terminal, place.at);
                let span = self.known(found)??;
                let after = Place { state: next, at: span.end, ..place };
                Some((after, if span.is_empty() { None } else { Some(Event::Word { terminal, span }) }))
            }
            State::Look { wanted, ref terminals, next } => {
                let holds = self.reader.look(wanted, terminals, place.at);
                self.known(holds)?.then_some((Place { state: next, ..place }, None))
            }
            State::Condition { condition, next } => {
                let mut margins = self.margins[place.margins].clone();
                let holds = self.reader.meets(condition, place.at, &mut margins);
                let margins = index_or_push(&mut self.margins, margins);
                self.known(holds)?.then_some((Place { state: next, margins, ..place }, None))
            }
            State::Operator { operator, next } => {
                Some((Place { state: next, ..place }, Some(Event::Operator(operator))))
            }
            _ => None,
        }
    }
}
