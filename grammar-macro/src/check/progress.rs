//! Refuses loops that could go round without reading anything, and rules that cannot end.

use crate::{
    analysis::Facts,
    graph,
    lower::{Alternative, Grammar, Item, Node, RuleId},
    report::{Mistake, Report},
    syntax::Count,
};

/// `refused` says which rules already have an error for left recursion.
pub fn check(grammar: &Grammar<'_>, facts: &Facts, refused: &[bool], report: &mut Report) {
    for (id, rule) in grammar.rules.iter().enumerate() {
        rule.walk_all(&mut |item| check_repetition(facts, item, report));
        for alternative in &rule.alternatives {
            check_operator(grammar, facts, id, alternative, report);
        }
    }
    check_finishing(grammar, facts, refused, report);
}

fn check_repetition(facts: &Facts, item: &Item<'_>, report: &mut Report) {
    let culprits = match &item.node {
        Node::Repeat(inner, Count::Between(_, None)) if facts.is_nullable(inner) => inner.syntax.to_string(),
        Node::List(parts, _) if facts.all_nullable(&[&parts[0], &parts[1]]) => {
            format!("{}` and `{}", parts[0].syntax, parts[1].syntax)
        }
        _ => return,
    };
    let mistake = Mistake::new(
        item.syntax.place,
        format!("this repetition could go round for ever, as `{culprits}` can match nothing"),
    );
    report.error(mistake.help("make each round read something, with `+` for an inner `*` or without an inner `?`; or do not repeat it"));
}

fn check_operator(
    grammar: &Grammar<'_>,
    facts: &Facts,
    id: RuleId,
    alternative: &Alternative<'_>,
    report: &mut Report,
) {
    let (name, operator) = (&grammar.rules[id].name, alternative.operator);
    if operator.power() == 0 || !facts.all_nullable(&alternative.inner_steps()) {
        return;
    }
    let message = if operator.left == 0 {
        format!("left recursion: {name} -> {name}, as this prefix operator can match nothing")
    } else if operator.right == 0 {
        "this postfix operator can match nothing, so it could be applied for ever".into()
    } else if facts.nullable[id] {
        "this operator and its operand can both match nothing, so it could be applied for ever".into()
    } else {
        return;
    };
    let help = "make it read something: an operator in `precedence` is already optional, as if under `*`";
    report.error(Mistake::new(alternative.syntax.place, message).help(help));
}

/// Reports one rule of each cycle that cannot end, and not the rules that only depend on one.
fn check_finishing(grammar: &Grammar<'_>, facts: &Facts, refused: &[bool], report: &mut Report) {
    let mut edges = vec![Vec::new(); facts.calls.len()];
    for (rule, callees) in facts.calls.iter().enumerate() {
        for &callee in callees {
            if !facts.finishes[callee] {
                edges[rule].push(callee);
            }
        }
    }
    let components = graph::components(&edges);
    let mut is_explained = vec![false; edges.len()];
    for (rule, callees) in edges.iter().enumerate() {
        is_explained[components[rule]] |=
            refused[rule] || callees.iter().any(|&callee| components[callee] != components[rule]);
    }
    for (id, &component) in components.iter().enumerate() {
        if !facts.finishes[id] && !is_explained[component] {
            is_explained[component] = true;
            report.error(never_finishes(grammar, &components, id));
        }
    }
}

fn never_finishes(grammar: &Grammar<'_>, components: &[usize], id: RuleId) -> Mistake {
    let mut members = Vec::new();
    for (other, rule) in grammar.rules.iter().enumerate() {
        if components[other] == components[id] {
            members.push(rule.name.clone());
        }
    }
    let (rule, needed) = (&grammar.rules[id], members.join("` or `"));
    Mistake::new(rule.syntax.name.span(), format!("the rule `{}` can never finish", rule.name))
        .note(format!("every alternative needs another `{needed}`, so no input is long enough"))
        .help("add an alternative that does not, or make the inner one optional with `?`")
}
