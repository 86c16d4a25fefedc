//! Rewrites a left-recursive rule, for the error that refuses it.
//!
//! A rewrite accepts just what the rule does. Where none is found that does, none is offered.

mod text;

use crate::{
    analysis::Facts,
    graph,
    lower::{Alternative, Grammar, Item, Node, Rule, RuleId},
    syntax::{self, Count, Ending, Kind, Setting},
    vecs::CollectVec,
};

/// Beyond this many steps, or bytes, the rule would be too long to help.
const MAX_STEPS: usize = 64;
const MAX_LENGTH: usize = 1000;

pub struct Repetition {
    /// The rule, and perhaps one that it needs.
    pub rules: Vec<String>,
    /// Whether the rule has a type or actions, which these leave out.
    pub drops_values: bool,
}

/// An item, or what is left of one after its first round.
#[derive(Clone)]
enum Part<'a, 's> {
    Item(&'a Item<'s>),
    Rest { text: String, may_be_empty: bool },
}

type Sequence<'a, 's> = Vec<Part<'a, 's>>;

pub struct Rewriter<'a, 's> {
    grammar: &'a Grammar<'s>,
    facts: &'a Facts,
    head: RuleId,
    /// For each rule, whether it can begin with the head.
    leads_to_head: Vec<bool>,
    /// The rules whose alternatives are part of the rewrite.
    unfolded: Vec<RuleId>,
}

impl<'a, 's> Rewriter<'a, 's> {
    /// `left_callers` has, for each rule, those that can begin with it.
    pub fn new(
        grammar: &'a Grammar<'s>,
        facts: &'a Facts,
        left_callers: &[Vec<RuleId>],
        head: RuleId,
    ) -> Self {
        let leads_to_head = graph::reachable(left_callers, [head]);
        Rewriter { grammar, facts, head, leads_to_head, unfolded: Vec::new() }
    }

    /// The rule as `base round*`. The beginning of each alternative is unfolded until it is the rule
    /// itself, or cannot lead to it.
    pub fn as_repetition(&mut self) -> Option<Repetition> {
        let rule = &self.grammar.rules[self.head];
        if !rule.syntax.parameters.is_empty() {
            return None;
        }
        // The next to be looked at is last.
        let mut todo = self.unfold_rule(self.head)?;
        todo.reverse();
        let (mut bases, mut rounds) = (Vec::new(), Vec::new());
        for _ in 0..MAX_STEPS {
            let Some(sequence) = todo.pop() else {
                let rules = self.rules(&bases, &rounds)?;
                let has_actions =
                    self.unfolded.iter().any(|&rule| has_actions(self.grammar.rules[rule].syntax));
                return Some(Repetition { rules, drops_values: rule.has_value() || has_actions });
            };
            match &sequence[..] {
                [Part::Item(only)] if only.calls(self.head) => {}
                [Part::Item(first), rest @ ..] if first.calls(self.head) => rounds.push(rest.to_vec()),
                [Part::Item(first), rest @ ..] if self.leads_back(&sequence) => {
                    let mut beginnings = self.unfold(first)?;
                    while let Some(mut beginning) = beginnings.pop() {
                        beginning.extend_from_slice(rest);
                        todo.push(beginning);
                    }
                }
                _ => bases.push(sequence),
            }
        }
        None
    }

    /// The body of the rule as `precedence`, which keeps its labels and actions, if all its
    /// recursion is direct.
    pub fn as_precedence(&self) -> Option<String> {
        let rule = &self.grammar.rules[self.head];
        if rule.syntax.levels.is_some()
            || !rule.syntax.parameters.is_empty()
            || rule.is_broken
            || has_context(rule)
        {
            return None;
        }
        let (mut operators, mut atoms) = (Vec::new(), Vec::new());
        for alternative in &rule.alternatives {
            let written = format!("{:#}", alternative.syntax);
            match &parts_of(alternative)[..] {
                _ if !alternative.syntax.attributes.is_empty() => return None,
                [Part::Item(first), rest @ ..] if first.calls(self.head) => {
                    if !self.is_round(rest) {
                        return None;
                    }
                    operators.push(written);
                }
                parts if self.leads_back(parts) => return None,
                _ => atoms.push(written),
            }
        }
        let body =
            format!("precedence {{ left {{ {} }} atom {{ {} }} }}", operators.join(" | "), atoms.join(" | "));
        if atoms.is_empty() || body.len() > MAX_LENGTH { None } else { Some(body) }
    }

