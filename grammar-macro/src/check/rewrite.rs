//! Rewrites a left-recursive rule with a repetition, for the error that refuses it.

use crate::{
    analysis::Facts,
    lower::{Alternative, Grammar, Item, Node, RuleId},
    syntax::{Count, join},
};

/// Beyond this many steps, the rule would be too long to help.
const MAX_STEPS: usize = 64;

pub struct Rewritten {
    /// The rule, and perhaps one that it needs.
    pub rules: Vec<String>,
    /// What stood before the recursion, and is left out.
    pub hiding: Vec<String>,
}

/// An item, or text for what is left of one.
#[derive(Clone)]
enum Part<'a, 's> {
    Item(&'a Item<'s>),
    Text(String),
}

type Sequence<'a, 's> = Vec<Part<'a, 's>>;

/// Unfolds the beginning of each alternative until it is the rule itself, or cannot lead to it.
pub fn without_left_recursion(grammar: &Grammar<'_>, facts: &Facts, cycle: &[RuleId]) -> Rewritten {
    let head = cycle[0];
    let leads_back = |parts: &[Part<'_, '_>]| {
        let items: Vec<&Item<'_>> = parts
            .iter()
            .map_while(|part| if let Part::Item(item) = part { Some(*item) } else { None })
            .collect();
        let mut calls = Vec::new();
        facts.leading_calls(&items, &mut calls);
        calls.iter().filter_map(|call| call.callee()).any(|rule| cycle.contains(&rule))
    };
    let mut todo = sequences(&grammar.rules[head].alternatives);
    let (mut bases, mut rounds, mut hiding) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..MAX_STEPS {
        if todo.is_empty() {
            hiding.dedup();
            return Rewritten { rules: rules(grammar, head, &bases, &rounds), hiding };
        }
        let sequence = todo.remove(0);
        match &sequence[..] {
            [Part::Item(first), rest @ ..] if first.calls(head) => rounds.push(rest.to_vec()),
            [Part::Item(first), rest @ ..] if leads_back(&sequence[..1]) => {
                todo.splice(
                    ..0,
                    unfold(grammar, first).into_iter().map(|beginning| [&beginning[..], rest].concat()),
                );
            }
            [Part::Item(first), rest @ ..] if leads_back(&sequence) => {
                hiding.push(first.syntax.to_string());
                todo.insert(0, rest.to_vec());
            }
            _ => bases.push(sequence),
        }
    }
    Rewritten { rules: vec![format!("{} ::= first rest*;", grammar.rules[head].name)], hiding: Vec::new() }
}

fn sequences<'a, 's>(alternatives: &'a [Alternative<'s>]) -> Vec<Sequence<'a, 's>> {
    alternatives.iter().map(|alternative| alternative.steps().into_iter().map(Part::Item).collect()).collect()
}

/// The ways in which an item can begin.
fn unfold<'a, 's>(grammar: &'a Grammar<'s>, item: &'a Item<'s>) -> Vec<Sequence<'a, 's>> {
    let (first, rest, may_be_empty) = match &item.node {
        Node::Call(rule) => return sequences(&grammar.rules[*rule].alternatives),
        Node::Group(alternatives) | Node::Text(alternatives) => return sequences(alternatives),
        Node::Repeat(inner, Count::Optional) => (&**inner, None, true),
        &Node::Repeat(ref inner, Count::Between(min, max)) => {
            let rest = Count::Between(min.saturating_sub(1), max.map(|max| max.saturating_sub(1)));
            (&**inner, Some(format!("{}{rest}", operand(inner))), min == 0)
        }
        Node::List(parts, form) => {
            let [element, separator] = parts.each_ref().map(operand);
            let trailing = if form.may_trail { format!(" {separator}?") } else { String::new() };
            (&parts[0], Some(format!("({separator} {element})*{trailing}")), form.may_be_empty)
        }
        _ => return Vec::new(),
    };
    let once = [Part::Item(first)].into_iter().chain(rest.map(Part::Text)).collect();
    [once].into_iter().chain(may_be_empty.then(Vec::new)).collect()
}

/// An item in a form that an operator can follow.
fn operand(item: &Item<'_>) -> String {
    if matches!(item.node, Node::Repeat(..) | Node::List(..) | Node::Look(..)) {
        format!("({})", item.syntax)
    } else {
        item.syntax.to_string()
    }
}

fn rules(
    grammar: &Grammar<'_>,
    head: RuleId,
    bases: &[Sequence<'_, '_>],
    rounds: &[Sequence<'_, '_>],
) -> Vec<String> {
    let show = |part: &Part<'_, '_>| match part {
        Part::Item(item) => item.syntax.to_string(),
        Part::Text(text) => text.clone(),
    };
    let line = |sequence: &[Part<'_, '_>]| {
        if sequence.is_empty() { "()".into() } else { join(sequence.iter().map(show), " ") }
    };
    // A round that ends in the rule need only end in its base: further rounds follow anyway.
    let repeats_base =
        rounds.iter().any(|round| matches!(round.last(), Some(Part::Item(last)) if last.calls(head)));
    let (name, cases) = (&grammar.rules[head].name, join(bases.iter().map(|base| line(base)), " | "));
    let helper = format!("{}_operand", grammar.rules[head].syntax.name);
    let (base, helper) = match bases {
        [] => ("first".into(), None),
        [only] if only.len() <= 1 || !repeats_base => (cases, None),
        _ if repeats_base => (helper.clone(), Some(format!("{helper} ::= {cases};"))),
        _ => (format!("({cases})"), None),
    };
    let round = |sequence: &[Part<'_, '_>]| match sequence {
        [before @ .., Part::Item(last)] if last.calls(head) => {
            join(before.iter().map(show).chain([base.clone()]), " ")
        }
        _ => line(sequence),
    };
    let rounds: Vec<&[Part<'_, '_>]> =
        rounds.iter().map(Vec::as_slice).filter(|sequence| !sequence.is_empty()).collect();
    let body = match rounds[..] {
        [] => base,
        [[Part::Item(only)]] if !only.calls(head) => format!("{base} {}*", operand(only)),
        _ => format!("{base} ({})*", join(rounds.into_iter().map(round), " | ")),
    };
    [format!("{name} ::= {body};")].into_iter().chain(helper).collect()
}
