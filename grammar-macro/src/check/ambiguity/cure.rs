//! Says how to be rid of one of two parses, in the grammar's own terms.

use super::{
    events::Event,
    operands,
    parting::{Parting, Side},
};
use crate::{
    analysis::Origin,
    check::conflict::place,
    lower::{Alternative, Item, Node, RuleId},
    report::Place,
    syntax::{self, Count},
    terminal::TerminalId,
};

/// The part of the grammar that a warning is about. It is the same in all copies of a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Subject {
    address: usize,
    number: usize,
}

impl Subject {
    fn of<T>(syntax: &T, number: usize) -> Subject {
        Subject { address: std::ptr::from_ref(syntax).addr(), number }
    }

    /// That nothing says how far a recursive rule reaches.
    fn reach(rule: &syntax::Rule) -> Subject {
        Subject::of(rule, usize::MAX)
    }

    /// That a rule can derive itself.
    pub fn circle(rule: &syntax::Rule) -> Subject {
        Subject::of(rule, usize::MAX - 1)
    }

    /// That a keyword of a rule can run into the next word.
    pub fn keyword(rule: &syntax::Rule, keyword: TerminalId) -> Subject {
        Subject::of(rule, keyword)
    }
}

pub struct Cure {
    /// The rule that is to be changed.
    pub rule: RuleId,
    pub subject: Subject,
    pub place: Place,
    pub reason: Option<String>,
    pub help: String,
}

impl Cure {
    pub fn of_alternative(rule: RuleId, alternative: &Alternative<'_>, help: String) -> Cure {
        Cure {
            rule,
            subject: Subject::of(alternative.syntax, 0),
            place: alternative.syntax.place,
            reason: None,
            help,
        }
    }

    pub fn of_item(rule: RuleId, item: &Item<'_>, help: String) -> Cure {
        Cure { rule, subject: Subject::of(item.syntax, 1), place: item.syntax.place, reason: None, help }
    }

    pub fn because(self, reason: String) -> Cure {
        Cure { reason: Some(reason), ..self }
    }
}

pub fn of(parting: &Parting<'_>) -> Cure {
    if let Some(cure) = operands::cure(parting).or_else(|| ungrouped(parting)) {
        return cure;
    }
    if let Origin::Repetition(item) = parting.origin() {
        return repetition(parting, item);
    }
    match (parting.sides[0].leaf, parting.sides[1].leaf) {
        (Some(first), Some(second)) => alternatives(parting, [first, second]),
        (leaf, _) => endless_chain(parting, leaf),
    }
}

/// The lookahead that refuses a terminal.
pub fn refusal(parting: &Parting<'_>, terminal: TerminalId) -> String {
    format!("!{}", name_of_terminal(parting, terminal))
}

/// The lookahead that refuses all with which the first side can go on from the parting, and the second too.
pub fn refusal_of_first(parting: &Parting<'_>) -> Option<String> {
    const MOST: usize = 6;
    let (machine, keys) = (parting.context.machine, &parting.context.grammar.terminals.keys);
    let [first, second] = parting.sides;
    let (example, mut shared) = (first.word_from(0)?, Vec::new());
    for id in machine.states.branch_sets(parting.choice, &machine.sets.first)[first.branch].terminals.iter() {
        for &key in &keys.possible[id] {
            let branches = machine.predictions[parting.choice].get(key).branches();
            if branches.contains(&first.branch) && branches.contains(&second.branch) {
                shared.push(id);
                break;
            }
        }
    }
    if !shared.contains(&example) || !(2..=MOST).contains(&shared.len()) {
        return Some(refusal(parting, example));
    }
    let mut names = Vec::new();
    for &id in &shared {
        names.push(name_of_terminal(parting, id));
    }
    Some(format!("!({})", names.join(" | ")))
}

