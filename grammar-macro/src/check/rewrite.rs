//! Rewrites a left-recursive rule, for the error that refuses it.
//!
//! A rewrite accepts just what the rule does. Where none is found that does, none is offered.

use crate::vecs::CollectVec;
use crate::{
    analysis::Facts,
    graph,
    lower::{Alternative, Grammar, Item, Node, Rule, RuleId},
    syntax::{self, Count, Ending, Kind, Setting, is_same_name, join, name_of},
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
        let mut todo = self.unfold_rule(self.head)?;
        let (mut bases, mut rounds) = (Vec::new(), Vec::new());
        for _ in 0..MAX_STEPS {
            if todo.is_empty() {
                let rules = self.rules(&bases, &rounds)?;
                let has_actions =
                    self.unfolded.iter().any(|&rule| has_actions(self.grammar.rules[rule].syntax));
                return Some(Repetition { rules, drops_values: rule.has_value() || has_actions });
            }
            let sequence = todo.remove(0);
            match &sequence[..] {
                [Part::Item(only)] if only.calls(self.head) => {}
                [Part::Item(first), rest @ ..] if first.calls(self.head) => rounds.push(rest.to_vec()),
                [Part::Item(first), rest @ ..] if self.leads_back(&sequence) => {
                    let beginnings = self.unfold(first)?;
                    todo.splice(..0, beginnings.into_iter().map(|beginning| [&beginning[..], rest].concat()));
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
        for (alternative, sequence) in rule.alternatives.iter().zip(sequences(&rule.alternatives)) {
            let written = format!("{:#}", alternative.syntax);
            match &sequence[..] {
                _ if !alternative.syntax.attributes.is_empty() => return None,
                [Part::Item(first), rest @ ..] if first.calls(self.head) => {
                    self.is_round(rest).then(|| operators.push(written))?
                }
                _ => (!self.leads_back(&sequence)).then(|| atoms.push(written))?,
            }
        }
        let body =
            format!("precedence {{ left {{ {} }} atom {{ {} }} }}", operators.join(" | "), atoms.join(" | "));
        (!atoms.is_empty() && body.len() <= MAX_LENGTH).then_some(body)
    }

    fn leads_back(&self, parts: &[Part<'_, '_>]) -> bool {
        for part in parts {
            // A rest begins like the round before it, which is never empty.
            let Part::Item(item) = part else { return false };
            let mut calls = Vec::new();
            self.facts.leading_calls(&[item], &mut calls);
            if calls.iter().filter_map(|call| call.callee()).any(|rule| self.leads_to_head[rule]) {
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
        let may_be_empty = |part: &Part<'_, '_>| match part {
            Part::Item(item) => self.facts.is_nullable(item),
            Part::Rest { may_be_empty, .. } => *may_be_empty,
        };
        let may_lead_back =
            || self.leads_back(parts) || parts.iter().any(|part| matches!(part, Part::Rest { .. }));
        let is_left_recursive = self.facts.nullable[self.head] && may_lead_back();
        !is_left_recursive && !parts.iter().all(may_be_empty)
    }

    /// Levels of precedence would be lost, and so would alternatives with a mistake, lexers and labels.
    fn unfold_rule(&mut self, id: RuleId) -> Option<Vec<Sequence<'a, 's>>> {
        let rule = &self.grammar.rules[id];
        self.unfolded.push(id);
        (rule.syntax.levels.is_none() && !rule.is_broken && !has_context(rule))
            .then(|| sequences(&rule.alternatives))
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
        if rest.is_some() && self.facts.is_nullable(first) {
            return None;
        }
        let once = [Part::Item(first)].into_iter().chain(rest).collect_vec();
        Some([once].into_iter().chain(may_be_empty.then(Vec::new)).collect_vec())
    }

    /// An item, with arguments in place of a template's parameters.
    fn item(&self, item: &Item<'_>) -> Option<String> {
        match &item.node {
            Node::Group(cases) | Node::Text(cases) => Some(format!("({})", self.choice(&sequences(cases))?)),
            Node::Repeat(inner, count) => Some(format!("{}{count}", self.operand(inner)?)),
            Node::List(parts, form) => {
                Some(format!("{} {form} {}", self.operand(&parts[0])?, self.operand(&parts[1])?))
            }
            _ => (!self.has_parameter(item.syntax)).then(|| item.syntax.to_string()),
        }
    }

    fn has_parameter(&self, item: &syntax::Item) -> bool {
        let parameters =
            || self.unfolded.iter().flat_map(|&rule| &self.grammar.rules[rule].syntax.parameters);
        let mut found = false;
        item.walk(&mut |part| {
            found |= matches!(&part.kind, Kind::Name(name, _) if parameters().any(|other| is_same_name(name, other)));
        });
        found
    }

    /// An item in a form that an operator can follow.
    fn operand(&self, item: &Item<'_>) -> Option<String> {
        let text = self.item(item)?;
        let has_operator = matches!(
            item.node,
            Node::Repeat(..) | Node::List(..) | Node::Look(..) | Node::Probe(..) | Node::Counted(..)
        );
        Some(if has_operator { format!("({text})") } else { text })
    }

    fn sequence(&self, parts: &[Part<'_, '_>]) -> Option<String> {
        let show = |part: &Part<'_, '_>| match part {
            Part::Item(item) => self.item(item),
            Part::Rest { text, .. } => Some(text.clone()),
        };
        let parts: Vec<String> = parts.iter().map(show).collect::<Option<_>>()?;
        Some(if parts.is_empty() { "()".into() } else { parts.join(" ") })
    }

    fn choice(&self, cases: &[Sequence<'_, '_>]) -> Option<String> {
        Some(cases.iter().map(|case| self.sequence(case)).collect::<Option<Vec<_>>>()?.join(" | "))
    }

    fn rules(&self, bases: &[Sequence<'_, '_>], rounds: &[Sequence<'_, '_>]) -> Option<Vec<String>> {
        if bases.is_empty() || !rounds.iter().all(|round| self.is_round(round)) {
            return None;
        }
        // A round that ends in the rule need only end in its base: further rounds follow anyway.
        let ends_in_head =
            |round: &[Part<'_, '_>]| matches!(round.last(), Some(Part::Item(last)) if last.calls(self.head));
        let repeats_base = rounds.iter().any(|round| ends_in_head(round));
        let cases = self.choice(bases)?;
        let (base, helper) = match bases {
            [only] if only.len() <= 1 || !repeats_base => (cases, None),
            _ if repeats_base => {
                let name = self.helper_name();
                (name.clone(), Some(format!("{name} ::= {cases};")))
            }
            _ => (format!("({cases})"), None),
        };
        let round = |round: &Sequence<'_, '_>| match &round[..] {
            [_] if ends_in_head(round) => Some(base.clone()),
            [before @ .., _] if ends_in_head(round) => Some(format!("{} {base}", self.sequence(before)?)),
            _ => self.sequence(round),
        };
        let repetition = match (rounds, rounds.first().map(Vec::as_slice)) {
            ([], _) => None,
            ([_], Some([Part::Item(only)])) if !repeats_base => Some(format!("{}*", self.operand(only)?)),
            _ => Some(format!("({})*", rounds.iter().map(round).collect::<Option<Vec<_>>>()?.join(" | "))),
        };
        let base = (base != "()" || repetition.is_none()).then_some(base);
        let syntax = self.grammar.rules[self.head].syntax;
        let rule = format!(
            "{} {} ::= {};",
            syntax.visibility,
            syntax.name,
            join(base.into_iter().chain(repetition), " ")
        );
        (rule.len() <= MAX_LENGTH).then(|| [rule.trim_start().into()].into_iter().chain(helper).collect_vec())
    }

    fn helper_name(&self) -> String {
        let mut name = format!("{}_operand", self.grammar.rules[self.head].name);
        while self.grammar.syntax.rules.iter().any(|rule| name_of(&rule.name) == name) {
            name.push('_');
        }
        name
    }
}

fn sequences<'a, 's>(alternatives: &'a [Alternative<'s>]) -> Vec<Sequence<'a, 's>> {
    alternatives
        .iter()
        .map(|alternative| alternative.steps().into_iter().map(Part::Item).collect_vec())
        .collect_vec()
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
