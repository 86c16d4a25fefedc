//! Finds where the statements of a grammar end: rules, lexers, `tokens`, `use` items and includes.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use super::{attribute, tokens::Tokens};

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
        let attributes = Tokens { rest: &start.rest[..start.rest.len() - tokens.rest.len()], ..start };
        let words = match tokens.after(1).peek_ident() {
            _ if tokens.sees("@") => Some(3),
            _ if tokens.sees_word("tokens") => Some(1),
            name => tokens.sees_word("lexer").then_some(1 + usize::from(name.is_some())),
        };
        let text = match words.filter(|&words| tokens.after(words).peek_group(Delimiter::Brace).is_some()) {
            Some(words) => Tokens { previous: tokens.previous, rest: tokens.take(words + 1) },
            None => {
                let text = tokens.until(|tokens| tokens.sees(";"));
                tokens.eat(";");
                text
            }
        };
        Statement { whole: &start.rest[..start.rest.len() - tokens.rest.len()], attributes, text }
    }

    /// Whether a `#[cfg]` takes it out.
    pub fn is_off(&self) -> bool {
        attribute::is_off(&attribute::raw(&mut self.attributes.clone()))
    }

    /// The path, if it is an `include`.
    pub fn include(&self) -> Option<Tokens<'t>> {
        let path = Some(self.text.after(1)).filter(|_| self.text.sees_word("include"))?;
        let mut rest = path;
        let _ = rest.eat("::") || rest.eat("$");
        while rest.ident().is_some() {
            if !rest.eat("::") {
                return rest.is_empty().then_some(path);
            }
        }
        None
    }

    pub fn included(&self) -> Option<Included<'t>> {
        let text = self
            .text
            .after(3)
            .peek_group(Delimiter::Brace)
            .filter(|_| self.text.after(1).sees_word("included"))?;
        let mut names = self
            .text
            .after(2)
            .peek_group(Delimiter::Parenthesis)
            .filter(|_| self.text.sees("@"))?
            .stream()
            .into_iter();
        Some(Included {
            identity: names.next()?,
            path: names.collect::<TokenStream>().to_string().replace(' ', ""),
            text,
        })
    }
}

/// What an `include` has become.
pub struct Included<'t> {
    /// The same for all paths to one `rules`.
    pub identity: TokenTree,
    pub path: String,
    pub text: &'t Group,
}
