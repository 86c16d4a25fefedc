//! Writes the runtime's `Context`, for a grammar with several lexers or with conditions.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::{Context, commas, ids, listed, locals, number, optional};
use crate::{
    analysis::{Condition, State},
    lower::{Grammar, Length, Node, own_slot},
    syntax::{Lexer, name_of},
    terminal::LexerId,
    vecs::CollectVec,
};

#[derive(Default)]
pub struct Conditions(Vec<TokenStream>);

impl Conditions {
    /// Adds a condition, and returns its `ConditionId`.
    pub fn add(&mut self, context: &Context<'_, '_>, condition: Condition<'_>) -> TokenStream {
        let id = number(self.0.len());
        let condition = written(context, condition);
        self.0.push(quote!(__rt::Condition::#condition));
        quote!(__rt::ConditionId(#id))
    }
}

/// A variant of the runtime's `Condition`.
fn written(context: &Context<'_, '_>, condition: Condition<'_>) -> TokenStream {
    match condition {
        Condition::Aligned { lexer } => variant("Aligned", &[lexer_field(lexer)]),
        Condition::Indent { lexer, slot } => variant("Indent", &[lexer_field(lexer), field("slot", slot)]),
        Condition::Dedent { slot } => variant("Dedent", &[field("slot", slot)]),
        Condition::Narrow { length, slot, .. } => {
            variant("Narrow", &[length_field(length), field("slot", slot)])
        }
        Condition::Widen { slot, .. } => variant("Widen", &[field("slot", slot)]),
        Condition::Number { terminal, function, rule, slot } => {
            let terminal = number(terminal);
            let function = optional(function.map(|path| context.number_function(path)));
            let rule = match rule.map(number) {
                Some(rule) => quote!(__rt::Some(__rt::RuleId(#rule))),
                None => quote!(__rt::None),
            };
            let slot = optional(slot);
            quote!(Number { terminal: __T(#terminal), function: #function, rule: #rule, slot: #slot })
        }
        Condition::Take { length, .. } => variant("Take", &[length_field(length)]),
        Condition::Open { lexer, slot } => variant("Open", &[lexer_field(lexer), field("slot", slot)]),
        Condition::Close { slot } => variant("Close", &[field("slot", slot)]),
        Condition::Same { lexer, slot, .. } => variant("Same", &[lexer_field(lexer), field("slot", slot)]),
        Condition::Count { number, slot } => {
            variant("Count", &[field("number", number), field("slot", slot)])
        }
        Condition::Round { slot, exit, may_be_empty } => {
            let (slot, exit) = (number(slot), number(exit));
            quote!(Round { slot: #slot, exit: __S(#exit), may_be_empty: #may_be_empty })
        }
        Condition::Forget { slot } => variant("Forget", &[field("slot", slot)]),
        Condition::Look { wanted, entry } => {
            let entry = number(entry);
            quote!(Look { wanted: #wanted, entry: __S(#entry) })
        }
    }
}

fn variant(name: &str, fields: &[TokenStream]) -> TokenStream {
    let name = format_ident!("{name}");
    let fields = commas(fields);
    quote!(#name { #fields })
}

fn field(name: &str, value: usize) -> TokenStream {
    let name = format_ident!("{name}");
    let value = number(value);
    quote!(#name: #value)
}

fn lexer_field(lexer: LexerId) -> TokenStream {
    let lexer = number(lexer);
    quote!(lexer: __rt::LexerId(#lexer))
}

fn length_field(length: Length) -> TokenStream {
    let (variant, value) = match length {
        Length::Fixed(length) => (quote!(Fixed), number(length)),
        Length::Read(id) => (quote!(Read), number(own_slot(id))),
    };
    quote!(length: __rt::Length::#variant(#value))
}

/// An `Option` of the terminals that a lexer skips.
pub fn skips(context: &Context<'_, '_>, lexer: LexerId) -> TokenStream {
    let terminals = &context.grammar.terminals;
    if terminals.blocks[lexer].is_none() {
        return quote!(__rt::None);
    }
    let skips = ids(&quote!(__T), &terminals.skips(lexer).collect_vec());
    quote!(__rt::Some(&[#skips]))
}

/// The static `__CONTEXT`.
pub fn definition(
    context: &Context<'_, '_>,
    conditions: &Conditions,
    lookaheads: &TokenStream,
) -> TokenStream {
    let grammar = context.grammar;
    let mut names = Vec::new();
    for block in &grammar.terminals.blocks {
        names.push(match block {
            Some(Lexer { name: Some(name), .. }) => name_of(name),
            _ => String::new(),
        });
    }
    let (mut of_terminals, mut of_rules) = (Vec::new(), Vec::new());
    for terminal in &grammar.terminals.all {
        of_terminals.push(terminal.lexer as u8);
    }
    for rule in &grammar.rules {
        of_rules.push(rule.lexer as u8);
    }
    let skips = listed(names.len(), &mut |lexer| skips(context, lexer));
    let lexer_names = names.join(" ");
    let terminal_lexers = Literal::byte_string(&of_terminals);
    let rule_lexers = Literal::byte_string(&of_rules);
    let views = commas(&views(context));
    let conditions = commas(&conditions.0);
    quote! {
        static __CONTEXT: __rt::Context = __rt::Context {
            skips: &[#skips],
            lexer_names: #lexer_names,
            terminal_lexers: #terminal_lexers,
            rule_lexers: #rule_lexers,
            views: &[#views],
            conditions: &[#conditions],
            lookaheads: &[#lookaheads],
        };
    }
}

/// The rows of views that are not plain come after those of all choices.
fn views(context: &Context<'_, '_>) -> Vec<TokenStream> {
    let machine = context.machine;
    let mut views = Vec::new();
    let mut next_row = machine.views.len();
    for (id, view) in machine.views.iter().enumerate() {
        let lexers = view.lexers;
        let by_column = view.rows.len() > 1;
        let row = number(if view.is_plain() { id } else { next_row });
        next_row += view.rows.len();
        views.push(match &machine.states.all[machine.states.choices[id].states[0]] {
            State::Choice { branches, .. } if !view.is_plain() => {
                let all = listed(branches.len(), &mut |branch| number(branch).into_token_stream());
                quote!(__rt::View { lexers: __rt::Lexers(#lexers), row: #row, by_column: #by_column, all: &[#all] })
            }
            _ => quote!(__rt::View::plain(#lexers, #row)),
        });
    }
    views
}

pub fn number_functions<'s>(grammar: &Grammar<'s>) -> Vec<&'s TokenStream> {
    let mut paths: Vec<&TokenStream> = Vec::new();
    for rule in &grammar.rules {
        rule.walk_all(&mut |item| {
            if let Node::Number(_, Some(path), _) = item.node
                && position(&paths, path).is_none()
            {
                paths.push(path);
            }
        });
    }
    paths
}

fn position(paths: &[&TokenStream], path: &TokenStream) -> Option<usize> {
    paths.iter().position(|known| known.to_string() == path.to_string())
}

impl Context<'_, '_> {
    pub(super) fn number_function(&self, path: &TokenStream) -> usize {
        position(&self.number_functions, path).unwrap_or(0)
    }

    /// What the implementation of the runtime's `Grammar` has for the context.
    pub(super) fn context_members(&self) -> TokenStream {
        locals!(function, text, read);
        let ty = &self.signature.input;
        let mut arms = TokenStream::new();
        for index in 0..self.number_functions.len() {
            let path = self.number_functions[index];
            let index = number(index);
            arms.extend(
                quote!(#index => { let #read: fn(&#ty) -> __rt::Option<usize> = #path; #read(#text) }),
            );
        }
        let mut members = quote! { const HAS_CONTEXT: bool = true; };
        if !self.number_functions.is_empty() {
            members.extend(quote! {
                #[inline]
                fn number(#function: u32, #text: &#ty) -> __rt::Option<usize> {
                    match #function { #arms _ => __rt::None, }
                }
            });
        }
        members
    }
}
