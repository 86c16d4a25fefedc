//! Searches for an input with two parses, shortest first, within a fixed budget.
//!
//! Two parsers take different branches of a contested choice, and are then stepped together over
//! the same terminals until their stacks agree. What called their rule is not chosen until one of
//! them needs to return to it. Every find is checked against real text before it is reported.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, HashMap, HashSet},
};

use super::{
    conflict::{describe_branch, place},
    example::{self, Event, Example, MAX_COST, NOT_EMPTY},
};
use crate::{
    analysis::{ChoiceId, Condition, Facts, Machine, Prediction, Shortest, State, StateId},
    lower::{Grammar, RuleId},
    report::{Lint, Mistake, Report},
    sort,
    terminal::{TerminalId, Word},
};

/// The pairs of stacks looked at: for a whole grammar, and the least and most for one conflict.
const BUDGET: usize = 24_000;
const SHARE: (usize, usize) = (400, 6_000);
const MAX_STACK: usize = 24;

pub fn check(grammar: &Grammar<'_>, facts: &Facts, machine: &Machine<'_, '_>, report: &mut Report) {
    let mut conflicts = Vec::new();
    for (choice, row) in machine.predictions.iter().enumerate() {
        let rule = machine.states.choices[choice].rule;
        let is_written = machine.states.choices[choice].states[0] < machine.states.written;
        if is_written
            && facts.reachable[rule]
            && !grammar.syntax.allows(Some(grammar.rules[rule].syntax), Lint::Ambiguous)
        {
            for (_, branches) in Prediction::conflicts(row) {
                let pairs = branches
                    .iter()
                    .enumerate()
                    .flat_map(|(index, &a)| branches[index + 1..].iter().map(move |&b| (choice, a, b)));
                conflicts.extend(pairs.take(64));
            }
        }
    }
    sort::by_key(&mut conflicts, |&(choice, a, b)| (choice as u64) << 32 | (a as u64) << 16 | b as u64);
    conflicts.dedup();
    if conflicts.is_empty() {
        return;
    }
    let shortest = &Shortest::new(grammar, &machine.states);
    let share = (BUDGET / conflicts.len()).clamp(SHARE.0, SHARE.1);
    let mut search = Search {
        grammar,
        machine,
        shortest,
        sites: machine.states.call_sites(),
        words: HashMap::new(),
        trail: Vec::new(),
        work: 0,
    };
    let mut best: Vec<Find> = Vec::new();
    for (choice, a, b) in conflicts {
        let limit = BUDGET.min(search.work + share);
        best.extend(search.run(choice, [a, b], limit));
    }
    // One warning for each rule, and none that repeats another's input.
    sort::by_key(&mut best, |find| find.example.words.len() as u64);
    let (mut rules, mut inputs) = (HashSet::new(), HashSet::new());
    best.retain(|find| {
        !inputs.contains(&find.example.shown)
            && rules.insert(machine.states.choices[find.choice].rule)
            && inputs.insert(find.example.shown.clone())
    });
    sort::by_key(&mut best, |find| machine.states.choices[find.choice].rule as u64);
    best.iter().for_each(|find| report.warn(Lint::Ambiguous, find.mistake(grammar, machine)));
}

/// What both parsers have done since they parted.
#[derive(Clone, Copy)]
enum Move {
    /// One takes a branch.
    Take(usize, usize),
    /// Both match this rule in its shortest way.
    Skip(RuleId),
    /// Their outermost rule turns out to be called from this state.
    Within(StateId),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    /// The last state of each is the current one.
    stacks: [Vec<StateId>; 2],
    /// The cost of the input so far, from the start of the outermost rule.
    spent: u64,
    /// Its last move in [`Search::trail`].
    trail: Option<usize>,
}

struct Search<'a> {
    grammar: &'a Grammar<'a>,
    machine: &'a Machine<'a, 'a>,
    shortest: &'a Shortest<'a>,
    sites: Vec<Vec<StateId>>,
    words: HashMap<(TerminalId, TerminalId), Option<Word>>,
    /// Moves, each with the one before it.
    trail: Vec<(Move, Option<usize>)>,
    work: usize,
}

struct Find {
    choice: ChoiceId,
    branches: [usize; 2],
    example: Example,
    parses: [Vec<Event>; 2],
}

