//! Lowers rules, instantiating each template once for each list of arguments, and each rule once
//! for each lexer.

mod conditions;
mod endings;
mod levels;
mod roots;

use std::{
    collections::{HashMap, HashSet},
    mem::replace,
    rc::Rc,
};

use proc_macro2::{Ident, Span};

use self::conditions::Label;
use super::{
    Alternative, Build, Grammar, Item, Node, Operator, Rule, RuleId, Ty, generated, lookaheads, names::Names,
    operators, visitors,
};
use crate::vecs::{CollectVec, PushAll};
use crate::{
    report::{Mistake, Report},
    syntax::{self, Ending, Form, Kind, RuleType, Setting, is_same_name, join, name_of},
    terminal::{self, LexerId, Pattern, Role, Terminals},
};

/// Templates can multiply a grammar's size without growing for ever.
const MAX_ITEMS: usize = 200_000;
const MAX_DEPTH: usize = 128;

/// The arguments of the template being lowered.
type Scope<'s> = Rc<[Argument<'s>]>;

struct Argument<'s> {
    parameter: &'s Ident,
    item: &'s syntax::Item,
    scope: Scope<'s>,
    /// Equal for arguments that mean the same.
    identity: usize,
    shown: String,
}

struct Lowering<'s, 'r> {
    grammar: Grammar<'s>,
    names: Names,
    report: &'r mut Report,
    scopes: Vec<Scope<'s>>,
    /// By the rule's place in the grammar, its lexer, its floor and the identities of its arguments.
    instances: HashMap<(usize, LexerId, usize, Vec<usize>), RuleId>,
    /// For each rule as it is written, whether some instance has a body.
    is_lowered: Vec<bool>,
    /// The number of instances that have a body.
    bodies: usize,
    /// The lexer in force, and why it gets the terminals that are met.
    lexer: LexerId,
    role: Role,
    /// Whether an item is lowered only for its type, so that the lexer in force means nothing.
    is_for_type: bool,
    /// Those that the present item can refer to, innermost last.
    labels: Vec<Label<'s>>,
    /// The ids of the items that a `@same` refers to, and that a count or a length does.
    captured: HashSet<usize>,
    counted: HashSet<usize>,
    identities: HashMap<String, usize>,
    ids: usize,
    depth: usize,
    is_too_large: bool,
}

pub fn lower<'s>(syntax: &'s syntax::Grammar, terminals: Terminals<'s>, report: &mut Report) -> Grammar<'s> {
    let names = Names::new(syntax, report);
    let grammar = Grammar {
        syntax,
        terminals,
        rules: Vec::new(),
        types: generated::declare(syntax, &names, report),
        has_visitors: false,
    };
    let (scopes, instances, identities, labels, captured, counted) = Default::default();
    let mut lowering = Lowering {
        grammar,
        names,
        report,
        scopes,
        instances,
        is_lowered: vec![false; syntax.rules.len()],
        bodies: 0,
        lexer: 0,
        role: Role::Read,
        is_for_type: false,
        labels,
        captured,
        counted,
        identities,
        ids: 0,
        depth: 0,
        is_too_large: false,
    };
    lowering.all_rules();
    lowering.grammar.terminals.finish(syntax, lowering.report);
    lookaheads::resolve(&mut lowering.grammar, lowering.report);
    generated::define(&mut lowering.grammar, lowering.report);
    lowering.grammar.has_visitors = visitors::check(&lowering.grammar, lowering.report);
    lowering.grammar
}

