//! Warns of rules that no `pub` rule reaches, and of lexers that no rule names.

use std::collections::HashMap;

use crate::vecs::CollectVec;
use crate::{
    graph,
    lower::can_name_function,
    report::{Lint, Mistake, Report},
    syntax::{Grammar, Kind, Rule, is_same_name, name_of},
};

/// This looks at the rules as they are written, so that it sees templates that are never used.
pub fn check(grammar: &Grammar, report: &mut Report) {
    let indexes: HashMap<String, usize> =
        grammar.rules.iter().map(|rule| name_of(&rule.name)).zip(0..).collect();
    // After such a mistake, a rule may only seem unused.
    let mut is_unsure = grammar.has_gaps || indexes.len() < grammar.rules.len();
    let uses = |rule: &Rule| {
        let mut uses = Vec::new();
        rule.walk(&mut |item| match &item.kind {
            Kind::Name(name, _) if rule.parameter(name).is_none() => match indexes.get(&name_of(name)) {
                Some(&index) => uses.push(index),
                None => is_unsure = true,
            },
            _ => {}
        });
        uses
    };
    let edges: Vec<Vec<usize>> = grammar.rules.iter().map(uses).collect_vec();
    check_lexers(grammar, report);
    let is_reserved = |rule: &Rule| {
        grammar.lexers.iter().flat_map(|lexer| &lexer.reserves).any(|name| is_same_name(name, &rule.name))
    };
    let is_root =
        |rule: &Rule| rule.is_public() || is_reserved(rule) || grammar.allows(Some(rule), Lint::Unused);
    let used = graph::reachable(&edges, (0..edges.len()).filter(|&index| is_root(&grammar.rules[index])));
    let has_public = grammar.rules.iter().any(Rule::is_public);
    // Included rules may be there for other grammars.
    for (rule, _) in grammar
        .rules
        .iter()
        .zip(used)
        .filter(|&(rule, is_used)| !is_used && !is_unsure && (rule.source == 0 || !has_public))
    {
        let mistake = Mistake::new(
            rule.name.span(),
            format!("no `pub` rule reaches the rule `{}`", name_of(&rule.name)),
        );
        if !has_public {
            return report.warn(
                grammar.lint(Some(rule), Lint::Unused),
                mistake
                    .help("the grammar has no `pub` rule at all; put `pub` before each rule to parse with"),
            );
        }
        let may_be_public = rule.parameters.is_empty() && can_name_function(&rule.name);
        let help = if may_be_public { "use it, remove it, or make it `pub`" } else { "use it, or remove it" };
        report.warn(grammar.lint(Some(rule), Lint::Unused), mistake.help(help));
    }
}

fn check_lexers(grammar: &Grammar, report: &mut Report) {
    if grammar.has_gaps || report.has_errors() || grammar.allows(None, Lint::Unused) {
        return;
    }
    let uses = grammar.lexer_uses();
    for name in grammar.lexers.iter().filter_map(|lexer| lexer.name.as_ref()) {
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
