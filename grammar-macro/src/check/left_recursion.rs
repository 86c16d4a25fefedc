//! Refuses left recursion that is not marked `#[left_recursive]`.

use super::rewrite::Rewriter;
use crate::{
    analysis::Facts,
    graph,
    hash::Set,
    lower::{Alternative, Grammar, Item, RuleId},
    report::{Mistake, Report},
};

/// Returns, for each rule, whether it is in a cycle that was refused.
pub fn check(grammar: &Grammar<'_>, facts: &Facts, report: &mut Report) -> Vec<bool> {
    let mut edges = facts.left_callees(grammar);
    for (rule, callees) in edges.iter_mut().enumerate() {
        // A cycle through a marked rule is allowed, so that rule leads nowhere.
        if grammar.allows_left_recursion(rule) {
            callees.clear();
        }
    }
    let callers = graph::reversed(&edges);
    let mut reported = Set::default();
    graph::search(&edges, 0..edges.len(), |cycle, index| {
        let (head, last) = (cycle[0], cycle[cycle.len() - 1]);
        if reported.insert((head, last)) {
            let mistake = mistake(grammar, facts, cycle, facts.left_calls(grammar, last)[index]);
            report.error(with_cures(mistake, grammar, head, Rewriter::new(grammar, facts, &callers, head)));
        }
    });
    graph::on_cycles(&edges)
}

fn mistake(grammar: &Grammar<'_>, facts: &Facts, cycle: &[RuleId], call: &Item<'_>) -> Mistake {
    let name = &grammar.rules[cycle[0]].name;
    let (mut path, mut hiding) = (String::new(), Vec::new());
    for (index, &rule) in cycle.iter().enumerate() {
        path += &format!("{} -> ", grammar.rules[rule].name);
        let next = cycle[(index + 1) % cycle.len()];
        let is_call = |item: &Item<'_>| if next == cycle[0] { item.id == call.id } else { item.calls(next) };
        hiding.append(&mut before_call(facts, &grammar.rules[rule].alternatives, &is_call));
    }
    let mut hidden = String::new();
    if !hiding.is_empty() {
        hidden = format!(", as `{}` can match nothing", hiding.join("` and `"));
    }
    let mut mistake = Mistake::new(call.syntax.place, format!("left recursion: {path}{name}"))
        .note(format!("`{name}` can come back to itself here before it has read any input{hidden}"));
    if !facts.finishes[cycle[0]] {
        mistake = mistake.note(format!(
            "`{name}` can also never finish: it needs an alternative that does not lead back to it"
        ));
    }
    mistake
}

/// The items that stand before a call that can come first.
fn before_call(
    facts: &Facts,
    alternatives: &[Alternative<'_>],
    is_call: &dyn Fn(&Item<'_>) -> bool,
) -> Vec<String> {
    for alternative in alternatives {
        let mut before = Vec::new();
        for item in alternative.steps() {
            let mut calls = Vec::new();
            facts.leading_calls(&[item], &mut calls);
            if calls.iter().any(|call| is_call(call)) {
                before.append(&mut before_call(facts, item.cases(), is_call));
                return before;
            }
            if !facts.is_nullable(item) {
                break;
            }
            before.push(item.syntax.to_string());
        }
    }
    Vec::new()
}

fn with_cures(
    mut mistake: Mistake,
    grammar: &Grammar<'_>,
    head: RuleId,
    mut rewriter: Rewriter<'_, '_>,
) -> Mistake {
    let rule = grammar.rules[head].syntax;
    let name = &rule.name;
    mistake = match rewriter.as_repetition() {
        Some(repetition) => {
            let values = ", and build the value from its rounds; without type, labels and actions, that is";
            mistake
                .help(format!(
                    "say it with a repetition{}:",
                    if repetition.drops_values { values } else { "" }
                ))
                .line(format!("    {}", repetition.rules.join("\n    ")))
        }
        None => mistake.help(
            "say it with a repetition, in the form `first rest*`, or read something before the recursion",
        ),
    };
    mistake = match rewriter.as_precedence() {
        Some(body) => mistake
            .help("or, if these are operators, write this after the `::=`, and split `left` where they bind differently:")
            .line(format!("    {body};")),
        None if rule.levels.is_some() => mistake.help(format!(
            "or, if this is an operator, put it in a level of the `precedence` of `{name}`, with `{name}` alone as its first item"
        )),
        None => mistake.help(format!(
            "or, if these are operators, write `{} ::= precedence {{ left {{ ... }} atom {{ ... }} }};`",
            rule.head()
        )),
    };
    mistake.help(format!("or keep it as it is, and put `#[left_recursive]` on `{name}`"))
}
