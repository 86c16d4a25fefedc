//! Levels of rustc's and clippy's lints.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use crate::report::Level;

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

    pub(super) fn is_of_actions(&self) -> bool {
        OF_ACTIONS.contains(&self.lint.to_string().as_str())
    }

    /// Whether it may be meant for the name or the docs of a `pub` rule's function.
    pub(super) fn is_of_entry(&self) -> bool {
        let lint = self.lint.to_string().replace(' ', "");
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
