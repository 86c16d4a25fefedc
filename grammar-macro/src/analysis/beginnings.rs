//! Which lexers can read the first terminal of a rule or of some items. A span begins, and a column is
//! measured, after what that lexer skips.

use super::facts::Facts;
use crate::{
    graph,
    lower::{Alternative, Grammar, Item, Node},
    terminal::{LexerId, Lexers, Terminals},
};

impl Facts {
    pub(super) fn find_beginnings(&mut self, grammar: &Grammar<'_>) {
        if !grammar.terminals.is_mixed() {
            self.rule_lexers = vec![1; grammar.rules.len()];
            return;
        }
        self.rule_lexers = vec![0; grammar.rules.len()];
        graph::settle(&graph::reversed(&self.calls), &mut |rule| {
            let found = self.lexers_of_cases(&grammar.terminals, &grammar.rules[rule].alternatives);
            std::mem::replace(&mut self.rule_lexers[rule], found) != found
        });
        for rule in &grammar.rules {
            self.note_aligned(&grammar.terminals, &rule.alternatives);
            rule.walk_all(&mut |item| {
                self.note_aligned(&grammar.terminals, item.cases());
                if let Node::Indent(cases) = &item.node {
                    self.note_column(item, self.lexers_of_cases(&grammar.terminals, cases));
                }
            });
        }
    }

    fn note_aligned(&mut self, terminals: &Terminals<'_>, alternatives: &[Alternative<'_>]) {
        for alternative in alternatives {
            let steps = alternative.steps();
            for (index, step) in steps.iter().enumerate() {
                if let Node::Aligned = step.node {
                    self.note_column(step, self.first_lexers(terminals, &steps[index..]));
                }
            }
        }
    }

    fn note_column(&mut self, item: &Item<'_>, lexers: Lexers) {
        if lexers != 0 && lexers & 1 << item.lexer == 0 {
            self.column_lexers.insert(item.id, lexers.trailing_zeros() as LexerId);
        }
    }

    /// The lexer that finds the next terminal for an `@aligned` or an `@indent`.
    pub fn column_lexer(&self, item: &Item<'_>) -> LexerId {
        self.column_lexers.get(&item.id).copied().unwrap_or(item.lexer)
    }

    /// The lexer with which the text of a labelled item begins.
    pub fn capture_lexer(&self, terminals: &Terminals<'_>, item: &Item<'_>) -> LexerId {
        match self.first_lexers(terminals, &[item]) {
            0 => item.lexer,
            lexers => lexers.trailing_zeros() as LexerId,
        }
    }

    pub fn first_lexers(&self, terminals: &Terminals<'_>, items: &[&Item<'_>]) -> Lexers {
        let mut lexers = 0;
        for item in items {
            lexers |= match &item.node {
                Node::Terminal(id, _) | Node::Number(id, ..) => 1 << terminals.all[*id].lexer,
                Node::Take(_) | Node::Same(_) | Node::Error => 1 << item.lexer,
                Node::Call(rule) => self.rule_lexers[*rule],
                Node::Repeat(inner, _) | Node::Counted(inner, _) => self.first_lexers(terminals, &[inner]),
                Node::List(parts, _) => self.first_lexers(terminals, &[&parts[0], &parts[1]]),
                _ => self.lexers_of_cases(terminals, item.cases()),
            };
            if !self.is_nullable(item) {
                break;
            }
        }
        lexers
    }

    fn lexers_of_cases(&self, terminals: &Terminals<'_>, cases: &[Alternative<'_>]) -> Lexers {
        let mut lexers = 0;
        for case in cases {
            lexers |= self.first_lexers(terminals, &case.steps());
        }
        lexers
    }
}
