//! Finds the left recursion that can be read as a loop, from the inside out.
//!
//! In `list ::= prefix item; prefix ::= list "," | ();`, the branch `()` is a *base*: it does not
//! begin with a rule of the cycle. The others are *rounds*: each goes on from a match of its
//! *corner*, the rule that it begins with. Every match is one base and then some rounds.

use std::collections::HashSet;

use super::facts::Facts;
use crate::vecs::{CollectVec, PushAll};
use crate::{
    graph,
    lower::{Alternative, End, Grammar, Item, Node, Path, RuleId},
    syntax::Count,
};

pub struct Cycle<'a, 's> {
    pub rules: Vec<RuleId>,
    /// The rules that are called other than as a corner.
    pub goals: Vec<RuleId>,
    /// The branches of all its rules, in order.
    pub turns: Vec<Turn<'a, 's>>,
}

/// A base or a round.
pub struct Turn<'a, 's> {
    pub rule: RuleId,
    /// Its number among the rule's branches.
    pub branch: usize,
    /// `None` for a base. The first step of the path is its call.
    pub corner: Option<RuleId>,
    pub path: Path<'a, 's>,
}

pub struct Cycles<'a, 's> {
    pub all: Vec<Cycle<'a, 's>>,
    /// For each rule, an index into `all`.
    indexes: Vec<Option<usize>>,
}

impl<'a, 's> Cycle<'a, 's> {
    /// The rounds that can follow a rule, or with `None` the bases.
    pub fn turns_after(&self, corner: Option<RuleId>) -> impl Iterator<Item = &Turn<'a, 's>> {
        self.turns.iter().filter(move |turn| turn.corner == corner)
    }
}

impl<'a, 's> Cycles<'a, 's> {
    pub fn none(grammar: &Grammar<'_>) -> Self {
        Cycles { all: Vec::new(), indexes: vec![None; grammar.rules.len()] }
    }

    pub fn new(grammar: &'a Grammar<'s>, facts: &Facts) -> Self {
        let mut cycles = Cycles::none(grammar);
        for rules in &facts.left_cycles {
            let mut cycle = Cycle { rules: rules.clone(), goals: Vec::new(), turns: Vec::new() };
            if !rules.iter().all(|&rule| can_turn(grammar, facts, rules, rule)) {
                continue;
            }
            for &rule in rules {
                cycle.turns.push_all(turns(grammar, rules, rule));
            }
            if cycle.turns_after(None).next().is_none() {
                continue;
            }
            for &rule in rules {
                cycles.indexes[rule] = Some(cycles.all.len());
            }
            cycles.all.push(cycle);
        }
        cycles.find_goals(grammar);
        cycles
    }

    pub fn of(&self, rule: RuleId) -> Option<&Cycle<'a, 's>> {
        self.indexes[rule].map(|index| &self.all[index])
    }

    /// The rules that one function matches: those of this rule's cycle, or else itself alone.
    pub fn rules_with(&self, rule: RuleId) -> Vec<RuleId> {
        self.of(rule).map_or(vec![rule], |cycle| cycle.rules.clone())
    }

    fn find_goals(&mut self, grammar: &Grammar<'_>) {
        let mut is_goal: Vec<bool> = grammar.rules.iter().map(|rule| rule.is_start).collect_vec();
        for callee in self.real_calls(grammar).into_iter().flatten() {
            is_goal[callee] = true;
        }
        for cycle in &mut self.all {
            cycle.goals = cycle.rules.iter().copied().filter(|&rule| is_goal[rule]).collect_vec();
            if cycle.goals.is_empty() {
                cycle.goals.push(cycle.rules[0]);
            }
        }
    }

    /// The rules that each rule calls, other than as a corner.
    fn real_calls(&self, grammar: &Grammar<'_>) -> Vec<Vec<RuleId>> {
        let mut corners = HashSet::new();
        for turn in self.all.iter().flat_map(|cycle| &cycle.turns).filter(|turn| turn.corner.is_some()) {
            corners.extend(turn.path.steps[0].iter().map(|(_, item)| item.id));
        }
        let mut calls = vec![Vec::new(); grammar.rules.len()];
        for (rule, calls) in grammar.rules.iter().zip(&mut calls) {
            rule.walk(&mut |item| calls.push_all(item.callee().filter(|_| !corners.contains(&item.id))));
        }
        calls
    }

    /// The rule that stands for the function which matches this one. A cycle has one function.
    pub fn function_of(&self, rule: RuleId) -> RuleId {
        self.of(rule).map_or(rule, |cycle| cycle.rules[0])
    }

    /// The calls between functions that count as a level of nesting. All recursion passes one.
    pub fn nesting(&self, grammar: &Grammar<'_>) -> HashSet<(RuleId, RuleId)> {
        let mut calls = vec![Vec::new(); grammar.rules.len()];
        for (rule, callees) in self.real_calls(grammar).into_iter().enumerate() {
            calls[self.function_of(rule)]
                .push_all(callees.into_iter().map(|callee| self.function_of(callee)));
        }
        let public = (0..calls.len()).filter(|&rule| grammar.rules[rule].is_start);
        let mut nesting = HashSet::new();
        graph::search(&calls, public.map(|rule| self.function_of(rule)).chain(0..calls.len()), |cycle, _| {
            nesting.insert((cycle[cycle.len() - 1], cycle[0]));
        });
        nesting
    }
}

/// Whether each of a rule's alternatives is plainly a base or a round.
fn can_turn(grammar: &Grammar<'_>, facts: &Facts, cycle: &[RuleId], id: RuleId) -> bool {
    let is_in_cycle = |item: &&Item<'_>| item.callee().is_some_and(|callee| cycle.contains(&callee));
    let is_plain = |alternative: &Alternative<'_>| {
        let steps = alternative.steps();
        let mut leading = Vec::new();
        facts.leading_calls(&steps, &mut leading);
        let is_round = steps.first().is_some_and(|first| is_in_cycle(first) && !first.is_captured);
        let has_hidden_corner = leading.into_iter().filter(is_in_cycle).count() > usize::from(is_round);
        // In a loop it would nest, where a rule function of its own takes no stack for it.
        let is_right_recursive = !is_round && steps.last().is_some_and(|last| may_end_in(last, id));
        !has_hidden_corner && !is_right_recursive
    };
    let rule = &grammar.rules[id];
    !rule.is_chain && !rule.is_broken && !facts.cyclic[id] && rule.alternatives.iter().all(is_plain)
}

fn may_end_in(item: &Item<'_>, rule: RuleId) -> bool {
    match &item.node {
        Node::Repeat(inner, Count::Optional) => may_end_in(inner, rule),
        Node::Group(cases) | Node::Text(cases) => {
            cases.iter().any(|case| case.steps().last().is_some_and(|last| may_end_in(last, rule)))
        }
        _ => item.calls(rule),
    }
}

fn turns<'a, 's>(grammar: &'a Grammar<'s>, cycle: &[RuleId], rule: RuleId) -> Vec<Turn<'a, 's>> {
    let paths = match Path::head(&grammar.rules[rule].alternatives) {
        Path { steps, end: End::Choice(_, branches) } if steps.is_empty() => branches,
        only => vec![only],
    };
    let turn = |(branch, path): (usize, Path<'a, 's>)| {
        let first = path.steps.first().and_then(|step| step[0].1.callee());
        Turn { rule, branch, corner: first.filter(|callee| cycle.contains(callee)), path }
    };
    paths.into_iter().enumerate().map(turn).collect_vec()
}
