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
        let Range { start, end } = change.fix.removed;
        match patches.last_mut() {
            _ if change.fix.is_nothing() => {}
            Some(last) if last.given.end == start => (last.given.end, last.mended.end) = (end, change.end()),
            _ => patches.push(Patch { given: start..end, mended: change.at..change.end() }),
        }
    }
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
    let mut told = Vec::with_capacity(errors.len());
    for error in errors {
        let own;
        (own, rest) =
            rest.split_at(rest.iter().position(|change| change.error != told.len()).unwrap_or(rest.len()));
        let (fixes, mut steps) = (joined(given.content.text(), own), Vec::new());
        for fix in &fixes[..fixes.len().min(MOST)] {
            let at = given.outward(fix.removed.clone());
            steps.push(in_words(given, fix) + &location(given, &mut place, at, &error));
        }
        if fixes.len() > MOST {
            steps.push(format!("make {} more changes", fixes.len() - MOST));
        }
        told.push(if steps.is_empty() { error } else { error.with_fix(steps.join(", and ")) });
    }
    told
}

/// The fixes, with those taken together that have only blanks between them.
fn joined(text: &[u8], changes: &[Change]) -> Vec<Fix> {
    let mut fixes: Vec<Fix> = Vec::new();
    for Change { fix, .. } in changes {
        match fixes.last_mut() {
            _ if fix.is_nothing() => {}
            Some(last) if are_neighbours(text, &last.removed, &fix.removed) => {
                last.removed.end = fix.removed.end;
                last.inserted.append(&fix.inserted);
            }
            _ => fixes.push(fix.clone()),
        }
    }
    fixes
}

/// Whether two spans touch, or are both of some text and have only blanks between them.
fn are_neighbours(text: &[u8], first: &Range<usize>, second: &Range<usize>) -> bool {
    let between = first.end..second.start;
    let is_blank = |between: &[u8]| between.trim_ascii().is_empty();
    between.is_empty() || !first.is_empty() && !second.is_empty() && text.get(between).is_some_and(is_blank)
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
        [] => listed(inserted.tokens.len(), &|index| {
            String::from(&*given.table.terminal(inserted.tokens[index]).name)
        }),
        text => text::quoted_briefly(text),
    };
    if span.is_empty() {
        format!("insert {new}")
    } else if new.is_empty() {
        format!("remove {}", removed(given, span.clone()))
    } else {
        format!("replace {} with {new}", removed(given, span.clone()))
    }
}

fn without_spaces(mut text: &[u8]) -> &[u8] {
    while let [b' ', rest @ ..] | [rest @ .., b' '] = text {
        text = rest;
    }
    text
}

fn removed(given: &Source<'_>, span: Range<usize>) -> String {
    match given.content {
        Content::Text(text) | Content::Bytes(text) => {
            let own = without_spaces(&text[span.clone()]);
            text::quoted_briefly(if own.is_empty() { &text[span] } else { own })
        }
        Content::Tokens { .. } => listed(span.len(), &|index| {
            let at = span.start + index;
            text::abridged(given.show(at..at + 1), 60)
        }),
    }
}

/// The first few of `count` tokens.
fn listed(count: usize, show: &dyn Fn(usize) -> String) -> String {
    let mut shown = Vec::new();
    for index in 0..count.min(MOST) {
        shown.push(show(index));
    }
    shown.join(" ") + if count > MOST { " ..." } else { "" }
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
