//! Warns of a generated type that may hold itself through a template's type, as in `Wrap<X>`.
//!
//! No box can be put inside the user's own type, and only rustc knows whether it has one already.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::{
    graph,
    lower::{
        Field, Generated, Grammar, Ty, rewrite_type,
        types::{Parameters, generated_in},
    },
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
    let mut suspects = Vec::new();
    for (owner, ty) in grammar.types.iter().enumerate() {
        for field in ty.fields() {
            for Held { ty, through } in held(grammar, &field.ty) {
                edges[owner].push(ty);
                if let Some(wrapper) = through {
                    suspects.push((owner, field, ty, wrapper));
                }
            }
        }
    }
    let components = graph::components(&edges);
    for (owner, field, inner, wrapper) in &suspects {
        if components[*owner] == components[*inner] {
            let ty = &grammar.types[*owner];
            report.warn(
                grammar.syntax.lint(Some(ty.rule), Lint::UnboxedRecursion),
                mistake(ty, field, wrapper),
            );
        }
    }
}

fn mistake(ty: &Generated<'_>, field: &Field<'_>, wrapper: &Wrapper) -> Mistake {
    let boxed = rewrite_type(&wrapper.ty, &mut || None, &mut |name| {
        is_same_name(name, &wrapper.parameter).then(|| quote!(Box<#name>))
    });
    let (name, written, boxed) = (ty.name, tidy(&wrapper.ty), tidy(&boxed));
    Mistake::new(field.syntax.place, format!("`{name}` holds itself here, inside `{written}`"))
        .note(format!("unless `{written}` has a pointer in it, `{name}` has no finite size"))
        .help(format!("give the template the type `{boxed}`, and call `Box::new` in its action"))
}

fn held(grammar: &Grammar<'_>, ty: &Ty) -> Vec<Held> {
    if let Some(ty) = generated_in(grammar, ty) {
        return vec![Held { ty, through: None }];
    }
    match ty {
        Ty::Tuple(parts) => {
            let mut found = Vec::new();
            for part in parts {
                found.append(&mut held(grammar, part));
            }
            found
        }
        Ty::Option(inner) | Ty::Spanned(inner) => held(grammar, inner),
        Ty::Written(tokens, parameters) => held_by_written(grammar, tokens, parameters),
        _ => Vec::new(),
    }
}

fn held_by_written(grammar: &Grammar<'_>, tokens: &TokenStream, parameters: &Parameters) -> Vec<Held> {
    let Ok(written) = syn::parse2(tokens.clone()) else { return Vec::new() };
    let mut found = Vec::new();
    let mut names = Vec::new();
    add_inline_names(&written, &mut names);
    for name in names {
        if let Some(argument) = Ty::of_parameter(parameters, name) {
            for Held { ty, through } in held(grammar, argument) {
                let wrapper = through.unwrap_or(Wrapper { ty: tokens.clone(), parameter: name.clone() });
                found.push(Held { ty, through: Some(wrapper) });
            }
        } else if let Some(ty) = grammar.type_named(name) {
            found.push(Held { ty, through: None });
        }
    }
    found
}

/// Adds the names in a type that are behind no known pointer.
fn add_inline_names<'t>(ty: &'t syn::Type, names: &mut Vec<&'t Ident>) {
    match ty {
        syn::Type::Array(array) => add_inline_names(&array.elem, names),
        syn::Type::Paren(inner) => add_inline_names(&inner.elem, names),
        syn::Type::Tuple(tuple) => {
            for part in &tuple.elems {
                add_inline_names(part, names);
            }
        }
        syn::Type::Path(path) if path.qself.is_none() => {
            if let Some(name) = path.path.get_ident() {
                names.push(name);
            } else if let Some(last) = path.path.segments.last()
                && let syn::PathArguments::AngleBracketed(arguments) = &last.arguments
                && !POINTERS.contains(&last.ident.to_string().as_str())
            {
                for argument in &arguments.args {
                    if let syn::GenericArgument::Type(argument) = argument {
                        add_inline_names(argument, names);
                    }
                }
            }
        }
        _ => {}
    }
}
