//! Finds where the statements of a grammar end: rules, lexers, `tokens`, `use` items and includes.

use proc_macro2::{Delimiter, Group, TokenTree};

use super::{attribute, compact, stream_of, tokens::Tokens, trees_of};

pub struct Statement<'t> {
    pub whole: &'t [TokenTree],
    pub attributes: Tokens<'t>,
    /// Without the attributes and the `;`.
    pub text: Tokens<'t>,
}

impl<'t> Statement<'t> {
    /// Takes at least one token.
    pub fn take(tokens: &mut Tokens<'t>) -> Statement<'t> {
        let start = *tokens;
        attribute::raw(tokens);
        let attributes = tokens.taken_from(start);
        let text = match length_of_block(tokens) {
            Some(length) => tokens.split_off(length),
            None => {
                let text = tokens.until_sign(";");
                tokens.eat(";");
                text
            }
        };
        Statement { whole: tokens.taken_from(start).rest, attributes, text }
    }

    /// Whether a `#[cfg]` takes it out.
    pub fn is_off(&self) -> bool {
        attribute::is_off(&attribute::raw(&mut self.attributes.clone()))
    }

    /// The path, if it is an `include`.
    pub fn include(&self) -> Option<Tokens<'t>> {
        if !self.text.sees_word("include") {
            return None;
        }
        let path = self.text.after(1);
        let mut rest = path;
        let _ = rest.eat("::") || rest.eat("$");
        while rest.ident().is_some() {
            if !rest.eat("::") {
                return rest.is_empty().then_some(path);
            }
        }
        None
    }

    /// Its parts, if it is `@included ("identity" path) { text }`.
    pub fn included(&self) -> Option<Included<'t>> {
        let mut rest = self.text;
        if !rest.eat("@") || !rest.eat_word("included") {
            return None;
        }
        let names = trees_of(rest.group(Delimiter::Parenthesis)?.stream());
        let (identity, path) = names.split_first()?;
        let text = rest.group(Delimiter::Brace)?;
        Some(Included { identity: identity.clone(), path: compact(&stream_of(path)), text })
    }
}

/// The number of tokens in the next statement, if it ends with braces and needs no `;`.
fn length_of_block(tokens: &Tokens<'_>) -> Option<usize> {
    let before_braces = if tokens.sees("@") {
        3
    } else if tokens.sees_word("tokens") {
        1
    } else if tokens.sees_word("lexer") {
        1 + usize::from(tokens.after(1).peek_ident().is_some())
    } else {
        return None;
    };
    tokens.after(before_braces).peek_group(Delimiter::Brace)?;
    Some(before_braces + 1)
}

/// What an `include` has become.
pub struct Included<'t> {
    /// The same for all paths to one `rules`.
    pub identity: TokenTree,
    pub path: String,
    pub text: &'t Group,
}
