//! How terminals are written into a draft, and kept apart from their neighbours.

use alloc::vec::Vec;

use super::{
    draft::{Draft, Fix},
    medium::Insertion,
};
use crate::{
    input::Content,
    sampling::separator,
    scan::Memo,
    source::Bounds,
    table::{LexerId, Table, TerminalId},
};

/// The signs that are forgotten most often, likeliest first.
pub(super) const CLOSERS: &[u8] = b")]},;:=";
pub(super) const OPENERS: &[u8] = b"([{";

pub(super) struct Speller<'a> {
    table: &'a Table,
    is_for_tokens: bool,
    /// For each lexer, a text that it skips.
    separators: Vec<&'a [u8]>,
    /// A byte that each pattern matches, if the input is bytes.
    bytes: Vec<(TerminalId, u8)>,
}

impl<'a> Speller<'a> {
    pub fn new(table: &'a Table, draft: &mut Draft<'_>) -> Self {
        let separators = table.lexers().map(|lexer| separator(table, lexer)).collect();
        let bytes =
            if let Content::Bytes(_) = draft.given { bytes_of_patterns(table, draft) } else { Vec::new() };
        Speller { table, is_for_tokens: matches!(draft.given, Content::Tokens { .. }), separators, bytes }
    }

    pub fn can_write(&self, terminal: TerminalId) -> bool {
        self.is_for_tokens
            || !self.table.terminal(terminal).samples.is_empty()
            || self.byte(terminal).is_some()
    }

    fn byte(&self, terminal: TerminalId) -> Option<u8> {
        self.bytes.iter().find(|&&(own, _)| own == terminal).map(|&(_, byte)| byte)
    }

    pub fn separator(&self, lexer: LexerId) -> &'a [u8] {
        self.separators[usize::from(lexer.0)]
    }

    /// A few ways to write a terminal.
    pub fn ways(&self, terminal: TerminalId) -> Vec<Insertion> {
        if self.is_for_tokens {
            return Vec::from([Insertion { text: Vec::new(), tokens: Vec::from([terminal]) }]);
        }
        let samples = self.table.terminal(terminal).samples().filter(|sample| !sample.is_empty());
        samples
            .take(3)
            .map(Insertion::of_text)
            .chain(self.byte(terminal).map(|byte| Insertion::of_text([byte])))
            .collect()
    }

    /// The one sign that a terminal is, or is spelt as.
    pub fn sign(&self, terminal: TerminalId) -> Option<u8> {
        sign_in_quotes(&self.table.terminal(terminal).name)
    }

    /// The lower, the likelier it is that the terminal was left out.
    pub fn rank(&self, terminal: TerminalId) -> usize {
        let signs = || CLOSERS.iter().chain(OPENERS);
        let own = self.sign(terminal);
        signs().position(|&sign| Some(sign) == own).unwrap_or_else(|| {
            let terminal = self.table.terminal(terminal);
            let begins =
                |test: fn(&u8) -> bool| terminal.samples().any(|sample| sample.first().is_some_and(test));
            // A name stands in for a value better than a number or a string does, and these better than a keyword.
            let class = match terminal.literal() {
                None if begins(u8::is_ascii_alphabetic)
                    && terminal.samples().any(|sample| sample.len() == 1) =>
                {
                    0
                }
                None if begins(u8::is_ascii_digit) => 1,
                None => 2,
                Some(_) if begins(u8::is_ascii_alphabetic) => 3,
                Some(_) => 4,
            };
            signs().count() + class
        })
    }

    /// Adds skipped text where a fix would join two tokens of a lexer.
    pub fn keep_apart(&self, draft: &mut Draft<'_>, lexer: LexerId, mut fix: Fix) -> Fix {
        let (before, after) =
            (draft.byte_before(fix.removed.start), draft.given.text().get(fix.removed.end).copied());
        let text = &mut fix.inserted.text;
        if may_join(text.last().copied().or(before), after) {
            text.extend(self.separator(lexer));
        }
        if may_join(before, text.first().copied()) {
            text.splice(..0, self.separator(lexer).iter().copied());
        }
        fix
    }
}

/// Only the grammar's code knows what a pattern matches, so it is shown every byte. The draft must be empty.
fn bytes_of_patterns(table: &Table, draft: &mut Draft<'_>) -> Vec<(TerminalId, u8)> {
    let patterns: Vec<TerminalId> =
        table.terminal_ids().filter(|&id| table.terminal(id).samples.is_empty()).collect();
    if patterns.is_empty() {
        return Vec::new();
    }
    draft.push(Fix::insertion(0, Insertion::of_text(Vec::from_iter(0..=u8::MAX))), 0);
    let bytes = draft.read(|_, reader| {
        let matches = |id, byte: u8| {
            reader.terminal(id, byte.into(), Bounds::NO_END, &mut Memo::default()).matched().is_some()
        };
        patterns
            .into_iter()
            .filter_map(|id| Some((id, (0..=u8::MAX).find(|&byte| matches(id, byte))?)))
            .collect()
    });
    draft.pop();
    bytes
}

/// Whether two bytes look as if they could be parts of one token. The trial shows whether they are.
fn may_join(left: Option<u8>, right: Option<u8>) -> bool {
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_'\"".contains(&byte);
    let is_operator =
        |byte: u8| byte.is_ascii_punctuation() && !is_word(byte) && !b"()[]{},;".contains(&byte);
    left.zip(right).is_some_and(|(left, right)| {
        is_word(left) && is_word(right)
            || is_operator(left) && is_operator(right)
            || left.is_ascii_digit() && right == b'.'
    })
}

/// The sign, if a name is a literal that holds just one.
pub(super) fn sign_in_quotes(name: &str) -> Option<u8> {
    match *name.strip_prefix('b').unwrap_or(name).as_bytes() {
        [b'"' | b'\'', sign, b'"' | b'\''] => Some(sign).filter(u8::is_ascii_punctuation),
        _ => None,
    }
}
