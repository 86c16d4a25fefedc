//! Parses an example by the table, so that a warning tells what the parser will really do.
//!
//! First it finds, for each place that is reached, where that place's rule can end. A walk then knows
//! at each choice which branches lead to a whole parse.

use std::ops::Range;

use super::{Context, reader::Reader};
use crate::vecs::{CollectVec, PushAll};
use crate::{
    analysis::{ChoiceId, Machine, Prediction, State, StateId},
    check::example::Example,
    hash::Map,
    lower::{Operator, RuleId},
    terminal::TerminalId,
};

/// An example that needs more places, or a parse that has more events, is given up.
const MOST: usize = 50_000;

#[derive(Clone, PartialEq, Eq)]
pub enum Event {
    /// With the state that calls it.
    Enter(RuleId, Option<StateId>),
    Exit,
    /// A terminal matches something.
    Word(TerminalId, Range<usize>),
    Operator(Operator),
    Branch(ChoiceId, usize),
}

#[derive(Clone, Default)]
pub struct Parse {
    pub events: Vec<Event>,
    pub forks: Vec<Fork>,
}

impl Parse {
    /// A rule that derives itself in it without reading anything. No parser lists such a parse.
    pub fn circle(&self) -> Option<RuleId> {
        let (mut open, mut closed, mut at) = (Vec::new(), Vec::new(), 0);
        for event in &self.events {
            match event {
                &Event::Enter(rule, _) => open.push((rule, at, closed.len())),
                Event::Word(_, span) => at = span.end,
                Event::Exit => {
                    let (rule, start, first_inner) = open.pop()?;
                    if closed[first_inner..].contains(&(rule, start, at)) {
                        return Some(rule);
                    }
                    closed.push((rule, start, at));
                }
                Event::Operator(_) | Event::Branch(..) => {}
            }
        }
        None
    }
}

/// A choice at which several branches lead to a whole parse.
#[derive(Clone, Copy)]
pub struct Fork {
    pub choice: ChoiceId,
    /// The index of its event.
    pub event: usize,
    /// Which of those branches the parse takes, and how many there are.
    pub taken: usize,
    pub ways: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    state: StateId,
    at: usize,
    /// An index into `Parses::margins`.
    margins: usize,
}

/// A set of offsets. Each bit stands for one of `Parses::offsets`.
type Ends = u128;

struct Node {
    place: Place,
    ends: Ends,
    /// The nodes whose ends depend on these.
    users: Vec<usize>,
    is_due: bool,
}

/// A call that a walk is in.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Frame {
    entry: Place,
    /// Where it may end if there is to be a whole parse.
    allowed: Ends,
}

