//! Parses the attributes of grammars and rules.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

use super::{
    Docs, LintLevel, compact, name_of,
    tokens::{Tokens, inside},
    trees::{stream_of, trees_of},
};
use crate::{
    report::{Level, Lint, Mistake, Report, nearest, visible},
    vecs::CollectVec,
};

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
    /// All the rest.
    pub others: Vec<Foreign>,
}

/// An attribute that the macro does not know, and may pass on.
pub struct Foreign {
    pub name: String,
    pub span: Span,
    whole: TokenStream,
}

/// Takes attributes as they are, and leaves out a `cfg` that holds.
pub fn raw(tokens: &mut Tokens<'_>) -> Vec<TokenStream> {
    let mut attributes = Vec::new();
    while let Some(brackets) = tokens.peek_attribute() {
        let whole = stream_of(tokens.take(2));
        if verdict(brackets) != Some(true) {
            attributes.push(whole);
        }
    }
    attributes
}

/// Whether it holds, if these are the brackets of a `cfg` that rustc has been asked about.
pub fn verdict(brackets: &Group) -> Option<bool> {
    inside(brackets, |content| {
        if !content.sees_word("cfg") {
            return None;
        }
        match &*compact(&content.stream()) {
            "cfg(all())" => Some(true),
            "cfg(any())" => Some(false),
            _ => None,
        }
    })
}

/// The brackets of a whole attribute.
pub fn brackets_of(attribute: &TokenStream) -> Option<Group> {
    match trees_of(attribute.clone()).pop()? {
        TokenTree::Group(brackets) => Some(brackets),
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

/// Whether one of them is a `cfg` that does not hold.
pub fn is_off(attributes: &[TokenStream]) -> bool {
    for attribute in attributes {
        if let Some(brackets) = brackets_of(attribute)
            && verdict(&brackets) == Some(false)
        {
            return true;
        }
    }
    false
}

impl Attributes {
    /// Adds those of the others that can hold for several rules.
    pub(super) fn absorb(&mut self, others: &Attributes) {
        self.left_recursive |= others.left_recursive;
        // The nearer level has the last word.
        let mut levels = others.levels.clone();
        levels.append(&mut self.levels);
        self.levels = levels;
        let mut lints = others.lints.iter().map(LintLevel::relaxed).collect_vec();
        lints.append(&mut self.lints);
        self.lints = lints;
    }

    /// The name and the place of one that no rule can have.
    pub(super) fn only_for_grammars(&self) -> Option<(&'static str, Span)> {
        if let Some(span) = self.deterministic {
            Some(("deterministic", span))
        } else if let Some(span) = self.visit {
            Some(("visit", span))
        } else {
            Some(("located", self.located?))
        }
    }

    /// The `derive`s.
    pub fn derives(&self) -> TokenStream {
        self.others_where(|other| other.name == "derive")
    }

    /// The foreign attributes, other than `derive`s.
    pub fn foreign(&self) -> TokenStream {
        self.others_where(|other| other.name != "derive")
    }

    fn others_where(&self, holds: fn(&Foreign) -> bool) -> TokenStream {
        let mut found = TokenStream::new();
        for other in &self.others {
            if holds(other) {
                found.extend(other.whole.clone());
            }
        }
        found
    }

    /// The place of one that `absorb` would lose.
    pub(super) fn unshared(&self) -> Option<Span> {
        if let Some((_, span)) = self.label {
            Some(span)
        } else if let Some(name) = &self.lexer {
            Some(name.span())
        } else if let Some(span) = self.replace.or(self.spanned) {
            Some(span)
        } else if let Some((_, span)) = self.only_for_grammars() {
            Some(span)
        } else {
            Some(self.others.first()?.span)
        }
    }

    pub(super) fn parse(tokens: &mut Tokens<'_>, report: &mut Report) -> Attributes {
        let mut attributes = Attributes::default();
        while let Some(brackets) = tokens.peek_attribute() {
            let whole = stream_of(tokens.take(2));
            if verdict(brackets) != Some(true) {
                report.or_error(inside(brackets, |content| attributes.add(content, whole)));
            }
        }
        attributes
    }

    fn add(&mut self, content: &mut Tokens<'_>, whole: TokenStream) -> Result<(), Mistake> {
        let name = content.ident().ok_or_else(|| content.expected("the name of an attribute"))?;
        match &*name_of(&name) {
            "label" => self.label = Some((label_text(&name, content)?, name.span())),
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
                if let Some(meant) = nearest(other, &["left_recursive", "deterministic"]) {
                    return Err(Mistake::new(name.span(), format!("unknown attribute `{other}`"))
                        .help(format!("did you mean `#[{meant}]`?")));
                }
                self.others.push(Foreign { name: other.into(), span: name.span(), whole });
            }
        }
        Ok(())
    }

    fn add_levels(&mut self, level: &Ident, list: &mut Tokens<'_>) {
        let (mut entries, mut reason) = (Vec::new(), None);
        while !list.is_empty() {
            let entry = list.until_sign(",");
            list.eat(",");
            if entry.sees_word("reason") { reason = Some(entry.stream()) } else { entries.push(entry) }
        }
        for entry in &entries {
            let level = LintLevel { level: level.clone(), lint: entry.stream(), reason: reason.clone() };
            let ours = Lint::ALL.iter().find(|lint| entry.rest.len() == 1 && entry.sees_word(lint.name()));
            let Some(&ours) = ours else {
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

/// Reads what follows the name in `#[label = "text"]`.
fn label_text(name: &Ident, content: &mut Tokens<'_>) -> Result<String, Mistake> {
    if content.eat("=")
        && let Ok(text) = syn::parse2::<syn::LitStr>(content.stream())
    {
        return Ok(visible(&text.value()));
    }
    Err(Mistake::new(name.span(), "a label needs its text").help(r#"write `#[label = "a number"]`"#))
}
