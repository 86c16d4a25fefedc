//! Writes the expression that matches one item.

use proc_macro2::TokenStream;
use quote::quote;

use super::{
    locals, number, numbers, optional,
    writer::{Scope, Writer},
};
use crate::{
    analysis::After,
    lower::{Item, Node, Path, RuleId},
    syntax::{Count, ListForm},
};

impl<'a, 's> Writer<'_, 'a, 's> {
    /// An expression that matches the item. If its value is not wanted, it may have any type.
    pub fn item(&mut self, item: &'a Item<'s>, is_wanted: bool) -> TokenStream {
        locals!(p);
        match &item.node {
            Node::Terminal(id, _) if is_wanted => self.converted(item, self.context.terminal(*id)),
            Node::Terminal(id, _) => self.context.terminal(*id),
            Node::Call(rule) if self.corner == Some(item.id) => self.matched_corner(*rule),
            Node::Call(rule) => self.call(item, *rule, is_wanted),
            Node::Text(alternatives) if is_wanted => {
                let body = self.alternatives(&Path::head(alternatives), Scope::new(false, None));
                let starting = self.context.starting_cases(alternatives);
                quote!(#starting.text(|#p| { #body })?)
            }
            Node::Group(_) | Node::Text(_) => self.group(item, is_wanted),
            Node::Repeat(inner, Count::Optional) => {
                let goes_on = self.goes_on(item, 0);
                let inner = self.item(inner, is_wanted);
                quote!(if #goes_on { __rt::Some(#inner) } else { __rt::None })
            }
            Node::Repeat(inner, Count::Between(min, max)) => {
                let goes_on = self.goes_on(item, 0);
                let round = self.round(inner, is_wanted);
                let (min, max) = (number(*min), optional(*max));
                let rounds = quote!(#p.repeat(#min, #max, |#p| __rt::Ok(#goes_on), |#p| #round)?);
                if is_wanted { collect(rounds, inner) } else { rounds }
            }
            Node::List(parts, form) => self.list(item, parts, *form, is_wanted),
            Node::Look { wanted, terminals } => {
                let terminals = numbers(terminals);
                quote!(#p.look(#wanted, &[#terminals])?)
            }
            Node::Error => {
                let cursor = self.context.under(item.lexer);
                quote!(#cursor.error()?)
            }
            Node::Probe { .. }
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
        locals!(p, items);
        let matched = self.item(item, is_wanted);
        if is_wanted {
            let list = number(item.id);
            quote!({ #p.make_room(#list, &mut #items); __rt::Ok(#items.push(#matched)) })
        } else {
            quote!({ _ = #matched; __rt::Ok(()) })
        }
    }

    /// The value of the call that a round begins with.
    fn matched_corner(&self, rule: RuleId) -> TokenStream {
        locals!(p, start, left);
        if self.context.grammar.rules[rule].has_value() {
            quote!(#left)
        } else {
            quote!(#p.slice(#p.span(#start)))
        }
    }

    fn call(&self, item: &Item<'_>, rule: RuleId, is_wanted: bool) -> TokenStream {
        locals!(p);
        let function = self.context.function(rule);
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
        if self.context.nesting.contains(&(cycles.function_of(self.rule), cycles.function_of(rule))) {
            quote!(__rt::nested!(#p, #call))
        } else if is_wanted {
            quote!(__rt::value!(#call))
        } else {
            quote!(#call?)
        }
    }

    fn list(
        &mut self,
        item: &'a Item<'s>,
        [element, separator]: &'a [Item<'s>; 2],
        form: ListForm,
        is_wanted: bool,
    ) -> TokenStream {
        locals!(p);
        let has_separator = self.goes_on(item, 0);
        let has_any = if form.may_be_empty { self.goes_on(item, 1) } else { quote!(true) };
        let has_next = if form.may_trail { self.goes_on(item, 2) } else { quote!(true) };
        let round = self.round(element, is_wanted);
        let separator = self.item(separator, false);
        let goes_on = quote!(#has_separator && { _ = #separator; #has_next });
        let rounds = quote!(#p.list(|#p| __rt::Ok(#has_any), |#p| #round, |#p| __rt::Ok(#goes_on))?);
        if is_wanted { collect(rounds, element) } else { rounds }
    }

    /// Whether the item goes on, at its choice with this index.
    pub fn goes_on(&self, item: &Item<'_>, choice: usize) -> TokenStream {
        self.context.goes_on((item.id, choice), &self.locals)
    }
}

/// The `Vec` of some rounds. They push their own values, which saves moving each through a result.
fn collect(rounds: TokenStream, element: &Item<'_>) -> TokenStream {
    locals!(p, items);
    let list = number(element.id);
    quote!({ let mut #items = __rt::Vec::new(); #rounds; #p.note_length(#list, #items.len()); #items })
}
