//! Attributes on grammars and rules.

use proc_macro2::{Delimiter, Span, TokenStream};
use quote::quote;

use super::tokens::{Tokens, inside};
use crate::report::{Lint, Mistake, Report, nearest, visible};

#[derive(Default)]
pub struct Attributes {
    pub label: Option<(String, Span)>,
    pub left_recursive: bool,
    pub deterministic: Option<Span>,
    pub allowed: Vec<Lint>,
    pub docs: Vec<TokenStream>,
    /// Levels of rustc's and clippy's lints.
    pub lints: Vec<TokenStream>,
    /// All the rest, each with its name.
    pub others: Vec<(String, Span, TokenStream)>,
}

/// Takes attributes as they are.
pub fn raw(tokens: &mut Tokens<'_>) -> Vec<TokenStream> {
    let mut attributes = Vec::new();
    while tokens.sees("#") && tokens.after(1).peek_group(Delimiter::Bracket).is_some() {
        attributes.push(tokens.take(2).iter().cloned().collect());
    }
    attributes
}

impl Attributes {
    pub(super) fn parse(tokens: &mut Tokens<'_>, report: &mut Report) -> Attributes {
        let mut attributes = Attributes::default();
        while tokens.sees("#")
            && let Some(group) = tokens.after(1).peek_group(Delimiter::Bracket)
        {
            let whole = tokens.take(2).iter().cloned().collect();
            report.or_error(inside(group, |content| attributes.add(content, whole)));
        }
        attributes
    }

    fn add(&mut self, content: &mut Tokens<'_>, whole: TokenStream) -> Result<(), Mistake> {
        let name = content.ident().ok_or_else(|| content.expected("the name of an attribute"))?;
        match &*name.to_string() {
            "label" => {
                let text =
                    content.eat("=").then(|| syn::parse2::<syn::LitStr>(content.stream()).ok()).flatten();
                let text = text.ok_or_else(|| {
                    Mistake::new(name.span(), "a label needs its text")
                        .help(r#"write `#[label = "a number"]`"#)
                })?;
                self.label = Some((visible(&text.value()), name.span()));
            }
            "left_recursive" | "deterministic" if !content.is_empty() => {
                return Err(Mistake::new(content.span(), format!("`#[{name}]` takes no arguments")));
            }
            "left_recursive" => self.left_recursive = true,
            "deterministic" => self.deterministic = Some(name.span()),
            "doc" => self.docs.push(whole),
            "allow" => {
                let list = content
                    .group(Delimiter::Parenthesis)
                    .ok_or_else(|| content.expected("a list of warnings, such as `(ambiguous)`"))?;
                inside(list, |list| self.allow(list));
            }
            "warn" | "deny" | "forbid" | "expect" => self.lints.push(whole),
            other => {
                if let Some(meant) = nearest(other, ["left_recursive", "deterministic"]) {
                    return Err(Mistake::new(name.span(), format!("unknown attribute `{other}`"))
                        .help(format!("did you mean `#[{meant}]`?")));
                }
                self.others.push((other.into(), name.span(), whole));
            }
        }
        Ok(())
    }

    fn allow(&mut self, list: &mut Tokens<'_>) {
        while !list.is_empty() {
            let entry = list.until(|tokens| tokens.sees(","));
            list.eat(",");
            let lint =
                Lint::ALL.into_iter().find(|lint| entry.rest.len() == 1 && entry.sees_word(lint.name()));
            self.allowed.extend(lint);
            // `unused` is rustc's too, and covers unused labels.
            if matches!(lint, None | Some(Lint::Unused)) && !entry.sees_word("reason") {
                let entry = entry.stream();
                self.lints.push(quote!(#[allow(#entry)]));
            }
        }
    }
}
