//! How terminals are written into a draft, and kept apart from their neighbours.

use alloc::vec::Vec;

use super::{
    draft::{Draft, Fix},
    medium::Insertion,
};
use crate::{
    input::Content,
    sampling::separators,
    scan::Memo,
    source::Bounds,
    table::{LexerId, Table, TerminalId},
};

/// The brackets and separators, those that are forgotten most often first.
pub(super) const SIGNS: &[u8] = b")]},;:=([{";

/// The sorts of terminal that different kinds of fix write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    /// A closing bracket or a separator.
    Closer,
    Opener,
    /// A regex or a pattern.
    Value,
    /// Any other literal.
    Literal,
}

pub(super) struct Speller<'a> {
    table: &'a Table,
    is_for_tokens: bool,
    /// For each lexer, a text that it skips.
    separators: Vec<&'a [u8]>,
    /// A byte that each pattern matches, if the input is bytes.
    bytes: Vec<(TerminalId, u8)>,
}

impl<'a> Speller<'a> {
    /// It can write nothing until it is prepared, which a valid input never needs.
    pub fn new(table: &'a Table, input: Content<'_>) -> Self {
        let is_for_tokens = matches!(input, Content::Tokens { .. });
        Speller { table, is_for_tokens, separators: Vec::new(), bytes: Vec::new() }
    }

    /// The draft must have no fixes yet.
    pub fn prepare(&mut self, draft: &mut Draft<'_>) {
        self.separators = separators(self.table);
        if let Content::Bytes(_) = draft.given {
            self.bytes = bytes_of_patterns(self.table, draft);
        }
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
        let mut ways = Vec::new();
        for sample in self.table.terminal(terminal).samples().filter(|sample| !sample.is_empty()).take(3) {
            ways.push(Insertion::of_text(sample));
        }
        if let Some(byte) = self.byte(terminal) {
            ways.push(Insertion::of_text(&[byte][..]));
        }
        ways
    }

    pub fn class(&self, terminal: TerminalId) -> Class {
        let terminal = self.table.terminal(terminal);
        match sign_in_quotes(&terminal.name) {
            Some(b'(' | b'[' | b'{') => Class::Opener,
            Some(sign) if SIGNS.contains(&sign) => Class::Closer,
            _ if terminal.literal().is_none() => Class::Value,
            _ => Class::Literal,
        }
    }

    /// The lower, the likelier it is that the terminal was left out.
    pub fn rank(&self, terminal: TerminalId) -> usize {
        let terminal = self.table.terminal(terminal);
        if let Some(own) = sign_in_quotes(&terminal.name)
            && let Some(rank) = SIGNS.iter().position(|&sign| sign == own)
        {
            return rank;
        }
        let (mut has_word, mut has_number, mut has_one_byte) = (false, false, false);
        for sample in terminal.samples() {
            let Some(first) = sample.first() else { continue };
            has_word |= first.is_ascii_alphabetic();
            has_number |= first.is_ascii_digit();
            has_one_byte |= sample.len() == 1;
        }
        // A name stands in for a value better than a number or a string does, and these better than a keyword.
        let rank = match terminal.literal() {
            None if has_word && has_one_byte => 0,
            None if has_number => 1,
            None => 2,
            Some(_) if has_word => 3,
            Some(_) => 4,
        };
        SIGNS.len() + rank
    }

    /// Adds skipped text where a fix would join two tokens of a lexer.
    pub fn keep_apart(&self, draft: &mut Draft<'_>, lexer: LexerId, mut fix: Fix) -> Fix {
        let before = draft.byte_before(fix.removed.start);
        let after = draft.given.text().get(fix.removed.end).copied();
        let text = &mut fix.inserted.text;
        if may_join(text.last().copied().or(before), after) {
            text.extend_from_slice(self.separator(lexer));
        }
        if may_join(before, text.first().copied()) {
            *text = [self.separator(lexer), text].concat();
        }
        fix
    }
}

/// Only the grammar's code knows what a pattern matches, so it is shown every byte.
fn bytes_of_patterns(table: &Table, draft: &mut Draft<'_>) -> Vec<(TerminalId, u8)> {
    draft.push(Fix::writing(0..0, Vec::from_iter(0..=u8::MAX)), 0);
    let (mut bytes, reader) = (Vec::new(), draft.reader());
    for id in table.terminal_ids() {
        let matches = |&byte: &u8| {
            reader.terminal(id, byte.into(), Bounds::NO_END, &mut Memo::default()).matched().is_some()
        };
        if table.terminal(id).samples.is_empty()
            && let Some(byte) = (0..=u8::MAX).find(matches)
        {
            bytes.push((id, byte));
        }
    }
    drop(reader);
    draft.pop();
    bytes
}

/// Whether two bytes look as if they could be parts of one token. The trial shows whether they are.
fn may_join(left: Option<u8>, right: Option<u8>) -> bool {
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_'\"".contains(&byte);
    let is_operator =
        |byte: u8| byte.is_ascii_punctuation() && !is_word(byte) && !b"()[]{},;".contains(&byte);
    let (Some(left), Some(right)) = (left, right) else { return false };
    is_word(left) && is_word(right)
        || is_operator(left) && is_operator(right)
        || left.is_ascii_digit() && right == b'.'
}

/// The sign, if a name is a literal that holds just one.
pub(super) fn sign_in_quotes(name: &str) -> Option<u8> {
    match *name.strip_prefix('b').unwrap_or(name).as_bytes() {
        [b'"' | b'\'', sign, b'"' | b'\''] if sign.is_ascii_punctuation() => Some(sign),
        _ => None,
    }
}
