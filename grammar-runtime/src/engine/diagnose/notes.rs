//! What a syntax error says besides what was expected and found.

use alloc::{
    format,
    string::{String, ToString},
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
    let mut furthest = history.attempt.take();
    let Some(skips) = skips else { return furthest };
    let recent = history.recent().to_vec();
    let here = source.next(position).start;
    let mut try_at = |source: &mut Source<'_>, terminal, start| {
        let scan = source.scan(terminal, start);
        if scan.reached > scan.end {
            furthest = furthest.max(Some(Attempt { terminal, start, reached: scan.reached }));
        }
    };
    // An earlier token may be what is left of a longer one: `1` of `1.`, or `/` of `/*`.
    for &start in &recent {
        if start >= here {
            continue;
        }
        let key = source.token(start).key;
        for terminal in table.terminal_ids() {
            if table.terminal(terminal).has_key(key) || skips.contains(&terminal) {
                try_at(source, terminal, start);
            }
        }
    }
    for want in wants {
        if let Some(terminal) = want.terminal
            && table.lexer_of(terminal) == source.focus.unwrap_or_default()
        {
            try_at(source, terminal, here);
        }
    }
    for &skip in skips {
        try_at(source, skip, here);
    }
    furthest
}

/// The name or label of a rule that is only this terminal.
#[cold]
pub(crate) fn rule_of(table: &Table, wanted: TerminalId) -> Option<&str> {
    for (index, rule) in table.rules.iter().enumerate() {
        if let State::Terminal { terminal, next } = table.state(rule.entry)
            && terminal == wanted
            && let State::Return = table.state(next)
            && let Some(label) = table.label(RuleId(index as u32))
        {
            return Some(label);
        }
    }
    None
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
    let mut matches_too =
        |terminal| is_regex(terminal) && source.scan(terminal, token.start).matched().is_some();
    if !wants.iter().any(|want| want.terminal.is_some_and(&mut matches_too)) {
        return None;
    }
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
    let is_closer = |terminal| table.terminal(terminal).literal() == Some(&[bracket.closer]);
    if !wants.iter().any(|want| want.terminal.is_some_and(is_closer)) {
        return None;
    }
    let lines_between = || Place { offset: bracket.offset, line: 0, column: 1 }.seek(text, offset).line;
    let own_line = bracket.line.unwrap_or_else(|| line - lines_between());
    bracket.line = Some(own_line);
    Some(Opener { sign: char::from(text[bracket.offset]), offset: bracket.offset, line: own_line })
}
