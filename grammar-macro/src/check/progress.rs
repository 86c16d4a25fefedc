//! Refuses loops that could go round without reading anything, and rules that cannot end.

use crate::vecs::CollectVec;
use crate::{
    analysis::Facts,
    graph,
    lower::{Alternative, Grammar, Item, Node, RuleId},
    report::{Mistake, Report},
    syntax::{Count, join},
};

/// `refused` says which rules already have an error for left recursion.
pub fn check(grammar: &Grammar<'_>, facts: &Facts, refused: &[bool], report: &mut Report) {
    for (id, rule) in grammar.rules.iter().enumerate() {
        rule.walk_all(&mut |item| _ = report.or_error(check_repetition(facts, item)));
        for alternative in &rule.alternatives {
            report.or_error(check_operator(grammar, facts, id, alternative));
        }
    }
    check_finishing(grammar, facts, refused, report);
}

fn check_repetition(facts: &Facts, item: &Item<'_>) -> Result<(), Mistake> {
    let round: Vec<&Item<'_>> = match &item.node {
        Node::Repeat(inner, Count::Between(_, None)) => vec![inner],
        Node::List(parts, _) => parts.iter().collect_vec(),
        _ => return Ok(()),
    };
    if !facts.all_nullable(&round) {
        return Ok(());
    }
    let culprits = join(round.iter().map(|part| part.syntax), "` and `");
    let mistake = Mistake::new(
        item.syntax.place,
        format!("this repetition could go round for ever, as `{culprits}` can match nothing"),
    );
    Err(mistake.help("make each round read something, with `+` for an inner `*` or without an inner `?`; or do not repeat it"))
}

fn check_operator(
    grammar: &Grammar<'_>,
    facts: &Facts,
    id: RuleId,
    alternative: &Alternative<'_>,
) -> Result<(), Mistake> {
    let name = &grammar.rules[id].name;
    let message = match (alternative.operator.left > 0, alternative.operator.right > 0) {
        _ if !facts.all_nullable(&alternative.inner_steps()) => return Ok(()),
        (false, true) => {
            format!("left recursion: {name} -> {name}, as this prefix operator can match nothing")
        }
        (true, false) => "this postfix operator can match nothing, so it could be applied for ever".into(),
        (true, true) if facts.nullable[id] => {
            "this operator and its operand can both match nothing, so it could be applied for ever".into()
        }
        _ => return Ok(()),
    };
    Err(Mistake::new(alternative.syntax.place, message)
        .help("make it read something: an operator in `precedence` is already optional, as if under `*`"))
}

/// Reports one rule of each cycle that cannot end, and not the rules that only depend on one.
fn check_finishing(grammar: &Grammar<'_>, facts: &Facts, refused: &[bool], report: &mut Report) {
    let stuck =
        |calls: &Vec<RuleId>| calls.iter().copied().filter(|&callee| !facts.finishes[callee]).collect_vec();
    let edges: Vec<Vec<RuleId>> = facts.calls.iter().map(stuck).collect_vec();
    let components = graph::components(&edges);
    let mut is_explained = vec![false; edges.len()];
    for (rule, callees) in edges.iter().enumerate() {
        is_explained[components[rule]] |=
            refused[rule] || callees.iter().any(|&callee| components[callee] != components[rule]);
    }
    for (id, rule) in grammar.rules.iter().enumerate() {
        if !facts.finishes[id] && !std::mem::replace(&mut is_explained[components[id]], true) {
            let members = (0..edges.len()).filter(|&other| components[other] == components[id]);
            let needed = join(members.map(|other| &grammar.rules[other].name), "` or `");
            let mistake =
                Mistake::new(rule.syntax.name.span(), format!("the rule `{}` can never finish", rule.name));
            let mistake = mistake
                .note(format!("every alternative needs another `{needed}`, so no input is long enough"));
            report.error(
                mistake.help("add an alternative that does not, or make the inner one optional with `?`"),
            );
        }
    }
}
