//! Defines the types of `enum` and `struct` rules: their variants and fields.

mod boxes;
mod dropped;
mod wrapped;

use proc_macro2::Ident;

use super::{
    Alternative, Build, Grammar, Item, Node, RuleId, Ty,
    definition::{Field, Generated, Variant},
    generics,
    names::Names,
    types::generated_in,
};
use crate::{
    hash::Set,
    report::{Mistake, Report},
    syntax::{self, Ending, RuleType, name_of},
    terminal::Matcher,
};

/// The types' names, which rule types may refer to before the fields are known.
pub fn declare<'s>(grammar: &'s syntax::Grammar, names: &Names, report: &mut Report) -> Vec<Generated<'s>> {
    let mut types: Vec<Generated<'s>> = Vec::new();
    for (index, rule) in grammar.rules.iter().enumerate() {
        let (RuleType::Enum(name) | RuleType::Struct(name)) = &rule.ty else { continue };
        let key = name_of(name);
        if !rule.parameters.is_empty() || names.index(&rule.name) != Some(index) {
            continue;
        }
        if let Some(first) = types.iter().find(|ty| ty.key == key) {
            let mistake = Mistake::new(
                name.span(),
                format!("the rule `{}` already defines the type `{name}`", first.rule.name),
            );
            report.error(mistake.help(format!(
                "to give this rule the same type, write `{}: {name} ::= ...`, and build it in actions",
                rule.name
            )));
        } else {
            types.push(Generated {
                rule,
                name,
                key,
                is_enum: matches!(rule.ty, RuleType::Enum(_)),
                is_whole: !rule.is_broken,
                variants: Vec::new(),
                generics: Set::default(),
            });
        }
    }
    types
}

pub fn define(grammar: &mut Grammar<'_>, report: &mut Report) {
    // A copy that lacks some levels comes after one that has them all, which defines the variants.
    for rule in 0..grammar.rules.len() {
        if grammar.rules[rule].floor == 0 {
            add_variants(grammar, rule, report);
        }
    }
    for rule in 0..grammar.rules.len() {
        if grammar.rules[rule].floor > 0 {
            add_variants(grammar, rule, report);
        }
    }
    boxes::place(grammar);
    wrapped::check(grammar, report);
    dropped::check(grammar, report);
    generics::find(grammar);
}

fn add_variants(grammar: &mut Grammar<'_>, rule: RuleId, report: &mut Report) {
    let &Ty::Generated(ty) = grammar.rules[rule].ty.plain() else { return };
    let mut alternatives = std::mem::take(&mut grammar.rules[rule].alternatives);
    for alternative in &mut alternatives {
        grammar.types[ty].is_whole &= report.or_error(add_variant(grammar, ty, alternative)).is_some();
    }
    grammar.rules[rule].alternatives = alternatives;
    let own = &mut grammar.types[ty];
    if own.variants.is_empty() && own.is_whole {
        own.is_whole = false;
        let help = if own.is_enum {
            "end an alternative with `=> Variant`"
        } else {
            "its fields come from an alternative without an action"
        };
        let message = format!("no alternative says what `{}` consists of", own.name);
        report.error(Mistake::new(own.name.span(), message).help(help));
    }
    grammar.rules[rule].is_broken |= !own.is_whole;
}

fn has_labels(alternative: &Alternative<'_>) -> bool {
    alternative.items.iter().any(|item| item.label.is_some())
}

/// The name of the variant or the struct that an alternative builds. `None` if its value has the type
/// already.
fn variant_name<'s>(
    grammar: &Grammar<'s>,
    ty: usize,
    alternative: &Alternative<'s>,
) -> Result<Option<&'s Ident>, Mistake> {
    match &alternative.syntax.ending {
        Ending::Action { .. } => return Ok(None),
        Ending::Variant(name) => return Ok(Some(name)),
        Ending::None => {}
    }
    let Generated { name, is_enum, .. } = grammar.types[ty];
    let found = boxes::open(grammar, &grammar.type_of_alternative(alternative).unwrap_or(Ty::Unknown));
    let is_own = generated_in(grammar, &found) == Some(ty);
    if !is_enum {
        return Ok(if is_own && !has_labels(alternative) { None } else { Some(name) });
    }
    // Only rustc can tell whether an alias or an action's value is the enum.
    if is_own || matches!(found.plain(), Ty::Written(..) | Ty::Unknown) {
        return Ok(None);
    }
    let message = format!("this alternative does not say which variant of `{name}` it is");
    Err(Mistake::new(alternative.syntax.place, message).help("end it with `=> Variant`, or with an action"))
}

