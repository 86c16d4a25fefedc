//! Users' text made safe to show, and offsets turned into lines and columns.

use alloc::string::String;
use core::fmt::Write;

pub(crate) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// A character, or a byte that is not part of one.
pub(crate) type Unit = Result<char, u8>;

pub(crate) fn units(text: &[u8]) -> impl Iterator<Item = Unit> {
    text.utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().map(Ok).chain(chunk.invalid().iter().copied().map(Err)))
}

pub(crate) fn length(unit: Unit) -> usize {
    unit.map_or(1, char::len_utf8)
}

/// The end of the unit that begins at `at`; `at` itself at the end of the text.
#[inline(never)]
pub(crate) fn unit_end(text: &[u8], at: usize) -> usize {
    at + units(&text[at..text.len().min(at + 4)]).next().map_or(0, length)
}

/// The start of the character that `at` lies in.
#[inline(never)]
pub(crate) fn unit_start(text: &[u8], at: usize) -> usize {
    (at.saturating_sub(3)..at).find(|&start| unit_end(text, start) > at).unwrap_or(at)
}

/// The end of the word that begins at `at`; `at` itself if none does, or if it is inside one.
#[inline(never)]
pub(crate) fn word_end(text: &[u8], at: usize) -> usize {
    const LONGEST: usize = 256;
    let is_letter = |unit: &Unit| unit.is_ok_and(|c| c.is_alphanumeric() || c == '_');
    let mut before = units(&text[unit_start(text, at.saturating_sub(1))..at]);
    if before.next().is_some_and(|unit| is_letter(&unit)) {
        return at;
    }
    let letters = units(&text[at..text.len().min(at + LONGEST)]).take_while(is_letter);
    at + letters.map(length).sum::<usize>()
}

/// Whether bytes are not text. A stray control character or a legacy encoding does not make it so.
#[inline(never)]
pub(crate) fn looks_binary(bytes: &[u8]) -> bool {
    let is_control = |byte: &&u8| byte.is_ascii_control() && !matches!(byte, b'\t'..=b'\r' | 0x1b);
    let controls = bytes.iter().filter(is_control).count();
    let invalid = units(bytes).filter(Result::is_err).count();
    if controls == 0 {
        2 * invalid > bytes.len() && !bytes.iter().any(u8::is_ascii_whitespace)
    } else {
        (controls + invalid > 1 || bytes.len() <= 4) && 12 * (controls + invalid) >= bytes.len()
    }
}

/// Whether `c` shows as itself after a letter, as a combining mark does and a control does not.
fn is_visible(c: char) -> bool {
    if c.is_ascii() {
        return !c.is_ascii_control();
    }
    let mut pair = [b'a'; 5];
    c.encode_utf8(&mut pair[1..]);
    str::from_utf8(&pair).is_ok_and(|pair| pair.escape_debug().take(2).last() == Some(c))
}

/// Appends a unit, escaped if it is invisible or could command a terminal.
#[inline(never)]
pub(crate) fn push_visible(out: &mut String, unit: Unit) {
    match unit {
        Ok(c) if is_visible(c) => out.push(c),
        Ok(c) => out.extend(c.escape_debug()),
        Err(byte) => _ = write!(out, "\\x{byte:02x}"),
    }
}

/// The text with all that is invisible escaped.
pub(crate) fn visible(text: &str) -> String {
    let mut out = String::new();
    text.chars().for_each(|c| push_visible(&mut out, Ok(c)));
    out
}

/// The text as a string literal.
pub(crate) fn quoted(text: &[u8]) -> String {
    let mut out = String::from('"');
    for unit in units(text) {
        match unit {
            // A combining mark must not settle on the opening quote.
            Ok(c) if c == '"' || c == '\\' || out.len() == 1 && !c.is_ascii() => out.extend(c.escape_debug()),
            _ => push_visible(&mut out, unit),
        }
    }
    out + "\""
}

/// As [`quoted`], but only the beginning of a long text.
#[inline(never)]
pub(crate) fn quoted_briefly(text: &[u8]) -> String {
    const MOST: usize = 32;
    if text.len() <= MOST { quoted(text) } else { quoted(&text[..unit_start(text, MOST)]) + "..." }
}

/// Cuts a long text short.
#[inline(never)]
pub(crate) fn abridged(mut text: String, most: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(most) {
        text.replace_range(end.., "...");
    }
    text
}

/// Whether a byte ends a line, given the next one.
fn ends_line(byte: u8, next: u8) -> bool {
    (byte == b'\n') | (byte == b'\r') & (next != b'\n')
}

/// The number of line ends before the last byte. Each chunk's count fits in a byte, and nothing
/// branches, so the compiler can vectorise this.
fn count_line_ends(text: &[u8]) -> usize {
    let count = |(bytes, nexts): (&[u8], &[u8])| {
        bytes.iter().zip(nexts).map(|(&byte, &next)| u8::from(ends_line(byte, next))).sum::<u8>()
    };
    text.chunks(192).zip(text[1..].chunks(192)).map(count).map(usize::from).sum()
}

/// An offset with its line and column, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub offset: usize,
    pub line: usize,
    pub column: usize,
}

impl Default for Place {
    fn default() -> Self {
        Place { offset: 0, line: 1, column: 1 }
    }
}

impl Place {
    /// The place of `offset`. It counts on from this one if it can, so that a series of errors
    /// costs one pass over the text.
    pub(crate) fn seek(self, text: &[u8], offset: usize) -> Place {
        let Place { offset: mut from, mut line, mut column } =
            if offset < self.offset { Place::default() } else { self };
        if from == 0 && text[..offset].starts_with(BYTE_ORDER_MARK) {
            from = BYTE_ORDER_MARK.len();
        }
        if let Some(last) =
            (from..offset).rfind(|&at| ends_line(text[at], text.get(at + 1).copied().unwrap_or(0)))
        {
            line += count_line_ends(&text[from..=last]) + 1;
            (from, column) = (last + 1, 1);
        }
        let chunks = text[from..offset].utf8_chunks();
        column += chunks.map(|chunk| chunk.valid().chars().count() + chunk.invalid().len()).sum::<usize>();
        Place { offset, line, column }
    }
}

impl core::fmt::Display for Place {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}
