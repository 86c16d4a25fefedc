//! Says how to be rid of one of two parses, in the grammar's own terms.

use super::{
    operands,
    parses::Event,
    parting::{Parting, Side},
};
use crate::vecs::CollectVec;
use crate::{
    analysis::Origin,
    check::conflict::place,
    lower::{Alternative, Item, Node, Rule, RuleId},
    report::Place,
    syntax::{Count, join},
    terminal::{Key, TerminalId},
};

/// The part of the grammar that a warning is about. It is the same in all copies of a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Subject {
    address: usize,
    number: usize,
}

impl Subject {
    pub fn of<T>(syntax: &T, number: usize) -> Subject {
        Subject { address: std::ptr::from_ref(syntax).addr(), number }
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
    let special = operands::cure(parting).or_else(|| ungrouped(parting));
    special.unwrap_or_else(|| match (parting.origin(), parting.sides.map(|side| side.leaf)) {
        (Origin::Repetition(item), _) => repetition(parting, item),
        (_, [Some(first), Some(second)]) => alternatives(parting, [first, second]),
        (_, [leaf, _]) => endless_chain(parting, leaf),
    })
}

/// The lookahead that refuses a terminal.
pub fn refusal(parting: &Parting<'_>, terminal: TerminalId) -> String {
    format!("!{}", name_of_terminal(parting, terminal))
}

/// The lookahead that refuses all with which the first side can go on from the parting, and the second too.
pub fn refusal_of_first(parting: &Parting<'_>) -> Option<String> {
    const MOST: usize = 6;
    let (machine, keys, example) =
        (parting.context.machine, &parting.context.grammar.terminals.keys, parting.sides[0].word_from(0)?);
    let branches = parting.sides.map(|side| side.branch);
    let is_shared = |key: &Key| {
        branches
            .iter()
            .all(|branch| machine.predictions[parting.choice].get(*key).branches().contains(branch))
    };
    let set = &machine.states.branch_sets(parting.choice, &machine.sets.first)[branches[0]];
    let shared: Vec<TerminalId> =
        set.terminals.iter().filter(|&id| keys.possible[id].iter().any(is_shared)).collect_vec();
    if !shared.contains(&example) || !(2..=MOST).contains(&shared.len()) {
        return Some(refusal(parting, example));
    }
    Some(format!("!({})", join(shared.into_iter().map(|id| name_of_terminal(parting, id)), " | ")))
}

/// A regex goes by the name of its rule, if it has one.
fn name_of_terminal(parting: &Parting<'_>, id: TerminalId) -> String {
    let (grammar, terminal) = (parting.context.grammar, &parting.context.grammar.terminals.all[id]);
    let is_its_rule = |rule: &&Rule<'_>| {
        !terminal.is_literal() && rule.syntax.parameters.is_empty() && rule.sole_terminal() == Some(id)
    };
    grammar
        .rules
        .iter()
        .find(is_its_rule)
        .map_or(terminal.syntax.text.clone(), |rule| rule.syntax.name.to_string())
}

