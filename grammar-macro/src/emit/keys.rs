//! Names for keys, so that the expansion can be read.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::{Context, listed, number};
use crate::{
    hash::Set,
    syntax::name_of,
    terminal::{Key, Matcher, Terminal, Terminals, UNKNOWN},
};

const MOST_PARTS: usize = 4;
const PUNCTUATION: &str = "!\"#$%&'()*+,-./:;<=>?@[\\]^`{|}~ \n\r\t";
const NAMES: &str = "BANG QUOTE HASH DOLLAR PERCENT AMPERSAND APOSTROPHE LPAREN RPAREN STAR PLUS COMMA MINUS DOT SLASH COLON \
    SEMICOLON LT EQ GT QUESTION AT LBRACKET BACKSLASH RBRACKET CARET BACKTICK LBRACE PIPE RBRACE TILDE SPACE LF CR TAB";

pub fn names(terminals: &Terminals<'_>) -> Vec<Ident> {
    let mut taken = Set::default();
    let mut names = Vec::new();
    for name in &wanted_names(terminals) {
        let is_usable = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && !name.starts_with("KEY_")
            && taken.insert(name.clone());
        let key = names.len();
        names.push(if is_usable { format_ident!("{name}") } else { format_ident!("KEY_{key}_{name}") });
    }
    names
}

/// A key is named after its first byte, or else after its first terminal.
fn wanted_names(terminals: &Terminals<'_>) -> Vec<String> {
    let keys = &terminals.keys;
    let mut names = vec![String::from("END"), String::from("ERROR"), String::from("UNKNOWN")];
    names.resize(keys.count, String::new());
    for id in (0..terminals.all.len()).rev() {
        if matches!(terminals.all[id].matcher, Matcher::AnyToken) {
            continue;
        }
        let own = if terminals.lexer_of(id).is_some() { &keys.possible[id] } else { &keys.certain[id] };
        for &key in own {
            names[usize::from(key)] = of_terminal(&terminals.all[id]);
        }
    }
    for byte in (0..keys.of_byte.len()).rev() {
        let key = keys.of_byte[byte];
        if key > UNKNOWN {
            names[usize::from(key)] = format!("BYTE_{}", spell(&[byte as u8]));
        }
    }
    names
}

fn of_terminal(terminal: &Terminal<'_>) -> String {
    match &terminal.matcher {
        Matcher::Literal { bytes, .. } => spell(bytes),
        Matcher::Pattern(_) => {
            let last_segment = terminal.name.rsplit("::").next().unwrap_or_default();
            let variant = last_segment.split(['(', ' ']).next().unwrap_or_default();
            spell(variant.as_bytes())
        }
        Matcher::Regex { .. } | Matcher::AnyToken => match terminal.rule {
            Some(rule) => spell(name_of(&rule.name).as_bytes()),
            None => "SKIP".into(),
        },
    }
}

/// The first few words and signs, in capitals.
fn spell(mut bytes: &[u8]) -> String {
    let mut parts = Vec::new();
    while !bytes.is_empty() && parts.len() < MOST_PARTS {
        let word = bytes.iter().position(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_');
        let word = word.unwrap_or(bytes.len());
        parts.push(match word {
            0 => spell_sign(bytes[0]),
            _ => String::from_utf8_lossy(&bytes[..word]).to_uppercase(),
        });
        bytes = &bytes[word.max(1)..];
    }
    parts.join("_")
}

fn spell_sign(byte: u8) -> String {
    match PUNCTUATION.find(char::from(byte)) {
        Some(index) => NAMES.split(' ').nth(index).unwrap_or_default().into(),
        None => format!("X{byte:02X}"),
    }
}

pub fn module(context: &Context<'_, '_>) -> TokenStream {
    let mut constants = TokenStream::new();
    for key in 0..context.key_names.len() {
        let name = &context.key_names[key];
        let key = number(key);
        constants.extend(quote!(pub const #name: u16 = #key;));
    }
    quote!(#[doc(hidden)] mod __key { #constants })
}

/// The constant `FIRST` of the runtime's `Grammar`. It adds the key of each byte to `items`.
pub fn first_member(of_byte: &[Key], items: &mut TokenStream) -> TokenStream {
    let keys = as_numbers(of_byte);
    items.extend(quote!(#[doc(hidden)] const __FIRST: &[u16; 256] = &[#keys];));
    quote! { const FIRST: &'static [u16; 256] = __FIRST; }
}

/// The keys' numbers, with commas between them.
pub fn as_numbers(keys: &[Key]) -> TokenStream {
    listed(keys.len(), &mut |index| number(keys[index]).into_token_stream())
}

impl Context<'_, '_> {
    pub(super) fn key(&self, key: Key) -> TokenStream {
        let name = &self.key_names[usize::from(key)];
        quote!(__key::#name)
    }

    /// A pattern for any of the keys.
    pub(super) fn any_key(&self, keys: &[Key]) -> TokenStream {
        let keys = keys.iter().map(|&key| self.key(key));
        quote!(#(#keys)|*)
    }
}
