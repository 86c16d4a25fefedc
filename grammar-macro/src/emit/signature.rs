//! The generics, input and arguments that all of a grammar's functions share.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{GenericParam, Generics, Lifetime, LifetimeParam, WherePredicate, parse_quote};

use super::{commas, only_if};
use crate::{
    lower::{mentions, rewrite_type},
    syntax::{Grammar, Input, parameter_name},
};

pub struct Signature {
    /// The grammar's own, with `'i` and a name for each lifetime that the arguments leave out.
    pub generics: Generics,
    pub input: TokenStream,
    /// The type of a token, without its span.
    pub token: TokenStream,
    /// The arguments' types.
    pub arguments: Vec<TokenStream>,
    /// The parameters of the grammar's own type, before those for the arguments and the start rule.
    parameters: TokenStream,
    /// The type of a rule function's cursor.
    pub cursor: TokenStream,
}

/// A parameter, as it is passed on.
pub fn as_argument(parameter: &GenericParam) -> TokenStream {
    match parameter {
        GenericParam::Lifetime(parameter) => parameter.lifetime.to_token_stream(),
        GenericParam::Type(parameter) => parameter.ident.to_token_stream(),
        GenericParam::Const(parameter) => parameter.ident.to_token_stream(),
    }
}

fn is_lifetime(parameter: &GenericParam) -> bool {
    matches!(parameter, GenericParam::Lifetime(_))
}

/// `'i`.
pub fn input_lifetime() -> Lifetime {
    Lifetime::new("'i", Span::call_site())
}