    fn leads_back(&self, parts: &[Part<'_, '_>]) -> bool {
        for part in parts {
            // A rest begins like the round before it, which is never empty.
            let Part::Item(item) = part else { return false };
            let mut calls = Vec::new();
            self.facts.leading_calls(&[item], &mut calls);
            if calls.iter().any(|call| matches!(call.node, Node::Call(rule) if self.leads_to_head[rule])) {
                return true;
            }
            if !self.facts.is_nullable(item) {
                return false;
            }
        }
        false
    }

    /// Whether what follows the recursion can be repeated: it reads something, and is not itself
    /// left-recursive after a base that is empty.
    fn is_round(&self, parts: &[Part<'_, '_>]) -> bool {
        let (mut reads, mut has_rest) = (false, false);
        for part in parts {
            match part {
                Part::Item(item) => reads |= !self.facts.is_nullable(item),
                Part::Rest { may_be_empty, .. } => {
                    reads |= !may_be_empty;
                    has_rest = true;
                }
            }
        }
        let is_left_recursive = self.facts.nullable[self.head] && (has_rest || self.leads_back(parts));
        reads && !is_left_recursive
    }

    /// Levels of precedence would be lost, and so would alternatives with a mistake, lexers and labels.
    fn unfold_rule(&mut self, id: RuleId) -> Option<Vec<Sequence<'a, 's>>> {
        let rule = &self.grammar.rules[id];
        self.unfolded.push(id);
        if rule.syntax.levels.is_some() || rule.is_broken || has_context(rule) {
            return None;
        }
        Some(sequences(&rule.alternatives))
    }

    /// The ways in which an item can begin. A lookahead, or a regex that can be empty, has none
    /// that could be written apart.
    fn unfold(&mut self, item: &'a Item<'s>) -> Option<Vec<Sequence<'a, 's>>> {
        let (first, rest, may_be_empty) = match &item.node {
            Node::Call(rule) => return self.unfold_rule(*rule),
            Node::Group(alternatives) | Node::Text(alternatives) => return Some(sequences(alternatives)),
            Node::Repeat(_, Count::Between(_, Some(0))) => return Some(vec![Vec::new()]),
            Node::Repeat(inner, Count::Optional) => (&**inner, None, true),
            &Node::Repeat(ref inner, Count::Between(min, max)) => {
                let count = Count::Between(min.saturating_sub(1), max.map(|max| max - 1));
                let text = format!("{}{count}", self.operand(inner)?);
                (&**inner, Some(Part::Rest { text, may_be_empty: min <= 1 }), min == 0)
            }
            Node::List(parts, form) => {
                let (element, separator) = (self.operand(&parts[0])?, self.operand(&parts[1])?);
                let trailing = if form.may_trail { format!(" {separator}?") } else { String::new() };
                let text = format!("({separator} {element})*{trailing}");
                (&parts[0], Some(Part::Rest { text, may_be_empty: true }), form.may_be_empty)
            }
            _ => return None,
        };
        let mut once = vec![Part::Item(first)];
        if let Some(rest) = rest {
            if self.facts.is_nullable(first) {
                return None;
            }
            once.push(rest);
        }
        let mut ways = vec![once];
        if may_be_empty {
            ways.push(Vec::new());
        }
        Some(ways)
    }
}

fn parts_of<'a, 's>(alternative: &'a Alternative<'s>) -> Sequence<'a, 's> {
    alternative.steps().iter().map(|&item| Part::Item(item)).collect_vec()
}

fn sequences<'a, 's>(alternatives: &'a [Alternative<'s>]) -> Vec<Sequence<'a, 's>> {
    alternatives.iter().map(parts_of).collect_vec()
}

fn has_actions(rule: &syntax::Rule) -> bool {
    let any =
        |cases: &[syntax::Alternative]| cases.iter().any(|case| matches!(case.ending, Ending::Action { .. }));
    let mut found = any(&rule.alternatives);
    rule.walk(&mut |item| found |= any(item.cases()));
    found
}

/// Whether it names a lexer, or has a label that an item refers to.
fn has_context(rule: &Rule<'_>) -> bool {
    let mut found = rule.syntax.attributes.lexer.is_some();
    rule.syntax.walk(&mut |item| found |= matches!(item.kind, Kind::Within(Setting::Lexer(_), _)));
    rule.walk(&mut |item| found |= item.is_captured || item.is_counted);
    found
}
