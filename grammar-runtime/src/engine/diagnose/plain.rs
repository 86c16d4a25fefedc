//! Words a syntax error as if the grammar had one lexer or none, and no conditions.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use super::{
    notes,
    summary::{END_OF_INPUT, summary},
    wanted::{Want, Wanted, wanted},
};
use crate::{
    engine::{
        budget::Exhausted,
        chart::{Chart, Filter},
    },
    error::{Error, ErrorKind},
    input::Content,
    set::insert_sorted,
    source::{Attempt, Source},
    table::UNKNOWN,
    text,
};

/// How much of the input had to parse.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    Whole,
    Prefix,
}

#[cold]
pub(super) fn syntax_error(chart: &mut Chart<'_, '_>, extent: Extent) -> Result<Error, Exhausted> {
    chart.close(Filter::None)?;
    let wanted = wanted(chart, &|_, _| false);
    let may_end = extent == Extent::Whole && chart.accepted.is_some();
    Ok(word(chart.source, chart.position, &wanted, may_end))
}

#[cold]
pub(super) fn word(source: &mut Source<'_>, position: usize, wanted: &Wanted<'_>, may_end: bool) -> Error {
    let span = source.unit(position);
    let attempt = notes::furthest_attempt(source, position, &wanted.wants);
    let attempt = attempt.filter(|attempt| attempt.reached > span.start);
    if let Some(history) = &mut source.history {
        history.broken = attempt;
    }
    let reached = attempt.map_or(span.start, |attempt| attempt.reached);
    let wants_terminal = may_end || wanted.wants.iter().any(|want| want.terminal.is_some());
    let could_go_on = attempt.is_some() || wants_terminal || wanted.has_lookahead;
    let is_cut_short = reached == source.content.length() && could_go_on;
    let kind = if is_cut_short { ErrorKind::Incomplete } else { ErrorKind::Unexpected };

    let (span, broken) = widen(source, position, span, attempt, wanted.refused_until);
    let message = message(source, &wanted.wants, may_end, &found(source, span.clone()));
    let error = source.error(kind, span.clone(), message).with_expected(expected(&wanted.wants, may_end));
    let note = match broken {
        Some(attempt) => Some(notes::broken_terminal(source, attempt, span.start)),
        None => notes::encoding(source, span.start),
    };
    let hint = notes::other_reading(source, position, &wanted.wants);
    let opener = notes::open_bracket(source, &error, &wanted.wants);
    error.with_note(note).with_hint(hint).with_opener(opener)
}

/// The names of all that was wanted, sorted, each once.
#[cold]
fn expected(wants: &[Want<'_>], may_end: bool) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for want in wants {
        if names.last().is_none_or(|last| last != want.name) {
            names.push(want.name.into());
        }
    }
    if may_end {
        insert_sorted(&mut names, END_OF_INPUT.into());
    }
    names
}

/// Widens the span of the token or character at an error to the word, or the broken terminal, that it
/// begins. It also gives the attempt, if that is such a terminal.
#[cold]
fn widen(
    source: &mut Source<'_>,
    position: usize,
    mut span: Range<usize>,
    attempt: Option<Attempt>,
    refused_until: usize,
) -> (Range<usize>, Option<Attempt>) {
    // A name that happens to begin like a keyword is not a broken keyword.
    let is_token = source.skips().is_some() && source.next(position).key != UNKNOWN;
    let mut broken =
        attempt.filter(|attempt| attempt.reached > span.end || !is_token && attempt.reached == span.end);
    let text = source.content.text();
    if let Some(attempt) = broken {
        span.end = span.end.max(text::unit_start(text, attempt.reached));
    }
    if !is_token && !text.is_empty() && !source.content.is_binary_at(span.start) {
        let word_end = text::word_end(text, span.start);
        span.end = span.end.max(refused_until).max(word_end);
        // Nor is another word.
        broken.take_if(|attempt| {
            let is_literal = source.table.terminal(attempt.terminal).literal().is_some();
            is_literal && attempt.start == span.start && attempt.reached < word_end
        });
    }
    (span, broken)
}

#[cold]
pub(super) fn message(source: &Source<'_>, wants: &[Want<'_>], may_end: bool, found: &str) -> String {
    match summary(source.table, wants, may_end) {
        Some(list) => format!("expected {list}, found {found}"),
        None => format!("unexpected {found}"),
    }
}

#[cold]
pub(super) fn found(source: &Source<'_>, span: Range<usize>) -> String {
    match source.content {
        _ if span.is_empty() => END_OF_INPUT.into(),
        Content::Tokens { .. } => text::abridged(source.show(span), 60),
        Content::Text(text) | Content::Bytes(text) => text::quoted_briefly(&text[span]),
    }
}
