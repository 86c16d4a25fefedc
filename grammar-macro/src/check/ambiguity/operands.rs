//! The cures for parses that part in a `precedence`.

use super::{
    cure::{Cure, refusal, refusal_of_first},
    parses::Event,
    parting::{Holder, Parting, Side},
};
use crate::{
    analysis::Origin,
    lower::{Alternative, Item, Rule, written_out},
    syntax::Kind,
};

const KEEP_OUT: &str = "to allow no operator of that level or a looser one there, unless in brackets";

pub fn cure(parting: &Parting<'_>) -> Option<Cure> {
    let rule = &parting.context.grammar.rules[parting.rule];
    rule.syntax.levels.as_ref()?;
    let is_own = |leaf: &&Alternative<'_>| rule.alternatives.iter().any(|own| own.id == leaf.id);
    let [first, second] = parting.sides;
    if let Some(cure) = [first.leaf, second.leaf]
        .into_iter()
        .flatten()
        .filter(is_own)
        .find_map(|leaf| false_operand(parting, leaf))
    {
        return Some(cure);
    }
    match (first.leaf.filter(is_own)?, second.leaf) {
        (operator, None) => open_end(parting, operator),
        _ => rivals(parting, first, second).or_else(|| rivals(parting, second, first)),
    }
}

fn is_copy(parting: &Parting<'_>, other: usize) -> bool {
    let rules = &parting.context.grammar.rules;
    std::ptr::eq(rules[other].syntax, rules[parting.rule].syntax)
}

/// An operator that begins with `e::level`, which makes it a prefix one.
fn false_operand(parting: &Parting<'_>, operator: &Alternative<'_>) -> Option<Cure> {
    let item = *operator.steps().first().filter(|_| operator.syntax.level.is_some())?;
    let Kind::Level(call, _) = &item.syntax.kind else { return None };
    let help = format!("write `{}`", operator.syntax.with_replaced(item.syntax, &call.to_string()));
    let reason =
        format!("only `{call}` alone is a left operand; `{}` is read like any other rule", item.syntax);
    item.callee()
        .is_some_and(|callee| is_copy(parting, callee))
        .then(|| Cure::of_item(parting.rule, item, help).because(reason))
}

/// One parse goes on with the operator. The other ends the rule there, and its caller goes on.
fn open_end(parting: &Parting<'_>, operator: &Alternative<'_>) -> Option<Cure> {
    let (context, holder) = (parting.context, parting.caller()?);
    let (rule, name) =
        (&context.grammar.rules[parting.rule], &context.grammar.rules[parting.rule].syntax.name);
    let (mut is_outer_operator, mut is_new_operand) = (false, false);
    for event in parting.sides[1].events[1..].iter().take_while(|event| !matches!(event, Event::Word(..))) {
        match *event {
            Event::Enter(other, _) => is_new_operand |= is_copy(parting, other),
            Event::Branch(choice, _) => {
                let choice = &context.machine.states.choices[choice];
                let is_of_operators = matches!(&choice.origin, Origin::Alternatives(firsts) if firsts.last().is_some_and(Option::is_none));
                is_outer_operator |= is_of_operators && is_copy(parting, choice.rule);
            }
            Event::Exit => is_outer_operator = false,
            _ => {}
        }
    }
    let Holder { alternative, item, .. } = holder;
    if is_new_operand {
        let refusal = refusal_of_first(parting)?;
        let guarded = alternative.syntax.with_replaced(item.syntax, &format!("({} {refusal})", item.syntax));
        let help = format!(
            "put a sign between the two; or, if the first is to take all that it can, write `{guarded}`"
        );
        return Some(Cure::of_item(holder.rule, item, help).because(format!(
            "another `{name}` can follow this one, and begin with the sign of `{}`",
            operator.syntax
        )));
    }
    let limited = limited(rule, holder, operator.syntax.level? + 1);
    let (reason, help) = if !is_outer_operator {
        let reason =
            format!("in `{}`, this `{}` can take `{}` too", alternative.syntax, item.syntax, operator.syntax);
        (reason, format!("{KEEP_OUT}, {limited}"))
    } else if is_copy(parting, holder.rule) {
        false_right_operand(rule, holder, limited)
    } else {
        let reason = format!("this `{name}` ends an operand of `{name}`, so nothing says how far it reaches");
        (reason, format!("make `{}` an operator of `{name}`; or {limited}", alternative.syntax))
    };
    Some(Cure::of_item(holder.rule, item, help).because(reason))
}

