//! Parses the macro's input into the grammar as it is written, whose types are defined here.

mod attribute;
mod builtin;
mod contents;
mod docs;
mod fragment;
mod habit;
mod header;
mod imports;
mod item;
mod lexer;
mod lints;
mod literal;
mod merge;
mod precedence;
mod print;
mod query;
mod rule;
mod spellings;
mod statement;
mod tokens;
mod trees;

use proc_macro2::{Group, Ident, TokenStream};

#[cfg(test)]
pub use self::habit::other_literal;
pub use self::{
    attribute::{Attributes, brackets_of, raw as raw_attributes, verdict},
    docs::Docs,
    fragment::{in_opened_action, in_pattern, open, spelling},
    header::parse,
    lints::LintLevel,
    print::{compact, join, tidy},
    query::{is_same_name, is_unit, items_of, name_of, names_of, parameter_name, sole_item},
    statement::Statement,
    tokens::{Tokens, find_too_deep, inside},
    trees::{find_punct, find_word, flatten, is_punct, is_word, stream_of, trees_of, with_content},
};
use crate::report::Place;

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
