//! Searches for inputs that may have two parses which part at a given choice, shortest first.
//!
//! Two parsers take different branches, and are then stepped together over the same tokens until their
//! stacks agree. What called their rule is not chosen until one of them needs to return to it.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{
    Context, Sentence,
    stacks::{EMPTY, StackId, Stacks},
    trail::{Move, Trail, Trails},
};
use crate::{
    analysis::{Bits, ChoiceId, Condition, Row, Shortest, State, StateId},
    check::example::{MAX_COST, Piece, Speller, pieces},
    hash::Set,
    lower::RuleId,
    sort,
    terminal::{TerminalId, Terminals},
};

/// The most pairs of branches that are tried for one choice.
const MOST_RIVALS: usize = 512;
const MOST_DEPTH: usize = 32;
/// Two parsers in the same state seldom need to part again, so that is tried as late as a much longer input.
const DETOUR: u64 = 8 * Shortest::TERMINAL;

#[derive(Clone, Copy)]
struct Pair {
    stacks: [StackId; 2],
    /// The outermost rule so far.
    root: RuleId,
    /// The cost of the input so far, from the start of that rule.
    spent: u64,
    trail: Option<Trail>,
    /// Numbers the two branches that it began with.
    rivals: usize,
}

pub struct Search<'a> {
    context: &'a Context<'a>,
    pub choice: ChoiceId,
    stacks: Stacks<'a>,
    pairs: Vec<Pair>,
    /// Indexes of pairs in the low half, by their rank in the high one.
    queue: BinaryHeap<Reverse<u64>>,
    seen: Set<([StackId; 2], RuleId)>,
    trails: Trails,
    /// For each two branches, whether they are still of interest.
    is_wanted: Vec<bool>,
    last_rivals: usize,
    pub work: usize,
}

impl<'a> Search<'a> {
    pub fn new(context: &'a Context<'a>, choice: ChoiceId) -> Self {
        let (states, stacks) =
            (&context.machine.states, Stacks::new(&context.machine.states, &context.shortest));
        let (pairs, queue, seen, trails, is_wanted) = Default::default();
        let mut search = Search {
            context,
            choice,
            stacks,
            pairs,
            queue,
            seen,
            trails,
            is_wanted,
            last_rivals: 0,
            work: 0,
        };
        let mut copies = states.choices[choice].states.clone();
        sort::by_key(&mut copies, |&state| context.shortest.from_start[state].cost);
        for &[a, b] in &rivals(&context.machine.predictions[choice]) {
            for &state in &copies {
                let branches = states.all[state].branches();
                if let (Some(a), Some(b)) = (branches[a], branches[b]) {
                    search.begin(state, [a, b]);
                    break;
                }
            }
        }
        search
    }

    /// Adds the pair that goes from a choice into two of its branches.
    fn begin(&mut self, choice: StateId, [a, b]: [StateId; 2]) {
        let stacks = [self.stacks.push(a, EMPTY), self.stacks.push(b, EMPTY)];
        let root = self.context.machine.states.owners[choice];
        let pair = Pair { stacks, root, spent: 0, trail: None, rivals: self.is_wanted.len() };
        self.is_wanted.push(true);
        self.add_after(pair, Move::Lead(choice), self.context.shortest.from_start[choice].cost);
    }

    /// How many pairs of branches it tries.
    pub fn breadth(&self) -> usize {
        self.is_wanted.len()
    }

    pub fn is_exhausted(&self) -> bool {
        self.queue.is_empty()
    }

    /// Stops looking at the two branches of the last sentence.
    pub fn drop_rivals(&mut self) {
        self.is_wanted[self.last_rivals] = false;
    }

    /// The next sentence, if it is found before the work reaches the `limit`.
    pub fn next(&mut self, speller: &mut Speller<'_>, limit: usize) -> Option<Sentence> {
        while self.work < limit {
            let Reverse(entry) = self.queue.pop()?;
            let pair = self.pairs[!(entry as u32) as usize];
            if !self.is_wanted[pair.rivals] {
                continue;
            }
            if pair.stacks[0] == pair.stacks[1] {
                self.last_rivals = pair.rivals;
                return Some(self.sentence(pair));
            }
            if self.seen.insert((pair.stacks, pair.root)) {
                self.expand(pair, speller);
            }
        }
        None
    }

