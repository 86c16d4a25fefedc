//! Puts a box around each field through which a generated type would hold itself.

use std::rc::Rc;

use proc_macro2::TokenStream;
use quote::ToTokens;

use crate::{
    graph,
    lower::{
        Grammar, Ty,
        types::{Parameters, generated_in, sole_argument},
    },
    vecs::{CollectVec, PushAll},
};

pub fn place(grammar: &mut Grammar<'_>) {
    let mut edges = vec![Vec::new(); grammar.types.len()];
    for (owner, ty) in grammar.types.iter().enumerate() {
        for field in ty.fields() {
            edges[owner].append(&mut held(grammar, &field.ty));
        }
    }
    let components = graph::components(&edges);
    for owner in 0..grammar.types.len() {
        let holds_owner = |other: usize| components[other] == components[owner];
        let mut variants = std::mem::take(&mut grammar.types[owner].variants);
        for variant in &mut variants {
            for field in &mut variant.fields {
                field.ty = boxed(grammar, &field.ty, &holds_owner);
            }
        }
        grammar.types[owner].variants = variants;
    }
}

fn boxed(grammar: &Grammar<'_>, ty: &Ty, holds_owner: &dyn Fn(usize) -> bool) -> Ty {
    match ty {
        Ty::Tuple(parts) => {
            Ty::Tuple(parts.iter().map(|part| boxed(grammar, part, holds_owner)).collect_vec())
        }
        Ty::Option(inner) => Ty::Option(boxed(grammar, inner, holds_owner).into()),
        _ if held(grammar, ty).iter().any(|&other| holds_owner(other)) => Ty::Boxed(Rc::new(ty.clone())),
        _ => ty.clone(),
    }
}

/// The generated types that an opened type holds without a pointer.
fn held(grammar: &Grammar<'_>, ty: &Ty) -> Vec<usize> {
    let mut found = Vec::new();
    match ty {
        Ty::Tuple(parts) => {
            for part in parts {
                found.append(&mut held(grammar, part));
            }
        }
        Ty::Option(inner) | Ty::Spanned(inner) => return held(grammar, inner),
        _ => found.push_all(generated_in(grammar, ty)),
    }
    found
}

/// The type, with the options and tuples that the user wrote around generated types laid open.
pub fn open(grammar: &Grammar<'_>, ty: &Ty) -> Ty {
    match ty {
        Ty::Tuple(parts) => Ty::Tuple(parts.iter().map(|part| open(grammar, part)).collect_vec()),
        Ty::Option(inner) => Ty::Option(open(grammar, inner).into()),
        Ty::Spanned(inner) => Ty::Spanned(open(grammar, inner).into()),
        Ty::Written(tokens, parameters) => open_written(grammar, tokens, parameters).unwrap_or(ty.clone()),
        _ => ty.clone(),
    }
}

/// `None` if it is to stay as it is written.
fn open_written(grammar: &Grammar<'_>, tokens: &TokenStream, parameters: &Parameters) -> Option<Ty> {
    let part = |part: &syn::Type| open(grammar, &Ty::Written(part.to_token_stream(), parameters.clone()));
    let path = match syn::parse2(tokens.clone()).ok()? {
        syn::Type::Paren(inner) => return Some(part(&inner.elem)),
        syn::Type::Group(inner) => return Some(part(&inner.elem)),
        syn::Type::Tuple(tuple) => return Some(Ty::Tuple(tuple.elems.iter().map(part).collect_vec())),
        syn::Type::Path(path) => path.path,
        _ => return None,
    };
    if let Some(name) = path.get_ident() {
        return Some(open(grammar, Ty::of_parameter(parameters, name)?));
    }
    let last = path.segments.last()?;
    let opened = match &*last.ident.to_string() {
        "Option" => Ty::Option(part(sole_argument(last)?).into()),
        // Only a grammar that uses ours is sure not to mean a `Spanned` of its own.
        "Spanned" if grammar.has_spans() => Ty::Spanned(part(sole_argument(last)?).into()),
        _ => return None,
    };
    if held(grammar, &opened).is_empty() { None } else { Some(opened) }
}
