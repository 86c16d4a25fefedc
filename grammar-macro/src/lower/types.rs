//! The types of items, as far as they are known without rustc.

use std::rc::Rc;

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;

use super::{Alternative, Build, Grammar, Item, Node};
use crate::{
    syntax::{Count, Form, flatten, is_punct, name_of},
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
                let types = alternatives.iter().map(|alternative| self.type_of_alternative(alternative));
                types.collect::<Result<Vec<_>, _>>()?.into_iter().next().unwrap_or(Ty::Unknown)
            }
            Node::Repeat(item, Count::Optional) => Ty::Option(self.type_of(item)?.into()),
            Node::Repeat(item, _) | Node::Counted(item, _) => Ty::Vec(self.type_of(item)?.into()),
            Node::List(parts, _) => Ty::Vec(self.type_of(&parts[0])?.into()),
            Node::Text(_) | Node::EmptyText | Node::Take(_) | Node::Same(_) => Ty::Slice,
            Node::Number(..) => Ty::Usize,
            Node::Look(..) | Node::Probe(..) | Node::Aligned | Node::Error | Node::Unit => {
                Ty::Tuple(Vec::new())
            }
            Node::Span => Ty::Span,
            Node::Broken => Ty::Unknown,
        })
    }

    pub fn type_of_alternative(&self, alternative: &Alternative<'_>) -> Result<Ty, Span> {
        match (alternative.build, &alternative.fields[..]) {
            (Build::Action { block, .. }, _) => Err(block.span()),
            (Build::Variant(ty, _), _) => Ok(Ty::Generated(ty)),
            (Build::Slice, _) => Ok(Ty::Slice),
            (Build::Fields, &[only]) => self.type_of(&alternative.items[only]),
            (Build::Fields, fields) => fields
                .iter()
                .map(|&field| self.type_of(&alternative.items[field]))
                .collect::<Result<_, _>>()
                .map(Ty::Tuple),
        }
    }
}

/// Whether the tokens hold this name, or this lifetime if it begins with `'`.
pub fn mentions(tokens: &TokenStream, name: &str) -> bool {
    let tokens = flatten(tokens.clone());
    tokens.iter().enumerate().any(|(index, token)| match token {
        TokenTree::Group(group) => mentions(&group.stream(), name),
        TokenTree::Ident(ident) if index > 0 && is_punct(tokens.get(index - 1), '\'') => {
            name.strip_prefix('\'').is_some_and(|name| ident == name)
        }
        TokenTree::Ident(ident) => name_of(ident) == name.trim_start_matches("r#"),
        _ => false,
    })
}

/// Copies a type. `elided` fills in each lifetime that is left out, and `name` may replace each
/// name that stands alone, without a path before it or arguments after it.
pub fn rewrite_type(
    tokens: &TokenStream,
    elided: &mut dyn FnMut() -> Option<syn::Lifetime>,
    name: &mut dyn FnMut(&Ident) -> Option<TokenStream>,
) -> TokenStream {
    let tokens = flatten(tokens.clone());
    let mut out = TokenStream::new();
    // A function type binds the lifetimes that it leaves out, in its result too.
    let mut in_result = false;
    // In an array's length, `&` is an operator.
    let mut in_length = false;
    let mut index = 0;
    while let Some(token) = tokens.get(index) {
        let (before, after) = (index.checked_sub(1).map(|index| &tokens[index]), tokens.get(index + 1));
        index += 1;
        in_result =
            in_result && !is_punct(Some(token), ',') || is_punct(before, '-') && is_punct(Some(token), '>');
        in_length |= is_punct(Some(token), ';');
        let keeps_lifetimes = in_result || in_length;
        match token {
            TokenTree::Group(group) => {
                let is_call = group.delimiter() == Delimiter::Parenthesis
                    && matches!(before, Some(TokenTree::Ident(word)) if word != "mut" && word != "const" && !is_punct(tokens.get(index.wrapping_sub(3)), '\''));
                let inner = if is_call || keeps_lifetimes || group.delimiter() == Delimiter::Brace {
                    rewrite_type(&group.stream(), &mut || None, name)
                } else {
                    rewrite_type(&group.stream(), elided, name)
                };
                let mut copy = Group::new(group.delimiter(), inner);
                copy.set_span(group.span());
                copy.to_tokens(&mut out);
            }
            TokenTree::Ident(ident)
                if !is_punct(before, ':')
                    && !is_punct(before, '\'')
                    && !is_punct(after, '<')
                    && !is_punct(after, '=') =>
            {
                out.extend(name(ident).map_or_else(
                    || ident.to_token_stream(),
                    |ty| if is_punct(after, ':') { quote::quote!(<#ty>) } else { ty },
                ));
            }
            _ if is_punct(Some(token), '\'')
                && !keeps_lifetimes
                && matches!(after, Some(TokenTree::Ident(name)) if name == "_") =>
            {
                match elided() {
                    Some(lifetime) => {
                        lifetime.to_tokens(&mut out);
                        index += 1;
                    }
                    None => token.to_tokens(&mut out),
                }
            }
            _ => {
                token.to_tokens(&mut out);
                if is_punct(Some(token), '&') && !keeps_lifetimes && !is_punct(after, '\'') {
                    elided().to_tokens(&mut out);
                }
            }
        }
    }
    out
}
