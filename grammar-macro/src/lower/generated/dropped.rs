//! Warns of a variant or a struct that leaves out something that carries information.

use crate::{
    lower::{Alternative, Build, Grammar, Item, Node, mentions},
    report::{Lint, Mistake, Report},
    syntax::{self, Ending, Form, name_of},
};

/// An item that is left out, and what to do about it.
type Loss<'s> = (&'s syntax::Item, String);

pub fn check(grammar: &Grammar<'_>, report: &mut Report) {
    let mut reported: Vec<&syntax::Item> = Vec::new();
    for rule in grammar.rules.iter().filter(|rule| !rule.is_broken && rule.floor == 0) {
        for alternative in &rule.alternatives {
            let Build::Variant(ty, _) = alternative.build else { continue };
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

fn left_out<'a, 's>(alternative: &'a Alternative<'s>) -> impl Iterator<Item = &'a Item<'s>> {
    let is_left_out = |&(index, _): &(usize, &Item<'_>)| !alternative.fields.contains(&index);
    alternative.items.iter().enumerate().filter(is_left_out).map(|(_, item)| item)
}

fn lone_regex<'s>(alternative: &Alternative<'s>) -> Option<Loss<'s>> {
    let mut others = alternative.items.iter().filter(|item| !matches!(item.node, Node::Span));
    let only = others.next().filter(|_| others.next().is_none())?;
    let is_regex = matches!(only.node, Node::Terminal(_, syntax::Terminal { form: Form::Regex(..), .. }));
    let is_lost = is_regex && left_out(alternative).any(|item| item.id == only.id);
    is_lost.then(|| {
        (
            only.syntax,
            format!(
                "label it, as in `text:{}`{}",
                only.syntax,
                if alternative.items.iter().all(|item| item.label.is_none()) {
                    ", and `@span` too"
                } else {
                    ""
                }
            ),
        )
    })
}

/// The first loss in an alternative whose value is kept.
fn loss_in<'s>(grammar: &Grammar<'s>, alternative: &Alternative<'s>) -> Option<Loss<'s>> {
    if matches!(alternative.build, Build::Action { .. } | Build::Slice) {
        return None;
    }
    let lost = left_out(alternative).find_map(|item| Some((item.syntax, information(grammar, item, item)?)));
    lost.or_else(|| {
        alternative.fields.iter().find_map(|&field| loss_within(grammar, &alternative.items[field]))
    })
}

fn loss_within<'s>(grammar: &Grammar<'s>, item: &Item<'s>) -> Option<Loss<'s>> {
    match &item.node {
        Node::Text(_) => None,
        Node::Repeat(inner, _) | Node::Counted(inner, _) => loss_within(grammar, inner),
        Node::List(parts, _) => {
            let [element, separator] = &**parts;
            let help = format!(
                "a list keeps no separators; write `first:{0} rest:({1} {0})*`",
                element.syntax, separator.syntax
            );
            loss_within(grammar, element)
                .or_else(|| information(grammar, separator, separator).map(|_| (separator.syntax, help)))
        }
        _ => item.cases().iter().find_map(|case| loss_in(grammar, case)),
    }
}

/// How to keep it, if a part of the `whole` item carries information.
fn information(grammar: &Grammar<'_>, whole: &Item<'_>, item: &Item<'_>) -> Option<String> {
    match &item.node {
        &Node::Call(rule) => {
            let (own, written) = (&grammar.rules[rule], whole.syntax);
            let label = Some(name_of(&own.syntax.name))
                .filter(|_| crate::lower::can_name_function(&own.syntax.name))
                .unwrap_or("value".into());
            (own.has_value() && !own.ty.plain().is_unit() && !item.is_silent).then(|| format!("label it, as in `{label}:{written}`; beside labelled items, one without a label is no field"))
        }
        Node::Terminal(..) => {
            let pattern = item.binder()?;
            let guard = pattern.guard.unwrap_or_default();
            let name = pattern
                .bindings
                .iter()
                .map(ToString::to_string)
                .find(|name| !name.starts_with('_') && !mentions(&guard, name))?;
            Some(format!(
                "only an action sees `{name}`; move the pattern into a rule with a type, as in `value: Type ::= {} => {{ {name}.clone() }};`, or write `_` for it",
                item.syntax
            ))
        }
        Node::Repeat(inner, _) | Node::Counted(inner, _) => information(grammar, whole, inner),
        Node::List(parts, _) => parts.iter().find_map(|part| information(grammar, whole, part)),
        // An action has made its own use of what it is given.
        _ => {
            let cases = item.cases().iter().filter(|case| !matches!(case.build, Build::Action { .. }));
            cases.flat_map(|case| &case.items).find_map(|part| information(grammar, whole, part))
        }
    }
}
