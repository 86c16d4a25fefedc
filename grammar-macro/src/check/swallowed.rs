//! Warns of regexes that always take the beginning of what must follow them.

use crate::{
    analysis::{Ahead, Facts, Machine, State},
    hash::Set,
    lower::{Grammar, Node, Rule},
    report::{Lint, Mistake, Report},
    terminal::{END, ERROR, Matcher, TerminalId, Terminals, words},
};

pub fn check(grammar: &Grammar<'_>, facts: &Facts, machine: &Machine<'_, '_>, report: &mut Report) {
    let mut reported = Set::default();
    for state in 0..machine.states.written {
        let owner = machine.states.owners[state];
        // A rule that is one terminal is judged where it is called.
        let (terminal, next) = match machine.states.all[state] {
            State::Terminal { terminal, next } if grammar.rules[owner].sole_terminal().is_none() => {
                (Some(terminal), next)
            }
            State::Call { rule, next } => (grammar.rules[rule].sole_terminal(), next),
            _ => continue,
        };
        let (rule, ahead) = (&grammar.rules[owner], &machine.sets.ahead[next]);
        if let Some(id) = terminal
            && facts.reachable[owner]
            && !grammar.syntax.allows(Some(rule.syntax), Lint::Shadowed)
            && swallows_all(&grammar.terminals, id, ahead)
            && reported.insert((owner, id))
        {
            let lint = grammar.syntax.lint(Some(rule.syntax), Lint::Shadowed);
            report.warn(lint, mistake(grammar, rule, id, ahead));
        }
    }
}

fn swallows_all(terminals: &Terminals<'_>, id: TerminalId, ahead: &Ahead) -> bool {
    let Matcher::Regex { dfa, scan: None, .. } = &terminals.all[id].matcher else { return false };
    if ahead.keys.contains(END.into()) || ahead.keys.contains(ERROR.into()) || ahead.open != 0 {
        return false;
    }
    let mut has_follower = false;
    for follower in ahead.terminals.iter() {
        let follower = &terminals.all[follower];
        let may_stand_apart = terminals.blocks[follower.lexer].is_some_and(|block| !block.skips.is_empty());
        let Some(other) = follower.dfa() else { return false };
        if may_stand_apart || follower.scan().is_some() || !words::swallows(dfa, other) {
            return false;
        }
        has_follower = true;
    }
    has_follower
}

fn mistake(grammar: &Grammar<'_>, rule: &Rule<'_>, id: TerminalId, ahead: &Ahead) -> Mistake {
    let mut place = rule.syntax.name.span().into();
    rule.walk(&mut |item| match item.node {
        Node::Terminal(other, _) if other == id => place = item.syntax.place,
        Node::Call(other) if grammar.rules[other].sole_terminal() == Some(id) => place = item.syntax.place,
        _ => {}
    });
    let regex = &grammar.terminals.all[id].syntax.text;
    let mut followers = Vec::new();
    for follower in ahead.terminals.iter() {
        followers.push(grammar.terminals.all[follower].syntax.text.clone());
    }
    let followers = followers.join("` or `");
    let message =
        format!("`{regex}` always swallows the `{followers}` that must follow it, so this never matches");
    Mistake::new(place, message)
        .note("a regex is one unit, and gives nothing back")
        .help("put both in one regex, or repeat outside it, as in `r\"[a-z]\"+`")
}
