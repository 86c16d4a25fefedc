//! Words a syntax error in a grammar with context.

use alloc::{format, string::String, vec::Vec};

use super::{
    columns,
    plain::{self, Extent},
    summary::END_OF_INPUT,
    wanted::{Want, wanted},
};
use crate::{
    context::{self, Spot},
    engine::{
        budget::Exhausted,
        chart::{Chart, Filter, Item},
    },
    error::{Error, ErrorKind},
    input::Content,
    set::insert_sorted,
    source::{Attempt, Bounds, Env, Local, Site, Source, Supposition, Token},
    table::{Condition, END, Length, LexerId, Slot, State, UNKNOWN},
    text,
};

const END_OF_SIZED: &str = "the end of the sized part";
/// Ambiguity can give a condition as many values as the input has bytes.
const MOST_NAMES: usize = 1000;

/// What the conditions that failed have to say.
#[derive(Default)]
struct Complaints {
    /// What they wanted, as `expected()` has it.
    names: Vec<String>,
    note: Option<String>,
}

pub(super) fn syntax_error(chart: &mut Chart<'_, '_>, extent: Extent) -> Result<Error, Exhausted> {
    chart.close(Filter::None)?;
    let is_whole = extent == Extent::Whole && chart.accepted.is_some();
    let (lexer, token) = furthest_token(chart, is_whole);
    // The input could end here, were it not for text that only another lexer skips.
    let unskipped = is_whole.then(|| last_token(chart)).filter(|own| token.key == END && own.key != END);
    let may_end = is_whole && unskipped.is_none();
    if token.key == END {
        // What is missing has no column yet.
        chart.source.surroundings().supposition = Some(Supposition::AnyColumn);
        chart.close_again(Filter::None)?;
    }
    let error = word(chart, lexer, may_end);
    if stop_supposing(chart)? {
        let Some(own) = unskipped else { return Ok(error) };
        let rest = text::quoted_briefly(&chart.source.content.text()[own.start..token.start]);
        return Ok(error.with_note(Some(format!(
            "the input cannot end with {rest}, which is skipped only before a token"
        ))));
    }
    let (Content::Text(text) | Content::Bytes(text)) = chart.source.content else { return Ok(error) };
    let column = chart.source.surroundings().columns.at(text, token.start);
    let Some(columns) = columns::that_would_do(chart, column)? else {
        let Some(columns) = columns::demanded(chart, column).filter(|_| error.expected().is_empty()) else {
            return Ok(error);
        };
        // Both the token and its column are wrong.
        chart.source.surroundings().supposition = Some(Supposition::AnyColumn);
        chart.close_again(Filter::None)?;
        let error = word(chart, lexer, may_end);
        stop_supposing(chart)?;
        return Ok(error
            .with_note(Some(format!("it stands in column {column}, but what comes next needs {columns}"))));
    };
    let found = plain::found(chart.source, error.span());
    let message = format!("wrong indentation: expected {columns}, found {found} in column {column}");
    Ok(error.reworded(ErrorKind::Unexpected, message).with_note(None).with_hint(None).with_opener(None))
}

/// Whether a column was being supposed.
fn stop_supposing(chart: &mut Chart<'_, '_>) -> Result<bool, Exhausted> {
    let was_supposing = chart.source.surroundings().supposition.take().is_some();
    if was_supposing {
        chart.forget_shifts();
        chart.close_again(Filter::None)?;
    }
    Ok(was_supposing)
}

/// What the start rule's lexer sees at the chart's position.
fn last_token(chart: &mut Chart<'_, '_>) -> Token {
    let lexer = chart.source.table.lexer_of_rule(chart.source.start);
    let spot = Spot::new(chart.source, chart.position, Env::ROOT);
    context::token(chart.source, lexer, spot)
}

/// Notes how far the terminals got that are wanted by other lexers than the one in focus.
fn note_attempts(source: &mut Source<'_>, position: usize, wants: &[Want<'_>]) {
    let table = source.table;
    for wanted in wants.iter().filter_map(|want| want.terminal) {
        let lexer = table.lexer_of(wanted);
        let Some(skips) = table.skips_of(lexer).filter(|_| source.focus != Some(lexer)) else { continue };
        let site = Site { position, env: Env::ROOT };
        let start = context::next(source, lexer, site).start;
        for &terminal in skips.iter().chain([&wanted]) {
            let scan = source.scan(terminal, start);
            if let Some(history) = source.history.as_mut().filter(|_| scan.reached > scan.end.max(start)) {
                history.attempt =
                    history.attempt.max(Some(Attempt { terminal, start, reached: scan.reached }));
            }
        }
    }
}

/// Of the lexers that partial parses wait for, the one that skips most, with its token.
fn furthest_token(chart: &mut Chart<'_, '_>, may_end: bool) -> (LexerId, Token) {
    let table = chart.source.table;
    let waiting = chart.items().iter().filter_map(|item| Some((table.lexer_at(item.state)?, item.env)));
    let mut lexers: Vec<(LexerId, Env)> = waiting.collect();
    if may_end || lexers.is_empty() {
        lexers.push((lexer_of_last_resort(chart), Env::ROOT));
    }
    let tokens = lexers.into_iter().rev().map(|(lexer, env)| {
        let spot = Spot::new(chart.source, chart.position, env);
        let token = context::token(chart.source, lexer, spot);
        (
            lexer,
            Token { key: if spot.is_in_sized() && token.key == END { UNKNOWN } else { token.key }, ..token },
        )
    });
    let best = tokens.max_by_key(|(lexer, token)| {
        (token.start, token.key > UNKNOWN && token.end > token.start, core::cmp::Reverse(*lexer))
    });
    best.unwrap_or((LexerId::default(), Token::unread(chart.position, chart.position)))
}

