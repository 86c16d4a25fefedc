//! Refuses a `@same` whose text has no one beginning.

use crate::{
    analysis::Facts,
    lower::{Grammar, Item},
    report::{Mistake, Report},
    terminal::Terminals,
};

pub fn check(grammar: &Grammar<'_>, facts: &Facts, report: &mut Report) {
    for rule in &grammar.rules {
        rule.walk_all(&mut |item| {
            if item.is_captured {
                check_item(&grammar.terminals, facts, item, report);
            }
        });
    }
}

fn check_item(terminals: &Terminals<'_>, facts: &Facts, item: &Item<'_>, report: &mut Report) {
    let lexers = facts.first_lexers(terminals, &[item]);
    if lexers.count_ones() <= 1 {
        return;
    }
    let mut names = Vec::new();
    for lexer in 0..terminals.blocks.len() {
        if lexers >> lexer & 1 == 1 {
            names.push(terminals.lexer_name(lexer));
        }
    }
    let names = names.join("` and `");
    report.error(
        Mistake::new(item.syntax.place, "`@same` refers to this item, but it can begin under several lexers")
            .note(format!("its text begins after what is skipped, on which `{names}` may differ"))
            .help("write an alternative for each lexer, each with its own label and `@same`"),
    );
}
