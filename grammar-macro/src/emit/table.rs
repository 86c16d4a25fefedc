//! Writes the grammar as data, for the engines.

use std::collections::HashMap;

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Context, number, terminals::dfa_name, words};
use crate::{
    analysis::{Moves, Prediction, State},
    lower::RuleId,
    syntax::{Input, name_of},
    terminal::{Matcher, TerminalId},
};

pub fn statics(context: &Context<'_, '_>) -> TokenStream {
    let (grammar, machine) = (context.grammar, context.machine);
    let mode = match grammar.syntax.input {
        _ if grammar.terminals.lexer.is_some() => quote!(Lexed),
        Input::Str | Input::Bytes => quote!(Text),
        Input::Tokens(_) => quote!(Tokens),
    };
    let mut lists = Vec::new();
    let states: Vec<TokenStream> = machine
        .states
        .all
        .iter()
        .zip(&machine.states.owners)
        .map(|(one, &owner)| state(context, one, owner, &mut lists))
        .collect();
    let rules = (0..grammar.rules.len()).map(|id| rule(context, id));
    let terminals = (0..grammar.terminals.all.len()).map(|id| terminal(context, id));
    let skips =
        (0..grammar.terminals.all.len()).filter(|&id| grammar.terminals.all[id].is_skip()).map(number);
    let (predictions, contests) = predictions(&machine.predictions);
    let (rule_count, terminal_count, keys) =
        (grammar.rules.len(), grammar.terminals.all.len(), grammar.terminals.keys.count);
    let first = if grammar.terminals.keys.of_byte.is_empty() { quote!(&[]) } else { quote!(__FIRST) };
    let Moves { all: moves, table: shortcuts } = Moves::new(grammar, machine);
    let moves: Vec<TokenStream> = moves
        .iter()
        .map(|one| {
            let (calls, target, shifts) = (
                list(&mut lists, one.calls.iter().map(|&next| next as u32).collect()),
                number(one.target),
                one.shifts,
            );
            quote!(__rt::Move(#calls, #target, #shifts))
        })
        .collect();
    let shortcuts = words(shortcuts);
    let lists = lists.into_iter().map(Literal::u32_unsuffixed);
    quote! {
        const __MODE: __rt::Mode = __rt::Mode::#mode;
        static __RULES: [__rt::Rule; #rule_count] = [#(#rules),*];
        static __TERMINALS: [__rt::Terminal; #terminal_count] = [#(#terminals),*];
        static __TABLE: __rt::Table<'static> = __rt::Table {
            mode: __MODE,
            states: { use __rt::State as S; &[#(#states),*] },
            rules: &__RULES,
            terminals: &__TERMINALS,
            skips: &[#(#skips),*],
            lists: &[#(#lists),*],
            keys: #keys,
            first: #first,
            predictions: #predictions,
            contests: &[#(#contests),*],
            moves: &[#(#moves),*],
            shortcuts: #shortcuts,
        };
    }
}

/// Adds a list, and returns its offset.
fn list(lists: &mut Vec<u32>, members: Vec<u32>) -> Literal {
    let offset = number(lists.len());
    lists.extend([members.len() as u32].into_iter().chain(members));
    offset
}

fn state(context: &Context<'_, '_>, state: &State, owner: RuleId, lists: &mut Vec<u32>) -> TokenStream {
    let next = state.successors().first().map(|&next| number(next));
    match *state {
        State::Terminal(terminal, _) => {
            let terminal = number(terminal);
            quote!(S::Terminal(#terminal, #next))
        }
        State::Call(rule, then) => {
            // Each match of a cyclic rule needs a call of its own, so that going round can be seen.
            let is_jump =
                matches!(context.machine.states.all[then], State::Return) && !context.facts.cyclic[rule];
            let rule = number(rule);
            if is_jump { quote!(S::Jump(#rule)) } else { quote!(S::Call(#rule, #next)) }
        }
        State::Choice(choice, ref branches) => {
            let (choice, branches) = (
                number(choice),
                list(
                    lists,
                    branches.iter().map(|branch| branch.map_or(u32::MAX, |state| state as u32)).collect(),
                ),
            );
            quote!(S::Choice(#choice, #branches))
        }
        State::Look(wanted, ref terminals, _) => {
            let terminals = list(lists, terminals.iter().map(|&terminal| terminal as u32).collect());
            quote!(S::Look(#wanted, #terminals, #next))
        }
        State::Error(_) => quote!(S::Error(#next)),
        State::Operator(operator, _) => {
            let (left, right, rule) = (number(operator.left), number(operator.right), number(owner));
            if operator.right > 0 && label(context, owner).is_some() {
                quote!(S::Mark(__rt::Mark::Labelled(#left, #right, #rule), #next))
            } else {
                quote!(S::Mark(__rt::Mark::Operator(#left, #right), #next))
            }
        }
        State::Return => quote!(S::Return),
    }
}

/// What errors call the terminals that begin a rule: its label, or its name if it is one regex.
fn label(context: &Context<'_, '_>, id: RuleId) -> Option<String> {
    let rule = &context.grammar.rules[id];
    let is_regex = rule.sole_terminal().is_some_and(|terminal| {
        matches!(context.grammar.terminals.all[terminal].matcher, Matcher::Regex { .. })
    });
    let name = || (is_regex && rule.syntax.parameters.is_empty()).then(|| rule.name.clone());
    rule.syntax.attributes.label.as_ref().map(|(label, _)| label.clone()).or_else(name)
}

fn rule(context: &Context<'_, '_>, id: RuleId) -> TokenStream {
    let name = name_of(&context.grammar.rules[id].syntax.name);
    let label = label(context, id)
        .map_or(quote!(__rt::None), |label| quote!(__rt::Some(__rt::Cow::Borrowed(#label))));
    let (entry, cyclic) = (number(context.machine.states.entries[id]), context.facts.cyclic[id]);
    let is_bracketed = context.machine.bracketed[id];
    let engine = format_ident!("{}", format!("{:?}", context.machine.engines[id]));
    quote!(__rt::Rule { name: __rt::Cow::Borrowed(#name), label: #label, entry: #entry, cyclic: #cyclic, is_bracketed: #is_bracketed, engine: __rt::Engine::#engine })
}

fn terminal(context: &Context<'_, '_>, id: TerminalId) -> TokenStream {
    let terminals = context.grammar.terminals;
    let form = match &terminals.all[id].matcher {
        Matcher::Literal { bytes, caseless, .. } => {
            let bytes = Literal::byte_string(bytes);
            quote!(Literal(__rt::Cow::Borrowed(#bytes), #caseless))
        }
        Matcher::Regex { .. } => {
            let dfa = dfa_name(id);
            quote!(Regex(&#dfa))
        }
        Matcher::Pattern(_) => quote!(Opaque),
    };
    let mut samples = Vec::new();
    for sample in terminals.samples(id).iter().map(|word| terminals.encode(word)) {
        samples.extend((sample.len() as u16).to_le_bytes().into_iter().chain(sample));
    }
    let (name, samples) = (&terminals.all[id].name, Literal::byte_string(&samples));
    let keys =
        terminals.keys.possible[id].iter().filter(|_| terminals.lexer.is_some()).map(|&key| number(key));
    quote!(__rt::Terminal { name: __rt::Cow::Borrowed(#name), form: __rt::Form::#form, keys: &[#(#keys),*], samples: __rt::Cow::Borrowed(#samples) })
}

fn predictions(rows: &[Vec<Prediction>]) -> (TokenStream, Vec<Literal>) {
    const CONTESTED: u16 = 0x8000;
    let (mut contests, mut offsets) = (Vec::new(), HashMap::new());
    let code = |prediction: &Prediction| match prediction {
        Prediction::None => u16::MAX,
        Prediction::One(branch) => *branch as u16,
        _ => *offsets.entry(prediction.branches()).or_insert_with_key(|branches| {
            let offset = contests.len() as u16;
            contests.extend([&branches.len()].into_iter().chain(branches).map(|&value| number(value)));
            CONTESTED | offset
        }),
    };
    (words(rows.iter().flatten().map(code)), contests)
}
