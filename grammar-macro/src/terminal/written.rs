//! Compiles the terminals as they are written, whichever lexers will read them.

use super::{Matcher, Pattern, Role, Terminal, brackets, dfa, is_empty, kind, regex, words};
use crate::{
    hash::{Map, Set},
    report::{Mistake, Report, visible},
    syntax::{self, Form, Input, Kind},
    vecs::CollectVec,
};

/// They are numbered by first appearance, with the skips last. That number is a terminal's `origin`.
pub struct Written<'s> {
    pub all: Vec<Terminal<'s>>,
    /// The patterns of `tokens`, each with its spelling as messages show it.
    pub spellings: Vec<(Pattern, String)>,
    is_wide: bool,
    /// The terminal of each appearance, by address. One with a mistake has none.
    origins: Map<usize, usize>,
    /// The terminals by what they match.
    identities: Map<String, usize>,
}

/// A place where a terminal is written.
struct Appearance<'s> {
    syntax: &'s syntax::Terminal,
    /// `None` for a `skip`.
    rule: Option<&'s syntax::Rule>,
}

fn address(terminal: &syntax::Terminal) -> usize {
    std::ptr::from_ref(terminal).addr()
}

/// All but `""`, and the classes of characters in brackets, which it refuses.
fn appearances<'s>(grammar: &'s syntax::Grammar, report: &mut Report) -> Vec<Appearance<'s>> {
    let mut appearances = Vec::new();
    for rule in &grammar.rules {
        let mut refused = Set::default();
        for run in &brackets::runs(rule, grammar) {
            report.error(run.mistake(grammar));
            for terminal in &run.terminals {
                refused.insert(address(terminal));
            }
        }
        rule.walk(&mut |item| {
            if let Kind::Terminal(syntax) = &item.kind
                && !is_empty(syntax)
                && !refused.contains(&address(syntax))
            {
                appearances.push(Appearance { syntax, rule: Some(rule) });
            }
        });
    }
    for lexer in &grammar.lexers {
        for syntax in &lexer.skips {
            appearances.push(Appearance { syntax, rule: None });
        }
    }
    appearances
}

impl<'s> Written<'s> {
    pub fn new(grammar: &'s syntax::Grammar, report: &mut Report) -> Written<'s> {
        let appearances = appearances(grammar, report);
        let mut written = Written {
            all: Vec::new(),
            spellings: Vec::new(),
            is_wide: matches!(grammar.input, Input::Str),
            origins: Map::default(),
            identities: Map::default(),
        };
        for syntax::Spelling { text, pattern } in &grammar.spellings {
            if let Form::Pattern(tokens) = &pattern.form
                && let Some(pattern) = report.or_error(Pattern::parse(tokens, pattern.place))
            {
                written.spellings.push((pattern, words::quoted(text)));
            }
        }
        for appearance in &appearances {
            if let Some(origin) = report.or_error(written.add(appearance, grammar)) {
                written.origins.insert(address(appearance.syntax), origin);
            }
        }
        written
    }

    pub fn origin(&self, terminal: &syntax::Terminal) -> Option<usize> {
        self.origins.get(&address(terminal)).copied()
    }

    /// The terminal's number. Appearances that match the same, such as `'a'` and `"a"`, share one.
    fn add(
        &mut self,
        &Appearance { syntax, rule }: &Appearance<'s>,
        grammar: &syntax::Grammar,
    ) -> Result<usize, Mistake> {
        kind::check(syntax, rule, grammar)?;
        let identity = self.identity(syntax);
        if let Some(&origin) = self.identities.get(&identity) {
            return Ok(origin);
        }
        let matcher = self.matcher(syntax, grammar)?;
        let origin = self.all.len();
        let twin = match &matcher {
            Matcher::Pattern(pattern) => {
                *self.identities.get_or_insert(format!("like {}", pattern.identity()), origin)
            }
            _ => origin,
        };
        let role = if rule.is_some() { Role::Read } else { Role::Skip };
        let name = self.name(syntax, &matcher);
        self.identities.insert(identity, origin);
        self.all.push(Terminal { syntax, rule, name, matcher, twin, origin, lexer: 0, role });
        Ok(origin)
    }

    fn identity(&self, syntax: &syntax::Terminal) -> String {
        match syntax.form {
            Form::Literal { ref bytes, caseless } if ignores_case(bytes, caseless) => {
                format!("{:?}i", bytes.to_ascii_lowercase())
            }
            Form::Literal { ref bytes, .. } => format!("{bytes:?}"),
            Form::Range(low, high) if low == high => format!("{:?}", dfa::encode(&[low], self.is_wide)),
            Form::Range(low, high) => format!("{low}..={high}"),
            Form::Regex(ref regex, None) => format!("{regex:?} {}", syntax.is_bytes),
            Form::Regex(ref regex, Some(ref scan)) => format!("{regex:?} {} {scan}", syntax.is_bytes),
            Form::Pattern(ref tokens) => syntax::spelling(tokens),
        }
    }

    fn matcher(
        &self,
        syntax: &'s syntax::Terminal,
        grammar: &syntax::Grammar,
    ) -> Result<Matcher<'s>, Mistake> {
        let (bytes, caseless) = match syntax.form {
            Form::Literal { ref bytes, caseless } => (bytes.clone(), ignores_case(bytes, caseless)),
            Form::Range(low, high) if low == high => (dfa::encode(&[low], self.is_wide), false),
            Form::Pattern(ref tokens) if !self.is_wide => {
                return Ok(Matcher::Pattern(Pattern::parse(tokens, syntax.place)?));
            }
            _ => return regex::compile(syntax, grammar),
        };
        let dfa = regex::literal(&bytes, caseless, self.is_wide, syntax)?;
        Ok(Matcher::Literal { bytes, caseless, dfa })
    }

    /// How parse errors show it.
    fn name(&self, syntax: &syntax::Terminal, matcher: &Matcher<'_>) -> String {
        if let Matcher::Literal { bytes, .. } = matcher {
            return words::quoted(bytes);
        }
        let Form::Pattern(tokens) = &syntax.form else { return visible(&syntax.text) };
        let Matcher::Pattern(pattern) = matcher else { return "any character".into() };
        let identity = pattern.identity();
        match self.spellings.iter().find(|(own, _)| own.identity() == identity) {
            Some((_, spelling)) => spelling.clone(),
            None => visible(&tokens.to_string().split_whitespace().collect_vec().join(" ")),
        }
    }
}

/// An `i` means nothing after a literal without letters.
fn ignores_case(bytes: &[u8], has_suffix: bool) -> bool {
    has_suffix && bytes.iter().any(u8::is_ascii_alphabetic)
}
