//! Finds what `reserve` adds to a lexer: all that a rule can read without a change of lexer.

use super::names::Names;
use crate::{
    hash::Set,
    syntax::{Grammar, Item, Kind, Setting, Terminal, items_of},
    terminal::{LexerId, Terminals},
};

#[derive(Default)]
pub struct Reserved<'s> {
    pub terminals: Vec<&'s Terminal>,
    /// The rules that are reached, by their place in the grammar.
    pub rules: Vec<usize>,
}

struct Search<'a, 's> {
    grammar: &'s Grammar,
    names: &'a Names,
    terminals: &'a Terminals<'s>,
    /// The lexer that the rule begins with.
    lexer: LexerId,
    found: Reserved<'s>,
    is_found: Vec<bool>,
    /// The parameters that are reached, each as a template and a position.
    parameters: Set<(usize, usize)>,
}

pub fn of_rule<'s>(
    grammar: &'s Grammar,
    names: &Names,
    terminals: &Terminals<'s>,
    root: usize,
) -> Reserved<'s> {
    let lexer = grammar.rules[root].attributes.lexer.as_ref().and_then(|name| terminals.lexer_named(name));
    let is_found = vec![false; grammar.rules.len()];
    let mut search = Search {
        grammar,
        names,
        terminals,
        lexer: lexer.unwrap_or(0),
        found: Reserved::default(),
        is_found,
        parameters: Set::default(),
    };
    search.reach(root);
    // An argument counts once its parameter is known to be reached.
    loop {
        let known = search.parameters.len();
        search.found.terminals.clear();
        let mut next = 0;
        while let Some(&rule) = search.found.rules.get(next) {
            next += 1;
            for item in items_of(&grammar.rules[rule].alternatives) {
                search.item(rule, item);
            }
        }
        if search.parameters.len() == known {
            return search.found;
        }
    }
}

impl<'s> Search<'_, 's> {
    fn reach(&mut self, rule: usize) {
        if !std::mem::replace(&mut self.is_found[rule], true) {
            self.found.rules.push(rule);
        }
    }

    fn changes(&self, lexer: Option<&proc_macro2::Ident>) -> bool {
        lexer.is_some_and(|name| self.terminals.lexer_named(name) != Some(self.lexer))
    }

    fn item(&mut self, rule: usize, item: &'s Item) {
        match &item.kind {
            Kind::Terminal(terminal) => self.found.terminals.push(terminal),
            Kind::Name(name, arguments) => {
                if let Some(parameter) = self.grammar.rules[rule].parameter(name) {
                    self.parameters.insert((rule, parameter));
                } else if let Some(callee) = self.names.index(name)
                    && !self.changes(self.grammar.rules[callee].attributes.lexer.as_ref())
                {
                    self.reach(callee);
                    for (parameter, argument) in arguments.iter().enumerate() {
                        if self.parameters.contains(&(callee, parameter)) {
                            self.item(rule, argument);
                        }
                    }
                }
            }
            Kind::Within(Setting::Lexer(name), _) if self.changes(Some(name)) => {}
            _ => {
                for part in item.parts() {
                    self.item(rule, part);
                }
            }
        }
    }
}
