//! Builds one choice's automaton. Each node is a set of threads, and the cheapest are expanded first.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{
    alphabet::{Effect, Reading, Symbol},
    automaton::{Advice, Automaton, Rivals},
    reach::{Reach, Readers, Shunned},
    thread::{self, Caller, Place, Stack, Thread},
};
use crate::vecs::CollectVec;
use crate::{
    analysis::{
        bits::Bits,
        states::{Choice, State, States},
    },
    hash::Map,
    terminal::{END, ERROR, LexerId},
};

const MAX_NODES: usize = 400;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    threads: Vec<Thread>,
    /// Whether a thread has been dropped on the way here because it is never the first parse.
    has_dropped: bool,
}

pub struct Subsets<'r, 'a> {
    reach: &'r mut Reach<'a>,
    /// Whether threads may be dropped for never being the first parse.
    may_outrank: bool,
    /// The work at which to stop.
    limit: usize,
    nodes: Vec<Node>,
    numbers: Map<Node, usize>,
    /// The nodes to expand, each after the number of threads on the way to it.
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    /// For each thread of the first node, what it has just left.
    shunned: Vec<Option<Shunned>>,
}

impl<'r, 'a> Subsets<'r, 'a> {
    pub fn new(reach: &'r mut Reach<'a>, may_outrank: bool, work: usize) -> Self {
        let (limit, queue) = (reach.work + work, BinaryHeap::from([Reverse((0, 0))]));
        Subsets {
            reach,
            may_outrank,
            limit,
            nodes: Vec::new(),
            numbers: Map::default(),
            queue,
            shunned: Vec::new(),
        }
    }

    pub fn build(mut self, states: &States<'_, '_>, choice: &Choice<'_, '_>) -> Option<Automaton> {
        self.begin(states, choice)?;
        let (mut rows, mut is_asked, mut lexers) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(Reverse((cost, node))) = self.queue.pop().filter(|_| self.reach.work < self.limit) {
            let lexer = self.reach.lexer_for(&self.nodes[node].threads);
            let mut row = self.glance(node, lexer);
            if node == 0 {
                is_asked = row.iter().map(|advice| matches!(advice, Advice::Open(_))).collect_vec();
            }
            self.expand(node, lexer, cost, &mut row);
            rows.resize(self.nodes.len(), Vec::new());
            lexers.resize(self.nodes.len(), 0);
            (rows[node], lexers[node]) = (row, lexer);
        }
        let rivals: Vec<Rivals> = self.nodes.iter().map(|node| rivals(&node.threads)).collect_vec();
        if !self.reach.is_mixed() {
            lexers.clear();
        }
        if rows.is_empty() { None } else { Automaton::new(&rows, &is_asked, &rivals, &lexers) }
    }

    fn begin(&mut self, states: &States<'_, '_>, choice: &Choice<'_, '_>) -> Option<()> {
        let mut threads = Vec::new();
        for (copy, &state) in choice.states.iter().enumerate().filter(|&(_, &state)| states.is_run[state]) {
            let State::Choice { branches, .. } = &states.all[state] else { continue };
            if branches.len() > Advice::MAX_BRANCHES {
                return None;
            }
            for (branch, &first) in branches.iter().enumerate() {
                let Some(first) = first else { continue };
                let mut thread = Thread {
                    caller: Caller::Own(copy),
                    stack: Stack::EMPTY,
                    is_sure: true,
                    ..Thread::lost(branch)
                };
                self.reach.settle(&mut thread, first);
                threads.push(thread);
                let is_exit = self.may_outrank && choice.exit == Some(branch);
                self.shunned.push(is_exit.then_some(Shunned { state, exit: first }));
            }
        }
        self.nodes.push(Node { threads, has_dropped: false });
        Some(())
    }

