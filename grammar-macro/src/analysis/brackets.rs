//! Finds the rules whose end is fixed by brackets, whatever is between them.
//!
//! Two terminals are brackets if every alternative that has them has them balanced. A rule is
//! bracketed if each alternative is one token, or runs from a bracket to its match: the tokens then
//! decide where it ends. This needs tokens, as in plain text a regex could take a bracket in.

use std::collections::HashSet;

use super::Facts;
use crate::{
    graph,
    lower::{Alternative, Grammar, Item, Node},
    syntax::Input,
    terminal::TerminalId,
};

type Pair = (TerminalId, TerminalId);

pub fn bracketed_rules(grammar: &Grammar<'_>, facts: &Facts) -> Vec<bool> {
    let mut is_bracketed = vec![false; grammar.rules.len()];
    if grammar.terminals.lexer.is_some() || matches!(grammar.syntax.input, Input::Tokens(_)) {
        let pairs = brackets(grammar);
        graph::settle(&graph::reversed(&facts.calls), &mut |id| {
            let rule = &grammar.rules[id];
            let is_new = !is_bracketed[id]
                && !rule.is_chain
                && rule
                    .alternatives
                    .iter()
                    .all(|alternative| encloses(grammar, &pairs, &is_bracketed, alternative));
            is_bracketed[id] |= is_new;
            is_new
        });
    }
    // Only recursion makes the work exponential.
    is_bracketed
        .into_iter()
        .zip(graph::on_cycles(&facts.calls))
        .map(|(is_bracketed, recurses)| is_bracketed && recurses)
        .collect()
}

fn encloses(
    grammar: &Grammar<'_>,
    pairs: &HashSet<Pair>,
    rules: &[bool],
    alternative: &Alternative<'_>,
) -> bool {
    match alternative.steps()[..] {
        [only] => match &only.node {
            Node::Call(rule) => rules[*rule],
            Node::Group(cases) | Node::Text(cases) => {
                cases.iter().all(|case| encloses(grammar, pairs, rules, case))
            }
            Node::Terminal(id, _) => !pairs.iter().any(|&(open, _)| grammar.terminals.overlap(*id, open)),
            _ => false,
        },
        [first, ref inner @ .., last] => terminal(first).zip(terminal(last)).is_some_and(|pair| {
            pairs.contains(&pair)
                && is_balanced(&inner.iter().copied().filter_map(terminal).collect::<Vec<_>>(), pair)
        }),
        [] => false,
    }
}

fn terminal(item: &Item<'_>) -> Option<TerminalId> {
    if let Node::Terminal(id, _) = item.node { Some(id) } else { None }
}

fn is_balanced(sequence: &[TerminalId], (open, close): Pair) -> bool {
    let step = |depth: usize, &id: &TerminalId| {
        (depth + usize::from(id == open)).checked_sub(usize::from(id == close))
    };
    sequence.iter().try_fold(0, step) == Some(0)
}

fn brackets(grammar: &Grammar<'_>) -> HashSet<Pair> {
    // The terminals that stand directly in each alternative, and alone each that is repeated.
    let mut sequences: HashSet<Vec<TerminalId>> = HashSet::new();
    let direct = |alternative: &Alternative<'_>| alternative.items.iter().filter_map(terminal).collect();
    for rule in &grammar.rules {
        sequences.extend(rule.alternatives.iter().map(direct));
        rule.walk(&mut |item| match &item.node {
            Node::Group(alternatives) | Node::Text(alternatives) => {
                sequences.extend(alternatives.iter().map(direct))
            }
            Node::Repeat(inner, _) => sequences.extend(terminal(inner).map(|id| vec![id])),
            Node::List(parts, _) => sequences.extend(parts.iter().filter_map(terminal).map(|id| vec![id])),
            _ => {}
        });
    }
    let terminals = grammar.terminals;
    let stands_apart =
        |id: TerminalId| (0..terminals.all.len()).all(|other| other == id || !terminals.overlap(id, other));
    let mut pairs: HashSet<Pair> =
        sequences.iter().filter_map(|sequence| Some((*sequence.first()?, *sequence.last()?))).collect();
    pairs.retain(|&pair| {
        pair.0 != pair.1
            && sequences.iter().all(|sequence| is_balanced(sequence, pair))
            && stands_apart(pair.0)
            && stands_apart(pair.1)
    });
    pairs
}
