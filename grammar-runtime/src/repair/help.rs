//! Puts fixes into words.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use super::draft::{Change, Fix};
use crate::{
    error::Error,
    input::Content,
    source::Source,
    text::{self, Place},
    tree::Patch,
};

/// The most fixes that one error tells of, and the most tokens of one fix.
const MOST: usize = 4;

/// The changes, with those that touch taken together.
pub(super) fn patches(changes: &[Change]) -> Vec<Patch> {
    let mut patches: Vec<Patch> = Vec::new();
    for change in changes {
        match patches.last_mut().filter(|last| last.given.end == change.fix.removed.start) {
            Some(last) => (last.given.end, last.mended.end) = (change.fix.removed.end, change.end()),
            None => {
                patches.push(Patch { given: change.fix.removed.clone(), mended: change.at..change.end() })
            }
        }
    }
    patches.retain(|patch| !patch.given.is_empty() || !patch.mended.is_empty());
    patches
}

/// What a patch has removed, or if that is nothing, what it has inserted.
pub(super) fn shown(given: &Source<'_>, mended: Content<'_>, patch: &Patch) -> String {
    match mended.text().get(patch.mended.clone()) {
        Some(inserted) if patch.given.is_empty() => text::quoted_briefly(inserted),
        _ => removed(given, patch.given.clone()),
    }
}

/// Tells each error of the changes that were made for it.
pub(super) fn add_fixes(given: &Source<'_>, errors: Vec<Error>, changes: &[Change]) -> Vec<Error> {
    let (mut rest, mut place) = (changes, Place::default());
    let add = |(index, error): (usize, Error)| {
        let own;
        (own, rest) = rest.split_at(rest.iter().take_while(|change| change.error == index).count());
        let fixes = joined(given.content.text(), own);
        let mut steps: Vec<String> = Vec::new();
        for fix in fixes.iter().take(MOST) {
            let at = given.outward(fix.removed.clone());
            steps.push(in_words(given, fix) + &location(given, &mut place, at, &error));
        }
        steps.extend((fixes.len() > MOST).then(|| format!("make {} more changes", fixes.len() - MOST)));
        if steps.is_empty() { error } else { error.with_fix(steps.join(", and ")) }
    };
    errors.into_iter().enumerate().map(add).collect()
}

/// The fixes, with those taken together that have only blanks between them.
fn joined(text: &[u8], changes: &[Change]) -> Vec<Fix> {
    let mut fixes: Vec<Fix> = Vec::new();
    for Change { fix, .. } in
        changes.iter().filter(|change| !change.fix.removed.is_empty() || change.end() > change.at)
    {
        let is_next = |last: &&mut Fix| {
            let between = last.removed.end..fix.removed.start;
            between.is_empty()
                || !last.removed.is_empty()
                    && !fix.removed.is_empty()
                    && text.get(between).is_some_and(|text| text.trim_ascii().is_empty())
        };
        match fixes.last_mut().filter(is_next) {
            Some(last) => {
                last.removed.end = fix.removed.end;
                last.inserted.append(&fix.inserted);
            }
            None => fixes.push(fix.clone()),
        }
    }
    fixes
}

fn in_words(given: &Source<'_>, Fix { removed: span, inserted }: &Fix) -> String {
    let old = given.content.text().get(span.clone()).unwrap_or_default();
    let is_spaces = |text: &[u8]| text.iter().all(|&byte| byte == b' ');
    if !given.content.text().is_empty()
        && is_spaces(old)
        && is_spaces(&inserted.text)
        && old.len() != inserted.text.len()
    {
        let count = old.len().abs_diff(inserted.text.len());
        let verb = if old.len() < inserted.text.len() { "insert" } else { "remove" };
        return format!("{verb} {count} space{}", if count == 1 { "" } else { "s" });
    }
    let new = match without_spaces(&inserted.text) {
        [] => listed(
            inserted.tokens.iter().map(|&terminal| String::from(&*given.table.terminal(terminal).name)),
        ),
        text => text::quoted_briefly(text),
    };
    match (span.is_empty(), new.is_empty()) {
        (true, _) => format!("insert {new}"),
        (false, true) => format!("remove {}", removed(given, span.clone())),
        (false, false) => format!("replace {} with {new}", removed(given, span.clone())),
    }
}

fn without_spaces(text: &[u8]) -> &[u8] {
    let end = text.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1);
    &text[text.iter().position(|&byte| byte != b' ').unwrap_or(0)..end]
}

fn removed(given: &Source<'_>, span: Range<usize>) -> String {
    match given.content {
        Content::Text(text) | Content::Bytes(text) => {
            let own = without_spaces(&text[span.clone()]);
            text::quoted_briefly(if own.is_empty() { &text[span] } else { own })
        }
        Content::Tokens { .. } => listed(span.map(|index| text::abridged(given.show(index..index + 1), 60))),
    }
}

fn listed(tokens: impl ExactSizeIterator<Item = String>) -> String {
    let rest = if tokens.len() > MOST { " ..." } else { "" };
    tokens.take(MOST).collect::<Vec<_>>().join(" ") + rest
}

/// Where a fix is, unless that is where its error is. `place` is that of an earlier fix.
fn location(given: &Source<'_>, place: &mut Place, fix: Range<usize>, error: &Error) -> String {
    let (text, own) = (given.content.text(), error.span());
    let is_blank = |between: &[u8]| between.iter().all(|byte| b" \t".contains(byte));
    if fix.start <= own.end && (fix.end >= own.start || text.get(fix.end..own.start).is_some_and(is_blank)) {
        return String::new();
    }
    match given.content {
        Content::Tokens { .. } if given.reader.in_source(0..0).is_none() => {
            format!(" at token {}", fix.start)
        }
        Content::Text(_) | Content::Bytes(_) if !given.content.is_binary_at(fix.start) => {
            *place = place.seek(text, fix.start);
            format!(" at {place}")
        }
        _ => format!(" at byte {}", fix.start),
    }
}
