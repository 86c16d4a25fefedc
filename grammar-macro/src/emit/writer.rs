//! What is known while the function of one rule is written.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};

use super::Context;
use crate::lower::{RuleId, Ty};

/// Writes one rule's function.
pub(super) struct Writer<'c, 'a, 's> {
    pub context: &'c Context<'a, 's>,
    pub rule: RuleId,
    /// The type that the function returns.
    pub ty: TokenStream,
    /// The variable that holds each item's value.
    pub variables: HashMap<usize, Ident>,
    /// The type of each item whose value is that of the rule.
    pub types: HashMap<usize, TokenStream>,
    /// The number of variables.
    pub count: usize,
    /// The number of variants in each enum of pending operators.
    pub pending: Vec<usize>,
    pub is_tall: bool,
    /// In a round of a cycle, the call that has matched already.
    pub corner: Option<usize>,
    /// The variable that holds the span of each item that a `@same` refers to.
    pub texts: HashMap<usize, Ident>,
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

impl<'c, 'a, 's> Writer<'c, 'a, 's> {
    pub fn new(context: &'c Context<'a, 's>, rule: RuleId) -> Self {
        Writer {
            context,
            rule,
            ty: context.returned(rule),
            variables: HashMap::new(),
            types: HashMap::new(),
            count: 0,
            pending: Vec::new(),
            is_tall: false,
            corner: None,
            texts: HashMap::new(),
            locals: Vec::new(),
        }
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