/// A regex goes by the name of its rule, if it has one.
fn name_of_terminal(parting: &Parting<'_>, id: TerminalId) -> String {
    let (grammar, terminal) = (parting.context.grammar, &parting.context.grammar.terminals.all[id]);
    if !terminal.is_literal() {
        for rule in &grammar.rules {
            if rule.syntax.parameters.is_empty() && rule.sole_terminal() == Some(id) {
                return rule.syntax.name.to_string();
            }
        }
    }
    terminal.syntax.text.clone()
}

/// An operator that is written without `precedence`, as in `e ::= e "-" e | n`.
fn ungrouped(parting: &Parting<'_>) -> Option<Cure> {
    let (context, own) = (parting.context, &parting.context.grammar.rules[parting.rule]);
    let cycle = match context.facts.left_cycles.iter().find(|cycle| cycle.contains(&parting.rule)) {
        Some(cycle) => &cycle[..],
        None if own.is_chain && own.syntax.levels.is_none() => &[parting.rule],
        None => return None,
    };
    let (rule, leaf) = first_with_right_operand(parting, cycle)?;
    let (rule_syntax, steps) = (context.grammar.rules[rule].syntax, leaf.steps());
    let (name, is_infix) = (rule_syntax.name.to_string(), is_operand(cycle, steps[0]));
    let mut parts = Vec::new();
    for (index, item) in steps.iter().enumerate() {
        let is_edge = index == 0 && is_infix || index + 1 == steps.len();
        parts.push(if is_edge { name.clone() } else { item.syntax.to_string() });
    }
    let (level, operator) = (if is_infix { "left" } else { "prefix" }, parts.join(" "));
    let help = format!(
        "make it an operator, with the others in levels from loosest to tightest: `{name} ::= precedence {{ {level} {{ {operator} }} atom {{ ... }} }};`"
    );
    let cure = Cure { subject: Subject::reach(rule_syntax), ..Cure::of_alternative(rule, leaf, help) };
    Some(cure.because(format!(
        "nothing says how far the last `{}` of `{}` reaches",
        steps[steps.len() - 1].syntax,
        leaf.syntax
    )))
}

fn is_operand(cycle: &[RuleId], item: &Item<'_>) -> bool {
    matches!(item.node, Node::Call(rule) if cycle.contains(&rule))
}

/// The first alternative in the two parses that has something before a last call of the cycle, with its rule.
fn first_with_right_operand<'a>(
    parting: &Parting<'a>,
    cycle: &[RuleId],
) -> Option<(RuleId, &'a Alternative<'a>)> {
    for parse in &parting.find.parses {
        for (index, event) in parse.events.iter().enumerate() {
            let &Event::Branch { choice, .. } = event else { continue };
            let rule = parting.context.machine.states.choices[choice].rule;
            if cycle.contains(&rule)
                && let Some(Side { leaf: Some(leaf), .. }) =
                    Side::new(parting.context, &parse.events[index..])
                && matches!(leaf.steps()[..], [_, .., last] if is_operand(cycle, last))
            {
                return Some((rule, leaf));
            }
        }
    }
    None
}

fn repetition(parting: &Parting<'_>, item: &Item<'_>) -> Cure {
    let (written, facts) = (item.syntax, parting.context.facts);
    let help = match (&item.node, refusal_of_first(parting)) {
        (Node::Repeat(inner, Count::Optional), _) if facts.is_nullable(inner) => {
            format!("`{}` can match nothing already, so leave out the `?`", inner.syntax)
        }
        // A group in its place would have no value to give for a lookahead.
        (Node::Repeat(inner, Count::Optional), Some(refusal))
            if parting.context.grammar.rules[parting.rule].has_value() =>
        {
            format!(
                "if `{written}` is to match wherever it can, write its alternative twice: with `{}` in its place, and with `{refusal}`",
                inner.syntax.unwrapped()
            )
        }
        (Node::Repeat(inner, Count::Optional), Some(refusal)) => {
            format!(
                "if `{written}` is to match wherever it can, write `({} | {refusal})`",
                inner.syntax.unwrapped()
            )
        }
        (Node::List(parts, form), _)
            if (form.may_be_empty || form.may_trail) && facts.is_nullable(&parts[0]) =>
        {
            format!(
                "`{0}` can match nothing already, so write `{0} ++ {1}`",
                parts[0].syntax, parts[1].syntax
            )
        }
        (_, Some(refusal)) => {
            format!("if `{written}` is to take all that it can, write `{written} {refusal}`")
        }
        (_, None) => format!("make each round of `{written}` read something"),
    };
    Cure::of_item(parting.rule, item, help)
}

