//! Answers questions about the grammar as it is written, and walks through its items.

use proc_macro2::{Ident, Span};
use syn::ext::IdentExt;

use super::{
    Alternative, Count, Ending, Form, Grammar, Input, Item, Kind, Length, Lexer, Rule, RuleType, Setting,
    Terminal, join,
};
use crate::vecs::CollectVec;

/// An identifier's text, without `r#`.
pub fn name_of(ident: &Ident) -> String {
    ident.unraw().to_string()
}

pub fn names_of(idents: &[Ident]) -> Vec<String> {
    idents.iter().map(name_of).collect_vec()
}

/// Whether they are one name, as `r#a` and `a` are.
pub fn is_same_name(a: &Ident, b: &Ident) -> bool {
    name_of(a) == name_of(b)
}

impl Input {
    /// The terminal that matches any one character, byte or token.
    pub fn any(&self) -> &'static str {
        match self {
            Input::Str => "r\"(?s).\"",
            Input::Bytes => "br\"(?s).\"",
            Input::Tokens(_) => "[_]",
        }
    }

    pub fn how_to_match_any(&self) -> String {
        let unit = match self {
            Input::Str => "character",
            Input::Bytes => "byte",
            Input::Tokens(_) => "token",
        };
        format!("for any {unit}, write `{}`", self.any())
    }
}

impl Grammar {
    /// Under a lexer, `!r"(?s)."` would hold before every other token too.
    pub fn how_to_match_the_end(&self) -> String {
        format!("the end of the input is `!{}`", if self.has_lexer() { "[_]" } else { self.input.any() })
    }

    /// Whether it has a default lexer, or a named one.
    pub fn has_lexer(&self) -> bool {
        !self.lexers.is_empty()
    }

    pub fn default_lexer(&self) -> Option<&Lexer> {
        self.lexers.iter().find(|lexer| lexer.name.is_none())
    }

    /// Whether some `#[lexer]` or `@with` says `none`.
    pub fn uses_lexer_none(&self) -> bool {
        self.lexer_uses().iter().any(|(_, name)| *name == "none")
    }

    pub fn rule_names(&self) -> Vec<String> {
        self.rules.iter().map(|rule| name_of(&rule.name)).collect_vec()
    }

    /// Each place that names a lexer, with its rule.
    pub fn lexer_uses(&self) -> Vec<(&Rule, &Ident)> {
        let mut uses = Vec::new();
        for rule in &self.rules {
            if let Some(name) = &rule.attributes.lexer {
                uses.push((rule, name));
            }
            rule.walk(&mut |item| {
                if let Kind::Within(Setting::Lexer(name), _) = &item.kind {
                    uses.push((rule, name));
                }
            });
        }
        uses
    }

    /// Whether a rule's value is `Spanned`.
    pub fn is_spanned(&self, rule: &Rule) -> bool {
        rule.attributes.spanned.is_some() || self.attributes.spanned.is_some() && rule.generates_type()
    }

    pub fn is_located(&self) -> bool {
        self.attributes.located.is_some() && matches!(self.input, Input::Tokens(_))
    }
}

impl Rule {
    pub fn is_public(&self) -> bool {
        !self.visibility.is_empty()
    }

    pub fn generates_type(&self) -> bool {
        matches!(self.ty, RuleType::Enum(_) | RuleType::Struct(_))
    }

    /// The position of its parameter with this name.
    pub fn parameter(&self, name: &Ident) -> Option<usize> {
        self.parameters.iter().position(|parameter| is_same_name(parameter, name))
    }

    /// The index of the level with this label.
    pub fn level(&self, name: &Ident) -> Option<usize> {
        for (label, level) in &self.level_labels {
            if is_same_name(label, name) {
                return Some(*level);
            }
        }
        if name == "atom" { Some(self.levels.as_ref()?.len()) } else { None }
    }

    /// The label of a level with its colon, or nothing.
    pub fn label_of_level(&self, level: usize) -> String {
        let mut text = String::new();
        for (label, own) in &self.level_labels {
            if *own == level {
                text += &format!("{label}: ");
            }
        }
        text
    }

