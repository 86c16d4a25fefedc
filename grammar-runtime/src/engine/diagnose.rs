//! Turns a chart that can go no further into a syntax error.

use alloc::{
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};

use super::{
    budget::Exhausted,
    chart::{Chart, Filter, ROOT},
};
use crate::{
    error::{Error, ErrorKind},
    source::{Attempt, Source},
    table::{Form, Mode, State, Table, TerminalId, UNKNOWN},
    text,
};

/// How many tokens before an error are looked at.
pub(super) const LOOK_BACK: usize = 16;
const END_OF_INPUT: &str = "end of input";

/// The error at the chart's position. Afterwards the set holds all that was wanted there.
pub(super) fn syntax_error(chart: &mut Chart<'_, '_>, whole: bool) -> Result<Error, Exhausted> {
    chart.forest = None;
    chart.close(Filter::None)?;
    let wanted = wanted(chart);
    let mut expected: Vec<String> = wanted.iter().map(|&(_, name)| name.into()).collect();
    if whole && chart.accepted.is_some() {
        expected.push(END_OF_INPUT.into());
    }
    expected.sort_unstable();
    expected.dedup();

    let source = &mut *chart.source;
    let mut span = source.unit(chart.position);
    let attempt =
        furthest_attempt(source, chart.position, &wanted).filter(|attempt| attempt.reached > span.start);
    let is_cut_short = attempt.map_or(span.start, |attempt| attempt.reached) == source.length();
    let kind = if is_cut_short && (attempt.is_some() || !expected.is_empty() || has_lookahead(chart)) {
        ErrorKind::Incomplete
    } else {
        ErrorKind::Unexpected
    };

    let source = &mut *chart.source;
    // A name that happens to begin like a keyword is not a broken keyword.
    let is_token = source.table.mode == Mode::Lexed && source.key(chart.position) != UNKNOWN;
    let broken =
        attempt.filter(|attempt| attempt.reached > span.end || !is_token && attempt.reached == span.end);
    if let Some(attempt) = broken {
        span.end = text::unit_start(source.text, attempt.reached).max(span.end);
    }
    let found = match source.table.mode {
        _ if span.is_empty() => END_OF_INPUT.into(),
        Mode::Tokens => text::abridged(source.show(span.clone()), 60),
        Mode::Text | Mode::Lexed => text::quoted_briefly(&source.text[span.clone()]),
    };
    let message = match expected.split_last() {
        None => format!("unexpected {found}"),
        Some((only, [])) => format!("expected {only}, found {found}"),
        Some((last, rest)) => format!("expected {} or {last}, found {found}", rest.join(", ")),
    };
    let error = source.error(kind, span.clone(), message).with_expected(expected);
    let note = broken
        .map(|attempt| describe(source, attempt, span.start))
        .or_else(|| encoding_note(source, span.start));
    Ok(error.with_note(note).with_hint(other_reading(source, chart.position, &wanted)))
}

/// The name or label of a rule that is only this terminal.
fn rule_of<'t>(table: &Table<'t>, terminal: TerminalId) -> Option<&'t str> {
    let is_whole = |state| matches!(state, State::Terminal(own, next) if own == terminal && matches!(table.state(next), State::Return));
    table.rules.iter().filter(|rule| is_whole(table.state(rule.entry))).find_map(|rule| rule.label.as_deref())
}

/// Says which terminal the lexer gave the token to, if a regex that was wanted matches there too.
fn other_reading(source: &mut Source<'_>, position: usize, wanted: &[(TerminalId, &str)]) -> Option<String> {
    let table = Some(source.table).filter(|table| table.mode == Mode::Lexed)?;
    let token = source.token(position);
    let is_regex = |terminal| matches!(table.terminal(terminal).form, Form::Regex(_));
    wanted
        .iter()
        .find(|&&(terminal, _)| is_regex(terminal) && source.scan(terminal, token.start as usize).tag != 0)?;
    let (winner, terminal) = (0..).zip(table.terminals).find(|(_, terminal)| terminal.matches(token.key))?;
    let kind = if is_regex(winner) { "" } else { "the keyword " };
    Some(format!("the lexer reads this as {kind}{}", rule_of(&table, winner).unwrap_or(&terminal.name)))
}

fn has_lookahead(chart: &Chart<'_, '_>) -> bool {
    chart.set.items().iter().any(|item| matches!(chart.source.table.state(item.state), State::Look(true, ..)))
}

