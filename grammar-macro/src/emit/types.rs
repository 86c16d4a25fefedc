//! Writes types, and the definitions of generated ones.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::quote;

use super::{Context, docs, listed, relaxed, signature::input_lifetime};
use crate::{
    lower::{Field, Generated, Ty, rewrite_type},
    syntax::{stream_of, trees_of},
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
                let mut each = TokenStream::new();
                for part in parts {
                    let part = self.ty(part);
                    each.extend(quote!(#part,));
                }
                quote!((#each))
            }
            Ty::Option(inner) => wrap(quote!(Option), inner),
            Ty::Vec(inner) => wrap(quote!(Vec), inner),
            Ty::Boxed(inner) => wrap(quote!(Box), inner),
            Ty::Spanned(inner) => wrap(quote!(Spanned), inner),
            Ty::Generated(index) => {
                self.applied(self.grammar.types[*index].name, &self.grammar.types[*index].generics)
            }
            Ty::Written(tokens, parameters) => {
                rewrite_type(tokens, &mut || Some(input_lifetime()), &mut |name| {
                    self.name_in_type(name, Ty::of_parameter(parameters, name))
                })
            }
            Ty::Unknown => quote!(__Unknown),
        }
    }

    /// What a name in a written type is replaced by, if it is a generated type or has a template's `argument`.
    fn name_in_type(&self, name: &Ident, argument: Option<&Ty>) -> Option<TokenStream> {
        Some(match argument {
            Some(argument @ Ty::Written(..)) => self.ty(argument),
            Some(argument) => in_place_of(name, self.ty(argument)),
            None => self.applied(name, &self.grammar.types[self.grammar.type_named(name)?].generics),
        })
    }
}

/// Moves a type to where a template's parameter stands, so that what rustc suggests for it is
/// suggested there, and not at the name of a generated type.
fn in_place_of(parameter: &Ident, ty: TokenStream) -> TokenStream {
    let mut tokens = trees_of(ty);
    for token in &mut tokens {
        if let TokenTree::Group(group) = token {
            *group = Group::new(group.delimiter(), in_place_of(parameter, group.stream()));
        }
        token.set_span(token.span().located_at(parameter.span()));
    }
    stream_of(&tokens)
}

/// What a mistake has made unknown is left undefined. In a module with a `compile_error!`, rustc
/// says nothing of names that are missing, nor of any use of them.
pub fn definitions(context: &Context<'_, '_>) -> TokenStream {
    let mut code = TokenStream::new();
    for ty in &context.grammar.types {
        if ty.is_whole {
            code.extend(definition(context, ty));
        }
    }
    code
}

pub fn definition(context: &Context<'_, '_>, ty: &Generated<'_>) -> TokenStream {
    let docs = docs::for_type(ty);
    let derives = derives(context, ty);
    let others = ty.rule.attributes.foreign();
    let lints = relaxed(&ty.rule.attributes.lints);
    let body = body(context, ty);
    // A derive comes before the attributes that it defines.
    quote!(#docs #derives #others #lints pub #body)
}

/// Those of the rule, or else those of the grammar, or else the default.
fn derives(context: &Context<'_, '_>, ty: &Generated<'_>) -> TokenStream {
    let mut derives = ty.rule.attributes.derives();
    if derives.is_empty() {
        derives = context.grammar.syntax.attributes.derives();
    }
    if derives.is_empty() {
        derives = quote!(#[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq)]);
    }
    derives
}

fn body(context: &Context<'_, '_>, ty: &Generated<'_>) -> TokenStream {
    let name = ty.name;
    let (generics, clause) = context.generics_of(&ty.generics);
    if !ty.is_enum
        && let [only] = &ty.variants[..]
    {
        let fields = fields(context, &only.fields, &quote!(pub));
        return if only.fields.iter().any(|field| field.label.is_some()) {
            quote!(struct #name #generics #clause #fields)
        } else {
            quote!(struct #name #generics #fields #clause;)
        };
    }
    let variants = listed(ty.variants.len(), &mut |index| {
        let variant = &ty.variants[index];
        let name = variant.name;
        let docs = docs::for_variant(variant);
        let fields = fields(context, &variant.fields, &quote!());
        quote!(#docs #name #fields)
    });
    quote!(enum #name #generics #clause { #variants })
}

fn fields(context: &Context<'_, '_>, fields: &[Field<'_>], visibility: &TokenStream) -> TokenStream {
    let each = listed(fields.len(), &mut |index| {
        let ty = context.ty(&fields[index].ty);
        let Some(label) = fields[index].label else { return quote!(#visibility #ty) };
        let docs = docs::for_field(&fields[index]);
        quote!(#docs #visibility #label: #ty)
    });
    match fields {
        [] => quote!(),
        [Field { label: None, .. }, ..] => quote!((#each)),
        _ => quote!({ #each }),
    }
}
