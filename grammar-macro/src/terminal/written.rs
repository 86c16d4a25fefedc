//! Compiles the terminals as they are written, whichever lexers will read them.

use std::collections::{HashMap, HashSet};

use super::{Matcher, Pattern, Role, Terminal, brackets, dfa, is_empty, kind, regex, words};
use crate::vecs::{CollectVec, PushAll};
use crate::{
    report::{Mistake, Report, visible},
    syntax::{self, Form, Input, Kind},
};

/// They are numbered by first appearance, with the skips last. That number is a terminal's `origin`.
pub struct Written<'s> {
    pub all: Vec<Terminal<'s>>,
    /// The patterns of `tokens`, each with its spelling as messages show it.
    pub spellings: Vec<(Pattern, String)>,
    is_wide: bool,
    /// The terminal of each appearance, by address. One with a mistake has none.
    origins: HashMap<*const syntax::Terminal, usize>,
}

impl<'s> Written<'s> {
    pub fn new(grammar: &'s syntax::Grammar, report: &mut Report) -> Written<'s> {
        let mut appearances = Vec::new();
        for rule in &grammar.rules {
            let mut refused = HashSet::new();
            for run in brackets::runs(rule, grammar) {
                report.error(run.mistake(grammar));
                refused.extend(run.terminals.into_iter().map(std::ptr::from_ref));
            }
            rule.walk(&mut |item| match &item.kind {
                Kind::Terminal(terminal)
                    if !is_empty(terminal) && !refused.contains(&std::ptr::from_ref(terminal)) =>
                {
                    appearances.push((Some(rule), terminal));
                }
                _ => {}
            });
        }

        appearances.push_all(grammar.lexers.iter().flat_map(|lexer| &lexer.skips).map(|skip| (None, skip)));

        let is_wide = matches!(grammar.input, Input::Str);
        let mut spellings = Vec::new();
        for syntax::Spelling { text, pattern } in &grammar.spellings {
            let Form::Pattern(tokens) = &pattern.form else { continue };
            spellings.push_all(
                report.or_error(Pattern::parse(tokens, pattern.place)).map(|own| (own, words::quoted(text))),
            );
        }
        let mut written = Written { all: Vec::new(), spellings, is_wide, origins: HashMap::new() };
        let mut known = HashMap::new();
        for (rule, syntax) in appearances {
            let added = kind::check(syntax, rule, grammar)
                .and_then(|()| written.add(syntax, rule, grammar, &mut known));
            written.origins.extend(report.or_error(added).map(|origin| (std::ptr::from_ref(syntax), origin)));
        }
        written
    }

    pub fn origin(&self, terminal: &syntax::Terminal) -> Option<usize> {
        self.origins.get(&std::ptr::from_ref(terminal)).copied()
    }

    /// The terminal's number. Appearances that match the same, such as `'a'` and `"a"`, share one.
    fn add(
        &mut self,
        syntax: &'s syntax::Terminal,
        rule: Option<&'s syntax::Rule>,
        grammar: &syntax::Grammar,
        known: &mut HashMap<String, usize>,
    ) -> Result<usize, Mistake> {
        let literal = match syntax.form {
            Form::Literal { ref bytes, caseless } => {
                Some((bytes.clone(), caseless && bytes.iter().any(u8::is_ascii_alphabetic)))
            }
            Form::Range(low, high) if low == high => Some((dfa::encode(&[low], self.is_wide), false)),
            _ => None,
        };
        let identity = match (&literal, &syntax.form) {
            (Some((bytes, true)), _) => format!("{:?}i", bytes.to_ascii_lowercase()),
            (Some((bytes, false)), _) => format!("{bytes:?}"),
            (_, Form::Regex(regex, scan)) => {
                format!("{regex:?} {} {:?}", syntax.is_bytes, scan.as_ref().map(ToString::to_string))
            }
            (_, Form::Range(low, high)) => format!("{low}..={high}"),
            (_, Form::Pattern(tokens)) => syntax::spelling(tokens),
            (_, Form::Literal { .. }) => unreachable!("a literal has its bytes"),
        };
        if let Some(&id) = known.get(&identity) {
            return Ok(id);
        }
        let mut name = visible(&syntax.text);
        let matcher = match (literal, &syntax.form) {
            (Some((bytes, caseless)), _) => {
                name = words::quoted(&bytes);
                Matcher::Literal {
                    dfa: regex::literal(&bytes, caseless, self.is_wide, syntax)?,
                    bytes,
                    caseless,
                }
            }
            (_, Form::Pattern(_)) if self.is_wide => {
                name = "any character".into();
                regex::compile(syntax, grammar)?
            }
            (_, Form::Pattern(tokens)) => {
                let (pattern, written) = (Pattern::parse(tokens, syntax.place)?, tokens.to_string());
                let identity = pattern.identity();
                name = match self.spellings.iter().find(|(own, _)| own.identity() == identity) {
                    Some((_, spelling)) => spelling.clone(),
                    None => visible(&written.split_whitespace().collect_vec().join(" ")),
                };
                Matcher::Pattern(pattern)
            }
            _ => regex::compile(syntax, grammar)?,
        };
        let twin = match &matcher {
            Matcher::Pattern(pattern) => {
                *known.entry(format!("like {}", pattern.identity())).or_insert(self.all.len())
            }
            _ => self.all.len(),
        };
        let role = if rule.is_some() { Role::Read } else { Role::Skip };
        let terminal = Terminal { syntax, rule, name, matcher, twin, origin: self.all.len(), lexer: 0, role };
        known.insert(identity, self.all.len());
        self.all.push(terminal);
        Ok(self.all.len() - 1)
    }
}