/// Just the `where` clause.
fn without_parameters(generics: &Generics) -> Generics {
    let clause = &generics.where_clause;
    Generics { where_clause: parse_quote!(#clause), ..Generics::default() }
}

/// We build syn without `Clone`, so this prints the generics and reads them again.
fn copy(generics: &Generics) -> Generics {
    let mut copy = without_parameters(generics);
    for parameter in &generics.params {
        copy.params.push(parse_quote!(#parameter));
    }
    copy
}

/// The grammar's generics, with these lifetimes and `'i`. Lifetimes come first.
fn with_lifetimes(own: &Generics, added: &[Lifetime]) -> Generics {
    let mut generics = without_parameters(own);
    for lifetime in added {
        generics.params.insert(0, GenericParam::Lifetime(LifetimeParam::new(lifetime.clone())));
    }
    if !own.params.iter().any(|parameter| parameter_name(parameter) == "'i") {
        generics.params.insert(0, GenericParam::Lifetime(LifetimeParam::new(input_lifetime())));
    }
    let mut lifetimes = generics.params.len();
    for parameter in &own.params {
        if is_lifetime(parameter) {
            generics.params.insert(lifetimes, parse_quote!(#parameter));
            lifetimes += 1;
        } else {
            generics.params.push(parse_quote!(#parameter));
        }
    }
    generics
}

/// The first part of an element that is written as a tuple, in a grammar whose tokens have spans.
fn token_of_pair(grammar: &Grammar, element: &TokenStream) -> Option<TokenStream> {
    match syn::parse2(element.clone()) {
        Ok(syn::Type::Tuple(pair)) if grammar.is_located() => Some(pair.elems.first().to_token_stream()),
        _ => None,
    }
}

/// Errors show tokens, so their type must be `Debug`.
fn require_debug(generics: &mut Generics, ty: &TokenStream) {
    let Ok(predicate) = syn::parse2::<WherePredicate>(quote!(#ty: __rt::Debug)) else { return };
    // Clippy objects to a parameter that has bounds both where it is declared and in `where`.
    if let WherePredicate::Type(predicate) = &predicate {
        let name = predicate.bounded_ty.to_token_stream().to_string();
        for parameter in generics.type_params_mut() {
            if parameter.ident == name && !parameter.bounds.is_empty() {
                parameter.bounds.push(parse_quote!(__rt::Debug));
                return;
            }
        }
    }
    generics.make_where_clause().predicates.push(predicate);
}

/// A parameter without its bounds. A type has this `bound` instead.
fn declared(parameter: &GenericParam, bound: TokenStream) -> TokenStream {
    match parameter {
        GenericParam::Lifetime(_) => as_argument(parameter),
        GenericParam::Type(syn::TypeParam { ident, .. }) => quote!(#ident #bound),
        GenericParam::Const(syn::ConstParam { ident, ty, .. }) => quote!(const #ident: #ty),
    }
}

impl Signature {
    pub fn new(grammar: &Grammar) -> Signature {
        let mut added = Vec::new();
        let mut fresh = || {
            added.push(Lifetime::new(&format!("'__{}", added.len()), Span::call_site()));
            added.last().cloned()
        };
        let mut arguments = Vec::new();
        for argument in &grammar.arguments {
            arguments.push(rewrite_type(&argument.ty, &mut fresh, &mut |_| None));
        }
        let mut generics = with_lifetimes(&grammar.generics, &added);

        let element = match &grammar.input {
            Input::Tokens(element) => rewrite_type(element, &mut || Some(input_lifetime()), &mut |_| None),
            Input::Str | Input::Bytes => quote!(u8),
        };
        let input = if let Input::Str = grammar.input { quote!(str) } else { quote!([#element]) };
        let of_pair = token_of_pair(grammar, &element);
        if generics.type_params().any(|parameter| mentions(&element, &parameter.ident.to_string())) {
            require_debug(&mut generics, of_pair.as_ref().unwrap_or(&element));
        }
        let token = match of_pair {
            Some(token) => token,
            None if grammar.is_located() => quote!(<#element as __rt::Located>::Token),
            None => element,
        };

        let mut parameters = TokenStream::new();
        let mut all = Vec::new();
        for parameter in &generics.params {
            let argument = as_argument(parameter);
            parameters.extend(only_if(!is_lifetime(parameter), quote!(#argument,)));
            all.push(argument);
        }
        let all = commas(&all);
        Signature { generics, input, token, arguments, parameters, cursor: quote!(__Cursor<'_, #all>) }
    }

    /// The type that stands for the grammar, with these arguments and this start rule.
    pub fn marker(&self, arguments: TokenStream, rule: TokenStream) -> TokenStream {
        let parameters = &self.parameters;
        quote!(__Grammar<#parameters #arguments, #rule>)
    }

    /// The same without arguments.
    pub fn bare(&self) -> TokenStream {
        self.marker(quote!(()), quote!(0))
    }

    /// The generics of an implementation for any arguments `__A` and any start rule `__RULE`.
    pub fn for_marker(&self) -> Generics {
        let mut generics = copy(&self.generics);
        generics.params.push(parse_quote!(__A));
        generics.params.push(parse_quote!(const __RULE: u32));
        generics
    }

    /// The generics of a `pub` rule's function. Without `'i`, its parser suits any input.
    pub fn for_entry(&self) -> Generics {
        let Signature { generics, input, arguments, .. } = self;
        let mut without = without_parameters(generics);
        for parameter in &generics.params {
            if parameter_name(parameter) != "'i" {
                without.params.push(parse_quote!(#parameter));
            }
        }
        let Generics { params, where_clause, .. } = &without;
        let is_needed = mentions(&quote!(#input #(#arguments)* #params #where_clause), "'i");
        if is_needed { copy(generics) } else { without }
    }

    pub fn declarations(&self) -> TokenStream {
        let Signature { generics, input, arguments, .. } = self;
        let (mut own, mut pointers) = (TokenStream::new(), TokenStream::new());
        let mut all = Vec::new();
        for parameter in &generics.params {
            if !is_lifetime(parameter) {
                let declared = declared(parameter, quote!(: ?__rt::Sized));
                own.extend(quote!(#declared,));
            }
            if let GenericParam::Type(syn::TypeParam { ident, .. }) = parameter {
                pointers.extend(quote!(*const #ident,));
            }
            all.push(declared(parameter, quote!()));
        }
        let all = commas(&all);
        let marker = self.marker(quote!(__A), quote!(__RULE));
        let bare = self.bare();
        quote! {
            #[doc(hidden)]
            pub struct __Grammar<#own __A, const __RULE: u32>(__A, __rt::PhantomData<fn() -> (#pointers)>);

            #[automatically_derived]
            impl<#own __A: __rt::Clone, const __RULE: u32> __rt::Clone for #marker {
                fn clone(&self) -> Self {
                    Self(__rt::Clone::clone(&self.0), __rt::PhantomData)
                }
            }

            impl<#own __A: __rt::Copy, const __RULE: u32> __rt::Copy for #marker {}

            #[doc(hidden)]
            type __Cursor<'__r, #all> = __rt::Cursor<'i, '__r, #bare, #input, (#(#arguments,)*)>;
        }
    }
}
