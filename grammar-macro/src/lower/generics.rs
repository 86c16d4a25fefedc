//! Finds the generic parameters that each generated type needs.

use proc_macro2::TokenStream;
use quote::ToTokens;

use super::{Grammar, Ty, mentions, rewrite_type, type_tokens::begins_path, types::Parameters};
use crate::{
    graph,
    syntax::{self, Input, name_of},
    vecs::CollectVec,
};

/// What a type refers to.
#[derive(Default)]
struct Needs {
    generics: Vec<String>,
    types: Vec<usize>,
}

pub fn find(grammar: &mut Grammar<'_>) {
    let mut edges = Vec::new();
    for ty in 0..grammar.types.len() {
        let mut needs = Needs::default();
        for field in grammar.types[ty].fields() {
            needs.add(grammar, &field.ty);
        }
        edges.push(needs.types);
        for name in needs.generics {
            grammar.types[ty].generics.insert(name);
        }
    }
    graph::settle(&graph::reversed(&edges), &mut |ty| {
        let mut has_grown = false;
        for &other in &edges[ty] {
            for name in grammar.types[other].generics.iter().cloned().collect_vec() {
                has_grown |= grammar.types[ty].generics.insert(name);
            }
        }
        has_grown
    });
}

impl Needs {
    fn add(&mut self, grammar: &Grammar<'_>, ty: &Ty) {
        match ty {
            Ty::Slice | Ty::Token => {
                self.generics.push("'i".into());
                if let Input::Tokens(token) = &grammar.syntax.input {
                    self.add_written(grammar, token, &Parameters::default());
                }
            }
            Ty::Tuple(parts) => {
                for part in parts {
                    self.add(grammar, part);
                }
            }
            Ty::Option(inner) | Ty::Vec(inner) | Ty::Boxed(inner) | Ty::Spanned(inner) => {
                self.add(grammar, inner)
            }
            Ty::Generated(index) => self.types.push(*index),
            Ty::Written(tokens, parameters) => self.add_written(grammar, tokens, parameters),
            Ty::Char | Ty::Byte | Ty::Span | Ty::Usize | Ty::Unknown => {}
        }
    }

    fn add_written(&mut self, grammar: &Grammar<'_>, tokens: &TokenStream, parameters: &Parameters) {
        let tokens = rewrite_type(tokens, &mut || Some(syn::parse_quote!('i)), &mut |name| {
            match Ty::of_parameter(parameters, name) {
                Some(argument) => self.add(grammar, argument),
                None => self.types.push(grammar.type_named(name)?),
            }
            Some(TokenStream::new())
        });
        if mentions(&tokens, "'i") {
            self.generics.push("'i".into());
        }
        let generics = &grammar.syntax.generics;
        for parameter in &generics.params {
            let name = syntax::parameter_name(parameter);
            // `L::Node` stands for `<L as Lang<'i>>::Node`, and so uses the trait's lifetimes.
            if let syn::GenericParam::Type(parameter) = parameter
                && begins_path(&tokens, &name)
            {
                self.add_bounds_of(parameter, generics);
            }
            if mentions(&tokens, &name) {
                self.generics.push(name);
            }
        }
    }

    /// Adds the lifetime arguments of the traits that bound a parameter.
    fn add_bounds_of(&mut self, parameter: &syn::TypeParam, generics: &syn::Generics) {
        for bound in &parameter.bounds {
            self.add_bound(bound);
        }
        let Some(clause) = &generics.where_clause else { return };
        for predicate in &clause.predicates {
            let syn::WherePredicate::Type(predicate) = predicate else { continue };
            let bounded = predicate.bounded_ty.to_token_stream().to_string();
            if bounded.trim_start_matches("r#") == name_of(&parameter.ident) {
                for bound in &predicate.bounds {
                    self.add_bound(bound);
                }
            }
        }
    }

    fn add_bound(&mut self, bound: &syn::TypeParamBound) {
        let syn::TypeParamBound::Trait(bound) = bound else { return };
        let Some(last) = bound.path.segments.last() else { return };
        let syn::PathArguments::AngleBracketed(arguments) = &last.arguments else { return };
        for argument in &arguments.args {
            if let syn::GenericArgument::Lifetime(lifetime) = argument
                && lifetime.ident != "static"
            {
                self.generics.push(lifetime.to_string());
            }
        }
    }
}