/// An operator that is written without `precedence`, as in `e ::= e "-" e | n`.
fn ungrouped(parting: &Parting<'_>) -> Option<Cure> {
    let (context, own) = (parting.context, &parting.context.grammar.rules[parting.rule]);
    let cycle = context.facts.left_cycles.iter().find(|cycle| cycle.contains(&parting.rule));
    let alone = [parting.rule];
    let cycle =
        cycle.map(Vec::as_slice).or((own.is_chain && own.syntax.levels.is_none()).then_some(&alone))?;
    let is_operand = |item: Option<&&Item<'_>>| {
        item.and_then(|item| item.callee()).is_some_and(|rule| cycle.contains(&rule))
    };
    let mut branches = parting
        .find
        .parses
        .iter()
        .flat_map(|parse| (0..parse.events.len()).map(|index| &parse.events[index..]));
    let (rule, leaf) = branches.find_map(|events| {
        let &Event::Branch(choice, _) = events.first()? else { return None };
        let rule = Some(context.machine.states.choices[choice].rule).filter(|rule| cycle.contains(rule))?;
        let leaf = Side::new(context, events)?.leaf?;
        Some((rule, leaf)).filter(|_| leaf.steps().len() > 1 && is_operand(leaf.steps().last()))
    })?;
    let (rule_syntax, steps) = (context.grammar.rules[rule].syntax, leaf.steps());
    let (name, is_infix) = (rule_syntax.name.to_string(), is_operand(steps.first()));
    let parts = steps.iter().enumerate().map(|(index, item)| {
        let is_edge = index == 0 && is_infix || index + 1 == steps.len();
        if is_edge { name.clone() } else { item.syntax.to_string() }
    });
    let (level, operator) = (if is_infix { "left" } else { "prefix" }, join(parts, " "));
    let help = format!(
        "make it an operator, with the others in levels from loosest to tightest: `{name} ::= precedence {{ {level} {{ {operator} }} atom {{ ... }} }};`"
    );
    let cure =
        Cure { subject: Subject::of(rule_syntax, usize::MAX), ..Cure::of_alternative(rule, leaf, help) };
    Some(cure.because(format!(
        "nothing says how far the last `{}` of `{}` reaches",
        steps[steps.len() - 1].syntax,
        leaf.syntax
    )))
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
    let is_of_rule = own.alternatives.iter().any(|alternative| alternative.id == leaves[0].id);
    // How far each reads, if that is known.
    let lengths = parting.sides.map(|side| match own.is_chain {
        _ if exit == Some(side.branch) => Some(0),
        true => is_of_rule.then(|| side.reach(side.index_of(|event| matches!(event, Event::Operator(_))))),
        false => is_of_rule.then(|| side.reach(side.index_of(|event| *event == Event::Exit))),
    });
    let shorter = match lengths {
        [Some(a), Some(b)] if a != b => Some((usize::from(b < a), a.min(b))),
        [None, Some(0)] if !context.facts.all_nullable(&leaves[0].steps()) => Some((1, 0)),
        _ => None,
    };
    let next = shorter.and_then(|(side, length)| match (side, length) {
        (1, 0) => Some((side, refusal_of_first(parting)?)),
        _ => Some((side, refusal(parting, parting.sides[1 - side].word_from(length)?))),
    });
    let [first, second] = leaves.map(|leaf| leaf.syntax.to_string());
    let help = match next {
        Some((side, next)) => {
            let (short, long) = if side == 0 { (&first, &second) } else { (&second, &first) };
            let guarded = format!(
                "{} {}",
                if leaves[side].items.is_empty() || short == "()" { "" } else { short },
                next
            );
            format!("if `{long}` is meant wherever it fits, write `{}` in place of `{short}`", guarded.trim())
        }
        None if first == second => format!("remove one of the two `{first}`"),
        None if exit.is_some_and(|exit| exit == parting.sides[1].branch) || own.is_chain => {
            format!("narrow `{first}` or `{second}`, so that only one of them fits here")
        }
        None => format!(
            "narrow `{first}` or `{second}`, so that only one of them fits here; or write the one that is meant first"
        ),
    };
    Cure::of_alternative(parting.rule, leaves[1], help)
}

/// One parse goes on with a left-recursive rule, and the other leaves it.
fn endless_chain(parting: &Parting<'_>, leaf: Option<&Alternative<'_>>) -> Cure {
    let own = &parting.context.grammar.rules[parting.rule];
    let next = refusal_of_first(parting);
    if let (Some(refusal), Some(holder)) = (next, parting.caller()) {
        let guarded = holder
            .alternative
            .syntax
            .with_replaced(holder.item.syntax, &format!("({} {refusal})", holder.item.syntax));
        let help = format!("if this `{}` is to take all that it can, write `{guarded}`", own.name);
        return Cure::of_item(holder.rule, holder.item, help);
    }
    let round = leaf.map_or(own.name.clone(), |leaf| leaf.syntax.to_string());
    Cure {
        rule: parting.rule,
        subject: Subject::of(own.syntax, usize::MAX),
        place: place(parting.context.machine, parting.choice, parting.sides[0].branch),
        reason: None,
        help: format!("make `{round}` read something of its own"),
    }
}
