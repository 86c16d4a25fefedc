//! A cursor over tokens. syn's own stops at the first error, and reads `i64 ::=` as a path.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use super::{
    fragment,
    trees::{is_punct, is_word},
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
    pub fn until(&mut self, stops: impl Fn(&Tokens<'t>) -> bool) -> Tokens<'t> {
        let previous = self.previous;
        let count =
            (0..self.rest.len()).find(|&skipped| stops(&self.after(skipped))).unwrap_or(self.rest.len());
        Tokens::new(self.take(count), previous)
    }

    pub fn after(&self, count: usize) -> Tokens<'t> {
        Tokens { rest: self.rest.get(count..).unwrap_or_default(), previous: self.previous }
    }

    pub fn stream(&self) -> TokenStream {
        self.rest.iter().cloned().collect()
    }

    /// Whether this punctuation comes next. Spaces in it do not count, as `macro_rules!` adds them.
    pub fn sees(&self, operator: &str) -> bool {
        operator.chars().enumerate().all(|(index, wanted)| is_punct(self.rest.get(index), wanted))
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
        self.peek_ident().cloned().inspect(|_| _ = self.take(1))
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
        self.peek_group(delimiter).inspect(|_| _ = self.take(1))
    }

    /// Takes `pub` or `pub(..)`, if it comes next.
    pub fn visibility(&mut self) -> TokenStream {
        let count = if self.sees_word("pub") {
            1 + usize::from(self.after(1).peek_group(Delimiter::Parenthesis).is_some())
        } else {
            0
        };
        self.take(count).iter().cloned().collect()
    }

    pub fn expected(&self, what: &str) -> Mistake {
        let found = match self.rest.first() {
            None => return Mistake::new(self.previous, format!("expected {what} after this")),
            Some(TokenTree::Group(group)) => group.to_string().chars().take(1).collect(),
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
    const MOST: usize = 96;
    let mut todo: Vec<(TokenTree, usize)> = tokens.iter().map(|token| (token.clone(), 0)).collect();
    while let Some((token, depth)) = todo.pop() {
        if let TokenTree::Group(group) = token {
            if depth == MOST {
                return Some(group.span_open());
            }
            todo.extend(group.stream().into_iter().map(|inner| (inner, depth + 1)));
        }
    }
    None
}

pub(super) fn from_syn(error: syn::Error) -> Mistake {
    Mistake::new(error.span(), error.to_string())
}
