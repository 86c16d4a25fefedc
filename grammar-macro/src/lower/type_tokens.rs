//! Searches and rewrites the tokens of a type that the user wrote.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::syntax::{flatten, is_punct, is_word, name_of, with_content};

/// Whether the tokens hold this name, or this lifetime if it begins with `'`.
pub fn mentions(tokens: &TokenStream, name: &str) -> bool {
    let mut is_lifetime = false;
    for token in &flatten(tokens.clone()) {
        let is_found = match token {
            TokenTree::Group(group) => mentions(&group.stream(), name),
            TokenTree::Ident(ident) if is_lifetime => {
                name.strip_prefix('\'').is_some_and(|name| ident == name)
            }
            TokenTree::Ident(ident) => name_of(ident) == name.trim_start_matches("r#"),
            _ => false,
        };
        if is_found {
            return true;
        }
        is_lifetime = is_punct(Some(token), '\'');
    }
    false
}

/// Whether some path in the tokens begins with this name and goes on, as `L::Node` does.
pub fn begins_path(tokens: &TokenStream, name: &str) -> bool {
    let tokens = flatten(tokens.clone());
    for (index, token) in tokens.iter().enumerate() {
        let is_found = match token {
            TokenTree::Group(group) => begins_path(&group.stream(), name),
            TokenTree::Ident(ident) => {
                name_of(ident) == name.trim_start_matches("r#")
                    && is_punct(tokens.get(index + 1), ':')
                    && !is_punct(tokens[..index].last(), ':')
            }
            _ => false,
        };
        if is_found {
            return true;
        }
    }
    false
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
        let (earlier, after) = (&tokens[..index], tokens.get(index + 1));
        let before = earlier.last();
        index += 1;
        in_result =
            in_result && !is_punct(Some(token), ',') || is_punct(before, '-') && is_punct(Some(token), '>');
        in_length |= is_punct(Some(token), ';');
        let keeps_lifetimes = in_result || in_length;
        if let TokenTree::Group(group) = token {
            let is_call = group.delimiter() == Delimiter::Parenthesis && ends_in_function(earlier);
            let inner = if is_call || keeps_lifetimes || group.delimiter() == Delimiter::Brace {
                rewrite_type(&group.stream(), &mut || None, name)
            } else {
                rewrite_type(&group.stream(), elided, name)
            };
            with_content(group, inner).to_tokens(&mut out);
        } else if let TokenTree::Ident(ident) = token
            && stands_alone(before, after)
            && let Some(ty) = name(ident)
        {
            out.extend(if is_punct(after, ':') { quote!(<#ty>) } else { ty });
        } else if !keeps_lifetimes
            && is_punct(Some(token), '\'')
            && is_word(after, "_")
            && let Some(lifetime) = elided()
        {
            lifetime.to_tokens(&mut out);
            index += 1;
        } else {
            token.to_tokens(&mut out);
            if !keeps_lifetimes && is_punct(Some(token), '&') && !is_punct(after, '\'') {
                elided().to_tokens(&mut out);
            }
        }
    }
    out
}

/// Whether parentheses after these tokens hold arguments, as after `fn` or `Fn`, rather than a tuple.
fn ends_in_function(tokens: &[TokenTree]) -> bool {
    let Some((TokenTree::Ident(word), earlier)) = tokens.split_last() else { return false };
    word != "mut" && word != "const" && !is_punct(earlier.last(), '\'')
}

/// Whether a name between these tokens is a whole type, or begins the path of one.
fn stands_alone(before: Option<&TokenTree>, after: Option<&TokenTree>) -> bool {
    !is_punct(before, ':') && !is_punct(before, '\'') && !is_punct(after, '<') && !is_punct(after, '=')
}
