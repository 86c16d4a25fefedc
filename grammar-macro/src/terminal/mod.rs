//! The grammar's terminals: their automata, how they overlap, and the keys that predict them.

mod brackets;
mod classes;
mod dfa;
mod keys;
mod kind;
mod lexer;
mod nfa;
mod pattern;
mod regex;
pub mod words;

use std::collections::{HashMap, HashSet};

use proc_macro2::TokenStream;

pub use self::{
    dfa::{DEAD, Dfa, START, Word},
    keys::{END, ERROR, Key, Keys, UNKNOWN},
    lexer::Lexer,
    pattern::Pattern,
};
use crate::{
    report::{Mistake, Report, visible},
    syntax::{self, Form, Input, Kind},
};

pub type TerminalId = usize;

pub struct Terminal<'s> {
    /// Its first appearance.
    pub syntax: &'s syntax::Terminal,
    /// The rule of that appearance; `None` for a `skip`.
    pub rule: Option<&'s syntax::Rule>,
    /// How parse errors show it.
    pub name: String,
    pub matcher: Matcher<'s>,
    /// The first terminal that matches the same. Patterns keep their own spelling for errors.
    pub twin: TerminalId,
}

pub enum Matcher<'s> {
    Literal { bytes: Vec<u8>, caseless: bool, dfa: Dfa },
    Regex { dfa: Dfa, scan: Option<&'s TokenStream>, hidden: Option<Word> },
    Pattern(Pattern),
}

/// Terminals are numbered by first appearance, with the skips last.
pub struct Terminals<'s> {
    pub all: Vec<Terminal<'s>>,
    pub lexer: Option<Lexer>,
    pub keys: Keys,
    /// Whether text is read by characters rather than bytes.
    pub is_wide: bool,
    /// The terminal of each appearance, by address. One with a mistake has none.
    ids: HashMap<*const syntax::Terminal, TerminalId>,
}

pub fn collect<'s>(grammar: &'s syntax::Grammar, report: &mut Report) -> Terminals<'s> {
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
    appearances.extend(grammar.lexer.iter().flat_map(|lexer| &lexer.skips).map(|skip| (None, skip)));

    let is_wide = matches!(grammar.input, Input::Str);
    let mut terminals =
        Terminals { all: Vec::new(), lexer: None, keys: Keys::default(), is_wide, ids: HashMap::new() };
    let mut known = HashMap::new();
    for (rule, syntax) in appearances {
        let added =
            kind::check(syntax, grammar).and_then(|()| terminals.add(syntax, rule, grammar, &mut known));
        terminals.ids.extend(report.or_error(added).map(|id| (std::ptr::from_ref(syntax), id)));
    }
    if grammar.lexer.is_some() {
        let too_large = || {
            Mistake::new(grammar.name.span(), "the lexer's automaton is too large")
                .help("simplify the regexes that overlap, or use `@scan`")
        };
        let lexer = report.or_error(Lexer::new(&terminals.all, is_wide).ok_or_else(too_large));
        terminals.lexer = Some(lexer.unwrap_or_else(|| Lexer::stub(terminals.all.len(), is_wide)));
    }
    terminals.keys = Keys::new(&terminals, &grammar.input);
    terminals
}

/// Whether it is `""`, which is no terminal.
pub fn is_empty(terminal: &syntax::Terminal) -> bool {
    matches!(&terminal.form, Form::Literal { bytes, .. } if bytes.is_empty())
}

impl<'s> Terminals<'s> {
    pub fn id(&self, terminal: &syntax::Terminal) -> Option<TerminalId> {
        self.ids.get(&std::ptr::from_ref(terminal)).copied()
    }