    /// What FIRST and FOLLOW say of each symbol: `Open` where several branches may go on with it.
    fn glance(&mut self, node: usize, lexer: LexerId) -> Vec<Advice> {
        let Node { threads, has_dropped } = &self.nodes[node];
        let mut row = vec![Advice::Fail; self.reach.alphabet.size];
        let everything = self.reach.alphabet.symbols_under(lexer);
        let mut keys_by_branch: Vec<(usize, Bits)> = Vec::new();
        let mut allow = |branch: usize, symbols: &[Symbol]| {
            let own = if *has_dropped { Advice::Best(branch) } else { Advice::Only(branch) };
            for &symbol in symbols {
                row[symbol] = match row[symbol] {
                    Advice::Fail => own,
                    Advice::Only(other) | Advice::Best(other) if other == branch => own,
                    Advice::Only(other) | Advice::Best(other) => {
                        Advice::Open(Rivals::default().with(other).with(branch))
                    }
                    Advice::Open(rivals) => Advice::Open(rivals.with(branch)),
                    Advice::ReadOn(_) => Advice::Open(Rivals::ALL),
                };
            }
            symbols.len()
        };
        for thread in threads {
            self.reach.work += 8;
            match thread.place {
                Place::At(state) => {
                    let index = keys_by_branch.iter().rposition(|(branch, _)| *branch == thread.branch);
                    let index = index.unwrap_or_else(|| {
                        keys_by_branch.push((thread.branch, Bits::default()));
                        keys_by_branch.len() - 1
                    });
                    if self.reach.add_keys(state, thread.stack, &mut keys_by_branch[index].1) & !(1 << lexer)
                        != 0
                    {
                        allow(thread.branch, &everything);
                    }
                }
                Place::Within { reading, .. } => {
                    for (_, symbols) in self.reach.alphabet.fan(reading).iter() {
                        self.reach.work += allow(thread.branch, symbols) / 4;
                    }
                }
                Place::Lost => _ = allow(thread.branch, &everything),
                Place::Finished => {}
            }
        }
        for (branch, keys) in keys_by_branch {
            for key in keys.iter().filter(|&key| self.reach.alphabet.is_under(key, lexer)) {
                self.reach.work += 1 + allow(branch, self.reach.alphabet.symbols_of(key)) / 4;
            }
        }
        row[usize::from(ERROR)] = Advice::Fail;
        self.reach.work += 2 * row.len();
        row
    }

    /// Follows the threads over the symbols that are open in `row`. They stay so if that is too much work.
    fn expand(&mut self, node: usize, lexer: LexerId, cost: usize, row: &mut [Advice]) {
        let open: Vec<Symbol> =
            (0..row.len()).filter(|&symbol| matches!(row[symbol], Advice::Open(_))).collect_vec();
        if open.is_empty() {
            return;
        }
        let keys: Bits = open.iter().map(|&symbol| self.reach.alphabet.key_of(symbol)).collect();
        let mut readers = Readers::default();
        readers.lexer = lexer;
        for (index, thread) in self.nodes[node].threads.iter().enumerate() {
            let shunned = if node == 0 { self.shunned[index] } else { None };
            self.reach.spread(thread, shunned, &keys, self.limit, &mut readers);
        }
        if self.reach.work >= self.limit {
            return;
        }
        let has_dropped = self.nodes[node].has_dropped || readers.has_shunned;
        let classes = self.classes(&readers.threads, &open, row.len());
        let mut successors: Vec<Option<Vec<Thread>>> = vec![Some(Vec::new()); classes.samples.len()];
        for thread in &readers.threads {
            if self.reach.work >= self.limit {
                return;
            }
            self.read(thread, &classes, &mut successors);
        }
        let mut advice = Vec::new();
        for threads in successors {
            advice.push(threads.map(|threads| self.advise(Node { threads, has_dropped }, cost)));
        }
        for symbol in open {
            row[symbol] = classes.of_symbol[symbol].and_then(|class| advice[class]).unwrap_or(row[symbol]);
        }
    }

    /// Groups the open symbols by what they do to all the threads.
    fn classes(&mut self, threads: &[Thread], open: &[Symbol], size: usize) -> Classes {
        let mut of_symbol = vec![None; size];
        for &symbol in open {
            of_symbol[symbol] = Some(usize::from(symbol == END.into()));
        }
        let mut readings = Bits::default();
        for thread in threads {
            if let Place::Within { reading, .. } = thread.place {
                readings.insert(reading.0);
            }
            thread.vetoes.iter().for_each(|veto| readings.insert(veto.0));
        }
        // For each class, the class that its members in the present group move to.
        let mut splits: Vec<usize> = vec![0; 2];
        for reading in readings.iter() {
            for (_, symbols) in self.reach.alphabet.fan(Reading(reading)).iter() {
                self.reach.work += 2 + symbols.len() / 4;
                let first_new = splits.len();
                for &symbol in symbols {
                    let Some(class) = &mut of_symbol[symbol] else { continue };
                    if splits[*class] < first_new {
                        splits[*class] = splits.len();
                        splits.push(0);
                    }
                    *class = splits[*class];
                }
            }
        }
        let (mut numbers, mut samples) = (vec![None; splits.len()], Vec::new());
        for &symbol in open {
            let Some(class) = &mut of_symbol[symbol] else { continue };
            *class = *numbers[*class].get_or_insert_with(|| {
                samples.push(symbol);
                samples.len() - 1
            });
        }
        Classes { of_symbol, samples }
    }

