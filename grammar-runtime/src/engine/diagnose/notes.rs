//! What a syntax error says besides what was expected and found.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};

use super::wanted::Want;
use crate::{
    error::{Error, Opener},
    source::{Attempt, Source},
    table::{Form, RuleId, State, Table, TerminalId},
    text::{self, Place},
};

/// Of the terminals that were wanted and got only part of the way, the one that got furthest.
#[cold]
pub(super) fn furthest_attempt(
    source: &mut Source<'_>,
    position: usize,
    wants: &[Want<'_>],
) -> Option<Attempt> {
    let table = source.table;
    let skips = source.skips();
    let history = source.history.as_mut()?;
    let in_place = history.attempt.take();
    let Some(skips) = skips else { return in_place };
    let recent = history.recent().to_vec();
    let here = source.next(position).start;
    let mut tries: Vec<(TerminalId, usize)> = Vec::new();
    // An earlier token may be what is left of a longer one: `1` of `1.`, or `/` of `/*`.
    for start in recent.into_iter().filter(|&start| start < here) {
        let key = source.token(start).key;
        let own = table.terminal_ids().filter(|&terminal| table.terminal(terminal).has_key(key));
        tries.extend(own.chain(skips.iter().copied()).map(|terminal| (terminal, start)));
    }
    let lexer = source.focus.unwrap_or_default();
    let wanted = wants.iter().filter_map(|want| want.terminal).filter(|&id| table.lexer_of(id) == lexer);
    tries.extend(wanted.chain(skips.iter().copied()).map(|terminal| (terminal, here)));
    let attempts = tries.into_iter().filter_map(|(terminal, start)| {
        let scan = source.scan(terminal, start);
        (scan.reached > scan.end).then_some(Attempt { terminal, start, reached: scan.reached })
    });
    attempts.max().max(in_place)
}

/// The name or label of a rule that is only this terminal.
#[cold]
pub(crate) fn rule_of(table: &Table, wanted: TerminalId) -> Option<&str> {
    let is_only_it = |&rule: &RuleId| match table.state(table.rule(rule).entry) {
        State::Terminal { terminal, next } => {
            terminal == wanted && matches!(table.state(next), State::Return)
        }
        _ => false,
    };
    (0..table.rules.len() as u32).map(RuleId).filter(is_only_it).find_map(|rule| table.label(rule))
}

/// Says where a terminal broke off.
#[cold]
pub(super) fn broken_terminal(source: &Source<'_>, attempt: Attempt, error_start: usize) -> String {
    let (terminal, text) = (source.table.terminal(attempt.terminal), source.content.text());
    let at = text::unit_start(text, attempt.reached);
    let begun = text::quoted_briefly(&text[attempt.start..at]);
    let begins_here = attempt.start == error_start;
    let name = match rule_of(source.table, attempt.terminal) {
        _ if terminal.literal().is_some() => terminal.name.to_string(),
        Some(rule) if begins_here => rule.into(),
        Some(rule) => format!("{rule} {begun}"),
        None if begins_here => "the token that begins here".into(),
        None => begun,
    };
    if attempt.reached == text.len() {
        return format!("the input ends inside {name}");
    }
    let found = text::quoted(&text[at..text::unit_end(text, at)]);
    let place = if source.content.is_binary_at(error_start) {
        format!("byte {at}")
    } else {
        source.place(at).to_string()
    };
    format!("{name} breaks off at {place}, before {found}")
}

/// Says which terminal the lexer gave the token to, if a regex that was wanted matches there too.
#[cold]
pub(super) fn other_reading(source: &mut Source<'_>, position: usize, wants: &[Want<'_>]) -> Option<String> {
    let (table, token) = (source.table, source.next(position));
    let winner = table.terminal_ids().find(|&id| {
        table.terminal(id).has_key(token.key) && !matches!(table.terminal(id).form, Form::Opaque)
    })?;
    let is_regex = |terminal| matches!(table.terminal(terminal).form, Form::Regex(_));
    let mut wanted = wants.iter().filter_map(|want| want.terminal);
    wanted.find(|&terminal| is_regex(terminal) && source.scan(terminal, token.start).matched().is_some())?;
    let kind = if is_regex(winner) { "" } else { "the keyword " };
    Some(format!(
        "the lexer reads this as {kind}{}",
        rule_of(table, winner).unwrap_or(&table.terminal(winner).name)
    ))
}

/// Names the cause when the text is in an encoding that no grammar of text can read.
pub(super) fn encoding(source: &Source<'_>, offset: usize) -> Option<String> {
    let note = match source.content.text() {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] if offset == 0 => {
            "the input begins with a UTF-16 byte-order mark"
        }
        [0xef, 0xbb, 0xbf, ..] if offset == 0 => "the input begins with a byte-order mark",
        _ => return None,
    };
    Some(note.into())
}

/// The innermost bracket that is still open at an error, if its closer was wanted.
#[cold]
pub(super) fn open_bracket(source: &mut Source<'_>, error: &Error, wants: &[Want<'_>]) -> Option<Opener> {
    let (table, text) = (source.table, source.content.text());
    let (offset, line) = (error.span().start, error.line()?);
    let bracket = source.history.as_mut()?.brackets.iter_mut().rfind(|bracket| bracket.offset < offset)?;
    let mut wanted = wants.iter().filter_map(|want| table.terminal(want.terminal?).literal());
    wanted.find(|literal| **literal == [bracket.closer])?;
    let lines_between = || Place { offset: bracket.offset, line: 0, column: 1 }.seek(text, offset).line;
    let own_line = bracket.line.unwrap_or_else(|| line - lines_between());
    bracket.line = Some(own_line);
    Some(Opener { sign: char::from(text[bracket.offset]), offset: bracket.offset, line: own_line })
}
