//! Writes a cycle of left-recursive rules as one function, which takes no stack for each round.
//!
//! It matches a base, and then gives each value to the round that begins with its rule. The values
//! are the variants of an enum, and each rule's own function picks its variant out.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{
    Context, commas, locals, only_if, relaxed,
    rules::Functions,
    writer::{Left, Scope, Writer},
};
use crate::{
    analysis::{Cycle, Turn, cycle_choice},
    lower::RuleId,
};

fn function_name(cycle: &Cycle<'_, '_>) -> Ident {
    format_ident!("__cycle{}", cycle.rules[0])
}

fn enum_name(cycle: &Cycle<'_, '_>) -> Ident {
    format_ident!("__Cycle{}", cycle.rules[0])
}

fn variant(rule: RuleId) -> Ident {
    format_ident!("__R{rule}")
}

/// The body of the function of one of a cycle's rules.
pub fn goal(cycle: &Cycle<'_, '_>, rule: RuleId) -> TokenStream {
    locals!(p, value);
    let function = function_name(cycle);
    let name = enum_name(cycle);
    let variant = variant(rule);
    let others = only_if(cycle.rules.len() > 1, quote!(_ => #p.stop()));
    quote!(match __rt::value!(#function(#p)) { #name::#variant(#value) => __rt::Ok(#value), #others })
}

/// The cycle's enum and function.
pub fn definition<'a, 's>(context: &Context<'a, 's>, cycle: &Cycle<'a, 's>) -> Functions {
    locals!(p, start, matched, left);
    let name = enum_name(cycle);
    let mut is_tall = false;
    let base = choice(context, cycle, None, &mut is_tall);
    let (mut variants, mut types) = (Vec::new(), Vec::new());
    let mut rounds = TokenStream::new();
    let mut lexers = 0;
    for &rule in &cycle.rules {
        let variant = variant(rule);
        let round = choice(context, cycle, Some(rule), &mut is_tall);
        rounds.extend(quote!(#name::#variant(#left) => #round,));
        variants.push(variant);
        types.push(context.returned(rule));
        lexers |= context.facts.rule_lexers[rule];
    }
    let types = commas(&types);
    let ty = quote!(#name<#types>);
    let header = context.header(&function_name(cycle), &ty);
    let starting = context.starting(lexers);
    let code = quote! {
        #[doc(hidden)]
        enum #name<#(#variants),*> { #(#variants(#variants)),* }

        #[doc(hidden)]
        #[allow(dead_code)]
        #header {
            #p.cycle(|#p| {
                let #start = #starting.start();
                let mut #matched: #ty = #base;
                loop {
                    #matched = match #matched { #rounds };
                }
            })
        }
    };
    Functions { code, is_tall }
}

/// The choice between the bases, or between the rounds that follow a corner and the exit.
fn choice<'a, 's>(
    context: &Context<'a, 's>,
    cycle: &Cycle<'a, 's>,
    corner: Option<RuleId>,
    is_tall: &mut bool,
) -> TokenStream {
    locals!(left);
    let name = enum_name(cycle);
    let mut branches = Vec::new();
    for turn in cycle.turns_after(corner) {
        let mut writer = Writer::new(context, turn.rule);
        let body = writer.turn(turn);
        let variant = variant(turn.rule);
        *is_tall |= writer.is_tall;
        branches.push(quote!(#name::#variant(#body)));
    }
    if let Some(corner) = corner {
        let variant = variant(corner);
        branches.push(quote!(return __rt::Ok(#name::#variant(#left))));
    }
    context.choose(cycle_choice(cycle, corner), &branches, &[])
}

impl<'a, 's> Writer<'_, 'a, 's> {
    /// An expression for the value of a base, or of a round whose corner has matched.
    fn turn(&mut self, turn: &Turn<'a, 's>) -> TokenStream {
        locals!(p, start, value);
        let rule = &self.context.grammar.rules[self.rule];
        let scope = Scope { span: quote!(#p.span(#start)), ..self.scope_of_rule() };
        if turn.corner.is_some() {
            self.corner = Some(turn.path.steps[0][0].1.id);
        }
        self.note_types(&turn.path, &scope);
        let body = self.path(&turn.path, &scope, Left::Ready);
        let ty = &self.ty;
        // An `expect` need not be met in every branch.
        let lints = relaxed(&rule.syntax.attributes.lints);
        quote!({
            #lints
            let #value: __rt::Parsed<#ty> = #p.branch(|#p| { #body });
            __rt::value!(#value)
        })
    }
}
