//! Writes the lexers.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{
    Context, automaton, keywords, local, number,
    terminals::{Matchers, first},
};
use crate::{
    terminal::{DEAD, Key, Lexer, LexerId, Role, START, TerminalId, UNKNOWN},
    vecs::CollectVec,
};

impl Context<'_, '_> {
    /// What the implementation of the runtime's `Grammar` has for lexers. It adds their code to `items`.
    pub(super) fn lexer_members(&self, items: &mut TokenStream) -> TokenStream {
        let [lexer, input, at, memo] = ["lexer", "input", "at", "memo"].map(local);
        let (terminals, ty) = (&self.grammar.terminals, &self.signature.input);
        let (constants, body) = match &terminals.lexers[..] {
            [None] => return TokenStream::new(),
            [Some(only)] => (self.constants_of_only(only, items), self.longest_token(0, only, items)),
            all => {
                let skipped = all.iter().map(|own| number(own.as_ref().map_or(0, |own| own.skipped)));
                let mut arms = Vec::new();
                for (id, own) in all.iter().enumerate().filter_map(|(id, own)| Some((id, own.as_ref()?))) {
                    let (name, body, id) =
                        (format_ident!("__lex{id}"), self.longest_token(id, own, items), number(id));
                    items.extend(quote!(#[doc(hidden)] #[inline] fn #name(#input: &#ty, #at: usize, #memo: &mut __rt::Memo) -> __rt::Scan { #body }));
                    arms.push(quote!(#id => #name(#input, #at, #memo)));
                }
                let past_blanks = self.past_blanks();
                (
                    quote!(const LEXERS: &'static [u16] = &[#(#skipped),*]; #past_blanks),
                    quote!(match #lexer.0 { #(#arms,)* _ => __rt::Scan::none(#at) }),
                )
            }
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

    fn past_blanks(&self) -> TokenStream {
        let [lexer, text, at] = ["lexer", "text", "at"].map(local);
        let arm = |(id, own): (usize, &Option<Lexer>)| {
            let (id, blanks) = (number(id), automaton::pattern(&self.blanks(own.as_ref()?)?));
            // A longer run is left to the lexer, which remembers it.
            Some(
                quote!(#id => #at + #text[#at..].iter().take(2).take_while(|#text| __rt::matches!(**#text, #blanks)).count()),
            )
        };
        let arms = self.grammar.terminals.lexers.iter().enumerate().filter_map(arm);
        quote! {
            #[inline(always)]
            fn past_blanks(#lexer: __rt::LexerId, #text: &[u8], #at: usize) -> usize {
                match #lexer.0 { #(#arms,)* _ => #at }
            }
        }
    }

    /// The ASCII bytes of the skip that has the space, if each is skipped whatever follows it.
    fn blanks(&self, lexer: &Lexer) -> Option<Vec<(u8, u8)>> {
        let dfa = &lexer.dfa;
        let after = |state: usize, byte: usize| dfa.rows[state][dfa.classes.class_of(byte as u32)];
        let blank = Some(after(START, b' '.into())).filter(|&state| dfa.tags[state] >= lexer.skipped)?;
        let is_run = dfa.rows[blank]
            .iter()
            .zip(&dfa.rows[START])
            .all(|(&then, &first)| then == DEAD || (then, first) == (blank, blank));
        let is_blank = |byte: usize| byte < 128 && after(START, byte) == blank;
        let mut scanned = lexer.members.iter().filter(|&&id| self.grammar.terminals.all[id].scan().is_some());
        let has_rival =
            scanned.any(|&id| (0..128).any(|byte| is_blank(byte) && self.matchers.first_bytes[id][byte]));
        (is_run && !has_rival).then(|| automaton::ranges(&is_blank))
    }

    fn constants_of_only(&self, lexer: &Lexer, items: &mut TokenStream) -> TokenStream {
        let Matchers { is_isolated, first_bytes } = &self.matchers;
        let owner = |byte: usize| (0..is_isolated.len()).find(|&id| is_isolated[id] && first_bytes[id][byte]);
        let isolated = is_isolated.contains(&true).then(|| {
            let first =
                first((0..256).map(|byte| owner(byte).map_or(UNKNOWN, |id| lexer.own_keys[id])), items);
            let owners = lexer.winners.iter().map(|winners| number(winners.first().copied().unwrap_or(0)));
            quote!(#first const ISOLATED: &'static [u32] = &[#(#owners),*];)
        });
        let skipped = number(lexer.skipped);
        quote!(#isolated const HAS_LEXER: bool = true; const SKIPPED: u16 = #skipped;)
    }

    /// Statements and an expression that scan a lexer's terminals, other than those that are isolated.
    fn longest_token(&self, id: LexerId, lexer: &Lexer, items: &mut TokenStream) -> TokenStream {
        let [input, at, memo, scan] = ["input", "at", "memo", "scan"].map(local);
        let (terminals, text) = (&self.grammar.terminals, self.text());
        let own = lexer.members.iter().copied().filter(|&id| !self.matchers.is_isolated[id]);
        let (scanned, members): (Vec<_>, Vec<_>) = own.partition(|&id| terminals.all[id].scan().is_some());
        let (dfa, keywords) = keywords::split(terminals, lexer, &members);
        let (code, data) = (format_ident!("__lexer{id}"), format_ident!("__LEXER{id}"));
        items.extend([automaton::data(&dfa, &data), automaton::function(&dfa, &code, &data)]);
        // Where there are several, one may cut a long token again and again that another reads in parts.
        let longest = self.scan_with(&code, &data, dfa.can_wander() || terminals.is_mixed());
        let keywords = keywords::lookups(self, &keywords, &text);
        let scanned = scanned.iter().map(|&id| {
            let bytes = automaton::pattern(&automaton::ranges(&|byte| self.matchers.first_bytes[id][byte]));
            let function = format_ident!("__terminal_{}", terminals.all[id].origin);
            let (key, wins_tie) = (self.key(lexer.own_keys[id]), self.wins_tie(lexer, id));
            quote!(if let #bytes = #text[#at] { #scan = #scan.or_token(#function(#input, #at, #memo), #key, #wins_tie, #input.len()); })
        });
        quote! {
            let mut #scan = #longest;
            #keywords
            #(#scanned)*
            #scan
        }
    }

    /// Whether a `@scan` beats the token in the local `scan`, which has the same length.
    fn wins_tie(&self, lexer: &Lexer, id: TerminalId) -> TokenStream {
        let (scan, terminals, key) = (local("scan"), &self.grammar.terminals, self.key(lexer.own_keys[id]));
        let is_reserved = |&key: &Key| {
            lexer.winners[usize::from(key)].iter().all(|&id| terminals.all[id].role == Role::Reserved)
        };
        let reserved: Vec<TokenStream> =
            lexer.tokens().filter(is_reserved).map(|key| self.key(key)).collect_vec();
        let skipped = number(lexer.skipped);
        match terminals.all[id].role {
            Role::Reserved => quote!(#key < #scan.tag && #scan.tag < #skipped),
            Role::Skip if !reserved.is_empty() => {
                quote!(#key < #scan.tag || __rt::matches!(#scan.tag, #(#reserved)|*))
            }
            Role::Unused | Role::Skip | Role::Read => quote!(#key < #scan.tag),
        }
    }
}
