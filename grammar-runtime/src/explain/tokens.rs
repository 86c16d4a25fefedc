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
    let mut span = token.start..token.end.max(source.content.unit_at(token.start).end);
    let Some(skips) = table.skips_of(lexer) else {
        // Each terminal is tried on its own.
        let ends = table.terminals_of(lexer).map(|id| (id, source.scan(id, offset).end));
        let (matches, ends): (Vec<TerminalId>, Vec<usize>) = ends.filter(|&(_, end)| end > offset).unzip();
        span.end = ends.into_iter().max().unwrap_or(span.end);
        let names = words::list(matches.iter().map(|&id| words::terminal(table, id)), 4, ", ");
        let what =
            if matches.is_empty() { "begins no terminal".into() } else { format!("begins with {names}") };
        return (line(source, Some(lexer), span, &what), matches);
    };
    // `[_]` is every token.
    let is_winner = |&id: &TerminalId| {
        table.terminal(id).has_key(token.key) && !matches!(table.terminal(id).form, Form::Opaque)
    };
    let winners: Vec<TerminalId> = table.terminal_ids().filter(is_winner).collect();
    let what = match words::list(winners.iter().map(|&id| words::terminal(table, id)), 2, " and ") {
        _ if token.key == UNKNOWN && skips.is_empty() => "is no token, and nothing is skipped".into(),
        _ if token.key == UNKNOWN => {
            let skips = words::list(skips.iter().map(|&id| words::terminal(table, id)), 4, ", ");
            format!("is no token, and no skip matches it (there is only {skips})")
        }
        names if names.is_empty() => "is reserved".into(),
        names => format!("is {names}"),
    };
    let losers = losers(source, lexer, &span, &|id| table.terminal(id).has_key(token.key));
    (line(source, Some(lexer), span, &what) + &losers, winners)
}

pub(super) fn line(
    source: &mut Source<'_>,
    lexer: Option<LexerId>,
    span: Range<usize>,
    what: &str,
) -> String {
    let lexer = lexer
        .and_then(|lexer| words::lexer(source.table, lexer))
        .map(|name| format!(", by {name}"))
        .unwrap_or_default();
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
    for id in table.terminals_of(lexer).filter(|&id| table.skips_of(lexer).is_some() && !has_won(id)) {
        let why = match source.scan(id, span.start).end {
            end if end == span.start => continue,
            end if end >= span.end => "is as long".into(),
            end => format!("matches only {}", words::input(source, span.start..end)),
        };
        lines.push(format!("{:25}lost: {}, which {why}\n", "", words::terminal(table, id)));
    }
    lines.truncate(3);
    lines.concat()
}
