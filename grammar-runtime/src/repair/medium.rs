//! A copy of the input that can be edited and read: of text, or of the user's tokens.

use alloc::{boxed::Box, string::String, vec::Vec};
use core::ops::Range;

use crate::{
    grammar::Grammar,
    input::{Content, Input},
    parser::Parser,
    reading::Reading,
    sampling::{Samples, Text},
    scan::{Memo, Scan},
    source::{Bounds, Contextual, Reader, Token},
    table::{END, LexerId, Table, TerminalId, UNKNOWN},
};

/// What is inserted. Text has only the one field, and tokens only the other.
#[derive(Clone, Default)]
pub(super) struct Insertion {
    pub text: Vec<u8>,
    pub tokens: Vec<TerminalId>,
}

impl Insertion {
    pub fn of_text(text: impl Into<Vec<u8>>) -> Insertion {
        Insertion { text: text.into(), tokens: Vec::new() }
    }

    /// Some insertions, one after the other.
    pub fn concat(parts: &[Insertion]) -> Insertion {
        let mut all = Insertion::default();
        for part in parts {
            all.append(part);
        }
        all
    }

    pub fn length(&self) -> usize {
        self.text.len() + self.tokens.len()
    }

    pub fn append(&mut self, other: &Insertion) {
        self.text.extend_from_slice(&other.text);
        self.tokens.extend_from_slice(&other.tokens);
    }
}

/// It only grows and shrinks at its end.
pub(super) trait Medium {
    fn content(&self) -> Content<'_>;
    fn truncate(&mut self, length: usize);
    /// Appends a part of the given input.
    fn copy(&mut self, span: Range<usize>);
    fn insert(&mut self, insertion: &Insertion);
    fn reader(&self) -> Box<dyn Reader + '_>;
    /// Some short input that the grammar accepts.
    fn any_input(&self) -> Option<Insertion>;
}

/// Text that can be put together.
pub(super) trait Growing: Text<Owned: Default + AsRef<Self> + Into<Vec<u8>>> {
    fn append_to(&self, text: &mut Self::Owned);
    fn truncate(text: &mut Self::Owned, length: usize);
}

impl Growing for str {
    fn append_to(&self, text: &mut String) {
        text.push_str(self);
    }

    fn truncate(text: &mut String, length: usize) {
        text.truncate(length);
    }
}

impl Growing for [u8] {
    fn append_to(&self, text: &mut Vec<u8>) {
        text.extend_from_slice(self);
    }

    fn truncate(text: &mut Vec<u8>, length: usize) {
        text.truncate(length);
    }
}

pub(super) struct TextCopy<'p, I: Growing + ?Sized, R> {
    parser: &'p Parser<I, R>,
    given: &'p I,
    pub text: I::Owned,
}

impl<'p, I: Growing + ?Sized, R> TextCopy<'p, I, R> {
    pub fn new(parser: &'p Parser<I, R>, given: &'p I) -> Self {
        TextCopy { parser, given, text: Default::default() }
    }
}

impl<I: Growing + ?Sized, R: for<'a> Grammar<'a, I>> Medium for TextCopy<'_, I, R> {
    fn content(&self) -> Content<'_> {
        R::content(self.text.as_ref())
    }

    fn truncate(&mut self, length: usize) {
        I::truncate(&mut self.text, length);
    }

    fn copy(&mut self, span: Range<usize>) {
        self.given.slice(span.start, span.end).append_to(&mut self.text);
    }

    fn insert(&mut self, insertion: &Insertion) {
        I::as_input(&insertion.text).unwrap_or(I::EMPTY).append_to(&mut self.text);
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(Edited(Reading { grammar: self.parser.rules.bare(), input: self.text.as_ref() }))
    }

    fn any_input(&self) -> Option<Insertion> {
        let samples = Samples::<_, I, R>::new(self.parser, 0).take(16).map(Into::<Vec<u8>>::into);
        samples.min_by_key(Vec::len).map(Insertion::of_text)
    }
}

/// Reads a text in which the end of a `@sized` may have been found before an edit.
struct Edited<'i, G, I: ?Sized>(Reading<'i, G, I>);

