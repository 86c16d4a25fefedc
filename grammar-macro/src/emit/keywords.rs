//! Takes keywords out of the lexer's automaton. Scanning a name and then looking it up is faster
//! than a state for each letter of each keyword.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Context, local, number, words};
use crate::vecs::CollectVec;
use crate::{
    sort,
    terminal::{DEAD, Dfa, Key, Lexer, Matcher, START, TerminalId, Terminals},
};

/// A literal that a regex, its host, matches whole.
pub struct Keyword<'t> {
    host: Key,
    text: &'t [u8],
    is_caseless: bool,
    key: Key,
}

/// The members' automaton without the keywords, and the keywords.
pub fn split<'t>(
    terminals: &'t Terminals<'_>,
    lexer: &Lexer,
    members: &[TerminalId],
) -> (Dfa, Vec<Keyword<'t>>) {
    let attempt = || {
        let regexes: Vec<TerminalId> =
            members.iter().copied().filter(|&id| !terminals.all[id].is_literal()).collect_vec();
        let hosts = lexer.part(&terminals.all, &regexes)?;
        let (mut keywords, mut rest) = (Vec::new(), Vec::new());
        for &id in members {
            match keyword(terminals, lexer, &hosts, id) {
                Some(keyword) => keywords.push(keyword),
                None => rest.push(id),
            }
        }
        sort::by_key(&mut keywords, |keyword| u64::from(keyword.host) << 1 | u64::from(keyword.is_caseless));
        Some((lexer.part(&terminals.all, &rest)?, keywords))
    };
    (!lexer.is_stub()).then(attempt).flatten().unwrap_or_else(|| (lexer.dfa.clone(), Vec::new()))
}

fn keyword<'t>(
    terminals: &'t Terminals<'_>,
    lexer: &Lexer,
    hosts: &Dfa,
    id: TerminalId,
) -> Option<Keyword<'t>> {
    let Matcher::Literal { bytes, caseless, .. } = &terminals.all[id].matcher else { return None };
    let word = terminals.samples(id).pop()?;
    let (host, key) = (tag(hosts, &word, *caseless)?, tag(&lexer.dfa, &word, *caseless)?);
    (key == lexer.own_keys[id]).then_some(Keyword { host, text: bytes, is_caseless: *caseless, key })
}

/// What an automaton accepts a word as, if that is the same in every letter case that counts.
fn tag(dfa: &Dfa, word: &[u32], is_caseless: bool) -> Option<Key> {
    let mut states = vec![START];
    for &symbol in word {
        let is_letter = u8::try_from(symbol).is_ok_and(|byte| byte.is_ascii_alphabetic());
        let other_case = if is_caseless && is_letter { symbol ^ 0x20 } else { symbol };
        for state in std::mem::take(&mut states) {
            for next in [dfa.step(state, symbol), dfa.step(state, other_case)] {
                if !states.contains(&next) {
                    states.push(next);
                }
            }
        }
    }
    let tag = dfa.tags[states[0]];
    (tag != 0 && states.iter().all(|&state| state != DEAD && dfa.tags[state] == tag)).then_some(tag)
}

/// Statements that give the local `scan` a keyword's key in place of its host's.
pub fn lookups(context: &Context<'_, '_>, keywords: &[Keyword<'_>], text: &TokenStream) -> TokenStream {
    let [at, scan] = ["at", "scan"].map(local);
    let word = quote!(&#text[#at..#scan.end]);
    let lookup = |group: &[Keyword<'_>]| {
        let host = context.key(group[0].host);
        let key = if group[0].is_caseless {
            let table = caseless_table(group);
            quote!(const { &#table }.find(#word).unwrap_or(#host))
        } else {
            let texts = group.iter().map(|keyword| Literal::byte_string(keyword.text));
            let keys = group.iter().map(|keyword| context.key(keyword.key));
            quote!(match #word { #(#texts => #keys,)* _ => #host })
        };
        quote!(if #scan.tag == #host { #scan.tag = #key; })
    };
    keywords.chunk_by(|a, b| (a.host, a.is_caseless) == (b.host, b.is_caseless)).map(lookup).collect()
}

/// The runtime's `Keywords`.
fn caseless_table(keywords: &[Keyword<'_>]) -> TokenStream {
    let mut slots = vec![0; (4 * keywords.len()).next_power_of_two()];
    for (number, keyword) in (1..).zip(keywords) {
        let mut slot = hash(keyword.text) % slots.len();
        while slots[slot] != 0 {
            slot = (slot + 1) % slots.len();
        }
        slots[slot] = number;
    }
    let entries = keywords.iter().map(|keyword| {
        let (text, key) = (Literal::byte_string(&keyword.text.to_ascii_lowercase()), number(keyword.key));
        quote!((#text, #key))
    });
    let slots = words(&slots);
    quote!(__rt::Keywords { slots: #slots, entries: &[#(#entries),*] })
}

/// It must be the runtime's.
fn hash(word: &[u8]) -> usize {
    let letter = |index: usize| u32::from(word[index] | 0x20);
    let packed =
        letter(0) | letter(word.len() / 2) << 8 | letter(word.len() - 1) << 16 | (word.len() as u32) << 24;
    (packed.wrapping_mul(0x9e37_79b1) >> 15) as usize
}