    /// Its name and parameters, as they are written.
    pub fn head(&self) -> String {
        match &self.parameters[..] {
            [] => self.name.to_string(),
            parameters => format!("{}<{}>", self.name, join(parameters)),
        }
    }

    /// Calls `visit` with every item in the rule, outermost first.
    pub fn walk<'s>(&'s self, visit: &mut dyn FnMut(&'s Item)) {
        for item in items_of(&self.alternatives) {
            item.walk(visit);
        }
    }
}

impl Alternative {
    /// The label of one of its items, if a later item refers to it.
    pub fn label_in_use(&self, index: usize) -> Option<&Ident> {
        let label = self.items[index].label.as_ref()?;
        let mut is_used = false;
        for item in &self.items[index + 1..] {
            item.walk(&mut |part| match &part.kind {
                Kind::Counted(_, name)
                | Kind::Same(name)
                | Kind::Take(Length::Label(name))
                | Kind::Within(Setting::Sized(Length::Label(name)), _) => {
                    is_used |= is_same_name(name, label)
                }
                _ => {}
            });
        }
        is_used.then_some(label)
    }
}

impl Count {
    pub fn may_be_empty(self) -> bool {
        matches!(self, Count::Optional | Count::Between(0, _))
    }
}

impl Terminal {
    /// Whether it is `[_]`.
    pub fn is_any(&self) -> bool {
        matches!(&self.form, Form::Pattern(pattern) if pattern.to_string() == "_")
    }
}

impl Item {
    pub fn span(&self) -> Span {
        self.place.first
    }

    /// Calls `visit` with this item and every item in it.
    pub fn walk<'s>(&'s self, visit: &mut dyn FnMut(&'s Item)) {
        visit(self);
        for part in self.parts() {
            part.walk(visit);
        }
    }

    /// The items that stand directly in it.
    pub fn parts(&self) -> Vec<&Item> {
        match &self.kind {
            Kind::Name(_, arguments) => arguments.iter().collect_vec(),
            Kind::Group(cases) | Kind::Text(cases) | Kind::Within(_, cases) => items_of(cases),
            Kind::Repeat(item, _)
            | Kind::Look(_, item)
            | Kind::Level(item, _)
            | Kind::Number(item, _)
            | Kind::Counted(item, _) => vec![item],
            Kind::List(list) => vec![&list.item, &list.separator],
            Kind::Terminal(_) | Kind::Span | Kind::Error | Kind::Aligned | Kind::Take(_) | Kind::Same(_) => {
                Vec::new()
            }
        }
    }

    /// Its alternatives, if it is some kind of group.
    pub fn cases(&self) -> &[Alternative] {
        match &self.kind {
            Kind::Group(cases) | Kind::Text(cases) | Kind::Within(_, cases) => cases,
            _ => &[],
        }
    }

    /// The item inside any parentheses that change nothing.
    pub fn bare(&self) -> &Item {
        match &self.kind {
            Kind::Group(alternatives) => sole_item(alternatives).map_or(self, Item::bare),
            _ => self,
        }
    }
}

/// The items that stand directly in the alternatives.
pub fn items_of(alternatives: &[Alternative]) -> Vec<&Item> {
    let mut items = Vec::new();
    for alternative in alternatives {
        for item in &alternative.items {
            items.push(item);
        }
    }
    items
}

/// Whether a group is `()`.
pub fn is_unit(alternatives: &[Alternative]) -> bool {
    matches!(alternatives, [Alternative { items, ending: Ending::None, .. }] if items.is_empty())
}

/// The item that is all there is in a group, if it has no label and no action.
pub fn sole_item(alternatives: &[Alternative]) -> Option<&Item> {
    let [Alternative { items, ending: Ending::None, .. }] = alternatives else { return None };
    if let [only @ Item { label: None, .. }] = &items[..] { Some(only) } else { None }
}

/// The name of a generic parameter; of a lifetime, with its `'`.
pub fn parameter_name(parameter: &syn::GenericParam) -> String {
    match parameter {
        syn::GenericParam::Lifetime(parameter) => parameter.lifetime.to_string(),
        syn::GenericParam::Type(parameter) => name_of(&parameter.ident),
        syn::GenericParam::Const(parameter) => name_of(&parameter.ident),
    }
}