    fn add(&mut self, pair: Pair) {
        self.work += 1;
        let (a, b) = (self.stacks.all[pair.stacks[0]], self.stacks.all[pair.stacks[1]]);
        let around = self.context.shortest.around[pair.root].cost;
        let estimate = pair.spent.saturating_add(a.cost.max(b.cost)).saturating_add(around);
        let depth = a.depth + b.depth;
        if estimate <= MAX_COST && depth <= MOST_DEPTH {
            // What has agreed is first, and the newest of those that tie.
            let rank = if pair.stacks[0] == pair.stacks[1] { 0 } else { 1 + depth as u64 }
                | (estimate / Shortest::TERMINAL) << 8;
            self.queue.push(Reverse(rank << 32 | u64::from(!(self.pairs.len() as u32))));
            self.pairs.push(pair);
        }
    }

    fn add_after(&mut self, pair: Pair, step: Move, cost: u64) {
        let trail = Some(self.trails.push(pair.trail, step));
        self.add(Pair { spent: pair.spent.saturating_add(cost), trail, ..pair });
    }

    /// The pair, with one side gone on to another state of its rule.
    fn moved(&mut self, mut pair: Pair, side: usize, state: StateId) -> Pair {
        pair.stacks[side] = self.stacks.push(state, self.stacks.all[pair.stacks[side]].rest);
        pair
    }

    fn entered(&mut self, pair: Pair, side: usize, rule: RuleId, next: StateId) -> Pair {
        let mut pair = self.moved(pair, side, next);
        pair.stacks[side] = self.stacks.push(self.context.machine.states.entries[rule], pair.stacks[side]);
        pair
    }

    fn may_agree(&self, a: StateId, b: StateId) -> bool {
        let (a, b) = (&self.context.machine.sets.ahead[a], &self.context.machine.sets.ahead[b]);
        a.keys.meets(&b.keys) || (a.lexers | b.lexers).count_ones() > 1
    }

    fn expand(&mut self, mut pair: Pair, speller: &mut Speller<'_>) {
        let (context, states) = (self.context, &self.context.machine.states);
        let top = |stack: StackId| {
            if stack == EMPTY { states.returns[pair.root] } else { self.stacks.all[stack].top }
        };
        let tops = [top(pair.stacks[0]), top(pair.stacks[1])];
        if !self.may_agree(tops[0], tops[1]) {
            return;
        }
        if tops[0] == tops[1] && matches!(states.all[tops[0]], State::Choice { .. }) {
            let stacks = [self.stacks.all[pair.stacks[0]].rest, self.stacks.all[pair.stacks[1]].rest];
            self.add_after(Pair { stacks, ..pair }, Move::Finish(tops[0]), context.shortest.to_end[tops[0]]);
            pair.spent += DETOUR;
        }
        for side in 0..2 {
            if self.expand_alone(pair, side, tops) {
                return;
            }
        }
        match (self.call(tops[0]), self.call(tops[1])) {
            (Some((a, x)), Some((b, y))) if a == b => {
                let half = self.entered(pair, 0, a, x);
                let both = self.entered(half, 1, b, y);
                self.add(both);
            }
            // The outer rule goes first, as it may begin with the other.
            (Some((rule, next)), other)
                if other.is_none_or(|(other, _)| context.heights[rule] > context.heights[other]) =>
            {
                let entered = self.entered(pair, 0, rule, next);
                self.add(entered);
            }
            (_, Some((rule, next))) => {
                let entered = self.entered(pair, 1, rule, next);
                self.add(entered);
            }
            _ => self.read(pair, tops, speller),
        }
    }

    /// Takes the step of one side, if that reads nothing and calls nothing.
    fn expand_alone(&mut self, pair: Pair, side: usize, tops: [StateId; 2]) -> bool {
        match self.context.machine.states.all[tops[side]] {
            State::Error { .. } | State::Condition { condition: Condition::Count { .. }, .. } => {}
            State::Condition { condition, .. } if condition.reads_text() => {}
            State::Look { next, .. } | State::Condition { next, .. } => {
                let moved = self.moved(pair, side, next);
                // The input is spelled as the first side reads it.
                if side == 0 {
                    self.add_after(moved, Move::Pass(Piece::Passing(tops[0])), 0);
                } else {
                    self.add(moved);
                }
            }
            State::Choice { ref branches, .. } => {
                self.work += branches.len() / 16;
                for &branch in branches.iter().rev() {
                    if let Some(state) = branch
                        && self.may_agree(state, tops[1 - side])
                    {
                        let moved = self.moved(pair, side, state);
                        self.add(moved);
                    }
                }
            }
            _ => return false,
        }
        true
    }

    /// The rule that a state calls and the state after it, unless that rule is one token.
    fn call(&self, state: StateId) -> Option<(RuleId, StateId)> {
        match self.context.machine.states.all[state] {
            State::Call { rule, next } if !self.context.is_token[rule] => Some((rule, next)),
            _ => None,
        }
    }

