//! What is known of the rules as they are written. This file finds which can match nothing and which can
//! finish; `left_calls.rs` and `beginnings.rs` find the rest.

use super::bits::Bits;
use crate::{
    graph,
    hash::Map,
    lower::{Alternative, Grammar, Item, Node, RuleId},
    syntax::Count,
    terminal::{LexerId, Lexers},
    vecs::PushAll,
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
    empty_texts: Bits,
    /// The lexer that stands for none. Under any other, a `@same` reads a token.
    no_lexer: Option<LexerId>,
    /// For each rule, the lexers that can read its first terminal.
    pub rule_lexers: Vec<Lexers>,
    /// The lexer that each `@aligned` and `@indent` goes by, where that is not the one in force.
    pub(super) column_lexers: Map<usize, LexerId>,
}

impl Facts {
    /// Also makes a chain of each rule whose left recursion is allowed and plain.
    pub fn new(grammar: &mut Grammar<'_>) -> Facts {
        let mut facts = Facts::default();
        let (mut starts, mut is_broken) = (Vec::new(), Vec::new());
        for (id, rule) in grammar.rules.iter().enumerate() {
            let mut callees = Vec::new();
            rule.walk(&mut |item| callees.push_all(item.callee()));
            facts.calls.push(callees);
            is_broken.push(rule.is_broken);
            if rule.is_start {
                starts.push(id);
            }
        }
        for terminal in &grammar.terminals.all {
            facts.empty_terminals.push(terminal.is_nullable());
        }
        facts.no_lexer = grammar.terminals.blocks.iter().position(Option::is_none);
        facts.reachable = graph::reachable(&facts.calls, starts);
        facts.finishes = matching_rules(grammar, &facts.calls, is_broken, &|_| true);
        facts.find_nullable(grammar);
        facts.find_beginnings(grammar);
        facts.find_left_recursion(grammar);
        facts.find_cyclic(grammar);
        facts
    }

    /// A `@same` is nullable if its item is, which may make more rules nullable in turn.
    fn find_nullable(&mut self, grammar: &Grammar<'_>) {
        let mut captured = Vec::new();
        for rule in &grammar.rules {
            rule.walk_all(&mut |item| {
                if item.is_captured {
                    captured.push(item);
                }
            });
        }
        loop {
            let none = vec![false; grammar.rules.len()];
            self.nullable = matching_rules(grammar, &self.calls, none, &|item| self.is_empty_leaf(item));
            let mut empty = Bits::default();
            for &item in &captured {
                if self.is_nullable(item) {
                    empty.insert(item.id);
                }
            }
            if !self.empty_texts.absorb(&empty) {
                return;
            }
        }
    }

    fn is_empty_leaf(&self, item: &Item<'_>) -> bool {
        match item.node {
            Node::Terminal(id, _) | Node::Number(id, ..) => self.empty_terminals[id],
            Node::Take(length) | Node::Sized(length, _) => length.may_be_zero(),
            Node::Same(id) => self.empty_texts.contains(id) && self.no_lexer == Some(item.lexer),
            _ => false,
        }
    }

    pub fn is_nullable(&self, item: &Item<'_>) -> bool {
        can_match(item, &self.nullable, &|item| self.is_empty_leaf(item))
    }

    pub fn all_nullable(&self, items: &[&Item<'_>]) -> bool {
        items.iter().all(|item| self.is_nullable(item))
    }
}

/// Says which terminals, lengths, `@error`s and mistakes may be used.
type Allows<'a> = &'a dyn Fn(&Item<'_>) -> bool;

/// Adds to the rules that are `found` all that can be matched using only those and what is allowed.
fn matching_rules(
    grammar: &Grammar<'_>,
    calls: &[Vec<RuleId>],
    mut found: Vec<bool>,
    allows: Allows<'_>,
) -> Vec<bool> {
    graph::settle(&graph::reversed(calls), &mut |id| {
        let is_new = !found[id] && any_can_match(&grammar.rules[id].alternatives, &found, allows);
        found[id] |= is_new;
        is_new
    });
    found
}

fn any_can_match(alternatives: &[Alternative<'_>], rules: &[bool], allows: Allows<'_>) -> bool {
    for alternative in alternatives {
        if alternative.items.iter().all(|item| can_match(item, rules, allows)) {
            return true;
        }
    }
    false
}

fn can_match(item: &Item<'_>, rules: &[bool], allows: Allows<'_>) -> bool {
    match &item.node {
        Node::Call(rule) => rules[*rule],
        Node::Group(cases) | Node::Text(cases) | Node::Indent(cases) => any_can_match(cases, rules, allows),
        Node::Sized(_, cases) => allows(item) && any_can_match(cases, rules, allows),
        Node::Repeat(inner, Count::Between(1.., _)) => can_match(inner, rules, allows),
        Node::List(parts, form) => form.may_be_empty || can_match(&parts[0], rules, allows),
        Node::Repeat(..)
        | Node::Look { .. }
        | Node::Probe { .. }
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
        | Node::Broken => allows(item),
    }
}
