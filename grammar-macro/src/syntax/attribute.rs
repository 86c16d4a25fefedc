//! Attributes on grammars and rules.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

use super::{
    Docs, LintLevel, name_of,
    tokens::{Tokens, inside},
};
use crate::report::{Level, Lint, Mistake, Report, nearest, visible};

#[derive(Default)]
pub struct Attributes {
    pub label: Option<(String, Span)>,
    pub left_recursive: bool,
    pub lexer: Option<Ident>,
    pub replace: Option<Span>,
    pub deterministic: Option<Span>,
    pub spanned: Option<Span>,
    pub visit: Option<Span>,
    pub located: Option<Span>,
    /// Of the macro's own warnings. The last counts.
    pub levels: Vec<(Lint, Level)>,
    pub docs: Docs,
    /// Levels of rustc's and clippy's lints.
    pub lints: Vec<LintLevel>,
    /// All the rest, each with its name.
    pub others: Vec<(String, Span, TokenStream)>,
}

/// Takes attributes as they are, and leaves out a `cfg` that holds.
pub fn raw(tokens: &mut Tokens<'_>) -> Vec<TokenStream> {
    let mut attributes = Vec::new();
    while tokens.sees("#")
        && let Some(group) = tokens.after(1).peek_group(Delimiter::Bracket)
    {
        let whole = tokens.take(2).iter().cloned().collect();
        attributes.extend((inside(group, |content| verdict(content)) != Some(true)).then_some(whole));
    }
    attributes
}

/// Whether it holds, if this is the content of a `cfg` that rustc has been asked about.
pub fn verdict(content: &Tokens<'_>) -> Option<bool> {
    match &*content.sees_word("cfg").then(|| content.stream().to_string().replace(' ', ""))? {
        "cfg(all())" => Some(true),
        "cfg(any())" => Some(false),
        _ => None,
    }
}

/// Takes the attributes of something that can have none but `cfg`, and says whether it is to stay.
pub fn is_on(tokens: &mut Tokens<'_>) -> bool {
    let mut after = *tokens;
    let attributes = raw(&mut after);
    let is_on = !is_off(&attributes);
    if attributes.is_empty() || !is_on {
        *tokens = after;
    }
    is_on
}

pub fn is_off(attributes: &[TokenStream]) -> bool {
    let mut tokens = attributes.iter().cloned().flatten();
    tokens.any(|token| matches!(token, TokenTree::Group(group) if inside(&group, |content| verdict(content)) == Some(false)))
}

impl Attributes {
    /// Adds those of the others that can hold for several rules.
    pub(super) fn absorb(&mut self, others: &Attributes) {
        self.left_recursive |= others.left_recursive;
        // The nearer level has the last word.
        self.levels.splice(..0, others.levels.iter().copied());
        self.lints.splice(..0, others.lints.iter().map(LintLevel::relaxed));
    }

    /// The name and the place of one that no rule can have.
    pub(super) fn only_for_grammars(&self) -> Option<(&'static str, Span)> {
        let all = [("deterministic", self.deterministic), ("visit", self.visit), ("located", self.located)];
        all.into_iter().find_map(|(name, span)| Some((name, span?)))
    }

    /// The `derive`s, or else all the other foreign attributes.
    pub fn foreign(&self, derives: bool) -> Vec<&TokenStream> {
        self.others
            .iter()
            .filter(|(name, ..)| (name == "derive") == derives)
            .map(|(.., attribute)| attribute)
            .collect()
    }

    /// The place of one that `absorb` would lose.
    pub(super) fn unshared(&self) -> Option<Span> {
        let own = self.label.as_ref().map(|(_, span)| *span).or(self.lexer.as_ref().map(Ident::span));
        own.or(self.replace)
            .or(self.spanned)
            .or(self.only_for_grammars().map(|(_, span)| span))
            .or(self.others.first().map(|(_, span, _)| *span))
    }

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
        if verdict(content) == Some(true) {
            return Ok(());
        }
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
            "spanned" if content.is_empty() => self.spanned = Some(name.span()),
            "visit" if content.is_empty() => self.visit = Some(name.span()),
            "located" if content.is_empty() => self.located = Some(name.span()),
            "replace" if content.is_empty() => self.replace = Some(name.span()),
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
            let Some(ours) = ours else {
                self.lints.push(level);
                continue;
            };
            self.levels.push((ours, level.meaning()));
            // `unused` is rustc's too, and covers unused labels.
            if ours == Lint::Unused {
                self.lints.push(level.relaxed());
            }
        }
    }
}