    /// The terminals of which a state reads one, and the state after it.
    fn token(&self, state: StateId) -> Option<(Bits, StateId)> {
        let machine = self.context.machine;
        match machine.states.all[state] {
            State::Terminal { terminal, next } => Some((Bits::only(terminal), next)),
            State::Call { rule, next } => {
                Some((machine.sets.first[machine.states.entries[rule]].terminals.clone(), next))
            }
            _ => None,
        }
    }

    /// Each side is at a token or at the end of the outermost rule.
    fn read(&mut self, pair: Pair, tops: [StateId; 2], speller: &mut Speller<'_>) {
        let (context, states) = (self.context, &self.context.machine.states);
        for (side, &top) in tops.iter().enumerate() {
            if let State::Terminal { terminal, next } = states.all[top]
                && context.grammar.terminals.all[terminal].is_nullable()
            {
                let moved = self.moved(pair, side, next);
                self.add(moved);
            }
        }
        let (Some((own, x)), Some((other, y))) = (self.token(tops[0]), self.token(tops[1])) else {
            return self.widen(pair, tops[usize::from(pair.stacks[0] == EMPTY)]);
        };
        if let Some(token) = common_token(&context.grammar.terminals, &own, &other, speller) {
            let half = self.moved(pair, 0, x);
            let both = self.moved(half, 1, y);
            self.add_after(both, Move::Pass(token), Shortest::TERMINAL);
        }
    }

    /// Lets the outermost rule return to each caller that can go on as the side at `waiting` does.
    fn widen(&mut self, pair: Pair, waiting: StateId) {
        let (context, states) = (self.context, &self.context.machine.states);
        self.work += context.sites[pair.root].len() / 16;
        for &site in &context.sites[pair.root] {
            if let State::Call { next, .. } = states.all[site]
                && self.may_agree(next, waiting)
            {
                let [a, b] = pair.stacks;
                let stacks = [self.stacks.push_beneath(a, next), self.stacks.push_beneath(b, next)];
                let wider = Pair { stacks, root: states.owners[site], ..pair };
                self.add_after(wider, Move::Lead(site), context.shortest.from_start[site].cost);
            }
        }
    }

    fn sentence(&self, pair: Pair) -> Sentence {
        let shortest = &self.context.shortest;
        let mut rest = Vec::new();
        for state in self.stacks.states_of(pair.stacks[0]) {
            shortest.finish(state, &mut rest);
        }
        let mut all = self.trails.pieces(pair.trail, shortest);
        all.append(&mut pieces(&rest));
        self.context.sentence(pair.root, &all)
    }
}

/// A token that a terminal of each set matches.
fn common_token(
    terminals: &Terminals<'_>,
    own: &Bits,
    other: &Bits,
    speller: &mut Speller<'_>,
) -> Option<Piece> {
    const MOST_TRIES: usize = 16;
    let mut tries = 0;
    let mut has_word = |a: TerminalId, b: TerminalId| {
        tries += 1;
        tries <= MOST_TRIES && speller.word(a, b).is_some()
    };
    // A name makes a plainer example than a soft keyword.
    if let Some(name) = own.iter().find(|&id| other.contains(id) && !terminals.all[id].is_literal())
        && has_word(name, name)
    {
        return Some(Piece::Token(name, name));
    }
    for id in own.iter() {
        if other.contains(id) && has_word(id, id) {
            return Some(Piece::Token(id, id));
        }
    }
    for a in own.iter().take(MOST_TRIES) {
        for b in other.iter().take(MOST_TRIES) {
            let may_share = terminals.keys.share(a, b) || terminals.all[a].lexer != terminals.all[b].lexer;
            if may_share && has_word(a, b) {
                return Some(Piece::Token(a, b));
            }
        }
    }
    None
}

/// The pairs of branches that some key leaves open.
fn rivals(row: &Row) -> Vec<[usize; 2]> {
    let (mut lists, mut longest) = (Vec::new(), 0);
    for (_, branches) in row.conflicts() {
        longest = longest.max(branches.len());
        if !lists.contains(&branches) {
            lists.push(branches);
        }
    }
    let (mut pairs, mut seen) = (Vec::new(), Set::default());
    // Neighbours come first, so that every branch is tried if not every pair can be.
    for distance in 1..longest {
        for list in &lists {
            for index in distance..list.len() {
                let pair = [list[index - distance], list[index]];
                if seen.insert(pair) {
                    pairs.push(pair);
                }
            }
        }
        if pairs.len() >= MOST_RIVALS {
            break;
        }
    }
    pairs
}