fn fields_of<'s>(grammar: &Grammar<'s>, alternative: &Alternative<'s>) -> Result<Vec<Field<'s>>, Mistake> {
    let mut fields = Vec::new();
    for &index in &alternative.fields {
        let item = &alternative.items[index];
        let ty = grammar.type_of(item).map_err(|action| {
            Mistake::new(action, "a group with an action cannot be a field, as its type is not known")
                .help("move the group into a rule with a type")
        })?;
        fields.push(Field { label: item.label, syntax: item.syntax, ty: boxes::open(grammar, &ty) });
    }
    Ok(fields)
}

fn add_variant<'s>(
    grammar: &mut Grammar<'s>,
    ty: usize,
    alternative: &mut Alternative<'s>,
) -> Result<(), Mistake> {
    let Some(name) = variant_name(grammar, ty, alternative)? else { return Ok(()) };
    if !has_labels(alternative) && matches!(&alternative.items[..], [only] if says_nothing(grammar, only)) {
        alternative.fields.clear();
    }
    let fields = fields_of(grammar, alternative)?;
    let variants = &mut grammar.types[ty].variants;
    let key = name_of(name);
    let index = variants.iter().position(|variant| variant.key == key).unwrap_or(variants.len());
    match variants.get_mut(index) {
        None => variants.push(Variant { name, key, alternatives: vec![alternative.syntax], fields }),
        // This is another copy of the same rule.
        Some(first) if first.alternatives.iter().any(|&known| std::ptr::eq(known, alternative.syntax)) => {
            if !is_alike(&first.fields, &fields) {
                let mistake = Mistake::new(
                    alternative.syntax.place,
                    "this is read with a lexer and without, but `[_]` is a token under one and a byte under none",
                );
                return Err(mistake.help("write `@text([_])`, which is the input slice under both"));
            }
        }
        Some(first) if is_alike(&first.fields, &fields) => first.alternatives.push(alternative.syntax),
        Some(first) => {
            let mistake = format!(
                "this alternative gives `{name}` {}, but an earlier one gives it {}",
                shape(&fields),
                shape(&first.fields)
            );
            return Err(Mistake::new(alternative.syntax.place, mistake)
                .help("give both the same labels, or build one with an action"));
        }
    }
    alternative.build = Build::Variant { ty, variant: index };
    Ok(())
}

/// Whether a lone item would make a field that is always the same.
fn says_nothing(grammar: &Grammar<'_>, item: &Item<'_>) -> bool {
    match item.node {
        Node::Terminal(id, _) => {
            matches!(grammar.terminals.all[id].matcher, Matcher::Literal { .. } | Matcher::Pattern(_))
        }
        Node::EmptyText
        | Node::Unit
        | Node::Look { .. }
        | Node::Probe { .. }
        | Node::Aligned
        | Node::Error => true,
        _ => false,
    }
}

fn labels(fields: &[Field<'_>]) -> Vec<String> {
    let mut labels = Vec::new();
    for field in fields {
        if let Some(label) = field.label {
            labels.push(name_of(label));
        }
    }
    labels
}

fn is_alike(a: &[Field<'_>], b: &[Field<'_>]) -> bool {
    let (ours, theirs) = (labels(a), labels(b));
    a.len() == b.len() && ours.len() == theirs.len() && ours.iter().all(|label| theirs.contains(label))
}

fn shape(fields: &[Field<'_>]) -> String {
    let labels = labels(fields);
    match fields.len() {
        0 => "no fields".into(),
        _ if !labels.is_empty() => format!("the fields `{{ {} }}`", labels.join(", ")),
        1 => "one unnamed field".into(),
        count => format!("{count} unnamed fields"),
    }
}