impl<'s> Lowering<'s, '_> {
    fn instance(&mut self, index: usize, floor: usize, scope: Scope<'s>) -> RuleId {
        let syntax = &self.grammar.syntax.rules[index];
        let lexer_named = |name| self.grammar.terminals.lexer_named(name);
        let (own_lexer, is_lexer_known) = syntax
            .attributes
            .lexer
            .as_ref()
            .map(lexer_named)
            .map_or((None, true), |own| (own, own.is_some()));
        let lexer = own_lexer.unwrap_or(self.lexer);
        let key = (index, lexer, floor, scope.iter().map(|argument| argument.identity).collect_vec());
        if let Some(&id) = self.instances.get(&key) {
            return id;
        }
        let mut ty = self.rule_type(syntax, &scope);
        if self.grammar.syntax.is_spanned(syntax) {
            ty = ty.map(|plain| Ty::Spanned(plain.into()));
        }
        let mut name = name_of(&syntax.name);
        if !scope.is_empty() {
            name += &format!("<{}>", join(scope.iter().map(|argument| &argument.shown), ", "));
        }
        let is_broken = syntax.is_broken || ty.is_none() || !is_lexer_known;
        self.grammar.rules.push(Rule {
            syntax,
            name,
            ty: ty.unwrap_or(Ty::Unknown),
            lexer,
            floor,
            is_start: false,
            alternatives: Vec::new(),
            is_chain: false,
            is_broken,
        });
        self.scopes.push(scope);
        self.instances.insert(key, self.scopes.len() - 1);
        self.scopes.len() - 1
    }

    fn rule_type(&mut self, rule: &'s syntax::Rule, scope: &Scope<'s>) -> Option<Ty> {
        let tokens = match &rule.ty {
            RuleType::Slice => {
                // After a mistake, the rule may have been meant to have another type.
                let is_sure =
                    rule.alternatives.iter().all(|alternative| matches!(alternative.ending, Ending::None));
                return (is_sure && !rule.alternatives.is_empty()).then_some(Ty::Slice);
            }
            RuleType::Written(tokens) => tokens,
            _ => {
                return self
                    .grammar
                    .types
                    .iter()
                    .position(|ty| std::ptr::eq(ty.rule, rule))
                    .map(Ty::Generated);
            }
        };
        let mut parameters = Vec::new();
        for argument in
            scope.iter().filter(|argument| super::types::mentions(tokens, &name_of(argument.parameter)))
        {
            let ty = self.type_of_argument(argument).unwrap_or_else(|action| {
                let mistake = Mistake::new(
                    action,
                    format!(
                        "the type of `{}` needs the type of this argument, but an action hides it",
                        rule.name
                    ),
                );
                self.report.error(mistake.help("move the group into a rule with a type, and pass that rule"));
                Ty::Unknown
            });
            parameters.push((name_of(argument.parameter), Some(ty).filter(Ty::is_known)?));
        }
        Some(Ty::Written(tokens.clone(), parameters.into()))
    }

    /// The template may read its argument with another lexer, so what is lowered here is taken back.
    fn type_of_argument(&mut self, argument: &Argument<'s>) -> Result<Ty, Span> {
        let (rules, terminals) = (self.grammar.rules.len(), self.grammar.terminals.all.len());
        let before = (replace(&mut self.is_for_type, true), replace(&mut self.role, Role::Unused));
        let item = self.argument(argument);
        (self.is_for_type, self.role) = before;
        let ty = self.grammar.type_of(&item);
        if self.grammar.terminals.is_mixed() {
            self.grammar.terminals.truncate(terminals);
            self.grammar.rules.truncate(rules);
            self.scopes.truncate(rules);
            self.instances.retain(|_, id| *id < rules);
        }
        ty
    }

    /// An argument cannot refer to the labels of the template, nor to those of its caller.
    fn argument(&mut self, argument: &Argument<'s>) -> Item<'s> {
        let labels = std::mem::take(&mut self.labels);
        let item = self.item(argument.item, &argument.scope);
        self.labels = labels;
        item
    }

    fn body(&mut self, id: RuleId) {
        let syntax = self.grammar.rules[id].syntax;
        self.lexer = self.grammar.rules[id].lexer;
        if let Some(index) = self.names.index(&syntax.name) {
            self.is_lowered[index] |= self.grammar.rules[id].floor == 0;
        }
        let alternatives = self.alternatives(&syntax.alternatives, Some(id), &self.scopes[id].clone());
        let rule = &mut self.grammar.rules[id];
        rule.alternatives = alternatives;
        let mut is_broken = rule.is_broken;
        rule.walk_all(&mut |item| is_broken |= matches!(item.node, Node::Broken));
        for alternative in &syntax.alternatives {
            is_broken |= self.report.or_error(endings::check(alternative, Some(syntax))).is_none();
        }
        is_broken |= !endings::check_counts(rule, self.report);
        rule.is_broken = is_broken | !operators::assign(rule, id, self.report);
    }

    /// Those of a rule, or else of a group.
    fn alternatives(
        &mut self,
        alternatives: &'s [syntax::Alternative],
        rule: Option<RuleId>,
        scope: &Scope<'s>,
    ) -> Vec<Alternative<'s>> {
        let floor = rule.map_or(0, |rule| self.grammar.rules[rule].floor);
        let lower = |syntax: &'s syntax::Alternative| {
            let items = self.sequence(syntax, rule, scope);
            let pick = |wanted: fn(&Item<'_>) -> bool| {
                (0..items.len()).filter(|&index| wanted(&items[index])).collect_vec()
            };
            let mut fields = pick(|item| item.label.is_some());
            if fields.is_empty() {
                fields = if items.len() == 1 { vec![0] } else { pick(|item| !item.is_silent) };
            }
            let build = match syntax.ending {
                Ending::Action { ref block, can_fail } => Build::Action { block, can_fail },
                _ if fields.is_empty() => Build::Slice,
                _ => Build::Fields,
            };
            self.ids += 1;
            Alternative { syntax, id: self.ids, items, build, fields, operator: Operator::default() }
        };
        alternatives
            .iter()
            .filter(|alternative| alternative.level.is_none_or(|level| level >= floor))
            .map(lower)
            .collect_vec()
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
            self.labels.push_all(Label::of(&item));
            items.push(item);
        }
        self.labels.truncate(around);
        for item in &mut items {
            (item.is_captured, item.is_counted) =
                (self.captured.contains(&item.id), self.counted.contains(&item.id));
        }
        items
    }

    /// The alternatives of some kind of group.
    fn cases(
        &mut self,
        cases: &'s [syntax::Alternative],
        scope: &Scope<'s>,
    ) -> Result<Vec<Alternative<'s>>, Mistake> {
        cases.iter().try_for_each(|case| endings::check(case, None))?;
        Ok(self.alternatives(cases, None, scope))
    }

    fn item(&mut self, written: &'s syntax::Item, scope: &Scope<'s>) -> Item<'s> {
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
    fn plain_item(&mut self, syntax: &'s syntax::Item, scope: &Scope<'s>) -> Item<'s> {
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

    fn finished(&mut self, syntax: &'s syntax::Item, node: Node<'s>) -> Item<'s> {
        let is_silent = match &node {
            Node::Call(rule) => self.grammar.rules[*rule].name.starts_with('_'),
            Node::Group(alternatives) | Node::Indent(alternatives) | Node::Sized(_, alternatives) => {
                alternatives.iter().all(|alternative| {
                    !matches!(alternative.build, Build::Action { .. })
                        && alternative.items.iter().all(|item| item.is_silent && item.label.is_none())
                })
            }
            Node::Repeat(item, _) | Node::Counted(item, _) => item.is_silent,
            Node::List(parts, _) => parts.iter().all(|part| part.is_silent),
            Node::Text(_) | Node::Span | Node::Number(..) | Node::Take(_) | Node::Same(_) => false,
            Node::Terminal(..)
            | Node::Look(..)
            | Node::Probe(..)
            | Node::Aligned
            | Node::Error
            | Node::EmptyText
            | Node::Unit
            | Node::Broken => true,
        };
        self.ids += 1;
        let twin =
            if let Node::Terminal(id, _) = node { Some(self.grammar.terminals.all[id].twin) } else { None };
        Item {
            syntax,
            id: self.ids,
            label: None,
            node,
            is_silent,
            twin,
            lexer: self.lexer,
            is_captured: false,
            is_counted: false,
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
            Kind::Look(wanted, item) => Node::Probe(*wanted, Box::new(self.item(item, scope))),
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

    fn call(
        &mut self,
        call: &'s syntax::Item,
        name: &Ident,
        arguments: &'s [syntax::Item],
        floor: usize,
        scope: &Scope<'s>,
    ) -> Result<Node<'s>, Mistake> {
        let rules = &self.grammar.syntax.rules;
        let index = self.names.index(name).filter(|&index| {
            !self.names.is_refused(call) && rules[index].parameters.len() == arguments.len()
        });
        let Some(index) = index else { return Ok(Node::Broken) };
        arguments.iter().try_for_each(|argument| check_bindings(argument, "a template's argument"))?;
        let argument = |(name, item): (&'s Ident, &'s syntax::Item)| match parameter(item.bare(), scope) {
            Some(outer) => {
                Argument { parameter: name, scope: outer.scope.clone(), shown: outer.shown.clone(), ..*outer }
            }
            None => Argument {
                parameter: name,
                item,
                scope: scope.clone(),
                identity: self.identity(item, scope),
                shown: item.to_string(),
            },
        };
        let scope = rules[index].parameters.iter().zip(arguments).map(argument).collect();
        let rule = self.instance(index, floor, scope);
        // Without its type, the caller cannot be compiled either.
        Ok(if self.grammar.rules[rule].ty.is_known() { Node::Call(rule) } else { Node::Broken })
    }

    fn identity(&mut self, item: &syntax::Item, scope: &Scope<'s>) -> usize {
        let mut text = item.bare().to_string();
        item.bare().walk(&mut |part| match &part.kind {
            // Labels and actions are not printed, so a group is like no other.
            Kind::Group(_) | Kind::Text(_) | Kind::Within(..) => text += &format!(" {part:p}"),
            _ => text.extend(parameter(part, scope).map(|argument| format!(" {}", argument.identity))),
        });
        let next = self.identities.len();
        *self.identities.entry(text).or_insert(next)
    }

    fn repeated(&mut self, syntax: &'s syntax::Item, scope: &Scope<'s>) -> Result<Item<'s>, Mistake> {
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

