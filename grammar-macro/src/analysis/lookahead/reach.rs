//! Moves threads through the table, without reading, to where they read next.

use std::rc::Rc;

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
    hash::Set,
    lower::{Grammar, RuleId},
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
    tokens: Vec<Tokens>,
    others: Vec<StateId>,
}

struct Tokens {
    reading: Reading,
    next: StateId,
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
pub struct Readers {
    pub lexer: LexerId,
    pub threads: Vec<Thread>,
    /// Whether some were left out because they are never the first parse.
    pub has_shunned: bool,
    left: Set<(Thread, Option<Shunned>)>,
}

impl Readers {
    pub fn new(lexer: LexerId) -> Readers {
        Readers { lexer, threads: Vec::new(), has_shunned: false, left: Set::default() }
    }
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
                    for (lexer, votes) in votes.iter_mut().enumerate() {
                        *votes += lexers >> lexer & 1;
                    }
                }
                Place::Finished | Place::Lost => {}
            }
        }
        let mut winner = 0;
        for lexer in 1..votes.len() {
            if votes[lexer] > votes[winner] {
                winner = lexer;
            }
        }
        winner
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
        while self.work < limit
            && let Some(walker) = todo.pop()
        {
            self.work += 8;
            match walker.thread.place {
                Place::At(state) if self.may_read(state, walker.thread.stack, keys, out.lexer) => {
                    self.step(state, walker, keys, &mut todo, out);
                }
                Place::At(_) => {}
                _ => out.threads.push(walker.thread),
            }
        }
        if self.is_mixed() {
            for thread in &mut out.threads[known..] {
                self.confine(thread, out.lexer);
            }
        }
    }

    /// Has a thread forget what it would have to read with another lexer.
    fn confine(&self, thread: &mut Thread, lexer: LexerId) {
        if matches!(thread.place, Place::Within { reading, .. } if self.alphabet.lexer_of(reading) != lexer) {
            *thread = Thread::lost(thread.branch);
        }
        for index in (0..thread.vetoes.len()).rev() {
            if self.alphabet.lexer_of(thread.vetoes[index]) != lexer {
                thread.vetoes.remove(index);
                thread.is_sure = false;
            }
        }
    }

    fn may_read(&self, state: StateId, stack: Stack, keys: &Bits, lexer: LexerId) -> bool {
        let set = if stack == Stack::EMPTY { &self.sets.ahead[state] } else { &self.sets.first[state] };
        stack != Stack::EMPTY && self.sets.can_end[state]
            || set.keys.meets(keys)
            || set.lexers & !(1 << lexer) != 0
    }

    /// Takes a thread past one state, and adds what it becomes to `todo`, or to `out` if that reads.
    fn step(
        &mut self,
        state: StateId,
        walker: Walker,
        keys: &Bits,
        todo: &mut Vec<Walker>,
        out: &mut Readers,
    ) {
        let Walker { mut thread, mut shunned } = walker;
        let nexts = match self.states.all[state] {
            State::Terminal { terminal, next } => {
                let (own, reading) = (&self.grammar.terminals.all[terminal], self.alphabet.start(terminal));
                if own.is_nullable() && own.scan().is_some() {
                    return out.threads.push(Thread::lost(thread.branch));
                }
                out.threads.push(thread.within(reading, next));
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
            State::Choice { .. } => match shunned {
                Some(Shunned { state: left, exit }) if left == state => {
                    out.has_shunned = true;
                    vec![exit]
                }
                _ => {
                    let spread = self.spread_of(state);
                    for tokens in &spread.tokens {
                        out.threads.push(thread.within(tokens.reading, tokens.next));
                    }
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
                self.finish(&thread, rule, keys, out);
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

    /// The input may end with a start rule.
    fn finish(&self, thread: &Thread, rule: RuleId, keys: &Bits, out: &mut Readers) {
        let rule = &self.grammar.rules[rule];
        if rule.is_start && rule.lexer != out.lexer {
            out.threads.push(Thread::lost(thread.branch));
        } else if rule.is_start && keys.contains(END.into()) {
            out.threads.push(Thread { place: Place::Finished, ..thread.clone() });
        }
    }

    fn look(&self, thread: &mut Thread, wanted: bool, terminals: &[TerminalId]) {
        for &id in terminals {
            let terminal = &self.grammar.terminals.all[id];
            let is_known = !terminal.is_nullable()
                && (terminal.scan().is_none() || !self.grammar.terminals.is_text(terminal.lexer));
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
        let mut spread = Spread { tokens: Vec::new(), others: Vec::new() };
        let terminals = &self.grammar.terminals.all;
        // The latest tokens that are of one lexer and lead to one state.
        let (mut run, mut after_run) = (Vec::<TerminalId>::new(), 0);
        for branch in self.states.all[state].successors() {
            match self.states.all[branch] {
                State::Terminal { terminal, next }
                    if !self.grammar.terminals.is_text(terminals[terminal].lexer) =>
                {
                    if let Some(&first) = run.first()
                        && (next != after_run || terminals[first].lexer != terminals[terminal].lexer)
                    {
                        spread.tokens.push(Tokens { reading: self.alphabet.any_of(&run), next: after_run });
                        run.clear();
                    }
                    run.push(terminal);
                    after_run = next;
                }
                _ => spread.others.push(branch),
            }
        }
        if !run.is_empty() {
            spread.tokens.push(Tokens { reading: self.alphabet.any_of(&run), next: after_run });
        }
        self.spreads[state].insert(Rc::new(spread)).clone()
    }
}
