//! The cures for parses that part in a `precedence`.

use super::{
    cure::{Cure, refusal, refusal_of_first},
    events::Event,
    parting::{Holder, Parting, Side, find_item},
};
use crate::{
    lower::{Alternative, Rule, written_out},
    syntax::Kind,
};

const KEEP_OUT: &str = "to allow no operator of that level or a looser one there, unless in brackets";

pub fn cure(parting: &Parting<'_>) -> Option<Cure> {
    let rule = &parting.context.grammar.rules[parting.rule];
    rule.syntax.levels.as_ref()?;
    for side in &parting.sides {
        if let Some(leaf) = side.leaf
            && parting.is_own(leaf)
            && let Some(cure) = false_operand(parting, leaf)
        {
            return Some(cure);
        }
    }
    let [first, second] = parting.sides;
    let operator = first.leaf?;
    if !parting.is_own(operator) {
        None
    } else if second.leaf.is_none() {
        open_end(parting, operator)
    } else {
        rivals(parting, first, second).or_else(|| rivals(parting, second, first))
    }
}

/// An operator that begins with `e::level`, which makes it a prefix one.
fn false_operand(parting: &Parting<'_>, operator: &Alternative<'_>) -> Option<Cure> {
    let item = *operator.steps().first()?;
    let Kind::Level(call, _) = &item.syntax.kind else { return None };
    if operator.syntax.level.is_none() || !parting.is_copy(item.callee()?) {
        return None;
    }
    let help = format!("write `{}`", operator.syntax.with_replaced(item.syntax, &call.to_string()));
    let reason =
        format!("only `{call}` alone is a left operand; `{}` is read like any other rule", item.syntax);
    Some(Cure::of_item(parting.rule, item, help).because(reason))
}

/// What a parse that ends the rule takes the operator's sign for.
#[derive(PartialEq, Eq)]
enum Sign {
    /// The beginning of another match of the rule.
    NewOperand,
    /// An operator of a call of the rule that is further out.
    OuterOperator,
    Other,
}

impl Sign {
    fn of(parting: &Parting<'_>) -> Sign {
        let mut sign = Sign::Other;
        for event in &parting.sides[1].events[1..] {
            match *event {
                Event::Word { .. } => break,
                Event::Enter { rule, .. } if parting.is_copy(rule) => return Sign::NewOperand,
                Event::Branch { choice, .. } => {
                    let choice = &parting.context.machine.states.choices[choice];
                    if choice.origin.has_exit() && parting.is_copy(choice.rule) {
                        sign = Sign::OuterOperator;
                    }
                }
                Event::Exit => sign = Sign::Other,
                _ => {}
            }
        }
        sign
    }
}

/// One parse goes on with the operator. The other ends the rule there, and its caller goes on.
fn open_end(parting: &Parting<'_>, operator: &Alternative<'_>) -> Option<Cure> {
    let (rule, holder) = (&parting.context.grammar.rules[parting.rule], parting.caller()?);
    let (name, sign) = (&rule.syntax.name, Sign::of(parting));
    let Holder { alternative, item, .. } = holder;
    if sign == Sign::NewOperand {
        let guarded = holder.guarded(&refusal_of_first(parting)?);
        let help = format!(
            "put a sign between the two; or, if the first is to take all that it can, write `{guarded}`"
        );
        return Some(Cure::of_item(holder.rule, item, help).because(format!(
            "another `{name}` can follow this one, and begin with the sign of `{}`",
            operator.syntax
        )));
    }
    let limited = limited(rule, holder, operator.syntax.level? + 1);
    let (reason, help) = if sign == Sign::Other {
        let reason =
            format!("in `{}`, this `{}` can take `{}` too", alternative.syntax, item.syntax, operator.syntax);
        (reason, format!("{KEEP_OUT}, {limited}"))
    } else if parting.is_copy(holder.rule) {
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
    let outer = alternative.items.iter().find(|outer| find_item(outer, item.id).is_some()).unwrap_or(item);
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

/// Both parses take an operator. That of `short` has come to its right operand where that of `long` goes on.
fn rivals(parting: &Parting<'_>, short: Side<'_>, long: Side<'_>) -> Option<Cure> {
    let (context, operator, rival) = (parting.context, short.leaf?, long.leaf?);
    let rule = &context.grammar.rules[parting.rule];
    let (mark, signs) = (short.mark(), short.reach(short.mark()));
    if operator.operator.right == 0 || signs >= long.reach(long.mark()) {
        return None;
    }
    if let Some(holder) = inner_operand(parting, long, signs) {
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
    let change = match looser_prefix_level(beginning, operator) {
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

/// The call of the rule itself that a side makes when it has read up to this offset.
fn inner_operand<'a>(parting: &Parting<'a>, side: Side<'_>, offset: usize) -> Option<Holder<'a>> {
    for index in side.own_events() {
        if let Event::Enter { rule, call: Some(call) } = side.events[index]
            && parting.is_copy(rule)
            && side.reach(index) == offset
        {
            return Holder::of(parting.context, call);
        }
    }
    None
}

/// The level of what an operand begins with, if that is a prefix operator that is looser than `operator`.
fn looser_prefix_level(beginning: Option<&Alternative<'_>>, operator: &Alternative<'_>) -> Option<usize> {
    let prefix = beginning?;
    let level = prefix.syntax.level?;
    if prefix.operator.right > 0 && level < operator.syntax.level? { Some(level) } else { None }
}

/// Advises to limit a call of the rule to the levels from `floor` on.
fn limited(rule: &Rule<'_>, holder: Holder<'_>, floor: usize) -> String {
    let (syntax, written) = (rule.syntax, holder.item.syntax);
    let call = if let Kind::Level(call, _) = &written.kind { call } else { written };
    let rewritten =
        |label: &str| holder.alternative.syntax.with_replaced(written, &format!("{call}::{label}"));
    for (label, level) in &syntax.level_labels {
        if *level == floor {
            return format!("write `{}`", rewritten(&label.to_string()));
        }
    }
    if let Some(levels) = &syntax.levels
        && let Some(fixity) = levels.get(floor)
        && let Some(first) = syntax.alternatives.iter().find(|alternative| alternative.level == Some(floor))
    {
        let label = format!("level{}", floor + 1);
        let limited = rewritten(&label);
        return format!("label the level of `{first}`, as in `{label}: {fixity}`, and write `{limited}`");
    }
    format!("write `{}`", rewritten("atom"))
}
