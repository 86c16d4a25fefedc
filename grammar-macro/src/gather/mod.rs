//! Gathers all of a grammar's text before it is parsed: what it includes, as `#[cfg]` leaves it.
//!
//! A macro can neither read another item nor test a `cfg`. So it expands to a question for rustc, which
//! calls it again with the answer.

mod configure;
mod include;
mod rules;

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::quote;

pub use self::configure::apply as configured;
use crate::syntax::{Tokens, brackets_of, find_too_deep, inside, open};

pub enum Gathered {
    /// `[path of the runtime] grammar ...`, with nothing left to ask.
    Whole(TokenStream),
    /// The macro's expansion: a question, or the definition of some `rules`.
    Expansion(TokenStream),
}

/// `[path of the runtime] header { body }`.
struct Invocation {
    runtime: TokenStream,
    header: Vec<TokenTree>,
    body: Group,
}

impl Invocation {
    /// `None` if it has a mistake, which the parser will report.
    fn new(input: TokenStream) -> Option<Invocation> {
        let mut header = open(input);
        let Some(TokenTree::Group(body)) = header.pop() else { return None };
        let runtime = Tokens::new(&header, Span::call_site()).group(Delimiter::Bracket)?.stream();
        header.remove(0);
        if body.delimiter() != Delimiter::Brace {
            return None;
        }
        Some(Invocation { runtime, header, body })
    }

    fn header(&self) -> Tokens<'_> {
        Tokens::new(&self.header, Span::call_site())
    }

    fn tokens(&self) -> TokenStream {
        let Invocation { runtime, header, body } = self;
        quote!([#runtime] #(#header)* #body)
    }
}

pub fn gather(input: TokenStream) -> Gathered {
    if find_too_deep(&open(input.clone())).is_some() {
        return Gathered::Whole(input);
    }
    let Some(invocation) = Invocation::new(input.clone()) else { return Gathered::Whole(input) };
    if let Some(definition) = rules::define(&invocation) {
        return Gathered::Expansion(definition);
    }
    let invocation = include::take_answer(invocation);
    match configure::question(&invocation).or_else(|| include::question(&invocation)) {
        Some(question) => Gathered::Expansion(question),
        None => Gathered::Whole(invocation.tokens()),
    }
}

/// Whether a group after these tokens is an action.
fn is_action(before: &[TokenTree]) -> bool {
    let ends_with = |signs: &str| {
        Tokens::new(&before[before.len().saturating_sub(signs.len())..], Span::call_site()).sees(signs)
    };
    ends_with("=>") || ends_with("=>?")
}

fn is_named(attribute: &TokenStream, name: &str) -> bool {
    brackets_of(attribute).is_some_and(|brackets| inside(&brackets, |content| content.sees_word(name)))
}
