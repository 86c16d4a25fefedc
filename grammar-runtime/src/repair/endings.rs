//! Fixes for a terminal that got only part of the way, such as a string that is not closed.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::draft::Fix;
use crate::{
    scan::Dfa,
    table::{Form, Terminal},
    text,
};

/// `span` is the part of the text that looked like the beginning of the terminal.
pub(super) fn fixes(terminal: &Terminal, text: &[u8], span: Range<usize>) -> Vec<Fix> {
    let (start, end) = (span.start, text::unit_start(text, span.end));
    let end = end - usize::from(end > start + 1 && text[end - 1..].starts_with(b"\r\n"));
    let mut fixes = Vec::new();
    let own_ending = ending(terminal, &text[start..end.max(start)]);
    if let Some(ending) = &own_ending {
        fixes.push(Fix::writing(end..end, &ending[..]));
    }
    if terminal.literal().is_some() || end <= start {
        return fixes;
    }
    // For a token that no regex describes, a guess is the signs that begin it, turned round.
    let begun = &text[start..end];
    let signs = begun.iter().position(|byte| !byte.is_ascii_punctuation()).unwrap_or(begun.len());
    for last in 0..signs.min(8) {
        for first in (0..=last.min(2)).rev() {
            fixes.push(Fix::writing(end..end, mirrored(&begun[first..=last])));
        }
    }
    if end == text.len() {
        return fixes;
    }
    // In `print("text)`, the string has taken in the signs that were meant to follow it.
    let mut at = end;
    while at > start + 1 && end - at < 4 && text[at - 1].is_ascii_punctuation() {
        at -= 1;
        if let Some(ending) = ending(terminal, &text[start..at]) {
            fixes.push(Fix::writing(at..at, ending));
        }
    }
    // An escape is wrong, or a character is not allowed.
    let next = end..text::unit_end(text, end);
    fixes.push(Fix::removal(text::unit_start(text, end - 1)..end));
    fixes.push(Fix::removal(next.clone()));
    if let Some(ending) = own_ending {
        fixes.push(Fix::writing(next, &ending[..1]));
    }
    fixes
}

/// What makes a match of the beginning of a terminal, unless that is nothing.
fn ending(terminal: &Terminal, beginning: &[u8]) -> Option<Vec<u8>> {
    let ending: Vec<u8> = match &terminal.form {
        Form::Literal { bytes, .. } => bytes.get(beginning.len()..)?.into(),
        Form::Regex(dfa) => shortest_ending(dfa, beginning)?,
        Form::Opaque => return None,
    };
    if ending.is_empty() { None } else { Some(ending) }
}

fn mirrored(signs: &[u8]) -> Vec<u8> {
    let mut turned = Vec::new();
    for &sign in signs.iter().rev() {
        turned.push(match sign {
            b'(' => b')',
            b'[' => b']',
            b'{' => b'}',
            b'<' => b'>',
            _ => sign,
        });
    }
    turned
}

/// The shortest ASCII text that makes a match of a beginning.
fn shortest_ending(dfa: &Dfa, beginning: &[u8]) -> Option<Vec<u8>> {
    let (mut state, mut at) = (Dfa::START, 0);
    while at < beginning.len() {
        let (class, length) = dfa.class_at(beginning, at);
        (state, at) = (dfa.step(state, class), at + length);
    }
    let mut is_seen = vec![false; dfa.tags.len()];
    // Breadth first: each state that has been reached, with the text that leads there.
    let (mut reached, mut index) = (vec![(state, Vec::new())], 0);
    while let Some((state, ending)) = reached.get_mut(index) {
        let (state, ending) = (*state, core::mem::take(ending));
        if dfa.tags.get(state.into()) != 0 {
            return Some(ending);
        }
        for bytes in [b'0'..=b'9', b'a'..=b'z', b' '..=b'~', 0..=0x1f] {
            for byte in bytes {
                let next = dfa.step(state, dfa.narrow.get(byte.into()));
                if next != 0 && !core::mem::replace(&mut is_seen[usize::from(next)], true) {
                    reached.push((next, [&ending[..], &[byte]].concat()));
                }
            }
        }
        index += 1;
    }
    None
}