impl Search<'_> {
    fn run(&mut self, choice: ChoiceId, branches: [usize; 2], limit: usize) -> Option<Find> {
        let states = &self.machine.states;
        let start = |&state: &StateId| match &states.all[state] {
            State::Choice { branches: all, .. } => Some((
                self.shortest.from_start[state].0,
                state,
                [vec![all[branches[0]]?], vec![all[branches[1]]?]],
            )),
            _ => None,
        };
        let (spent, state, stacks) = states.choices[choice].states.iter().filter_map(start).min()?;
        let (mut queue, mut seen) = (BinaryHeap::new(), HashSet::new());
        let mut next = vec![Pair { stacks, spent, trail: None }];
        while self.work < limit {
            for pair in next.drain(..) {
                self.work += 1;
                let (estimate, size) = (self.estimate(&pair), pair.stacks[0].len() + pair.stacks[1].len());
                if estimate <= MAX_COST && size <= MAX_STACK {
                    queue.push(Reverse((estimate / Shortest::TERMINAL, size, Reverse(self.work), pair)));
                }
            }
            let Reverse((.., pair)) = queue.pop()?;
            if pair.stacks[0] == pair.stacks[1] {
                self.work += 50;
                if let Some(find) = self.confirm(&pair, state, choice, branches) {
                    return Some(find);
                }
            } else if seen.insert(pair.stacks.clone()) {
                self.expand(&pair, &mut next);
            }
        }
        None
    }

    fn rule_of(&self, pair: &Pair) -> RuleId {
        self.machine.states.owners[pair.stacks[0][0]]
    }

    /// The least cost of a whole input by way of this pair.
    fn estimate(&self, pair: &Pair) -> u64 {
        let rest = |stack: &Vec<StateId>| {
            stack.iter().map(|&state| self.shortest.to_end[state]).fold(0, u64::saturating_add)
        };
        let around = self.shortest.around[self.rule_of(pair)].0;
        pair.spent.saturating_add(rest(&pair.stacks[0]).max(rest(&pair.stacks[1]))).saturating_add(around)
    }

    fn expand(&mut self, pair: &Pair, next: &mut Vec<Pair>) {
        let (machine, states) = (self.machine, &self.machine.states);
        let tops = pair.stacks.each_ref().map(|stack| stack[stack.len() - 1]);
        let replaced = |pair: &Pair, side: usize, with: &[StateId]| {
            let mut pair = pair.clone();
            pair.stacks[side].pop();
            pair.stacks[side].extend(with);
            pair
        };
        for (side, top) in tops.into_iter().enumerate() {
            match states.all[top] {
                State::Return if pair.stacks[side].len() > 1 => return next.push(replaced(pair, side, &[])),
                State::Condition { condition, .. }
                    if condition.reads_text() || matches!(condition, Condition::Count { .. }) =>
                {
                    return;
                }
                State::Look { next: then, .. }
                | State::Operator { next: then, .. }
                | State::Condition { next: then, .. } => {
                    return next.push(replaced(pair, side, &[then]));
                }
                _ => {}
            }
        }
        for side in 0..2 {
            if let State::Choice { branches, .. } = &states.all[tops[side]] {
                for (branch, state) in
                    branches.iter().enumerate().rev().filter_map(|(branch, state)| Some((branch, (*state)?)))
                {
                    let (own, other) = (&machine.sets.ahead[state], &machine.sets.ahead[tops[1 - side]]);
                    if own.keys.meets(&other.keys) || (own.lexers | other.lexers).count_ones() > 1 {
                        next.push(self.moved(replaced(pair, side, &[state]), Move::Take(side, branch), 0));
                    }
                }
                return;
            }
        }
        let terminals = &self.grammar.terminals;
        let is_nullable = |id: TerminalId| terminals.all[id].is_nullable();
        for (side, top) in tops.into_iter().enumerate() {
            if let State::Terminal { terminal: id, next: then } = states.all[top]
                && is_nullable(id)
            {
                next.push(replaced(pair, side, &[then]));
            }
        }
        let both = |a: StateId, b: StateId| replaced(&replaced(pair, 0, &[a]), 1, &[b]);
        let enter =
            |side: usize, rule: RuleId, then: StateId| replaced(pair, side, &[then, states.entries[rule]]);
        match (&states.all[tops[0]], &states.all[tops[1]]) {
            (&State::Call { rule: a, next: x }, &State::Call { rule: b, next: y }) => {
                next.extend([enter(0, a, x), enter(1, b, y)]);
                if a == b {
                    next.push(self.moved(both(x, y), Move::Skip(a), self.shortest.to_end[states.entries[a]]));
                }
            }
            (&State::Call { rule, next: then }, _) => next.push(enter(0, rule, then)),
            (_, &State::Call { rule, next: then }) => next.push(enter(1, rule, then)),
            (&State::Terminal { terminal: a, next: x }, &State::Terminal { terminal: b, next: y })
                if self.word(a, b).is_some() =>
            {
                let shifted = Pair { spent: pair.spent + Shortest::TERMINAL, ..both(x, y) };
                let sides = [a, b].into_iter().enumerate().filter(|&(_, id)| is_nullable(id));
                next.push(
                    sides.fold(shifted, |pair, (side, _)| self.moved(pair, Move::Take(side, NOT_EMPTY), 0)),
                );
            }
            (State::Terminal { .. }, State::Return) | (State::Return, State::Terminal { .. }) => {
                for site in self.sites[self.rule_of(pair)].clone() {
                    let mut wider = pair.clone();
                    wider
                        .stacks
                        .iter_mut()
                        .for_each(|stack| stack.insert(0, states.all[site].successors()[0]));
                    next.push(self.moved(wider, Move::Within(site), self.shortest.from_start[site].0));
                }
            }
            _ => {}
        }
    }

    fn moved(&mut self, pair: Pair, step: Move, cost: u64) -> Pair {
        self.trail.push((step, pair.trail));
        Pair { spent: pair.spent.saturating_add(cost), trail: Some(self.trail.len() - 1), ..pair }
    }

    fn word(&mut self, a: TerminalId, b: TerminalId) -> Option<&Word> {
        self.words
            .entry((a, b))
            .or_insert_with(|| example::common_word(&self.grammar.terminals, a, b))
            .as_ref()
    }

    /// The whole input and its parses, if the parser would really find both.
    fn confirm(
        &mut self,
        pair: &Pair,
        state: StateId,
        choice: ChoiceId,
        branches: [usize; 2],
    ) -> Option<Find> {
        let moves: Vec<Move> = std::iter::successors(pair.trail, |&index| self.trail[index].1)
            .map(|index| self.trail[index].0)
            .collect();
        let mut lead = self.shortest.lead(state);
        let mut taken = branches.map(|branch| vec![branch]);
        for &step in moves.iter().rev() {
            match step {
                Move::Take(side, branch) => taken[side].push(branch),
                Move::Skip(rule) => taken
                    .iter_mut()
                    .for_each(|taken| self.shortest.finish(self.machine.states.entries[rule], taken)),
                Move::Within(site) => lead = [self.shortest.lead(site), lead].concat(),
            }
        }
        let (start, outer) = self.shortest.entry(self.rule_of(pair));
        let parses = taken.map(|taken| {
            example::derive(
                self.grammar,
                self.machine,
                self.shortest,
                start,
                &[&outer[..], &lead, &taken].concat(),
                true,
            )
        });
        let pairs = example::terminals_of(&parses[0]).zip(example::terminals_of(&parses[1]));
        let words: Vec<(TerminalId, Word)> =
            pairs.map(|(a, b)| Some((a, self.word(a, b)?.clone()))).collect::<Option<_>>()?;
        let example = Example::new(&self.grammar.terminals, self.machine, &parses[0], &words);
        parses.iter().all(|parse| example.bears_out(self.grammar, self.machine, parse)).then_some(Find {
            choice,
            branches,
            example,
            parses,
        })
    }
}

