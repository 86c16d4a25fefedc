//! Writes the items that test columns, counts, lengths and repeated text, and what they keep for that.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::{local, number, writer::Writer};
use crate::{
    lower::{Item, Length, Node, Slot, Step, own_slot, text_slot},
    vecs::CollectVec,
};

impl<'a, 's> Writer<'_, 'a, 's> {
    /// Statements that match a step, and keep what later items refer to.
    pub fn kept_step(&mut self, step: &Step<'a, 's>, is_wanted: bool) -> TokenStream {
        let items = || step.iter().map(|&(_, item)| item);
        let captured: Vec<usize> = items().filter(|item| item.is_captured).map(|item| item.id).collect_vec();
        let code = if captured.is_empty() {
            self.step(step, is_wanted)
        } else {
            self.captured_step(step, &captured, is_wanted)
        };
        for item in items().filter(|item| item.is_counted) {
            let value = &self.variables[&item.id];
            self.keep(own_slot(item.id), &quote!(__rt::Local::Number(#value)));
        }
        code
    }

    fn captured_step(&mut self, step: &Step<'a, 's>, captured: &[usize], is_wanted: bool) -> TokenStream {
        let (p, start, text, around) =
            (local("p"), self.fresh("start"), self.fresh("text"), self.locals.len());
        let lexer = self.context.facts.capture_lexer(&self.context.grammar.terminals, step[0].1);
        let starting = self.context.under(lexer);
        for &id in captured {
            self.keep(text_slot(id), &quote!(__rt::Local::Text { start: #start, end: #start }));
        }
        let matched = self.step(step, is_wanted);
        self.locals.truncate(around);
        for &id in captured {
            self.texts.insert(id, text.clone());
            self.keep(text_slot(id), &quote!(__rt::Local::Text { start: #text.start, end: #text.end }));
        }
        quote!(let #start = #starting.start(); #matched let #text = #p.span(#start);)
    }

    fn keep(&mut self, slot: Slot, value: &TokenStream) {
        let slot = number(slot);
        self.locals.push(quote!((#slot, #value)));
    }

    /// What `inner` writes while an item's own slot holds a value.
    fn keeping(
        &mut self,
        item: &Item<'_>,
        value: &TokenStream,
        inner: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        self.keep(own_slot(item.id), value);
        let code = inner(self);
        self.locals.pop();
        code
    }

    /// An expression that matches the item.
    pub fn condition(&mut self, item: &'a Item<'s>, is_wanted: bool) -> TokenStream {
        let (context, [p, value]) = (self.context, ["p", "value"].map(local));
        let (cursor, at_column) =
            (context.under(item.lexer), context.under(context.facts.column_lexer(item)));
        match &item.node {
            Node::Probe(wanted, _) => {
                // The inside of `x{0}` has no states.
                let entry =
                    number(context.machine.states.lookahead_entries.get(&item.id).copied().unwrap_or(0));
                let locals = &self.locals;
                quote!(#p.probe(#wanted, #entry, &[#(#locals),*])?)
            }
            Node::Indent(_) => {
                let outer = self.fresh("margin");
                let inner = self
                    .keeping(item, &quote!(__rt::Local::Number(#outer)), |own| own.group(item, is_wanted));
                quote!({ let #outer = #at_column.indent()?; let #value = #inner; #p.dedent(#outer); #value })
            }
            Node::Sized(length, _) => {
                let (outer, length) = (self.fresh("around"), self.length(*length));
                let inner = self.keeping(item, &quote!(#outer.local()), |own| own.group(item, is_wanted));
                quote!({ let #outer = #p.narrow(#length)?; let #value = #inner; #p.widen(#outer)?; #value })
            }
            Node::Number(terminal, function, _) => {
                let matched = context.terminal(*terminal);
                let read = match function.map(|function| number(context.number_function(function))) {
                    Some(function) => quote!(#p.number(#value, #function)?),
                    None => quote!(#p.decimal(#value)?),
                };
                quote!({ let #value = #matched; #read })
            }
            Node::Counted(inner, count) => {
                let (left, count) = (self.fresh("left"), self.length(Length::Read(*count)));
                let round = self.keeping(item, &quote!(#left), |own| own.round(inner, is_wanted));
                let (items, rounds) = (local("items"), quote!(#p.times(#count, |#p, #left| #round)?));
                if is_wanted {
                    quote!({ let mut #items = __rt::counted(#count); #rounds; #items })
                } else {
                    rounds
                }
            }
            Node::Take(length) => {
                let length = self.length(*length);
                quote!(#cursor.take(#length)?)
            }
            Node::Same(id) => {
                let (text, has_lexer) =
                    (&self.texts[id], context.grammar.terminals.blocks[item.lexer].is_some());
                let method = if has_lexer { quote!(same_token) } else { quote!(same_text) };
                quote!(#cursor.#method(#text.start..#text.end)?)
            }
            _ => quote!(#at_column.aligned()?),
        }
    }

    fn length(&self, length: Length) -> TokenStream {
        match length {
            Length::Fixed(length) => number(length).into_token_stream(),
            Length::Read(id) => self.variables[&id].to_token_stream(),
        }
    }
}
