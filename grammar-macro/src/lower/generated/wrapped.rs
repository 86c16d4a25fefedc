//! Warns of a generated type that may hold itself through a template's type, as in `Wrap<X>`.
//!
//! No box can be put inside the user's own type, and only rustc knows whether it has one already.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::generated_in;
use crate::vecs::{CollectVec, PushAll};
use crate::{
    graph,
    lower::{Grammar, Ty, rewrite_type, types::Parameters},
    report::{Lint, Mistake, Report},
    syntax::{is_same_name, tidy},
};

/// Types that are known to keep their arguments elsewhere.
const POINTERS: [&str; 16] = [
    "Arc",
    "BTreeMap",
    "BTreeSet",
    "BinaryHeap",
    "Box",
    "HashMap",
    "HashSet",
    "IndexMap",
    "IndexSet",
    "LinkedList",
    "NonNull",
    "PhantomData",
    "Rc",
    "Vec",
    "VecDeque",
    "Weak",
];

/// A generated type that a field may hold without a pointer.
struct Held {
    ty: usize,
    through: Option<Wrapper>,
}

/// A template's type, and a parameter in it.
struct Wrapper {
    ty: TokenStream,
    parameter: Ident,
}

pub fn check(grammar: &Grammar<'_>, report: &mut Report) {
    let mut edges = vec![Vec::new(); grammar.types.len()];
    let mut wrapped = Vec::new();
    for (owner, ty) in grammar.types.iter().enumerate() {
        for field in ty.fields() {
            for Held { ty, through } in held(grammar, &field.ty) {
                edges[owner].push(ty);
                wrapped.push_all(through.map(|wrapper| (owner, field, ty, wrapper)));
            }
        }
    }
    let components = graph::components(&edges);
    for (owner, field, inner, wrapper) in wrapped {
        let ty = &grammar.types[owner];
        if components[owner] != components[inner] {
            continue;
        }
        let boxed = rewrite_type(&wrapper.ty, &mut || None, &mut |name| {
            is_same_name(name, &wrapper.parameter).then(|| quote!(Box<#name>))
        });
        let (name, written) = (ty.name, tidy(&wrapper.ty));
        let mistake =
            Mistake::new(field.syntax.place, format!("`{name}` holds itself here, inside `{written}`"))
                .note(format!("unless `{written}` has a pointer in it, `{name}` has no finite size"))
                .help(format!(
                    "give the template the type `{}`, and call `Box::new` in its action",
                    tidy(&boxed)
                ));
        report.warn(grammar.syntax.lint(Some(ty.rule), Lint::UnboxedRecursion), mistake);
    }
}

fn held(grammar: &Grammar<'_>, ty: &Ty) -> Vec<Held> {
    if let Some(ty) = generated_in(grammar, ty) {
        return vec![Held { ty, through: None }];
    }
    match ty {
        Ty::Tuple(parts) => parts.iter().flat_map(|part| held(grammar, part)).collect_vec(),
        Ty::Option(inner) | Ty::Spanned(inner) => held(grammar, inner),
        Ty::Written(tokens, parameters) => held_by_written(grammar, tokens, parameters),
        _ => Vec::new(),
    }
}

fn held_by_written(grammar: &Grammar<'_>, tokens: &TokenStream, parameters: &Parameters) -> Vec<Held> {
    let Ok(written) = syn::parse2(tokens.clone()) else { return Vec::new() };
    let mut found = Vec::new();
    for name in inline_names(&written) {
        if let Some(argument) = Ty::of_parameter(parameters, name) {
            let wrapper = || Wrapper { ty: tokens.clone(), parameter: name.clone() };
            for Held { ty, through } in held(grammar, argument) {
                found.push(Held { ty, through: through.or_else(|| Some(wrapper())) });
            }
        } else {
            found.push_all(grammar.type_named(name).map(|ty| Held { ty, through: None }));
        }
    }
    found
}

/// The names in a type that are behind no known pointer.
fn inline_names(ty: &syn::Type) -> Vec<&Ident> {
    match ty {
        syn::Type::Array(array) => inline_names(&array.elem),
        syn::Type::Paren(inner) => inline_names(&inner.elem),
        syn::Type::Tuple(tuple) => tuple.elems.iter().flat_map(inline_names).collect_vec(),
        syn::Type::Path(path) if path.qself.is_none() => {
            let Some(last) = path.path.segments.last() else { return Vec::new() };
            let mut names = Vec::from_iter(path.path.get_ident());
            if let syn::PathArguments::AngleBracketed(arguments) = &last.arguments
                && !POINTERS.iter().any(|pointer| last.ident == pointer)
            {
                for argument in &arguments.args {
                    if let syn::GenericArgument::Type(argument) = argument {
                        names.push_all(inline_names(argument));
                    }
                }
            }
            names
        }
        _ => Vec::new(),
    }
}
