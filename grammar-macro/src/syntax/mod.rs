//! The grammar as it is written, and its parser.

mod attribute;
mod builtin;
mod contents;
mod docs;
mod fragment;
mod habit;
mod header;
mod imports;
mod item;
mod level;
mod lexer;
mod literal;
mod merge;
mod print;
mod rule;
mod spellings;
mod statement;
mod tokens;
mod trees;

use proc_macro2::{Group, Ident, Span, TokenStream};
use syn::ext::IdentExt;

#[cfg(test)]
pub use self::habit::other_literal;
pub use self::{
    attribute::{Attributes, raw as raw_attributes, verdict},
    docs::Docs,
    fragment::{in_opened_action, in_pattern, open, spelling, with_content},
    header::parse,
    level::LintLevel,
    print::{join, tidy},
    statement::Statement,
    tokens::{Tokens, find_too_deep, inside},
    trees::{flatten, is_punct, is_word},
};
use crate::report::{Level, Lint, Place};
use crate::vecs::{CollectVec, PushAll};

pub struct Grammar {
    /// The path of the runtime crate.
    pub runtime: TokenStream,
    pub attributes: Attributes,
    pub visibility: TokenStream,
    pub name: Ident,
    pub generics: syn::Generics,
    pub arguments: Vec<Argument>,
    pub input: Input,
    pub uses: Vec<TokenStream>,
    pub lexers: Vec<Lexer>,
    pub spellings: Vec<Spelling>,
    pub rules: Vec<Rule>,
    /// Whether a mistake lost text that may have defined or used a rule.
    pub has_gaps: bool,
}

pub struct Argument {
    pub name: Ident,
    pub ty: TokenStream,
    pub is_mut: bool,
}

pub enum Input {
    Str,
    Bytes,
    /// A slice of this type.
    Tokens(TokenStream),
}

pub struct Lexer {
    /// The default lexer has none.
    pub name: Option<Ident>,
    pub skips: Vec<Terminal>,
    /// The rules after `reserve`.
    pub reserves: Vec<Ident>,
}

/// A line of `tokens`.
pub struct Spelling {
    pub text: Vec<u8>,
    pub pattern: Terminal,
}

pub struct Rule {
    pub attributes: Attributes,
    /// Empty unless the rule is `pub`.
    pub visibility: TokenStream,
    pub name: Ident,
    pub parameters: Vec<Ident>,
    pub ty: RuleType,
    pub alternatives: Vec<Alternative>,
    /// The levels of a `precedence` body, loosest first, without the atoms.
    pub levels: Option<Vec<Fixity>>,
    /// The labels of levels, each with its index. That of the atoms is the number of the other levels.
    pub level_labels: Vec<(Ident, usize)>,
    /// Whether a syntax error lost part of it.
    pub is_broken: bool,
    /// Numbers the `rules` in which it is written; 0 is the grammar itself.
    pub source: usize,
    /// Whether it is a `|=`. Once the grammar is parsed, there are none.
    pub is_extension: bool,
    /// Its name in each `|=` that adds to it.
    pub extensions: Vec<Ident>,
}

