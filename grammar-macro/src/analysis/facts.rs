//! Which rules can match nothing, which can finish, and how they recurse.

use std::collections::{HashMap, HashSet};

use crate::vecs::{CollectVec, PushAll};
use crate::{
    graph,
    lower::{Alternative, Grammar, Item, Node, Operator, Rule, RuleId},
    syntax::Count,
    terminal::{LexerId, Lexers},
};

#[derive(Default)]
pub struct Facts {
    /// The rules that each rule calls.
    pub calls: Vec<Vec<RuleId>>,
    /// Whether a `pub` rule leads to it.
    pub reachable: Vec<bool>,
    /// Whether it can match nothing.
    pub nullable: Vec<bool>,
    /// Whether it can match at all.
    pub finishes: Vec<bool>,
    /// The groups of rules that are left-recursive through each other, and are no chains.
    pub left_cycles: Vec<Vec<RuleId>>,
    /// Whether it may derive itself without consuming anything.
    pub cyclic: Vec<bool>,
    /// For each terminal, whether it can match nothing.
    empty_terminals: Vec<bool>,
    /// The ids of the labelled items whose text a `@same` can match although it is empty.
    empty_texts: HashSet<usize>,
    /// The lexer that stands for none. Under any other, a `@same` reads a token.
    no_lexer: Option<LexerId>,
    /// For each rule, the lexers that can read its first terminal.
    pub rule_lexers: Vec<Lexers>,
    /// The lexer that each `@aligned` and `@indent` goes by, where that is not the one in force.
    pub(super) column_lexers: HashMap<usize, LexerId>,
}

impl Facts {
    /// Also makes a chain of each rule whose left recursion is allowed and plain.
    pub fn new(grammar: &mut Grammar<'_>) -> Facts {
        let callees = |rule: &Rule<'_>| {
            let mut calls = Vec::new();
            rule.walk(&mut |item| calls.push_all(item.callee()));
            calls
        };
        let calls: Vec<Vec<RuleId>> = grammar.rules.iter().map(callees).collect_vec();
        let public = || (0..calls.len()).filter(|&rule| grammar.rules[rule].is_start);

