//! Checks what lookaheads call, and makes a plain test of each that comes down to some terminals.

use std::collections::{HashMap, HashSet};

use super::{Alternative, Grammar, Item, Node, RuleId};
use crate::vecs::PushAll;
use crate::{
    graph,
    report::{Mistake, Report},
    terminal::TerminalId,
};

/// The rules that a lookahead calls are written out inside it, by code that recurses.
const MAX_DEPTH: usize = 24;

/// What a rule comes to if it is written out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    /// So many rules inside each other.
    Depth(usize),
    Error,
    /// This rule is on the way, and calls itself.
    Recursion(RuleId),
    /// A mistake that has been reported.
    Broken,
}

pub fn resolve<'s>(grammar: &mut Grammar<'s>, report: &mut Report) {
    let mut probes = Vec::new();
    for rule in &grammar.rules {
        rule.walk_all(&mut |item| probes.push_all(matches!(item.node, Node::Probe(..)).then_some(item)));
    }
    if probes.is_empty() {
        return;
    }
    let reaches = reaches(grammar);
    let mut nodes: HashMap<usize, Node<'s>> = HashMap::new();
    for item in probes {
        let Node::Probe(wanted, inner) = &item.node else { continue };
        let mut terminals = Vec::new();
        match reach(inner, &reaches) {
            Reach::Depth(..=MAX_DEPTH)
                if !add_terminals(grammar, inner, &mut terminals, &mut HashSet::new()) => {}
            Reach::Depth(..=MAX_DEPTH) => _ = nodes.insert(item.id, Node::Look(*wanted, terminals)),
            other => {
                mistake(grammar, inner, other).into_iter().for_each(|mistake| report.error(mistake));
                nodes.insert(item.id, Node::Broken);
            }
        }
    }
    for rule in &mut grammar.rules {
        replace(&mut rule.alternatives, &mut nodes);
        let mut is_broken = rule.is_broken;
        rule.walk_all(&mut |item| is_broken |= matches!(item.node, Node::Broken));
        rule.is_broken = is_broken;
    }
}

fn mistake(grammar: &Grammar<'_>, item: &Item<'_>, reach: Reach) -> Option<Mistake> {
    let mistake = |message: String| Mistake::new(item.syntax.place, message);
    Some(match reach {
        Reach::Broken => return None,
        Reach::Recursion(rule) => mistake(format!(
            "a lookahead cannot have recursion, but `{}` calls itself",
            grammar.rules[rule].name
        ))
        .help("look only for its first few terminals, as in `&(name \"=\")`")
        .note("a lookahead is not needed to choose between alternatives: all are tried"),
        Reach::Error => mistake("a lookahead cannot have an `@error`".into())
            .help("look for the other alternatives alone, in a rule of their own"),
        Reach::Depth(_) => {
            mistake(format!("this lookahead goes through more than {MAX_DEPTH} rules inside each other"))
                .help("look only for its first few terminals")
        }
    })
}

fn reaches(grammar: &Grammar<'_>) -> Vec<Reach> {
    let mut calls = vec![Vec::new(); grammar.rules.len()];
    for (rule, calls) in grammar.rules.iter().zip(&mut calls) {
        rule.walk_all(&mut |item| calls.push_all(item.callee()));
    }
    let is_recursive = graph::on_cycles(&calls);
    let mut reaches = vec![Reach::Depth(0); calls.len()];
    // Callees come first, unless they recurse.
    for id in graph::search(&calls, 0..calls.len(), |_, _| ()) {
        let rule = &grammar.rules[id];
        let items = rule.alternatives.iter().flat_map(|alternative| &alternative.items);
        reaches[id] = match items.map(|item| reach(item, &reaches)).max().unwrap_or(Reach::Depth(0)) {
            _ if rule.is_broken => Reach::Broken,
            _ if is_recursive[id] => Reach::Recursion(id),
            Reach::Depth(depth) => Reach::Depth(depth + 1),
            other => other,
        };
    }
    reaches
}

fn reach(item: &Item<'_>, rules: &[Reach]) -> Reach {
    let mut worst = Reach::Depth(0);
    item.walk_all(&mut |part| match part.node {
        Node::Call(rule) => worst = worst.max(rules[rule]),
        Node::Error => worst = worst.max(Reach::Error),
        Node::Broken => worst = Reach::Broken,
        _ => {}
    });
    worst
}

/// Adds the terminals that are all that the item can be, or says that it can be more.
fn add_terminals(
    grammar: &Grammar<'_>,
    item: &Item<'_>,
    terminals: &mut Vec<TerminalId>,
    seen: &mut HashSet<RuleId>,
) -> bool {
    let cases = match &item.node {
        Node::Terminal(id, _) => {
            terminals.push(*id);
            return true;
        }
        Node::Call(rule) if !seen.insert(*rule) => return true,
        Node::Call(rule) => &grammar.rules[*rule].alternatives,
        Node::Group(cases) | Node::Text(cases) => cases,
        _ => return false,
    };
    cases
        .iter()
        .all(|case| matches!(case.steps()[..], [only] if add_terminals(grammar, only, terminals, seen)))
}

fn replace<'s>(alternatives: &mut [Alternative<'s>], nodes: &mut HashMap<usize, Node<'s>>) {
    alternatives
        .iter_mut()
        .flat_map(|alternative| &mut alternative.items)
        .for_each(|item| replace_in(item, nodes));
}

fn replace_in<'s>(item: &mut Item<'s>, nodes: &mut HashMap<usize, Node<'s>>) {
    if let Some(node) = nodes.remove(&item.id) {
        item.node = node;
    }
    match &mut item.node {
        Node::Group(cases) | Node::Text(cases) | Node::Indent(cases) | Node::Sized(_, cases) => {
            replace(cases, nodes)
        }
        Node::Repeat(inner, _) | Node::Counted(inner, _) | Node::Probe(_, inner) => replace_in(inner, nodes),
        Node::List(parts, _) => parts.iter_mut().for_each(|part| replace_in(part, nodes)),
        _ => {}
    }
}