impl Find {
    fn mistake(&self, grammar: &Grammar<'_>, machine: &Machine<'_, '_>) -> Mistake {
        let [first, second] = self.parses.each_ref().map(|parse| self.draw(grammar, parse));
        let [a, b] = self.branches.map(|branch| describe_branch(machine, self.choice, branch));
        let rule = &grammar.rules[machine.states.choices[self.choice].rule].name;
        let mut mistake = Mistake::new(
            place(machine, self.choice, self.branches[1]),
            format!("the input {} has two parses", self.example.shown),
        );
        mistake = mistake.line(format!("    {first}")).line(format!("    {second}"));
        mistake
            .note(format!("they part in `{rule}`, where the first takes {a} and the second {b}; `parse` prefers the first"))
            .help("change the rules so that only one fits; for operators, use `precedence`")
    }

    /// The parse as an S-expression, as `Tree` shows it.
    fn draw(&self, grammar: &Grammar<'_>, parse: &[Event]) -> String {
        let mut words = self.example.words.iter();
        let mut text = String::new();
        for event in parse {
            match *event {
                Event::Enter(rule) => text += &format!(" ({}", grammar.rules[rule].syntax.name),
                Event::Exit => text += ")",
                Event::Terminal(_) => text.extend(words.next().map(|word| format!(" {word}"))),
                Event::Empty(_) | Event::Test(_) => {}
            }
        }
        text.trim_start().into()
    }
}
