//! Checks how alternatives end.

use crate::{
    lower::{Alternative, Build, Item, Node, Rule},
    report::{Mistake, Report},
    syntax::{self, Count, Ending, RuleType},
    vecs::{CollectVec, PushAll},
};

/// Checks the ending of an alternative of this rule, or else of a group.
pub fn check(alternative: &syntax::Alternative, rule: Option<&syntax::Rule>) -> Result<(), Mistake> {
    let ty = rule.map(|rule| &rule.ty);
    let has_no_type = matches!(ty, Some(RuleType::Slice));
    match (&alternative.ending, rule) {
        (Ending::Variant(_), _) if matches!(ty, Some(RuleType::Enum(_))) => Ok(()),
        (Ending::Variant(name), _) => {
            let mistake = Mistake::new(
                name.span(),
                format!("`=> {name}` names a variant, but only an alternative of an `enum` rule can"),
            );
            let typed = if has_no_type { " and give the rule a type" } else { "" };
            Err(mistake.help(format!(
                "for a value, write `=> {{ {name} }}`{typed}; all variants of a generated enum stand in its own rule, `rule: enum Name ::= ...`"
            )))
        }
        (Ending::Action { block, .. }, Some(rule)) if has_no_type => {
            let mistake =
                Mistake::new(block.span(), format!("the rule `{}` has an action but no type", rule.name));
            Err(mistake.help(format!(
                "write `{}: Type ::= ...`, with `()` as the type if the action is only for its effect",
                rule.head()
            )))
        }
        _ if alternative.attributes.is_empty() => Ok(()),
        _ => Err(Mistake::new(
            alternative.place,
            "only an alternative that ends in `=> Variant` can have docs or attributes",
        )
        .help("for a comment, write `//`")),
    }
}

/// Refuses `"x" { 1 }` where it is sure to be an action without its `=>`: it reads as a repetition,
/// whose value cannot be the rule's integer. False if there is one.
pub fn check_counts(rule: &Rule<'_>, report: &mut Report) -> bool {
    const INTEGERS: [&str; 12] =
        ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];
    let RuleType::Written(ty) = &rule.syntax.ty else { return true };
    let ty = ty.to_string();
    if !INTEGERS.contains(&ty.as_str()) {
        return true;
    }
    let mut is_right = true;
    let mut todo: Vec<&Alternative<'_>> = rule.alternatives.iter().rev().collect_vec();
    while let Some(alternative) = todo.pop() {
        if let Build::Action { .. } = alternative.build {
            continue;
        }
        let value = if let [only] = alternative.fields[..] { Some(&alternative.items[only]) } else { None };
        if let Some(Item { node: Node::Group(cases), .. }) = value {
            todo.push_all(cases.iter().rev());
        } else if let Some(last) = alternative.items.last()
            && let Node::Repeat(_, Count::Between(count, Some(most))) = last.node
            && count == most
            && value.is_none_or(|value| value.id == last.id)
        {
            is_right = false;
            report.error(
                Mistake::new(last.syntax.place.last, "an action needs `=>` before it")
                    .note(format!(
                        "without it, `{{{count}}}` repeats the item before it, which gives no `{ty}`"
                    ))
                    .help(format!("write `=> {{ {count} }}`")),
            );
        }
    }
    is_right
}
