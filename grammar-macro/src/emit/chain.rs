//! Writes the rules that run as a loop: `precedence`, and direct left and right recursion.
//!
//! An alternative whose last item has yet to be matched becomes a closure over its other values.
//! The closures of one choice are the variants of an enum that is local to the rule's function.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::{
    listed, local, locals, number, only_if,
    writer::{Built, Chain, Left, Scope, Writer},
};
use crate::{
    lower::{Alternative, End, Item, Node, Path, Ty},
    syntax::Count,
};

/// The binding power of right recursion. At 0, nothing need be kept of a round.
const RECURSION: u16 = 2;

impl<'a, 's> Writer<'_, 'a, 's> {
    /// The body of a rule's function.
    pub fn chain(&mut self, head: &Path<'a, 's>, scope: Scope) -> TokenStream {
        locals!(p, chain, left);
        let scope = Scope { chain: Some(self.begin_enum(false)), ..scope };
        let operand = self.alternatives(head, scope.clone());
        let tail = Path::tail(&self.context.grammar.rules[self.rule]);
        let scope = Scope { span: quote!(#p.span(#chain.start())), ..scope };
        let operator = self.path(&tail, &scope, Left::Unfolded);
        let starting = self.context.starting_rule(self.rule);
        let mut enums = TokenStream::new();
        for (index, &variants) in self.pending.iter().enumerate() {
            enums.extend(definition(index, variants));
        }
        let ty = &self.ty;
        let name = enum_name(0);
        let holes = listed(self.pending[0], &mut |_| quote!(_));
        quote! {
            #enums
            #starting.chain::<#ty, #name<#holes>>(|#p| { #operand }, |#p, #chain, #left| { #operator })
        }
    }

    /// Whether some way through the path ends by calling the rule, which then needs no stack.
    pub fn ends_in_itself(&self, path: &Path<'a, 's>) -> bool {
        match &path.end {
            _ if self.context.grammar.rules[self.rule].is_chain => false,
            End::Leaf(_) => match path.steps.last() {
                Some(step) => step.len() == 1 && self.is_or_ends_in_itself(step[0].1),
                None => false,
            },
            End::Choice(_, branches) => branches.iter().any(|branch| self.ends_in_itself(branch)),
            End::Exit => false,
        }
    }

    fn is_or_ends_in_itself(&self, item: &'a Item<'s>) -> bool {
        match &item.node {
            Node::Repeat(inner, Count::Optional) => self.is_or_ends_in_itself(inner),
            Node::Group(alternatives) | Node::Text(alternatives) => {
                self.ends_in_itself(&Path::head(alternatives))
            }
            _ => item.calls(self.rule),
        }
    }

    /// The step of an alternative that has matched all but its right operand, or its `last` item.
    pub fn chain_leaf(
        &mut self,
        leaf: &'a Alternative<'s>,
        last: Option<&'a Item<'s>>,
        scope: &Scope,
        chain: Chain,
    ) -> TokenStream {
        if leaf.operator.left > 0 {
            self.variables.insert(leaf.steps()[0].id, local("left").into_token_stream());
        }
        match last {
            Some(last) => self.deferred_step(leaf, last, scope, chain),
            None if leaf.operator.right == 0 => self.operand_step(leaf, scope, chain),
            None => self.pending_step(leaf, scope, chain),
        }
    }

    /// The step of an alternative whose `last` item is or may end in the rule itself.
    fn deferred_step(
        &mut self,
        leaf: &'a Alternative<'s>,
        last: &'a Item<'s>,
        scope: &Scope,
        chain: Chain,
    ) -> TokenStream {
        locals!(p, pending);
        let is_wanted = self.uses(leaf, last, scope.is_wanted);
        let has_work = chain.has_work || scope.adds_span || self.has_work(leaf, scope.is_wanted);
        let step = self.last_item(last, is_wanted, has_work);
        let variable = self.variable(last.id);
        let variant = self.variant(chain);
        let value = self.value(leaf, scope, Built::EachRound);
        quote! {
            let #pending = #step;
            __rt::Ok(#p.then(#pending, move |#p, #variable| __rt::Ok(#value))?.wrap(#variant))
        }
    }

    /// The step of an alternative that is complete.
    fn operand_step(&mut self, leaf: &Alternative<'s>, scope: &Scope, steps: Chain) -> TokenStream {
        let built = if leaf.operator.left > 0 { Built::EachRound } else { Built::Once };
        let value = self.value(leaf, scope, built);
        let step = quote!(__rt::Ok(__rt::Step::Operand(#value)));
        if !leaf.operator.is_nonassoc {
            return step;
        }
        locals!(chain, right);
        let power = number(leaf.operator.left);
        let variant = self.variant(steps);
        let nothing = self.later(&quote!(#right));
        quote!(#chain.close(#power, #variant(#nothing)); #step)
    }

    /// The step of an operator that waits for its right operand.
    fn pending_step(&mut self, leaf: &Alternative<'s>, scope: &Scope, chain: Chain) -> TokenStream {
        locals!(p, span, right);
        let steps = leaf.steps();
        self.variables.insert(steps[steps.len() - 1].id, right.into_token_stream());
        let scope = Scope { span: quote!(__rt::Clone::clone(&#span)), ..scope.clone() };
        let value = self.value(leaf, &scope, Built::EachRound);
        let later = self.later(&value);
        let variant = self.variant(chain);
        let (power, floor) = (number(leaf.operator.right), number(leaf.operator.floor));
        let limit = only_if(leaf.operator.floor > 0, quote!(#p.limit_operand(#floor);));
        quote!(#limit __rt::Ok(__rt::Step::Pending(#power, #variant(#later))))
    }

    /// An expression for the step of an item in last place, which is or may end in the rule itself.
    fn last_item(&mut self, item: &'a Item<'s>, is_wanted: bool, has_work: bool) -> TokenStream {
        locals!(p, right, start);
        match &item.node {
            Node::Repeat(inner, _) => {
                let goes_on = self.goes_on(item, 0);
                let inner = self.last_item(inner, is_wanted, has_work);
                quote! {
                    if #goes_on {
                        let #right = #inner;
                        #p.then(#right, |_, #right| __rt::Ok(__rt::Some(#right)))?
                    } else {
                        __rt::Step::Operand(__rt::None)
                    }
                }
            }
            Node::Text(alternatives) if is_wanted => {
                let step = self.last_group(alternatives, Scope::new(false, None), has_work);
                let starting = self.context.starting_cases(alternatives);
                quote!({
                    let (#start, #right) = (#starting.start(), #step);
                    #p.then(#right, move |#p, ()| __rt::Ok(#p.slice(#p.span(#start))))?
                })
            }
            Node::Group(alternatives) | Node::Text(alternatives) => {
                let scope = Scope::new(is_wanted, self.types.get(&item.id).cloned());
                self.last_group(alternatives, scope, has_work)
            }
            _ => self.last_call(is_wanted, if has_work { RECURSION } else { 0 }),
        }
    }

    fn last_group(&mut self, cases: &'a [Alternative<'s>], scope: Scope, has_work: bool) -> TokenStream {
        locals!(p);
        let scope = Scope { chain: Some(self.begin_enum(has_work)), ..scope };
        let body = self.alternatives(&Path::head(cases), scope);
        quote!(#p.branch(|#p| { #body })?)
    }

    fn last_call(&self, is_wanted: bool, power: u16) -> TokenStream {
        locals!(p, right, start);
        let power = number(power);
        if is_wanted && !self.context.grammar.rules[self.rule].has_value() {
            let ty = self.context.ty(&Ty::Slice);
            let later = self.later(&quote!(#p.slice(#p.span(#start))));
            let starting = self.context.starting_rule(self.rule);
            quote!({ let #start = #starting.start(); __rt::Step::<#ty, _>::Pending(#power, #later) })
        } else {
            let ty = &self.ty;
            let later = self.later(&quote!(#right));
            quote!({ __rt::Step::<#ty, _>::Pending(#power, #later) })
        }
    }

    /// A closure that makes the value once it has the right operand.
    fn later(&self, value: &TokenStream) -> TokenStream {
        locals!(p, right, span);
        let ty = &self.ty;
        quote!(#p.later(move |#p, #right: #ty, #span| __rt::Ok(#value)))
    }

    fn begin_enum(&mut self, has_work: bool) -> Chain {
        self.pending.push(0);
        Chain { pending: self.pending.len() - 1, has_work }
    }

    fn variant(&mut self, chain: Chain) -> TokenStream {
        let name = enum_name(chain.pending);
        let variant = variant_name(self.pending[chain.pending]);
        self.pending[chain.pending] += 1;
        quote!(#name::#variant)
    }
}

/// Takes the left operand from tighter operators, if all on this path are of one level.
pub fn fold(path: &Path<'_, '_>) -> Option<TokenStream> {
    locals!(p, chain, left);
    let leaves = path.leaves();
    let operator = leaves.first()?.operator;
    if leaves.iter().any(|leaf| leaf.operator.left != operator.left) {
        return None;
    }
    if let End::Choice(_, branches) = &path.end
        && branches.iter().any(|branch| matches!(branch.end, End::Exit))
    {
        return None;
    }
    let method = if operator.is_nonassoc { quote!(fold_once) } else { quote!(fold) };
    let power = number(operator.left);
    Some(quote!(let #left = #p.#method(#chain, #power, #left)?;))
}

pub fn exit() -> TokenStream {
    locals!(left);
    quote!(__rt::Ok(__rt::Step::End(#left)))
}

fn enum_name(index: usize) -> Ident {
    format_ident!("__Pending{index}")
}

fn variant_name(index: usize) -> Ident {
    format_ident!("__F{index}")
}

fn definition(index: usize, count: usize) -> TokenStream {
    locals!(p, operator, right, span);
    let name = enum_name(index);
    let mut variants = Vec::new();
    for index in 0..count {
        variants.push(variant_name(index));
    }
    let ty = quote!(#name<#(#variants),*>);
    quote! {
        enum #ty { #(#variants(#variants)),* }

        impl<__P, __T, __V, #(#variants: __rt::Resume<__P, __T, __V>),*> __rt::Resume<__P, __T, __V> for #ty {
            #[inline]
            fn resume(self, #p: &mut __P, #right: __T, #span: __rt::Range<usize>) -> __rt::Parsed<__V> {
                match self { #(Self::#variants(#operator) => __rt::Resume::resume(#operator, #p, #right, #span),)* }
            }
        }
    }
}
