//! Warns of a variant or a struct that leaves out something that carries information.

use super::has_labels;
use crate::{
    lower::{Alternative, Build, Grammar, Item, Node, can_name_function, mentions},
    report::{Lint, Mistake, Report},
    syntax::{self, Ending, Form, name_of},
    vecs::CollectVec,
};

/// An item that is left out, and what to do about it.
type Loss<'s> = (&'s syntax::Item, String);

pub fn check(grammar: &Grammar<'_>, report: &mut Report) {
    let mut reported: Vec<&syntax::Item> = Vec::new();
    for rule in &grammar.rules {
        if rule.is_broken || rule.floor > 0 {
            continue;
        }
        for alternative in &rule.alternatives {
            let Build::Variant { ty, .. } = alternative.build else { continue };
            let Some((item, help)) = lone_regex(alternative).or_else(|| loss_in(grammar, alternative)) else {
                continue;
            };
            if reported.iter().any(|&other| std::ptr::eq(other, item)) {
                continue;
            }
            reported.push(item);
            let name = match &alternative.syntax.ending {
                Ending::Variant(variant) => format!("{}::{variant}", grammar.types[ty].name),
                _ => grammar.types[ty].name.to_string(),
            };
            let mistake = Mistake::new(item.place, format!("`{name}` leaves out what `{item}` has read"));
            report.warn(grammar.syntax.lint(Some(rule.syntax), Lint::Dropped), mistake.help(help));
        }
    }
}

/// A regex that is all that an alternative reads, and is no field.
fn lone_regex<'s>(alternative: &Alternative<'s>) -> Option<Loss<'s>> {
    let items = &alternative.items;
    let others = (0..items.len()).filter(|&index| !matches!(items[index].node, Node::Span)).collect_vec();
    let [index] = others[..] else { return None };
    let only = &items[index];
    let is_regex = matches!(only.node, Node::Terminal(_, syntax::Terminal { form: Form::Regex(..), .. }));
    if !is_regex || alternative.fields.contains(&index) {
        return None;
    }
    let span_too = if has_labels(alternative) { "" } else { ", and `@span` too" };
    Some((only.syntax, format!("label it, as in `text:{}`{span_too}", only.syntax)))
}

/// The first loss in an alternative whose value is kept.
fn loss_in<'s>(grammar: &Grammar<'s>, alternative: &Alternative<'s>) -> Option<Loss<'s>> {
    if matches!(alternative.build, Build::Action { .. } | Build::Slice) {
        return None;
    }
    for (index, item) in alternative.items.iter().enumerate() {
        if !alternative.fields.contains(&index)
            && let Some(help) = information(grammar, item, item)
        {
            return Some((item.syntax, help));
        }
    }
    alternative.fields.iter().find_map(|&field| loss_within(grammar, &alternative.items[field]))
}

fn loss_within<'s>(grammar: &Grammar<'s>, item: &Item<'s>) -> Option<Loss<'s>> {
    match &item.node {
        Node::Text(_) => None,
        Node::Repeat(inner, _) | Node::Counted(inner, _) => loss_within(grammar, inner),
        Node::List(parts, _) => {
            let [element, separator] = &**parts;
            if let Some(loss) = loss_within(grammar, element) {
                return Some(loss);
            }
            information(grammar, separator, separator)?;
            let help = format!(
                "a list keeps no separators; write `first:{0} rest:({1} {0})*`",
                element.syntax, separator.syntax
            );
            Some((separator.syntax, help))
        }
        _ => item.cases().iter().find_map(|case| loss_in(grammar, case)),
    }
}

/// How to keep it, if a part of the `whole` item carries information.
fn information(grammar: &Grammar<'_>, whole: &Item<'_>, item: &Item<'_>) -> Option<String> {
    match &item.node {
        &Node::Call(rule) => {
            let (own, written) = (&grammar.rules[rule], whole.syntax);
            if !own.has_value() || own.ty.plain().is_unit() || item.is_silent {
                return None;
            }
            let name = &own.syntax.name;
            let label = if can_name_function(name) { name_of(name) } else { "value".into() };
            Some(format!(
                "label it, as in `{label}:{written}`; beside labelled items, one without a label is no field"
            ))
        }
        Node::Terminal(..) => {
            let pattern = item.binder()?;
            let guard = pattern.guard.unwrap_or_default();
            let is_lost = |name: String| !name.starts_with('_') && !mentions(&guard, &name);
            let name = pattern.bindings.iter().find(|name| is_lost(name.to_string()))?;
            Some(format!(
                "only an action sees `{name}`; move the pattern into a rule with a type, as in `value: Type ::= {} => {{ {name}.clone() }};`, or write `_` for it",
                item.syntax
            ))
        }
        Node::Repeat(inner, _) | Node::Counted(inner, _) => information(grammar, whole, inner),
        Node::List(parts, _) => parts.iter().find_map(|part| information(grammar, whole, part)),
        _ => {
            for case in item.cases() {
                // An action has made its own use of what it is given.
                if matches!(case.build, Build::Action { .. }) {
                    continue;
                }
                for part in &case.items {
                    if let Some(help) = information(grammar, whole, part) {
                        return Some(help);
                    }
                }
            }
            None
        }
    }
}