/// The terminals that failed in the set, each with its name or the label of a rule that it begins.
fn wanted<'a>(chart: &mut Chart<'_, 'a>) -> Vec<(TerminalId, &'a str)> {
    let table = chart.source.table;
    let first = chart.first_call;
    // For each call made here, the outermost labels above it; `None` for a way with no label.
    let mut labels: Vec<Vec<Option<&'a str>>> = vec![Vec::new(); chart.calls.len() - first as usize];
    let mut changed = true;
    while core::mem::take(&mut changed) {
        for call in first..chart.calls.len() as u32 {
            let mut above = if call == ROOT { vec![None] } else { Vec::new() };
            for caller in chart.callers(call) {
                above.extend(
                    caller.call.checked_sub(first).map_or(&[None][..], |index| &labels[index as usize]),
                );
            }
            let own = table.rule(chart.calls[call as usize].rule).label.as_deref();
            let known = &mut labels[(call - first) as usize];
            for label in above {
                if !known.contains(&label.or(own)) {
                    known.push(label.or(own));
                    changed = true;
                }
            }
        }
    }
    let key = chart.source.key(chart.position);
    let mut wanted = Vec::new();
    for item in chart.set.items() {
        if let State::Terminal(terminal, _) = table.state(item.state)
            && chart.source.shift(terminal, chart.position, key).is_none()
        {
            let labels = item.call.checked_sub(first).map_or(&[None][..], |index| &labels[index as usize]);
            for label in labels {
                let named = (terminal, label.unwrap_or(&table.terminal(terminal).name));
                if !wanted.contains(&named) {
                    wanted.push(named);
                }
            }
        }
    }
    wanted
}

/// Of the terminals that were wanted and got only part of the way, the one that got furthest.
fn furthest_attempt(
    source: &mut Source<'_>,
    position: usize,
    wanted: &[(TerminalId, &str)],
) -> Option<Attempt> {
    let table = source.table;
    if table.mode != Mode::Lexed {
        return source.reading.attempt.take();
    }
    let mut tries: Vec<(TerminalId, usize)> = Vec::new();
    // An earlier token may be what is left of a longer one: `1` of `1.`, or `/` of `/*`.
    for index in position.saturating_sub(LOOK_BACK)..=position {
        let token = source.token(index);
        let own = (0..)
            .zip(table.terminals)
            .filter(|(_, terminal)| index < position && terminal.matches(token.key));
        tries.extend(
            own.map(|(id, _)| id).chain(table.skips.iter().copied()).map(|id| (id, token.start as usize)),
        );
    }
    let start = source.offset(position);
    tries.extend(wanted.iter().map(|&(terminal, _)| (terminal, start)));
    let attempts = tries.into_iter().filter_map(|(terminal, start)| {
        let scan = source.scan(terminal, start);
        (scan.reached > scan.end).then_some(Attempt { terminal, start, reached: scan.reached })
    });
    attempts.max()
}

fn describe(source: &Source<'_>, attempt: Attempt, error_start: usize) -> String {
    let terminal = source.table.terminal(attempt.terminal);
    let at = text::unit_start(source.text, attempt.reached);
    let begun = text::quoted_briefly(&source.text[attempt.start..at]);
    let name = match (&terminal.form, rule_of(&source.table, attempt.terminal), attempt.start == error_start)
    {
        (Form::Literal(..), ..) => terminal.name.to_string(),
        (_, Some(rule), true) => rule.into(),
        (_, Some(rule), false) => format!("{rule} {begun}"),
        (_, None, true) => "the token that begins here".into(),
        (_, None, false) => begun,
    };
    if attempt.reached == source.length() {
        return format!("the input ends inside {name}");
    }
    let found = text::quoted(&source.text[at..text::unit_end(source.text, at)]);
    format!("{name} breaks off at {}, before {found}", source.reading.place().seek(source.text, at))
}

/// Names the cause when the text is in an encoding that no grammar of text can read.
fn encoding_note(source: &Source<'_>, offset: usize) -> Option<String> {
    let note = match source.text {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] if offset == 0 => {
            "the input begins with a UTF-16 byte-order mark"
        }
        [0xef, 0xbb, 0xbf, ..] if offset == 0 => "the input begins with a byte-order mark",
        _ => return None,
    };
    Some(note.into())
}
