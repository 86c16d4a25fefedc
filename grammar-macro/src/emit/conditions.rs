//! Writes the items that test columns, counts, lengths and repeated text, and what they keep for that.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::{commas, locals, number, writer::Writer};
use crate::lower::{Item, Length, Node, Slot, Step, own_slot, text_slot};

impl<'a, 's> Writer<'_, 'a, 's> {
    /// Statements that match a step, and keep what later items refer to.
    pub fn kept_step(&mut self, step: &Step<'a, 's>, is_wanted: bool) -> TokenStream {
        let mut captured = Vec::new();
        for (_, item) in step {
            if item.is_captured {
                captured.push(item.id);
            }
        }
        let code = if captured.is_empty() {
            self.step(step, is_wanted)
        } else {
            self.captured_step(step, &captured, is_wanted)
        };
        for (_, item) in step {
            if item.is_counted {
                let value = &self.variables[&item.id];
                self.keep(own_slot(item.id), &quote!(__rt::Local::Number(#value)));
            }
        }
        code
    }

    fn captured_step(&mut self, step: &Step<'a, 's>, captured: &[usize], is_wanted: bool) -> TokenStream {
        locals!(p);
        let start = self.fresh("start");
        let text = self.fresh("text");
        let around = self.locals.len();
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

    /// An expression that matches the item.
    pub fn condition(&mut self, item: &'a Item<'s>, is_wanted: bool) -> TokenStream {
        locals!(p, value);
        let context = self.context;
        let cursor = context.under(item.lexer);
        let at_column = context.under(context.facts.column_lexer(item));
        match &item.node {
            Node::Probe { wanted, .. } => {
                // The inside of `x{0}` has no states.
                let entry = number(*context.machine.states.lookahead_entries.get(&item.id).unwrap_or(&0));
                let locals = commas(&self.locals);
                quote!(#p.probe(#wanted, #entry, &[#locals])?)
            }
            Node::Indent(_) => {
                let outer = self.fresh("margin");
                let inner = self.group_keeping(item, &quote!(__rt::Local::Number(#outer)), is_wanted);
                quote!({ let #outer = #at_column.indent()?; let #value = #inner; #p.dedent(#outer); #value })
            }
            Node::Sized(length, _) => {
                let outer = self.fresh("around");
                let length = self.length(*length);
                let inner = self.group_keeping(item, &quote!(#outer.local()), is_wanted);
                quote!({ let #outer = #p.narrow(#length)?; let #value = #inner; #p.widen(#outer)?; #value })
            }
            Node::Number(terminal, function, _) => {
                let matched = context.terminal(*terminal);
                let Some(function) = function else {
                    return quote!({ let #value = #matched; #p.decimal(#value)? });
                };
                let function = number(context.number_function(function));
                quote!({ let #value = #matched; #p.number(#value, #function)? })
            }
            Node::Counted(inner, count) => self.counted(item, inner, Length::Read(*count), is_wanted),
            Node::Take(length) => {
                let length = self.length(*length);
                quote!(#cursor.take(#length)?)
            }
            Node::Same(id) => {
                let text = &self.texts[id];
                let has_lexer = context.grammar.terminals.blocks[item.lexer].is_some();
                let method = if has_lexer { quote!(same_token) } else { quote!(same_text) };
                quote!(#cursor.#method(#text.start..#text.end)?)
            }
            _ => quote!(#at_column.aligned()?),
        }
    }

    /// As `group`, while the item's own slot holds a value.
    fn group_keeping(&mut self, item: &'a Item<'s>, value: &TokenStream, is_wanted: bool) -> TokenStream {
        self.keep(own_slot(item.id), value);
        let code = self.group(item, is_wanted);
        self.locals.pop();
        code
    }

    fn counted(
        &mut self,
        item: &Item<'s>,
        inner: &'a Item<'s>,
        count: Length,
        is_wanted: bool,
    ) -> TokenStream {
        locals!(p, items);
        let left = self.fresh("left");
        let count = self.length(count);
        self.keep(own_slot(item.id), &left);
        let round = self.round(inner, is_wanted);
        self.locals.pop();
        let rounds = quote!(#p.times(#count, |#p, #left| #round)?);
        if is_wanted { quote!({ let mut #items = __rt::counted(#count); #rounds; #items }) } else { rounds }
    }

    fn length(&self, length: Length) -> TokenStream {
        match length {
            Length::Fixed(length) => number(length).into_token_stream(),
            Length::Read(id) => self.variables[&id].clone(),
        }
    }
}
