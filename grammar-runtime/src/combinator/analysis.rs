//! Finds what can match nothing in a hand-built parser, and how its rules recurse.

use alloc::{vec, vec::Vec};

use super::program::{Program, Symbol};
use crate::table::Recursion;

pub(super) struct Analysis<'p, 'i, I: ?Sized> {
    program: &'p Program<'i, I>,
    /// What each alternative of each rule matches.
    pub rules: Vec<Vec<Vec<Symbol>>>,
    nullable: Vec<bool>,
}

pub(super) struct Recursions {
    /// Which rules are plain left recursion, and run as loops.
    pub loops: Vec<bool>,
    /// What other left recursion each rule has.
    pub others: Vec<Recursion>,
}

impl<'p, 'i, I: ?Sized> Analysis<'p, 'i, I> {
    pub fn new(program: &'p Program<'i, I>) -> Self {
        let rules = program
            .rules
            .iter()
            .map(|rule| rule.alternatives.iter().map(|ops| program.symbols(ops)).collect())
            .collect();
        let mut analysis = Analysis { program, rules, nullable: vec![false; program.rules.len()] };
        let mut changed = true;
        while core::mem::take(&mut changed) {
            for rule in (0..analysis.rules.len()).rev() {
                if !analysis.nullable[rule]
                    && analysis.rules[rule].iter().any(|symbols| analysis.all_nullable(symbols))
                {
                    (analysis.nullable[rule], changed) = (true, true);
                }
            }
        }
        analysis
    }

    pub fn recursions(&self) -> Recursions {
        let ids = || 0..self.rules.len();
        let mut loops: Vec<bool> = ids().map(|rule| self.could_loop(rule)).collect();
        let left: Vec<bool> =
            ids().map(|rule| self.reaches_itself(rule, |from| self.left_calls(from, loops[from]))).collect();
        ids().for_each(|rule| loops[rule] &= self.program.rules[rule].is_many || !left[rule]);
        let other = |rule: usize| match left[rule] {
            _ if self.reaches_itself(rule, |from| self.lone_calls(from)) => Recursion::Cyclic,
            true => Recursion::Hidden,
            false => Recursion::None,
        };
        Recursions { loops, others: ids().map(other).collect() }
    }

    fn all_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| match symbol {
            Symbol::Rule(rule) => self.nullable[rule],
            Symbol::Terminal(terminal) => self.program.matcher(terminal).is_nullable(),
        })
    }

    fn could_loop(&self, rule: usize) -> bool {
        let own = Symbol::Rule(self.program.rules[rule].twin);
        let rounds: Vec<&[Symbol]> =
            self.rules[rule].iter().filter_map(|symbols| symbols.strip_prefix(&[own])).collect();
        let has_empty_round = rounds.iter().any(|round| self.all_nullable(round));
        if self.program.rules[rule].is_many {
            assert!(
                !has_empty_round,
                "`many` repeats a parser that can match nothing, so it could go round for ever; make that parser match something"
            );
            return true;
        }
        (1..self.rules[rule].len()).contains(&rounds.len())
            && !has_empty_round
            && !rounds.iter().any(|round| round.ends_with(&[own]))
    }

    /// The rules that can be called before anything is consumed, less the call that a loop stands for.
    fn left_calls(&self, rule: usize, is_loop: bool) -> Vec<usize> {
        let own = self.program.rules[rule].twin;
        self.calls(rule, |before, callee, _| {
            self.all_nullable(before) && !(is_loop && before.is_empty() && callee == own)
        })
    }

    /// The rules that can match all that this one does.
    fn lone_calls(&self, rule: usize) -> Vec<usize> {
        self.calls(rule, |before, _, after| self.all_nullable(before) && self.all_nullable(after))
    }

    fn calls(&self, rule: usize, counts: impl Fn(&[Symbol], usize, &[Symbol]) -> bool) -> Vec<usize> {
        let mut calls = Vec::new();
        for symbols in &self.rules[rule] {
            for (index, &symbol) in symbols.iter().enumerate() {
                if let Symbol::Rule(callee) = symbol
                    && counts(&symbols[..index], callee, &symbols[index + 1..])
                {
                    calls.push(callee);
                }
            }
        }
        calls
    }

    fn reaches_itself(&self, rule: usize, edges: impl Fn(usize) -> Vec<usize>) -> bool {
        let mut seen = vec![false; self.rules.len()];
        let mut todo = edges(rule);
        while let Some(next) = todo.pop() {
            if !core::mem::replace(&mut seen[next], true) {
                todo.extend(edges(next));
            }
        }
        seen[rule]
    }
}
