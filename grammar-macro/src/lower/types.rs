//! Works out the types of items, as far as they can be known without rustc.

use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};

use super::{Alternative, Build, Grammar, Item, Node};
use crate::{
    syntax::{Count, Form, flatten, is_same_name, name_of},
    terminal::Matcher,
};

/// A template's parameters, with the types of their arguments.
pub type Parameters = Rc<[(String, Ty)]>;

#[derive(Clone)]
pub enum Ty {
    Slice,
    Char,
    Byte,
    /// A reference to a token.
    Token,
    Span,
    Usize,
    Tuple(Vec<Ty>),
    Option(Rc<Ty>),
    Vec(Rc<Ty>),
    /// Only in a field.
    Boxed(Rc<Ty>),
    Spanned(Rc<Ty>),
    Generated(usize),
    Written(TokenStream, Parameters),
    /// After a mistake.
    Unknown,
}

impl Ty {
    /// The type that a name stands for, if it is a parameter.
    pub fn of_parameter<'p>(parameters: &'p Parameters, name: &Ident) -> Option<&'p Ty> {
        let name = name_of(name);
        parameters.iter().find(|(parameter, _)| *parameter == name).map(|(_, ty)| ty)
    }

    pub fn is_known(&self) -> bool {
        match self {
            Ty::Unknown => false,
            Ty::Tuple(parts) => parts.iter().all(Ty::is_known),
            Ty::Option(inner) | Ty::Vec(inner) | Ty::Boxed(inner) | Ty::Spanned(inner) => inner.is_known(),
            _ => true,
        }
    }

    /// Without the span that a `#[spanned]` rule adds.
    pub fn plain(&self) -> &Ty {
        if let Ty::Spanned(plain) = self { plain } else { self }
    }

    pub fn is_unit(&self) -> bool {
        match self {
            Ty::Written(tokens, _) => {
                matches!(&flatten(tokens.clone())[..], [TokenTree::Group(group)] if group.stream().is_empty())
            }
            _ => false,
        }
    }
}

impl Grammar<'_> {
    /// The generated type with this name.
    pub fn type_named(&self, name: &Ident) -> Option<usize> {
        let key = name_of(name);
        self.types.iter().position(|ty| ty.key == key)
    }

    /// The item's type, or the place of an action that hides it.
    pub fn type_of(&self, item: &Item<'_>) -> Result<Ty, Span> {
        Ok(match &item.node {
            Node::Terminal(id, terminal) => match terminal.form {
                Form::Range(..) if terminal.is_bytes => Ty::Byte,
                Form::Range(..) => Ty::Char,
                _ if matches!(self.terminals.all[*id].matcher, Matcher::Pattern(_)) => Ty::Token,
                Form::Pattern(_) | Form::Literal { .. } | Form::Regex(..) => Ty::Slice,
            },
            Node::Call(rule) => self.rules[*rule].ty.clone(),
            Node::Group(alternatives) | Node::Indent(alternatives) | Node::Sized(_, alternatives) => {
                let Some((first, others)) = alternatives.split_first() else { return Ok(Ty::Unknown) };
                let ty = self.type_of_alternative(first)?;
                // The first gives the type, but none may have an action.
                for other in others {
                    self.type_of_alternative(other)?;
                }
                ty
            }
            Node::Repeat(item, Count::Optional) => Ty::Option(self.type_of(item)?.into()),
            Node::Repeat(item, _) | Node::Counted(item, _) => Ty::Vec(self.type_of(item)?.into()),
            Node::List(parts, _) => Ty::Vec(self.type_of(&parts[0])?.into()),
            Node::Text(_) | Node::EmptyText | Node::Take(_) | Node::Same(_) => Ty::Slice,
            Node::Number(..) => Ty::Usize,
            Node::Look { .. } | Node::Probe { .. } | Node::Aligned | Node::Error | Node::Unit => {
                Ty::Tuple(Vec::new())
            }
            Node::Span => Ty::Span,
            Node::Broken => Ty::Unknown,
        })
    }

    pub fn type_of_alternative(&self, alternative: &Alternative<'_>) -> Result<Ty, Span> {
        match alternative.build {
            Build::Action { block, .. } => Err(block.span()),
            Build::Variant { ty, .. } => Ok(Ty::Generated(ty)),
            Build::Slice => Ok(Ty::Slice),
            Build::Fields if alternative.fields.len() == 1 => {
                self.type_of(&alternative.items[alternative.fields[0]])
            }
            Build::Fields => {
                let mut parts = Vec::new();
                for &field in &alternative.fields {
                    parts.push(self.type_of(&alternative.items[field])?);
                }
                Ok(Ty::Tuple(parts))
            }
        }
    }
}

/// The type in `Name<Type>`.
pub fn sole_argument(segment: &syn::PathSegment) -> Option<&syn::Type> {
    let syn::PathArguments::AngleBracketed(arguments) = &segment.arguments else { return None };
    if let syn::GenericArgument::Type(inner) = arguments.args.first()? { Some(inner) } else { None }
}

/// The generated type that an opened type is, with a span or without.
pub fn generated_in(grammar: &Grammar<'_>, ty: &Ty) -> Option<usize> {
    match ty {
        Ty::Generated(index) => Some(*index),
        Ty::Spanned(inner) => generated_in(grammar, inner),
        Ty::Written(tokens, _) => {
            let path = syn::parse2::<syn::Path>(tokens.clone()).ok()?;
            let mut segments = path.segments.iter();
            let name = &segments.next_back()?.ident;
            if let Some(owner) = segments.next_back()
                && owner.ident != "self"
                && !is_same_name(&owner.ident, &grammar.syntax.name)
            {
                return None;
            }
            grammar.type_named(name)
        }
        _ => None,
    }
}
