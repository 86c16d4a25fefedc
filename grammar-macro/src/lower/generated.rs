//! The types that `enum` and `struct` rules define: their fields and boxes.

mod dropped;
mod wrapped;

use std::{collections::HashSet, rc::Rc};

use quote::ToTokens;

use super::{
    Alternative, Build, Grammar, Item, Node, Ty,
    definition::{Field, Generated, Variant},
    generics,
    names::Names,
    types::Parameters,
};
use crate::vecs::CollectVec;
use crate::{
    graph,
    report::{Mistake, Report},
    syntax::{self, Ending, RuleType, is_same_name, join, name_of},
    terminal::Matcher,
};

/// The types' names, which rule types may refer to before the fields are known.
pub fn declare<'s>(grammar: &'s syntax::Grammar, names: &Names, report: &mut Report) -> Vec<Generated<'s>> {
    let mut types: Vec<Generated<'s>> = Vec::new();
    for (index, rule) in grammar.rules.iter().enumerate() {
        let (RuleType::Enum(name) | RuleType::Struct(name)) = &rule.ty else { continue };
        let key = name_of(name);
        if !rule.parameters.is_empty() || names.index(&rule.name) != Some(index) {
        } else if let Some(first) = types.iter().find(|ty| ty.key == key) {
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
                generics: HashSet::new(),
            });
        }
    }
    types
}

pub fn define(grammar: &mut Grammar<'_>, report: &mut Report) {
    // A copy that lacks some levels comes after one that has them all, which defines the variants.
    let (whole, parts): (Vec<usize>, Vec<usize>) =
        (0..grammar.rules.len()).partition(|&rule| grammar.rules[rule].floor == 0);
    for rule in whole.into_iter().chain(parts) {
        let &Ty::Generated(ty) = grammar.rules[rule].ty.plain() else { continue };
        let mut alternatives = std::mem::take(&mut grammar.rules[rule].alternatives);
        for alternative in &mut alternatives {
            grammar.types[ty].is_whole &= report.or_error(add_variant(grammar, ty, alternative)).is_some();
        }
        grammar.rules[rule].alternatives = alternatives;
        let Generated { name, is_enum, ref variants, ref mut is_whole, .. } = grammar.types[ty];
        if variants.is_empty() && std::mem::take(is_whole) {
            let help = if is_enum {
                "end an alternative with `=> Variant`"
            } else {
                "its fields come from an alternative without an action"
            };
            report.error(
                Mistake::new(name.span(), format!("no alternative says what `{name}` consists of"))
                    .help(help),
            );
        }
        grammar.rules[rule].is_broken |= !grammar.types[ty].is_whole;
    }
    place_boxes(grammar);
    wrapped::check(grammar, report);
    dropped::check(grammar, report);
    generics::find(grammar);
}

fn add_variant<'s>(
    grammar: &mut Grammar<'s>,
    ty: usize,
    alternative: &mut Alternative<'s>,
) -> Result<(), Mistake> {
    let Generated { name: type_name, is_enum, .. } = grammar.types[ty];
    let has_labels = alternative.items.iter().any(|item| item.label.is_some());
    let own_type = grammar.type_of_alternative(alternative).map(|found| open(grammar, &found));
    let name = match (&alternative.syntax.ending, own_type) {
        (Ending::Action { .. }, _) => return Ok(()),
        (Ending::Variant(name), _) => name,
        (Ending::None, Ok(found))
            if generated_in(grammar, &found) == Some(ty) && (is_enum || !has_labels) =>
        {
            return Ok(());
        }
        // Only rustc can tell whether an alias or an action's value is the enum.
        (Ending::None, Ok(found)) if is_enum && matches!(found.plain(), Ty::Written(..) | Ty::Unknown) => {
            return Ok(());
        }
        (Ending::None, Err(_)) if is_enum => return Ok(()),
        (Ending::None, _) if is_enum => {
            let mistake = Mistake::new(
                alternative.syntax.place,
                format!("this alternative does not say which variant of `{type_name}` it is"),
            );
            return Err(mistake.help("end it with `=> Variant`, or with an action"));
        }
        (Ending::None, _) => type_name,
    };
    if !has_labels && matches!(&alternative.items[..], [only] if says_nothing(grammar, only)) {
        alternative.fields.clear();
    }
    let field = |&index: &usize| {
        let item = &alternative.items[index];
        let hidden = |action| {
            Mistake::new(action, "a group with an action cannot be a field, as its type is not known")
                .help("move the group into a rule with a type")
        };
        Ok(Field {
            label: item.label,
            syntax: item.syntax,
            ty: open(grammar, &grammar.type_of(item).map_err(hidden)?),
        })
    };
    let fields = alternative.fields.iter().map(field).collect::<Result<Vec<_>, _>>()?;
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
    alternative.build = Build::Variant(ty, index);
    Ok(())
}

/// Whether a lone item would make a field that is always the same.
fn says_nothing(grammar: &Grammar<'_>, item: &Item<'_>) -> bool {
    match item.node {
        Node::Terminal(id, _) => {
            matches!(grammar.terminals.all[id].matcher, Matcher::Literal { .. } | Matcher::Pattern(_))
        }
        Node::EmptyText | Node::Unit | Node::Look(..) | Node::Probe(..) | Node::Aligned | Node::Error => true,
        _ => false,
    }
}

