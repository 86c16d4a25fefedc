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
    let written = text::abridged(text::visible(&table.terminal(id).name), NAME);
    match rule_of(table, id).filter(|_| table.terminal(id).literal().is_none()) {
        Some(rule) => format!("{} {written}", text::abridged(text::visible(rule), NAME)),
        None => written,
    }
}

pub(super) fn rule(table: &Table, id: RuleId) -> String {
    match table.name(id) {
        "" => "(unnamed)".into(),
        name => text::abridged(text::visible(name), NAME),
    }
}

/// `None` unless there are several.
pub(super) fn lexer(table: &Table, id: LexerId) -> Option<String> {
    let name =
        table.context().lexer_names.split(' ').nth(id.0.into()).filter(|_| table.lexers().count() > 1)?;
    Some(match (name, table.skips_of(id)) {
        (_, None) => "lexer `none`".into(),
        ("", _) => "lexer `default`".into(),
        (name, _) => format!("lexer `{name}`"),
    })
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
    match source.content {
        Content::Tokens { .. } => {
            let shown = |index: usize| text::abridged(source.show(index..index + 1), NAME);
            match span.len() {
                ..4 => span.map(shown).collect::<Vec<_>>().join(" "),
                _ => format!("{} ... {}", shown(span.start), shown(span.end - 1)),
            }
        }
        Content::Text(text) | Content::Bytes(text) if span.len() <= 2 * END + 8 => text::quoted(&text[span]),
        Content::Text(text) | Content::Bytes(text) => {
            let [head, tail] = [span.start + END, span.end - END].map(|at| text::unit_start(text, at));
            format!("{} ... {}", text::quoted(&text[span.start..head]), text::quoted(&text[tail..span.end]))
        }
    }
}

/// The first few, each once, and how many more there are.
pub(super) fn list(names: impl Iterator<Item = String>, most: usize, separator: &str) -> String {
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
