//! Writes what the engines know of contested choices and of loops.

use std::collections::HashMap;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Context, lists::Lists, number, words};
use crate::{
    analysis::{Automaton, ChoiceId, Cycle, Machine, Prediction, Row, StateId, cycle_choice},
    lower::RuleId,
    terminal::{ERROR, Key},
    vecs::{CollectVec, PushAll},
};

/// The runtime's `predictions`, and its `candidates`.
pub fn predictions(machine: &Machine<'_, '_>, keys: usize) -> (Literal, Vec<Literal>) {
    const CONTESTED: u16 = 0x8000;
    const NONE: u8 = 0xff;
    // Where one key cannot predict a choice, its own row has only the keys that need no lexer and no column.
    let last_keys = machine.views.iter().map(|view| if view.is_plain() { Key::MAX } else { ERROR });
    let of_views = machine.views.iter().flat_map(|view| &view.rows).map(|row| (row, Key::MAX));
    let rows: Vec<(&Row, Key)> = machine.predictions.iter().zip(last_keys).chain(of_views).collect_vec();
    let (mut bytes, mut candidates, mut offsets) =
        (vec![NONE; 2 * keys * rows.len()], Vec::new(), HashMap::new());
    for (index, (row, last_key)) in rows.into_iter().enumerate() {
        for (key, prediction) in row.entries().iter().take_while(|(key, _)| *key <= last_key) {
            let code = match prediction {
                Prediction::None => continue,
                Prediction::One(branch) => *branch as u16,
                Prediction::Disjoint(branches) | Prediction::Contested(branches) => {
                    *offsets.entry(branches).or_insert_with(|| {
                        let offset = candidates.len() as u16;
                        candidates.push(number(branches.len()));
                        candidates.push_all(branches.iter().map(|&branch| number(branch)));
                        CONTESTED | offset
                    })
                }
            };
            let at = 2 * (index * keys + usize::from(*key));
            [bytes[at], bytes[at + 1]] = code.to_le_bytes();
        }
    }
    (Literal::byte_string(&bytes), candidates)
}

/// The runtime's `contests`.
pub fn contests(context: &Context<'_, '_>, lists: &mut Lists) -> Vec<TokenStream> {
    let machine = context.machine;
    let count =
        (0..machine.predictions.len()).rfind(|&id| machine.is_contested(id)).map_or(0, |last| last + 1);
    let one = |id| if machine.is_contested(id) { contest(context, id, lists) } else { quote!(__rt::None) };
    (0..count).map(one).collect_vec()
}

fn contest(context: &Context<'_, '_>, id: ChoiceId, lists: &mut Lists) -> TokenStream {
    let machine = context.machine;
    let choice = &machine.states.choices[id];
    let states =
        lists.add(choice.states.iter().copied().filter(|&state| machine.states.is_run[state]).map(Some));
    let caller = |&next: &StateId| {
        let (follow, next) = (follow(context, machine.states.owners[next]), number(next));
        quote!(__rt::Caller { next: __rt::StateId(#next), follow: #follow })
    };
    let callers = context.callers.sites.get(&choice.rule).into_iter().flatten().map(caller);
    let follow = follow(context, choice.rule);
    let lookahead = machine.automata[id].as_ref().map_or(quote!(__rt::None), lookahead);
    quote!(__rt::Some(&__rt::Contest {
        states: #states,
        follow: #follow,
        callers: &[#(#callers),*],
        lookahead: #lookahead,
    }))
}

/// The runtime's `Keys` of what can follow the rule.
fn follow(context: &Context<'_, '_>, rule: RuleId) -> TokenStream {
    let machine = context.machine;
    // In a loop, a search stops at the end of the round, which may be any rule's.
    let rules = machine.cycles.rules_with(rule);
    let mut bits = vec![0u8; context.grammar.terminals.keys.count.div_ceil(8)];
    let sets = || rules.iter().map(|&rule| &machine.sets.ahead[machine.states.returns[rule]]);
    for key in sets().flat_map(|set| set.keys.iter()) {
        bits[key / 8] |= 1 << (key % 8);
    }
    let (bits, lexers) =
        (Literal::byte_string(&bits), sets().fold(0, |lexers, set| lexers | set.lexers).max(1));
    quote!(__rt::Keys { bits: #bits, lexers: #lexers })
}

fn lookahead(automaton: &Automaton) -> TokenStream {
    let (classes, width) = (words(&automaton.classes), automaton.rows[0].len());
    let rows = words(&automaton.rows.concat());
    let rivals = automaton.rivals.iter().map(|rivals| rivals.0);
    let lexers = Literal::byte_string(&automaton.lexers);
    quote!(__rt::Some(__rt::Lookahead { classes: #classes, width: #width, rows: #rows, rivals: &[#(#rivals),*], lexers: #lexers }))
}

/// The runtime's `Loop` for a rule of a cycle.
pub fn part_in_loop(context: &Context<'_, '_>, cycle: &Cycle<'_, '_>, rule: RuleId) -> TokenStream {
    let states = &context.machine.states;
    let [bases, rounds] =
        [None, Some(rule)].map(|corner| number(states.choice_ids[&cycle_choice(cycle, corner)]));
    let turns = cycle.turns.iter().filter(|turn| turn.rule == rule).map(|turn| {
        let branch =
            number(cycle.turns_after(turn.corner).take_while(|&other| !std::ptr::eq(other, turn)).count());
        if turn.corner.is_some() {
            quote!(__rt::Turn::Round(#branch))
        } else {
            quote!(__rt::Turn::Base(#branch))
        }
    });
    let (entry, exit) = (number(states.run_entry(rule)), number(cycle.turns_after(Some(rule)).count()));
    quote!(__rt::Loop {
        entry: __rt::StateId(#entry),
        bases: __rt::ChoiceId(#bases),
        rounds: __rt::ChoiceId(#rounds),
        exit: #exit,
        turns: &[#(#turns),*],
    })
}
