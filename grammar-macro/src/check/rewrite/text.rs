//! Writes a rewritten rule in the grammar's own syntax. `None` says that it cannot be written.

use super::{MAX_LENGTH, Part, Rewriter, Sequence, sequences};
use crate::{
    lower::{Item, Node},
    syntax::{self, Kind, is_same_name, name_of},
};

impl Rewriter<'_, '_> {
    /// The rule as `base round*`, and a rule for its base if that must be said twice.
    pub(super) fn rules(
        &self,
        bases: &[Sequence<'_, '_>],
        rounds: &[Sequence<'_, '_>],
    ) -> Option<Vec<String>> {
        if bases.is_empty() || !rounds.iter().all(|round| self.is_round(round)) {
            return None;
        }
        let repeats_base = rounds.iter().any(|round| self.before_head(round).is_some());
        let cases = self.choice(bases)?;
        let (base, helper) = match bases {
            [only] if only.len() <= 1 || !repeats_base => (cases, None),
            _ if repeats_base => {
                let name = self.helper_name();
                (name.clone(), Some(format!("{name} ::= {cases};")))
            }
            _ => (format!("({cases})"), None),
        };
        let body = if rounds.is_empty() {
            base
        } else if base == "()" {
            self.repetition(rounds, &base)?
        } else {
            format!("{base} {}", self.repetition(rounds, &base)?)
        };
        let syntax = self.grammar.rules[self.head].syntax;
        let rule = format!("{} {} ::= {body};", syntax.visibility, syntax.name);
        if rule.len() > MAX_LENGTH {
            return None;
        }
        let mut rules = vec![rule.trim_start().into()];
        if let Some(helper) = helper {
            rules.push(helper);
        }
        Some(rules)
    }

    /// A round that ends in the rule need only end in its base: further rounds follow anyway.
    fn repetition(&self, rounds: &[Sequence<'_, '_>], base: &str) -> Option<String> {
        if let [round] = rounds
            && let [Part::Item(only)] = round[..]
            && !only.calls(self.head)
        {
            return Some(format!("{}*", self.operand(only)?));
        }
        let mut cases = Vec::new();
        for round in rounds {
            cases.push(match self.before_head(round) {
                Some([]) => base.into(),
                Some(before) => format!("{} {base}", self.sequence(before)?),
                None => self.sequence(round)?,
            });
        }
        Some(format!("({})*", cases.join(" | ")))
    }

    /// The rest of a round that ends in the rule.
    fn before_head<'p, 'a, 's>(&self, round: &'p [Part<'a, 's>]) -> Option<&'p [Part<'a, 's>]> {
        match round {
            [before @ .., Part::Item(last)] if last.calls(self.head) => Some(before),
            _ => None,
        }
    }

    fn helper_name(&self) -> String {
        let mut name = format!("{}_operand", self.grammar.rules[self.head].name);
        while self.grammar.syntax.rules.iter().any(|rule| name_of(&rule.name) == name) {
            name.push('_');
        }
        name
    }

    fn choice(&self, cases: &[Sequence<'_, '_>]) -> Option<String> {
        let mut texts = Vec::new();
        for case in cases {
            texts.push(self.sequence(case)?);
        }
        Some(texts.join(" | "))
    }

    fn sequence(&self, parts: &[Part<'_, '_>]) -> Option<String> {
        let mut texts = Vec::new();
        for part in parts {
            texts.push(match part {
                Part::Item(item) => self.item(item)?,
                Part::Rest { text, .. } => text.clone(),
            });
        }
        Some(if texts.is_empty() { "()".into() } else { texts.join(" ") })
    }

    /// An item in a form that an operator can follow.
    pub(super) fn operand(&self, item: &Item<'_>) -> Option<String> {
        let text = self.item(item)?;
        let has_operator = matches!(
            item.node,
            Node::Repeat(..) | Node::List(..) | Node::Look { .. } | Node::Probe { .. } | Node::Counted(..)
        );
        Some(if has_operator { format!("({text})") } else { text })
    }

    /// An item, with arguments in place of a template's parameters.
    fn item(&self, item: &Item<'_>) -> Option<String> {
        match &item.node {
            Node::Group(cases) | Node::Text(cases) => Some(format!("({})", self.choice(&sequences(cases))?)),
            Node::Repeat(inner, count) => Some(format!("{}{count}", self.operand(inner)?)),
            Node::List(parts, form) => {
                Some(format!("{} {form} {}", self.operand(&parts[0])?, self.operand(&parts[1])?))
            }
            _ if self.has_parameter(item.syntax) => None,
            _ => Some(item.syntax.to_string()),
        }
    }

    fn has_parameter(&self, item: &syntax::Item) -> bool {
        let mut found = false;
        item.walk(&mut |part| {
            let Kind::Name(name, _) = &part.kind else { return };
            for &rule in &self.unfolded {
                for parameter in &self.grammar.rules[rule].syntax.parameters {
                    found |= is_same_name(name, parameter);
                }
            }
        });
        found
    }
}
