//! Refuses names that `#[visit]` needs for itself.

use proc_macro2::Span;

use crate::{
    hash::Map,
    lower::Grammar,
    report::{Mistake, Report},
    syntax::name_of,
};

/// Whether the grammar asks for visitors, and can have them.
pub fn check(grammar: &Grammar<'_>, report: &mut Report) -> bool {
    let Some(span) = grammar.syntax.attributes.visit else { return false };
    let mut is_right = true;
    let lacks_types = grammar.types.is_empty() && !report.has_errors();
    let mut refuse = |span: Span, message: String, help: &str| {
        is_right = false;
        report.error(Mistake::new(span, message).help(help));
    };
    if lacks_types {
        let message = "`#[visit]` walks generated types, but this grammar has none";
        refuse(span, message.into(), "give a rule the type `enum Name` or `struct Name`");
    }
    // The type that each function walks.
    let mut functions: Map<String, usize> = Map::default();
    for (index, ty) in grammar.types.iter().enumerate() {
        if ty.key == "Visit" || ty.key == "VisitMut" {
            refuse(
                ty.name.span(),
                format!("`#[visit]` defines a trait named `{}`", ty.key),
                "rename this type",
            );
        }
        let walk = format!("walk_{}", ty.snake_name());
        let mut clash = None;
        for name in &[format!("{walk}_mut"), walk] {
            if let Some(other) = functions.insert(name.clone(), index) {
                let other = grammar.types[other].name;
                clash = Some(format!("`#[visit]` would define `{name}` for both `{other}` and this type"));
            }
        }
        if let Some(message) = clash {
            refuse(ty.name.span(), message, "rename one of them");
        }
    }
    for rule in &grammar.syntax.rules {
        if rule.is_public() && functions.contains_key(&name_of(&rule.name)) {
            refuse(
                rule.name.span(),
                format!("`#[visit]` defines a function named `{}`", rule.name),
                "rename this rule",
            );
        }
    }
    is_right
}
