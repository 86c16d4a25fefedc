//! Fixes for a terminal that got only part of the way, such as a string that is not closed.

use alloc::{collections::VecDeque, vec, vec::Vec};
use core::ops::Range;

use super::{draft::Fix, medium::Insertion};
use crate::{
    scan::Dfa,
    table::{Form, Terminal},
    text,
};

/// `span` is the part of the text that looked like the beginning of the terminal.
pub(super) fn fixes(terminal: &Terminal, text: &[u8], span: Range<usize>) -> Vec<Fix> {
    let (start, end) = (span.start, text::unit_start(text, span.end));
    let end = end - usize::from(end > start + 1 && text[end - 1..].starts_with(b"\r\n"));
    let ending = |at: usize| {
        let ending = match &terminal.form {
            Form::Literal { bytes, .. } => bytes.get(at - start..)?.into(),
            Form::Regex(dfa) => shortest_ending(dfa, &text[start..at])?,
            Form::Opaque => return None,
        };
        (!ending.is_empty()).then(|| Fix::insertion(at, Insertion::of_text(ending)))
    };
    let mut fixes = Vec::from_iter(ending(end));
    if terminal.literal().is_some() || end <= start {
        return fixes;
    }
    fixes.extend(mirrored(&text[start..end]).map(|closer| Fix::insertion(end, Insertion::of_text(closer))));
    if end < text.len() {
        // In `print("text)`, the string has taken in the signs that were meant to follow it.
        let signs = text[start + 1..end].iter().rev().take(4).take_while(|byte| byte.is_ascii_punctuation());
        fixes.extend((1..=signs.count()).filter_map(|signs| ending(end - signs)));
        // An escape is wrong, or a character is not allowed.
        fixes
            .extend([text::unit_start(text, end - 1)..end, end..text::unit_end(text, end)].map(Fix::removal));
        let first_byte = ending(end).map(|fix| Insertion::of_text(&fix.inserted.text[..1]));
        fixes.extend(first_byte.map(|inserted| Fix { removed: end..text::unit_end(text, end), inserted }));
    }
    fixes
}

/// The signs that begin a text, turned round: a guess at what ends a token that no regex describes.
fn mirrored(text: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let turn =
        |sign: &u8| b"([{<".iter().position(|opener| opener == sign).map_or(*sign, |index| b")]}>"[index]);
    let signs = text.iter().take(8).take_while(|byte| byte.is_ascii_punctuation()).count();
    let parts = (1..=signs).flat_map(|end| (0..end.min(3)).rev().map(move |start| start..end));
    parts.map(move |part| text[part].iter().rev().map(turn).collect())
}

/// The shortest ASCII text that makes a match of a beginning.
fn shortest_ending(dfa: &Dfa, beginning: &[u8]) -> Option<Vec<u8>> {
    let (mut state, mut at) = (Dfa::START, 0);
    while at < beginning.len() {
        let (class, length) = dfa.class_at(beginning, at);
        (state, at) = (dfa.step(state, class), at + length);
    }
    let mut is_seen = vec![false; dfa.tags.len()];
    let mut queue = VecDeque::from([(state, Vec::new())]);
    while let Some((state, ending)) = queue.pop_front() {
        if dfa.tags.get(state.into()) != 0 {
            return Some(ending);
        }
        for byte in (b'0'..=b'9').chain(b'a'..=b'z').chain(b' '..0x7f).chain(0..b' ') {
            let next = dfa.step(state, dfa.narrow.get(byte.into()));
            if next != 0 && !core::mem::replace(&mut is_seen[usize::from(next)], true) {
                queue.push_back((next, [&ending[..], &[byte]].concat()));
            }
        }
    }
    None
}
