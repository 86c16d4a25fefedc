//! The grammar with names resolved, templates instantiated, and each alternative's value decided.

mod definition;
mod generated;
mod generics;
mod names;
mod operators;
mod rules;
mod trie;
mod types;

use proc_macro2::{Group, Ident};

pub use self::{
    definition::{Field, Generated, Variant},
    names::can_name_function,
    rules::lower,
    trie::{ChoiceKey, End, Path, Step},
    types::{Ty, mentions, rewrite_type},
};
use crate::{
    syntax::{self, Count, ListForm},
    terminal::{TerminalId, Terminals},
};

pub type RuleId = usize;

pub struct Grammar<'s> {
    pub syntax: &'s syntax::Grammar,
    pub terminals: &'s Terminals<'s>,
    pub rules: Vec<Rule<'s>>,
    pub types: Vec<Generated<'s>>,
}

/// A rule, or a template with its arguments.
pub struct Rule<'s> {
    pub syntax: &'s syntax::Rule,
    /// With the arguments, for messages.
    pub name: String,
    pub ty: Ty,
    pub alternatives: Vec<Alternative<'s>>,
    /// Whether it runs as a loop over operators: it has `precedence`, or plain left recursion.
    pub is_chain: bool,
    /// Whether a mistake in it has been reported, so that it gets a stub.
    pub is_broken: bool,
}

pub struct Alternative<'s> {
    pub syntax: &'s syntax::Alternative,
    /// Unique among alternatives and items.
    pub id: usize,
    pub items: Vec<Item<'s>>,
    pub build: Build<'s>,
    /// The items that make up its value, unless it has an action.
    pub fields: Vec<usize>,
    pub operator: Operator,
}

/// How an alternative gets its value.
#[derive(Clone, Copy)]
pub enum Build<'s> {
    Action {
        block: &'s Group,
        can_fail: bool,
    },
    /// This variant of this generated type, from the fields. A struct has one variant.
    Variant(usize, usize),
    /// The fields: one as it is, several as a tuple.
    Fields,
    /// The input that it matched.
    Slice,
}

/// How an alternative of a chain binds. A power is 0 on a side that takes no operand.
///
/// An operator takes its left operand from those before it whose right power is at least its left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Operator {
    pub left: u16,
    pub right: u16,
    /// Whether it may not follow another of its level.
    pub is_nonassoc: bool,
}

pub struct Item<'s> {
    pub syntax: &'s syntax::Item,
    pub id: usize,
    pub label: Option<&'s Ident>,
    pub node: Node<'s>,
    /// Whether a default value leaves it out.
    pub is_silent: bool,
    /// For a terminal, the first that matches the same.
    pub twin: Option<TerminalId>,
}

pub enum Node<'s> {
    Terminal(TerminalId, &'s syntax::Terminal),
    Call(RuleId),
    Group(Vec<Alternative<'s>>),
    Text(Vec<Alternative<'s>>),
    Repeat(Box<Item<'s>>, Count),
    List(Box<[Item<'s>; 2]>, ListForm),
    Look(bool, Vec<TerminalId>),
    Error,
    Span,
    /// `""`.
    EmptyText,
    /// `()`.
    Unit,
    /// A mistake, already reported.
    Broken,
}

impl Grammar<'_> {
    pub fn allows_left_recursion(&self, rule: RuleId) -> bool {
        self.syntax.attributes.left_recursive || self.rules[rule].syntax.attributes.left_recursive
    }
}

impl<'s> Rule<'s> {
    /// Calls `visit` with every item in the rule, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Item<'s>)) {
        self.alternatives.iter().flat_map(|alternative| &alternative.items).for_each(|item| item.walk(visit));
    }

    pub fn has_value(&self) -> bool {
        !matches!(self.ty, Ty::Slice)
    }

    /// The terminal that is its whole body, if one is.
    pub fn sole_terminal(&self) -> Option<TerminalId> {
        let [alternative] = &self.alternatives[..] else { return None };
        match alternative.steps()[..] {
            [Item { node: Node::Terminal(terminal, _), .. }] => Some(*terminal),
            _ => None,
        }
    }
}

impl<'s> Alternative<'s> {
    /// The items that take part in matching.
    pub fn steps(&self) -> Vec<&Item<'s>> {
        self.items.iter().filter(|item| item.is_step()).collect()
    }

    /// The steps between its operands.
    pub fn inner_steps(&self) -> Vec<&Item<'s>> {
        let steps = self.steps();
        steps[usize::from(self.operator.left > 0)..steps.len() - usize::from(self.operator.right > 0)]
            .to_vec()
    }
}

impl<'s> Item<'s> {
    pub fn is_step(&self) -> bool {
        !matches!(self.node, Node::Span | Node::EmptyText | Node::Unit)
    }

    pub fn calls(&self, rule: RuleId) -> bool {
        self.callee() == Some(rule)
    }

    pub fn callee(&self) -> Option<RuleId> {
        match self.node {
            Node::Call(rule) => Some(rule),
            _ => None,
        }
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Item<'s>)) {
        visit(self);
        match &self.node {
            Node::Group(alternatives) | Node::Text(alternatives) => {
                alternatives
                    .iter()
                    .flat_map(|alternative| &alternative.items)
                    .for_each(|item| item.walk(visit));
            }
            Node::Repeat(item, _) => item.walk(visit),
            Node::List(parts, _) => parts.iter().for_each(|item| item.walk(visit)),
            _ => {}
        }
    }
}
