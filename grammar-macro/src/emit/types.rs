//! Writes types, and the definitions of generated ones.

use std::collections::HashSet;

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{
    GenericParam, PredicateType, Token, TypeParam, TypeParamBound, WherePredicate, parse_quote,
    punctuated::Punctuated,
};

use super::{Context, docs, signature::as_argument};
use crate::{
    lower::{Field, Generated, Ty, Variant, mentions, rewrite_type},
    syntax::{LintLevel, parameter_name},
    vecs::CollectVec,
};

impl Context<'_, '_> {
    pub(super) fn ty(&self, ty: &Ty) -> TokenStream {
        let wrap = |wrapper: TokenStream, inner: &Ty| {
            let inner = self.ty(inner);
            quote!(__rt::#wrapper<#inner>)
        };
        let (input, token) = (&self.signature.input, &self.signature.token);
        match ty {
            Ty::Slice => quote!(&'i #input),
            Ty::Char => quote!(char),
            Ty::Byte => quote!(u8),
            Ty::Usize => quote!(usize),
            Ty::Token => quote!(&'i #token),
            Ty::Span => quote!(__rt::Range<usize>),
            Ty::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.ty(part));
                quote!((#(#parts,)*))
            }
            Ty::Option(inner) => wrap(quote!(Option), inner),
            Ty::Vec(inner) => wrap(quote!(Vec), inner),
            Ty::Boxed(inner) => wrap(quote!(Box), inner),
            Ty::Spanned(inner) => wrap(quote!(Spanned), inner),
            Ty::Generated(index) => {
                self.applied(self.grammar.types[*index].name, &self.grammar.types[*index].generics)
            }
            Ty::Written(tokens, parameters) => {
                rewrite_type(tokens, &mut || Some(parse_quote!('i)), &mut |name| match Ty::of_parameter(
                    parameters, name,
                ) {
                    Some(argument @ Ty::Written(..)) => Some(self.ty(argument)),
                    Some(argument) => Some(in_place_of(name, self.ty(argument))),
                    None => self
                        .grammar
                        .type_named(name)
                        .map(|ty| self.applied(name, &self.grammar.types[ty].generics)),
                })
            }
            Ty::Unknown => quote!(__Unknown),
        }
    }

    fn parameters_of(&self, names: &HashSet<String>) -> impl Iterator<Item = &GenericParam> {
        self.signature.generics.params.iter().filter(|parameter| names.contains(&parameter_name(parameter)))
    }

    /// The name of a type or a trait, with these of the grammar's generics.
    pub(super) fn applied(&self, name: &Ident, generics: &HashSet<String>) -> TokenStream {
        let arguments = self.parameters_of(generics).map(as_argument);
        if generics.is_empty() { quote!(#name) } else { quote!(#name<#(#arguments),*>) }
    }

    /// These of the grammar's generics and their `where` clause, with the bounds that name no other parameter.
    pub(super) fn generics_of(&self, names: &HashSet<String>) -> (TokenStream, TokenStream) {
        let others: Vec<String> = self
            .signature
            .generics
            .params
            .iter()
            .map(parameter_name)
            .filter(|name| !names.contains(name))
            .collect_vec();
        let is_own = |tokens: TokenStream| !others.iter().any(|other| mentions(&tokens, other));
        let own = |bounds: &Punctuated<TypeParamBound, Token![+]>| {
            bounds.iter().filter(|bound| is_own(bound.to_token_stream())).cloned().collect()
        };
        let parameters = self.parameters_of(names).map(|parameter| match parameter {
            GenericParam::Type(parameter) => {
                TypeParam { bounds: own(&parameter.bounds), ..parameter.clone() }.into_token_stream()
            }
            _ if is_own(parameter.to_token_stream()) => parameter.to_token_stream(),
            _ => as_argument(parameter),
        });
        let predicates =
            self.grammar.syntax.generics.where_clause.iter().flat_map(|clause| &clause.predicates).map(
                |predicate| match predicate {
                    WherePredicate::Type(predicate) => {
                        PredicateType { bounds: own(&predicate.bounds), ..predicate.clone() }
                            .into_token_stream()
                    }
                    _ => predicate.to_token_stream(),
                },
            );
        let predicates: Vec<TokenStream> =
            predicates.filter(|predicate| is_own(predicate.clone())).collect_vec();
        (
            if names.is_empty() { quote!() } else { quote!(<#(#parameters),*>) },
            if predicates.is_empty() { quote!() } else { quote!(where #(#predicates),*) },
        )
    }
}

/// Moves a type to where a template's parameter stands, so that what rustc suggests for it is
/// suggested there, and not at the name of a generated type.
fn in_place_of(parameter: &Ident, ty: TokenStream) -> TokenStream {
    let relocate = |mut token: TokenTree| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), in_place_of(parameter, group.stream())).into();
        }
        token.set_span(token.span().located_at(parameter.span()));
        token
    };
    ty.into_iter().map(relocate).collect()
}

/// What a mistake has made unknown is left undefined. In a module with a `compile_error!`, rustc
/// says nothing of names that are missing, nor of any use of them.
pub fn definitions(context: &Context<'_, '_>) -> TokenStream {
    context.grammar.types.iter().filter(|ty| ty.is_whole).map(|ty| definition(context, ty)).collect()
}

pub fn definition(context: &Context<'_, '_>, ty: &Generated<'_>) -> TokenStream {
    let attributes = &ty.rule.attributes;
    let own = Some(attributes.foreign(true)).filter(|own| !own.is_empty());
    let derives = own.unwrap_or_else(|| context.grammar.syntax.attributes.foreign(true));
    let default = derives
        .is_empty()
        .then(|| quote!(#[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq)]));
    // A derive comes before the attributes that it defines.
    let passed = derives.into_iter().chain(attributes.foreign(false));
    let lints = attributes.lints.iter().map(LintLevel::relaxed);
    let (name, docs, (generics, clause)) = (ty.name, docs::for_type(ty), context.generics_of(&ty.generics));
    let body = match &ty.variants[..] {
        [only] if !ty.is_enum => match fields(context, &only.fields, &quote!(pub)) {
            fields if only.fields.iter().any(|field| field.label.is_some()) => {
                quote!(struct #name #generics #clause #fields)
            }
            fields => quote!(struct #name #generics #fields #clause;),
        },
        variants => {
            let variants = variants.iter().map(|one| variant(context, one));
            quote!(enum #name #generics #clause { #(#variants),* })
        }
    };
    quote! {
        #docs
        #default
        #(#passed)*
        #(#lints)*
        pub #body
    }
}

fn variant(context: &Context<'_, '_>, variant: &Variant<'_>) -> TokenStream {
    let (name, docs, fields) =
        (variant.name, docs::for_variant(variant), fields(context, &variant.fields, &quote!()));
    quote!(#docs #name #fields)
}

fn fields(context: &Context<'_, '_>, fields: &[Field<'_>], visibility: &TokenStream) -> TokenStream {
    let each = fields.iter().map(|field| {
        let (label, ty) = (field.label.into_iter(), context.ty(&field.ty));
        let docs = field.label.map(|_| docs::for_field(field));
        quote!(#docs #visibility #(#label:)* #ty)
    });
    match fields {
        [] => quote!(),
        [Field { label: None, .. }, ..] => quote!((#(#each),*)),
        _ => quote!({ #(#each),* }),
    }
}
