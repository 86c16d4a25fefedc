//! Finds the left recursion that can be read as a loop, from the inside out.
//!
//! In `list ::= prefix item; prefix ::= list "," | ();`, the branch `()` is a *base*: it does not
//! begin with a rule of the cycle. The others are *rounds*: each goes on from a match of its
//! *corner*, the rule that it begins with. Every match is one base and then some rounds.

use super::{bits::Bits, facts::Facts};
use crate::{
    graph,
    hash::Set,
    lower::{Alternative, End, Grammar, Item, Node, Path, RuleId},
    syntax::Count,
    vecs::PushAll,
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

    fn add_turns(&mut self, grammar: &'a Grammar<'s>, rule: RuleId) {
        let paths = match Path::head(&grammar.rules[rule].alternatives) {
            Path { steps, end: End::Choice(_, branches) } if steps.is_empty() => branches,
            only => vec![only],
        };
        for (branch, path) in paths.into_iter().enumerate() {
            let mut corner = None;
            if let Some(step) = path.steps.first()
                && is_call_into(&self.rules, step[0].1)
            {
                corner = step[0].1.callee();
            }
            self.turns.push(Turn { rule, branch, corner, path });
        }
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
                cycle.add_turns(grammar, rule);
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
        Some(&self.all[self.indexes[rule]?])
    }

    /// The rules that one function matches: those of this rule's cycle, or else itself alone.
    pub fn rules_with(&self, rule: RuleId) -> Vec<RuleId> {
        match self.of(rule) {
            Some(cycle) => cycle.rules.clone(),
            None => vec![rule],
        }
    }

    fn find_goals(&mut self, grammar: &Grammar<'_>) {
        let mut is_called = vec![false; grammar.rules.len()];
        for callees in &self.real_calls(grammar) {
            for &callee in callees {
                is_called[callee] = true;
            }
        }
        for cycle in &mut self.all {
            for &rule in &cycle.rules {
                if is_called[rule] || grammar.rules[rule].is_start {
                    cycle.goals.push(rule);
                }
            }
            if cycle.goals.is_empty() {
                cycle.goals.push(cycle.rules[0]);
            }
        }
    }

    /// The rules that each rule calls, other than as a corner.
    fn real_calls(&self, grammar: &Grammar<'_>) -> Vec<Vec<RuleId>> {
        let mut corners = Bits::default();
        for cycle in &self.all {
            for turn in &cycle.turns {
                if turn.corner.is_some() {
                    for (_, item) in &turn.path.steps[0] {
                        corners.insert(item.id);
                    }
                }
            }
        }
        let mut calls = Vec::new();
        for rule in &grammar.rules {
            let mut callees = Vec::new();
            rule.walk(&mut |item| {
                if !corners.contains(item.id) {
                    callees.push_all(item.callee());
                }
            });
            calls.push(callees);
        }
        calls
    }

    /// The rule that stands for the function which matches this one. A cycle has one function.
    pub fn function_of(&self, rule: RuleId) -> RuleId {
        self.of(rule).map_or(rule, |cycle| cycle.rules[0])
    }

    /// The calls between functions that count as a level of nesting. All recursion passes one.
    pub fn nesting(&self, grammar: &Grammar<'_>) -> Set<(RuleId, RuleId)> {
        let mut calls = vec![Vec::new(); grammar.rules.len()];
        // The search begins at the `pub` rules, and then takes all that they do not reach.
        let mut roots = Vec::new();
        for (rule, callees) in self.real_calls(grammar).iter().enumerate() {
            for &callee in callees {
                calls[self.function_of(rule)].push(self.function_of(callee));
            }
            if grammar.rules[rule].is_start {
                roots.push(self.function_of(rule));
            }
        }
        roots.push_all(0..calls.len());
        let mut nesting = Set::default();
        graph::search(&calls, roots, |cycle, _| {
            nesting.insert((cycle[cycle.len() - 1], cycle[0]));
        });
        nesting
    }
}

/// Whether each of a rule's alternatives is plainly a base or a round.
fn can_turn(grammar: &Grammar<'_>, facts: &Facts, cycle: &[RuleId], id: RuleId) -> bool {
    let rule = &grammar.rules[id];
    if rule.is_chain || rule.is_broken || facts.cyclic[id] {
        return false;
    }
    for alternative in &rule.alternatives {
        let steps = alternative.steps();
        let is_round = matches!(steps[..], [first, ..] if is_call_into(cycle, first) && !first.is_captured);
        let (mut leading, mut corners) = (Vec::new(), 0);
        facts.leading_calls(&steps, &mut leading);
        for call in leading {
            corners += usize::from(is_call_into(cycle, call));
        }
        let has_hidden_corner = corners > usize::from(is_round);
        // In a loop it would nest, where a rule function of its own takes no stack for it.
        let is_right_recursive = !is_round && alternative_may_end_in(alternative, id);
        if has_hidden_corner || is_right_recursive {
            return false;
        }
    }
    true
}

fn is_call_into(cycle: &[RuleId], item: &Item<'_>) -> bool {
    matches!(item.node, Node::Call(callee) if cycle.contains(&callee))
}

fn alternative_may_end_in(alternative: &Alternative<'_>, rule: RuleId) -> bool {
    matches!(alternative.steps()[..], [.., last] if may_end_in(last, rule))
}

fn may_end_in(item: &Item<'_>, rule: RuleId) -> bool {
    match &item.node {
        Node::Repeat(inner, Count::Optional) => may_end_in(inner, rule),
        Node::Group(cases) | Node::Text(cases) => cases.iter().any(|case| alternative_may_end_in(case, rule)),
        _ => item.calls(rule),
    }
}
