//! Writes the grammar's module. Nothing is checked here.
//!
//! Locals have mixed-site hygiene, so that labels cannot meet them. That does not keep a local from
//! being read as the user's constant, and items cannot be hygienic at all, so all names begin with
//! `__`. All that the prelude has is named through the runtime, as `__rt`.

mod action;
mod ahead;
mod automaton;
#[cfg(not(feature = "railroad"))]
mod bnf;
mod chain;
mod choices;
mod conditions;
mod contests;
mod context;
mod cost;
mod cursor;
mod cycle;
mod docs;
mod editor;
mod entry;
mod generics;
mod implementation;
mod items;
mod keys;
mod keywords;
mod layout;
mod lexers;
mod lists;
mod patterns;
#[cfg(feature = "railroad")]
mod railroad;
mod rules;
mod signature;
mod table;
mod terminals;
mod tokens;
mod types;
mod values;
mod visit;
mod writer;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use self::{
    cost::Costs,
    rules::Functions,
    signature::Signature,
    terminals::Matchers,
    tokens::{
        commas, ids, listed, local, locals, number, numbers, only_if, optional, relaxed, unlocated,
        word_bytes, words,
    },
};
use crate::{
    analysis::{Contexts, Facts, Machine},
    graph,
    hash::Set,
    lower::{Grammar, RuleId},
    report::Report,
    syntax::{self, name_of},
};

/// All that the parts of the emitter share.
struct Context<'a, 's> {
    grammar: &'a Grammar<'s>,
    facts: &'a Facts,
    machine: &'a Machine<'a, 's>,
    signature: Signature,
    matchers: Matchers,
    key_names: Vec<Ident>,
    /// For each rule, whether its function can be on the stack many times, so that its frame must be small.
    is_recursive: Vec<bool>,
    /// The calls that count as a level of nesting.
    nesting: Set<(RuleId, RuleId)>,
    callers: Contexts,
    /// The paths that `@number`s name, each once.
    number_functions: Vec<&'s TokenStream>,
}

/// Who expands the macro.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    Compiler,
    /// It runs no code, but finds names in it.
    Editor,
}

pub fn module<'a, 's>(
    grammar: &'a Grammar<'s>,
    facts: &'a Facts,
    machine: &'a Machine<'a, 's>,
    report: &Report,
    reader: Reader,
) -> TokenStream {
    let syntax = grammar.syntax;
    let context = &Context {
        grammar,
        facts,
        machine,
        signature: Signature::new(syntax),
        matchers: Matchers::new(&grammar.terminals, machine.has_context(grammar)),
        is_recursive: graph::on_cycles(&facts.calls),
        callers: Contexts::new(grammar, machine),
        nesting: machine.cycles.nesting(grammar),
        number_functions: context::number_functions(grammar),
        key_names: keys::names(&grammar.terminals),
    };

    let costs = &Costs::new(context);
    let items = if reader == Reader::Editor { editor::items(context, costs) } else { items(context, costs) };
    let errors = report.errors();
    let warnings = report.warnings();
    let docs = docs::for_grammar(context, costs);
    let syntax::Grammar { attributes, visibility, name, uses, .. } = syntax;
    let lints = &attributes.lints;
    let others = attributes.foreign();
    quote! {
        #docs
        #(#lints)*
        #others
        #visibility mod #name {
            use super::*;
            #(#uses)*
            #errors
            #warnings
            #items
        }
    }
}

fn items(context: &Context<'_, '_>, costs: &Costs) -> TokenStream {
    let Functions { code: functions, is_tall } = rules::functions(context);
    let runtime = &context.grammar.syntax.runtime;
    let mut items = quote!(use #runtime::__private as __rt;);
    items.extend(types::definitions(context));
    items.extend(visit::module(context));
    items.extend(entry::all(context, costs));
    items.extend(functions);
    items.extend(context.signature.declarations());
    items.extend(keys::module(context));
    items.extend(implementation::of_grammar(context, is_tall));
    items.extend(table::statics(context));
    items
}

impl Context<'_, '_> {
    /// The type of the value that a rule's function returns.
    fn returned(&self, id: RuleId) -> TokenStream {
        let rule = &self.grammar.rules[id];
        if rule.has_value() { self.ty(&rule.ty) } else { quote!(()) }
    }

    fn function(&self, id: RuleId) -> Ident {
        let rule = self.grammar.rules[id].syntax;
        let is_only = rule.parameters.is_empty()
            && self.grammar.rules[id].floor == 0
            && !self.grammar.terminals.is_mixed();
        let instance = if is_only { String::new() } else { id.to_string() };
        format_ident!("__rule{instance}_{}", name_of(&rule.name))
    }
}
