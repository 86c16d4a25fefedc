//! Words a syntax error in a grammar with context.

use alloc::{format, string::String, vec::Vec};
use core::cmp::Reverse;

use super::{
    columns,
    complaints::{END_OF_SIZED, complaints},
    plain::{self, Extent},
    wanted::{Want, wanted},
};
use crate::{
    context::{self, Spot},
    engine::{
        budget::Exhausted,
        chart::{Chart, Filter},
    },
    error::{Error, ErrorKind},
    input::Content,
    set::insert_sorted,
    source::{Bounds, Env, Site, Source, Supposition, Token},
    table::{END, LexerId, State, UNKNOWN},
    text,
};

pub(super) fn syntax_error(chart: &mut Chart<'_, '_>, extent: Extent) -> Result<Error, Exhausted> {
    chart.close(Filter::None)?;
    let may_end = extent == Extent::Whole && chart.accepted.is_some();
    let (lexer, token) = furthest_token(chart, may_end);
    if token.key == END {
        word_at_end(chart, lexer, token.start, may_end)
    } else {
        word_at_token(chart, lexer, token.start, may_end)
    }
}

/// The error where a lexer has skipped all the rest of the input. What is missing has no column yet.
fn word_at_end(
    chart: &mut Chart<'_, '_>,
    lexer: LexerId,
    end: usize,
    may_end: bool,
) -> Result<Error, Exhausted> {
    if may_end {
        let own = token_in(chart, chart.source.table.lexer_of_rule(chart.source.start), Env::ROOT);
        // The input could end here, were it not for text that only another lexer skips.
        if own.key != END {
            let error = word_in_any_column(chart, lexer, false)?;
            let rest = text::quoted_briefly(&chart.source.content.text()[own.start..end]);
            let note = format!("the input cannot end with {rest}, which is skipped only before a token");
            return Ok(error.with_note(Some(note)));
        }
    }
    word_in_any_column(chart, lexer, may_end)
}

/// The error at the token that begins at `start`. It may be the token that is wrong, or its column.
fn word_at_token(
    chart: &mut Chart<'_, '_>,
    lexer: LexerId,
    start: usize,
    may_end: bool,
) -> Result<Error, Exhausted> {
    let error = word(chart, lexer, may_end);
    let (Content::Text(text) | Content::Bytes(text)) = chart.source.content else { return Ok(error) };
    let column = chart.source.surroundings().columns.at(text, start);
    if let Some(columns) = columns::that_would_do(chart, column)? {
        let found = plain::found(chart.source, error.span());
        let message = format!("wrong indentation: expected {columns}, found {found} in column {column}");
        let error = error.reworded(ErrorKind::Unexpected, message);
        return Ok(error.with_note(None).with_hint(None).with_opener(None));
    }
    // Both the token and its column are wrong.
    if error.expected().is_empty()
        && let Some(columns) = columns::demanded(chart, column)
    {
        let note = format!("it stands in column {column}, but what comes next needs {columns}");
        return Ok(word_in_any_column(chart, lexer, may_end)?.with_note(Some(note)));
    }
    Ok(error)
}

/// As `word`, supposing that every test of a column holds.
fn word_in_any_column(chart: &mut Chart<'_, '_>, lexer: LexerId, may_end: bool) -> Result<Error, Exhausted> {
    chart.source.surroundings().supposition = Some(Supposition::AnyColumn);
    chart.close_again(Filter::None)?;
    let error = word(chart, lexer, may_end);
    chart.source.surroundings().supposition = None;
    chart.forget_shifts();
    chart.close_again(Filter::None)?;
    Ok(error)
}

/// What a lexer sees at the chart's position. The end of a `@sized` is not taken for that of the input.
fn token_in(chart: &mut Chart<'_, '_>, lexer: LexerId, env: Env) -> Token {
    let spot = Spot::new(chart.source, chart.position, env);
    let token = context::token(chart.source, lexer, spot);
    if spot.is_in_sized() && token.key == END { Token { key: UNKNOWN, ..token } } else { token }
}

/// Notes how far the terminals got that are wanted by other lexers than the one in focus.
fn note_attempts(source: &mut Source<'_>, position: usize, wants: &[Want<'_>]) {
    for want in wants {
        let Some(wanted) = want.terminal else { continue };
        let lexer = source.table.lexer_of(wanted);
        if source.focus != Some(lexer)
            && let Some(skips) = source.table.skips_of(lexer)
        {
            let start = context::next(source, lexer, Site { position, env: Env::ROOT }).start;
            for &skip in skips {
                source.attempt(skip, start);
            }
            source.attempt(wanted, start);
        }
    }
}