        let empty_terminals: Vec<bool> =
            grammar.terminals.all.iter().map(|terminal| terminal.is_nullable()).collect_vec();
        let finishes = least(grammar, &calls, true, |_| true);
        let reachable = graph::reachable(&calls, public());
        let no_lexer = grammar.terminals.blocks.iter().position(Option::is_none);
        let mut facts = Facts { calls, reachable, finishes, empty_terminals, no_lexer, ..Facts::default() };
        facts.find_nullable(grammar);
        facts.find_beginnings(grammar);
        facts.find_loops(grammar);
        let lone_calls = grammar.rules.iter().map(|rule| facts.lone_calls(&rule.alternatives));
        facts.cyclic = graph::on_cycles(&lone_calls.collect_vec());
        facts
    }

    fn find_nullable(&mut self, grammar: &Grammar<'_>) {
        let mut captured = Vec::new();
        for rule in &grammar.rules {
            rule.walk_all(&mut |item| captured.push_all(item.is_captured.then_some(item)));
        }
        loop {
            self.nullable = least(grammar, &self.calls, false, |item| self.is_empty_leaf(item));
            let empty = captured.iter().filter(|item| self.is_nullable(item)).map(|item| item.id);
            let empty: HashSet<usize> = empty.collect();
            if std::mem::replace(&mut self.empty_texts, empty).len() == self.empty_texts.len() {
                return;
            }
        }
    }

    fn is_empty_leaf(&self, item: &Item<'_>) -> bool {
        match item.node {
            Node::Terminal(id, _) | Node::Number(id, ..) => self.empty_terminals[id],
            Node::Take(length) | Node::Sized(length, _) => length.may_be_zero(),
            Node::Same(id) => self.empty_texts.contains(&id) && self.no_lexer == Some(item.lexer),
            _ => false,
        }
    }

    pub fn is_nullable(&self, item: &Item<'_>) -> bool {
        holds(item, &self.nullable, &|item| self.is_empty_leaf(item))
    }

    pub fn all_nullable(&self, items: &[&Item<'_>]) -> bool {
        items.iter().all(|item| self.is_nullable(item))
    }

    /// The calls that a rule can make before it has consumed anything. Operands are not calls.
    pub fn left_calls<'a, 's>(&self, grammar: &'a Grammar<'s>, rule: RuleId) -> Vec<&'a Item<'s>> {
        let mut calls = Vec::new();
        for alternative in &grammar.rules[rule].alternatives {
            if alternative.operator.left == 0 || self.nullable[rule] {
                self.leading_calls(&alternative.inner_steps(), &mut calls);
            }
        }
        calls
    }

    /// Adds the calls that can be the first thing that the items match.
    pub fn leading_calls<'a, 's>(&self, items: &[&'a Item<'s>], calls: &mut Vec<&'a Item<'s>>) {
        for &item in items {
            match &item.node {
                Node::Call(_) => calls.push(item),
                Node::Repeat(_, Count::Between(_, Some(0))) => {}
                Node::Repeat(inner, _) | Node::Counted(inner, _) => self.leading_calls(&[inner], calls),
                Node::List(parts, _) => self.leading_calls(&[&parts[0], &parts[1]], calls),
                _ => item.cases().iter().for_each(|case| self.leading_calls(&case.steps(), calls)),
            }
            if !self.is_nullable(item) {
                return;
            }
        }
    }

    /// The rules that may match all that the alternatives do.
    fn lone_calls(&self, alternatives: &[Alternative<'_>]) -> Vec<RuleId> {
        let mut calls = Vec::new();
        for steps in alternatives.iter().map(Alternative::steps) {
            let solid = steps.iter().filter(|item| !self.is_nullable(item)).count();
            for item in steps.iter().filter(|item| solid == usize::from(!self.is_nullable(item))) {
                self.add_lone_calls(item, &mut calls);
            }
        }
        calls
    }

    fn add_lone_calls(&self, item: &Item<'_>, calls: &mut Vec<RuleId>) {
        match &item.node {
            Node::Call(rule) => calls.push(*rule),
            Node::Repeat(inner, Count::Between(2.., _)) if !self.is_nullable(inner) => {}
            Node::Repeat(inner, _) | Node::Counted(inner, _) => self.add_lone_calls(inner, calls),
            Node::List(parts, _) => parts[..1 + usize::from(self.is_nullable(&parts[0]))]
                .iter()
                .for_each(|part| self.add_lone_calls(part, calls)),
            _ => calls.append(&mut self.lone_calls(item.cases())),
        }
    }

    /// Turns `a ::= a x | y` into the loop `y x*`, unless `a` would still be left-recursive.
    fn find_loops(&mut self, grammar: &mut Grammar<'_>) {
        let ids = 0..grammar.rules.len();
        let loops: Vec<RuleId> = ids.clone().filter(|&rule| self.is_plain(grammar, rule)).collect_vec();
        loops.iter().for_each(|&rule| set_loop(&mut grammar.rules[rule], rule, true));
        let edges =
            ids.map(|rule| self.left_calls(grammar, rule).into_iter().filter_map(Item::callee).collect_vec());
        let edges: Vec<Vec<RuleId>> = edges.collect_vec();
        let (components, is_recursive) = (graph::components(&edges), graph::on_cycles(&edges));
        for rule in (0..edges.len()).filter(|&rule| is_recursive[rule]) {
            if loops.contains(&rule) {
                set_loop(&mut grammar.rules[rule], rule, false);
            }
            match self.left_cycles.iter_mut().find(|cycle| components[cycle[0]] == components[rule]) {
                Some(cycle) => cycle.push(rule),
                None => self.left_cycles.push(vec![rule]),
            }
        }
    }

    fn is_plain(&self, grammar: &Grammar<'_>, id: RuleId) -> bool {
        let rule = &grammar.rules[id];
        let rounds: Vec<_> = rule
            .alternatives
            .iter()
            .map(Alternative::steps)
            .filter(|steps| steps.first().is_some_and(|first| first.calls(id)))
            .collect_vec();
        grammar.allows_left_recursion(id)
            && !rule.is_chain
            && !rounds.iter().any(|steps| steps[0].is_captured)
            && (1..rule.alternatives.len()).contains(&rounds.len())
            && rounds.iter().all(|steps| !self.all_nullable(&steps[1..]) && !steps[steps.len() - 1].calls(id))
    }
}

fn set_loop(rule: &mut Rule<'_>, id: RuleId, is_loop: bool) {
    rule.is_chain = is_loop;
    for alternative in &mut rule.alternatives {
        let is_round = is_loop && alternative.steps().first().is_some_and(|first| first.calls(id));
        alternative.operator = Operator { left: is_round.into(), ..Operator::default() };
    }
}

/// The rules that can be matched using only the terminals, lengths, `@error`s and mistakes that `leaf` allows.
fn least(
    grammar: &Grammar<'_>,
    calls: &[Vec<RuleId>],
    if_broken: bool,
    leaf: impl Fn(&Item<'_>) -> bool,
) -> Vec<bool> {
    let mut found = vec![false; calls.len()];
    graph::settle(&graph::reversed(calls), &mut |id| {
        let rule = &grammar.rules[id];
        let is_new =
            !found[id] && (if_broken && rule.is_broken || any_holds(&rule.alternatives, &found, &leaf));
        found[id] |= is_new;
        is_new
    });
    found
}

fn any_holds(alternatives: &[Alternative<'_>], rules: &[bool], leaf: &impl Fn(&Item<'_>) -> bool) -> bool {
    alternatives.iter().any(|alternative| alternative.items.iter().all(|item| holds(item, rules, leaf)))
}

fn holds(item: &Item<'_>, rules: &[bool], leaf: &impl Fn(&Item<'_>) -> bool) -> bool {
    match &item.node {
        Node::Call(rule) => rules[*rule],
        Node::Group(cases) | Node::Text(cases) | Node::Indent(cases) => any_holds(cases, rules, leaf),
        Node::Sized(_, cases) => leaf(item) && any_holds(cases, rules, leaf),
        Node::Repeat(inner, count) => !matches!(count, Count::Between(1.., _)) || holds(inner, rules, leaf),
        Node::List(parts, form) => form.may_be_empty || holds(&parts[0], rules, leaf),
        Node::Look(..)
        | Node::Probe(..)
        | Node::Aligned
        | Node::Counted(..)
        | Node::Span
        | Node::EmptyText
        | Node::Unit => true,
        Node::Terminal(..)
        | Node::Number(..)
        | Node::Take(_)
        | Node::Same(_)
        | Node::Error
        | Node::Broken => leaf(item),
    }
}
