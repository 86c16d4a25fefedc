//! Turns the grammar as it is written into the one that is analysed: names are resolved, templates are
//! filled in, and each alternative's value is decided.

mod contents;
mod definition;
mod generated;
mod generics;
mod lookaheads;
mod names;
mod operators;
mod reserve;
mod rules;
mod trie;
mod type_tokens;
mod types;
mod visitors;

use proc_macro2::{Group, Ident, TokenStream};

pub use self::{
    contents::Contents,
    definition::{Field, Generated, Variant},
    names::can_name_function,
    operators::written_out,
    trie::{ChoiceKey, End, Path, Step},
    type_tokens::{mentions, rewrite_type},
    types::Ty,
};
use crate::{
    report::Report,
    syntax::{self, Count, ListForm},
    terminal::{LexerId, Pattern, TerminalId, Terminals},
    vecs::CollectVec,
};

pub fn lower<'s>(syntax: &'s syntax::Grammar, terminals: Terminals<'s>, report: &mut Report) -> Grammar<'s> {
    let names = names::Names::new(syntax, report);
    let types = generated::declare(syntax, &names, report);
    let mut grammar = Grammar { syntax, terminals, rules: Vec::new(), types, has_visitors: false };
    rules::lower(&mut grammar, &names, report);
    grammar.terminals.finish(syntax, report);
    lookaheads::resolve(&mut grammar, report);
    generated::define(&mut grammar, report);
    grammar.has_visitors = visitors::check(&grammar, report);
    grammar
}

pub type RuleId = usize;

pub struct Grammar<'s> {
    pub syntax: &'s syntax::Grammar,
    pub terminals: Terminals<'s>,
    pub rules: Vec<Rule<'s>>,
    pub types: Vec<Generated<'s>>,
    pub has_visitors: bool,
}

/// A rule, or a template with its arguments, under one lexer.
pub struct Rule<'s> {
    pub syntax: &'s syntax::Rule,
    /// With the arguments, for messages.
    pub name: String,
    pub ty: Ty,
    pub lexer: LexerId,
    /// For `e::level`, the index of the loosest level that it has.
    pub floor: usize,
    /// Whether it is the copy of a `pub` rule that parsers begin with.
    pub is_start: bool,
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
    Variant {
        ty: usize,
        variant: usize,
    },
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
    /// Its right operand may have no operator with a lower power than this.
    pub floor: u16,
}

impl Operator {
    /// The power of its level, perhaps plus one. It is 0 for an atom.
    pub fn power(self) -> u16 {
        self.left.max(self.right)
    }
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
    /// The lexer that is in force around it.
    pub lexer: LexerId,
    /// Whether a `@same` refers to its text.
    pub is_captured: bool,
    /// Whether it is a `@number` that a count or a length refers to.
    pub is_counted: bool,
}

