//! Names and places, short and safe to print.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use crate::{
    engine::rule_of,
    input::Content,
    source::Source,
    table::{LexerId, RuleId, Table, TerminalId},
    text,
};

/// The most characters of a name.
const NAME: usize = 40;

pub(super) fn terminal(table: &Table, id: TerminalId) -> String {
    let terminal = table.terminal(id);
    match rule_of(table, id) {
        Some(rule) if terminal.literal().is_none() => format!("{} {}", name(rule), name(&terminal.name)),
        _ => name(&terminal.name),
    }
}

pub(super) fn rule(table: &Table, id: RuleId) -> String {
    match table.name(id) {
        "" => "(unnamed)".into(),
        own => name(own),
    }
}

fn name(text: &str) -> String {
    text::abridged(text::visible(text), NAME)
}

/// `None` unless there are several.
pub(super) fn lexer(table: &Table, id: LexerId) -> Option<&'static str> {
    let context = table.context();
    match context.lexer_names.split(' ').nth(id.0.into())? {
        _ if context.skips.len() < 2 => None,
        _ if context.skips(id).is_none() => Some("none"),
        "" => Some("default"),
        name => Some(name),
    }
}

pub(super) fn place(source: &mut Source<'_>, offset: usize) -> String {
    match source.content {
        Content::Tokens { .. } => format!("token {offset}"),
        content if content.is_binary_at(offset) => format!("byte {offset}"),
        _ => {
            source.place = source.place(offset);
            format!("{}", source.place)
        }
    }
}

/// Some input, without its middle if it is long.
pub(super) fn input(source: &Source<'_>, span: Range<usize>) -> String {
    const END: usize = 20;
    let quoted = if source.content.is_binary_at(span.start) { quoted_bytes } else { text::quoted };
    match source.content {
        Content::Tokens { .. } => {
            let shown = |index: usize| text::abridged(source.show(index..index + 1), NAME);
            if span.len() >= 4 {
                return format!("{} ... {}", shown(span.start), shown(span.end - 1));
            }
            let mut tokens = Vec::new();
            for index in span {
                tokens.push(shown(index));
            }
            tokens.join(" ")
        }
        Content::Text(text) | Content::Bytes(text) if span.len() <= 2 * END + 8 => quoted(&text[span]),
        Content::Text(text) | Content::Bytes(text) => {
            let (head, tail) =
                (text::unit_start(text, span.start + END), text::unit_start(text, span.end - END));
            format!("{} ... {}", quoted(&text[span.start..head]), quoted(&text[tail..span.end]))
        }
    }
}

/// Binary data as a literal, with all but printable ASCII in hexadecimal.
fn quoted_bytes(bytes: &[u8]) -> String {
    let mut out = String::from('"');
    for &byte in bytes {
        let is_plain = matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\');
        text::push_visible(&mut out, if is_plain { Ok(byte.into()) } else { Err(byte) });
    }
    out + "\""
}

/// The first few, each once, and how many more there are.
pub(super) fn list(names: Vec<String>, most: usize, separator: &str) -> String {
    let mut all: Vec<String> = Vec::new();
    for name in names {
        if !all.contains(&name) {
            all.push(name);
        }
    }
    if all.len() > most + 1 {
        let more = all.len() - most;
        all.truncate(most);
        all.push(format!("{more} more"));
    }
    all.join(separator)
}

/// A `list` of terminals.
pub(super) fn terminals(table: &Table, ids: &[TerminalId], most: usize, separator: &str) -> String {
    list(ids.iter().map(|&id| terminal(table, id)).collect(), most, separator)
}

/// A `list` of rules, with commas.
pub(super) fn rules(table: &Table, ids: &[RuleId], most: usize) -> String {
    list(ids.iter().map(|&id| rule(table, id)).collect(), most, ", ")
}
