//! The checks on a whole grammar. They emit no code.

mod ambiguity;
mod captures;
mod conflict;
mod example;
mod left_recursion;
mod progress;
mod rewrite;
mod shadowed;
mod swallowed;
mod unused;

pub use self::conflict::rivals;
use crate::{
    analysis::{Facts, Machine},
    lower::Grammar,
    report::Report,
};

/// The checks that need only the rules.
pub fn structure(grammar: &Grammar<'_>, facts: &Facts, report: &mut Report) {
    let refused = left_recursion::check(grammar, facts, report);
    progress::check(grammar, facts, &refused, report);
    captures::check(grammar, facts, report);
    unused::check(grammar.syntax, report);
    shadowed::check(grammar, report);
}

/// The checks that need the table.
pub fn behaviour(grammar: &Grammar<'_>, facts: &Facts, machine: &Machine<'_, '_>, report: &mut Report) {
    // In a grammar with errors, most conflicts come from them.
    if !report.has_errors() {
        swallowed::check(grammar, facts, machine, report);
        ambiguity::check(grammar, facts, machine, report);
    }
    conflict::check_deterministic(grammar, facts, machine, report);
}
