//! Warns of terminals that can never match where they are meant to.

use std::collections::HashSet;

use crate::vecs::CollectVec;
use crate::{
    analysis::{Facts, Machine, State},
    lower::{Grammar, Node, Rule},
    report::{Lint, Mistake, Report},
    syntax::join,
    terminal::{END, ERROR, Lexer, Matcher, Role, Terminal, TerminalId, Terminals, words},
};

pub fn check_terminals(grammar: &Grammar<'_>, report: &mut Report) {
    let terminals = &grammar.terminals;
    let mut winners: HashSet<TerminalId> = HashSet::new();
    for lexer in terminals.lexers.iter().flatten() {
        winners.extend(lexer.dfa.tags.iter().flat_map(|&key| &lexer.winners[usize::from(key)]));
    }
    let mut reported = HashSet::new();
    for (id, terminal) in terminals.all.iter().enumerate() {
        if grammar.syntax.allows(terminal.rule, Lint::Shadowed) || terminal.role <= Role::Reserved {
            continue;
        }
        let lexer = terminals.lexer_of(id).filter(|lexer| !lexer.is_stub());
        let mistake = match lexer.filter(|_| terminal.scan().is_none() && !winners.contains(&id)) {
            Some(lexer) => beaten(terminals, lexer, terminal),
            None => hidden_branch(terminals, terminal),
        };
        if let Some(mistake) = mistake.filter(|_| reported.insert(terminal.origin)) {
            report.warn(grammar.syntax.lint(terminal.rule, Lint::Shadowed), mistake);
        }
    }
    if !grammar.syntax.allows(None, Lint::Shadowed) {
        check_skips(grammar, report);
    }
}

fn check_skips(grammar: &Grammar<'_>, report: &mut Report) {
    let terminals = &grammar.terminals;
    for (lexer, block) in terminals.blocks.iter().enumerate() {
        for skip in block.iter().flat_map(|block| &block.skips) {
            let Some(id) = terminals.id(skip, lexer).filter(|&id| !terminals.all[id].is_skip()) else {
                continue;
            };
            let reads_it = |rule: &&Rule<'_>| {
                let mut found = false;
                rule.walk_all(&mut |item| {
                    found |= matches!(item.node, Node::Terminal(other, _) if other == id)
                });
                found
            };
            let Some(rule) =
                grammar.rules.iter().find(reads_it).map(|rule| rule.syntax).or(terminals.all[id].rule)
            else {
                continue;
            };
            let mut mistake = Mistake::new(
                skip.place,
                format!("`{}` is never skipped, as the rule `{}` uses it as a token", skip.text, rule.name),
            );
            if terminals.is_mixed() {
                mistake =
                    mistake.note(format!("the lexer `{}` reads that rule", terminals.lexer_name(lexer)));
            }
            report.warn(
                grammar.syntax.lint(None, Lint::Shadowed),
                mistake.help("skipped text never reaches the rules; remove one of the two"),
            );
        }
    }
}

fn beaten(terminals: &Terminals<'_>, lexer: &Lexer, terminal: &Terminal<'_>) -> Option<Mistake> {
    let word = words::samples(terminal.dfa()?).into_iter().next()?;
    let winner = &terminals.all[*lexer.winners[usize::from(lexer.dfa.find(&word)?.1)].first()?];
    let name = if terminals.is_mixed() {
        format!(" `{}`", terminals.lexer_name(terminal.lexer))
    } else {
        String::new()
    };
    let mistake = Mistake::new(
        terminal.syntax.place,
        format!("the lexer{name} never gives a token to `{}`", terminal.syntax.text),
    );
    let mistake = mistake.note(format!(
        "all that it matches goes to another terminal: {}, for one, goes to `{}`",
        terminals.show(&word),
        winner.syntax.text
    ));
    let mistake = mistake.help(match (terminal.is_skip(), winner.is_literal()) {
        (true, _) => "a token beats a skip of the same length, so keep this text out of the other terminal",
        (_, true) => "a literal beats a regex of the same length; write the literal where both are meant",
        _ => "of two regexes that match the same text the earlier wins, so move this one up",
    });
    Some(mistake.note("a lexer cuts tokens without regard to the rules; where that matters, use another lexer or none, with `@with`"))
}

fn hidden_branch(terminals: &Terminals<'_>, terminal: &Terminal<'_>) -> Option<Mistake> {
    let Matcher::Regex { dfa, hidden: Some(word), scan: None } = &terminal.matcher else { return None };
    let (length, _) = dfa.find(word)?;
    let mistake = Mistake::new(terminal.syntax.place, "an earlier branch of this regex hides a longer match");
    let mistake = mistake.note(format!(
        "of {}, it matches only {}",
        terminals.show(word),
        terminals.show(&word[..length])
    ));
    Some(mistake.help("inside a regex the first branch that matches wins, so put the longer one first"))
}

/// Finds regexes that always take the beginning of what must follow them.
pub fn check_swallowing(
    grammar: &Grammar<'_>,
    facts: &Facts,
    machine: &Machine<'_, '_>,
    report: &mut Report,
) {
    let terminals = &grammar.terminals;
    let skips = |lexer: usize| terminals.blocks[lexer].is_some_and(|block| !block.skips.is_empty());
    let mut reported = HashSet::new();
    for (state, &owner) in machine.states.all[..machine.states.written].iter().zip(&machine.states.owners) {
        let (id, next) = match *state {
            State::Terminal { terminal, next } if grammar.rules[owner].sole_terminal().is_none() => {
                (Some(terminal), next)
            }
            State::Call { rule, next } => (grammar.rules[rule].sole_terminal(), next),
            _ => continue,
        };
        let Some((id, Matcher::Regex { dfa, scan: None, .. })) =
            id.map(|id| (id, &terminals.all[id].matcher))
        else {
            continue;
        };
        let (rule, ahead) = (&grammar.rules[owner], &machine.sets.ahead[next]);
        let followers: Vec<&Terminal<'_>> =
            ahead.terminals.iter().map(|other| &terminals.all[other]).collect_vec();
        let is_swallowed = |other: &&Terminal<'_>| {
            !skips(other.lexer)
                && other.scan().is_none()
                && other.dfa().is_some_and(|other| words::swallows(dfa, other))
        };
        if facts.reachable[owner]
            && !grammar.syntax.allows(Some(rule.syntax), Lint::Shadowed)
            && !ahead.keys.contains(END.into())
            && !ahead.keys.contains(ERROR.into())
            && ahead.open == 0
            && !followers.is_empty()
            && followers.iter().all(is_swallowed)
            && reported.insert((owner, id))
        {
            let mut place = rule.syntax.name.span().into();
            rule.walk(&mut |item| match item.node {
                Node::Terminal(other, _) if other == id => place = item.syntax.place,
                Node::Call(other) if grammar.rules[other].sole_terminal() == Some(id) => {
                    place = item.syntax.place
                }
                _ => {}
            });
            let (regex, followers) = (
                &terminals.all[id].syntax.text,
                join(followers.iter().map(|other| &other.syntax.text), "` or `"),
            );
            let mistake = Mistake::new(
                place,
                format!(
                    "`{regex}` always swallows the `{followers}` that must follow it, so this never matches"
                ),
            );
            let mistake = mistake.note("a regex is one unit, and gives nothing back");
            report.warn(
                grammar.syntax.lint(Some(rule.syntax), Lint::Shadowed),
                mistake.help("put both in one regex, or repeat outside it, as in `r\"[a-z]\"+`"),
            );
        }
    }
}
