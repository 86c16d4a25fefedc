//! Writes the rules that run as a loop: `precedence`, and direct left and right recursion.
//!
//! An alternative whose last item has yet to be matched becomes a closure over its other values.
//! The closures of one choice are the variants of an enum that is local to the rule's function.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{
    local, number,
    writer::{Chain, Scope, Writer},
};
use crate::{
    lower::{Alternative, End, Item, Node, Path, Ty},
    syntax::Count,
    vecs::CollectVec,
};

/// The binding power of right recursion. At 0, nothing need be kept of a round.
const RECURSION: u16 = 2;

impl<'a, 's> Writer<'_, 'a, 's> {
    /// The body of a rule's function.
    pub fn chain(&mut self, head: &Path<'a, 's>, scope: Scope) -> TokenStream {
        let [p, chain, left] = ["p", "chain", "left"].map(local);
        let scope = Scope { chain: Some(self.begin_enum(false)), ..scope };
        let operand = self.alternatives(head, scope.clone());
        let tail = Path::tail(&self.context.grammar.rules[self.rule]);
        let operator = self.path(&tail, &Scope { span: quote!(#p.span(#chain.start())), ..scope }, true);
        let starting = self.context.starting(self.context.facts.rule_lexers[self.rule]);
        let enums = self.pending.iter().enumerate().map(|(index, &variants)| definition(index, variants));
        let (ty, name, holes) = (&self.ty, enum_name(0), (0..self.pending[0]).map(|_| quote!(_)));
        quote! {
            #(#enums)*
            #starting.chain::<#ty, #name<#(#holes),*>>(|#p| { #operand }, |#p, #chain, #left| { #operator })
        }
    }

    /// Whether some way through the path ends by calling the rule, which then needs no stack.
    pub fn ends_in_itself(&self, path: &Path<'a, 's>) -> bool {
        match &path.end {
            _ if self.context.grammar.rules[self.rule].is_chain => false,
            End::Leaf(_) => {
                path.steps.last().is_some_and(|step| step.len() == 1 && self.is_or_ends_in_itself(step[0].1))
            }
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
        let [p, span] = ["p", "span"].map(local);
        let (steps, operator) = (leaf.steps(), leaf.operator);
        if operator.left > 0 {
            self.variables.insert(steps[0].id, local("left"));
        }
        if let Some(last) = last {
            let step = self.last_item(
                last,
                self.uses(leaf, last, scope.is_wanted),
                chain.has_work || scope.adds_span || self.has_work(leaf, scope.is_wanted),
            );
            let (variable, variant) = (self.variable(last.id, "v"), self.variant(chain));
            let (value, pending) = (self.value(leaf, scope, true), local("pending"));
            return quote! {
                let #pending = #step;
                __rt::Ok(#p.then(#pending, move |#p, #variable| __rt::Ok(#value))?.wrap(#variant))
            };
        }
        if operator.right == 0 {
            let value = self.value(leaf, scope, operator.left > 0);
            if operator.is_nonassoc {
                let ([own, right], power) = (["chain", "right"].map(local), number(operator.left));
                let (variant, nothing) = (self.variant(chain), self.later(&quote!(#right)));
                return quote!(#own.close(#power, #variant(#nothing)); __rt::Ok(__rt::Step::Operand(#value)));
            }
            return quote!(__rt::Ok(__rt::Step::Operand(#value)));
        }
        self.variables.insert(steps[steps.len() - 1].id, local("right"));
        let value =
            self.value(leaf, &Scope { span: quote!(__rt::Clone::clone(&#span)), ..scope.clone() }, true);
        let (power, variant, later) = (number(operator.right), self.variant(chain), self.later(&value));
        let floor = (operator.floor > 0).then(|| number(operator.floor)).into_iter();
        quote!(#(#p.limit_operand(#floor);)* __rt::Ok(__rt::Step::Pending(#power, #variant(#later))))
    }

    /// An expression for the step of an item in last place, which is or may end in the rule itself.
    fn last_item(&mut self, item: &'a Item<'s>, is_wanted: bool, has_work: bool) -> TokenStream {
        let [p, right, start] = ["p", "right", "start"].map(local);
        match &item.node {
            Node::Repeat(inner, _) => {
                let (goes_on, inner) = (
                    self.context.goes_on((item.id, 0), &self.locals),
                    self.last_item(inner, is_wanted, has_work),
                );
                quote! {
                    if #goes_on {
                        let #right = #inner;
                        #p.then(#right, |_, #right| __rt::Ok(__rt::Some(#right)))?
                    } else {
                        __rt::Step::Operand(__rt::None)
                    }
                }
            }
            Node::Group(alternatives) | Node::Text(alternatives) => {
                let is_text = is_wanted && matches!(item.node, Node::Text(_));
                let scope = Scope {
                    chain: Some(self.begin_enum(has_work)),
                    ..Scope::new(
                        is_wanted && !is_text,
                        self.types.get(&item.id).filter(|_| !is_text).cloned(),
                    )
                };
                let body = self.alternatives(&Path::head(alternatives), scope);
                let step = quote!(#p.branch(|#p| { #body })?);
                if !is_text {
                    return step;
                }
                let starting = self.context.starting_cases(alternatives);
                quote!({
                    let (#start, #right) = (#starting.start(), #step);
                    #p.then(#right, move |#p, ()| __rt::Ok(#p.slice(#p.span(#start))))?
                })
            }
            _ => {
                let is_text = is_wanted && !self.context.grammar.rules[self.rule].has_value();
                let later =
                    self.later(&if is_text { quote!(#p.slice(#p.span(#start))) } else { quote!(#right) });
                let (power, start) =
                    (number(if has_work { RECURSION } else { 0 }), is_text.then_some(start).into_iter());
                let ty = if is_text { self.context.ty(&Ty::Slice) } else { self.ty.clone() };
                let starting = self.context.starting(self.context.facts.rule_lexers[self.rule]);
                quote!({ #(let #start = #starting.start();)* __rt::Step::<#ty, _>::Pending(#power, #later) })
            }
        }
    }

    /// A closure that makes the value once it has the right operand.
    fn later(&self, value: &TokenStream) -> TokenStream {
        let ([p, right, span], ty) = (["p", "right", "span"].map(local), &self.ty);
        quote!(#p.later(move |#p, #right: #ty, #span| __rt::Ok(#value)))
    }

    fn begin_enum(&mut self, has_work: bool) -> Chain {
        self.pending.push(0);
        Chain { pending: self.pending.len() - 1, has_work }
    }

    fn variant(&mut self, chain: Chain) -> TokenStream {
        let (name, variant) = (enum_name(chain.pending), variant_name(self.pending[chain.pending]));
        self.pending[chain.pending] += 1;
        quote!(#name::#variant)
    }
}

/// Takes the left operand from tighter operators, if all on this path are of one level.
pub fn fold(path: &Path<'_, '_>) -> Option<TokenStream> {
    let [p, chain, left] = ["p", "chain", "left"].map(local);
    let leaves = path.leaves();
    let operator = leaves.first()?.operator;
    let may_exit = matches!(&path.end, End::Choice(_, branches) if branches.iter().any(|branch| matches!(branch.end, End::Exit)));
    let (method, power) =
        (if operator.is_nonassoc { quote!(fold_once) } else { quote!(fold) }, number(operator.left));
    (!may_exit && leaves.iter().all(|leaf| leaf.operator.left == operator.left))
        .then(|| quote!(let #left = #p.#method(#chain, #power, #left)?;))
}

pub fn exit() -> TokenStream {
    let left = local("left");
    quote!(__rt::Ok(__rt::Step::End(#left)))
}

fn enum_name(index: usize) -> Ident {
    format_ident!("__Pending{index}")
}

fn variant_name(index: usize) -> Ident {
    format_ident!("__F{index}")
}

fn definition(index: usize, variants: usize) -> TokenStream {
    let [p, operator, right, span] = ["p", "operator", "right", "span"].map(local);
    let (name, variants): (_, Vec<Ident>) = (enum_name(index), (0..variants).map(variant_name).collect_vec());
    quote! {
        enum #name<#(#variants),*> { #(#variants(#variants)),* }

        impl<__P, __T, __V, #(#variants: __rt::Resume<__P, __T, __V>),*> __rt::Resume<__P, __T, __V> for #name<#(#variants),*> {
            #[inline]
            fn resume(self, #p: &mut __P, #right: __T, #span: __rt::Range<usize>) -> __rt::Parsed<__V> {
                match self { #(Self::#variants(#operator) => __rt::Resume::resume(#operator, #p, #right, #span),)* }
            }
        }
    }
}
