//! Keeps the grouping of `macro_rules!` fragments.
//!
//! A fragment such as `$e` arrives in an invisible group. rustc honours that only inside brackets
//! that a procedural macro passes on unopened, as we do an action's. Wherever tokens are taken apart
//! and put together again, the grouping must be spelled out.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::ToTokens;

use super::trees::{find_punct, find_word, flatten, is_punct, is_word, stream_of, trees_of, with_content};

/// A fragment, with the tokens around it.
struct Fragment<'t> {
    before: &'t [TokenTree],
    group: &'t Group,
    after: &'t [TokenTree],
}

impl<'t> Fragment<'t> {
    fn at(tokens: &'t [TokenTree], index: usize) -> Option<Fragment<'t>> {
        match &tokens[index] {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                Some(Fragment { before: &tokens[..index], group, after: &tokens[index + 1..] })
            }
            _ => None,
        }
    }

    fn follows(&self, signs: &str) -> bool {
        is_sign(self.before.last(), signs)
    }

    fn precedes(&self, signs: &str) -> bool {
        is_sign(self.after.first(), signs)
    }

    /// Whether it has only these signs, or nothing, on either side.
    fn is_between(&self, opening: &str, closing: &str) -> bool {
        (self.before.is_empty() || self.follows(opening)) && (self.after.is_empty() || self.precedes(closing))
    }

    fn is_generic_argument(&self) -> bool {
        self.follows("<,") && self.precedes(">,")
    }

    /// The brackets are the macro's own, so that no lint calls them needless.
    fn enclose(&self, delimiter: Delimiter, content: TokenStream) -> TokenStream {
        let mut group = Group::new(delimiter, content);
        group.set_span(Span::mixed_site().located_at(self.group.span()));
        group.into_token_stream()
    }
}

/// Whether the token is one of these signs.
fn is_sign(token: Option<&TokenTree>, signs: &str) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if signs.contains(punct.as_char()))
}

fn has_sign(tokens: &[TokenTree], signs: &str) -> bool {
    tokens.iter().any(|token| is_sign(Some(token), signs))
}

fn is_lifetime(tokens: &[TokenTree]) -> bool {
    tokens.len() == 2 && is_punct(tokens.first(), '\'')
}

fn refilled(group: &Group, content: TokenStream) -> TokenStream {
    with_content(group, content).into_token_stream()
}

/// The tokens for the grammar's own parser. A fragment is opened unless that could change its
/// meaning; one that is left is read as an item in parentheses, or as part of a type.
pub fn open(stream: TokenStream) -> Vec<TokenTree> {
    let tokens = trees_of(stream);
    let mut opened = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match Fragment::at(&tokens, index) {
            Some(fragment) if !must_stay_whole(&fragment) => {
                opened.append(&mut open(fragment.group.stream()))
            }
            _ => opened.push(token.clone()),
        }
    }
    opened
}

fn must_stay_whole(fragment: &Fragment<'_>) -> bool {
    let content = flatten(fragment.group.stream());
    let is_rust_item = is_punct(content.last(), ';');
    if content.len() < 2 || is_lifetime(&content) || is_rust_item || fragment.is_between("=|", "|;") {
        return false;
    }
    fragment.is_generic_argument() || has_sign(&content[1..], "|+-*/%^&")
}

/// A type, or generics, or a list of arguments.
pub fn in_type(stream: TokenStream) -> TokenStream {
    let tokens = trees_of(stream);
    let mut out = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        if let Some(fragment) = Fragment::at(&tokens, index) {
            out.extend(type_fragment(&fragment));
        } else if let TokenTree::Group(group) = token {
            let follows_macro = is_punct(tokens[..index].last(), '!');
            let content = if follows_macro || group.delimiter() == Delimiter::Brace {
                expression(group.stream(), Reach::AllGroups)
            } else {
                in_type_brackets(&trees_of(group.stream()))
            };
            out.extend(refilled(group, content));
        } else {
            token.to_tokens(&mut out);
        }
    }
    out
}

/// Types, and after a `;` the length of an array.
fn in_type_brackets(content: &[TokenTree]) -> TokenStream {
    let (types, length) = content.split_at(find_punct(content, ';').unwrap_or(content.len()));
    let mut out = in_type(stream_of(types));
    out.extend(expression(stream_of(length), Reach::AllGroups));
    out
}

fn type_fragment(fragment: &Fragment<'_>) -> TokenStream {
    let content = flatten(fragment.group.stream());
    let is_block = matches!(&content[..], [TokenTree::Group(group)] if group.delimiter() == Delimiter::Brace);
    let is_plain = is_block || is_lifetime(&content) || matches!(content[..], [TokenTree::Literal(_)]);
    let is_type = || syn::parse2::<syn::Type>(fragment.group.stream()).is_ok();
    if fragment.follows("<,=") && !is_plain && !is_type() {
        return fragment.enclose(Delimiter::Brace, expression(fragment.group.stream(), Reach::AllGroups));
    }
    let ty = in_type(fragment.group.stream());
    if is_word(content.first(), "dyn") && has_sign(&content, "+") {
        fragment.enclose(Delimiter::Parenthesis, ty)
    } else {
        ty
    }
}

