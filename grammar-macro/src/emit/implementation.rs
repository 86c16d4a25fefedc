//! Writes the implementation of the runtime's `Grammar`.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Context, contests, keys, locals, patterns};
use crate::{lower::Alternative, syntax::Input};

/// The implementation, after the items that it needs.
pub fn of_grammar(context: &Context<'_, '_>, is_tall: bool) -> TokenStream {
    let Context { grammar, machine, signature, .. } = context;
    let mut items = TokenStream::new();
    let terminal = context.terminal_member(&mut items);
    let members = optional_members(context, &mut items);
    let content = content(context);

    let generics = signature.for_marker();
    let (generics, _, clause) = generics.split_for_impl();
    let marker = signature.marker(quote!(__A), quote!(__RULE));
    let bare = signature.bare();
    let ty = &signature.input;
    let text = if let Input::Tokens(_) = grammar.syntax.input { quote!(()) } else { ty.clone() };
    let recovers = machine.recovers();
    let is_contested = contests::count(machine) > 0;
    quote! {
        #items

        impl #generics __rt::Grammar<'_, #ty> for #marker #clause {
            type Bare = #bare;
            type Text = #text;

            const IS_CONTESTED: bool = #is_contested;
            const RECOVERS: bool = #recovers;
            const IS_TALL: bool = #is_tall;
            #members

            #[inline]
            fn bare(&self) -> Self::Bare {
                __Grammar((), __rt::PhantomData)
            }

            #[inline]
            fn table(&self) -> &__rt::Table {
                &__TABLE
            }

            #content
            #terminal
        }
    }
}

/// Those that the trait has defaults for.
fn optional_members(context: &Context<'_, '_>, items: &mut TokenStream) -> TokenStream {
    let grammar = context.grammar;
    let mut members = context.lexer_members(items);
    if let Input::Tokens(_) = grammar.syntax.input {
        members.extend(patterns::members(context));
    } else if !grammar.terminals.keys.of_byte.is_empty() {
        members.extend(keys::first_member(&grammar.terminals.keys.of_byte, items));
    }
    if context.machine.has_context(grammar) {
        members.extend(context.context_members());
    }
    members.extend(context.ahead_member().unwrap_or_default());
    let has_floor = |case: &Alternative<'_>| case.operator.floor > 0;
    if grammar.rules.iter().any(|rule| rule.alternatives.iter().any(has_floor)) {
        members.extend(quote! { const LIMITS_OPERANDS: bool = true; });
    }
    members
}

fn content(context: &Context<'_, '_>) -> TokenStream {
    locals!(input);
    let ty = &context.signature.input;
    let text = context.text();
    let content = match context.grammar.syntax.input {
        Input::Str => quote!(Text(#text)),
        Input::Bytes => quote!(Bytes(#text)),
        Input::Tokens(_) => quote!(Tokens { count: #input.len() }),
    };
    quote! {
        #[inline]
        fn content<'__t>(#input: &'__t #ty) -> __rt::Content<'__t> {
            __rt::Content::#content
        }
    }
}
