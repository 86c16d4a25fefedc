//! The table's lists of states and of terminals.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::{number, numbers};

const FORBIDDEN: usize = u32::MAX as usize;

/// Each list is its length, and then its members.
#[derive(Default)]
pub struct Lists(Vec<usize>);

impl Lists {
    /// Adds a list, and returns its `ListId`.
    pub fn add(&mut self, members: &[usize]) -> TokenStream {
        let offset = number(self.0.len());
        self.0.push(members.len());
        self.0.extend_from_slice(members);
        quote!(__L(#offset))
    }

    /// As `add`, where `None` is a forbidden branch.
    pub fn add_branches(&mut self, branches: &[Option<usize>]) -> TokenStream {
        let mut members = Vec::new();
        for branch in branches {
            members.push(branch.unwrap_or(FORBIDDEN));
        }
        self.add(&members)
    }
}

impl ToTokens for Lists {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let members = numbers(&self.0);
        tokens.extend(quote!(&[#members]));
    }
}
