//! Takes keywords out of the lexer's automaton. Scanning a name and then looking it up is faster
//! than a state for each letter of each keyword.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Context, commas, locals, number, words};
use crate::{
    sort,
    terminal::{DEAD, Dfa, Key, Lexer, Matcher, START, TerminalId, Terminals},
    vecs::index_or_push,
};

/// A literal that a regex, its host, matches whole.
pub struct Keyword<'t> {
    host: Key,
    text: &'t [u8],
    is_caseless: bool,
    key: Key,
}

impl Keyword<'_> {
    /// The keywords of one group are looked up together.
    fn group(&self) -> u64 {
        u64::from(self.host) << 1 | u64::from(self.is_caseless)
    }
}

/// The members' automaton without the keywords, and the keywords.
pub fn split<'t>(
    terminals: &'t Terminals<'_>,
    lexer: &Lexer,
    members: &[TerminalId],
) -> (Dfa, Vec<Keyword<'t>>) {
    let split = if lexer.is_stub() { None } else { try_split(terminals, lexer, members) };
    split.unwrap_or_else(|| (lexer.dfa.clone(), Vec::new()))
}

fn try_split<'t>(
    terminals: &'t Terminals<'_>,
    lexer: &Lexer,
    members: &[TerminalId],
) -> Option<(Dfa, Vec<Keyword<'t>>)> {
    let mut regexes = Vec::new();
    for &id in members {
        if !terminals.all[id].is_literal() {
            regexes.push(id);
        }
    }
    let hosts = lexer.part(&terminals.all, &regexes)?;
    let (mut keywords, mut rest) = (Vec::new(), Vec::new());
    for &id in members {
        match keyword(terminals, lexer, &hosts, id) {
            Some(keyword) => keywords.push(keyword),
            None => rest.push(id),
        }
    }
    sort::by_key(&mut keywords, Keyword::group);
    Some((lexer.part(&terminals.all, &rest)?, keywords))
}

fn keyword<'t>(
    terminals: &'t Terminals<'_>,
    lexer: &Lexer,
    hosts: &Dfa,
    id: TerminalId,
) -> Option<Keyword<'t>> {
    let Matcher::Literal { bytes, caseless, .. } = &terminals.all[id].matcher else { return None };
    let word = terminals.samples(id).pop()?;
    let host = tag(hosts, &word, *caseless)?;
    let key = tag(&lexer.dfa, &word, *caseless)?;
    if key == lexer.own_keys[id] {
        Some(Keyword { host, text: bytes, is_caseless: *caseless, key })
    } else {
        None
    }
}

/// What an automaton accepts a word as, if that is the same in every letter case that counts.
fn tag(dfa: &Dfa, word: &[u32], is_caseless: bool) -> Option<Key> {
    let mut states = vec![START];
    for &symbol in word {
        let is_letter = u8::try_from(symbol).is_ok_and(|byte| byte.is_ascii_alphabetic());
        let other_case = if is_caseless && is_letter { symbol ^ 0x20 } else { symbol };
        for state in std::mem::take(&mut states) {
            index_or_push(&mut states, dfa.step(state, symbol));
            index_or_push(&mut states, dfa.step(state, other_case));
        }
    }
    let tag = dfa.tags[states[0]];
    let is_agreed = states.iter().all(|&state| state != DEAD && dfa.tags[state] == tag);
    if tag != 0 && is_agreed { Some(tag) } else { None }
}

/// Statements that give the local `scan` a keyword's key in place of its host's.
pub fn lookups(context: &Context<'_, '_>, keywords: &[Keyword<'_>]) -> TokenStream {
    let mut code = TokenStream::new();
    for group in keywords.chunk_by(|a, b| a.group() == b.group()) {
        code.extend(lookup(context, group));
    }
    code
}

fn lookup(context: &Context<'_, '_>, group: &[Keyword<'_>]) -> TokenStream {
    locals!(at, scan);
    let text = context.text();
    let word = quote!(&#text[#at..#scan.end]);
    let host = context.key(group[0].host);
    let key = if group[0].is_caseless {
        let table = caseless_table(group);
        quote!(const { &#table }.find(#word).unwrap_or(#host))
    } else {
        let mut arms = TokenStream::new();
        for keyword in group {
            let text = Literal::byte_string(keyword.text);
            let key = context.key(keyword.key);
            arms.extend(quote!(#text => #key,));
        }
        quote!(match #word { #arms _ => #host })
    };
    quote!(if #scan.tag == #host { #scan.tag = #key; })
}

/// The runtime's `Keywords`.
fn caseless_table(keywords: &[Keyword<'_>]) -> TokenStream {
    let mut slots = vec![0; (4 * keywords.len()).next_power_of_two()];
    let mut entries = Vec::new();
    for keyword in keywords {
        let text = Literal::byte_string(&keyword.text.to_ascii_lowercase());
        let key = number(keyword.key);
        entries.push(quote!((#text, #key)));
        let mut slot = hash(keyword.text) % slots.len();
        while slots[slot] != 0 {
            slot = (slot + 1) % slots.len();
        }
        slots[slot] = entries.len() as u16;
    }
    let slots = words(&slots);
    let entries = commas(&entries);
    quote!(__rt::Keywords { slots: #slots, entries: &[#entries] })
}

/// It must be the runtime's.
fn hash(word: &[u8]) -> usize {
    let letter = |index: usize| u32::from(word[index] | 0x20);
    let packed =
        letter(0) | letter(word.len() / 2) << 8 | letter(word.len() - 1) << 16 | (word.len() as u32) << 24;
    (packed.wrapping_mul(0x9e37_79b1) >> 15) as usize
}
