//! Takes token streams apart, searches them, and puts them together again.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use crate::vecs::CollectVec;

pub fn trees_of(stream: TokenStream) -> Vec<TokenTree> {
    stream.into_iter().collect_vec()
}

pub fn stream_of(trees: &[TokenTree]) -> TokenStream {
    trees.iter().cloned().collect()
}

/// The tokens, without the invisible groups that `macro_rules!` puts around its fragments.
pub fn flatten(stream: TokenStream) -> Vec<TokenTree> {
    let mut tokens = Vec::new();
    for token in stream {
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                tokens.append(&mut flatten(group.stream()))
            }
            token => tokens.push(token),
        }
    }
    tokens
}

pub fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

pub fn is_word(token: Option<&TokenTree>, wanted: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(word)) if word == wanted)
}

pub fn find_punct(tokens: &[TokenTree], wanted: char) -> Option<usize> {
    tokens.iter().position(|token| is_punct(Some(token), wanted))
}

pub fn find_word(tokens: &[TokenTree], wanted: &str) -> Option<usize> {
    tokens.iter().position(|token| is_word(Some(token), wanted))
}

/// The same brackets around other tokens.
pub fn with_content(group: &Group, content: TokenStream) -> Group {
    let mut copy = Group::new(group.delimiter(), content);
    copy.set_span(group.span());
    copy
}
