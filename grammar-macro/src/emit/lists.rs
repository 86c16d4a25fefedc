//! The table's lists of states and of terminals.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::number;
use crate::vecs::PushAll;

#[derive(Default)]
pub struct Lists(Vec<u32>);

impl Lists {
    /// Adds a list, in which `None` is a forbidden branch, and returns its `ListId`.
    pub fn add(&mut self, members: impl Iterator<Item = Option<usize>>) -> TokenStream {
        let offset = self.0.len();
        self.0.push(0);
        self.0.push_all(members.map(|member| member.map_or(u32::MAX, |member| member as u32)));
        self.0[offset] = (self.0.len() - offset - 1) as u32;
        let offset = number(offset);
        quote!(__L(#offset))
    }
}

impl ToTokens for Lists {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let members = self.0.iter().copied().map(Literal::u32_unsuffixed);
        tokens.extend(quote!(&[#(#members),*]));
    }
}
