//! Writes the lexers.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::{
    Context, automaton, keys, keywords, listed, locals, number,
    terminals::{self, Matchers, Memo},
};
use crate::terminal::{DEAD, Key, Lexer, LexerId, Role, START, TerminalId, UNKNOWN};

impl Context<'_, '_> {
    /// What the implementation of the runtime's `Grammar` has for lexers. It adds their code to `items`.
    pub(super) fn lexer_members(&self, items: &mut TokenStream) -> TokenStream {
        locals!(lexer, input, at, memo);
        let terminals = &self.grammar.terminals;
        let ty = &self.signature.input;
        let (constants, body) = match &terminals.lexers[..] {
            [None] => return TokenStream::new(),
            [Some(only)] => (self.constants_of_only(only, items), self.longest_token(0, only, items)),
            _ => (self.constants_of_several(), self.dispatch(items)),
        };
        let inline = if terminals.is_mixed() { quote!(#[inline(always)]) } else { quote!(#[inline]) };
        quote! {
            #constants

            #inline
            fn lex(#lexer: __rt::LexerId, #input: &#ty, #at: usize, #memo: &mut __rt::Memo) -> __rt::Scan {
                #body
            }
        }
    }

    /// An expression that scans by the local `lexer`. It adds a function for each lexer to `items`.
    fn dispatch(&self, items: &mut TokenStream) -> TokenStream {
        locals!(lexer, input, at, memo);
        let mut arms = TokenStream::new();
        for (id, own) in self.grammar.terminals.lexers.iter().enumerate() {
            let Some(own) = own else { continue };
            let name = format_ident!("__lex{id}");
            let body = self.longest_token(id, own, items);
            items.extend(self.scanner(&name, &body));
            let id = number(id);
            arms.extend(quote!(#id => #name(#input, #at, #memo),));
        }
        quote!(match #lexer.0 { #arms _ => __rt::Scan::none(#at) })
    }

    fn constants_of_several(&self) -> TokenStream {
        let lexers = &self.grammar.terminals.lexers;
        let skipped = listed(lexers.len(), &mut |id| {
            number(lexers[id].as_ref().map_or(0, |own| own.skipped)).into_token_stream()
        });
        let past_blanks = self.past_blanks();
        quote!(const LEXERS: &'static [u16] = &[#skipped]; #past_blanks)
    }

    fn past_blanks(&self) -> TokenStream {
        locals!(lexer, text, at);
        let mut arms = TokenStream::new();
        for (id, own) in self.grammar.terminals.lexers.iter().enumerate() {
            if let Some(own) = own
                && let Some(blanks) = self.blanks(own)
            {
                let id = number(id);
                // A longer run is left to the lexer, which remembers it.
                arms.extend(quote!(#id => #at + #text[#at..].iter().take(2).take_while(|#text| __rt::matches!(**#text, #blanks)).count(),));
            }
        }
        quote! {
            #[inline(always)]
            fn past_blanks(#lexer: __rt::LexerId, #text: &[u8], #at: usize) -> usize {
                match #lexer.0 { #arms _ => #at }
            }
        }
    }

    /// A pattern for the ASCII bytes of the skip that has the space, if each is skipped whatever follows it.
    fn blanks(&self, lexer: &Lexer) -> Option<TokenStream> {
        let dfa = &lexer.dfa;
        let blank = dfa.step(START, b' '.into());
        if dfa.tags[blank] < lexer.skipped {
            return None;
        }
        for (class, &then) in dfa.rows[blank].iter().enumerate() {
            let is_run = then == blank && dfa.rows[START][class] == blank;
            if then != DEAD && !is_run {
                return None;
            }
        }
        let is_blank = |byte: usize| byte < 128 && dfa.step(START, byte as u32) == blank;
        for &id in &lexer.members {
            let is_scanned = self.grammar.terminals.all[id].scan().is_some();
            if is_scanned && (0..128).any(|byte| is_blank(byte) && self.matchers.first_bytes[id][byte]) {
                return None;
            }
        }
        Some(automaton::pattern(&automaton::ranges(&is_blank)))
    }

    fn constants_of_only(&self, lexer: &Lexer, items: &mut TokenStream) -> TokenStream {
        let mut constants = TokenStream::new();
        if self.matchers.is_isolated.contains(&true) {
            constants = keys::first_member(&self.isolated_keys(lexer), items);
            let owner =
                &mut |key: usize| number(*lexer.winners[key].first().unwrap_or(&0)).into_token_stream();
            let owners = listed(lexer.winners.len(), owner);
            constants.extend(quote!(const ISOLATED: &'static [u32] = &[#owners];));
        }
        let skipped = number(lexer.skipped);
        quote!(#constants const HAS_LEXER: bool = true; const SKIPPED: u16 = #skipped;)
    }

    /// For each byte, the key of the isolated terminal that begins with it.
    fn isolated_keys(&self, lexer: &Lexer) -> [Key; 256] {
        let Matchers { is_isolated, first_bytes } = &self.matchers;
        let mut keys = [UNKNOWN; 256];
        for id in (0..is_isolated.len()).rev() {
            for byte in 0..256 {
                if is_isolated[id] && first_bytes[id][byte] {
                    keys[byte] = lexer.own_keys[id];
                }
            }
        }
        keys
    }

    /// Statements and an expression that scan a lexer's terminals, other than those that are isolated.
    fn longest_token(&self, id: LexerId, lexer: &Lexer, items: &mut TokenStream) -> TokenStream {
        locals!(scan);
        let terminals = &self.grammar.terminals;
        let mut members = Vec::new();
        let mut scanned = TokenStream::new();
        for &member in &lexer.members {
            if self.matchers.is_isolated[member] {
                continue;
            }
            match terminals.all[member].scan() {
                Some(_) => scanned.extend(self.try_scanned(lexer, member)),
                None => members.push(member),
            }
        }
        let (dfa, keywords) = keywords::split(terminals, lexer, &members);
        let (code, data) = (format_ident!("__lexer{id}"), format_ident!("__LEXER{id}"));
        items.extend(automaton::data(&dfa, &data));
        items.extend(automaton::function(&dfa, &code, &data));
        // Where there are several, one may cut a long token again and again that another reads in parts.
        let memo = if dfa.can_wander() || terminals.is_mixed() { Memo::Used } else { Memo::Unused };
        let longest = self.scan_with(&code, &data, memo);
        let keywords = keywords::lookups(self, &keywords);
        quote! {
            let mut #scan = #longest;
            #keywords
            #scanned
            #scan
        }
    }

    /// A statement that lets a `@scan` compete with the token in the local `scan`.
    fn try_scanned(&self, lexer: &Lexer, id: TerminalId) -> TokenStream {
        locals!(input, at, memo, scan);
        let text = self.text();
        let bytes = automaton::pattern(&automaton::ranges(&|byte| self.matchers.first_bytes[id][byte]));
        let function = terminals::function_name(self.grammar.terminals.all[id].origin);
        let key = self.key(lexer.own_keys[id]);
        let wins_tie = self.wins_tie(lexer, id);
        quote!(if let #bytes = #text[#at] { #scan = #scan.or_token(#function(#input, #at, #memo), #key, #wins_tie, #input.len()); })
    }

    /// Whether a `@scan` beats the token in the local `scan`, which has the same length.
    fn wins_tie(&self, lexer: &Lexer, id: TerminalId) -> TokenStream {
        locals!(scan);
        let terminals = &self.grammar.terminals;
        let key = self.key(lexer.own_keys[id]);
        let mut reserved = Vec::new();
        for key in lexer.tokens() {
            if lexer.winners[usize::from(key)].iter().all(|&id| terminals.all[id].role == Role::Reserved) {
                reserved.push(key);
            }
        }
        let skipped = number(lexer.skipped);
        match terminals.all[id].role {
            Role::Reserved => quote!(#key < #scan.tag && #scan.tag < #skipped),
            Role::Skip if !reserved.is_empty() => {
                let reserved = self.any_key(&reserved);
                quote!(#key < #scan.tag || __rt::matches!(#scan.tag, #reserved))
            }
            Role::Unused | Role::Skip | Role::Read => quote!(#key < #scan.tag),
        }
    }
}
