//! Defines `rules NAME { .. }` as a macro that hands its text to the grammar that includes it.

use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

use super::{Invocation, include::with_paths, is_action, is_named};
use crate::syntax::{in_opened_action, is_word, name_of, raw_attributes, trees_of, with_content};

/// `None` if this is no `rules`.
pub(super) fn define(invocation: &Invocation) -> Option<TokenStream> {
    let header = &mut invocation.header();
    let (attributes, visibility) = (raw_attributes(header), header.visibility());
    if !header.eat_word("rules") {
        return None;
    }
    let name = header.ident()?;
    if !header.is_empty() {
        return None;
    }
    let (mut conditions, mut docs, mut carried) =
        (TokenStream::new(), TokenStream::new(), TokenStream::new());
    for attribute in &attributes {
        if is_named(attribute, "cfg") {
            attribute.to_tokens(&mut conditions);
        } else if is_named(attribute, "doc") {
            attribute.to_tokens(&mut docs);
        } else {
            attribute.to_tokens(&mut carried);
        }
    }

    // A path to other rules of this crate must hold in any crate.
    let body = with_paths(invocation.body.stream(), &|path| {
        is_word(path.first(), "crate").then(|| quote!($ #(#path)*))
    });
    let (carried, body) = (escaped(carried), with_content(&invocation.body, escaped(body)));
    let identity = identity(invocation);
    let hidden = format_ident!("__rules_{}_{identity}", name_of(&name));
    let export = (visibility.to_string() == "pub").then(|| quote!(#[macro_export]));
    Some(quote! {
        #conditions
        #[doc(hidden)]
        #[allow(non_local_definitions, unused_macros, clippy::crate_in_macro_def)]
        #export
        macro_rules! #hidden {
            ($dollar:tt [$($runtime:tt)*] $($grammar:tt)*) => {
                $($runtime)*::__private::expand! { [$($runtime)*] @answer #identity { #carried } #body $($grammar)* }
            };
        }
        #conditions
        #docs
        #[doc(inline)]
        #[allow(unused_imports)]
        #visibility use #hidden as #name;
    })
}

/// Tells these rules from all others, as exported macros share the root of their crate.
fn identity(invocation: &Invocation) -> String {
    let mut hasher = DefaultHasher::new();
    let place = format!("{:?} {:?}", invocation.body.span(), Span::call_site());
    (std::env::var("CARGO_CRATE_NAME").ok(), place, invocation.tokens().to_string()).hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

/// The tokens as they can stand in a `macro_rules!`, where only the `$` of `$crate` means itself. The
/// grouping of fragments would be lost on the way, so it is spelled out.
fn escaped(stream: TokenStream) -> TokenStream {
    let tokens = trees_of(stream);
    let mut out = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Punct(sign) if sign.as_char() == '$' && !is_word(tokens.get(index + 1), "crate") => {
                out.extend(quote!($dollar));
            }
            TokenTree::Group(group) => {
                let content = if is_action(&tokens[..index]) {
                    in_opened_action(group.stream())
                } else {
                    group.stream()
                };
                with_content(group, escaped(content)).to_tokens(&mut out);
            }
            other => other.to_tokens(&mut out),
        }
    }
    out
}