    /// The terminal's number. Appearances that match the same, such as `'a'` and `"a"`, share one.
    fn add(
        &mut self,
        syntax: &'s syntax::Terminal,
        rule: Option<&'s syntax::Rule>,
        grammar: &syntax::Grammar,
        known: &mut HashMap<String, TerminalId>,
    ) -> Result<TerminalId, Mistake> {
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
            (_, Form::Pattern(tokens)) => {
                name = visible(&tokens.to_string().split_whitespace().collect::<Vec<_>>().join(" "));
                Matcher::Pattern(Pattern::parse(tokens, syntax.place)?)
            }
            _ => regex::compile(syntax, grammar)?,
        };
        let twin = match &matcher {
            Matcher::Pattern(pattern) => {
                *known.entry(format!("like {}", pattern.identity())).or_insert(self.all.len())
            }
            _ => self.all.len(),
        };
        let terminal = Terminal { syntax, rule, name, matcher, twin };
        if grammar.lexer.is_some() && terminal.is_nullable() {
            let mistake = Mistake::new(
                syntax.place,
                format!("`{}` can match nothing, but a lexer's token cannot be empty", syntax.text),
            );
            let absent = match rule {
                Some(_) => "where it may be absent, put `?` after it",
                None => "what is skipped may be absent anyway",
            };
            return Err(mistake.help(format!("make it match something, with `+` for `*`; {absent}")));
        }
        known.insert(identity, self.all.len());
        self.all.push(terminal);
        Ok(self.all.len() - 1)
    }

    /// Whether some input begins with a match of each, neither of them empty.
    pub fn overlap(&self, a: TerminalId, b: TerminalId) -> bool {
        if self.lexer.is_some() || !self.keys.share(a, b) {
            return self.keys.share(a, b);
        }
        // Nothing is known of how such a `@scan` begins.
        let is_open = |id: TerminalId| self.all[id].scan().is_some() && self.all[id].is_nullable();
        match (&self.all[a].matcher, &self.all[b].matcher) {
            (Matcher::Pattern(a), Matcher::Pattern(b)) => a.may_overlap(b),
            (
                Matcher::Literal { bytes: a, caseless: false, .. },
                Matcher::Literal { bytes: b, caseless: false, .. },
            ) => a.starts_with(b) || b.starts_with(a),
            _ => match (self.all[a].dfa(), self.all[b].dfa()) {
                (Some(x), Some(y)) if !is_open(a) && !is_open(b) => words::overlap(x, y).is_some(),
                _ => true,
            },
        }
    }

    /// Texts that the terminal matches, with a lexer as a whole token: a few short ones of a regex,
    /// and the first 256 of a range.
    pub fn samples(&self, id: TerminalId) -> Vec<Word> {
        let terminal = &self.all[id];
        let wins = |word: &Word| {
            self.lexer
                .as_ref()
                .is_none_or(|lexer| terminal.scan().is_some() || lexer.cuts(word, word.len(), id))
        };
        match &terminal.matcher {
            Matcher::Literal { bytes, .. } => vec![dfa::decode(bytes, self.is_wide)],
            Matcher::Regex { dfa, .. } => {
                let mut samples: Vec<Word> = match terminal.syntax.form {
                    Form::Range(low, high) => (low..=high)
                        .filter(|&symbol| char::from_u32(symbol).is_some())
                        .take(256)
                        .map(|symbol| vec![symbol])
                        .filter(wins)
                        .collect(),
                    _ => words::samples(dfa).into_iter().filter(wins).take(3).collect(),
                };
                if samples.is_empty() {
                    samples.extend(self.lexer.as_ref().and_then(|lexer| lexer.word_of(&[id])));
                }
                samples
            }
            Matcher::Pattern(_) => Vec::new(),
        }
    }

    pub fn encode(&self, word: &[u32]) -> Vec<u8> {
        dfa::encode(word, self.is_wide)
    }

    /// The word as a string literal.
    pub fn show(&self, word: &[u32]) -> String {
        words::quoted(&self.encode(word))
    }
}

impl<'s> Terminal<'s> {
    pub fn dfa(&self) -> Option<&Dfa> {
        match &self.matcher {
            Matcher::Literal { dfa, .. } | Matcher::Regex { dfa, .. } => Some(dfa),
            Matcher::Pattern(_) => None,
        }
    }

    /// The path of its `@scan` function.
    pub fn scan(&self) -> Option<&'s TokenStream> {
        match self.matcher {
            Matcher::Regex { scan, .. } => scan,
            _ => None,
        }
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.matcher, Matcher::Literal { .. })
    }

    pub fn is_skip(&self) -> bool {
        self.rule.is_none()
    }

    /// Whether it matches nothing at some places.
    pub fn is_nullable(&self) -> bool {
        self.dfa().is_some_and(|dfa| dfa.accepts(START))
    }
}