/// The reason and the help where one of the rule's own alternatives can end in a whole match of it.
fn false_right_operand(
    rule: &Rule<'_>,
    Holder { rule: id, alternative, item }: Holder<'_>,
    limited: String,
) -> (String, String) {
    let outer = alternative.items.iter().find(|outer| contains(outer, item)).unwrap_or(item);
    let reason = format!(
        "`{}` is no operand here, so it takes a whole `{}`, whatever its level",
        outer.syntax, rule.name
    );
    let fixity = alternative.syntax.level.and_then(|level| rule.syntax.levels.as_ref()?.get(level).copied());
    let help = match written_out(alternative, fixity, id, &rule.name) {
        _ if fixity.is_none() && alternative.steps().last().is_some_and(|last| last.id == item.id) => {
            "move this alternative to a `prefix` level".into()
        }
        Some(forms) => forms,
        None => format!("{KEEP_OUT}, {limited}"),
    };
    (reason, help)
}

fn contains(outer: &Item<'_>, item: &Item<'_>) -> bool {
    let mut found = false;
    outer.walk(&mut |part| found |= part.id == item.id);
    found
}

/// Both parses take an operator. That of `short` has come to its right operand where that of `long` goes on.
fn rivals(parting: &Parting<'_>, short: Side<'_>, long: Side<'_>) -> Option<Cure> {
    let (context, operator, rival) = (parting.context, short.leaf?, long.leaf?);
    let rule = &context.grammar.rules[parting.rule];
    let is_mark = |event: &Event| matches!(event, Event::Operator(_));
    let (mark, signs) = (short.index_of(is_mark), short.reach(short.index_of(is_mark)));
    if operator.operator.right == 0 || signs >= long.reach(long.index_of(is_mark)) {
        return None;
    }
    let middle = long.own_events().into_iter().find_map(|(index, event)| match *event {
        Event::Enter(callee, call) if is_copy(parting, callee) && long.reach(index) == signs => call,
        _ => None,
    });
    if let Some(holder) = middle.and_then(|call| Holder::of(context, call)) {
        let help = format!(
            "if the first is meant, as for a dangling `else`, nothing need change; {KEEP_OUT}, {}",
            limited(rule, holder, operator.syntax.level? + 1)
        );
        let reason = format!(
            "in `{}`, this `{}` can take `{}`, which begins alike",
            rival.syntax, holder.item.syntax, operator.syntax
        );
        return Some(Cure::of_item(holder.rule, holder.item, help).because(reason));
    }
    let operand = *operator.steps().last()?;
    let beginning = Side::new(context, &short.events[mark + 1..]).and_then(|side| side.leaf);
    let prefix_level = beginning.filter(|leaf| leaf.operator.right > 0).and_then(|leaf| leaf.syntax.level);
    let change = match prefix_level.filter(|&level| Some(level) < operator.syntax.level) {
        Some(level) => {
            limited(rule, Holder { rule: parting.rule, alternative: operator, item: operand }, level + 1)
        }
        None => {
            let guarded = format!("{} {}", refusal(parting, short.word_from(signs)?), operand.syntax);
            format!("write `{}`", operator.syntax.with_replaced(operand.syntax, &guarded))
        }
    };
    let reason = match beginning {
        Some(leaf) => format!("the right operand of `{}` can begin with `{}`", operator.syntax, leaf.syntax),
        None => format!("the right operand of `{}` can begin with a sign of the other", operator.syntax),
    };
    Some(
        Cure::of_item(parting.rule, operand, format!("if `{}` is meant, {change}", rival.syntax))
            .because(reason),
    )
}

/// Advises to limit a call of the rule to the levels from `floor` on.
fn limited(rule: &Rule<'_>, holder: Holder<'_>, floor: usize) -> String {
    let (syntax, written) = (rule.syntax, holder.item.syntax);
    let call = if let Kind::Level(call, _) = &written.kind { call } else { written };
    let rewritten =
        |label: &str| holder.alternative.syntax.with_replaced(written, &format!("{call}::{label}"));
    let known =
        syntax.level_labels.iter().find(|&&(_, level)| level == floor).map(|(label, _)| label.to_string());
    let fixity = syntax.levels.as_ref().and_then(|levels| levels.get(floor));
    let first = syntax.alternatives.iter().find(|alternative| alternative.level == Some(floor));
    match (known, fixity.zip(first)) {
        (Some(label), _) => format!("write `{}`", rewritten(&label)),
        (None, None) => format!("write `{}`", rewritten("atom")),
        (None, Some((fixity, first))) => {
            let label = format!("level{}", floor + 1);
            format!(
                "label the level of `{first}`, as in `{label}: {fixity}`, and write `{}`",
                rewritten(&label)
            )
        }
    }
}
