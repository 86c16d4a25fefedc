//! Attributes on grammars and rules.

use proc_macro2::{Delimiter, Ident, Span, TokenStream};

use super::{
    Docs, LintLevel, name_of,
    tokens::{Tokens, inside},
};
use crate::report::{Lint, Mistake, Report, nearest, visible};

#[derive(Default)]
pub struct Attributes {
    pub label: Option<(String, Span)>,
    pub left_recursive: bool,
    pub lexer: Option<Ident>,
    pub deterministic: Option<Span>,
    pub allowed: Vec<Lint>,
    pub docs: Docs,
    /// Levels of rustc's and clippy's lints.
    pub lints: Vec<LintLevel>,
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
        match &*name_of(&name) {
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
            // In any other form it may be meant for a derive.
            "lexer"
                if content.sees("=")
                    && content.rest.len() == 2
                    && content.after(1).peek_ident().is_some() =>
            {
                if std::mem::replace(&mut self.lexer, content.after(1).ident()).is_some() {
                    return Err(Mistake::new(name.span(), "a rule has only one `#[lexer]`")
                        .help("to read a part of it with another, write `@with(name, items)`"));
                }
            }
            "left_recursive" => self.left_recursive = true,
            "deterministic" => self.deterministic = Some(name.span()),
            "doc" => _ = self.docs.add(&whole),
            "allow" | "expect" | "warn" | "deny" | "forbid" => {
                let list = content
                    .group(Delimiter::Parenthesis)
                    .ok_or_else(|| content.expected("a list of warnings, such as `(ambiguous)`"))?;
                inside(list, |list| self.add_levels(&name, list));
            }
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

    fn add_levels(&mut self, level: &Ident, list: &mut Tokens<'_>) {
        let (mut entries, mut reason) = (Vec::new(), None);
        while !list.is_empty() {
            let entry = list.until(|tokens| tokens.sees(","));
            list.eat(",");
            if entry.sees_word("reason") { reason = Some(entry.stream()) } else { entries.push(entry) }
        }
        for entry in entries {
            let level = LintLevel { level: level.clone(), lint: entry.stream(), reason: reason.clone() };
            let ours =
                Lint::ALL.into_iter().find(|lint| entry.rest.len() == 1 && entry.sees_word(lint.name()));
            let Some(ours) = ours.filter(|_| level.silences()) else {
                self.lints.push(level);
                continue;
            };
            self.allowed.push(ours);
            // `unused` is rustc's too, and covers unused labels.
            if ours == Lint::Unused {
                self.lints.push(level.relaxed());
            }
        }
    }
}
