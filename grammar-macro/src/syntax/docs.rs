//! Keeps the `doc` attributes of a grammar, a rule or a variant, to be joined with generated docs.

use proc_macro2::{Delimiter, Literal, Span, TokenStream, TokenTree};
use quote::quote;

use super::{
    attribute::brackets_of,
    trees::{find_word, flatten, is_punct, is_word},
};
use crate::vecs::CollectVec;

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
        let Some(brackets) = brackets_of(attribute) else { return false };
        let content = flatten(brackets.stream());
        if !is_word(content.first(), "doc") {
            return false;
        }
        match &content[1..] {
            [TokenTree::Group(list)] if list.delimiter() == Delimiter::Parenthesis => {
                self.is_hidden |= find_word(&flatten(list.stream()), "hidden").is_some();
                self.settings.push(attribute.clone());
            }
            rest => match string_after_equals(rest) {
                Some(string) => {
                    for text in lines(&string.value()) {
                        self.text.push(Text::Line { text, span: string.span() });
                    }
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
        let mut lines = Vec::new();
        for text in &self.text {
            if let Text::Line { text, .. } = text {
                lines.push(text.as_str());
            }
        }
        let margin = margin(&lines);
        let mut attributes = TokenStream::new();
        for text in &self.text {
            match text {
                Text::Line { text, span } => {
                    let mut line = Literal::string(text.get(margin..).unwrap_or_default());
                    line.set_span(*span);
                    attributes.extend(quote!(#[doc = #line]));
                }
                Text::Opaque(attribute) => attributes.extend(attribute.clone()),
            }
        }
        attributes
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
fn margin(lines: &[&str]) -> usize {
    let mut margin = None;
    for line in lines {
        if !line.trim().is_empty() {
            let indentation = line.len() - line.trim_start_matches(BLANKS).len();
            margin = Some(indentation.min(margin.unwrap_or(indentation)));
        }
    }
    margin.unwrap_or(0)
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
        for line in &mut rest {
            *line = line.trim_start().strip_prefix('*').unwrap_or_default();
        }
    }
    let mut lines = Vec::new();
    if !first.trim_start().is_empty() {
        lines.push(format!(" {}", first.trim_start()));
    }
    // The first line begins at the `/**`, so it says nothing of the margin.
    let margin = margin(&rest);
    for line in &rest {
        lines.push(format!(" {}", line.get(margin..).unwrap_or_default()));
    }
    lines
}
