//! Writes one function for each rule, out of the cursor's combinators.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{
    Context, cycle, local, number,
    writer::{Scope, Writer},
};
use crate::{
    analysis::After,
    lower::{Build, End, Item, Node, Path, RuleId, Step},
    syntax::{Count, ListForm},
    vecs::CollectVec,
};

/// All rule functions, and whether any of them builds generated types in a loop.
pub fn functions(context: &Context<'_, '_>) -> (TokenStream, bool) {
    let (generics, _, clause) = context.signature.generics.split_for_impl();
    let (generics, cursor, p) = (quote!(#generics), &context.signature.cursor, local("p"));
    let (mut code, mut is_tall) = (TokenStream::new(), false);
    for (id, rule) in context.grammar.rules.iter().enumerate() {
        let (mut writer, mut lints) = (Writer::new(context, id), &rule.syntax.attributes.lints[..]);
        let body = match context.machine.cycles.of(id) {
            _ if rule.is_broken || context.machine.is_stub => quote!(#p.stop()),
            Some(cycle) if !cycle.goals.contains(&id) => continue,
            Some(cycle) => {
                lints = &[];
                cycle::goal(cycle, id)
            }
            None => writer.body(),
        };
        is_tall |= writer.is_tall;
        let (name, ty) = (context.function(id), &writer.ty);
        let unused = (!context.facts.reachable[id]).then(|| quote!(#[allow(dead_code)]));
        let chart = context.machine.needs_chart[id].then(|| quote!(#p.consult_chart()?;));
        code.extend(quote! {
            #[doc(hidden)]
            #(#lints)*
            #unused
            #[inline]
            fn #name #generics(#p: &mut #cursor) -> __rt::Parsed<#ty> #clause {
                #chart
                #body
            }
        });
    }
    for cycle in &context.machine.cycles.all {
        let (definition, is_cycle_tall) = cycle::definition(context, cycle);
        code.extend(definition);
        is_tall |= is_cycle_tall;
    }
    (code, is_tall)
}

impl<'a, 's> Writer<'_, 'a, 's> {
    fn body(&mut self) -> TokenStream {
        let rule = &self.context.grammar.rules[self.rule];
        let (head, scope) = (Path::head(&rule.alternatives), self.scope_of_rule());
        if rule.is_chain || self.ends_in_itself(&head) {
            self.chain(&head, scope)
        } else {
            self.alternatives(&head, scope)
        }
    }

    /// Statements and a final expression that match a rule's or a group's alternatives.
    pub fn alternatives(&mut self, path: &Path<'a, 's>, scope: Scope) -> TokenStream {
        let (p, leaves) = (local("p"), path.leaves());
        self.note_types(path, &scope);
        let needs_span = scope.adds_span || leaves.iter().any(|leaf| self.needs_span(leaf, scope.is_wanted));
        let start = needs_span.then(|| self.variable(leaves[0].id, "start"));
        let body = self.path(path, &Scope { span: quote!(#p.span(#start)), ..scope }, false);
        let start = start.map(|start| {
            let starting = self.context.starting_cases(leaves);
            quote!(let #start = #starting.start();)
        });
        quote!(#start #body)
    }

    /// Notes the items whose value is that of the scope, so that actions inside them know their type.
    pub fn note_types(&mut self, path: &Path<'a, 's>, scope: &Scope) {
        for leaf in path.leaves().iter().filter(|leaf| scope.is_wanted && matches!(leaf.build, Build::Fields))
        {
            if let (&[only], Some(ty)) = (&leaf.fields[..], &scope.ty) {
                self.types.insert(leaf.items[only].id, ty.clone());
            }
        }
    }

    pub fn variable(&mut self, id: usize, name: &str) -> Ident {
        let variable = self.fresh(name);
        self.variables.insert(id, variable.clone());
        variable
    }

    pub fn fresh(&mut self, name: &str) -> Ident {
        self.count += 1;
        local(&format!("{name}{}", self.count - 1))
    }

    /// `must_fold` says that the path's operators have yet to take their left operand.
    pub fn path(&mut self, path: &Path<'a, 's>, scope: &Scope, must_fold: bool) -> TokenStream {
        let (p, locals) = (local("p"), self.locals.len());
        let fold = must_fold.then(|| super::chain::fold(path)).flatten();
        let is_deferred =
            scope.chain.is_some() && matches!(path.end, End::Leaf(_)) && self.ends_in_itself(path);
        let (steps, deferred) = path.steps.split_at(path.steps.len() - usize::from(is_deferred));
        let steps: Vec<TokenStream> =
            steps.iter().map(|step| self.kept_step(step, scope.is_wanted)).collect_vec();
        let end = match (&path.end, scope.chain) {
            (End::Leaf(leaf), Some(chain)) => {
                self.chain_leaf(leaf, deferred.first().map(|step| step[0].1), scope, chain)
            }
            (End::Leaf(leaf), None) => {
                let value = self.value(leaf, scope, self.corner.is_some());
                if scope.is_inline { value } else { quote!(__rt::Ok(#value)) }
            }
            (End::Choice(choice, paths), _) => {
                let branch = |path: &Path<'a, 's>| match (
                    self.path(path, scope, must_fold && fold.is_none()),
                    &path.end,
                ) {
                    (body, End::Leaf(_) | End::Choice(..))
                        if self.context.is_recursive[self.rule] && !scope.is_inline =>
                    {
                        quote!(#p.branch(|#p| { #body }))
                    }
                    (body, _) => quote!({ #body }),
                };
                let branches: Vec<TokenStream> = paths.iter().map(branch).collect_vec();
                self.context.choose(*choice, &branches, &self.locals)
            }
            (End::Exit, _) => super::chain::exit(),
        };
        self.locals.truncate(locals);
        quote!(#fold #(#steps)* #end)
    }

    pub fn step(&mut self, step: &Step<'a, 's>, is_wanted: bool) -> TokenStream {
        let users: Vec<&Item<'_>> = step
            .iter()
            .filter(|(leaf, item)| item.is_counted || self.uses(leaf, item, is_wanted))
            .map(|&(_, item)| item)
            .collect_vec();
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
            Node::Call(rule) if self.corner == Some(item.id) => {
                let [start, left] = ["start", "left"].map(local);
                if self.context.grammar.rules[*rule].has_value() {
                    quote!(#left)
                } else {
                    quote!(#p.slice(#p.span(#start)))
                }
            }
            Node::Call(rule) => self.call(item, *rule, is_wanted),
            Node::Text(alternatives) if is_wanted => {
                let body = self.alternatives(&Path::head(alternatives), Scope::new(false, None));
                let starting = self.context.starting_cases(alternatives);
                quote!(#starting.text(|#p| { #body })?)
            }
            Node::Group(_) | Node::Text(_) => self.group(item, is_wanted),
            Node::Repeat(inner, Count::Optional) => {
                let (goes_on, inner) =
                    (self.context.goes_on((item.id, 0), &self.locals), self.item(inner, is_wanted));
                quote!(if #goes_on { __rt::Some(#inner) } else { __rt::None })
            }
            &Node::Repeat(ref inner, Count::Between(min, max)) => {
                let (goes_on, round) =
                    (self.context.goes_on((item.id, 0), &self.locals), self.round(inner, is_wanted));
                let (min, max) =
                    (number(min), max.map(number).map_or(quote!(__rt::None), |max| quote!(__rt::Some(#max))));
                collect(
                    quote!(#p.repeat(#min, #max, |#p| __rt::Ok(#goes_on), |#p| #round)?),
                    inner,
                    is_wanted,
                )
            }
            Node::List(parts, form) => self.list(item, parts, *form, is_wanted),
            Node::Look(wanted, terminals) => {
                let terminals = terminals.iter().map(|&terminal| number(terminal));
                quote!(#p.look(#wanted, &[#(#terminals),*])?)
            }
            Node::Error => {
                let cursor = self.context.under(item.lexer);
                quote!(#cursor.error()?)
            }
            Node::Probe(..)
            | Node::Aligned
            | Node::Indent(_)
            | Node::Sized(..)
            | Node::Number(..)
            | Node::Counted(..)
            | Node::Take(_)
            | Node::Same(_) => self.condition(item, is_wanted),
            Node::EmptyText => quote!(#p.slice(#p.span(#p.start()))),
            Node::Span | Node::Unit | Node::Broken => quote!(()),
        }
    }

    /// A block that matches the alternatives of some kind of group.
    pub fn group(&mut self, item: &'a Item<'s>, is_wanted: bool) -> TokenStream {
        let scope = Scope { is_inline: true, ..Scope::new(is_wanted, self.types.get(&item.id).cloned()) };
        let body = self.alternatives(&Path::head(item.cases()), scope);
        quote!({ #body })
    }

    /// The body of a closure that matches one round of a repetition or a list.
    pub fn round(&mut self, item: &'a Item<'s>, is_wanted: bool) -> TokenStream {
        let (items, matched) = (local("items"), self.item(item, is_wanted));
        if is_wanted {
            let (p, list) = (local("p"), number(item.id));
            quote!({ #p.make_room(#list, &mut #items); __rt::Ok(#items.push(#matched)) })
        } else {
            quote!({ _ = #matched; __rt::Ok(()) })
        }
    }

    fn call(&self, item: &Item<'_>, rule: RuleId, is_wanted: bool) -> TokenStream {
        let (p, function) = (local("p"), self.context.function(rule));
        let call = if is_wanted && !self.context.grammar.rules[rule].has_value() {
            let starting = self.context.starting(self.context.facts.rule_lexers[rule]);
            quote!(#starting.text(#function))
        } else {
            quote!(#function(#p))
        };
        let call = match self.context.callers.calls.get(&item.id) {
            None => call,
            Some(After { keys, passed_on, next }) => {
                let next = number(next.unwrap_or(0));
                quote!(#p.before(#keys, #passed_on, #next, |#p| #call))
            }
        };
        let cycles = &self.context.machine.cycles;
        match self.context.nesting.contains(&(cycles.function_of(self.rule), cycles.function_of(rule))) {
            true => quote!(__rt::nested!(#p, #call)),
            false if is_wanted => quote!(__rt::value!(#call)),
            false => quote!(#call?),
        }
    }

    fn list(
        &mut self,
        item: &'a Item<'s>,
        [element, separator]: &'a [Item<'s>; 2],
        form: ListForm,
        is_wanted: bool,
    ) -> TokenStream {
        let p = local("p");
        let ask = |is_choice: bool, choice: usize| {
            if is_choice { self.context.goes_on((item.id, choice), &self.locals) } else { quote!(true) }
        };
        let (has_separator, has_any, has_next) =
            (ask(true, 0), ask(form.may_be_empty, 1), ask(form.may_trail, 2));
        let (round, separator) = (self.round(element, is_wanted), self.item(separator, false));
        collect(
            quote!(#p.list(|#p| __rt::Ok(#has_any), |#p| #round, |#p| __rt::Ok(#has_separator && { _ = #separator; #has_next }))?),
            element,
            is_wanted,
        )
    }
}

/// Rounds push their own values, which saves moving each through a result.
fn collect(rounds: TokenStream, element: &Item<'_>, is_wanted: bool) -> TokenStream {
    let ([p, items], list) = (["p", "items"].map(local), number(element.id));
    if is_wanted {
        quote!({ let mut #items = __rt::Vec::new(); #rounds; #p.note_length(#list, #items.len()); #items })
    } else {
        rounds
    }
}
