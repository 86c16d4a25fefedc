//! Writes the traits `Visit` and `VisitMut`, and the functions that walk each generated type.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Context, local};
use crate::{
    lower::{Contents, Generated, Ty},
    vecs::PushAll,
};

/// Writes one of the two traits, with its functions.
struct Visitor<'c, 'a, 's> {
    context: &'c Context<'a, 's>,
    is_mut: bool,
    /// The generics that some type needs.
    generics: HashSet<String>,
    /// The spanned types that some field has without a span, so that no method can take them.
    bare: Vec<usize>,
}

/// The traits and the functions, with the names of those that are public.
pub fn items(context: &Context<'_, '_>) -> (TokenStream, Vec<Ident>) {
    let grammar = context.grammar;
    let (mut items, mut names) = (TokenStream::new(), Vec::new());
    for is_mut in [false, true].into_iter().filter(|_| grammar.has_visitors) {
        let generics = grammar.types.iter().flat_map(|ty| ty.generics.iter().cloned()).collect();
        let visitor = &mut Visitor { context, is_mut, generics, bare: Vec::new() };
        items.extend([visitor.definition(), visitor.functions()]);
        names.push(visitor.name());
        names.push_all(grammar.types.iter().map(|ty| visitor.function("walk", ty)));
    }
    (items, names)
}