    /// Adds what a thread becomes on each class. A class whose effect is not known gets `None`.
    fn read(&mut self, thread: &Thread, classes: &Classes, successors: &mut [Option<Vec<Thread>>]) {
        let Place::Within { reading, next } = thread.place else {
            for (&symbol, threads) in classes.samples.iter().zip(successors) {
                if let Some(threads) = threads
                    && (thread.place == Place::Lost || symbol == END.into())
                {
                    threads.push(Thread { vetoes: Vec::new(), ..thread.clone() });
                }
            }
            return;
        };
        for (effect, symbols) in self.reach.alphabet.fan(reading).iter() {
            self.reach.work += 1 + symbols.len() / 4;
            for &symbol in symbols {
                let Some(class) = classes.of_symbol[symbol] else { continue };
                if classes.samples[class] == symbol
                    && let Some(threads) = &mut successors[class]
                    && self.read_symbol(thread, next, *effect, symbol, threads).is_none()
                {
                    successors[class] = None;
                }
            }
        }
    }

    fn read_symbol(
        &mut self,
        thread: &Thread,
        next: usize,
        effect: Effect,
        symbol: Symbol,
        out: &mut Vec<Thread>,
    ) -> Option<()> {
        self.reach.work += 24;
        let mut after = Thread { vetoes: Vec::new(), ..*thread };
        for &veto in &thread.vetoes {
            self.reach.work += 4;
            match self.reach.alphabet.effect(veto, symbol) {
                Some(Effect::Sure { accepts: true, .. }) => return Some(()),
                Some(Effect::Sure { rest: Some(rest), .. }) => after.add_veto(rest),
                Some(Effect::Perhaps | Effect::Scanned | Effect::Mixed) => after.is_sure = false,
                Some(Effect::Sure { .. }) | None => {}
            }
        }
        match effect {
            Effect::Sure { accepts, rest } => {
                if let Some(reading) = rest {
                    out.push(Thread { place: Place::Within { reading, next }, ..after.clone() });
                }
                if !accepts {
                    return Some(());
                }
                // A regex has one match, so it ends here only if it does not end later.
                rest.into_iter().for_each(|rest| after.add_veto(rest));
            }
            Effect::Perhaps => after.is_sure = false,
            Effect::Scanned => {
                out.push(Thread::lost(thread.branch));
                return Some(());
            }
            Effect::Mixed => return None,
        }
        self.reach.settle(&mut after, next);
        out.push(after);
        Some(())
    }

    /// The branch of the threads, or else the node that they are.
    fn advise(&mut self, mut node: Node, cost: usize) -> Advice {
        let sole_branch = |threads: &[Thread]| {
            threads
                .first()
                .map(|first| first.branch)
                .filter(|&branch| threads.iter().all(|one| one.branch == branch))
        };
        if sole_branch(&node.threads).is_none() {
            node.has_dropped |= thread::drop_outranked(&mut node.threads, self.may_outrank);
        }
        match sole_branch(&node.threads) {
            _ if node.threads.is_empty() => return Advice::Fail,
            Some(branch) if node.has_dropped => return Advice::Best(branch),
            Some(branch) => return Advice::Only(branch),
            None => thread::normalize(&mut node.threads),
        }
        self.reach.work += 32 + 16 * node.threads.len();
        if let Some(&number) = self.numbers.get(&node) {
            return Advice::ReadOn(number);
        }
        if is_hopeless(&node.threads) || self.nodes.len() == MAX_NODES {
            return Advice::Open(rivals(&node.threads));
        }
        let number = self.nodes.len();
        self.queue.push(Reverse((cost + node.threads.len(), number)));
        self.numbers.insert(node.clone(), number);
        self.nodes.push(node);
        Advice::ReadOn(number)
    }
}

/// Symbols that all do the same to a node's threads.
struct Classes {
    /// `None` for a symbol that is not open.
    of_symbol: Vec<Option<usize>>,
    /// A symbol of each class.
    samples: Vec<Symbol>,
}

fn rivals(threads: &[Thread]) -> Rivals {
    threads.iter().fold(Rivals::default(), |rivals, thread| rivals.with(thread.branch))
}

/// Whether reading on is unlikely to tell the branches apart, as they are all in the same places, or
/// there is nothing more to read.
fn is_hopeless(threads: &[Thread]) -> bool {
    if threads.iter().any(|thread| thread.place == Place::Finished) {
        return true;
    }
    let is_shared = |group: &[Thread]| group[0].branch != group[group.len() - 1].branch;
    let groups = || threads.chunk_by(Thread::is_beside);
    let has_vetoes = threads.iter().any(|thread| !thread.vetoes.is_empty());
    groups().any(|group| group[0].place == Place::Lost && is_shared(group))
        || !has_vetoes && groups().all(is_shared)
}
