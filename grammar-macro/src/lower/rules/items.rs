//! Lowers alternatives and their items.

use std::mem::replace;

use super::{Lowering, Scope, conditions::Label, endings, templates::parameter};
use crate::{
    lower::{Alternative, Build, Item, Node, Operator, RuleId, mentions},
    report::Mistake,
    syntax::{self, Ending, Kind, Setting, join},
    terminal::{self, Pattern},
};

/// Templates can multiply a grammar's size without growing for ever.
const MAX_ITEMS: usize = 200_000;
const MAX_DEPTH: usize = 128;

impl<'s> Lowering<'s, '_> {
    /// Those of a rule, or else of a group.
    pub(super) fn alternatives(
        &mut self,
        written: &'s [syntax::Alternative],
        rule: Option<RuleId>,
        scope: &Scope<'s>,
    ) -> Vec<Alternative<'s>> {
        let floor = rule.map_or(0, |rule| self.grammar.rules[rule].floor);
        let mut alternatives = Vec::new();
        for syntax in written {
            if syntax.level.is_some_and(|level| level < floor) {
                continue;
            }
            let items = self.sequence(syntax, rule, scope);
            let fields = fields(&items);
            let build = match syntax.ending {
                Ending::Action { ref block, can_fail } => Build::Action { block, can_fail },
                _ if fields.is_empty() => Build::Slice,
                _ => Build::Fields,
            };
            self.ids += 1;
            alternatives.push(Alternative {
                syntax,
                id: self.ids,
                items,
                build,
                fields,
                operator: Operator::default(),
            });
        }
        alternatives
    }

    fn sequence(
        &mut self,
        written: &'s syntax::Alternative,
        rule: Option<RuleId>,
        scope: &Scope<'s>,
    ) -> Vec<Item<'s>> {
        let (around, mut items) = (self.labels.len(), Vec::new());
        for (index, item) in written.items.iter().enumerate() {
            let operand = rule.and_then(|rule| self.operand(rule, written, index, scope));
            let item =
                Item { label: item.label.as_ref(), ..operand.unwrap_or_else(|| self.item(item, scope)) };
            if let Some(label) = Label::of(&item) {
                self.labels.push(label);
            }
            items.push(item);
        }
        self.labels.truncate(around);
        for item in &mut items {
            item.is_captured = self.captured.contains(&item.id);
            item.is_counted = self.counted.contains(&item.id);
        }
        items
    }

    /// The alternatives of some kind of group.
    pub(super) fn cases(
        &mut self,
        cases: &'s [syntax::Alternative],
        scope: &Scope<'s>,
    ) -> Result<Vec<Alternative<'s>>, Mistake> {
        for case in cases {
            endings::check(case, None)?;
        }
        Ok(self.alternatives(cases, None, scope))
    }

    pub(super) fn item(&mut self, written: &'s syntax::Item, scope: &Scope<'s>) -> Item<'s> {
        let syntax = written.bare();
        if let Some(argument) = parameter(syntax, scope) {
            return self.argument(argument);
        }
        if let Kind::Within(Setting::Lexer(name), cases) = &syntax.kind
            && let Some(lexer) = self.grammar.terminals.lexer_named(name)
        {
            let around = replace(&mut self.lexer, lexer);
            let item = match syntax::sole_item(cases) {
                Some(only) => self.item(only, scope),
                None => self.plain_item(syntax, scope),
            };
            self.lexer = around;
            return item;
        }
        self.plain_item(syntax, scope)
    }

    /// An item that is no parameter, under the lexer in force.
    pub(super) fn plain_item(&mut self, syntax: &'s syntax::Item, scope: &Scope<'s>) -> Item<'s> {
        self.depth += 1;
        let node = if self.ids < MAX_ITEMS && self.depth < MAX_DEPTH {
            self.node(syntax, scope)
        } else if replace(&mut self.is_too_large, true) {
            Ok(Node::Broken)
        } else {
            Err(Mistake::new(syntax.place, "the grammar is too large once its templates are filled in")
                .help("pass rules to templates, not large groups"))
        };
        self.depth -= 1;
        let node = self.report.or_error(node).unwrap_or(Node::Broken);
        self.finished(syntax, node)
    }

    /// Gives the node its id.
    pub(super) fn finished(&mut self, syntax: &'s syntax::Item, node: Node<'s>) -> Item<'s> {
        self.ids += 1;
        let twin =
            if let Node::Terminal(id, _) = node { Some(self.grammar.terminals.all[id].twin) } else { None };
        Item {
            syntax,
            id: self.ids,
            label: None,
            is_silent: self.is_silent(&node),
            node,
            twin,
            lexer: self.lexer,
            is_captured: false,
            is_counted: false,
        }
    }

    /// Whether a default value leaves it out.
    fn is_silent(&self, node: &Node<'s>) -> bool {
        match node {
            Node::Call(rule) => self.grammar.rules[*rule].name.starts_with('_'),
            Node::Group(alternatives) | Node::Indent(alternatives) | Node::Sized(_, alternatives) => {
                alternatives.iter().all(|alternative| {
                    !matches!(alternative.build, Build::Action { .. })
                        && alternative.items.iter().all(|item| item.is_silent && item.label.is_none())
                })
            }
            Node::Repeat(item, _) | Node::Counted(item, _) => item.is_silent,
            Node::List(parts, _) => parts[0].is_silent && parts[1].is_silent,
            Node::Text(_) | Node::Span | Node::Number(..) | Node::Take(_) | Node::Same(_) => false,
            Node::Terminal(..)
            | Node::Look { .. }
            | Node::Probe { .. }
            | Node::Aligned
            | Node::Error
            | Node::EmptyText
            | Node::Unit
            | Node::Broken => true,
        }
    }

    fn node(&mut self, syntax: &'s syntax::Item, scope: &Scope<'s>) -> Result<Node<'s>, Mistake> {
        Ok(match &syntax.kind {
            Kind::Terminal(terminal) if terminal::is_empty(terminal) => Node::EmptyText,
            Kind::Terminal(terminal) => {
                let terminals = &mut self.grammar.terminals;
                if !self.is_for_type || !terminals.is_mixed() {
                    terminals.check(terminal, self.lexer, self.role)?;
                }
                terminals
                    .place(terminal, self.lexer, self.role)
                    .map_or(Node::Broken, |id| Node::Terminal(id, terminal))
            }
            Kind::Name(name, arguments) => self.call(syntax, name, arguments, 0, scope)?,
            Kind::Level(call, level) => self.level(call, level, scope)?,
            Kind::Within(Setting::Lexer(name), _) if self.grammar.terminals.lexer_named(name).is_none() => {
                Node::Broken
            }
            Kind::Group(cases) | Kind::Within(Setting::Lexer(_), cases) => {
                let lowered = self.cases(cases, scope)?;
                if syntax::is_unit(cases) { Node::Unit } else { Node::Group(lowered) }
            }
            Kind::Text(cases) => Node::Text(self.cases(cases, scope)?),
            Kind::Repeat(item, count) => Node::Repeat(Box::new(self.repeated(item, scope)?), *count),
            Kind::List(list) => Node::List(
                Box::new([self.repeated(&list.item, scope)?, self.repeated(&list.separator, scope)?]),
                list.form,
            ),
            Kind::Look(wanted, item) => {
                Node::Probe { wanted: *wanted, inner: Box::new(self.item(item, scope)) }
            }
            Kind::Span => Node::Span,
            Kind::Error => Node::Error,
            Kind::Within(..)
            | Kind::Aligned
            | Kind::Number(..)
            | Kind::Counted(..)
            | Kind::Take(_)
            | Kind::Same(_) => self.condition(syntax, scope)?,
        })
    }

    pub(super) fn repeated(
        &mut self,
        syntax: &'s syntax::Item,
        scope: &Scope<'s>,
    ) -> Result<Item<'s>, Mistake> {
        check_bindings(syntax, "an option or a repetition")?;
        match self.item(syntax, scope) {
            Item { node: Node::Span, .. } => {
                Err(Mistake::new(syntax.place, "`@span` cannot be optional or repeated")
                    .note("it is the span of the whole alternative"))
            }
            item => Ok(item),
        }
    }
}

