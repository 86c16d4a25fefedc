//! Writes one function for each rule, out of the cursor's combinators. `items.rs` writes the items in it.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{
    Context, chain, cycle, locals, only_if,
    writer::{Built, Left, Scope, Writer},
};
use crate::{
    lower::{Alternative, Build, End, Node, Path, RuleId, Step},
    syntax::LintLevel,
};

/// The code of some rules.
#[derive(Default)]
pub struct Functions {
    pub code: TokenStream,
    /// Whether any of them builds generated types in a loop.
    pub is_tall: bool,
}

pub fn functions(context: &Context<'_, '_>) -> Functions {
    locals!(p);
    let mut all = Functions::default();
    for (id, rule) in context.grammar.rules.iter().enumerate() {
        let lints = &rule.syntax.attributes.lints;
        if rule.is_broken || context.machine.is_stub {
            all.code.extend(function(context, id, lints, quote!(#p.stop())));
        } else if let Some(cycle) = context.machine.cycles.of(id) {
            // The rule's actions, and so its lints, are in the cycle's function.
            if cycle.goals.contains(&id) {
                all.code.extend(function(context, id, &[], cycle::goal(cycle, id)));
            }
        } else {
            let mut writer = Writer::new(context, id);
            all.code.extend(function(context, id, lints, writer.body()));
            all.is_tall |= writer.is_tall;
        }
    }
    for cycle in &context.machine.cycles.all {
        let own = cycle::definition(context, cycle);
        all.code.extend(own.code);
        all.is_tall |= own.is_tall;
    }
    all
}

fn function(context: &Context<'_, '_>, id: RuleId, lints: &[LintLevel], body: TokenStream) -> TokenStream {
    locals!(p);
    let header = context.header(&context.function(id), &context.returned(id));
    let unused = only_if(!context.facts.reachable[id], quote!(#[allow(dead_code)]));
    let chart = only_if(context.machine.needs_chart[id], quote!(#p.consult_chart()?;));
    quote! {
        #[doc(hidden)]
        #(#lints)*
        #unused
        #[inline]
        #header {
            #chart
            #body
        }
    }
}

impl Context<'_, '_> {
    /// The signature of a function that parses a value of this type.
    pub(super) fn header(&self, name: &Ident, ty: &TokenStream) -> TokenStream {
        locals!(p);
        let (generics, _, clause) = self.signature.generics.split_for_impl();
        let cursor = &self.signature.cursor;
        quote!(fn #name #generics(#p: &mut #cursor) -> __rt::Parsed<#ty> #clause)
    }
}

impl<'a, 's> Writer<'_, 'a, 's> {
    fn body(&mut self) -> TokenStream {
        let rule = &self.context.grammar.rules[self.rule];
        let head = Path::head(&rule.alternatives);
        let scope = self.scope_of_rule();
        if rule.is_chain || self.ends_in_itself(&head) {
            self.chain(&head, scope)
        } else {
            self.alternatives(&head, scope)
        }
    }

    /// Statements and a final expression that match a rule's or a group's alternatives.
    pub fn alternatives(&mut self, path: &Path<'a, 's>, scope: Scope) -> TokenStream {
        locals!(p);
        self.note_types(path, &scope);
        let leaves = path.leaves();
        let needs_span = scope.adds_span || leaves.iter().any(|leaf| self.needs_span(leaf, scope.is_wanted));
        let start = if needs_span { self.fresh("start") } else { TokenStream::new() };
        let body = self.path(path, &Scope { span: quote!(#p.span(#start)), ..scope }, Left::Ready);
        if !needs_span {
            return body;
        }
        let starting = self.context.starting_cases(leaves);
        quote!(let #start = #starting.start(); #body)
    }

    /// Notes the items whose value is that of the scope, so that actions inside them know their type.
    pub fn note_types(&mut self, path: &Path<'a, 's>, scope: &Scope) {
        let Some(ty) = &scope.ty else { return };
        for leaf in &path.leaves() {
            if scope.is_wanted
                && matches!(leaf.build, Build::Fields)
                && let [only] = leaf.fields[..]
            {
                self.types.insert(leaf.items[only].id, ty.clone());
            }
        }
    }

    /// Statements and a final expression that match the steps of a path, and what it ends in.
    pub fn path(&mut self, path: &Path<'a, 's>, scope: &Scope, mut left: Left) -> TokenStream {
        let outer_locals = self.locals.len();
        let mut code = TokenStream::new();
        if left == Left::Unfolded
            && let Some(fold) = chain::fold(path)
        {
            code = fold;
            left = Left::Ready;
        }
        let mut steps = &path.steps[..];
        let mut deferred = None;
        if scope.chain.is_some() && matches!(path.end, End::Leaf(_)) && self.ends_in_itself(path) {
            deferred = Some(steps[steps.len() - 1][0].1);
            steps = &steps[..steps.len() - 1];
        }
        for step in steps {
            code.extend(self.kept_step(step, scope.is_wanted));
        }
        code.extend(match &path.end {
            End::Leaf(leaf) => match scope.chain {
                Some(chain) => self.chain_leaf(leaf, deferred, scope, chain),
                None => self.leaf(leaf, scope),
            },
            End::Choice(choice, paths) => {
                let mut branches = Vec::new();
                for path in paths {
                    branches.push(self.branch(path, scope, left));
                }
                self.context.choose(*choice, &branches, &self.locals)
            }
            End::Exit => chain::exit(),
        });
        self.locals.truncate(outer_locals);
        code
    }

    fn leaf(&mut self, leaf: &Alternative<'s>, scope: &Scope) -> TokenStream {
        let built = if self.corner.is_some() { Built::EachRound } else { Built::Once };
        let value = self.value(leaf, scope, built);
        if scope.is_inline { value } else { quote!(__rt::Ok(#value)) }
    }

    fn branch(&mut self, path: &Path<'a, 's>, scope: &Scope, left: Left) -> TokenStream {
        locals!(p);
        let body = self.path(path, scope, left);
        let has_own_frame =
            self.context.is_recursive[self.rule] && !scope.is_inline && !matches!(path.end, End::Exit);
        if has_own_frame { quote!(#p.branch(|#p| { #body })) } else { quote!({ #body }) }
    }

    /// A statement that matches a step, and binds its value if some alternative uses that.
    pub fn step(&mut self, step: &Step<'a, 's>, is_wanted: bool) -> TokenStream {
        let first = step[0].1;
        let mut users = Vec::new();
        for (leaf, item) in step {
            if item.is_counted || self.uses(leaf, item, is_wanted) {
                users.push(item.id);
            }
        }
        if users.is_empty() {
            let matched = self.item(first, false);
            return quote!(_ = #matched;);
        }
        let variable = self.fresh("v");
        for &user in &users {
            self.variables.insert(user, variable.clone());
        }
        // `'a'` and `"a"` are one step with two values, so a terminal is converted where it is used.
        let matched = match first.node {
            Node::Terminal(id, _) => self.context.terminal(id),
            _ => self.item(first, true),
        };
        quote!(let #variable = #matched;)
    }
}
