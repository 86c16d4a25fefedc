//! Writes one function for each rule, out of the cursor's combinators.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Context, local, number};
use crate::{
    graph,
    lower::{Alternative, End, Item, Node, Path, RuleId, Step},
    syntax::{Count, ListForm},
};

/// The binding power of right recursion. At 0 nothing need be kept of a round.
const RECURSION: u16 = 2;

/// Writes one rule's function.
pub(super) struct Writer<'c, 'a, 's> {
    pub context: &'c Context<'a, 's>,
    rule: RuleId,
    /// Whether the function can be on the stack many times, so that its frame must be small.
    is_recursive: bool,
    /// The variable that holds each item's value.
    pub variables: HashMap<usize, Ident>,
    /// The number of variables.
    count: usize,
    /// The number of closures for operators that await an operand.
    pending: usize,
    pub is_tall: bool,
}

/// The rule or group whose alternatives are being written.
#[derive(Clone)]
pub(super) struct Scope<'a, 's> {
    /// Whether its value is used.
    pub is_wanted: bool,
    /// The type of its actions, if that is known.
    pub ty: Option<TokenStream>,
    /// The expression for the span of an alternative that has ended.
    pub span: TokenStream,
    /// In a chain, what is left to do with its value, innermost last. Outside a chain, `None`.
    rest: Option<Vec<Rest<'a, 's>>>,
}

/// Work that waits for a value in last place.
#[derive(Clone)]
enum Rest<'a, 's> {
    /// It is inside an option.
    Some,
    /// It is the last item of this alternative.
    Finish(&'a Alternative<'s>, &'a Item<'s>, Box<Scope<'a, 's>>),
}