fn parameter<'a, 's>(item: &syntax::Item, scope: &'a Scope<'s>) -> Option<&'a Argument<'s>> {
    let Kind::Name(name, _) = &item.kind else { return None };
    scope.iter().find(|argument| is_same_name(argument.parameter, name))
}

/// Refuses a pattern's bindings where no action can see them, unless its guard uses them.
fn check_bindings(item: &syntax::Item, within: &str) -> Result<(), Mistake> {
    if let Kind::Terminal(terminal) = &item.bare().kind
        && !terminal.is_spelled
        && let Form::Pattern(tokens) = &terminal.form
        && let Ok(pattern) = Pattern::parse(tokens, terminal.place)
        && let guard = pattern.guard.unwrap_or_default()
        && let Some(name) =
            pattern.bindings.iter().find(|name| !super::types::mentions(&guard, &name.to_string()))
    {
        let mistake = Mistake::new(name.span(), format!("a pattern in {within} cannot bind `{name}`"));
        let value = match &pattern.bindings[..] {
            [only] => only.to_string(),
            all => format!("({})", join(all, ", ")),
        };
        return Err(mistake
            .help(format!(
                "give it an action of its own, `({} => {{ {value} }})`, or bind nothing",
                terminal.text
            ))
            .note(
                "if a generated type or a template's type needs the value, put that in a rule with a type",
            ));
    }
    Ok(())
}