impl<G, I: Input + ?Sized> Edited<'_, G, I> {
    fn end(&self, end: usize) -> usize {
        let input = self.0.input;
        if end == Bounds::NO_END {
            end
        } else {
            (0..=end.min(input.length())).rfind(|&at| input.is_boundary(at)).unwrap_or(0)
        }
    }
}

impl<'i, G: Grammar<'i, I>, I: Input + ?Sized> Reader for Edited<'i, G, I> {
    fn token(&self, lexer: LexerId, at: usize, end: usize, memo: &mut Memo) -> Token {
        self.0.token(lexer, at, self.end(end), memo)
    }

    fn terminal(&self, terminal: TerminalId, at: usize, end: usize, memo: &mut Memo) -> Scan {
        self.0.terminal(terminal, at, self.end(end), memo)
    }

    fn describe(&self, at: usize) -> String {
        self.0.describe(at)
    }

    fn in_source(&self, _: Range<usize>) -> Option<Range<usize>> {
        None
    }

    fn contextual(&self) -> Option<&'static dyn Contextual> {
        self.0.contextual()
    }

    fn number(&self, function: u32, span: Range<usize>) -> Option<usize> {
        self.0.number(function, span)
    }
}

/// No token of the user's type can be made, so an inserted one is only said to match its pattern.
#[derive(Clone, Copy)]
enum Entry {
    /// The given token with this index.
    Given(u32),
    Inserted(TerminalId),
}

pub(super) struct TokenCopy<'p> {
    table: &'p Table,
    given: &'p dyn Reader,
    entries: Vec<Entry>,
}

impl<'p> TokenCopy<'p> {
    pub fn new(table: &'p Table, given: &'p dyn Reader) -> Self {
        TokenCopy { table, given, entries: Vec::new() }
    }
}

impl Medium for TokenCopy<'_> {
    fn content(&self) -> Content<'_> {
        Content::Tokens { count: self.entries.len() }
    }

    fn truncate(&mut self, length: usize) {
        self.entries.truncate(length);
    }

    fn copy(&mut self, span: Range<usize>) {
        for index in span {
            self.entries.push(Entry::Given(index as u32));
        }
    }

    fn insert(&mut self, insertion: &Insertion) {
        for &terminal in &insertion.tokens {
            self.entries.push(Entry::Inserted(terminal));
        }
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(self)
    }

    fn any_input(&self) -> Option<Insertion> {
        None
    }
}

impl Reader for &TokenCopy<'_> {
    fn token(&self, lexer: LexerId, at: usize, _: usize, memo: &mut Memo) -> Token {
        let key = match self.entries.get(at) {
            None => return Token { key: END, start: at, end: at },
            Some(&Entry::Given(index)) => self.given.token(lexer, index as usize, Bounds::NO_END, memo).key,
            Some(&Entry::Inserted(terminal)) => match self.table.terminal(terminal).samples().next() {
                Some(&[low, high]) => u16::from_le_bytes([low, high]),
                _ => UNKNOWN,
            },
        };
        Token { key, start: at, end: at + 1 }
    }

    fn terminal(&self, terminal: TerminalId, at: usize, _: usize, memo: &mut Memo) -> Scan {
        let matches = match self.entries.get(at) {
            None => false,
            Some(&Entry::Given(index)) => {
                self.given.terminal(terminal, index as usize, Bounds::NO_END, memo).matched().is_some()
            }
            Some(&Entry::Inserted(own)) => own == terminal,
        };
        Scan::one_if(matches, at)
    }

    fn describe(&self, at: usize) -> String {
        match self.entries[at] {
            Entry::Given(index) => self.given.describe(index as usize),
            Entry::Inserted(terminal) => String::from(&*self.table.terminal(terminal).name),
        }
    }

    fn in_source(&self, _: Range<usize>) -> Option<Range<usize>> {
        None
    }

    fn contextual(&self) -> Option<&'static dyn Contextual> {
        self.given.contextual()
    }

    fn number(&self, _: u32, _: Range<usize>) -> Option<usize> {
        None
    }
}
