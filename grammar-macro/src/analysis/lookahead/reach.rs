//! Moves threads through the table, without reading, to where they read next.

use std::rc::Rc;

use super::{
    alphabet::{Alphabet, Reading},
    thread::{Caller, Place, Stack, Stacks, Thread},
};
use crate::vecs::{CollectVec, PushAll};
use crate::{
    analysis::{
        bits::Bits,
        first_follow::Sets,
        states::{State, StateId, States},
    },
    hash::Set,
    lower::Grammar,
    terminal::{END, LexerId, Lexers, TerminalId},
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
    pub lexer: LexerId,
    pub threads: Vec<Thread>,
    /// Whether some were left out because they are never the first parse.
    pub has_shunned: bool,
    left: Set<(Thread, Option<Shunned>)>,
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
        let (alphabet, spreads) = (Alphabet::new(&grammar.terminals), vec![None; states.all.len()]);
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
                    thread.is_apart = true;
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

    /// Adds the keys that can come next at a state, with a stack, and gives their lexers.
    pub fn add_keys(&self, mut state: StateId, mut stack: Stack, keys: &mut Bits) -> Lexers {
        let mut lexers = 0;
        while let Some((next, below)) = self.stacks.pop(stack) {
            keys.absorb(&self.sets.first[state].keys);
            lexers |= self.sets.first[state].lexers;
            if !self.sets.can_end[state] {
                return lexers;
            }
            (state, stack) = (next, below);
        }
        keys.absorb(&self.sets.ahead[state].keys);
        lexers | self.sets.ahead[state].lexers
    }

    /// The lexer that most of the threads read with next. One that is inside a terminal has no choice.
    pub fn lexer_for(&mut self, threads: &[Thread]) -> LexerId {
        if !self.is_mixed() {
            return 0;
        }
        let mut votes = vec![0; self.grammar.terminals.blocks.len()];
        for thread in threads {
            self.work += 8;
            match thread.place {
                Place::Within { reading, .. } => return self.alphabet.lexer_of(reading),
                Place::At(state) => {
                    let lexers = self.add_keys(state, thread.stack, &mut Bits::default());
                    votes.iter_mut().enumerate().for_each(|(lexer, votes)| *votes += lexers >> lexer & 1);
                }
                Place::Finished | Place::Lost => {}
            }
        }
        (0..votes.len()).rev().max_by_key(|&lexer| votes[lexer]).unwrap_or(0)
    }

    pub fn is_mixed(&self) -> bool {
        self.grammar.terminals.is_mixed()
    }

    /// Adds all that a thread can become before it reads one of the keys. It stops early when the
    /// work passes `limit`. A thread that goes on under another lexer than `out`'s is lost.
    pub fn spread(
        &mut self,
        thread: &Thread,
        shunned: Option<Shunned>,
        keys: &Bits,
        limit: usize,
        out: &mut Readers,
    ) {
        let (mut todo, known) = (vec![Walker { thread: thread.clone(), shunned }], out.threads.len());
        while let Some(walker) = todo.pop().filter(|_| self.work < limit) {
            self.work += 8;
            match walker.thread.place {
                Place::At(state) if self.may_read(state, walker.thread.stack, keys, out.lexer) => {
                    self.step(state, walker, keys, &mut todo, out);
                }
                Place::At(_) => {}
                _ => out.threads.push(walker.thread),
            }
        }
        for thread in out.threads[known..].iter_mut().filter(|_| self.is_mixed()) {
            let is_foreign = |reading: Reading| self.alphabet.lexer_of(reading) != out.lexer;
            if matches!(thread.place, Place::Within { reading, .. } if is_foreign(reading)) {
                *thread = Thread::lost(thread.branch);
            }
            thread.is_sure &= thread.vetoes.extract_if(.., |&mut veto| is_foreign(veto)).count() == 0;
        }
    }

    fn may_read(&self, state: StateId, stack: Stack, keys: &Bits, lexer: LexerId) -> bool {
        let set = if stack == Stack::EMPTY { &self.sets.ahead[state] } else { &self.sets.first[state] };
        stack != Stack::EMPTY && self.sets.can_end[state]
            || set.keys.meets(keys)
            || set.lexers & !(1 << lexer) != 0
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
                    out.threads.push_all(
                        spread.tokens.iter().map(|&(reading, next)| within(&thread, reading, next)),
                    );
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
                let own = &self.grammar.rules[rule];
                if own.is_start && own.lexer != out.lexer {
                    out.threads.push(Thread::lost(thread.branch));
                } else if own.is_start && keys.contains(END.into()) {
                    out.threads.push(Thread { place: Place::Finished, ..thread.clone() });
                }
                self.returns[rule].clone()
            }
            State::Condition { condition, .. } if condition.reads_text() => {
                return out.threads.push(Thread::lost(thread.branch));
            }
            State::Condition { .. } => {
                (thread.is_sure, thread.is_apart, shunned) = (false, true, None);
                self.states.all[state].successors()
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
            let is_known = !terminal.is_nullable()
                && (terminal.scan().is_none() || !self.alphabet.is_text(terminal.lexer));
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
        let lexer_of = |terminal: TerminalId| self.grammar.terminals.all[terminal].lexer;
        for branch in self.states.all[state].successors() {
            match self.states.all[branch] {
                State::Terminal { terminal, next } if !self.alphabet.is_text(lexer_of(terminal)) => {
                    match groups
                        .last_mut()
                        .filter(|(tokens, other)| *other == next && lexer_of(tokens[0]) == lexer_of(terminal))
                    {
                        Some((tokens, _)) => tokens.push(terminal),
                        None => groups.push((vec![terminal], next)),
                    }
                }
                _ => others.push(branch),
            }
        }
        let tokens =
            groups.into_iter().map(|(tokens, next)| (self.alphabet.any_of(&tokens), next)).collect_vec();
        self.spreads[state].insert(Rc::new(Spread { tokens, others })).clone()
    }
}
