//! Joins the `use` items of a grammar and of the rules that it includes, which may each import the same.

use proc_macro2::{Delimiter, Span, TokenStream};
use quote::quote;

use super::{
    attribute, compact, open,
    tokens::{Tokens, inside},
};
use crate::hash::Set;

pub struct Import {
    pub whole: TokenStream,
    /// 0 for the grammar itself.
    pub source: usize,
}

/// The grammar's own items as they are, and of the others each name that is new.
pub fn join(imports: &[Import], sources: usize) -> Vec<TokenStream> {
    let (mut items, mut known) = (Vec::new(), Set::default());
    let mut by_source = vec![Vec::new(); sources];
    for (index, import) in imports.iter().enumerate() {
        by_source[import.source].push(index);
    }
    for indexes in &by_source {
        for &index in indexes {
            add(&imports[index], &mut items, &mut known);
        }
    }
    items
}

fn add(import: &Import, items: &mut Vec<TokenStream>, known: &mut Set<String>) {
    let is_own = import.source == 0;
    if is_own {
        items.push(import.whole.clone());
    }
    let tokens = open(import.whole.clone());
    let text = &mut Tokens::new(&tokens, Span::call_site());
    let (attributes, visibility, word) = (attribute::raw(text), text.visibility(), text.ident());
    for path in &paths(&mut text.until_sign(";")) {
        let is_new = known.insert(compact(path).replace("::{self}", ""));
        if is_new && !is_own {
            // The rule that needed it may have been replaced.
            items.push(quote!(#[allow(unused_imports)] #(#attributes)* #visibility #word #path;));
        }
    }
}

/// The paths that `a::{b, c::{d, self}}` stands for.
fn paths(tree: &mut Tokens<'_>) -> Vec<TokenStream> {
    let prefix = tree.until_braces().stream();
    let Some(list) = tree.group(Delimiter::Brace) else { return vec![prefix] };
    inside(list, |list| {
        let mut all = Vec::new();
        while !list.is_empty() {
            let entry = &mut list.until_sign(",");
            let is_self = entry.sees_word("self");
            for path in &paths(entry) {
                all.push(if is_self { quote!(#prefix { #path }) } else { quote!(#prefix #path) });
            }
            list.eat(",");
        }
        all
    })
}
