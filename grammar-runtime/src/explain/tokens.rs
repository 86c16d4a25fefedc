//! The lines that show how the input was cut.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use super::words;
use crate::{
    context,
    source::{Bounds, Source},
    table::{Condition, END, Form, LexerId, TerminalId, UNKNOWN},
};

/// The most tokens that are shown.
pub(super) const MOST: usize = 10;

/// A terminal that has been read, where those in `wanted` could have been too.
pub(super) fn read(
    source: &mut Source<'_>,
    terminal: TerminalId,
    span: Range<usize>,
    wanted: &[TerminalId],
) -> String {
    let (table, lexer) = (source.table, source.table.lexer_of(terminal));
    let mut what = format!("is {}", words::terminal(table, terminal));
    if let Some(number) = as_number(source, terminal, span.clone()) {
        what += &format!(", for @number {number}");
    }
    let key = source.reader.token(lexer, span.start, Bounds::NO_END, &mut source.memo).key;
    let has_won = |id| id == terminal || table.terminal(id).has_key(key);
    let losers = losers(source, lexer, &span, &has_won, wanted);
    line(source, Some(lexer), span, &what) + &losers
}

/// The value of a terminal's text, if some `@number` reads that terminal.
fn as_number(source: &Source<'_>, id: TerminalId, span: Range<usize>) -> Option<usize> {
    for condition in source.table.context().conditions {
        if let Condition::Number { terminal, function, .. } = *condition
            && terminal == id
        {
            return context::number(source, function, span);
        }
    }
    None
}

/// Text that has been read without a terminal.
pub(super) fn taken(source: &mut Source<'_>, span: Range<usize>) -> String {
    let conditions = source.table.context().conditions;
    let has_take = conditions.iter().any(|condition| matches!(condition, Condition::Take { .. }));
    let has_same = conditions.iter().any(|condition| matches!(condition, Condition::Same { .. }));
    let take = format!("@take({})", span.len());
    let by = match (has_take, has_same) {
        (true, true) => take + " or @same",
        (true, false) => take,
        (false, _) => "@same".into(),
    };
    line(source, None, span, &format!("is read by {by}"))
}

/// What a lexer makes of the input at an offset, and the terminals that this is.
pub(super) fn next(
    source: &mut Source<'_>,
    lexer: LexerId,
    offset: usize,
    wanted: &[TerminalId],
) -> (String, Vec<TerminalId>) {
    let (table, token) = (source.table, source.reader.token(lexer, offset, Bounds::NO_END, &mut source.memo));
    if token.key == END {
        return (format!("  {:<9} the end of the input\n", words::place(source, token.start)), Vec::new());
    }
    let span = token.start..token.end.max(source.content.unit_at(token.start).end);
    let Some(skips) = table.skips_of(lexer) else {
        return next_without_lexer(source, lexer, offset, span);
    };
    let mut winners = Vec::new();
    for id in table.terminal_ids() {
        // `[_]` is every token.
        if table.terminal(id).has_key(token.key) && !matches!(table.terminal(id).form, Form::Opaque) {
            winners.push(id);
        }
    }
    let what = match token.key {
        UNKNOWN if skips.is_empty() => "is no token, and nothing is skipped".into(),
        UNKNOWN => {
            let skips = words::terminals(table, skips, 4, ", ");
            format!("is no token, and no skip matches it (there is only {skips})")
        }
        _ if winners.is_empty() => "is reserved".into(),
        _ => format!("is {}", words::terminals(table, &winners, 2, " and ")),
    };
    let losers = losers(source, lexer, &span, &|id| table.terminal(id).has_key(token.key), wanted);
    (line(source, Some(lexer), span, &what) + &losers, winners)
}

/// As `next`, where each terminal is tried on its own. If none matches, the line shows `unit`.
fn next_without_lexer(
    source: &mut Source<'_>,
    lexer: LexerId,
    offset: usize,
    unit: Range<usize>,
) -> (String, Vec<TerminalId>) {
    let (table, mut matches, mut longest) = (source.table, Vec::new(), offset);
    for id in table.terminals_of(lexer) {
        let end = source.scan(id, offset).end;
        if end > offset {
            matches.push(id);
            longest = longest.max(end);
        }
    }
    if matches.is_empty() {
        return (line(source, Some(lexer), unit, "begins no terminal"), matches);
    }
    let what = format!("begins with {}", words::terminals(table, &matches, 4, ", "));
    (line(source, Some(lexer), unit.start..longest, &what), matches)
}

fn line(source: &mut Source<'_>, lexer: Option<LexerId>, span: Range<usize>, what: &str) -> String {
    let lexer = lexer.and_then(|lexer| words::lexer(source.table, lexer));
    let lexer = lexer.map_or(String::new(), |name| format!(", by lexer `{name}`"));
    format!("  {:<9} {:<12} {what}{lexer}\n", words::place(source, span.start), words::input(source, span))
}

/// A line for each other terminal of a lexer that matches where a token does.
fn losers(
    source: &mut Source<'_>,
    lexer: LexerId,
    span: &Range<usize>,
    has_won: &dyn Fn(TerminalId) -> bool,
    wanted: &[TerminalId],
) -> String {
    let (table, mut lines) = (source.table, Vec::new());
    for id in table.terminals_of(lexer) {
        if table.skips_of(lexer).is_none() || has_won(id) {
            continue;
        }
        let why = match source.scan(id, span.start).end {
            end if end == span.start => continue,
            end if end >= span.end => "is as long".into(),
            end => format!("matches only {}", words::input(source, span.start..end)),
        };
        let line = format!("{:25}lost: {}, which {why}", "", words::terminal(table, id));
        if wanted.contains(&id) {
            lines.insert(0, line + ", and would fit here\n");
        } else {
            lines.push(line + "\n");
        }
    }
    lines.truncate(3);
    lines.join("")
}
