//! Moves threads through the table, without reading, to where they read next.

use std::{collections::HashSet, rc::Rc};

use super::{
    alphabet::{Alphabet, Reading},
    thread::{Caller, Place, Stack, Stacks, Thread},
};
use crate::{
    analysis::{
        bits::Bits,
        first_follow::Sets,
        states::{State, StateId, States},
    },
    lower::Grammar,
    terminal::{END, TerminalId},
};

/// What all the automata of a grammar are built from.
pub struct Reach<'a> {
    grammar: &'a Grammar<'a>,
    states: &'a States<'a, 'a>,
    sets: &'a Sets,
    /// For each rule, whether only the chart can read it.
    needs_chart: &'a [bool],
    /// For each rule, where its calls go on.
    returns: Vec<Vec<StateId>>,
    pub alphabet: Alphabet<'a>,
    stacks: Stacks,
    /// For each choice that has been met, its branches.
    spreads: Vec<Option<Rc<Spread>>>,
    pub work: usize,
}

/// A choice's branches, with single tokens that lead to one state taken together: a list of 400
/// keywords is then one thread.
struct Spread {
    tokens: Vec<(Reading, StateId)>,
    others: Vec<StateId>,
}

/// A thread on its way.
struct Walker {
    thread: Thread,
    /// Set while it has done nothing but leave the option or repetition that is being decided.
    shunned: Option<Shunned>,
}

/// An option or a repetition that a thread has just left. To take it up again before anything is
/// read, in this call or another, is never the first parse: going on the first time reads the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shunned {
    pub state: StateId,
    pub exit: StateId,
}

/// Threads that are about to read.
#[derive(Default)]
pub struct Readers {
    pub threads: Vec<Thread>,
    /// Whether some were left out because they are never the first parse.
    pub has_shunned: bool,
    left: HashSet<(Thread, Option<Shunned>)>,
}

impl<'a> Reach<'a> {
    pub fn new(
        grammar: &'a Grammar<'a>,
        states: &'a States<'a, 'a>,
        sets: &'a Sets,
        reachable: &[bool],
        needs_chart: &'a [bool],
    ) -> Self {
        let mut returns = vec![Vec::new(); grammar.rules.len()];
        for (id, state) in states.all.iter().enumerate() {
            if let State::Call { rule, next } = *state
                && states.is_run[id]
                && reachable[states.owners[id]]
            {
                returns[rule].push(next);
            }
        }
        let (alphabet, spreads) = (Alphabet::new(grammar.terminals), vec![None; states.all.len()]);
        Reach {
            grammar,
            states,
            sets,
            needs_chart,
            returns,
            alphabet,
            stacks: Stacks::new(),
            spreads,
            work: 0,
        }
    }

    /// Puts a thread at a state, or beyond it if there is only one way on.
    pub fn settle(&self, thread: &mut Thread, mut state: StateId) {
        loop {
            state = match self.states.all[state] {
                State::Operator { next, .. } => next,
                State::Round { next, .. } => {
                    thread.has_turned = true;
                    next
                }
                State::Return => match self.stacks.pop(thread.stack) {
                    Some((next, below)) => {
                        thread.stack = below;
                        next
                    }
                    None => break,
                },
                _ => break,
            };
        }
        thread.place = Place::At(state);
    }

    /// Adds the keys that can come next at a state, with a stack.
    pub fn add_keys(&self, mut state: StateId, mut stack: Stack, keys: &mut Bits) {
        while let Some((next, below)) = self.stacks.pop(stack) {
            keys.absorb(&self.sets.first[state].keys);
            if !self.sets.can_end[state] {
                return;
            }
            (state, stack) = (next, below);
        }
        keys.absorb(&self.sets.ahead[state].keys);
    }

    /// Adds all that a thread can become before it reads one of the keys. It stops early when the
    /// work passes `limit`.
    pub fn spread(
        &mut self,
        thread: &Thread,
        shunned: Option<Shunned>,
        keys: &Bits,
        limit: usize,
        out: &mut Readers,
    ) {
        let mut todo = vec![Walker { thread: thread.clone(), shunned }];
        while let Some(walker) = todo.pop().filter(|_| self.work < limit) {
            self.work += 8;
            match walker.thread.place {
                Place::At(state) if self.may_read(state, walker.thread.stack, keys) => {
                    self.step(state, walker, keys, &mut todo, out);
                }
                Place::At(_) => {}
                _ => out.threads.push(walker.thread),
            }
        }
    }

