//! Small pieces of code that all parts of the emitter write.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};

use crate::syntax::LintLevel;

/// Binds each name to the [`local`] of that name.
macro_rules! locals {
    ($($name:ident),*) => {
        $(let $name = $crate::emit::local(stringify!($name));)*
    };
}
pub(super) use locals;

/// A variable of the generated code, which the user's code cannot see.
pub fn local(name: &str) -> Ident {
    Ident::new(&format!("__{name}"), Span::mixed_site())
}

/// The same name, which no editor takes for the user's own token.
pub fn unlocated(name: &Ident) -> Ident {
    let mut name = name.clone();
    name.set_span(Span::call_site());
    name
}

pub fn number(value: impl Into<usize>) -> Literal {
    Literal::usize_unsuffixed(value.into())
}

/// Numbers as the runtime's `Words`.
pub fn words(values: &[u16]) -> TokenStream {
    let bytes = word_bytes(values);
    quote!(__rt::Words::new(#bytes))
}

/// Numbers as a byte string, each with its low byte first.
pub fn word_bytes(values: &[u16]) -> Literal {
    let mut bytes = Vec::new();
    for value in values {
        bytes.extend_from_slice(&value.to_le_bytes());
    }
    Literal::byte_string(&bytes)
}

/// The numbers, with commas between them.
pub fn numbers(values: &[usize]) -> TokenStream {
    listed(values.len(), &mut |index| number(values[index]).into_token_stream())
}

/// The numbers as ids of this type, with commas between them.
pub fn ids(ty: &TokenStream, values: &[usize]) -> TokenStream {
    listed(values.len(), &mut |index| {
        let value = number(values[index]);
        quote!(#ty(#value))
    })
}

/// A part for each index, with commas between them. Unlike an iterator, this is compiled once.
pub fn listed(count: usize, part: &mut dyn FnMut(usize) -> TokenStream) -> TokenStream {
    let mut parts = Vec::new();
    for index in 0..count {
        parts.push(part(index));
    }
    commas(&parts)
}

/// The parts, with commas between them.
pub fn commas(parts: &[TokenStream]) -> TokenStream {
    quote!(#(#parts),*)
}

/// An `Option` of a number.
pub fn optional(value: Option<usize>) -> TokenStream {
    let Some(value) = value else { return quote!(__rt::None) };
    let value = number(value);
    quote!(__rt::Some(#value))
}

/// The code, or nothing.
pub fn only_if(condition: bool, code: TokenStream) -> TokenStream {
    if condition { code } else { TokenStream::new() }
}

/// The lint levels, with `allow` in place of `expect`.
pub fn relaxed(lints: &[LintLevel]) -> TokenStream {
    let mut code = TokenStream::new();
    for level in lints {
        level.relaxed().to_tokens(&mut code);
    }
    code
}
