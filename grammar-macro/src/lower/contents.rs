//! Finds the generated types inside the type of a field, so that a visitor can reach them.

use quote::ToTokens;

use super::{
    Grammar, Ty,
    types::{Parameters, generated_in, sole_argument},
};

/// A type, as far as it leads to generated ones.
pub enum Contents {
    Generated(usize),
    Spanned(Box<Contents>),
    Boxed(Box<Contents>),
    Option(Box<Contents>),
    /// A `Vec`, an array or a slice.
    List(Box<Contents>),
    /// Each with the number of its field.
    Tuple(Vec<(usize, Contents)>),
}

impl Contents {
    /// `None` if it has no generated type that can be seen.
    pub fn of(grammar: &Grammar<'_>, ty: &Ty) -> Option<Contents> {
        let inner = |inner: &Ty| Some(Box::new(Contents::of(grammar, inner)?));
        match ty {
            &Ty::Generated(index) => Some(Contents::Generated(index)),
            Ty::Spanned(part) => Some(Contents::Spanned(inner(part)?)),
            Ty::Boxed(part) => Some(Contents::Boxed(inner(part)?)),
            Ty::Option(part) => Some(Contents::Option(inner(part)?)),
            Ty::Vec(part) => Some(Contents::List(inner(part)?)),
            Ty::Tuple(parts) => tuple(parts.len(), &|index| Contents::of(grammar, &parts[index])),
            Ty::Written(tokens, parameters) => {
                of_written(grammar, &syn::parse2(tokens.clone()).ok()?, parameters)
            }
            Ty::Slice | Ty::Char | Ty::Byte | Ty::Token | Ty::Span | Ty::Usize | Ty::Unknown => None,
        }
    }
}

fn tuple(length: usize, contents_at: &dyn Fn(usize) -> Option<Contents>) -> Option<Contents> {
    let mut parts = Vec::new();
    for index in 0..length {
        if let Some(part) = contents_at(index) {
            parts.push((index, part));
        }
    }
    if parts.is_empty() { None } else { Some(Contents::Tuple(parts)) }
}

fn of_written(grammar: &Grammar<'_>, written: &syn::Type, parameters: &Parameters) -> Option<Contents> {
    let of = |part: &syn::Type| of_written(grammar, part, parameters);
    let path = match written {
        syn::Type::Paren(inner) => return of(&inner.elem),
        syn::Type::Group(inner) => return of(&inner.elem),
        syn::Type::Array(array) => return Some(Contents::List(of(&array.elem)?.into())),
        syn::Type::Slice(slice) => return Some(Contents::List(of(&slice.elem)?.into())),
        syn::Type::Tuple(parts) => return tuple(parts.elems.len(), &|index| of(&parts.elems[index])),
        syn::Type::Path(path) if path.qself.is_none() => &path.path,
        _ => return None,
    };
    if let Some(argument) = path.get_ident().and_then(|name| Ty::of_parameter(parameters, name)) {
        return Contents::of(grammar, argument);
    }
    if let Some(index) = generated_in(grammar, &Ty::Written(written.to_token_stream(), parameters.clone())) {
        return Some(Contents::Generated(index));
    }
    let last = path.segments.last()?;
    let wrapper = match &*last.ident.to_string() {
        "Spanned" if grammar.has_spans() => Contents::Spanned,
        "Box" => Contents::Boxed,
        "Option" => Contents::Option,
        "Vec" => Contents::List,
        _ => return None,
    };
    Some(wrapper(of(sole_argument(last)?)?.into()))
}
