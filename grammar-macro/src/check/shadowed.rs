//! Warns of terminals that lose to another in the lexer, of regexes that hide their own matches, and of
//! skips that are never skipped.

use crate::{
    analysis::Bits,
    lower::{Grammar, Node},
    report::{Lint, Mistake, Report},
    syntax,
    terminal::{Lexer, LexerId, Matcher, Role, Terminal, TerminalId, Terminals, words},
};

pub fn check(grammar: &Grammar<'_>, report: &mut Report) {
    let terminals = &grammar.terminals;
    let (winners, mut reported) = (winners(terminals), Bits::default());
    for (id, terminal) in terminals.all.iter().enumerate() {
        if grammar.syntax.allows(terminal.rule, Lint::Shadowed)
            || terminal.role <= Role::Reserved
            || reported.contains(terminal.origin)
        {
            continue;
        }
        let mistake = match terminals.lexer_of(id) {
            Some(lexer) if !lexer.is_stub() && terminal.scan().is_none() && !winners.contains(id) => {
                beaten(terminals, lexer, terminal)
            }
            _ => hidden_branch(terminals, terminal),
        };
        if let Some(mistake) = mistake {
            reported.insert(terminal.origin);
            report.warn(grammar.syntax.lint(terminal.rule, Lint::Shadowed), mistake);
        }
    }
    if grammar.syntax.allows(None, Lint::Shadowed) {
        return;
    }
    for (lexer, block) in terminals.blocks.iter().enumerate() {
        let Some(block) = block else { continue };
        for skip in &block.skips {
            if let Some(mistake) = unskipped(grammar, skip, lexer) {
                report.warn(grammar.syntax.lint(None, Lint::Shadowed), mistake);
            }
        }
    }
}

/// The terminals to which their lexer gives some token.
fn winners(terminals: &Terminals<'_>) -> Bits {
    let mut winners = Bits::default();
    for lexer in &terminals.lexers {
        let Some(lexer) = lexer else { continue };
        for &key in &lexer.dfa.tags {
            for &id in &lexer.winners[usize::from(key)] {
                winners.insert(id);
            }
        }
    }
    winners
}

fn unskipped(grammar: &Grammar<'_>, skip: &syntax::Terminal, lexer: LexerId) -> Option<Mistake> {
    let terminals = &grammar.terminals;
    let id = terminals.id(skip, lexer)?;
    if terminals.all[id].is_skip() {
        return None;
    }
    let rule = first_reader(grammar, id).or(terminals.all[id].rule)?;
    let mut mistake = Mistake::new(
        skip.place,
        format!("`{}` is never skipped, as the rule `{}` uses it as a token", skip.text, rule.name),
    );
    if terminals.is_mixed() {
        mistake = mistake.note(format!("the lexer `{}` reads that rule", terminals.lexer_name(lexer)));
    }
    Some(mistake.help("skipped text never reaches the rules; remove one of the two"))
}

fn first_reader<'s>(grammar: &Grammar<'s>, id: TerminalId) -> Option<&'s syntax::Rule> {
    for rule in &grammar.rules {
        let mut found = false;
        rule.walk_all(&mut |item| found |= matches!(item.node, Node::Terminal(other, _) if other == id));
        if found {
            return Some(rule.syntax);
        }
    }
    None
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
    let mistake = mistake.help(if terminal.is_skip() {
        "a token beats a skip of the same length, so keep this text out of the other terminal"
    } else if winner.is_literal() {
        "a literal beats a regex of the same length; write the literal where both are meant"
    } else {
        "of two regexes that match the same text the earlier wins, so move this one up"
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
