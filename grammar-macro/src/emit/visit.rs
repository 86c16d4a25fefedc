//! Writes the traits `Visit` and `VisitMut`, and the functions that walk each generated type.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::{Context, local, locals, number, only_if, unlocated};
use crate::{
    hash::Set,
    lower::{Contents, Generated, Ty, Variant},
    vecs::{PushAll, index_or_push},
};

/// Writes one of the two traits, with its functions.
struct Visitor<'c, 'a, 's> {
    context: &'c Context<'a, 's>,
    is_mut: bool,
    /// The generics that some type needs.
    generics: Set<String>,
    /// The spanned types that some field has without a span, so that no method can take them.
    bare: Vec<usize>,
}

/// The traits and the functions.
pub fn items(context: &Context<'_, '_>) -> TokenStream {
    let mut items = TokenStream::new();
    if context.grammar.has_visitors {
        for mut visitor in Visitor::both(context) {
            items.extend(visitor.definition());
            items.extend(visitor.functions());
        }
    }
    items
}

/// They are in a module of their own, where no item of the user's can be taken for a parameter's pattern.
pub fn module(context: &Context<'_, '_>) -> TokenStream {
    if !context.grammar.has_visitors {
        return TokenStream::new();
    }
    let mut names = Vec::new();
    for visitor in Visitor::both(context) {
        names.push(visitor.name());
        for ty in &context.grammar.types {
            names.push(visitor.function("walk", ty));
        }
    }
    let items = items(context);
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

impl<'c, 'a, 's> Visitor<'c, 'a, 's> {
    fn both(context: &'c Context<'a, 's>) -> [Self; 2] {
        let mut generics = Set::default();
        for ty in &context.grammar.types {
            for name in ty.generics.iter() {
                generics.insert(name.clone());
            }
        }
        [
            Visitor { context, is_mut: false, generics: generics.clone(), bare: Vec::new() },
            Visitor { context, is_mut: true, generics, bare: Vec::new() },
        ]
    }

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

    /// The type of the parameter `node`, with its span if it has one.
    fn node(&self, index: usize) -> TokenStream {
        let plain = Ty::Generated(index);
        self.borrowed(&if self.is_spanned(index) { Ty::Spanned(plain.into()) } else { plain })
    }

    fn borrowed(&self, ty: &Ty) -> TokenStream {
        let borrow = self.borrow();
        let ty = self.context.ty(ty);
        quote!(#borrow #ty)
    }

    fn definition(&self) -> TokenStream {
        let mut methods = TokenStream::new();
        for (index, ty) in self.context.grammar.types.iter().enumerate() {
            let visit = self.function("visit", ty);
            let walk = self.function("walk", ty);
            let node = self.node(index);
            let doc = format!("Visits one `{}`. By default, it calls [`{walk}`].", ty.key);
            methods.extend(quote!(#[doc = #doc] fn #visit(&mut self, node: #node) { #walk(self, node); }));
        }
        let name = self.name();
        let (generics, clause) = self.context.generics_of(&self.generics);
        let summary = if self.is_mut { "Walks a tree, and may change it." } else { "Walks a tree." };
        quote! {
            #[doc = #summary]
            #[doc = ""]
            #[doc = "Override the methods of the types that matter. To go on into a node's children, call its `walk` function."]
            pub trait #name #generics #clause { #methods }
        }
    }

    fn functions(&mut self) -> TokenStream {
        let types = &self.context.grammar.types;
        let borrow = self.borrow();
        let mut code = TokenStream::new();
        for (index, ty) in types.iter().enumerate() {
            let doc = format!("Visits the children of one `{}`, in order.", ty.key);
            let header = self.header(&self.function("walk", ty), self.node(index));
            let value = if self.is_spanned(index) { quote!(#borrow node.node) } else { quote!(node) };
            let body = self.fields(ty, value);
            code.extend(quote!(#[doc = #doc] pub #header { #body }));
        }
        for index in self.bare.clone() {
            let header =
                self.header(&self.function("__bare", &types[index]), self.borrowed(&Ty::Generated(index)));
            let body = self.fields(&types[index], quote!(node));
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
        let mut arms = Vec::new();
        for variant in &ty.variants {
            arms.push_all(self.arm(ty, variant));
        }
        let others = only_if(arms.len() < ty.variants.len(), quote!(_ => {}));
        only_if(!arms.is_empty(), quote!(match #value { #(#arms)* #others }))
    }

    /// Visits the fields of one variant, if any has something to visit.
    fn arm(&mut self, ty: &Generated<'_>, variant: &Variant<'_>) -> Option<TokenStream> {
        let (mut bindings, mut steps) = (TokenStream::new(), TokenStream::new());
        for (index, field) in variant.fields.iter().enumerate() {
            let Some(contents) = Contents::of(self.context.grammar, &field.ty) else { continue };
            let own = local(&format!("field{index}"));
            let member = match field.label {
                Some(label) => unlocated(label).into_token_stream(),
                None => number(index).into_token_stream(),
            };
            bindings.extend(quote!(#member: #own,));
            steps.extend(self.visit(&contents, quote!(*#own)));
        }
        if bindings.is_empty() {
            return None;
        }
        let (name, variant) = (unlocated(ty.name), unlocated(variant.name));
        let variant = only_if(ty.is_enum, quote!(::#variant));
        Some(quote!(#name #variant { #bindings .. } => { #steps }))
    }

    /// Visits what is in a `place`.
    fn visit(&mut self, contents: &Contents, place: TokenStream) -> TokenStream {
        locals!(inner);
        let types = &self.context.grammar.types;
        let borrow = self.borrow();
        match contents {
            &Contents::Generated(index) if self.is_spanned(index) => {
                index_or_push(&mut self.bare, index);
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
            Contents::Tuple(parts) => {
                let mut steps = TokenStream::new();
                for (index, part) in parts {
                    let index = number(*index);
                    steps.extend(self.visit(part, quote!((#place).#index)));
                }
                steps
            }
        }
    }
}
