//! Writes the grammar as data, for the engines.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{
    Context,
    contests::{self, Predictions},
    context::{self, Conditions},
    ids, keys, listed,
    lists::Lists,
    number, numbers,
    terminals::dfa_name,
    word_bytes,
};
use crate::{
    analysis::{State, StateId, States, after_operators, glimpses},
    lower::{Alternative, Build, RuleId},
    syntax::name_of,
    terminal::{Matcher, TerminalId, Terminals},
};

pub fn statics(context: &Context<'_, '_>) -> TokenStream {
    let Context { grammar, facts, machine, .. } = context;
    let (rule_count, terminal_count) = (grammar.rules.len(), grammar.terminals.all.len());
    let mut lists = Lists::default();
    let mut conditions = Conditions::default();
    let mut all = |states: &States<'_, '_>| {
        listed(states.all.len(), &mut |id| state(context, states, id, &mut lists, &mut conditions))
    };
    let states = all(&machine.states);
    let lookaheads = machine.states.lookaheads.as_deref().map(all).unwrap_or_default();
    let (definition, context_field) = if machine.has_context(grammar) {
        (context::definition(context, &conditions, &lookaheads), quote!(Some(&__CONTEXT)))
    } else {
        (TokenStream::new(), quote!(None))
    };
    let contests = contests::contests(context, &mut lists);
    let keys = grammar.terminals.keys.count;
    let Predictions { predictions, candidates, .. } = &Predictions::new(machine, keys);
    let predictions = word_bytes(predictions);
    let candidates = numbers(candidates);
    let glimpses = all_glimpses(context);
    let open_ended = machine.open_ended_rules();
    let rules = listed(rule_count, &mut |id| rule(context, id, open_ended[id]));
    let names = listed(rule_count, &mut |id| {
        let name = name_of(&grammar.rules[id].syntax.name);
        quote!(__rt::Cow::Borrowed(#name))
    });
    let terminals = listed(terminal_count, &mut |id| terminal(context, id));
    let is_mixed = grammar.terminals.is_mixed();
    let skips = if is_mixed { quote!(__rt::None) } else { context::skips(context, 0) };
    let has_byte_keys = !grammar.terminals.keys.of_byte.is_empty() && !is_mixed;
    let byte_keys = if has_byte_keys { quote!(Some(__FIRST)) } else { quote!(None) };
    let after_operators = ids(&quote!(__S), &after_operators(grammar, facts, &machine.states));
    let recovers_with_actions = machine.recovers() && has_actions(context);
    quote! {
        #[doc(hidden)]
        static __TABLE: __rt::Table = {
            #[allow(unused_imports)]
            use __rt::{ChoiceId as __C, ListId as __L, RuleId as __R, State as __State, StateId as __S, TerminalId as __T};
            static __NAMES: [__rt::Cow<'static, str>; #rule_count] = [#names];
            static __TERMINALS: [__rt::Terminal; #terminal_count] = [#terminals];
            const __CONTESTS: &[__rt::Option<&__rt::Contest>] = &[#contests];
            #definition
            __rt::Table {
                states: __rt::Cow::Borrowed(&[#states]),
                rules: __rt::Cow::Borrowed(&[#rules]),
                names: __rt::Cow::Borrowed(&__NAMES),
                terminals: __rt::Cow::Borrowed(&__TERMINALS),
                skips: #skips,
                byte_keys: __rt::#byte_keys,
                lists: __rt::Cow::Borrowed(#lists),
                keys: #keys,
                predictions: __rt::Cow::Borrowed(#predictions),
                candidates: __rt::Cow::Borrowed(&[#candidates]),
                glimpses: #glimpses,
                contests: __CONTESTS,
                after_operators: &[#after_operators],
                recovers_with_actions: #recovers_with_actions,
                context: __rt::#context_field,
            }
        };
    }
}

fn all_glimpses(context: &Context<'_, '_>) -> Literal {
    let mut bytes = Vec::new();
    for row in &glimpses(context.grammar, context.machine, &context.facts.calls) {
        for &glimpse in row {
            bytes.push(glimpse as u8);
        }
    }
    Literal::byte_string(&bytes)
}

fn has_actions(context: &Context<'_, '_>) -> bool {
    let has_action =
        |cases: &[Alternative<'_>]| cases.iter().any(|case| matches!(case.build, Build::Action { .. }));
    let mut acts = false;
    for rule in &context.grammar.rules {
        acts |= has_action(&rule.alternatives);
        rule.walk(&mut |item| acts |= has_action(item.cases()));
    }
    acts
}

fn state(
    context: &Context<'_, '_>,
    states: &States<'_, '_>,
    id: StateId,
    lists: &mut Lists,
    conditions: &mut Conditions,
) -> TokenStream {
    let next = states.all[id].successors().first().map(|&next| number(next));
    let next = quote!(next: __S(#next));
    let owner = number(states.owners[id]);
    match states.all[id] {
        State::Terminal { terminal, .. } => {
            let terminal = number(terminal);
            quote!(__State::Terminal { terminal: __T(#terminal), #next })
        }
        State::Call { rule, next: then } => {
            // Each match of a cyclic rule needs a call of its own, so that going round can be seen.
            let is_jump = matches!(states.all[then], State::Return) && !context.facts.cyclic[rule];
            let rule = number(rule);
            if is_jump {
                quote!(__State::Jump { rule: __R(#rule) })
            } else {
                quote!(__State::Call { rule: __R(#rule), #next })
            }
        }
        State::Choice { choice, ref branches } => {
            let choice = number(choice);
            let branches = lists.add_branches(branches);
            quote!(__State::Choice { choice: __C(#choice), branches: #branches })
        }
        State::Look { wanted, ref terminals, .. } => {
            let terminals = lists.add(terminals);
            quote!(__State::Look { wanted: #wanted, terminals: #terminals, #next })
        }
        State::Condition { condition, .. } => {
            let condition = conditions.add(context, condition);
            quote!(__State::Condition { condition: #condition, #next })
        }
        State::Error { lexer, .. } => {
            let lexer = number(lexer);
            quote!(__State::Error { lexer: __rt::LexerId(#lexer), #next })
        }
        State::Operator { operator, .. } => {
            let (left, right) = (number(operator.left), number(operator.right));
            if operator.right > 0 && label(context, states.owners[id]).is_some() {
                quote!(__State::Mark { mark: __rt::Mark::Labelled { left: #left, right: #right, rule: #owner }, #next })
            } else {
                quote!(__State::Mark { mark: __rt::Mark::Operator { left: #left, right: #right }, #next })
            }
        }
        State::Round { branch, .. } => {
            let branch = number(branch);
            quote!(__State::Mark { mark: __rt::Mark::Round { rule: #owner, branch: #branch }, #next })
        }
        State::Return => quote!(__State::Return),
    }
}

/// What errors call the terminals that begin a rule: its label, or its name if it is one regex.
fn label(context: &Context<'_, '_>, id: RuleId) -> Option<TokenStream> {
    let rule = &context.grammar.rules[id];
    if let Some((label, _)) = &rule.syntax.attributes.label {
        return Some(quote!(Written(#label)));
    }
    let is_regex =
        matches!(context.grammar.terminals.all[rule.sole_terminal()?].matcher, Matcher::Regex { .. });
    if is_regex && rule.syntax.parameters.is_empty() { Some(quote!(Name)) } else { None }
}

fn rule(context: &Context<'_, '_>, id: RuleId, is_open_ended: bool) -> TokenStream {
    let machine = context.machine;
    let entry = number(machine.states.entries[id]);
    let label = label(context, id).unwrap_or(quote!(None));
    let recursion = match machine.cycles.of(id) {
        Some(cycle) => {
            let part = contests::part_in_loop(context, cycle, id);
            quote!(Loop(&#part))
        }
        None if context.facts.cyclic[id] => quote!(Cyclic),
        None if machine.needs_chart[id] => quote!(Hidden),
        None => quote!(None),
    };
    quote!(__rt::Rule {
        entry: __S(#entry),
        label: __rt::Label::#label,
        recursion: __rt::Recursion::#recursion,
        is_open_ended: #is_open_ended,
    })
}

fn terminal(context: &Context<'_, '_>, id: TerminalId) -> TokenStream {
    let terminals = &context.grammar.terminals;
    let form = match &terminals.all[id].matcher {
        Matcher::Literal { bytes, caseless, .. } => {
            let bytes = Literal::byte_string(bytes);
            quote!(Literal { bytes: __rt::Cow::Borrowed(#bytes), is_caseless: #caseless })
        }
        Matcher::Regex { .. } => {
            let dfa = dfa_name(terminals.all[id].origin);
            quote!(Regex(&#dfa))
        }
        Matcher::Pattern(_) | Matcher::AnyToken => quote!(Opaque),
    };
    let name = &terminals.all[id].name;
    let samples = samples(terminals, id);
    let keys = keys::as_numbers(&terminals.keys.possible[id]);
    let keys = if terminals.lexer_of(id).is_some() { quote!(Some(&[#keys])) } else { quote!(None) };
    quote!(__rt::Terminal {
        name: __rt::Cow::Borrowed(#name),
        form: __rt::Form::#form,
        keys: __rt::#keys,
        samples: __rt::Cow::Borrowed(#samples),
    })
}

/// Some inputs that the terminal matches, each after its length. A pattern has its key instead.
fn samples(terminals: &Terminals<'_>, id: TerminalId) -> Literal {
    let mut bytes = Vec::new();
    let mut add = |sample: &[u8]| {
        bytes.extend_from_slice(&(sample.len() as u16).to_le_bytes());
        bytes.extend_from_slice(sample);
    };
    for word in &terminals.samples(id) {
        add(&terminals.encode(word));
    }
    if let Some((_, key)) = terminals.keys.patterns.iter().find(|&&(own, _)| own == id) {
        add(&key.to_le_bytes());
    }
    Literal::byte_string(&bytes)
}