pub struct Parses<'a> {
    machine: &'a Machine<'a, 'a>,
    reader: Reader<'a>,
    start: RuleId,
    nodes: Vec<Node>,
    indexes: Map<Place, usize>,
    due: Vec<usize>,
    offsets: Vec<usize>,
    margins: Vec<Vec<usize>>,
    /// Where the start rule ends in a whole parse.
    whole: Ends,
    has_conditions: bool,
    may_circle: bool,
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
        for (bit, at) in parses.ends_in(entry) {
            let is_at_end = parses.reader.is_at_end(lexer, at);
            parses.whole |= if parses.known(is_at_end) == Some(true) { bit } else { 0 };
        }
        parses
    }

    /// How much work it has been.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    fn entry(&self) -> Place {
        Place { state: self.machine.states.entries[self.start], at: 0, margins: 0 }
    }

    fn known<T>(&mut self, answer: Option<T>) -> Option<T> {
        self.is_unsure |= answer.is_none();
        answer
    }

    fn update(&mut self, node: usize) {
        self.nodes[node].is_due = false;
        let (place, states, mut ends) = (self.nodes[node].place, &self.machine.states, 0);
        if let State::Call { rule, next } = states.all[place.state] {
            let inner = self.ends(Place { state: states.entries[rule], ..place }, Some(node));
            for (_, at) in self.members(inner) {
                ends |= self.ends(Place { state: next, at, ..place }, Some(node));
            }
        } else {
            for (_, state) in self.branches(place) {
                ends |= self.ends(Place { state, ..place }, Some(node));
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
    fn ends(&mut self, mut place: Place, user: Option<usize>) -> Ends {
        loop {
            match self.machine.states.all[place.state] {
                State::Return => return self.bit(place.at),
                State::Call { .. } | State::Choice { .. } => break,
                _ => {}
            }
            let Some((next, _)) = self.step(place) else { return 0 };
            place = next;
        }
        let node = *self.indexes.entry(place).or_insert(self.nodes.len());
        if node == self.nodes.len() {
            self.nodes.push(Node { place, ends: 0, users: Vec::new(), is_due: true });
            self.due.push(node);
        }
        let Node { ends, users, .. } = &mut self.nodes[node];
        users.push_all(user.filter(|user| !users.contains(user)));
        *ends
    }

    fn ends_in(&mut self, place: Place) -> Vec<(Ends, usize)> {
        let ends = self.ends(place, None);
        self.members(ends)
    }

    fn bit(&mut self, at: usize) -> Ends {
        let bit = Ends::checked_shl(1, index_of(&mut self.offsets, at) as u32);
        self.known(bit).unwrap_or(0)
    }

    /// Each offset of a set, with its bit.
    fn members(&self, mut ends: Ends) -> Vec<(Ends, usize)> {
        let mut members = Vec::new();
        while ends != 0 {
            let index = ends.trailing_zeros();
            members.push((1 << index, self.offsets[index as usize]));
            ends &= ends - 1;
        }
        members
    }

    /// The branches of a choice that the key leaves, each with its first state.
    fn branches(&mut self, place: Place) -> Vec<(usize, StateId)> {
        let State::Choice { choice, ref branches } = self.machine.states.all[place.state] else {
            return Vec::new();
        };
        let key = self.reader.key(place.at).filter(|_| !self.has_conditions);
        let prediction = key.map(|key| self.machine.predictions[choice].get(key));
        let left = prediction.map_or_else(|| (0..branches.len()).collect_vec(), Prediction::branches);
        left.into_iter().filter_map(|branch| Some((branch, branches[branch]?))).collect_vec()
    }

    /// Passes a state that has one way on.
    fn step(&mut self, place: Place) -> Option<(Place, Option<Event>)> {
        match self.machine.states.all[place.state] {
            State::Terminal { terminal, next } => {
                let found = self.reader.find(terminal, place.at);
                let span = self.known(found)??;
                let after = Place { state: next, at: span.end, ..place };
                Some((after, (!span.is_empty()).then_some(Event::Word(terminal, span))))
            }
            State::Look { wanted, ref terminals, next } => {
                let holds = self.reader.look(wanted, terminals, place.at);
                self.known(holds)?.then_some((Place { state: next, ..place }, None))
            }
            State::Condition { condition, next } => {
                let mut margins = self.margins[place.margins].clone();
                let holds = self.reader.meets(condition, place.at, &mut margins);
                let margins = index_of(&mut self.margins, margins);
                self.known(holds)?.then_some((Place { state: next, margins, ..place }, None))
            }
            State::Operator { operator, next } => {
                Some((Place { state: next, ..place }, Some(Event::Operator(operator))))
            }
            _ => None,
        }
    }

    /// The parse that `parse` takes, unless a rule of it can derive itself.
    pub fn first(&mut self) -> Option<Parse> {
        self.first_after(Vec::new(), 0)
    }

    /// The first parse that goes as this one does up to a fork, and there takes the next branch.
    pub fn other(&mut self, parse: &Parse, fork: usize) -> Option<Parse> {
        let mut tape: Vec<usize> = parse.forks[..=fork].iter().map(|fork| fork.taken).collect_vec();
        tape[fork] = (tape[fork] + 1) % parse.forks[fork].ways;
        self.first_after(tape.clone(), 0).or_else(|| self.first_after(tape, 1))
    }

    /// The first parse that begins with `tape`, and in which no rule derives itself more than `rounds` times.
    fn first_after(&mut self, mut tape: Vec<usize>, rounds: usize) -> Option<Parse> {
        const ATTEMPTS: usize = 64;
        let given = tape.len();
        for _ in 0..ATTEMPTS {
            let mut parse = Parse::default();
            if self.walk(&tape, rounds, &mut parse).is_some()
                && (rounds > 0 || !self.may_circle || parse.circle().is_none())
            {
                return Some(parse);
            }
            let last = (given..parse.forks.len())
                .rfind(|&fork| parse.forks[fork].taken + 1 < parse.forks[fork].ways)?;
            tape = parse.forks[..=last].iter().map(|fork| fork.taken).collect_vec();
            tape[last] += 1;
        }
        None
    }

    fn walk(&mut self, tape: &[usize], rounds: usize, parse: &mut Parse) -> Option<()> {
        let (states, mut place) = (&self.machine.states, self.entry());
        let (mut frames, mut returns) = (vec![Frame { entry: place, allowed: self.whole }], Vec::new());
        parse.events.push(Event::Enter(self.start, None));
        while let Some(&Frame { allowed, .. }) = frames.last() {
            if allowed == 0 || parse.events.len() > MOST {
                return None;
            }
            match states.all[place.state] {
                State::Choice { choice, .. } => {
                    let mut ways = self.branches(place);
                    ways.retain(|&(_, state)| self.ends(Place { state, ..place }, None) & allowed != 0);
                    let mut taken = 0;
                    if ways.len() > 1 {
                        taken = tape.get(parse.forks.len()).copied().unwrap_or(0);
                        parse.forks.push(Fork { choice, event: parse.events.len(), taken, ways: ways.len() });
                    }
                    let &(branch, state) = ways.get(taken)?;
                    parse.events.push(Event::Branch(choice, branch));
                    place.state = state;
                }
                State::Call { rule, next } => {
                    let mut frame =
                        Frame { entry: Place { state: states.entries[rule], ..place }, allowed: 0 };
                    for (bit, at) in self.ends_in(frame.entry) {
                        let goes_on = self.ends(Place { state: next, at, ..place }, None) & allowed != 0;
                        frame.allowed |= if goes_on { bit } else { 0 };
                    }
                    if frames.iter().filter(|&&outer| outer == frame).count() > rounds {
                        return None;
                    }
                    parse.events.push(Event::Enter(rule, Some(place.state)));
                    frames.push(frame);
                    returns.push(next);
                    place = frame.entry;
                }
                State::Return => {
                    parse.events.push(Event::Exit);
                    frames.pop();
                    place.state = returns.pop().unwrap_or(place.state);
                }
                _ => {
                    let (next, event) = self.step(place)?;
                    parse.events.push_all(event);
                    place = next;
                }
            }
        }
        Some(())
    }
}

/// Adds it if it is new.
fn index_of<T: PartialEq>(all: &mut Vec<T>, one: T) -> usize {
    all.iter().position(|known| *known == one).unwrap_or_else(|| {
        all.push(one);
        all.len() - 1
    })
}
