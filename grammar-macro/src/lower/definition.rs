//! The definition of a type that an `enum` or `struct` rule generates.

use proc_macro2::Ident;

use super::Ty;
use crate::{hash::Set, syntax, vecs::CollectVec};

pub struct Generated<'s> {
    pub rule: &'s syntax::Rule,
    pub name: &'s Ident,
    /// The name without `r#`.
    pub key: String,
    pub is_enum: bool,
    /// Whether no mistake has lost any of its variants.
    pub is_whole: bool,
    /// A struct has one.
    pub variants: Vec<Variant<'s>>,
    /// The generic parameters that its fields need, lifetimes with their `'`.
    pub generics: Set<String>,
}

pub struct Variant<'s> {
    pub name: &'s Ident,
    /// The name without `r#`.
    pub key: String,
    /// The alternatives that build it.
    pub alternatives: Vec<&'s syntax::Alternative>,
    pub fields: Vec<Field<'s>>,
}

pub struct Field<'s> {
    pub label: Option<&'s Ident>,
    pub syntax: &'s syntax::Item,
    pub ty: Ty,
}

impl<'s> Generated<'s> {
    /// Its name as a part of a function's: `http_header` for `HTTPHeader`.
    pub fn snake_name(&self) -> String {
        let (letters, mut name): (Vec<char>, _) = (self.key.chars().collect_vec(), String::new());
        for (index, letter) in letters.iter().enumerate() {
            let follows = |is_it: fn(char) -> bool| index > 0 && is_it(letters[index - 1]);
            let ends_capitals =
                follows(char::is_uppercase) && letters.get(index + 1).is_some_and(|next| next.is_lowercase());
            if letter.is_uppercase()
                && (follows(char::is_lowercase) || follows(char::is_numeric) || ends_capitals)
            {
                name.push('_');
            }
            name += &letter.to_lowercase().to_string();
        }
        name
    }

    /// Those of all its variants.
    pub(super) fn fields(&self) -> Vec<&Field<'s>> {
        let mut fields = Vec::new();
        for variant in &self.variants {
            for field in &variant.fields {
                fields.push(field);
            }
        }
        fields
    }
}
