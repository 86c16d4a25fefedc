//! Writes the function that returns the parser of a `pub` rule, and what ties that parser to the rule.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};

use super::{Context, cost::Costs, docs, locals, number, signature::Signature};
use crate::{
    lower::{Rule, RuleId, can_name_function},
    syntax,
};

pub fn is_entry(rule: &Rule<'_>) -> bool {
    rule.is_start && can_name_function(&rule.syntax.name)
}

pub fn all(context: &Context<'_, '_>, costs: &Costs) -> TokenStream {
    let mut code = TokenStream::new();
    for (id, rule) in context.grammar.rules.iter().enumerate() {
        if is_entry(rule) {
            let arguments = &context.signature.arguments;
            let marker = context.signature.marker(quote!((#(#arguments,)*)), number(id).into_token_stream());
            code.extend(docs::for_entry(context, costs, id));
            code.extend(function(context, id, &marker));
            code.extend(build(context, id, &marker));
        }
    }
    code
}

fn function(context: &Context<'_, '_>, id: RuleId, marker: &TokenStream) -> TokenStream {
    let syntax::Rule { visibility, name, .. } = context.grammar.rules[id].syntax;
    let Signature { input, arguments, generics, .. } = &context.signature;
    let clause = &generics.where_clause;
    let generics = context.signature.for_entry();
    let (generics, ..) = generics.split_for_impl();
    let mut names = Vec::new();
    for argument in &context.grammar.syntax.arguments {
        let mut name = argument.name.clone();
        name.set_span(Span::mixed_site());
        names.push(name);
    }
    let id = number(id);
    quote! {
        #[allow(dead_code)]
        #[inline]
        #visibility fn #name #generics(#(#names: #arguments),*) -> __rt::Parser<#input, #marker> #clause {
            __rt::parser(__Grammar((#(#names,)*), __rt::PhantomData), #id)
        }
    }
}

/// The implementation of the runtime's `Build`.
fn build(context: &Context<'_, '_>, id: RuleId, marker: &TokenStream) -> TokenStream {
    locals!(p, input, engines, prepare);
    let rule = &context.grammar.rules[id];
    let (generics, _, clause) = context.signature.generics.split_for_impl();
    let source = &context.signature.input;
    let ty = context.ty(&rule.ty);
    let function = context.function(id);
    let starting = context.starting_rule(id);
    let value = if rule.has_value() { quote!(#function) } else { quote!(|#p| #starting.text(#function)) };
    quote! {
        impl #generics __rt::Build<'i, #source, #ty> for #marker #clause {
            #[inline(always)]
            fn build(&mut self, #input: &'i #source, #engines: __rt::Engines<'_>, #prepare: impl __rt::Prepare) -> __rt::Result<(#ty, usize), __rt::Failure> {
                __rt::Cursor::run(__rt::Grammar::bare(self), #input, &mut self.0, #engines, #prepare, #value)
            }
        }
    }
}
