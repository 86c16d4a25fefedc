//! Writes a cycle of left-recursive rules as one function, which takes no stack for each round.
//!
//! It matches a base, and then gives each value to the round that begins with its rule. The values
//! are the variants of an enum, and each rule's own function picks its variant out.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{
    Context, local,
    writer::{Scope, Writer},
};
use crate::{
    analysis::{Cycle, Turn, cycle_choice},
    lower::RuleId,
    syntax::LintLevel,
    vecs::{CollectVec, PushAll},
};

fn names(cycle: &Cycle<'_, '_>) -> (Ident, Ident) {
    (format_ident!("__cycle{}", cycle.rules[0]), format_ident!("__Cycle{}", cycle.rules[0]))
}

fn variant(rule: RuleId) -> Ident {
    format_ident!("__R{rule}")
}

/// The body of the function of one of a cycle's rules.
pub fn goal(cycle: &Cycle<'_, '_>, rule: RuleId) -> TokenStream {
    let ([p, value], (function, name), variant) = (["p", "value"].map(local), names(cycle), variant(rule));
    let others = (cycle.rules.len() > 1).then(|| quote!(_ => #p.stop()));
    quote!(match __rt::value!(#function(#p)) { #name::#variant(#value) => __rt::Ok(#value), #others })
}

/// The cycle's enum and function, and whether it builds generated types ever higher.
pub fn definition<'a, 's>(context: &Context<'a, 's>, cycle: &Cycle<'a, 's>) -> (TokenStream, bool) {
    let [p, start, matched, left] = ["p", "start", "matched", "left"].map(local);
    let (function, name) = names(cycle);
    let mut is_tall = false;
    let mut choice = |corner: Option<RuleId>| {
        let mut branches = Vec::new();
        for turn in cycle.turns_after(corner) {
            let mut writer = Writer::new(context, turn.rule);
            let (body, variant) = (writer.turn(turn), variant(turn.rule));
            is_tall |= writer.is_tall;
            branches.push(quote!(#name::#variant(#body)));
        }
        branches.push_all(corner.map(variant).map(|own| quote!(return __rt::Ok(#name::#own(#left)))));
        context.choose(cycle_choice(cycle, corner), &branches, &[])
    };
    let base = choice(None);
    let rounds: Vec<TokenStream> = cycle.rules.iter().map(|&rule| choice(Some(rule))).collect_vec();
    let variants: Vec<Ident> = cycle.rules.iter().copied().map(variant).collect_vec();
    let types = cycle.rules.iter().map(|&rule| context.returned(rule));
    let ty = quote!(#name<#(#types),*>);
    let (generics, _, clause) = context.signature.generics.split_for_impl();
    let cursor = &context.signature.cursor;
    let starting = context
        .starting(cycle.rules.iter().fold(0, |lexers, &rule| lexers | context.facts.rule_lexers[rule]));
    let code = quote! {
        #[doc(hidden)]
        enum #name<#(#variants),*> { #(#variants(#variants)),* }

        #[doc(hidden)]
        #[allow(dead_code)]
        fn #function #generics(#p: &mut #cursor) -> __rt::Parsed<#ty> #clause {
            #p.cycle(|#p| {
                let #start = #starting.start();
                let mut #matched: #ty = #base;
                loop {
                    #matched = match #matched { #(#name::#variants(#left) => #rounds,)* };
                }
            })
        }
    };
    (code, is_tall)
}

impl<'a, 's> Writer<'_, 'a, 's> {
    /// An expression for the value of a base, or of a round whose corner has matched.
    fn turn(&mut self, turn: &Turn<'a, 's>) -> TokenStream {
        let [p, start, value] = ["p", "start", "value"].map(local);
        let rule = &self.context.grammar.rules[self.rule];
        let scope = Scope { span: quote!(#p.span(#start)), ..self.scope_of_rule() };
        self.corner = turn.corner.map(|_| turn.path.steps[0][0].1.id);
        self.note_types(&turn.path, &scope);
        let (body, ty) = (self.path(&turn.path, &scope, false), &self.ty);
        // An `expect` need not be met in every branch.
        let lints = rule.syntax.attributes.lints.iter().map(LintLevel::relaxed);
        quote!({
            #(#lints)*
            let #value: __rt::Parsed<#ty> = #p.branch(|#p| { #body });
            __rt::value!(#value)
        })
    }
}
