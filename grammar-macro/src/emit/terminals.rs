//! Writes the code that matches terminals.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Context, automaton, listed, locals, number, patterns};
use crate::{
    hash::Set,
    syntax::Input,
    terminal::{Dfa, Matcher, TerminalId, Terminals},
};

/// How each terminal is matched.
pub struct Matchers {
    /// Whether rule functions match it themselves. With a lexer, they can do so if no other terminal
    /// begins with the same byte, and then save one jump for each token.
    pub(super) is_isolated: Vec<bool>,
    pub(super) first_bytes: Vec<[bool; 256]>,
}

impl Matchers {
    /// Conditions, and `[_]`, need each token cut whole.
    pub fn new(terminals: &Terminals<'_>, has_context: bool) -> Matchers {
        let mut first_bytes = Vec::new();
        let mut beginners = [0usize; 256];
        for terminal in &terminals.all {
            let first = terminal.first_bytes();
            for byte in 0..256 {
                beginners[byte] += usize::from(first[byte]);
            }
            first_bytes.push(first);
        }
        let mut is_isolated = Vec::new();
        for (id, terminal) in terminals.all.iter().enumerate() {
            let is_alone = !has_context
                && !terminal.is_skip()
                && terminal.dfa().is_some()
                && !(0..256).any(|byte| first_bytes[id][byte] && beginners[byte] > 1);
            is_isolated.push(is_alone || terminals.lexer_of(id).is_none());
        }
        Matchers { is_isolated, first_bytes }
    }
}

pub fn dfa_name(origin: usize) -> Ident {
    format_ident!("__DFA_{origin}")
}

pub fn function_name(origin: usize) -> Ident {
    format_ident!("__terminal_{origin}")
}

fn regex_name(origin: usize) -> Ident {
    format_ident!("__regex_{origin}")
}

/// Whether a scan goes through the memo, because it may read the same input many times.
#[derive(Clone, Copy)]
pub enum Memo {
    Used,
    Unused,
}

impl Context<'_, '_> {
    /// An expression that matches a terminal in a rule function.
    pub(super) fn terminal(&self, id: TerminalId) -> TokenStream {
        let terminals = &self.grammar.terminals;
        let terminal = &terminals.all[id];
        let p = self.under(terminal.lexer);
        if !self.matchers.is_isolated[id] {
            let keys = &terminals.keys.possible[id];
            let keys = listed(keys.len(), &mut |index| self.key(keys[index]));
            return quote!(#p.token(&[#keys])?);
        }
        match &terminal.matcher {
            Matcher::Literal { bytes, caseless, .. } => {
                let method = if *caseless { quote!(caseless) } else { quote!(literal) };
                let bytes = Literal::byte_string(bytes);
                quote!(#p.#method(#bytes)?)
            }
            Matcher::Regex { .. } => {
                let function = function_name(terminal.origin);
                quote!(#p.terminal(#function)?)
            }
            Matcher::Pattern(_) | Matcher::AnyToken => {
                let id = number(id);
                quote!(#p.pattern(#id)?)
            }
        }
    }

    /// The method `terminal` of the runtime's `Grammar`. It adds the regexes to `items`.
    pub(super) fn terminal_member(&self, items: &mut TokenStream) -> TokenStream {
        locals!(input, at, memo, terminal);
        let mut arms = TokenStream::new();
        // A regex has its data and its code once, whichever lexers read it.
        let (mut has_data, mut has_code) = (Set::default(), Set::default());
        for (id, own) in self.grammar.terminals.all.iter().enumerate() {
            let scan = match &own.matcher {
                Matcher::Literal { .. } | Matcher::AnyToken => continue,
                Matcher::Pattern(pattern) => patterns::scan(self, pattern),
                Matcher::Regex { dfa, scan, .. } => {
                    if has_data.insert(own.origin) {
                        items.extend(automaton::data(dfa, &dfa_name(own.origin)));
                    }
                    if !self.matchers.is_isolated[id] && scan.is_none() {
                        continue;
                    }
                    if has_code.insert(own.origin) {
                        items.extend(self.regex_functions(id, dfa));
                    }
                    self.scan(id, Memo::Used)
                }
            };
            let id = number(id);
            arms.extend(quote!(#id => #scan,));
        }
        let ty = &self.signature.input;
        let text = self.text();
        quote! {
            #[inline]
            fn terminal(&self, #terminal: __rt::TerminalId, #input: &#ty, #at: usize, #memo: &mut __rt::Memo) -> __rt::Scan {
                match #terminal.0 {
                    #arms
                    _ => __TABLE.terminals[#terminal.0 as usize].scan(#text, #at, #memo),
                }
            }
        }
    }

    fn regex_functions(&self, id: TerminalId, dfa: &Dfa) -> TokenStream {
        let origin = self.grammar.terminals.all[id].origin;
        let mut code = automaton::function(dfa, &regex_name(origin), &dfa_name(origin));
        let memo = if dfa.can_overshoot() { Memo::Used } else { Memo::Unused };
        code.extend(self.scanner(&function_name(origin), &self.scan(id, memo)));
        code
    }

    /// A function that scans the input at an offset.
    pub(super) fn scanner(&self, name: &Ident, body: &TokenStream) -> TokenStream {
        locals!(input, at, memo);
        let ty = &self.signature.input;
        quote!(#[doc(hidden)] #[inline] fn #name(#input: &#ty, #at: usize, #memo: &mut __rt::Memo) -> __rt::Scan { #body })
    }

    /// The bytes of the local `input`.
    pub(super) fn text(&self) -> TokenStream {
        locals!(input);
        match self.grammar.syntax.input {
            Input::Str => quote!(#input.as_bytes()),
            Input::Bytes => quote!(#input),
            Input::Tokens(_) => quote!(&[]),
        }
    }

    /// An expression that tries a regex.
    fn scan(&self, id: TerminalId, memo: Memo) -> TokenStream {
        locals!(input, at);
        let terminal = &self.grammar.terminals.all[id];
        let scan = self.scan_with(&regex_name(terminal.origin), &dfa_name(terminal.origin), memo);
        match terminal.scan() {
            Some(function) => quote!(#scan.extend(#input, #at, #function)),
            None => scan,
        }
    }

    /// An expression that runs the automaton with this `code` and this `data`.
    pub(super) fn scan_with(&self, code: &Ident, data: &Ident, way: Memo) -> TokenStream {
        locals!(at, memo);
        let text = self.text();
        match way {
            Memo::Used => quote!(#memo.scan(&#data, #text, #at, #code)),
            Memo::Unused => quote!(#code(#text, #at)),
        }
    }
}