    fn may_read(&self, state: StateId, stack: Stack, keys: &Bits) -> bool {
        if stack == Stack::EMPTY {
            self.sets.ahead[state].keys.meets(keys)
        } else {
            self.sets.can_end[state] || self.sets.first[state].keys.meets(keys)
        }
    }

    fn step(
        &mut self,
        state: StateId,
        walker: Walker,
        keys: &Bits,
        todo: &mut Vec<Walker>,
        out: &mut Readers,
    ) {
        let Walker { mut thread, mut shunned } = walker;
        let within = |thread: &Thread, reading, next| Thread {
            place: Place::Within { reading, next },
            ..thread.clone()
        };
        let nexts = match self.states.all[state] {
            State::Terminal { terminal, next } => {
                let (own, reading) = (&self.grammar.terminals.all[terminal], self.alphabet.start(terminal));
                if own.is_nullable() && own.scan().is_some() {
                    return out.threads.push(Thread::lost(thread.branch));
                }
                out.threads.push(within(&thread, reading, next));
                if !own.is_nullable() {
                    return;
                }
                thread.add_veto(reading);
                shunned = None;
                vec![next]
            }
            State::Look { wanted, ref terminals, next } => {
                self.look(&mut thread, wanted, terminals);
                shunned = None;
                vec![next]
            }
            State::Call { rule, next } => match self.stacks.push(thread.stack, next) {
                Some(stack) if !self.needs_chart[rule] => {
                    thread.stack = stack;
                    vec![self.states.run_entry(rule)]
                }
                _ => return out.threads.push(Thread::lost(thread.branch)),
            },
            State::Choice { .. } => match shunned.filter(|shunned| shunned.state == state) {
                Some(Shunned { exit, .. }) => {
                    out.has_shunned = true;
                    vec![exit]
                }
                None => {
                    let spread = self.spread_of(state);
                    out.threads
                        .extend(spread.tokens.iter().map(|&(reading, next)| within(&thread, reading, next)));
                    spread.others.clone()
                }
            },
            State::Return => {
                // Numbers from the top of the range are new, and stand for leaving at this symbol.
                if let Caller::Own(copy) = thread.caller {
                    thread.caller = Caller::Left(usize::MAX - copy);
                }
                self.work += 16;
                if !out.left.insert((thread.clone(), shunned)) {
                    return;
                }
                let rule = self.states.owners[state];
                if self.grammar.rules[rule].syntax.is_public() && keys.contains(END.into()) {
                    out.threads.push(Thread { place: Place::Finished, ..thread.clone() });
                }
                self.returns[rule].clone()
            }
            State::Error { .. } => return,
            State::Operator { .. } | State::Round { .. } => vec![state],
        };
        for next in nexts {
            let mut thread = thread.clone();
            self.settle(&mut thread, next);
            todo.push(Walker { thread, shunned });
        }
    }

    fn look(&self, thread: &mut Thread, wanted: bool, terminals: &[TerminalId]) {
        for &id in terminals {
            let terminal = &self.grammar.terminals.all[id];
            let is_known = !terminal.is_nullable() && (terminal.scan().is_none() || !self.alphabet.is_text());
            if wanted || !is_known {
                thread.is_sure = false;
            } else {
                thread.add_veto(self.alphabet.start(id));
            }
        }
    }

    fn spread_of(&mut self, state: StateId) -> Rc<Spread> {
        if let Some(spread) = &self.spreads[state] {
            return spread.clone();
        }
        let (mut groups, mut others): (Vec<(Vec<TerminalId>, StateId)>, _) = (Vec::new(), Vec::new());
        for branch in self.states.all[state].successors() {
            match self.states.all[branch] {
                State::Terminal { terminal, next } if !self.alphabet.is_text() => {
                    match groups.last_mut().filter(|(_, other)| *other == next) {
                        Some((tokens, _)) => tokens.push(terminal),
                        None => groups.push((vec![terminal], next)),
                    }
                }
                _ => others.push(branch),
            }
        }
        let tokens = groups.into_iter().map(|(tokens, next)| (self.alphabet.any_of(&tokens), next)).collect();
        self.spreads[state].insert(Rc::new(Spread { tokens, others })).clone()
    }
}
