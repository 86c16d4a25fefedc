//! Decides under which lexers the rules are lowered.

use super::{Lowering, Scope};
use crate::vecs::{CollectVec, PushAll};
use crate::{
    lower::reserve,
    terminal::{LexerId, Role},
};

impl Lowering<'_, '_> {
    /// Lowers every rule at least once, and gives the lexers what they reserve.
    pub(super) fn all_rules(&mut self) {
        let syntax = self.grammar.syntax;
        let is_defined = |&index: &usize| {
            let rule = &syntax.rules[index];
            rule.parameters.is_empty() && self.names.index(&rule.name) == Some(index)
        };
        let rules: Vec<usize> = (0..syntax.rules.len()).filter(is_defined).collect_vec();
        let has_reserves = syntax.lexers.iter().any(|lexer| !lexer.reserves.is_empty());
        if !self.grammar.terminals.is_mixed() && !has_reserves {
            self.grammar.terminals.place_all();
            rules.iter().for_each(|&index| _ = self.instance(index, 0, Scope::default()));
        }
        for &index in rules.iter().filter(|&&index| syntax.rules[index].is_public()) {
            let id = self.instance(index, 0, Scope::default());
            self.grammar.rules[id].is_start = true;
        }
        self.bodies(Role::Read);
        let reserved = self.reserve();
        let parts = self.grammar.rules.iter().filter(|rule| rule.floor > 0);
        let wholes =
            parts.filter_map(|rule| Some((self.names.index(&rule.syntax.name)?, rule.lexer))).collect_vec();
        // A rule that nothing calls, or not with all its levels, still has a type to define, and mistakes to report.
        let unused = rules.iter().map(|&index| (index, 0));
        for (role, leftovers) in
            [(Role::Unused, wholes), (Role::Reserved, reserved), (Role::Read, unused.collect_vec())]
        {
            for (index, lexer) in leftovers {
                if rules.binary_search(&index).is_ok() && !self.is_lowered[index] {
                    self.lexer = lexer;
                    self.instance(index, 0, Scope::default());
                    self.bodies(role);
                }
            }
        }
    }

    /// Lowers the instances that have no body yet, and all that they call.
    fn bodies(&mut self, role: Role) {
        self.role = role;
        while self.bodies < self.grammar.rules.len() {
            self.body(self.bodies);
            self.bodies += 1;
        }
    }

    /// Gives the rules that are reserved, each with a lexer that reserves it.
    fn reserve(&mut self) -> Vec<(usize, LexerId)> {
        let (syntax, terminals) = (self.grammar.syntax, &mut self.grammar.terminals);
        let mut rules = Vec::new();
        for (lexer, block) in terminals.blocks.clone().into_iter().enumerate() {
            for root in
                block.iter().flat_map(|block| &block.reserves).filter_map(|name| self.names.index(name))
            {
                let found = reserve::of_rule(syntax, &self.names, terminals, root);
                for terminal in found.terminals {
                    if terminals.check(terminal, lexer, Role::Reserved).is_ok() {
                        terminals.place(terminal, lexer, Role::Reserved);
                    }
                }
                rules.push_all(found.rules.into_iter().map(|rule| (rule, lexer)));
            }
        }
        rules
    }
}