/// All rule functions, and whether any of them builds generated types in a loop.
pub fn functions(context: &Context<'_, '_>) -> (TokenStream, bool) {
    let generics = context.signature.for_rule();
    let (generics, _, clause) = generics.split_for_impl();
    let (generics, cursor, p) = (quote!(#generics), &context.signature.cursor, local("p"));
    let mut is_tall = false;
    let function = |(id, is_recursive): (RuleId, bool)| {
        let rule = &context.grammar.rules[id];
        let ty = if rule.has_value() { context.ty(&rule.ty) } else { quote!(()) };
        let mut writer = Writer { context, rule: id, is_recursive, variables: HashMap::new(), count: 0, pending: 0, is_tall: false };
        let body = if rule.is_broken || context.machine.is_stub { quote!(#p.stop()) } else { writer.body(&ty) };
        is_tall |= writer.is_tall;
        let (name, lints) = (context.function(id), &rule.syntax.attributes.lints);
        let unused = (!context.facts.reachable[id]).then(|| quote!(#[allow(dead_code)]));
        quote! {
            #(#lints)*
            #unused
            #[inline]
            fn #name #generics(#p: &mut #cursor) -> __rt::Parsed<#ty> #clause {
                #body
            }
        }
    };
    (graph::on_cycles(&context.facts.calls).into_iter().enumerate().map(function).collect(), is_tall)
}

impl<'a, 's> Writer<'_, 'a, 's> {
    fn body(&mut self, ty: &TokenStream) -> TokenStream {
        let rule = &self.context.grammar.rules[self.rule];
        let (p, chain, left) = (local("p"), local("chain"), local("left"));
        let is_wanted = rule.has_value() && !rule.ty.is_unit();
        let head = Path::head(&rule.alternatives);
        let is_chain = rule.is_chain || self.ends_in_itself(&head);
        let scope = Scope { is_wanted, ty: Some(ty.clone()), span: quote!(), rest: is_chain.then(Vec::new) };
        let operand = self.alternatives(&head, scope.clone());
        if !is_chain {
            return operand;
        }
        let scope = Scope { span: quote!(#p.span(#chain.start())), ..scope };
        let operator = self.path(&Path::tail(rule), &scope, true);
        let variants: Vec<Ident> = (0..self.pending).map(variant).collect();
        let holes = variants.iter().map(|_| quote!(_));
        let (cursor, operand_value, span) = (local("cursor"), local("operand"), local("span"));
        quote! {
            enum __Pending<#(#variants),*> { #(#variants(#variants)),* }
            impl<__P, __T, #(#variants: __rt::Resume<__P, __T>),*> __rt::Resume<__P, __T> for __Pending<#(#variants),*> {
                #[inline]
                fn resume(self, #cursor: &mut __P, #operand_value: __T, #span: __rt::Range<usize>) -> __rt::Parsed<__T> {
                    match self { #(Self::#variants(#p) => __rt::Resume::resume(#p, #cursor, #operand_value, #span),)* }
                }
            }
            #p.chain::<#ty, __Pending<#(#holes),*>>(|#p| { #operand }, |#p, #chain, #left| { #operator })
        }
    }

    /// Whether some way through the path ends by calling the rule, which then needs no stack.
    fn ends_in_itself(&self, path: &Path<'a, 's>) -> bool {
        match &path.end {
            End::Leaf(_) => path.steps.last().is_some_and(|step| self.is_or_ends_in_itself(step[0].1)),
            End::Choice(_, branches) => branches.iter().any(|branch| self.ends_in_itself(branch)),
            End::Exit => false,
        }
    }

    fn is_or_ends_in_itself(&self, item: &'a Item<'s>) -> bool {
        match &item.node {
            _ if self.context.grammar.rules[self.rule].is_chain => false,
            Node::Repeat(inner, Count::Optional) => self.is_or_ends_in_itself(inner),
            Node::Group(alternatives) => self.ends_in_itself(&Path::head(alternatives)),
            _ => item.calls(self.rule),
        }
    }

    /// Statements and a final expression that match a rule's or a group's alternatives.
    fn alternatives(&mut self, path: &Path<'a, 's>, scope: Scope<'a, 's>) -> TokenStream {
        let (p, leaves) = (local("p"), path.leaves());
        let needs_span = leaves.iter().any(|leaf| self.needs_span(leaf, scope.is_wanted));
        let start = needs_span.then(|| self.variable(leaves[0].id, "start"));
        let body = self.path(path, &Scope { span: quote!(#p.span(#start)), ..scope }, false);
        let start = start.into_iter();
        quote!(#(let #start = #p.start();)* #body)
    }

    fn variable(&mut self, id: usize, name: &str) -> Ident {
        let variable = local(&format!("{name}{}", self.count));
        self.count += 1;
        self.variables.insert(id, variable.clone());
        variable
    }

    /// `must_fold` says that the path's operators have yet to take their left operand.
    fn path(&mut self, path: &Path<'a, 's>, scope: &Scope<'a, 's>, mut must_fold: bool) -> TokenStream {
        let (p, chain, left) = (local("p"), local("chain"), local("left"));
        let mut statements = TokenStream::new();
        if must_fold
            && let [first, others @ ..] = &path.leaves()[..]
            && others.iter().all(|other| other.operator.left == first.operator.left)
            && !matches!(path.end, End::Choice((_, usize::MAX), _))
        {
            let (fold, power) = (if first.operator.is_nonassoc { quote!(fold_once) } else { quote!(fold) }, number(first.operator.left));
            statements = quote!(let #left = #p.#fold(#chain, #power, #left)?;);
            must_fold = false;
        }
        let last = match (&path.end, path.steps.last()) {
            (&End::Leaf(leaf), Some(step)) if scope.rest.is_some() && self.is_or_ends_in_itself(step[0].1) => Some((leaf, step[0].1)),
            _ => None,
        };
        for step in &path.steps[..path.steps.len() - usize::from(last.is_some())] {
            statements.extend(self.step(step, scope.is_wanted));
        }
        let end = match (&path.end, last) {
            (_, Some((leaf, item))) => {
                let mut rest = scope.rest.clone().unwrap_or_default();
                rest.push(Rest::Finish(leaf, item, Box::new(Scope { rest: None, ..scope.clone() })));
                self.last_item(item, self.uses(leaf, item, scope.is_wanted), rest)
            }
            (End::Leaf(leaf), _) => self.leaf(leaf, scope),
            (End::Choice(choice, paths), _) => {
                let branch = |path: &Path<'a, 's>| match (self.path(path, scope, must_fold), &path.end) {
                    (body, End::Leaf(_) | End::Choice(..)) if self.is_recursive => quote!(#p.branch(|#p| { #body })),
                    (body, _) => quote!({ #body }),
                };
                let branches: Vec<TokenStream> = paths.iter().map(branch).collect();
                self.context.choose(*choice, &branches)
            }
            (End::Exit, _) => quote!(__rt::Ok(__rt::Step::End(#left))),
        };
        quote!(#statements #end)
    }

    fn leaf(&mut self, leaf: &'a Alternative<'s>, scope: &Scope<'a, 's>) -> TokenStream {
        let Some(rest) = &scope.rest else {
            let value = self.value(leaf, scope, false);
            return quote!(__rt::Ok(#value));
        };
        let steps = leaf.steps();
        if leaf.operator.left > 0 {
            self.variables.insert(steps[0].id, local("left"));
        }
        if leaf.operator.right == 0 {
            let value = self.value(leaf, scope, leaf.operator.left > 0);
            return self.operand(value, rest);
        }
        self.variables.insert(steps[steps.len() - 1].id, local("right"));
        let span = local("span");
        let value = self.value(leaf, &Scope { span: quote!(__rt::Clone::clone(&#span)), ..scope.clone() }, true);
        self.pending(leaf.operator.right, &value)
    }

    /// Matches an item in last place, which may be the rule itself.
    fn last_item(&mut self, item: &'a Item<'s>, is_wanted: bool, mut rest: Vec<Rest<'a, 's>>) -> TokenStream {
        match &item.node {
            Node::Repeat(inner, _) => {
                let absent = self.operand(if is_wanted { quote!(__rt::None) } else { quote!(()) }, &rest);
                rest.extend(is_wanted.then_some(Rest::Some));
                let (goes_on, present) = (self.context.goes_on((item.id, 0)), self.last_item(inner, is_wanted, rest));
                quote!(if #goes_on { #present } else { #absent })
            }
            Node::Group(alternatives) => self.alternatives(&Path::head(alternatives), Scope { is_wanted, ty: None, span: quote!(), rest: Some(rest) }),
            _ => {
                let rule = &self.context.grammar.rules[self.rule];
                let has_work = |rest: &Rest<'_, '_>| matches!(rest, Rest::Finish(leaf, _, scope) if self.has_work(leaf, scope.is_wanted));
                let power = if rest.iter().any(has_work) { RECURSION } else { 0 };
                let (p, right, start) = (local("p"), local("right"), local("start"));
                let (start, value) = match is_wanted && !rule.has_value() {
                    true => (Some(quote!(let #start = #p.start();)), quote!(#p.slice(#p.span(#start)))),
                    false => (None, quote!(#right)),
                };
                let value = self.finish(value, &rest, true);
                let pending = self.pending(power, &value);
                quote!(#start #pending)
            }
        }
    }

    fn finish(&mut self, value: TokenStream, rest: &[Rest<'a, 's>], is_round: bool) -> TokenStream {
        rest.iter().rfold(value, |value, rest| match rest {
            Rest::Some => quote!(__rt::Some(#value)),
            Rest::Finish(leaf, item, scope) => {
                let variable = self.variable(item.id, "v");
                let whole = self.value(leaf, scope, is_round);
                quote!({ let #variable = #value; #whole })
            }
        })
    }

    fn operand(&mut self, value: TokenStream, rest: &[Rest<'a, 's>]) -> TokenStream {
        let value = self.finish(value, rest, false);
        quote!(__rt::Ok(__rt::Step::Operand(#value)))
    }

    fn pending(&mut self, power: u16, value: &TokenStream) -> TokenStream {
        let (p, right, span, power, variant) = (local("p"), local("right"), local("span"), number(power), variant(self.pending));
        let rule = &self.context.grammar.rules[self.rule];
        let ty = if rule.has_value() { self.context.ty(&rule.ty) } else { quote!(()) };
        self.pending += 1;
        quote!(__rt::Ok(__rt::Step::Pending(#power, __Pending::#variant(#p.later(move |#p, #right: #ty, #span| __rt::Ok(#value))))))
    }

    fn step(&mut self, step: &Step<'a, 's>, is_wanted: bool) -> TokenStream {
        let users: Vec<&Item<'_>> = step.iter().filter(|(leaf, item)| self.uses(leaf, item, is_wanted)).map(|&(_, item)| item).collect();
        let Some(first) = users.first() else {
            let matched = self.item(step[0].1, false);
            return quote!(_ = #matched;);
        };
        let variable = self.variable(first.id, "v");
        self.variables.extend(users.iter().map(|user| (user.id, variable.clone())));
        // `'a'` and `"a"` are one step with two values, so a terminal is converted where it is used.
        let matched = match step[0].1.node {
            Node::Terminal(id, _) => self.context.terminal(id),
            _ => self.item(step[0].1, true),
        };
        quote!(let #variable = #matched;)
    }

    /// An expression that matches the item. If its value is not wanted, it may have any type.
    fn item(&mut self, item: &'a Item<'s>, is_wanted: bool) -> TokenStream {
        let p = local("p");
        match &item.node {
            Node::Terminal(id, _) if is_wanted => self.converted(item, self.context.terminal(*id)),
            Node::Terminal(id, _) => self.context.terminal(*id),
            Node::Call(rule) => self.call(*rule, is_wanted),
            Node::Group(alternatives) | Node::Text(alternatives) => {
                let is_text = matches!(item.node, Node::Text(_));
                let body = self.alternatives(&Path::head(alternatives), Scope { is_wanted: is_wanted && !is_text, ty: None, span: quote!(), rest: None });
                if is_text && is_wanted { quote!(#p.text(|#p| { #body })?) } else { quote!(#p.branch(|#p| { #body })?) }
            }
            Node::Repeat(inner, count) => {
                let (goes_on, inner) = (self.context.goes_on((item.id, 0)), self.closure(inner, is_wanted));
                let Count::Between(min, max) = *count else { return quote!(#p.optional(|#p| #goes_on, #inner)?) };
                let (min, max) = (number(min), max.map(number).map_or(quote!(__rt::None), |max| quote!(__rt::Some(#max))));
                quote!(#p.repeat(#min, #max, |#p| #goes_on, #inner)?)
            }
            Node::List(parts, form) => self.list(item, parts, *form, is_wanted),
            Node::Look(wanted, terminals) => {
                let terminals = terminals.iter().map(|&terminal| number(terminal));
                quote!(#p.look(#wanted, &[#(#terminals),*])?)
            }
            Node::Error => quote!(#p.error()?),
            Node::EmptyText => quote!(#p.slice(#p.span(#p.start()))),
            Node::Span | Node::Unit | Node::Broken => quote!(()),
        }
    }

    fn closure(&mut self, item: &'a Item<'s>, is_wanted: bool) -> TokenStream {
        let (p, matched) = (local("p"), self.item(item, is_wanted));
        if is_wanted { quote!(|#p| __rt::Ok(#matched)) } else { quote!(|#p| { _ = #matched; __rt::Ok(()) }) }
    }

    fn call(&self, rule: RuleId, is_wanted: bool) -> TokenStream {
        let (p, function) = (local("p"), self.context.function(rule));
        let nests = self.context.facts.nesting.contains(&(self.rule, rule));
        match (is_wanted && !self.context.grammar.rules[rule].has_value(), nests) {
            (true, true) => quote!(#p.text(|#p| #p.nested(#function))?),
            (true, false) => quote!(#p.text(#function)?),
            (false, true) => quote!(#p.nested(#function)?),
            (false, false) => quote!(#function(#p)?),
        }
    }

    fn list(&mut self, item: &'a Item<'s>, [element, separator]: &'a [Item<'s>; 2], form: ListForm, is_wanted: bool) -> TokenStream {
        let p = local("p");
        let ask = |is_choice: bool, choice: usize| if is_choice { self.context.goes_on((item.id, choice)) } else { quote!(true) };
        let (has_separator, has_any, has_next) = (ask(true, 0), ask(form.may_be_empty, 1), ask(form.may_trail, 2));
        let (element, separator) = (self.closure(element, is_wanted), self.item(separator, false));
        quote!(#p.list(|#p| #has_any, #element, |#p| __rt::Ok(#has_separator && { _ = #separator; #has_next }))?)
    }
}

fn variant(index: usize) -> Ident {
    format_ident!("__F{index}")
}
