//! The generics, input and arguments that all of a grammar's functions share.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{GenericParam, Generics, Lifetime, LifetimeParam, parse_quote};

use crate::{
    lower::{mentions, rewrite_type},
    syntax::{Grammar, Input, parameter_name},
};

pub struct Signature {
    /// The grammar's own, with `'i` and a name for each lifetime that the arguments leave out.
    pub generics: Generics,
    pub input: TokenStream,
    /// The type of a token.
    pub token: TokenStream,
    /// The arguments' types.
    pub arguments: Vec<TokenStream>,
    /// The type that stands for the grammar.
    pub marker: TokenStream,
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
            .collect();
        added.extend(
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
            generics
                .make_where_clause()
                .predicates
                .extend(syn::parse2::<syn::WherePredicate>(quote!(#token: __rt::Debug)));
        }
        let types = generics.params.iter().filter(|parameter| !is_lifetime(parameter)).map(as_argument);
        let all = generics.params.iter().map(as_argument);
        Signature {
            marker: quote!(__Grammar<#(#types),*>),
            cursor: quote!(__Cursor<'_, #(#all,)* __REPLAY>),
            generics,
            input,
            token,
            arguments,
        }
    }

    /// The generics of a rule function.
    pub fn for_rule(&self) -> Generics {
        let mut generics = self.generics.clone();
        generics.params.push(parse_quote!(const __REPLAY: bool));
        generics
    }

    /// The generics of a `pub` rule's function. Without `'i`, its parser suits any input.
    pub fn for_entry(&self) -> Generics {
        let Signature { generics, input, arguments, .. } = self;
        let is_i = |parameter: &GenericParam| parameter_name(parameter) == "'i";
        let (others, clause): (Vec<_>, _) =
            (generics.params.iter().filter(|parameter| !is_i(parameter)).collect(), &generics.where_clause);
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
        let Signature { generics, input, arguments, marker, .. } = self;
        let declare = |parameter: &GenericParam, bound: TokenStream| match parameter {
            GenericParam::Lifetime(_) => as_argument(parameter),
            GenericParam::Type(syn::TypeParam { ident, .. }) => quote!(#ident #bound),
            GenericParam::Const(syn::ConstParam { ident, ty, .. }) => quote!(const #ident: #ty),
        };
        let own = generics
            .params
            .iter()
            .filter(|parameter| !is_lifetime(parameter))
            .map(|parameter| declare(parameter, quote!(: ?__rt::Sized)));
        let all = generics.params.iter().map(|parameter| declare(parameter, quote!()));
        let types = generics.type_params().map(|parameter| &parameter.ident);
        quote! {
            #[doc(hidden)]
            pub struct __Grammar<#(#own),*>(#(__rt::PhantomData<#types>),*);

            type __Cursor<'__r, #(#all,)* const __REPLAY: bool> = __rt::Cursor<'i, '__r, #marker, #input, (#(#arguments,)*), __REPLAY>;
        }
    }
}
