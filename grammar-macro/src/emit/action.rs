//! Writes an action, with the names that it sees.

use proc_macro2::{Group, TokenStream};
use quote::quote;

use super::{
    locals, number, only_if, patterns,
    writer::{Scope, Writer},
};
use crate::{
    lower::{Alternative, Item},
    syntax::name_of,
};

impl<'s> Writer<'_, '_, 's> {
    /// A block that runs the action.
    pub fn action(
        &self,
        alternative: &Alternative<'s>,
        block: &Group,
        can_fail: bool,
        scope: &Scope,
    ) -> TokenStream {
        locals!(p, value);
        let mut bindings = TokenStream::new();
        let mut bound = Vec::new();
        for item in &alternative.items {
            bindings.extend(self.bind_item(item, scope, &mut bound));
        }
        bindings.extend(self.bind_arguments(block, &bound));
        let ty = scope.ty.clone().unwrap_or(quote!(_));
        let span = &scope.span;
        let result = if can_fail {
            quote!(let #value = __rt::action(move || -> __rt::Result<#ty, __rt::Cause> #block); #p.attempt(#span, #value)?)
        } else {
            quote!(__rt::action(move || -> #ty #block))
        };
        if scope.is_wanted { quote!({ #bindings #result }) } else { quote!({ #bindings _ = { #result }; }) }
    }

    /// Statements that bind an item's label and the names in its pattern. It adds those to `bound`.
    fn bind_item(&self, item: &Item<'s>, scope: &Scope, bound: &mut Vec<String>) -> TokenStream {
        locals!(p);
        let value = self.value_of(item, scope);
        let mut code = TokenStream::new();
        if let Some(label) = item.label {
            // A label that an item refers to is of use without the action.
            code.extend(only_if(item.is_captured || item.is_counted, allow_unused()));
            code.extend(quote!(let #label = #value;));
            bound.push(name_of(label));
        }
        if let Some(pattern) = item.binder() {
            let mut names = TokenStream::new();
            for name in &pattern.bindings {
                names.extend(quote!(#name,));
                bound.push(name_of(name));
            }
            // The guard runs again, as it can decide which case of an or-pattern binds.
            code.extend(only_if(pattern.guard.is_some(), allow_unused()));
            let pattern = patterns::guarded(&pattern);
            code.extend(quote!(let (#names) = match #value { #pattern => (#names), _ => return #p.stop() };));
        }
        code
    }

    /// Statements that bind those of the grammar's arguments that an action may use.
    fn bind_arguments(&self, block: &Group, hidden: &[String]) -> TokenStream {
        locals!(p);
        let mut code = TokenStream::new();
        for (index, argument) in self.context.grammar.syntax.arguments.iter().enumerate() {
            let name = name_of(&argument.name);
            // The text is searched, not the tokens, as a format string can name an argument too.
            if hidden.contains(&name) || !block.to_string().contains(&name) {
                continue;
            }
            let name = &argument.name;
            let index = number(index);
            let reborrow = only_if(argument.is_mut, quote!(&mut *));
            code.extend(allow_unused());
            code.extend(quote!(let #name = #reborrow #p.arguments.#index;));
        }
        code
    }
}

fn allow_unused() -> TokenStream {
    quote!(#[allow(unused_variables)])
}
