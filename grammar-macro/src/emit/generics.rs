//! Writes the part of the grammar's generics that one type, trait or function needs.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{
    GenericParam, PredicateType, Token, TypeParam, TypeParamBound, WherePredicate, parse_quote,
    punctuated::Punctuated,
};

use super::{Context, commas, listed, only_if, signature::as_argument};
use crate::{hash::Set, lower::mentions, syntax::parameter_name};

type Bounds = Punctuated<TypeParamBound, Token![+]>;

impl Context<'_, '_> {
    /// The name of a type or a trait, with these of the grammar's generics.
    pub(super) fn applied(&self, name: &Ident, generics: &Set<String>) -> TokenStream {
        if generics.is_empty() {
            return quote!(#name);
        }
        let mut arguments = Vec::new();
        for parameter in &self.signature.generics.params {
            if generics.contains(&parameter_name(parameter)) {
                arguments.push(as_argument(parameter));
            }
        }
        let arguments = commas(&arguments);
        quote!(#name<#arguments>)
    }

    /// These of the grammar's generics and their `where` clause, with the bounds that name no other parameter.
    pub(super) fn generics_of(&self, names: &Set<String>) -> (TokenStream, TokenStream) {
        let mut left_out = LeftOut(Vec::new());
        let mut own = Vec::new();
        for parameter in &self.signature.generics.params {
            let name = parameter_name(parameter);
            if names.contains(&name) { own.push(parameter) } else { left_out.0.push(name) }
        }
        let parameters = listed(own.len(), &mut |index| left_out.parameter(own[index]));
        let clause = match &self.grammar.syntax.generics.where_clause {
            Some(clause) => left_out.clause(clause),
            None => TokenStream::new(),
        };
        (only_if(!names.is_empty(), quote!(<#parameters>)), clause)
    }
}

/// The names of the parameters that are not in scope. Its methods write what does not name them.
struct LeftOut(Vec<String>);

impl LeftOut {
    fn is_in(&self, tokens: &TokenStream) -> bool {
        self.0.iter().any(|name| mentions(tokens, name))
    }

    fn bounds(&self, bounds: &Bounds) -> Bounds {
        let mut kept = Bounds::new();
        for bound in bounds {
            if !self.is_in(&bound.to_token_stream()) {
                kept.push(parse_quote!(#bound));
            }
        }
        kept
    }

    fn parameter(&self, parameter: &GenericParam) -> TokenStream {
        match parameter {
            GenericParam::Type(parameter) => {
                let mut copy: TypeParam = parse_quote!(#parameter);
                copy.bounds = self.bounds(&parameter.bounds);
                copy.into_token_stream()
            }
            _ if self.is_in(&parameter.to_token_stream()) => as_argument(parameter),
            _ => parameter.to_token_stream(),
        }
    }

    fn clause(&self, clause: &syn::WhereClause) -> TokenStream {
        let mut kept = Vec::new();
        for predicate in &clause.predicates {
            let predicate = match predicate {
                WherePredicate::Type(PredicateType { attrs, lifetimes, bounded_ty, colon_token, bounds }) => {
                    let bounds = self.bounds(bounds);
                    quote!(#(#attrs)* #lifetimes #bounded_ty #colon_token #bounds)
                }
                _ => predicate.to_token_stream(),
            };
            if !self.is_in(&predicate) {
                kept.push(predicate);
            }
        }
        let predicates = commas(&kept);
        only_if(!kept.is_empty(), quote!(where #predicates))
    }
}
