//! What is known while the function of one rule is written.

use proc_macro2::TokenStream;
use quote::ToTokens;

use super::{Context, local};
use crate::{
    hash::Map,
    lower::{RuleId, Ty},
};

/// Writes one rule's function.
pub(super) struct Writer<'c, 'a, 's> {
    pub context: &'c Context<'a, 's>,
    pub rule: RuleId,
    /// The type that the function returns.
    pub ty: TokenStream,
    /// The variable that holds each item's value.
    pub variables: Map<usize, TokenStream>,
    /// The type of each item whose value is that of the rule.
    pub types: Map<usize, TokenStream>,
    /// The number of variables.
    pub count: usize,
    /// The number of variants in each enum of pending operators.
    pub pending: Vec<usize>,
    pub is_tall: bool,
    /// In a round of a cycle, the call that has matched already.
    pub corner: Option<usize>,
    /// The variable that holds the span of each item that a `@same` refers to.
    pub texts: Map<usize, TokenStream>,
    /// For each slot that is filled here, an expression of the runtime's `(Slot, Local)`.
    pub locals: Vec<TokenStream>,
}

/// The rule or group whose alternatives are being written.
#[derive(Clone)]
pub(super) struct Scope {
    /// Whether its value is used.
    pub is_wanted: bool,
    /// The type of its actions, if that is known.
    pub ty: Option<TokenStream>,
    /// The expression for the span of an alternative that has ended.
    pub span: TokenStream,
    /// Whether it is a block that has the value, rather than a function's body that returns it.
    pub is_inline: bool,
    /// Set if its alternatives give steps of a chain, rather than values.
    pub chain: Option<Chain>,
    /// Whether it is a `#[spanned]` rule, so that its values get their spans. `ty` has none.
    pub adds_span: bool,
}

impl Scope {
    pub fn new(is_wanted: bool, ty: Option<TokenStream>) -> Scope {
        Scope { is_wanted, ty, span: TokenStream::new(), is_inline: false, chain: None, adds_span: false }
    }
}

/// Where the steps of some alternatives go.
#[derive(Clone, Copy)]
pub struct Chain {
    /// The number of their enum.
    pub pending: usize,
    /// Whether an alternative around them has work to do when they end.
    pub has_work: bool,
}

/// The state of the left operand, on a path through a chain's operators.
#[derive(Clone, Copy, PartialEq)]
pub enum Left {
    /// It has yet to be taken from tighter operators.
    Unfolded,
    /// It has been taken, or there is none.
    Ready,
}

/// How often an alternative's value is built in one call of its rule.
#[derive(Clone, Copy, PartialEq)]
pub enum Built {
    Once,
    /// Any number of times, each time around the last.
    EachRound,
}

impl<'c, 'a, 's> Writer<'c, 'a, 's> {
    pub fn new(context: &'c Context<'a, 's>, rule: RuleId) -> Self {
        Writer {
            context,
            rule,
            ty: context.returned(rule),
            variables: Map::default(),
            types: Map::default(),
            count: 0,
            pending: Vec::new(),
            is_tall: false,
            corner: None,
            texts: Map::default(),
            locals: Vec::new(),
        }
    }

    /// A new variable, for the value of the item with this id.
    pub fn variable(&mut self, id: usize) -> TokenStream {
        let variable = self.fresh("v");
        self.variables.insert(id, variable.clone());
        variable
    }

    pub fn fresh(&mut self, name: &str) -> TokenStream {
        self.count += 1;
        local(&format!("{name}{}", self.count - 1)).into_token_stream()
    }

    pub fn scope_of_rule(&self) -> Scope {
        let rule = &self.context.grammar.rules[self.rule];
        match &rule.ty {
            Ty::Spanned(plain) => {
                Scope { adds_span: true, ..Scope::new(!plain.is_unit(), Some(self.context.ty(plain))) }
            }
            ty => Scope::new(rule.has_value() && !ty.is_unit(), Some(self.ty.clone())),
        }
    }
}
