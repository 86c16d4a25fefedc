//! Where the type of a field has generated types in it.

use quote::ToTokens;

use super::{
    Grammar, Ty,
    generated::{generated_in, sole_argument},
    types::Parameters,
};
use crate::vecs::CollectVec;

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
        let inner = |inner: &Ty| Contents::of(grammar, inner).map(Box::new);
        match ty {
            &Ty::Generated(index) => Some(Contents::Generated(index)),
            Ty::Spanned(part) => inner(part).map(Contents::Spanned),
            Ty::Boxed(part) => inner(part).map(Contents::Boxed),
            Ty::Option(part) => inner(part).map(Contents::Option),
            Ty::Vec(part) => inner(part).map(Contents::List),
            Ty::Tuple(parts) => tuple(parts.iter().map(|part| Contents::of(grammar, part)).collect_vec()),
            Ty::Written(tokens, parameters) => {
                of_written(grammar, &syn::parse2(tokens.clone()).ok()?, parameters)
            }
            Ty::Slice | Ty::Char | Ty::Byte | Ty::Token | Ty::Span | Ty::Usize | Ty::Unknown => None,
        }
    }
}

fn tuple(parts: Vec<Option<Contents>>) -> Option<Contents> {
    let parts: Vec<_> =
        parts.into_iter().enumerate().filter_map(|(index, part)| Some((index, part?))).collect_vec();
    (!parts.is_empty()).then_some(Contents::Tuple(parts))
}

fn of_written(grammar: &Grammar<'_>, written: &syn::Type, parameters: &Parameters) -> Option<Contents> {
    let of = |part: &syn::Type| of_written(grammar, part, parameters);
    let path = match written {
        syn::Type::Paren(inner) => return of(&inner.elem),
        syn::Type::Group(inner) => return of(&inner.elem),
        syn::Type::Array(array) => return Some(Contents::List(of(&array.elem)?.into())),
        syn::Type::Slice(slice) => return Some(Contents::List(of(&slice.elem)?.into())),
        syn::Type::Tuple(parts) => return tuple(parts.elems.iter().map(of).collect_vec()),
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
