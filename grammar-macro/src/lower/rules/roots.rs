//! Decides under which lexers the rules are lowered.

use super::{Lowering, Scope};
use crate::{
    lower::reserve,
    terminal::{LexerId, Role},
    vecs::CollectVec,
};

impl Lowering<'_, '_> {
    /// Lowers every rule at least once, and gives the lexers what they reserve.
    pub(super) fn all_rules(&mut self) {
        let syntax = self.grammar.syntax;
        let rules = (0..syntax.rules.len()).filter(|&index| self.can_be_root(index)).collect_vec();
        let has_reserves = syntax.lexers.iter().any(|lexer| !lexer.reserves.is_empty());
        if !self.grammar.terminals.is_mixed() && !has_reserves {
            self.grammar.terminals.place_all();
            for &index in &rules {
                self.instance(index, 0, Scope::default());
            }
        }
        for &index in &rules {
            if syntax.rules[index].is_public() {
                let id = self.instance(index, 0, Scope::default());
                self.grammar.rules[id].is_start = true;
            }
        }
        self.bodies(Role::Read);
        let reserved = self.reserve();
        // A rule that nothing calls, or not with all its levels, still has a type to define, and
        // mistakes to report.
        for id in 0..self.grammar.rules.len() {
            let rule = &self.grammar.rules[id];
            if rule.floor > 0
                && let Some(index) = self.names.index(&rule.syntax.name)
            {
                self.leftover(index, rule.lexer, Role::Unused);
            }
        }
        for &(index, lexer) in &reserved {
            self.leftover(index, lexer, Role::Reserved);
        }
        for &index in &rules {
            self.leftover(index, 0, Role::Read);
        }
    }

    /// Whether a rule is no template, and the first of its name.
    fn can_be_root(&self, index: usize) -> bool {
        let rule = &self.grammar.syntax.rules[index];
        rule.parameters.is_empty() && self.names.index(&rule.name) == Some(index)
    }

    /// Lowers a rule, unless that has been done.
    fn leftover(&mut self, index: usize, lexer: LexerId, role: Role) {
        if !self.is_lowered[index] && self.can_be_root(index) {
            self.lexer = lexer;
            self.instance(index, 0, Scope::default());
            self.bodies(role);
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
        for lexer in 0..terminals.blocks.len() {
            let Some(block) = terminals.blocks[lexer] else { continue };
            for name in &block.reserves {
                let Some(root) = self.names.index(name) else { continue };
                let found = reserve::of_rule(syntax, self.names, terminals, root);
                for terminal in &found.terminals {
                    if terminals.check(terminal, lexer, Role::Reserved).is_ok() {
                        terminals.place(terminal, lexer, Role::Reserved);
                    }
                }
                for &rule in &found.rules {
                    rules.push((rule, lexer));
                }
            }
        }
        rules
    }
}
