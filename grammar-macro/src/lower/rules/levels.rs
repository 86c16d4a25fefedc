//! Lowers `e::level`, which is a copy of `e` without its looser levels.

use super::{Lowering, Scope};
use crate::{
    lower::{Item, Node, RuleId},
    report::Mistake,
    syntax::{self, Fixity, Kind, Setting, is_same_name},
    terminal,
};

impl<'s> Lowering<'s, '_> {
    pub(super) fn level(
        &mut self,
        call: &'s syntax::Item,
        level: &proc_macro2::Ident,
        scope: &Scope<'s>,
    ) -> Result<Node<'s>, Mistake> {
        let Kind::Name(name, arguments) = &call.kind else { return Ok(Node::Broken) };
        let Some(index) = self.names.index(name) else { return Ok(Node::Broken) };
        let Some(floor) = self.grammar.syntax.rules[index].level(level) else { return Ok(Node::Broken) };
        self.call(call, name, arguments, floor, scope)
    }

    /// The item, if it is an operand of an operator of this rule. An operand stays in the same copy.
    pub(super) fn operand(
        &mut self,
        id: RuleId,
        alternative: &'s syntax::Alternative,
        index: usize,
        scope: &Scope<'s>,
    ) -> Option<Item<'s>> {
        let rule = self.grammar.rules[id].syntax;
        let fixity = *rule.levels.as_ref()?.get(alternative.level?)?;
        let (item, others) = (alternative.items[index].bare(), &alternative.items);
        let (is_first, is_last) =
            (!others[..index].iter().any(is_step), !others[index + 1..].iter().any(is_step));
        let call = match &item.kind {
            Kind::Level(call, _) if is_last && !is_first && fixity != Fixity::Postfix => call,
            // As a group, it is no operand in the copy for that lexer either.
            Kind::Within(Setting::Lexer(name), _)
                if (is_first || is_last) && self.grammar.terminals.lexer_named(name) == Some(self.lexer) =>
            {
                let is_own =
                    syntax::sole_item(item.cases()).is_some_and(|only| is_own_name(rule, only.bare()));
                return is_own.then(|| self.plain_item(item, scope));
            }
            _ if is_first || is_last => item,
            _ => return None,
        };
        if !is_own_name(rule, call) || self.names.is_refused(call) || !self.grammar.rules[id].ty.is_known() {
            return None;
        }
        Some(self.finished(item, Node::Call(id)))
    }
}

fn is_step(item: &syntax::Item) -> bool {
    match &item.bare().kind {
        Kind::Span => false,
        Kind::Terminal(terminal) => !terminal::is_empty(terminal),
        Kind::Group(cases) => !syntax::is_unit(cases),
        _ => true,
    }
}

/// Whether it is the rule's name, with the rule's parameters as its arguments.
fn is_own_name(rule: &syntax::Rule, item: &syntax::Item) -> bool {
    let Kind::Name(name, arguments) = &item.kind else { return false };
    for (index, argument) in arguments.iter().enumerate() {
        let Kind::Name(passed, _) = &argument.bare().kind else { return false };
        if rule.parameter(passed) != Some(index) {
            return false;
        }
    }
    is_same_name(name, &rule.name)
        && rule.parameter(name).is_none()
        && arguments.len() == rule.parameters.len()
}