fn alternatives(parting: &Parting<'_>, leaves: [&Alternative<'_>; 2]) -> Cure {
    let (context, own) = (parting.context, &parting.context.grammar.rules[parting.rule]);
    let exit = context.machine.states.choices[parting.choice].exit;
    let (first, second) = (leaves[0].syntax.to_string(), leaves[1].syntax.to_string());
    let help = match guard(parting, leaves[0]) {
        Some(Guard { side, refusal: next }) => {
            let (short, long) = if side == 0 { (&first, &second) } else { (&second, &first) };
            let guarded = format!(
                "{} {}",
                if leaves[side].items.is_empty() || short == "()" { "" } else { short },
                next
            );
            format!("if `{long}` is meant wherever it fits, write `{}` in place of `{short}`", guarded.trim())
        }
        None if first == second => format!("remove one of the two `{first}`"),
        None if exit == Some(parting.sides[1].branch) || own.is_chain => {
            format!("narrow `{first}` or `{second}`, so that only one of them fits here")
        }
        None => format!(
            "narrow `{first}` or `{second}`, so that only one of them fits here; or write the one that is meant first"
        ),
    };
    Cure::of_alternative(parting.rule, leaves[1], help)
}

/// A lookahead to put after the side that reads less, so that it gives way to the other.
struct Guard {
    side: usize,
    refusal: String,
}

/// `leaf` is the alternative of the first side.
fn guard(parting: &Parting<'_>, leaf: &Alternative<'_>) -> Option<Guard> {
    let (side, length) = match (end_of_side(parting, leaf, 0), end_of_side(parting, leaf, 1)?) {
        (Some(first), second) if first < second => (0, first),
        (Some(first), second) if second < first => (1, second),
        (None, 0) if !parting.context.facts.all_nullable(&leaf.steps()) => (1, 0),
        _ => return None,
    };
    let refusal = if side == 1 && length == 0 {
        refusal_of_first(parting)?
    } else {
        refusal(parting, parting.sides[1 - side].word_from(length)?)
    };
    Some(Guard { side, refusal })
}

/// How far a side reads in its alternative. In a group, no event marks that.
fn end_of_side(parting: &Parting<'_>, leaf: &Alternative<'_>, side: usize) -> Option<usize> {
    let (context, side) = (parting.context, &parting.sides[side]);
    if context.machine.states.choices[parting.choice].exit == Some(side.branch) {
        Some(0)
    } else if !parting.is_own(leaf) {
        None
    } else if context.grammar.rules[parting.rule].is_chain {
        Some(side.reach(side.mark()))
    } else {
        Some(side.reach(side.exit()))
    }
}

/// One parse goes on with a left-recursive rule, and the other leaves it.
fn endless_chain(parting: &Parting<'_>, leaf: Option<&Alternative<'_>>) -> Cure {
    let own = &parting.context.grammar.rules[parting.rule];
    if let Some(refusal) = refusal_of_first(parting)
        && let Some(holder) = parting.caller()
    {
        let guarded = holder.guarded(&refusal);
        let help = format!("if this `{}` is to take all that it can, write `{guarded}`", own.name);
        return Cure::of_item(holder.rule, holder.item, help);
    }
    let round = leaf.map_or(own.name.clone(), |leaf| leaf.syntax.to_string());
    Cure {
        rule: parting.rule,
        subject: Subject::reach(own.syntax),
        place: place(parting.context.machine, parting.choice, parting.sides[0].branch),
        reason: None,
        help: format!("make `{round}` read something of its own"),
    }
}
