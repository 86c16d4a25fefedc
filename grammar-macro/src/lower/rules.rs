//! Lowers rules, instantiating each template once for each list of arguments, and each rule once
//! for each lexer.

mod conditions;
mod endings;
mod items;
mod levels;
mod roots;
mod templates;

use self::{conditions::Label, templates::Scope};
use super::{Grammar, Rule, RuleId, Ty, names::Names, operators};
use crate::{
    hash::{Map, Set},
    report::Report,
    syntax::{self, Ending, RuleType, name_of},
    terminal::{LexerId, Role},
    vecs::CollectVec,
};

struct Lowering<'s, 'r> {
    grammar: &'r mut Grammar<'s>,
    names: &'r Names,
    report: &'r mut Report,
    scopes: Vec<Scope<'s>>,
    /// By the rule's place in the grammar, its lexer, its floor and the identities of its arguments.
    instances: Map<Vec<usize>, RuleId>,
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
    captured: Set<usize>,
    counted: Set<usize>,
    /// Numbers the arguments of templates.
    identities: Map<String, usize>,
    /// The last id that an item or an alternative got.
    ids: usize,
    depth: usize,
    is_too_large: bool,
}

pub fn lower(grammar: &mut Grammar<'_>, names: &Names, report: &mut Report) {
    let mut lowering = Lowering {
        is_lowered: vec![false; grammar.syntax.rules.len()],
        grammar,
        names,
        report,
        scopes: Vec::new(),
        instances: Map::default(),
        bodies: 0,
        lexer: 0,
        role: Role::Read,
        is_for_type: false,
        labels: Vec::new(),
        captured: Set::default(),
        counted: Set::default(),
        identities: Map::default(),
        ids: 0,
        depth: 0,
        is_too_large: false,
    };
    lowering.all_rules();
}

impl<'s> Lowering<'s, '_> {
    /// The copy of a rule for these arguments and the lexer in force. A new one gets its body later.
    fn instance(&mut self, index: usize, floor: usize, scope: Scope<'s>) -> RuleId {
        let syntax = &self.grammar.syntax.rules[index];
        let known_lexer = match &syntax.attributes.lexer {
            Some(name) => self.grammar.terminals.lexer_named(name),
            None => Some(self.lexer),
        };
        let lexer = known_lexer.unwrap_or(self.lexer);
        let mut key = vec![index, lexer, floor];
        for argument in scope.iter() {
            key.push(argument.identity);
        }
        if let Some(&id) = self.instances.get(&key) {
            return id;
        }
        let mut ty = self.rule_type(syntax, &scope);
        if self.grammar.syntax.is_spanned(syntax) {
            ty = ty.map(|plain| Ty::Spanned(plain.into()));
        }
        let mut name = name_of(&syntax.name);
        if !scope.is_empty() {
            let arguments = scope.iter().map(|argument| argument.shown.clone()).collect_vec();
            name += &format!("<{}>", arguments.join(", "));
        }
        let is_broken = syntax.is_broken || ty.is_none() || known_lexer.is_none();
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

    /// `None` after a mistake.
    fn rule_type(&mut self, rule: &'s syntax::Rule, scope: &Scope<'s>) -> Option<Ty> {
        match &rule.ty {
            RuleType::Slice => {
                // After a mistake, the rule may have been meant to have another type.
                let is_sure = !rule.alternatives.is_empty()
                    && rule.alternatives.iter().all(|alternative| matches!(alternative.ending, Ending::None));
                if is_sure { Some(Ty::Slice) } else { None }
            }
            RuleType::Written(tokens) => self.written_type(rule, tokens, scope),
            RuleType::Enum(_) | RuleType::Struct(_) => {
                self.grammar.types.iter().position(|ty| std::ptr::eq(ty.rule, rule)).map(Ty::Generated)
            }
        }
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
        let mut is_broken = rule.is_broken || rule.has_broken_item();
        for alternative in &syntax.alternatives {
            is_broken |= self.report.or_error(endings::check(alternative, Some(syntax))).is_none();
        }
        is_broken |= !endings::check_counts(rule, self.report);
        is_broken |= !operators::assign(rule, id, self.report);
        rule.is_broken = is_broken;
    }
}
