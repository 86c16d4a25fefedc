//! Builds one choice's automaton. Each node is a set of threads, and the cheapest are expanded first.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{
    automaton::{Advice, Automaton, Rivals},
    reach::{Reach, Readers, Shunned},
    thread::{self, Caller, Place, Thread},
};
use crate::{
    analysis::{
        bits::Bits,
        states::{Choice, States},
    },
    hash::Map,
    terminal::LexerId,
    vecs::CollectVec,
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
    /// The nodes to expand in the low half, and the number of threads on the way to each in the high one.
    queue: BinaryHeap<Reverse<u64>>,
    /// For each thread of the first node, what it has just left.
    shunned: Vec<Option<Shunned>>,
}

impl<'r, 'a> Subsets<'r, 'a> {
    pub fn new(reach: &'r mut Reach<'a>, may_outrank: bool, work: usize) -> Self {
        let (limit, mut queue) = (reach.work + work, BinaryHeap::new());
        queue.push(Reverse(0));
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
        while self.reach.work < self.limit
            && let Some(Reverse(entry)) = self.queue.pop()
        {
            let (cost, node) = (entry >> 32, entry as u32 as usize);
            let Node { threads, has_dropped } = &self.nodes[node];
            let lexer = self.reach.lexer_for(threads);
            let sole = if *has_dropped { Advice::Best } else { Advice::Only };
            let mut row = self.reach.forecast(threads, lexer, sole);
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

    /// Makes the first node, unless the choice has too many branches.
    fn begin(&mut self, states: &States<'_, '_>, choice: &Choice<'_, '_>) -> Option<()> {
        let mut threads = Vec::new();
        for (copy, &state) in choice.states.iter().enumerate() {
            if !states.is_run[state] {
                continue;
            }
            let branches = states.all[state].branches();
            if branches.len() > Advice::MAX_BRANCHES {
                return None;
            }
            for (branch, &first) in branches.iter().enumerate() {
                let Some(first) = first else { continue };
                let mut thread = Thread { caller: Caller::Own(copy), is_sure: true, ..Thread::lost(branch) };
                self.reach.settle(&mut thread, first);
                threads.push(thread);
                let is_exit = self.may_outrank && choice.exit == Some(branch);
                self.shunned.push(is_exit.then_some(Shunned { state, exit: first }));
            }
        }
        self.nodes.push(Node { threads, has_dropped: false });
        Some(())
    }

    /// Follows the threads over the symbols that are open in `row`. They stay so if that is too much work.
    fn expand(&mut self, node: usize, lexer: LexerId, cost: u64, row: &mut [Advice]) {
        let (mut open, mut keys) = (Vec::new(), Bits::default());
        for (symbol, advice) in row.iter().enumerate() {
            if let Advice::Open(_) = advice {
                open.push(symbol);
                keys.insert(self.reach.alphabet.key_of(symbol));
            }
        }
        if open.is_empty() {
            return;
        }
        let mut readers = Readers::new(lexer);
        for (index, thread) in self.nodes[node].threads.iter().enumerate() {
            let shunned = if node == 0 { self.shunned[index] } else { None };
            self.reach.spread(thread, shunned, &keys, self.limit, &mut readers);
        }
        if self.reach.work >= self.limit {
            return;
        }
        let has_dropped = self.nodes[node].has_dropped || readers.has_shunned;
        let classes = self.reach.classes(&readers.threads, &open);
        let mut successors: Vec<Option<Vec<Thread>>> = vec![Some(Vec::new()); classes.samples.len()];
        for thread in &readers.threads {
            if self.reach.work >= self.limit {
                return;
            }
            self.reach.read(thread, &classes, &mut successors);
        }
        let mut by_class = Vec::new();
        for threads in &mut successors {
            by_class.push(threads.take().map(|threads| self.advise(Node { threads, has_dropped }, cost)));
        }
        for symbol in open {
            if let Some(class) = classes.of_symbol[symbol]
                && let Some(advice) = by_class[class]
            {
                row[symbol] = advice;
            }
        }
    }

    /// The branch of the threads, or else the node that they are.
    fn advise(&mut self, mut node: Node, cost: u64) -> Advice {
        if node.threads.is_empty() {
            return Advice::Fail;
        }
        if sole_branch(&node.threads).is_none() {
            node.has_dropped |= thread::drop_outranked(&mut node.threads, self.may_outrank);
        }
        match sole_branch(&node.threads) {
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
        let cost = cost + node.threads.len() as u64;
        self.queue.push(Reverse(cost << 32 | number as u64));
        self.numbers.insert(node.clone(), number);
        self.nodes.push(node);
        Advice::ReadOn(number)
    }
}

fn sole_branch(threads: &[Thread]) -> Option<usize> {
    let branch = threads.first()?.branch;
    threads.iter().all(|thread| thread.branch == branch).then_some(branch)
}

fn rivals(threads: &[Thread]) -> Rivals {
    let mut rivals = Rivals::default();
    for thread in threads {
        rivals = rivals.with(thread.branch);
    }
    rivals
}

/// Whether reading on is unlikely to tell the branches apart, as they are all in the same places, or
/// there is nothing more to read.
fn is_hopeless(threads: &[Thread]) -> bool {
    let mut has_vetoes = false;
    for thread in threads {
        if thread.place == Place::Finished {
            return true;
        }
        has_vetoes |= !thread.vetoes.is_empty();
    }
    let mut all_are_shared = true;
    for group in threads.chunk_by(Thread::is_beside) {
        let is_shared = group[0].branch != group[group.len() - 1].branch;
        if is_shared && group[0].place == Place::Lost {
            return true;
        }
        all_are_shared &= is_shared;
    }
    all_are_shared && !has_vetoes
}