/// The items that make up a default value: those with labels, or else a lone one, or else those that
/// are not silent.
fn fields(items: &[Item<'_>]) -> Vec<usize> {
    let has_labels = items.iter().any(|item| item.label.is_some());
    let mut fields = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let is_field = if has_labels { item.label.is_some() } else { items.len() == 1 || !item.is_silent };
        if is_field {
            fields.push(index);
        }
    }
    fields
}

/// Refuses a pattern's bindings where no action can see them, unless its guard uses them.
pub(super) fn check_bindings(item: &syntax::Item, within: &str) -> Result<(), Mistake> {
    let Kind::Terminal(terminal) = &item.bare().kind else { return Ok(()) };
    let Some(Pattern { guard, bindings, .. }) = Pattern::with_bindings(terminal) else { return Ok(()) };
    let guard = guard.unwrap_or_default();
    let Some(name) = bindings.iter().find(|name| !mentions(&guard, &name.to_string())) else { return Ok(()) };
    let value = match &bindings[..] {
        [only] => only.to_string(),
        all => format!("({})", join(all)),
    };
    Err(Mistake::new(name.span(), format!("a pattern in {within} cannot bind `{name}`"))
        .help(format!(
            "give it an action of its own, `({} => {{ {value} }})`, or bind nothing",
            terminal.text
        ))
        .note("if a generated type or a template's type needs the value, put that in a rule with a type"))
}
