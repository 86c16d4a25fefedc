//! The generics, input and arguments that all of a grammar's functions share.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{GenericParam, Generics, Lifetime, LifetimeParam, parse_quote};

use crate::{
    lower::{mentions, rewrite_type},
    syntax::{Grammar, Input, parameter_name},
    vecs::{CollectVec, PushAll},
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

fn is_lifetime(parameter: &&GenericParam) -> bool {
    matches!(parameter, GenericParam::Lifetime(_))
}

impl Signature {
    pub fn new(grammar: &Grammar) -> Signature {
        let mut generics = grammar.generics.clone();
        let mut added = Vec::new();
        let mut fresh = || {
            added.push(Lifetime::new(&format!("'__{}", added.len()), Span::call_site()));
            added.last().cloned()
        };
        let arguments = grammar
            .arguments
            .iter()
            .map(|argument| rewrite_type(&argument.ty, &mut fresh, &mut |_| None))
            .collect_vec();
        added.push_all(
            (!generics.params.iter().any(|parameter| parameter_name(parameter) == "'i"))
                .then(|| parse_quote!('i)),
        );
        added.into_iter().for_each(|lifetime| {
            generics.params.insert(0, GenericParam::Lifetime(LifetimeParam::new(lifetime)))
        });
        generics.params = generics
            .params
            .iter()
            .filter(is_lifetime)
            .chain(generics.params.iter().filter(|other| !is_lifetime(other)))
            .cloned()
            .collect();

        let token = match &grammar.input {
            Input::Tokens(token) => rewrite_type(token, &mut || Some(parse_quote!('i)), &mut |_| None),
            Input::Str | Input::Bytes => quote!(u8),
        };
        let input = if let Input::Str = grammar.input { quote!(str) } else { quote!([#token]) };
        if generics.type_params().any(|parameter| mentions(&token, &parameter.ident.to_string())) {
            let bound = |ty: &dyn ToTokens| syn::parse2::<syn::WherePredicate>(quote!(#ty: __rt::Debug));
            let bounded = match syn::parse2(token.clone()) {
                Ok(syn::Type::Tuple(pair)) if grammar.is_located() => bound(&pair.elems.first()),
                _ => bound(&token),
            };
            // Clippy objects to a parameter that has bounds both where it is declared and in `where`.
            let is_bounded = |own: &&mut syn::TypeParam| matches!(&bounded, Ok(syn::WherePredicate::Type(it)) if own.ident == it.bounded_ty.to_token_stream().to_string());
            let declared = generics.type_params_mut().find(is_bounded).filter(|own| !own.bounds.is_empty());
            match declared {
                Some(own) => own.bounds.push(parse_quote!(__rt::Debug)),
                None => generics.make_where_clause().predicates.extend(bounded),
            }
        }
        let token = match syn::parse2(token.clone()) {
            _ if !grammar.is_located() => token,
            Ok(syn::Type::Tuple(pair)) => pair.elems.first().to_token_stream(),
            _ => quote!(<#token as __rt::Located>::Token),
        };
        let types = generics.params.iter().filter(|parameter| !is_lifetime(parameter)).map(as_argument);
        let all = generics.params.iter().map(as_argument);
        Signature {
            parameters: quote!(#(#types,)*),
            cursor: quote!(__Cursor<'_, #(#all),*>),
            generics,
            input,
            token,
            arguments,
        }
    }

    /// The type that stands for the grammar, with these arguments and this start rule.
    pub fn marker(&self, arguments: impl ToTokens, rule: impl ToTokens) -> TokenStream {
        let parameters = &self.parameters;
        quote!(__Grammar<#parameters #arguments, #rule>)
    }

    /// The same without arguments.
    pub fn bare(&self) -> TokenStream {
        self.marker(quote!(()), quote!(0))
    }

    /// The generics of an implementation for any arguments `__A` and any start rule `__RULE`.
    pub fn for_marker(&self) -> Generics {
        let mut generics = self.generics.clone();
        generics.params.push(parse_quote!(__A));
        generics.params.push(parse_quote!(const __RULE: u32));
        generics
    }

    /// The generics of a `pub` rule's function. Without `'i`, its parser suits any input.
    pub fn for_entry(&self) -> Generics {
        let Signature { generics, input, arguments, .. } = self;
        let is_i = |parameter: &GenericParam| parameter_name(parameter) == "'i";
        let (others, clause): (Vec<_>, _) = (
            generics.params.iter().filter(|parameter| !is_i(parameter)).collect_vec(),
            &generics.where_clause,
        );
        let is_needed = mentions(&quote!(#input #(#arguments)* #(#others)* #clause), "'i");
        Generics {
            params: generics
                .params
                .iter()
                .filter(|parameter| is_needed || !is_i(parameter))
                .cloned()
                .collect(),
            ..generics.clone()
        }
    }

    pub fn declarations(&self) -> TokenStream {
        let Signature { generics, input, arguments, .. } = self;
        let declare = |parameter: &GenericParam, bound: TokenStream| match parameter {
            GenericParam::Lifetime(_) => as_argument(parameter),
            GenericParam::Type(syn::TypeParam { ident, .. }) => quote!(#ident #bound),
            GenericParam::Const(syn::ConstParam { ident, ty, .. }) => quote!(const #ident: #ty),
        };
        let own: Vec<TokenStream> = generics
            .params
            .iter()
            .filter(|parameter| !is_lifetime(parameter))
            .map(|parameter| declare(parameter, quote!(: ?__rt::Sized)))
            .collect_vec();
        let all = generics.params.iter().map(|parameter| declare(parameter, quote!()));
        let types = generics.type_params().map(|parameter| &parameter.ident);
        let (marker, bare) = (self.marker(quote!(__A), quote!(__RULE)), self.bare());
        quote! {
            #[doc(hidden)]
            pub struct __Grammar<#(#own,)* __A, const __RULE: u32>(__A, __rt::PhantomData<fn() -> (#(*const #types,)*)>);

            #[automatically_derived]
            impl<#(#own,)* __A: __rt::Clone, const __RULE: u32> __rt::Clone for #marker {
                fn clone(&self) -> Self {
                    Self(__rt::Clone::clone(&self.0), __rt::PhantomData)
                }
            }

            impl<#(#own,)* __A: __rt::Copy, const __RULE: u32> __rt::Copy for #marker {}

            #[doc(hidden)]
            type __Cursor<'__r, #(#all),*> = __rt::Cursor<'i, '__r, #bare, #input, (#(#arguments,)*)>;
        }
    }
}
