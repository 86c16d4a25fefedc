//! Writes what the engines know of contested choices and of loops.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Context, commas, listed, lists::Lists, number, words};
use crate::{
    analysis::{Automaton, ChoiceId, Cycle, Machine, Prediction, Row, cycle_choice},
    hash::Map,
    lower::RuleId,
    terminal::{ERROR, Key},
};

/// The runtime's tables of these names.
pub struct Predictions {
    /// A code for each row and key.
    pub predictions: Vec<u16>,
    /// Lists of branches, each after its length.
    pub candidates: Vec<usize>,
    /// Where each list is in `candidates`.
    offsets: Map<Vec<usize>, usize>,
    keys: usize,
}

impl Predictions {
    const CONTESTED: u16 = 0x8000;
    const NONE: u16 = 0xffff;

    pub fn new(machine: &Machine<'_, '_>, keys: usize) -> Predictions {
        let mut all =
            Predictions { predictions: Vec::new(), candidates: Vec::new(), offsets: Map::default(), keys };
        for (choice, view) in machine.views.iter().enumerate() {
            // Where one key cannot predict a choice, its own row has only the keys that need no lexer and no column.
            all.add_row(&machine.predictions[choice], if view.is_plain() { Key::MAX } else { ERROR });
        }
        for view in &machine.views {
            for row in &view.rows {
                all.add_row(row, Key::MAX);
            }
        }
        all
    }

    fn add_row(&mut self, row: &Row, last_key: Key) {
        let start = self.predictions.len();
        self.predictions.resize(start + self.keys, Self::NONE);
        for (key, prediction) in row.entries() {
            if *key > last_key {
                break;
            }
            self.predictions[start + usize::from(*key)] = match prediction {
                Prediction::None => Self::NONE,
                Prediction::One(branch) => *branch as u16,
                Prediction::Disjoint(branches) | Prediction::Contested(branches) => {
                    Self::CONTESTED | self.offset(branches) as u16
                }
            };
        }
    }

    fn offset(&mut self, branches: &Vec<usize>) -> usize {
        if let Some(&offset) = self.offsets.get(branches) {
            return offset;
        }
        let offset = self.candidates.len();
        self.offsets.insert(branches.clone(), offset);
        self.candidates.push(branches.len());
        self.candidates.extend_from_slice(branches);
        offset
    }
}

/// The number of choices up to the last that is contested.
pub fn count(machine: &Machine<'_, '_>) -> usize {
    let mut count = machine.predictions.len();
    while count > 0 && !machine.is_contested(count - 1) {
        count -= 1;
    }
    count
}

/// The runtime's `contests`.
pub fn contests(context: &Context<'_, '_>, lists: &mut Lists) -> TokenStream {
    let machine = context.machine;
    listed(count(machine), &mut |id| {
        if machine.is_contested(id) { contest(context, id, lists) } else { quote!(__rt::None) }
    })
}

fn contest(context: &Context<'_, '_>, id: ChoiceId, lists: &mut Lists) -> TokenStream {
    let machine = context.machine;
    let choice = &machine.states.choices[id];
    let mut states = Vec::new();
    for &state in &choice.states {
        if machine.states.is_run[state] {
            states.push(state);
        }
    }
    let states = lists.add(&states);
    let callers = callers(context, choice.rule);
    let follow = follow(context, choice.rule);
    let lookahead = match &machine.automata[id] {
        Some(automaton) => lookahead(automaton),
        None => quote!(__rt::None),
    };
    quote!(__rt::Some(&__rt::Contest {
        states: #states,
        follow: #follow,
        callers: &[#callers],
        lookahead: #lookahead,
    }))
}

fn callers(context: &Context<'_, '_>, rule: RuleId) -> TokenStream {
    let Some(sites) = context.callers.sites.get(&rule) else { return TokenStream::new() };
    listed(sites.len(), &mut |index| {
        let follow = follow(context, context.machine.states.owners[sites[index]]);
        let next = number(sites[index]);
        quote!(__rt::Caller { next: __rt::StateId(#next), follow: #follow })
    })
}

/// The runtime's `Keys` of what can follow the rule.
fn follow(context: &Context<'_, '_>, rule: RuleId) -> TokenStream {
    let machine = context.machine;
    let mut bits = vec![0u8; context.grammar.terminals.keys.count.div_ceil(8)];
    let mut lexers = 0;
    // In a loop, a search stops at the end of the round, which may be any rule's.
    for rule in machine.cycles.rules_with(rule) {
        let set = &machine.sets.ahead[machine.states.returns[rule]];
        for key in set.keys.iter() {
            bits[key / 8] |= 1 << (key % 8);
        }
        lexers |= set.lexers;
    }
    let bits = Literal::byte_string(&bits);
    let lexers = lexers.max(1);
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
    let entry = number(states.run_entry(rule));
    let bases = number(states.choice_ids[&cycle_choice(cycle, None)]);
    let rounds = number(states.choice_ids[&cycle_choice(cycle, Some(rule))]);
    let exit = number(cycle.turns_after(Some(rule)).count());
    let mut turns = Vec::new();
    for (index, turn) in cycle.turns.iter().enumerate() {
        if turn.rule == rule {
            let kind = if turn.corner.is_some() { quote!(Round) } else { quote!(Base) };
            let branch =
                number(cycle.turns[..index].iter().filter(|other| other.corner == turn.corner).count());
            turns.push(quote!(__rt::Turn::#kind(#branch)));
        }
    }
    let turns = commas(&turns);
    quote!(__rt::Loop {
        entry: __rt::StateId(#entry),
        bases: __rt::ChoiceId(#bases),
        rounds: __rt::ChoiceId(#rounds),
        exit: #exit,
        turns: &[#turns],
    })
}