fn labels(fields: &[Field<'_>]) -> Vec<String> {
    fields.iter().filter_map(|field| field.label).map(name_of).collect_vec()
}

fn is_alike(a: &[Field<'_>], b: &[Field<'_>]) -> bool {
    let (ours, theirs) = (labels(a), labels(b));
    (a.len(), ours.len()) == (b.len(), theirs.len()) && ours.iter().all(|label| theirs.contains(label))
}

fn shape(fields: &[Field<'_>]) -> String {
    let labels = labels(fields);
    match (labels.len(), fields.len()) {
        (_, 0) => "no fields".into(),
        (0, 1) => "one unnamed field".into(),
        (0, count) => format!("{count} unnamed fields"),
        _ => format!("the fields `{{ {} }}`", join(labels, ", ")),
    }
}

/// The type, with the options and tuples that the user wrote around generated types laid open.
fn open(grammar: &Grammar<'_>, ty: &Ty) -> Ty {
    match ty {
        Ty::Tuple(parts) => Ty::Tuple(parts.iter().map(|part| open(grammar, part)).collect_vec()),
        Ty::Option(inner) => Ty::Option(open(grammar, inner).into()),
        Ty::Spanned(inner) => Ty::Spanned(open(grammar, inner).into()),
        Ty::Written(tokens, parameters) => syn::parse2(tokens.clone())
            .ok()
            .and_then(|written| open_written(grammar, &written, parameters))
            .unwrap_or_else(|| ty.clone()),
        _ => ty.clone(),
    }
}

fn open_written(grammar: &Grammar<'_>, written: &syn::Type, parameters: &Parameters) -> Option<Ty> {
    let part = |part: &syn::Type| open(grammar, &Ty::Written(part.to_token_stream(), parameters.clone()));
    match written {
        syn::Type::Paren(inner) => Some(part(&inner.elem)),
        syn::Type::Group(inner) => Some(part(&inner.elem)),
        syn::Type::Tuple(tuple) => Some(Ty::Tuple(tuple.elems.iter().map(part).collect_vec())),
        syn::Type::Path(path) => {
            let last = path.path.segments.last()?;
            if let Some(inner) = sole_argument(last).filter(|_| last.ident == "Option") {
                return Some(Ty::Option(part(inner).into())).filter(|ty| !held(grammar, ty).is_empty());
            }
            // Only a grammar that uses ours is sure not to mean a `Spanned` of its own.
            if let Some(inner) =
                sole_argument(last).filter(|_| last.ident == "Spanned" && grammar.has_spans())
            {
                return Some(Ty::Spanned(part(inner).into())).filter(|ty| !held(grammar, ty).is_empty());
            }
            Ty::of_parameter(parameters, path.path.get_ident()?).map(|ty| open(grammar, ty))
        }
        _ => None,
    }
}

/// The type in `Name<Type>`.
pub fn sole_argument(segment: &syn::PathSegment) -> Option<&syn::Type> {
    let syn::PathArguments::AngleBracketed(arguments) = &segment.arguments else { return None };
    if let syn::GenericArgument::Type(inner) = arguments.args.first()? { Some(inner) } else { None }
}

/// The generated type that an opened type is, with a span or without.
pub fn generated_in(grammar: &Grammar<'_>, ty: &Ty) -> Option<usize> {
    match ty {
        Ty::Generated(index) => Some(*index),
        Ty::Spanned(inner) => generated_in(grammar, inner),
        Ty::Written(tokens, _) => {
            let path = syn::parse2::<syn::Path>(tokens.clone()).ok()?;
            let (name, owners) = (&path.segments.last()?.ident, path.segments.len() - 1);
            let owner = owners.checked_sub(1).map(|index| &path.segments[index].ident);
            let is_here =
                owner.is_none_or(|owner| owner == "self" || is_same_name(owner, &grammar.syntax.name));
            grammar.type_named(name).filter(|_| is_here)
        }
        _ => None,
    }
}

/// The generated types that an opened type holds without a pointer.
fn held(grammar: &Grammar<'_>, ty: &Ty) -> Vec<usize> {
    match ty {
        Ty::Tuple(parts) => parts.iter().flat_map(|part| held(grammar, part)).collect_vec(),
        Ty::Option(inner) | Ty::Spanned(inner) => held(grammar, inner),
        _ => generated_in(grammar, ty).into_iter().collect_vec(),
    }
}

fn place_boxes(grammar: &mut Grammar<'_>) {
    fn boxed(grammar: &Grammar<'_>, ty: &Ty, holds_owner: &impl Fn(usize) -> bool) -> Ty {
        match ty {
            Ty::Tuple(parts) => {
                Ty::Tuple(parts.iter().map(|part| boxed(grammar, part, holds_owner)).collect_vec())
            }
            Ty::Option(inner) => Ty::Option(boxed(grammar, inner, holds_owner).into()),
            _ if generated_in(grammar, ty).is_some_and(holds_owner) => Ty::Boxed(Rc::new(ty.clone())),
            Ty::Spanned(_) if held(grammar, ty).into_iter().any(holds_owner) => {
                Ty::Boxed(Rc::new(ty.clone()))
            }
            _ => ty.clone(),
        }
    }
    let edges: Vec<Vec<usize>> = grammar
        .types
        .iter()
        .map(|ty| ty.fields().flat_map(|field| held(grammar, &field.ty)).collect_vec())
        .collect_vec();
    let components = graph::components(&edges);
    for owner in 0..grammar.types.len() {
        let holds_owner = |other: usize| components[other] == components[owner];
        let types: Vec<Ty> =
            grammar.types[owner].fields().map(|field| boxed(grammar, &field.ty, &holds_owner)).collect_vec();
        let fields = grammar.types[owner].variants.iter_mut().flat_map(|variant| &mut variant.fields);
        fields.zip(types).for_each(|(field, ty)| field.ty = ty);
    }
}