/// That of a lookahead which has refused the input, or else of the start rule.
fn lexer_of_last_resort(chart: &Chart<'_, '_>) -> LexerId {
    let table = chart.source.table;
    let looking = chart.items().iter().filter(|_| chart.accepted.is_none()).filter_map(|item| {
        match table.state(item.state) {
            State::Look { terminals, .. } => {
                table.terminals_in(terminals).next().map(|id| table.lexer_of(id))
            }
            _ => None,
        }
    });
    looking.min().unwrap_or(table.lexer_of_rule(chart.source.start))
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
    let own = |name| Want { name, terminal: None, is_label: false, is_operator: false, is_cut_off: false };
    complaints.names.iter().for_each(|name| insert_sorted(&mut wanted.wants, own(name.as_str())));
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
    wants.iter().filter_map(|want| want.terminal).find_map(|terminal| {
        let site = Site { position, env: Env::ROOT };
        let stop = context::next(source, source.table.lexer_of(terminal), site).start;
        let between = source.content.text().get(stop..found).filter(|between| !between.is_empty())?;
        (source.scan(terminal, found).end > found).then(|| {
            format!("where that is wanted, the {} before it is not skipped", text::quoted_briefly(between))
        })
    })
}

/// The furthest end of a `@sized`, if every partial parse that waits is inside one.
fn sized_end(chart: &mut Chart<'_, '_>) -> Option<usize> {
    let (table, mut end) = (chart.source.table, None);
    for index in 0..chart.items().len() {
        let item = chart.items()[index];
        let (site, waits) = (chart.site_of(item), table.state(item.state));
        let has_failed = match waits {
            State::Terminal { terminal, .. } => chart.shift_of(terminal, item).is_none(),
            State::Look { wanted, terminals, .. } => !chart.source.look(wanted, terminals, site),
            State::Condition { condition, next } => chart.source.meet(condition, next, site).is_none(),
            _ => false,
        };
        end = end.max(has_failed.then(|| chart.source.bounds(item.env).end));
    }
    end.filter(|&end| end != Bounds::NO_END)
}

fn complaints(chart: &mut Chart<'_, '_>) -> Complaints {
    let (table, mut all) = (chart.source.table, Complaints::default());
    for index in 0..chart.items().len() {
        let item = chart.items()[index];
        if let State::Condition { condition, next } = table.state(item.state)
            && chart.source.meet(condition, next, chart.site_of(item)).is_none()
        {
            let (name, note) =
                complaint(chart.source, table.context().condition(condition), item, chart.position);
            all.names.extend(name.filter(|_| all.names.len() < MOST_NAMES));
            // The order of the items must not matter.
            all.note = all.note.max(note);
        }
    }
    all
}

/// What a condition that has failed wanted, and a note.
fn complaint(
    source: &mut Source<'_>,
    condition: Condition,
    item: Item,
    offset: usize,
) -> (Option<String>, Option<String>) {
    let spot = Spot::new(source, offset, item.env);
    let local = |slot: Slot| source.local(item.env, slot);
    match condition {
        Condition::Take { length } | Condition::Narrow { length, .. } => {
            let length = match length {
                Length::Fixed(length) => length,
                Length::Read(slot) => match local(slot) {
                    Some(Local::Number(length)) => length,
                    _ => 0,
                },
            };
            let left = source.content.length().min(spot.bounds.end).saturating_sub(offset);
            let note = if length <= left {
                String::from("they would end inside a character")
            } else {
                let whole = if spot.is_in_sized() { END_OF_SIZED } else { END_OF_INPUT };
                format!(
                    "{} before {}{whole}",
                    if left == 1 { "there is 1".into() } else { format!("there are {left}") },
                    if spot.is_in_sized() { "" } else { "the " }
                )
            };
            (Some(bytes(length)), Some(note))
        }
        Condition::Widen { .. } => {
            let left = bytes(spot.bounds.end.saturating_sub(offset));
            (None, Some(format!("its length leaves {left} more in the sized part")))
        }
        Condition::Same { slot, .. } => match local(slot) {
            Some(Local::Text { start, end }) => {
                (Some(text::quoted_briefly(&source.content.text()[start..end])), None)
            }
            _ => (None, None),
        },
        Condition::Number { terminal, .. } => {
            let Some(matched) = context::terminal(source, terminal, spot) else { return (None, None) };
            let text = &source.content.text()[matched.start..matched.end];
            let is_too_large =
                !text.is_empty() && text.iter().all(u8::is_ascii_digit) && context::decimal(text).is_none();
            let verdict = if is_too_large { "is too large" } else { "is not a valid number" };
            (None, Some(format!("{} {verdict}", text::quoted_briefly(text))))
        }
        _ => (None, None),
    }
}

fn bytes(count: usize) -> String {
    format!("{count} byte{}", if count == 1 { "" } else { "s" })
}