/// They are in a module of their own, where no item of the user's can be taken for a parameter's pattern.
pub fn module(context: &Context<'_, '_>) -> TokenStream {
    let (items, names) = items(context);
    if names.is_empty() {
        return TokenStream::new();
    }
    quote! {
        #[allow(unused_imports)]
        pub use self::__visit::{#(#names),*};

        #[allow(dead_code, deprecated, non_snake_case, unused_imports, unused_variables)]
        mod __visit {
            use super::*;

            fn node() {}
            fn visitor() {}

            #items
        }
    }
}

impl Visitor<'_, '_, '_> {
    fn name(&self) -> Ident {
        format_ident!("Visit{}", if self.is_mut { "Mut" } else { "" })
    }

    fn function(&self, verb: &str, ty: &Generated<'_>) -> Ident {
        format_ident!("{verb}_{}{}", ty.snake_name(), if self.is_mut { "_mut" } else { "" })
    }

    fn borrow(&self) -> TokenStream {
        if self.is_mut { quote!(&mut) } else { quote!(&) }
    }

    fn is_spanned(&self, index: usize) -> bool {
        self.context.grammar.syntax.is_spanned(self.context.grammar.types[index].rule)
    }

    /// The type of the parameter `node`.
    fn node(&self, index: usize, is_spanned: bool) -> TokenStream {
        let (borrow, plain) = (self.borrow(), Ty::Generated(index));
        let ty = self.context.ty(&if is_spanned { Ty::Spanned(plain.into()) } else { plain });
        quote!(#borrow #ty)
    }

    fn definition(&self) -> TokenStream {
        let methods = self.context.grammar.types.iter().enumerate().map(|(index, ty)| {
            let (visit, walk, node) = (
                self.function("visit", ty),
                self.function("walk", ty),
                self.node(index, self.is_spanned(index)),
            );
            let doc = format!("Visits one `{}`. By default, it calls [`{walk}`].", ty.key);
            quote!(#[doc = #doc] fn #visit(&mut self, node: #node) { #walk(self, node); })
        });
        let (name, (generics, clause)) = (self.name(), self.context.generics_of(&self.generics));
        let summary = if self.is_mut { "Walks a tree, and may change it." } else { "Walks a tree." };
        quote! {
            #[doc = #summary]
            #[doc = ""]
            #[doc = "Override the methods of the types that matter. To go on into a node's children, call its `walk` function."]
            pub trait #name #generics #clause { #(#methods)* }
        }
    }

    fn functions(&mut self) -> TokenStream {
        let (context, mut code) = (self.context, TokenStream::new());
        for (index, ty) in context.grammar.types.iter().enumerate() {
            let (borrow, doc) =
                (self.borrow(), format!("Visits the children of one `{}`, in order.", ty.key));
            let body = self
                .fields(ty, if self.is_spanned(index) { quote!(#borrow node.node) } else { quote!(node) });
            let header = self.header(&self.function("walk", ty), self.node(index, self.is_spanned(index)));
            code.extend(quote!(#[doc = #doc] pub #header { #body }));
        }
        for index in self.bare.clone() {
            let ty = &context.grammar.types[index];
            let (header, body) = (
                self.header(&self.function("__bare", ty), self.node(index, false)),
                self.fields(ty, quote!(node)),
            );
            code.extend(quote!(#header { #body }));
        }
        code
    }

    fn header(&self, name: &Ident, node: TokenStream) -> TokenStream {
        let (generics, clause) = self.context.generics_of(&self.generics);
        let bound = self.context.applied(&self.name(), &self.generics);
        quote!(fn #name #generics(visitor: &mut (impl #bound + ?__rt::Sized), node: #node) #clause)
    }

    /// Visits the fields of the `value`, which is a reference.
    fn fields(&mut self, ty: &Generated<'_>, value: TokenStream) -> TokenStream {
        let (name, mut arms) = (ty.name, Vec::new());
        for variant in &ty.variants {
            let (mut bindings, mut steps) = (Vec::new(), Vec::new());
            for (index, field) in variant.fields.iter().enumerate() {
                let Some(contents) = Contents::of(self.context.grammar, &field.ty) else { continue };
                let (own, number) = (local(&format!("field{index}")), super::number(index));
                let member = field.label.map_or(quote!(#number), |label| {
                    let label = super::unlocated(label);
                    quote!(#label)
                });
                bindings.push(quote!(#member: #own));
                steps.push(self.visit(&contents, quote!(*#own)));
            }
            let (name, variant) =
                (super::unlocated(name), ty.is_enum.then(|| super::unlocated(variant.name)).into_iter());
            arms.push_all(
                (!steps.is_empty())
                    .then(|| quote!(#name #(::#variant)* { #(#bindings,)* .. } => { #(#steps)* })),
            );
        }
        let others = (arms.len() < ty.variants.len()).then(|| quote!(_ => {}));
        if arms.is_empty() { TokenStream::new() } else { quote!(match #value { #(#arms)* #others }) }
    }

    /// Visits what is in a `place`.
    fn visit(&mut self, contents: &Contents, place: TokenStream) -> TokenStream {
        let (types, borrow, inner) = (&self.context.grammar.types, self.borrow(), local("inner"));
        match contents {
            &Contents::Generated(index) if self.is_spanned(index) => {
                self.bare.push_all((!self.bare.contains(&index)).then_some(index));
                let walk = self.function("__bare", &types[index]);
                quote!(#walk(visitor, #borrow #place);)
            }
            &Contents::Generated(index) => {
                let visit = self.function("visit", &types[index]);
                quote!(visitor.#visit(#borrow #place);)
            }
            Contents::Spanned(part) => match **part {
                Contents::Generated(index) if self.is_spanned(index) => {
                    let visit = self.function("visit", &types[index]);
                    quote!(visitor.#visit(#borrow #place);)
                }
                _ => self.visit(part, quote!((#place).node)),
            },
            Contents::Boxed(part) => self.visit(part, quote!(*#place)),
            Contents::Option(part) => {
                let step = self.visit(part, quote!(*#inner));
                quote!(if let __rt::Some(#inner) = #borrow #place { #step })
            }
            Contents::List(part) => {
                let step = self.visit(part, quote!(*#inner));
                quote!(for #inner in #borrow #place { #step })
            }
            Contents::Tuple(parts) => parts
                .iter()
                .map(|(index, part)| {
                    let index = super::number(*index);
                    self.visit(part, quote!((#place).#index))
                })
                .collect(),
        }
    }
}
