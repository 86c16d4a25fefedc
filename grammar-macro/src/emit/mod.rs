//! Writes the grammar's module. Nothing is checked here.
//!
//! Locals have mixed-site hygiene, so that labels cannot meet them. That does not keep a local from
//! being read as the user's constant, and items cannot be hygienic at all, so all names begin with
//! `__`. All that the prelude has is named through the runtime, as `__rt`.

mod ahead;
mod automaton;
mod chain;
mod choices;
mod conditions;
mod contests;
mod context;
mod cost;
mod cycle;
mod docs;
mod editor;
mod keys;
mod keywords;
mod layout;
mod lexers;
mod lists;
#[cfg(feature = "railroad")]
mod railroad;
mod rules;
mod signature;
mod table;
mod terminals;
mod types;
mod values;
mod visit;
mod writer;

use std::collections::HashSet;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use self::{cost::Costs, signature::Signature, terminals::Matchers};
use crate::{
    analysis::{Contexts, Facts, Machine},
    graph,
    lower::{Alternative, Grammar, RuleId, can_name_function},
    report::Report,
    syntax::{self, Argument, name_of},
    terminal::{LexerId, Lexers},
    vecs::CollectVec,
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
    nesting: HashSet<(RuleId, RuleId)>,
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
    let (errors, warnings, docs) = (report.errors(), report.warnings(), docs::for_grammar(context, costs));
    let syntax::Grammar { attributes, visibility, name, uses, .. } = syntax;
    let (lints, others) = (&attributes.lints, attributes.foreign(false));
    quote! {
        #docs
        #(#lints)*
        #(#others)*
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
    let (functions, is_tall) = rules::functions(context);
    let entries = context.public_rules().map(|rule| entry(context, costs, rule));
    let (types, visitors) = (types::definitions(context), visit::module(context));
    let (keys, table) = (keys::module(context), table::statics(context));
    let (declarations, terminals) =
        (context.signature.declarations(), terminals::implementation(context, is_tall));
    let runtime = &context.grammar.syntax.runtime;
    quote! {
        use #runtime::__private as __rt;
        #types
        #visitors
        #(#entries)*
        #functions
        #declarations
        #keys
        #terminals
        #table
    }
}

/// The function that returns the parser of a `pub` rule, and what ties that to the rule.
fn entry(context: &Context<'_, '_>, costs: &Costs, id: RuleId) -> TokenStream {
    let rule = &context.grammar.rules[id];
    let Signature { input, arguments, .. } = &context.signature;
    let (generics, _, clause) = context.signature.generics.split_for_impl();
    let own_generics = context.signature.for_entry();
    let (own_generics, ..) = own_generics.split_for_impl();
    let (visibility, name, docs) =
        (&rule.syntax.visibility, &rule.syntax.name, docs::for_entry(context, costs, id));
    let hygienic = |argument: &Argument| {
        let mut name = argument.name.clone();
        name.set_span(Span::mixed_site());
        name
    };
    let names: Vec<Ident> = context.grammar.syntax.arguments.iter().map(hygienic).collect_vec();
    let (number, function, ty, p) = (number(id), context.function(id), context.ty(&rule.ty), local("p"));
    let [source, engines, prepare] = ["input", "engines", "prepare"].map(local);
    let marker = context.signature.marker(quote!((#(#arguments,)*)), &number);
    let starting = context.starting(context.facts.rule_lexers[id]);
    let value = if rule.has_value() { quote!(#function) } else { quote!(|#p| #starting.text(#function)) };
    quote! {
        #docs
        #[allow(dead_code)]
        #[inline]
        #visibility fn #name #own_generics(#(#names: #arguments),*) -> __rt::Parser<#input, #marker> #clause {
            __rt::parser(__Grammar((#(#names,)*), __rt::PhantomData), #number)
        }

        impl #generics __rt::Build<'i, #input, #ty> for #marker #clause {
            #[inline(always)]
            fn build(&mut self, #source: &'i #input, #engines: __rt::Engines<'_>, #prepare: impl __rt::Prepare) -> __rt::Result<(#ty, usize), __rt::Failure> {
                __rt::Cursor::run(__rt::Grammar::bare(self), #source, &mut self.0, #engines, #prepare, #value)
            }
        }
    }
}

impl Context<'_, '_> {
    fn public_rules(&self) -> impl Iterator<Item = RuleId> {
        let rules = &self.grammar.rules;
        (0..rules.len()).filter(|&rule| rules[rule].is_start && can_name_function(&rules[rule].syntax.name))
    }

    /// The type of the value that a rule's function returns.
    fn returned(&self, id: RuleId) -> TokenStream {
        let rule = &self.grammar.rules[id];
        if rule.has_value() { self.ty(&rule.ty) } else { quote!(()) }
    }

    /// The cursor, with this lexer's token as the next.
    fn under(&self, lexer: LexerId) -> TokenStream {
        let (p, lexer) = (local("p"), number(lexer));
        if self.grammar.terminals.is_mixed() { quote!(#p.under(#lexer)) } else { quote!(#p) }
    }

    /// The cursor, ready to give the start of something that can begin under these lexers.
    fn starting(&self, lexers: Lexers) -> TokenStream {
        let p = local("p");
        if lexers.is_power_of_two() || !self.grammar.terminals.is_mixed() {
            self.under(lexers.trailing_zeros() as LexerId)
        } else {
            quote!(#p.under_whichever())
        }
    }

    /// As `starting`, for some alternatives.
    fn starting_cases<'c>(&self, cases: impl IntoIterator<Item = &'c Alternative<'c>>) -> TokenStream {
        let first = |case: &Alternative<'_>| self.facts.first_lexers(&self.grammar.terminals, &case.steps());
        self.starting(cases.into_iter().fold(0, |lexers, case| lexers | first(case)))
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

fn local(name: &str) -> Ident {
    Ident::new(&format!("__{name}"), Span::mixed_site())
}

/// The same name, which no editor takes for the user's own token.
fn unlocated(name: &Ident) -> Ident {
    let mut name = name.clone();
    name.set_span(Span::call_site());
    name
}

fn number(value: impl Into<usize>) -> Literal {
    Literal::usize_unsuffixed(value.into())
}

/// Numbers as the runtime's `Words`.
fn words(values: &[u16]) -> TokenStream {
    let mut bytes = Vec::new();
    for value in values {
        bytes.extend_from_slice(&value.to_le_bytes());
    }
    let bytes = Literal::byte_string(&bytes);
    quote!(__rt::Words::new(#bytes))
}