/// Of the lexers that partial parses wait for, the one that skips most, with its token.
fn furthest_token(chart: &mut Chart<'_, '_>, may_end: bool) -> (LexerId, Token) {
    let mut waiting = Vec::new();
    for item in chart.items() {
        if let Some(lexer) = chart.source.table.lexer_at(item.state) {
            waiting.push((lexer, item.env));
        }
    }
    if may_end || waiting.is_empty() {
        waiting.push((lexer_of_last_resort(chart), Env::ROOT));
    }
    let merit = |(lexer, token): (LexerId, Token)| {
        (token.start, token.key > UNKNOWN && token.end > token.start, Reverse(lexer))
    };
    let mut best = None;
    for &(lexer, env) in &waiting {
        let own = (lexer, token_in(chart, lexer, env));
        if best.is_none_or(|best| merit(own) > merit(best)) {
            best = Some(own);
        }
    }
    best.unwrap_or((LexerId::default(), Token::unread(chart.position, chart.position)))
}

/// That of a lookahead which has refused the input, or else of the start rule.
fn lexer_of_last_resort(chart: &Chart<'_, '_>) -> LexerId {
    let table = chart.source.table;
    let mut least: Option<LexerId> = None;
    for item in chart.items() {
        if chart.accepted.is_none()
            && let State::Look { terminals, .. } = table.state(item.state)
            && let Some(first) = table.terminals_in(terminals).next()
        {
            let lexer = table.lexer_of(first);
            least = Some(lexer.min(least.unwrap_or(lexer)));
        }
    }
    least.unwrap_or(table.lexer_of_rule(chart.source.start))
}

fn word(chart: &mut Chart<'_, '_>, lexer: LexerId, may_end: bool) -> Error {
    let complaints = complaints(chart);
    let sized_end = sized_end(chart).filter(|_| !may_end);
    chart.source.focus = Some(lexer);
    // What waits at the end of a `@sized` cannot have what stands beyond it.
    let offset = chart.source.next(chart.position).start;
    let mut wanted =
        wanted(chart, &|source, item| sized_end.is_none() && source.bounds(item.env).end <= offset);
    if sized_end.is_none() {
        note_attempts(chart.source, chart.position, &wanted.wants);
    }
    for name in &complaints.names {
        let want = Want { name, terminal: None, is_label: false, is_operator: false, is_cut_off: false };
        insert_sorted(&mut wanted.wants, want);
    }
    let source = &mut *chart.source;
    let has_attempt = source.history.as_ref().is_some_and(|history| {
        history.attempt.is_some_and(|attempt| attempt.reached == source.content.length())
    });
    let mut error = plain::word(source, chart.position, &wanted, may_end);
    source.focus = None;

    if sized_end.is_some_and(|end| error.span().start >= end) {
        let message = plain::message(source, &wanted.wants, false, END_OF_SIZED);
        error = error.reworded(ErrorKind::Unexpected, message).with_note(None);
    }
    // More input cannot help what is inside a `@sized`.
    if source.history.as_ref().is_some_and(|history| history.is_cut_short) || has_attempt {
        error = error.with_kind(ErrorKind::Incomplete);
    } else if sized_end.is_some() {
        error = error.with_kind(ErrorKind::Unexpected);
    }
    let note =
        complaints.note.or_else(|| unskipped(source, chart.position, &wanted.wants, error.span().start));
    if note.is_some() { error.with_note(note) } else { error }
}

/// Says why a terminal that is wanted does not match, though it stands at the error: its lexer stops sooner.
fn unskipped(source: &mut Source<'_>, position: usize, wants: &[Want<'_>], found: usize) -> Option<String> {
    for want in wants {
        let Some(terminal) = want.terminal else { continue };
        let site = Site { position, env: Env::ROOT };
        let stop = context::next(source, source.table.lexer_of(terminal), site).start;
        let between = source.content.text().get(stop..found).unwrap_or_default();
        if !between.is_empty() && source.scan(terminal, found).end > found {
            let between = text::quoted_briefly(between);
            return Some(format!("where that is wanted, the {between} before it is not skipped"));
        }
    }
    None
}

/// The furthest end of a `@sized`, if every partial parse that waits is inside one.
fn sized_end(chart: &mut Chart<'_, '_>) -> Option<usize> {
    let mut end = None;
    for index in 0..chart.items().len() {
        let item = chart.items()[index];
        if chart.is_stuck(item) {
            end = end.max(Some(chart.source.bounds(item.env).end));
        }
    }
    if end == Some(Bounds::NO_END) { None } else { end }
}
