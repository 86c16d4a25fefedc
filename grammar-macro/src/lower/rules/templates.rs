//! Lowers calls, and the arguments that they give to templates.

use std::{mem::replace, rc::Rc};

use proc_macro2::{Ident, Span, TokenStream};

use super::{Lowering, items::check_bindings};
use crate::{
    lower::{Item, Node, Ty, mentions},
    report::Mistake,
    syntax::{self, Kind, is_same_name, name_of},
    terminal::Role,
};

/// The arguments of the template being lowered.
pub(super) type Scope<'s> = Rc<Vec<Argument<'s>>>;

pub(super) struct Argument<'s> {
    parameter: &'s Ident,
    pub item: &'s syntax::Item,
    /// That of the caller.
    scope: Scope<'s>,
    /// Equal for arguments that mean the same.
    pub identity: usize,
    pub shown: String,
}

/// The argument that an item stands for, if it is a parameter.
pub(super) fn parameter<'a, 's>(item: &syntax::Item, scope: &'a Scope<'s>) -> Option<&'a Argument<'s>> {
    let Kind::Name(name, _) = &item.kind else { return None };
    scope.iter().find(|argument| is_same_name(argument.parameter, name))
}

impl<'s> Lowering<'s, '_> {
    pub(super) fn call(
        &mut self,
        call: &'s syntax::Item,
        name: &Ident,
        arguments: &'s [syntax::Item],
        floor: usize,
        scope: &Scope<'s>,
    ) -> Result<Node<'s>, Mistake> {
        let Some(index) = self.names.index(name) else { return Ok(Node::Broken) };
        let parameters = &self.grammar.syntax.rules[index].parameters;
        if self.names.is_refused(call) || parameters.len() != arguments.len() {
            return Ok(Node::Broken);
        }
        let mut inner = Vec::new();
        for (position, item) in arguments.iter().enumerate() {
            check_bindings(item, "a template's argument")?;
            inner.push(self.bind(&parameters[position], item, scope));
        }
        let rule = self.instance(index, floor, Rc::new(inner));
        // Without its type, the caller cannot be compiled either.
        Ok(if self.grammar.rules[rule].ty.is_known() { Node::Call(rule) } else { Node::Broken })
    }

    fn bind(&mut self, name: &'s Ident, item: &'s syntax::Item, scope: &Scope<'s>) -> Argument<'s> {
        if let Some(outer) = parameter(item.bare(), scope) {
            return Argument {
                parameter: name,
                scope: outer.scope.clone(),
                shown: outer.shown.clone(),
                ..*outer
            };
        }
        let identity = self.identity(item, scope);
        Argument { parameter: name, item, scope: scope.clone(), identity, shown: item.to_string() }
    }

    fn identity(&mut self, item: &syntax::Item, scope: &Scope<'s>) -> usize {
        let mut text = item.bare().to_string();
        item.bare().walk(&mut |part| {
            if let Kind::Group(_) | Kind::Text(_) | Kind::Within(..) = part.kind {
                // Labels and actions are not printed, so a group is like no other.
                text += &format!(" {part:p}");
            } else if let Some(argument) = parameter(part, scope) {
                text += &format!(" {}", argument.identity);
            }
        });
        let next = self.identities.len();
        *self.identities.get_or_insert(text, next)
    }

    /// A rule's written type, with those of the arguments that it names. `None` after a mistake.
    pub(super) fn written_type(
        &mut self,
        rule: &syntax::Rule,
        tokens: &TokenStream,
        scope: &Scope<'s>,
    ) -> Option<Ty> {
        let mut parameters = Vec::new();
        for argument in scope.iter() {
            let name = name_of(argument.parameter);
            if !mentions(tokens, &name) {
                continue;
            }
            let ty = self.type_of_argument(argument).map_err(|action| {
                let message = format!(
                    "the type of `{}` needs the type of this argument, but an action hides it",
                    rule.name
                );
                Mistake::new(action, message)
                    .help("move the group into a rule with a type, and pass that rule")
            });
            let ty = self.report.or_error(ty)?;
            if !ty.is_known() {
                return None;
            }
            parameters.push((name, ty));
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
            self.instances.retain(&|_, &id| id < rules);
        }
        ty
    }

    /// An argument cannot refer to the labels of the template, nor to those of its caller.
    pub(super) fn argument(&mut self, argument: &Argument<'s>) -> Item<'s> {
        let labels = std::mem::take(&mut self.labels);
        let item = self.item(argument.item, &argument.scope);
        self.labels = labels;
        item
    }
}
