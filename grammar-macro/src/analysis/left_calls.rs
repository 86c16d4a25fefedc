//! The calls that a rule can make before it has read anything, and so which rules are left-recursive and
//! which can derive themselves.

use super::facts::Facts;
use crate::{
    graph,
    lower::{Alternative, Grammar, Item, Node, Operator, Rule, RuleId},
    syntax::Count,
    vecs::PushAll,
};

impl Facts {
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

    /// For each rule, the rules of its `left_calls`, in the same order.
    pub fn left_callees(&self, grammar: &Grammar<'_>) -> Vec<Vec<RuleId>> {
        let mut edges = vec![Vec::new(); grammar.rules.len()];
        for (rule, callees) in edges.iter_mut().enumerate() {
            for call in self.left_calls(grammar, rule) {
                callees.push_all(call.callee());
            }
        }
        edges
    }

    /// Adds the calls that can be the first thing that the items match.
    pub fn leading_calls<'a, 's>(&self, items: &[&'a Item<'s>], calls: &mut Vec<&'a Item<'s>>) {
        for &item in items {
            match &item.node {
                Node::Call(_) => calls.push(item),
                Node::Repeat(_, Count::Between(_, Some(0))) => {}
                Node::Repeat(inner, _) | Node::Counted(inner, _) => self.leading_calls(&[inner], calls),
                Node::List(parts, _) => self.leading_calls(&[&parts[0], &parts[1]], calls),
                _ => {
                    for case in item.cases() {
                        self.leading_calls(&case.steps(), calls);
                    }
                }
            }
            if !self.is_nullable(item) {
                return;
            }
        }
    }

    /// Turns `a ::= a x | y` into the loop `y x*`, unless `a` would still be left-recursive, and finds the
    /// cycles that are left.
    pub(super) fn find_left_recursion(&mut self, grammar: &mut Grammar<'_>) {
        let mut is_loop = vec![false; grammar.rules.len()];
        for (id, is_loop) in is_loop.iter_mut().enumerate() {
            if self.can_be_loop(grammar, id) {
                *is_loop = true;
                make_loop(&mut grammar.rules[id], id);
            }
        }
        let edges = self.left_callees(grammar);
        let (components, is_recursive) = (graph::components(&edges), graph::on_cycles(&edges));
        let mut cycle_of_component = vec![None; edges.len()];
        for rule in 0..edges.len() {
            if !is_recursive[rule] {
                continue;
            }
            if is_loop[rule] {
                undo_loop(&mut grammar.rules[rule]);
            }
            let cycle = *cycle_of_component[components[rule]].get_or_insert(self.left_cycles.len());
            if cycle == self.left_cycles.len() {
                self.left_cycles.push(Vec::new());
            }
            self.left_cycles[cycle].push(rule);
        }
    }

    /// Whether some of its alternatives, but not all, are the rule itself and then something to repeat.
    fn can_be_loop(&self, grammar: &Grammar<'_>, id: RuleId) -> bool {
        let rule = &grammar.rules[id];
        if rule.is_chain || !grammar.allows_left_recursion(id) {
            return false;
        }
        let (mut has_base, mut has_round) = (false, false);
        for alternative in &rule.alternatives {
            match &alternative.steps()[..] {
                [first, rest @ ..] if first.calls(id) => {
                    let ends_in_itself = matches!(rest, [.., last] if last.calls(id));
                    if first.is_captured || ends_in_itself || self.all_nullable(rest) {
                        return false;
                    }
                    has_round = true;
                }
                _ => has_base = true,
            }
        }
        has_base && has_round
    }

    pub(super) fn find_cyclic(&mut self, grammar: &Grammar<'_>) {
        let mut edges = Vec::new();
        for rule in &grammar.rules {
            let mut callees = Vec::new();
            self.lone_calls(&rule.alternatives, &mut callees);
            edges.push(callees);
        }
        self.cyclic = graph::on_cycles(&edges);
    }

    /// Adds the rules that may match all that the alternatives do.
    fn lone_calls(&self, alternatives: &[Alternative<'_>], callees: &mut Vec<RuleId>) {
        for alternative in alternatives {
            let steps = alternative.steps();
            let mut solid = steps.iter().filter(|item| !self.is_nullable(item));
            match (solid.next(), solid.next()) {
                (None, _) => {
                    for item in &steps {
                        self.lone_calls_of_item(item, callees);
                    }
                }
                (Some(only), None) => self.lone_calls_of_item(only, callees),
                (Some(_), Some(_)) => {}
            }
        }
    }

    fn lone_calls_of_item(&self, item: &Item<'_>, callees: &mut Vec<RuleId>) {
        match &item.node {
            Node::Call(rule) => callees.push(*rule),
            Node::Repeat(inner, Count::Between(2.., _)) if !self.is_nullable(inner) => {}
            Node::Repeat(inner, _) | Node::Counted(inner, _) => self.lone_calls_of_item(inner, callees),
            Node::List(parts, _) => {
                let [element, separator] = &**parts;
                self.lone_calls_of_item(element, callees);
                if self.is_nullable(element) {
                    self.lone_calls_of_item(separator, callees);
                }
            }
            _ => self.lone_calls(item.cases(), callees),
        }
    }
}

/// Makes a postfix operator of each alternative that begins with the rule.
fn make_loop(rule: &mut Rule<'_>, id: RuleId) {
    rule.is_chain = true;
    for alternative in &mut rule.alternatives {
        let is_round = matches!(alternative.steps()[..], [first, ..] if first.calls(id));
        alternative.operator = Operator { left: is_round.into(), ..Operator::default() };
    }
}

fn undo_loop(rule: &mut Rule<'_>) {
    rule.is_chain = false;
    for alternative in &mut rule.alternatives {
        alternative.operator = Operator::default();
    }
}
