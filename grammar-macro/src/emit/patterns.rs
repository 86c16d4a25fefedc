//! Writes the code that looks at tokens, where the input is a slice of them.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Context, locals, only_if};
use crate::{
    syntax::{flatten, is_punct},
    terminal::{Matcher, Pattern},
};

/// What the implementation of the runtime's `Grammar` has for tokens.
pub fn members(context: &Context<'_, '_>) -> TokenStream {
    let mut members = classify(context);
    members.extend(describe(context));
    members.extend(locate(context));
    members
}

/// An expression that tries the pattern.
pub fn scan(context: &Context<'_, '_>, pattern: &Pattern) -> TokenStream {
    locals!(input, at);
    let element = element(context);
    let test = test(pattern);
    quote!(__rt::Scan::one_if(#input.get(#at).is_some_and(|#element| #test), #at))
}

/// The pattern as a `match` has it, with its guard.
pub fn guarded(pattern: &Pattern) -> TokenStream {
    let tokens = &pattern.tokens;
    match &pattern.guard {
        Some(guard) => quote!(#tokens if #guard),
        None => tokens.clone(),
    }
}

/// A pattern for an element of the input, which binds the local `token`.
fn element(context: &Context<'_, '_>) -> TokenStream {
    locals!(token);
    if context.grammar.syntax.is_located() { quote!((#token, _)) } else { quote!(#token) }
}

/// Whether the local `token` matches the pattern.
fn test(pattern: &Pattern) -> TokenStream {
    locals!(token);
    // Bindings are references. Without any, `"text"` must meet the token itself to have its type.
    let is_by_value = pattern.bindings.is_empty() && !is_punct(flatten(pattern.tokens.clone()).first(), '&');
    let star = only_if(is_by_value, quote!(*));
    let pattern = guarded(pattern);
    quote!(match #star #token { #[allow(unused_variables)] #pattern => true, #[allow(unreachable_patterns)] _ => false })
}

fn classify(context: &Context<'_, '_>) -> TokenStream {
    locals!(input, at);
    let terminals = &context.grammar.terminals;
    let mut arms = TokenStream::new();
    for &(id, key) in &terminals.keys.patterns {
        if let Matcher::Pattern(pattern) = &terminals.all[id].matcher {
            let test = test(pattern);
            let key = context.key(key);
            arms.extend(quote!(_ if #test => #key,));
        }
    }
    let ty = &context.signature.input;
    let element = element(context);
    quote! {
        #[inline]
        fn key(#input: &#ty, #at: usize) -> u16 {
            let #element = &#input[#at];
            match () { #arms _ => __key::UNKNOWN }
        }
    }
}

/// Shows a token by its spelling, and without its span.
fn describe(context: &Context<'_, '_>) -> TokenStream {
    locals!(input, at, token);
    let spellings = context.grammar.terminals.spellings();
    if spellings.is_empty() && !context.grammar.syntax.is_located() {
        return TokenStream::new();
    }
    let mut arms = TokenStream::new();
    for (pattern, spelling) in spellings {
        let test = test(pattern);
        arms.extend(quote!(_ if #test => __rt::String::from(#spelling),));
    }
    let ty = &context.signature.input;
    let element = element(context);
    quote! {
        fn describe(#input: &#ty, #at: usize) -> __rt::Option<__rt::String> {
            let #element = &#input[#at];
            __rt::Some(match () { #arms _ => __rt::debug_form(#token) })
        }
    }
}

fn locate(context: &Context<'_, '_>) -> TokenStream {
    if !context.grammar.syntax.is_located() {
        return TokenStream::new();
    }
    locals!(input, tokens);
    let ty = &context.signature.input;
    quote! {
        #[inline]
        fn in_source(#input: &#ty, #tokens: __rt::Range<usize>) -> __rt::Option<__rt::Range<usize>> {
            __rt::Some(__rt::in_source(#input, #tokens))
        }
    }
}
