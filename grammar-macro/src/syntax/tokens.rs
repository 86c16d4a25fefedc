//! A cursor over tokens. syn's own stops at the first error, and reads `i64 ::=` as a path.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use super::{
    fragment,
    trees::{is_punct, is_word, stream_of, trees_of},
};
use crate::report::{Mistake, Place};

#[derive(Clone, Copy)]
pub struct Tokens<'t> {
    pub rest: &'t [TokenTree],
    /// The last token taken, or else what comes before the first.
    pub previous: Span,
}

impl<'t> Tokens<'t> {
    pub fn new(rest: &'t [TokenTree], previous: Span) -> Self {
        Tokens { rest, previous }
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// The next token's span, or at the end the last one's.
    pub fn span(&self) -> Span {
        self.rest.first().map_or(self.previous, TokenTree::span)
    }

    /// From `first` to the last token taken.
    pub fn since(&self, first: Span) -> Place {
        Place { first, last: self.previous }
    }

    pub fn take(&mut self, count: usize) -> &'t [TokenTree] {
        let (taken, rest) = self.rest.split_at(count.min(self.rest.len()));
        self.previous = taken.last().map_or(self.previous, TokenTree::span);
        self.rest = rest;
        taken
    }

    /// Takes the tokens before the first place where `stops` holds, or all of them.
    pub fn until(&mut self, stops: &dyn Fn(&Tokens<'t>) -> bool) -> Tokens<'t> {
        let mut count = 0;
        while count < self.rest.len() && !stops(&self.after(count)) {
            count += 1;
        }
        self.split_off(count)
    }

    pub fn until_sign(&mut self, operator: &str) -> Tokens<'t> {
        self.until(&|tokens| tokens.sees(operator))
    }

    pub fn until_braces(&mut self) -> Tokens<'t> {
        self.until(&|tokens| tokens.peek_group(Delimiter::Brace).is_some())
    }

    /// Takes so many tokens, as a cursor of their own.
    pub fn split_off(&mut self, count: usize) -> Tokens<'t> {
        let previous = self.previous;
        Tokens::new(self.take(count), previous)
    }

    /// The tokens that have been taken from `start` to get here.
    pub fn taken_from(&self, start: Tokens<'t>) -> Tokens<'t> {
        Tokens { rest: &start.rest[..start.rest.len() - self.rest.len()], ..start }
    }

    pub fn after(&self, count: usize) -> Tokens<'t> {
        Tokens { rest: self.rest.get(count..).unwrap_or_default(), previous: self.previous }
    }

    pub fn stream(&self) -> TokenStream {
        stream_of(self.rest)
    }

    /// Whether this punctuation comes next. Spaces in it do not count, as `macro_rules!` adds them.
    pub fn sees(&self, operator: &str) -> bool {
        operator.chars().enumerate().all(|(index, wanted)| is_punct(self.rest.get(index), wanted))
    }

    /// The number of tokens before this punctuation first comes.
    pub fn find(&self, operator: &str) -> Option<usize> {
        let count = self.clone().until_sign(operator).rest.len();
        if count < self.rest.len() { Some(count) } else { None }
    }

    pub fn sees_any(&self, operators: &[&str]) -> bool {
        operators.iter().any(|operator| self.sees(operator))
    }

    pub fn eat(&mut self, operator: &str) -> bool {
        self.sees(operator) && !self.take(operator.len()).is_empty()
    }

    pub fn peek_ident(&self) -> Option<&'t Ident> {
        match self.rest.first() {
            Some(TokenTree::Ident(ident)) => Some(ident),
            _ => None,
        }
    }

    pub fn ident(&mut self) -> Option<Ident> {
        let ident = self.peek_ident()?;
        self.take(1);
        Some(ident.clone())
    }

    pub fn sees_word(&self, word: &str) -> bool {
        is_word(self.rest.first(), word)
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.sees_word(word) && !self.take(1).is_empty()
    }

    pub fn peek_group(&self, delimiter: Delimiter) -> Option<&'t Group> {
        match self.rest.first() {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
            _ => None,
        }
    }

    pub fn group(&mut self, delimiter: Delimiter) -> Option<&'t Group> {
        let group = self.peek_group(delimiter)?;
        self.take(1);
        Some(group)
    }

    /// The braces of `word { .. }`, if that comes next.
    pub fn peek_block(&self, word: &str) -> Option<&'t Group> {
        if self.sees_word(word) { self.after(1).peek_group(Delimiter::Brace) } else { None }
    }

    /// The brackets of `#[..]`, if that comes next.
    pub fn peek_attribute(&self) -> Option<&'t Group> {
        if self.sees("#") { self.after(1).peek_group(Delimiter::Bracket) } else { None }
    }

    /// Takes `pub` or `pub(..)`, if it comes next.
    pub fn visibility(&mut self) -> TokenStream {
        let count = if self.sees_word("pub") {
            1 + usize::from(self.after(1).peek_group(Delimiter::Parenthesis).is_some())
        } else {
            0
        };
        stream_of(self.take(count))
    }

    pub fn expected(&self, what: &str) -> Mistake {
        let found = match self.rest.first() {
            None => return Mistake::new(self.previous, format!("expected {what} after this")),
            Some(TokenTree::Group(group)) => {
                group.to_string().chars().next().map(String::from).unwrap_or_default()
            }
            Some(token) => token.to_string(),
        };
        Mistake::new(self.span(), format!("expected {what}, found `{found}`"))
    }
}

/// Runs `read` on the tokens inside a group.
pub fn inside<T>(group: &Group, read: impl FnOnce(&mut Tokens<'_>) -> T) -> T {
    read(&mut Tokens::new(&fragment::open(group.stream()), group.span_open()))
}

/// Whether brackets nest more deeply than any stage that recurses over them can bear.
pub fn find_too_deep(tokens: &[TokenTree]) -> Option<Span> {
    const MAX_DEPTH: usize = 96;
    find_deeper_than(MAX_DEPTH, tokens)
}

fn find_deeper_than(depth: usize, tokens: &[TokenTree]) -> Option<Span> {
    for token in tokens.iter().rev() {
        let TokenTree::Group(group) = token else { continue };
        if depth == 0 {
            return Some(group.span_open());
        }
        if let Some(span) = find_deeper_than(depth - 1, &trees_of(group.stream())) {
            return Some(span);
        }
    }
    None
}

pub(super) fn from_syn(error: syn::Error) -> Mistake {
    Mistake::new(error.span(), error.to_string())
}
