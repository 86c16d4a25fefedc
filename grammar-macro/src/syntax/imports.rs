//! Joins the `use` items of a grammar and of the rules that it includes, which may each import the same.

use std::collections::HashSet;

use proc_macro2::{Delimiter, Span, TokenStream};
use quote::quote;

use super::{
    attribute, open,
    tokens::{Tokens, inside},
};
use crate::vecs::PushAll;

pub struct Import {
    pub whole: TokenStream,
    /// 0 for the grammar itself.
    pub source: usize,
}

/// The grammar's own items as they are, and of the others each name that is new.
pub fn join(mut imports: Vec<Import>) -> Vec<TokenStream> {
    crate::sort::by_key(&mut imports, |import| import.source as u64);
    let (mut items, mut known) = (Vec::new(), HashSet::new());
    for Import { whole, source } in imports {
        let tokens = open(whole.clone());
        let text = &mut Tokens::new(&tokens, Span::call_site());
        let (attributes, visibility, word) = (attribute::raw(text), text.visibility(), text.ident());
        let mut new = paths(&mut text.until(|text| text.sees(";")));
        new.retain(|path| known.insert(path.to_string().replace(' ', "").replace("::{self}", "")));
        if source == 0 {
            items.push(whole);
        } else {
            // The rule that needed it may have been replaced.
            items.push_all(
                new.iter()
                    .map(|path| quote!(#[allow(unused_imports)] #(#attributes)* #visibility #word #path;)),
            );
        }
    }
    items
}

/// The paths that `a::{b, c::{d, self}}` stands for.
fn paths(tree: &mut Tokens<'_>) -> Vec<TokenStream> {
    let prefix = tree.until(|tree| tree.peek_group(Delimiter::Brace).is_some()).stream();
    let Some(list) = tree.group(Delimiter::Brace) else { return vec![prefix] };
    inside(list, |list| {
        let mut all = Vec::new();
        while !list.is_empty() {
            let entry = &mut list.until(|list| list.sees(","));
            let is_self = entry.sees_word("self");
            all.push_all(
                paths(entry)
                    .iter()
                    .map(|path| if is_self { quote!(#prefix { #path }) } else { quote!(#prefix #path) }),
            );
            list.eat(",");
        }
        all
    })
}