/// A token pattern, with its guard.
pub fn in_pattern(stream: TokenStream) -> TokenStream {
    let tokens = trees_of(stream);
    let (pattern, guard) = tokens.split_at(find_word(&tokens, "if").map_or(tokens.len(), |word| word + 1));
    let mut out = TokenStream::new();
    for (index, token) in pattern.iter().enumerate() {
        match Fragment::at(pattern, index) {
            Some(fragment) => out.extend(pattern_fragment(&fragment)),
            None => token.to_tokens(&mut out),
        }
    }
    out.extend(expression(stream_of(guard), Reach::OutsideGroups));
    out
}

fn pattern_fragment(fragment: &Fragment<'_>) -> TokenStream {
    let (content, pattern) = (flatten(fragment.group.stream()), in_pattern(fragment.group.stream()));
    let is_operand = fragment.follows("@&") || is_word(fragment.before.last(), "mut");
    if is_operand && (has_sign(&content, "|.@") || is_word(content.first(), "mut")) {
        return fragment.enclose(Delimiter::Parenthesis, pattern);
    }
    as_value_path(fragment.group.stream()).unwrap_or(pattern)
}

/// The function's path in `(terminal, function)`. It is taken before the fragments are opened, as it
/// must be rewritten if it is one.
pub fn path_after_comma(parentheses: &Group) -> Option<TokenStream> {
    let mut tokens = trees_of(parentheses.stream());
    if is_punct(tokens.last(), ',') {
        tokens.pop();
    }
    let comma = find_punct(&tokens, ',')?;
    Some(expression(stream_of(&tokens[comma + 1..]), Reach::OutsideGroups))
}

/// An action whose brackets will all be opened.
pub fn in_opened_action(stream: TokenStream) -> TokenStream {
    expression(stream, Reach::AllGroups)
}

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    /// For an expression that is passed on without its brackets being opened again.
    OutsideGroups,
    AllGroups,
}

fn expression(stream: TokenStream, reach: Reach) -> TokenStream {
    let tokens = trees_of(stream);
    let mut out = TokenStream::new();
    for (index, token) in tokens.iter().enumerate() {
        if let Some(fragment) = Fragment::at(&tokens, index) {
            out.extend(expression_fragment(&fragment, reach));
        } else if let TokenTree::Group(group) = token
            && reach == Reach::AllGroups
        {
            out.extend(refilled(group, expression(group.stream(), reach)));
        } else {
            token.to_tokens(&mut out);
        }
    }
    out
}

fn expression_fragment(fragment: &Fragment<'_>, reach: Reach) -> TokenStream {
    if is_in_turbofish(fragment.before) {
        return type_fragment(fragment);
    }
    // After `as`, a type would take a `<` for the start of its arguments.
    if is_word(fragment.before.last(), "as") {
        return fragment.enclose(Delimiter::Parenthesis, in_type(fragment.group.stream()));
    }
    if let Some(path) = as_value_path(fragment.group.stream()) {
        return path;
    }
    let (content, value) = (flatten(fragment.group.stream()), expression(fragment.group.stream(), reach));
    let is_whole = content.len() < 2 || is_lifetime(&content) || is_word(content.first(), "let");
    if is_whole || fragment.is_between(",;", ",;") || fragment.precedes(":") {
        value
    } else {
        fragment.enclose(Delimiter::Parenthesis, value)
    }
}

/// Whether the tokens leave a `::<` open.
fn is_in_turbofish(tokens: &[TokenTree]) -> bool {
    let mut depth = 0;
    for pair in tokens.windows(2) {
        let (before, sign) = (pair.first(), pair.last());
        if is_punct(sign, '<') && (depth > 0 || is_punct(before, ':')) {
            depth += 1;
        } else if is_punct(sign, '>') && depth > 0 && !is_punct(before, '-') {
            depth -= 1;
        }
    }
    depth > 0
}

/// A `path` or `ty` fragment may be `a<T>` where a value must be written `a::<T>`.
fn as_value_path(stream: TokenStream) -> Option<TokenStream> {
    syn::parse2::<syn::Path>(stream.clone()).ok()?;
    let mut path: syn::Path = syn::parse2(in_type(stream)).ok()?;
    for segment in &mut path.segments {
        if let syn::PathArguments::AngleBracketed(arguments) = &mut segment.arguments {
            arguments.colon2_token.get_or_insert_default();
        }
    }
    Some(path.into_token_stream())
}

/// Text that is the same only for tokens that are grouped alike. `to_string` shows no fragments.
pub fn spelling(stream: &TokenStream) -> String {
    let mut text = String::new();
    for token in stream.clone() {
        match token {
            TokenTree::Group(group) => {
                text += &format!("{:?}({})", group.delimiter(), spelling(&group.stream()))
            }
            token => text += &format!("{token} "),
        }
    }
    text
}
