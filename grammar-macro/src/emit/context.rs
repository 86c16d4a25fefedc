//! Writes the runtime's `Context`, for a grammar with several lexers or with conditions.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Context, local, number};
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
        let (id, condition) = (number(self.0.len()), written(context, condition));
        self.0.push(quote!(__rt::Condition::#condition));
        quote!(__rt::ConditionId(#id))
    }
}

fn written(context: &Context<'_, '_>, condition: Condition<'_>) -> TokenStream {
    let field = |name: &str, value: usize| {
        let (name, value) = (quote::format_ident!("{name}"), number(value));
        match &*name.to_string() {
            "lexer" => quote!(#name: __rt::LexerId(#value)),
            "exit" | "entry" => quote!(#name: __S(#value)),
            "terminal" => quote!(#name: __T(#value)),
            _ => quote!(#name: #value),
        }
    };
    let option = |value: Option<usize>| {
        value.map(number).map_or(quote!(__rt::None), |value| quote!(__rt::Some(#value)))
    };
    let length = |length: Length| {
        let (variant, value) = match length {
            Length::Fixed(length) => (quote!(Fixed), number(length)),
            Length::Read(id) => (quote!(Read), number(own_slot(id))),
        };
        quote!(length: __rt::Length::#variant(#value))
    };
    let (variant, fields) = match condition {
        Condition::Aligned { lexer } => (quote!(Aligned), vec![field("lexer", lexer)]),
        Condition::Indent { lexer, slot } => {
            (quote!(Indent), vec![field("lexer", lexer), field("slot", slot)])
        }
        Condition::Dedent { slot } => (quote!(Dedent), vec![field("slot", slot)]),
        Condition::Narrow { length: own, slot, .. } => {
            (quote!(Narrow), vec![length(own), field("slot", slot)])
        }
        Condition::Widen { slot, .. } => (quote!(Widen), vec![field("slot", slot)]),
        Condition::Number { terminal, function, rule, slot } => {
            let rule =
                rule.map(number).map_or(quote!(__rt::None), |rule| quote!(__rt::Some(__rt::RuleId(#rule))));
            let (function, slot) = (option(function.map(|path| context.number_function(path))), option(slot));
            (
                quote!(Number),
                vec![
                    field("terminal", terminal),
                    quote!(function: #function),
                    quote!(rule: #rule),
                    quote!(slot: #slot),
                ],
            )
        }
        Condition::Take { length: own, .. } => (quote!(Take), vec![length(own)]),
        Condition::Open { lexer, slot } => (quote!(Open), vec![field("lexer", lexer), field("slot", slot)]),
        Condition::Close { slot } => (quote!(Close), vec![field("slot", slot)]),
        Condition::Same { lexer, slot, .. } => {
            (quote!(Same), vec![field("lexer", lexer), field("slot", slot)])
        }
        Condition::Count { number, slot } => {
            (quote!(Count), vec![field("number", number), field("slot", slot)])
        }
        Condition::Round { slot, exit, may_be_empty } => (
            quote!(Round),
            vec![field("slot", slot), field("exit", exit), quote!(may_be_empty: #may_be_empty)],
        ),
        Condition::Forget { slot } => (quote!(Forget), vec![field("slot", slot)]),
        Condition::Look { wanted, entry } => {
            (quote!(Look), vec![quote!(wanted: #wanted), field("entry", entry)])
        }
    };
    quote!(#variant { #(#fields),* })
}

/// An `Option` of the terminals that a lexer skips.
pub fn skips(context: &Context<'_, '_>, lexer: LexerId) -> TokenStream {
    let terminals = &context.grammar.terminals;
    let skips = terminals.skips(lexer).map(number);
    if terminals.blocks[lexer].is_some() {
        quote!(__rt::Some(&[#(__T(#skips)),*]))
    } else {
        quote!(__rt::None)
    }
}

/// A static, and the field of the table that refers to it.
pub fn definition(
    context: &Context<'_, '_>,
    conditions: &Conditions,
    lookaheads: &[TokenStream],
) -> (TokenStream, TokenStream) {
    let Context { grammar, machine, .. } = context;
    if !machine.has_context(grammar) {
        return (TokenStream::new(), quote!(__rt::None));
    }
    let skips = (0..grammar.terminals.blocks.len()).map(|lexer| skips(context, lexer));
    let name =
        |block: &Option<&Lexer>| block.and_then(|block| block.name.as_ref()).map(name_of).unwrap_or_default();
    let lexer_names = grammar.terminals.blocks.iter().map(name).collect_vec().join(" ");
    let bytes = |lexers: Vec<LexerId>| {
        Literal::byte_string(&Vec::from_iter(lexers.into_iter().map(|lexer| lexer as u8)))
    };
    let terminal_lexers = bytes(grammar.terminals.all.iter().map(|terminal| terminal.lexer).collect_vec());
    let rule_lexers = bytes(grammar.rules.iter().map(|rule| rule.lexer).collect_vec());
    let (conditions, views) = (&conditions.0, views(context));
    let definition = quote! {
        static __CONTEXT: __rt::Context = __rt::Context {
            skips: &[#(#skips),*],
            lexer_names: #lexer_names,
            terminal_lexers: #terminal_lexers,
            rule_lexers: #rule_lexers,
            views: &[#(#views),*],
            conditions: &[#(#conditions),*],
            lookaheads: &[#(#lookaheads),*],
        };
    };
    (definition, quote!(__rt::Some(&__CONTEXT)))
}

/// The rows of views that are not plain come after those of all choices.
fn views(context: &Context<'_, '_>) -> Vec<TokenStream> {
    let (machine, mut views) = (context.machine, Vec::new());
    let mut next_row = machine.views.len();
    for (id, view) in machine.views.iter().enumerate() {
        let (lexers, by_column) = (view.lexers, view.rows.len() > 1);
        let row = number(if view.is_plain() { id } else { next_row });
        next_row += view.rows.len();
        views.push(match &machine.states.all[machine.states.choices[id].states[0]] {
            State::Choice { branches, .. } if !view.is_plain() => {
                let all = (0..branches.len()).map(number);
                quote!(__rt::View { lexers: __rt::Lexers(#lexers), row: #row, by_column: #by_column, all: &[#(#all),*] })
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
                && !paths.iter().any(|known| known.to_string() == path.to_string())
            {
                paths.push(path);
            }
        });
    }
    paths
}

impl Context<'_, '_> {
    pub(super) fn number_function(&self, path: &TokenStream) -> usize {
        self.number_functions.iter().position(|known| known.to_string() == path.to_string()).unwrap_or(0)
    }

    /// What the implementation of the runtime's `Grammar` has for the context.
    pub(super) fn context_members(&self) -> Option<TokenStream> {
        let ([function, text, read], ty) = (["function", "text", "read"].map(local), &self.signature.input);
        let (paths, indexes) = (&self.number_functions, (0..self.number_functions.len()).map(number));
        let numbers = (!paths.is_empty()).then(|| {
            quote! {
                #[inline]
                fn number(#function: u32, #text: &#ty) -> __rt::Option<usize> {
                    match #function {
                        #(#indexes => { let #read: fn(&#ty) -> __rt::Option<usize> = #paths; #read(#text) })*
                        _ => __rt::None,
                    }
                }
            }
        });
        self.machine.has_context(self.grammar).then(|| quote!(const HAS_CONTEXT: bool = true; #numbers))
    }
}
