//! The lint levels that attributes set: of rustc's and clippy's lints, and of the macro's own warnings.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::{Grammar, Rule, compact};
use crate::report::{Level, Lint};

/// Lints that fire only in actions, and there whatever the types are.
const OF_ACTIONS: [&str; 6] = [
    "unused_assignments",
    "unused_braces",
    "unused_labels",
    "unused_mut",
    "unused_parens",
    "unused_variables",
];

/// One lint of an attribute such as `#[expect(a, b, reason = "..")]`.
#[derive(Clone)]
pub struct LintLevel {
    pub(super) level: Ident,
    pub(super) lint: TokenStream,
    /// With its `reason =`.
    pub(super) reason: Option<TokenStream>,
}

impl LintLevel {
    /// The same, with `allow` for `expect`. rustc wants each copy of an `expect` fulfilled, so one
    /// can stay only where the lint is sure to fire if it does anywhere.
    pub fn relaxed(&self) -> LintLevel {
        let level =
            if self.level == "expect" { Ident::new("allow", self.level.span()) } else { self.level.clone() };
        LintLevel { level, ..self.clone() }
    }

    pub(super) fn meaning(&self) -> Level {
        match &*self.level.to_string() {
            "warn" => Level::Warn,
            "deny" => Level::Deny,
            "forbid" => Level::Forbid,
            _ => Level::Allow,
        }
    }

    pub fn silences(&self) -> bool {
        self.level == "allow" || self.level == "expect"
    }

    fn is_of_actions(&self) -> bool {
        OF_ACTIONS.contains(&self.lint.to_string().as_str())
    }

    /// Whether it may be meant for the name or the docs of a `pub` rule's function.
    fn is_of_entry(&self) -> bool {
        let lint = compact(&self.lint);
        ["non_snake_case", "nonstandard_style", "rustdoc::", "clippy::doc_"]
            .iter()
            .any(|name| lint.starts_with(name))
    }
}

impl ToTokens for LintLevel {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (level, lint, reason) = (&self.level, &self.lint, self.reason.iter());
        tokens.extend(quote!(#[#level(#lint #(, #reason)*)]));
    }
}

impl Grammar {
    /// The lint with the level that it has in a rule, or else in the grammar.
    pub fn lint(&self, rule: Option<&Rule>, lint: Lint) -> (Lint, Level) {
        let mut level = level_after(&self.attributes.levels, lint, Level::Warn);
        if let Some(rule) = rule {
            level = level_after(&rule.attributes.levels, lint, level);
        }
        (lint, level)
    }

    pub fn allows(&self, rule: Option<&Rule>, lint: Lint) -> bool {
        self.lint(rule, lint).1 == Level::Allow
    }
}

/// What some attributes make of the level that a lint has around them.
fn level_after(levels: &[(Lint, Level)], lint: Lint, mut level: Level) -> Level {
    for &(other, new) in levels {
        if other == lint && level != Level::Forbid {
            level = new;
        }
    }
    level
}

/// A rule's lint levels are copied to its type, to each instance and to its `pub` function. An
/// `expect` stays on the rule functions only if it cannot be meant for another copy.
pub fn relax_expectations(rule: &mut Rule) {
    let (is_public, is_copied) = (rule.is_public(), rule.generates_type() || !rule.parameters.is_empty());
    for level in &mut rule.attributes.lints {
        if is_copied && !level.is_of_actions() || is_public && level.is_of_entry() {
            *level = level.relaxed();
        }
    }
}
