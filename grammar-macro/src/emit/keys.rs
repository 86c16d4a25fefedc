//! Names for keys, so that the expansion can be read.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Context, number};
use crate::{
    syntax::name_of,
    terminal::{Key, Matcher, Terminal, Terminals},
    vecs::CollectVec,
};

const PUNCTUATION: &str = "!\"#$%&'()*+,-./:;<=>?@[\\]^`{|}~ \n\r\t";
const NAMES: &str = "BANG QUOTE HASH DOLLAR PERCENT AMPERSAND APOSTROPHE LPAREN RPAREN STAR PLUS COMMA MINUS DOT SLASH COLON \
    SEMICOLON LT EQ GT QUESTION AT LBRACKET BACKSLASH RBRACKET CARET BACKTICK LBRACE PIPE RBRACE TILDE SPACE LF CR TAB";

pub fn names(terminals: &Terminals<'_>) -> Vec<Ident> {
    let keys = &terminals.keys;
    let mut names: Vec<String> = ["END", "ERROR", "UNKNOWN"].map(String::from).into();
    names.resize(keys.count, String::new());
    for (id, terminal) in
        terminals.all.iter().enumerate().rev().filter(|(_, own)| !matches!(own.matcher, Matcher::AnyToken))
    {
        let own = if terminals.lexer_of(id).is_some() { &keys.possible[id] } else { &keys.certain[id] };
        own.iter().for_each(|&key| names[usize::from(key)] = of_terminal(terminal));
    }
    for (byte, &key) in
        keys.of_byte.iter().enumerate().rev().filter(|&(_, &key)| key > crate::terminal::UNKNOWN)
    {
        names[usize::from(key)] = format!("BYTE_{}", spell(&[byte as u8]));
    }
    let mut taken = HashSet::new();
    let unique = |(key, name): (usize, String)| {
        let is_usable = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && !name.starts_with("KEY_")
            && taken.insert(name.clone());
        if is_usable { format_ident!("{name}") } else { format_ident!("KEY_{key}_{name}") }
    };
    names.into_iter().enumerate().map(unique).collect_vec()
}

fn of_terminal(terminal: &Terminal<'_>) -> String {
    match (&terminal.matcher, terminal.rule) {
        (Matcher::Literal { bytes, .. }, _) => spell(bytes),
        (Matcher::Pattern(_), _) => spell(
            terminal
                .name
                .rsplit("::")
                .next()
                .unwrap_or_default()
                .split(['(', ' '])
                .next()
                .unwrap_or_default()
                .as_bytes(),
        ),
        (_, Some(rule)) => spell(name_of(&rule.name).as_bytes()),
        (_, None) => "SKIP".into(),
    }
}

fn spell(bytes: &[u8]) -> String {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let part = |part: &[u8]| match PUNCTUATION
        .bytes()
        .zip(NAMES.split_whitespace())
        .find(|&(byte, _)| byte == part[0])
    {
        Some((_, name)) => name.into(),
        None if is_word(&part[0]) => String::from_utf8_lossy(part).to_uppercase(),
        None => format!("X{:02X}", part[0]),
    };
    bytes.chunk_by(|a, b| is_word(a) && is_word(b)).take(4).map(part).collect::<Vec<String>>().join("_")
}

pub fn module(context: &Context<'_, '_>) -> TokenStream {
    let (names, numbers) = (&context.key_names, (0..context.key_names.len()).map(number));
    quote!(#[doc(hidden)] mod __key { #(pub const #names: u16 = #numbers;)* })
}

impl Context<'_, '_> {
    pub(super) fn key(&self, key: Key) -> TokenStream {
        let name = &self.key_names[usize::from(key)];
        quote!(__key::#name)
    }
}
