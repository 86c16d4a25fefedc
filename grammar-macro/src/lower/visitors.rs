//! Refuses names that `#[visit]` needs for itself.

use std::collections::HashMap;

use crate::{
    lower::Grammar,
    report::{Mistake, Report},
    syntax::name_of,
};

/// Whether the grammar asks for visitors, and can have them.
pub fn check(grammar: &Grammar<'_>, report: &mut Report) -> bool {
    let Some(span) = grammar.syntax.attributes.visit else { return false };
    let mut mistakes = Vec::new();
    if grammar.types.is_empty() && !report.has_errors() {
        let mistake = Mistake::new(span, "`#[visit]` walks generated types, but this grammar has none");
        mistakes.push(mistake.help("give a rule the type `enum Name` or `struct Name`"));
    }
    let mut functions = HashMap::new();
    for ty in &grammar.types {
        if ["Visit", "VisitMut"].contains(&ty.key.as_str()) {
            mistakes.push(
                Mistake::new(ty.name.span(), format!("`#[visit]` defines a trait named `{}`", ty.key))
                    .help("rename this type"),
            );
        }
        let name = format!("walk_{}", ty.snake_name());
        let taken = [format!("{name}_mut"), name]
            .map(|name| functions.insert(name.clone(), ty.name).map(|other| (name, other)));
        if let Some((name, other)) = taken.into_iter().flatten().last() {
            mistakes.push(
                Mistake::new(
                    ty.name.span(),
                    format!("`#[visit]` would define `{name}` for both `{other}` and this type"),
                )
                .help("rename one of them"),
            );
        }
    }
    for rule in grammar
        .syntax
        .rules
        .iter()
        .filter(|rule| rule.is_public() && functions.contains_key(&name_of(&rule.name)))
    {
        mistakes.push(
            Mistake::new(rule.name.span(), format!("`#[visit]` defines a function named `{}`", rule.name))
                .help("rename this rule"),
        );
    }
    let is_right = mistakes.is_empty();
    mistakes.into_iter().for_each(|mistake| report.error(mistake));
    is_right
}
