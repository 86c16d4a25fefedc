//! Refuses left recursion that is not marked `#[left_recursive]`.

use std::collections::HashSet;

use super::rewrite;
use crate::{
    analysis::Facts,
    graph,
    lower::{Grammar, Item, RuleId},
    report::{Mistake, Report},
    syntax::join,
};

/// Returns, for each rule, whether it is in a cycle that was refused.
pub fn check(grammar: &Grammar<'_>, facts: &Facts, report: &mut Report) -> Vec<bool> {
    let ids = 0..grammar.rules.len();
    // A cycle through a marked rule is allowed, so that rule leads nowhere.
    let calls: Vec<Vec<&Item<'_>>> =
        ids.clone()
            .map(|rule| {
                if grammar.allows_left_recursion(rule) { Vec::new() } else { facts.left_calls(grammar, rule) }
            })
            .collect();
    let edges: Vec<Vec<RuleId>> =
        calls.iter().map(|calls| calls.iter().filter_map(|call| call.callee()).collect()).collect();
    let mut reported = HashSet::new();
    graph::search(&edges, ids, |cycle, index| {
        let last = cycle[cycle.len() - 1];
        if reported.insert((cycle[0], last)) {
            report.error(mistake(grammar, facts, cycle, calls[last][index]));
        }
    });
    graph::on_cycles(&edges)
}

fn mistake(grammar: &Grammar<'_>, facts: &Facts, cycle: &[RuleId], call: &Item<'_>) -> Mistake {
    let name = &grammar.rules[cycle[0]].name;
    let path = join(cycle.iter().chain(&cycle[..1]).map(|&rule| &grammar.rules[rule].name), " -> ");
    let mut mistake = Mistake::new(call.syntax.place, format!("left recursion: {path}"));
    let rewritten = rewrite::without_left_recursion(grammar, facts, cycle);
    let hidden = match &rewritten.hiding[..] {
        [] => String::new(),
        items => format!(", as `{}` can match nothing", join(items, "` and `")),
    };
    mistake =
        mistake.note(format!("`{name}` can come back to itself here before it has read any input{hidden}"));
    if !facts.finishes[cycle[0]] {
        mistake = mistake.note(format!(
            "`{name}` can also never finish: it needs an alternative that does not lead back to it"
        ));
    }
    let leaving = if hidden.is_empty() { "" } else { ", leaving out what hid the recursion" };
    let precedence = match grammar.rules[cycle[0]].syntax.levels {
        Some(_) => {
            format!("or, if this is an operator, move it into a level of the `precedence` of `{name}`")
        }
        None => format!(
            "or, if these are operators, write `{name} ::= precedence {{ left {{ ... }} atom {{ ... }} }};`"
        ),
    };
    mistake
        .help(format!("say it with a repetition{leaving}:"))
        .line(format!("    {}", rewritten.rules.join("\n    ")))
        .help(precedence)
        .help(format!(
            "or keep it as it is, and put `#[left_recursive]` on `{}`",
            grammar.rules[cycle[0]].syntax.name
        ))
}
