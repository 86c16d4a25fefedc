//! Refuses a `@same` whose text has no one beginning.

use crate::{
    analysis::Facts,
    lower::Grammar,
    report::{Mistake, Report},
    syntax::join,
};

pub fn check(grammar: &Grammar<'_>, facts: &Facts, report: &mut Report) {
    let terminals = &grammar.terminals;
    for rule in &grammar.rules {
        rule.walk_all(&mut |item| {
            let lexers = if item.is_captured { facts.first_lexers(terminals, &[item]) } else { 0 };
            if lexers.count_ones() > 1 {
                let names = (0..terminals.blocks.len()).filter(|lexer| lexers >> lexer & 1 == 1);
                let names = join(names.map(|lexer| terminals.lexer_name(lexer)), "` and `");
                let mistake = Mistake::new(
                    item.syntax.place,
                    "`@same` refers to this item, but it can begin under several lexers",
                );
                report.error(
                    mistake
                        .note(format!("its text begins after what is skipped, on which `{names}` may differ"))
                        .help("write an alternative for each lexer, each with its own label and `@same`"),
                );
            }
        });
    }
}
