//! The `doc` attributes of a grammar, a rule or a variant.

use proc_macro2::{Delimiter, Literal, Span, TokenStream, TokenTree};
use quote::quote;

use super::trees::{flatten, is_punct, is_word};
use crate::vecs::{CollectVec, PushAll};

#[derive(Default)]
pub struct Docs {
    text: Vec<Text>,
    /// Those of the form `#[doc(..)]`. They are about an item, so they cannot go with the text
    /// into another's docs.
    pub settings: Vec<TokenStream>,
    pub is_hidden: bool,
}

enum Text {
    /// A `///`, or one line of a `/** */`.
    Line { text: String, span: Span },
    /// Such as `#[doc = include_str!(..)]`.
    Opaque(TokenStream),
}

impl Docs {
    /// Takes the attribute if it is a `doc`, and says whether it was.
    pub fn add(&mut self, attribute: &TokenStream) -> bool {
        let Some(TokenTree::Group(brackets)) = attribute.clone().into_iter().last() else { return false };
        let content = flatten(brackets.stream());
        if !is_word(content.first(), "doc") {
            return false;
        }
        match &content[1..] {
            [TokenTree::Group(list)] if list.delimiter() == Delimiter::Parenthesis => {
                self.is_hidden |= flatten(list.stream()).iter().any(|entry| is_word(Some(entry), "hidden"));
                self.settings.push(attribute.clone());
            }
            rest => match string_after_equals(rest) {
                Some(string) => {
                    let span = string.span();
                    self.text
                        .push_all(lines(&string.value()).into_iter().map(|text| Text::Line { text, span }));
                }
                None => self.text.push(Text::Opaque(attribute.clone())),
            },
        }
        true
    }

    pub fn has_text(&self) -> bool {
        !self.text.is_empty()
    }

    /// The text, without its margin. rustdoc removes only the margin that all of an item's docs
    /// share, so beside ours, which have none, indented prose would be a doctest.
    pub fn text(&self) -> TokenStream {
        let margin = margin(self.text.iter().filter_map(|text| match text {
            Text::Line { text, .. } => Some(text.as_str()),
            Text::Opaque(_) => None,
        }));
        let attribute = |text: &Text| match text {
            Text::Line { text, span } => {
                let mut line = Literal::string(text.get(margin..).unwrap_or_default());
                line.set_span(*span);
                quote!(#[doc = #line])
            }
            Text::Opaque(attribute) => attribute.clone(),
        };
        self.text.iter().map(attribute).collect()
    }
}

fn string_after_equals(tokens: &[TokenTree]) -> Option<syn::LitStr> {
    match tokens {
        [equals, value] if is_punct(Some(equals), '=') => syn::parse2(value.clone().into()).ok(),
        _ => None,
    }
}

const BLANKS: [char; 2] = [' ', '\t'];

/// The indentation that all lines with text have.
fn margin<'t>(lines: impl Iterator<Item = &'t str>) -> usize {
    let indentation = |line: &str| line.len() - line.trim_start_matches(BLANKS).len();
    lines.filter(|line| !line.trim().is_empty()).map(indentation).min().unwrap_or(0)
}

/// The lines of one attribute. Those of a block comment lose their column of stars, and get the
/// margin of a `/// `, so that the two kinds can be mixed.
fn lines(text: &str) -> Vec<String> {
    let Some((first, rest)) = text.split_once('\n') else { return vec![text.into()] };
    let is_comment = first.trim().is_empty() || first.starts_with(BLANKS) || rest.ends_with(BLANKS);
    if !is_comment {
        return text.lines().map(String::from).collect_vec();
    }
    let mut rest: Vec<&str> = rest.trim_end().lines().collect_vec();
    if rest.iter().all(|line| line.trim().is_empty() || line.trim_start().starts_with('*')) {
        rest = rest.iter().map(|line| line.trim_start().strip_prefix('*').unwrap_or_default()).collect_vec();
    }
    // The first line begins at the `/**`, so it says nothing of the margin.
    let margin = margin(rest.iter().copied());
    let first = Some(first.trim_start()).filter(|first| !first.is_empty());
    let rest = rest.iter().map(|line| line.get(margin..).unwrap_or_default());
    first.into_iter().chain(rest).map(|line| format!(" {line}")).collect_vec()
}