pub enum Node<'s> {
    Terminal(TerminalId, &'s syntax::Terminal),
    Call(RuleId),
    Group(Vec<Alternative<'s>>),
    Text(Vec<Alternative<'s>>),
    Repeat(Box<Item<'s>>, Count),
    List(Box<[Item<'s>; 2]>, ListForm),
    /// A lookahead for one of some terminals: `&` if they are `wanted`, and `!` if not.
    Look {
        wanted: bool,
        terminals: Vec<TerminalId>,
    },
    /// Any other lookahead. Only `walk_all` goes into it, as it is no part of a parse.
    Probe {
        wanted: bool,
        inner: Box<Item<'s>>,
    },
    Aligned,
    Indent(Vec<Alternative<'s>>),
    Sized(Length, Vec<Alternative<'s>>),
    /// With the path of its function, and the rule that names the terminal.
    Number(TerminalId, Option<&'s TokenStream>, Option<RuleId>),
    /// `x{n}`, with the id of the `@number`.
    Counted(Box<Item<'s>>, usize),
    Take(Length),
    /// With the id of the labelled item.
    Same(usize),
    Error,
    Span,
    /// `""`.
    EmptyText,
    /// `()`.
    Unit,
    /// A mistake, already reported.
    Broken,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    Fixed(usize),
    /// The id of a `@number`.
    Read(usize),
}

/// Names a value that a call keeps for later in its rule.
pub type Slot = usize;

/// Where the text of the item with this id is kept.
pub fn text_slot(item: usize) -> Slot {
    2 * item
}

/// Where a `@number` keeps its value, an `x{n}` its rounds, and an `@indent` or a `@sized` what was before.
pub fn own_slot(item: usize) -> Slot {
    2 * item + 1
}

impl Length {
    pub fn may_be_zero(self) -> bool {
        !matches!(self, Length::Fixed(1..))
    }
}

impl Grammar<'_> {
    /// Whether some rule is `#[spanned]`.
    pub fn has_spans(&self) -> bool {
        self.syntax.rules.iter().any(|rule| self.syntax.is_spanned(rule))
    }

    pub fn allows_left_recursion(&self, rule: RuleId) -> bool {
        self.syntax.attributes.left_recursive || self.rules[rule].syntax.attributes.left_recursive
    }
}

impl<'s> Rule<'s> {
    /// Calls `visit` with every item in the rule, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Item<'s>)) {
        walk_alternatives(&self.alternatives, visit);
    }

    /// As `walk`, and into lookaheads.
    pub fn walk_all<'a>(&'a self, visit: &mut dyn FnMut(&'a Item<'s>)) {
        self.walk(&mut |item| item.visit_with_lookahead(visit));
    }

    /// Whether one of its items has a mistake.
    fn has_broken_item(&self) -> bool {
        let mut found = false;
        self.walk_all(&mut |item| found |= matches!(item.node, Node::Broken));
        found
    }

    /// Whether its calls keep values for later.
    pub fn has_slots(&self) -> bool {
        let mut found = false;
        self.walk(&mut |item| {
            found |=
                item.is_captured || item.is_counted || matches!(item.node, Node::Indent(_) | Node::Sized(..));
        });
        found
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
        self.items.iter().filter(|item| item.is_step()).collect_vec()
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
        self.is_captured || !matches!(self.node, Node::Span | Node::EmptyText | Node::Unit)
    }

    /// Its pattern, if that binds anything for an action.
    pub fn binder(&self) -> Option<Pattern> {
        let Node::Terminal(_, terminal) = self.node else { return None };
        Pattern::with_bindings(terminal)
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

    /// Its alternatives, if it is some kind of group.
    pub fn cases(&self) -> &[Alternative<'s>] {
        match &self.node {
            Node::Group(cases) | Node::Text(cases) | Node::Indent(cases) | Node::Sized(_, cases) => cases,
            _ => &[],
        }
    }

    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Item<'s>)) {
        visit(self);
        match &self.node {
            Node::Repeat(item, _) | Node::Counted(item, _) => item.walk(visit),
            Node::List(parts, _) => {
                parts[0].walk(visit);
                parts[1].walk(visit);
            }
            _ => walk_alternatives(self.cases(), visit),
        }
    }

    /// As `walk`, and into lookaheads.
    pub fn walk_all<'a>(&'a self, visit: &mut dyn FnMut(&'a Item<'s>)) {
        self.walk(&mut |item| item.visit_with_lookahead(visit));
    }

    fn visit_with_lookahead<'a>(&'a self, visit: &mut dyn FnMut(&'a Item<'s>)) {
        visit(self);
        if let Node::Probe { inner, .. } = &self.node {
            inner.walk_all(visit);
        }
    }

    /// Whether it, or an item in it, needs what a slot holds.
    pub fn reads(&self, slot: Slot) -> bool {
        let mut found = false;
        self.walk_all(&mut |item| match item.node {
            Node::Counted(_, id) | Node::Take(Length::Read(id)) | Node::Sized(Length::Read(id), _) => {
                found |= own_slot(id) == slot
            }
            Node::Same(id) => found |= text_slot(id) == slot,
            _ => {}
        });
        found
    }
}

fn walk_alternatives<'a, 's>(alternatives: &'a [Alternative<'s>], visit: &mut dyn FnMut(&'a Item<'s>)) {
    for alternative in alternatives {
        for item in &alternative.items {
            item.walk(visit);
        }
    }
}