pub enum RuleType {
    /// None is written, so the value is the input matched.
    Slice,
    Written(TokenStream),
    Enum(Ident),
    Struct(Ident),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

pub struct Alternative {
    /// Docs and attributes for its variant.
    pub attributes: Vec<TokenStream>,
    pub items: Vec<Item>,
    pub ending: Ending,
    /// An index into the rule's levels.
    pub level: Option<usize>,
    pub place: Place,
}

pub enum Ending {
    None,
    Action { block: Group, can_fail: bool },
    Variant(Ident),
}

pub struct Item {
    pub label: Option<Ident>,
    pub kind: Kind,
    /// Without the label.
    pub place: Place,
}

pub enum Kind {
    Terminal(Terminal),
    /// A rule or a parameter, with its arguments.
    Name(Ident, Vec<Item>),
    /// `e::level`. The item is a `Name`.
    Level(Box<Item>, Ident),
    Group(Vec<Alternative>),
    Text(Vec<Alternative>),
    Repeat(Box<Item>, Count),
    List(Box<List>),
    /// `&` if the flag is set, and `!` if not.
    Look(bool, Box<Item>),
    Span,
    Error,
    /// `@with`, `@indent` or `@sized`.
    Within(Setting, Vec<Alternative>),
    Aligned,
    /// With the path of its function.
    Number(Box<Item>, Option<TokenStream>),
    /// `x{n}`, with the label.
    Counted(Box<Item>, Ident),
    Take(Length),
    Same(Ident),
}

/// What holds inside a group.
pub enum Setting {
    Lexer(Ident),
    Indent,
    Sized(Length),
}

pub enum Length {
    Fixed(usize),
    Label(Ident),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    Optional,
    Between(usize, Option<usize>),
}

pub struct List {
    pub item: Item,
    pub separator: Item,
    pub form: ListForm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ListForm {
    pub may_be_empty: bool,
    pub may_trail: bool,
}

pub struct Terminal {
    pub form: Form,
    /// Whether it is written with `b`.
    pub is_bytes: bool,
    /// Whether it is a literal that stands for a pattern, whose bindings no action then sees.
    pub is_spelled: bool,
    /// As it is written.
    pub text: String,
    pub place: Place,
}

pub enum Form {
    Literal {
        bytes: Vec<u8>,
        caseless: bool,
    },
    /// One character or byte; a range if the two differ.
    Range(u32, u32),
    /// A regex, with the path of its `@scan` function.
    Regex(String, Option<TokenStream>),
    /// A Rust pattern, with its guard.
    Pattern(TokenStream),
}

/// An identifier's text, without `r#`.
pub fn name_of(ident: &Ident) -> String {
    ident.unraw().to_string()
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

    /// Each place that names a lexer, with its rule.
    pub fn lexer_uses(&self) -> Vec<(&Rule, &Ident)> {
        let mut uses = Vec::new();
        for rule in &self.rules {
            uses.push_all(rule.attributes.lexer.iter().map(|name| (rule, name)));
            rule.walk(&mut |item| {
                if let Kind::Within(Setting::Lexer(name), _) = &item.kind {
                    uses.push((rule, name));
                }
            });
        }
        uses
    }

    /// The lint with the level that it has in a rule, or else in the grammar.
    pub fn lint(&self, rule: Option<&Rule>, lint: Lint) -> (Lint, Level) {
        let own = rule.into_iter().flat_map(|rule| &rule.attributes.levels);
        let levels = self.attributes.levels.iter().chain(own).filter(|(other, _)| *other == lint);
        (
            lint,
            levels.fold(
                Level::Warn,
                |before, &(_, level)| if before == Level::Forbid { before } else { level },
            ),
        )
    }

    pub fn allows(&self, rule: Option<&Rule>, lint: Lint) -> bool {
        self.lint(rule, lint).1 == Level::Allow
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
        let labelled = self.level_labels.iter().find(|(label, _)| is_same_name(label, name));
        labelled.map(|&(_, level)| level).or(self.levels.as_ref().filter(|_| name == "atom").map(Vec::len))
    }

    /// The label of a level with its colon, or nothing.
    pub fn label_of_level(&self, level: usize) -> String {
        join(
            self.level_labels.iter().filter(|&&(_, own)| own == level).map(|(label, _)| format!("{label}: ")),
            "",
        )
    }

    /// Its name and parameters, as they are written.
    pub fn head(&self) -> String {
        match &self.parameters[..] {
            [] => self.name.to_string(),
            parameters => format!("{}<{}>", self.name, join(parameters, ", ")),
        }
    }

    /// Calls `visit` with every item in the rule, outermost first.
    pub fn walk<'s>(&'s self, visit: &mut impl FnMut(&'s Item)) {
        self.alternatives.iter().flat_map(|alternative| &alternative.items).for_each(|item| item.walk(visit));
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
    pub fn walk<'s>(&'s self, visit: &mut impl FnMut(&'s Item)) {
        visit(self);
        for part in self.parts() {
            part.walk(visit);
        }
    }

    /// The items that stand directly in it.
    pub fn parts(&self) -> Vec<&Item> {
        match &self.kind {
            Kind::Name(_, arguments) => arguments.iter().collect_vec(),
            Kind::Group(cases) | Kind::Text(cases) | Kind::Within(_, cases) => {
                cases.iter().flat_map(|case| &case.items).collect_vec()
            }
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
