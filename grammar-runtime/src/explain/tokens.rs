//! The lines that show how the input was cut.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use super::words;
use crate::{
    source::{Bounds, Source},
    table::{END, Form, LexerId, TerminalId, UNKNOWN},
};

/// The most tokens that are shown.
pub(super) const MOST: usize = 10;

/// A terminal that has been read.
pub(super) fn read(source: &mut Source<'_>, terminal: TerminalId, span: Range<usize>) -> String {
    let (table, lexer) = (source.table, source.table.lexer_of(terminal));
    let what = format!("is {}", words::terminal(table, terminal));
    let key = source.reader.token(lexer, span.start, Bounds::NO_END, &mut source.memo).key;
    let losers = losers(source, lexer, &span, &|id| id == terminal || table.terminal(id).has_key(key));
    line(source, Some(lexer), span, &what) + &losers
}

/// What a lexer makes of the input at an offset, and the terminals that this is.
pub(super) fn next(source: &mut Source<'_>, lexer: LexerId, offset: usize) -> (String, Vec<TerminalId>) {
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
    let losers = losers(source, lexer, &span, &|id| table.terminal(id).has_key(token.key));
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

pub(super) fn line(
    source: &mut Source<'_>,
    lexer: Option<LexerId>,
    span: Range<usize>,
    what: &str,
) -> String {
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
        lines.push(format!("{:25}lost: {}, which {why}\n", "", words::terminal(table, id)));
    }
    lines.truncate(3);
    lines.join("")
}
