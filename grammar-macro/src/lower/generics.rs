//! Finds the generic parameters that each generated type needs.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::ToTokens;

use super::{
    Generated, Grammar, Ty,
    types::{Parameters, mentions, rewrite_type},
};
use crate::vecs::CollectVec;
use crate::{
    graph,
    syntax::{self, Input, name_of},
};

/// What a type refers to.
#[derive(Default)]
struct Needs {
    generics: HashSet<String>,
    types: Vec<usize>,
}

pub fn find(grammar: &mut Grammar<'_>) {
    let needs_of = |ty: &Generated<'_>| {
        let mut needs = Needs::default();
        ty.fields().for_each(|field| needs.add(grammar, &field.ty));
        (needs.generics, needs.types)
    };
    let (mut generics, edges): (Vec<_>, Vec<_>) = grammar.types.iter().map(needs_of).unzip();
    graph::settle(&graph::reversed(&edges), &mut |ty| {
        let before = generics[ty].len();
        let inherited: Vec<String> =
            edges[ty].iter().flat_map(|&other| generics[other].clone()).collect_vec();
        generics[ty].extend(inherited);
        generics[ty].len() > before
    });
    grammar.types.iter_mut().zip(generics).for_each(|(ty, generics)| ty.generics = generics);
}

impl Needs {
    fn add(&mut self, grammar: &Grammar<'_>, ty: &Ty) {
        match ty {
            Ty::Slice | Ty::Token => {
                self.generics.insert("'i".into());
                if let Input::Tokens(token) = &grammar.syntax.input {
                    self.add_written(grammar, token, &Parameters::default());
                }
            }
            Ty::Tuple(parts) => parts.iter().for_each(|part| self.add(grammar, part)),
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
            let generated = grammar.type_named(name).map(Ty::Generated);
            let ty = Ty::of_parameter(parameters, name).cloned().or(generated)?;
            self.add(grammar, &ty);
            Some(TokenStream::new())
        });
        let names = grammar.syntax.generics.params.iter().map(syntax::parameter_name).chain(["'i".into()]);
        self.generics.extend(names.filter(|name| mentions(&tokens, name)));
        // `L::Node` stands for `<L as Lang<'i>>::Node`, and so uses the trait's lifetimes.
        let text = tokens.to_string().replace(' ', "");
        for parameter in grammar
            .syntax
            .generics
            .type_params()
            .filter(|parameter| text.contains(&format!("{}::", name_of(&parameter.ident))))
        {
            self.generics.extend(
                trait_lifetimes(&grammar.syntax.generics, parameter).filter(|name| name != "'static"),
            );
        }
    }
}

/// The lifetime arguments of the traits that bound a parameter.
fn trait_lifetimes<'a>(
    generics: &'a syn::Generics,
    parameter: &'a syn::TypeParam,
) -> impl Iterator<Item = String> {
    let predicates = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let later = predicates.filter_map(|predicate| match predicate {
        syn::WherePredicate::Type(predicate)
            if name_of(&parameter.ident)
                == predicate.bounded_ty.to_token_stream().to_string().trim_start_matches("r#") =>
        {
            Some(&predicate.bounds)
        }
        _ => None,
    });
    let arguments = later.chain([&parameter.bounds]).flatten().filter_map(|bound| match bound {
        syn::TypeParamBound::Trait(bound) => match &bound.path.segments.last()?.arguments {
            syn::PathArguments::AngleBracketed(arguments) => Some(&arguments.args),
            _ => None,
        },
        _ => None,
    });
    arguments
        .flatten()
        .filter(|argument| matches!(argument, syn::GenericArgument::Lifetime(_)))
        .map(|lifetime| lifetime.to_token_stream().to_string())
}
