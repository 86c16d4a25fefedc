//! Parses the statements of a grammar, and of all that it includes.

use proc_macro2::Group;

use super::{
    Attributes, Grammar, Statement,
    imports::{self, Import},
    lexer,
    merge::{self, Source},
    rule, spellings,
    tokens::{Tokens, inside},
    trees::stream_of,
};
use crate::report::{Mistake, Report};

struct Contents<'c> {
    grammar: &'c mut Grammar,
    report: &'c mut Report,
    /// The grammar itself is the first.
    sources: Vec<Source>,
    imports: Vec<Import>,
}

pub fn parse(body: &Group, grammar: &mut Grammar, report: &mut Report) {
    let mut contents = Contents { grammar, report, sources: vec![Source::default()], imports: Vec::new() };
    inside(body, |body| contents.statements(body, 0));
    let Contents { sources, imports, .. } = contents;
    grammar.uses = imports::join(&imports, sources.len());
    merge::rules(grammar, &sources, report);
    spellings::apply(grammar);
}

impl Contents<'_> {
    fn statements(&mut self, tokens: &mut Tokens<'_>, source: usize) {
        let mut lexers = Vec::new();
        while !tokens.is_empty() {
            let mut after = *tokens;
            let statement = Statement::take(&mut after);
            let mut text = statement.text;
            text.visibility();
            if statement.is_off() || statement.whole.len() == 1 && tokens.sees(";") {
                // It is configured out, or a `;` too many.
            } else if text.sees_word("use") {
                self.imports.push(Import { whole: stream_of(statement.whole), source });
            } else if let Some(included) = statement.included() {
                self.add_included(statement.attributes, included.identity.to_string(), included.text, source);
            } else if is_wrong_include(text) {
                self.grammar.has_gaps = true;
                let message = "an `include` takes the path of some `rules`, and nothing else";
                self.report.error(
                    Mistake::new(statement.text.span(), message).help("write `include path::to::name;`"),
                );
            } else if !spellings::parse(statement.text, self.grammar, self.report) {
                // A rule that lacks its `;` ends before the statement does.
                if !lexer::parse(tokens, self.grammar, &mut lexers, self.report) {
                    self.add_rule(tokens, source);
                }
                continue;
            }
            *tokens = after;
        }
    }

    fn add_rule(&mut self, tokens: &mut Tokens<'_>, source: usize) {
        let Some(rule) = rule::parse(tokens, &self.grammar.input, source, self.report) else {
            self.grammar.has_gaps = true;
            return;
        };
        self.grammar.has_gaps |= rule.is_broken;
        self.grammar.rules.push(rule);
    }

    fn add_included(&mut self, mut attributes: Tokens<'_>, identity: String, text: &Group, outer: usize) {
        let known = self.sources.iter().position(|source| source.identity == identity);
        let source = known.unwrap_or(self.sources.len());
        if known.is_none() {
            self.sources.push(Source { identity, ..Source::default() });
        }
        self.sources[outer].includes.push(source);
        let attributes = Attributes::parse(&mut attributes, self.report);
        if let Some(span) = attributes.unshared() {
            self.report.error(
                Mistake::new(span, "this attribute cannot be put on `rules` or on an `include`")
                    .help("put it on a rule; `#[allow]`, `#[left_recursive]` and `#[cfg]` may stand here"),
            );
        }
        self.sources[source].attributes.absorb(&attributes);
        inside(text, |text| self.statements(text, source));
    }
}

/// Whether it begins like an `include`, and like no rule of that name.
fn is_wrong_include(text: Tokens<'_>) -> bool {
    let next = text.after(1);
    text.sees_word("include") && !next.sees_any(&["::=", ":", "<", "|=", "=", "-"])
}
