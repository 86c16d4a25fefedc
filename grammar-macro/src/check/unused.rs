//! Warns of rules that no `pub` rule reaches, and of lexers that no rule names.

use crate::{
    graph,
    hash::Map,
    lower::can_name_function,
    report::{Lint, Mistake, Report},
    syntax::{Grammar, Kind, Rule, is_same_name, name_of},
};

/// This looks at the rules as they are written, so that it sees templates that are never used.
pub fn check(grammar: &Grammar, report: &mut Report) {
    check_lexers(grammar, report);
    let Some(edges) = uses(grammar) else { return };
    let mut roots = Vec::new();
    for (index, rule) in grammar.rules.iter().enumerate() {
        if rule.is_public() || is_reserved(grammar, rule) || grammar.allows(Some(rule), Lint::Unused) {
            roots.push(index);
        }
    }
    let is_used = graph::reachable(&edges, roots);
    let has_public = grammar.rules.iter().any(Rule::is_public);
    for (index, rule) in grammar.rules.iter().enumerate() {
        // Included rules may be there for other grammars.
        if is_used[index] || rule.source != 0 && has_public {
            continue;
        }
        let help = if !has_public {
            "the grammar has no `pub` rule at all; put `pub` before each rule to parse with"
        } else if rule.parameters.is_empty() && can_name_function(&rule.name) {
            "use it, remove it, or make it `pub`"
        } else {
            "use it, or remove it"
        };
        let message = format!("no `pub` rule reaches the rule `{}`", name_of(&rule.name));
        report
            .warn(grammar.lint(Some(rule), Lint::Unused), Mistake::new(rule.name.span(), message).help(help));
        if !has_public {
            return;
        }
    }
}

/// The rules that each rule names. `None` after a mistake by which a rule may only seem unused.
fn uses(grammar: &Grammar) -> Option<Vec<Vec<usize>>> {
    let mut indexes = Map::default();
    for (index, rule) in grammar.rules.iter().enumerate() {
        indexes.insert(name_of(&rule.name), index);
    }
    let mut is_unsure = grammar.has_gaps || indexes.len() < grammar.rules.len();
    let mut edges = Vec::new();
    for rule in &grammar.rules {
        let mut uses = Vec::new();
        rule.walk(&mut |item| {
            if let Kind::Name(name, _) = &item.kind
                && rule.parameter(name).is_none()
            {
                match indexes.get(&name_of(name)) {
                    Some(&index) => uses.push(index),
                    None => is_unsure = true,
                }
            }
        });
        edges.push(uses);
    }
    if is_unsure { None } else { Some(edges) }
}

fn is_reserved(grammar: &Grammar, rule: &Rule) -> bool {
    grammar.lexers.iter().any(|lexer| lexer.reserves.iter().any(|name| is_same_name(name, &rule.name)))
}

fn check_lexers(grammar: &Grammar, report: &mut Report) {
    if grammar.has_gaps || report.has_errors() || grammar.allows(None, Lint::Unused) {
        return;
    }
    let uses = grammar.lexer_uses();
    for lexer in &grammar.lexers {
        let Some(name) = &lexer.name else { continue };
        if !uses.iter().any(|(_, used)| is_same_name(used, name)) {
            let help = format!(
                "write `@with({name}, ...)` or `#[lexer = {name}]`; or leave its name out, to make it the default"
            );
            report.warn(
                grammar.lint(None, Lint::Unused),
                Mistake::new(name.span(), format!("no rule uses the lexer `{name}`")).help(help),
            );
        }
    }
}
