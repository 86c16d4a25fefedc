//! How the reference reads the items that have no parts, as the manual defines them.

use std::{collections::BTreeMap, ops::Range};

use crate::{
    models::grammar::{Item, Label, Length, Lexer, Terminal, count_of_b},
    prepared::Prepared,
};

/// All that an item's meaning depends on, besides its place.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Env {
    pub lexer: Lexer,
    pub margin: usize,
    /// Where the input seems to end.
    pub end: usize,
    /// Where each earlier item of the rule was read from and to, and under which lexer.
    pub labels: BTreeMap<Label, (usize, usize, Lexer)>,
}

pub struct Text<'a> {
    pub prepared: &'a Prepared<'a>,
    pub input: &'a str,
}

impl Text<'_> {
    /// Where the next token starts, with its end and its terminal if there is one.
    pub fn token(&self, lexer: Lexer, mut at: usize, end: usize) -> (usize, Option<(usize, Terminal)>) {
        let skipped: &[char] = match lexer {
            Lexer::None => return (at, None),
            Lexer::Spaces => &[' '],
            Lexer::Wide => &[' ', '\n'],
            Lexer::Tight => &[],
        };
        loop {
            let rest = &self.input[at..end];
            let is_skip = rest.starts_with(skipped);
            let offers = self.prepared.terminals.iter().rev().filter_map(|(terminal, regex)| {
                let length = regex.find(rest)?.end();
                let is_read = self.prepared.read.get(&lexer).is_some_and(|read| read.contains(terminal));
                let is_reserved = lexer == Lexer::Wide && self.prepared.reserved.contains(terminal);
                (is_read || is_reserved && length > usize::from(is_skip)).then_some((at + length, *terminal))
            });
            let best = offers.max_by_key(|&(end, terminal)| (end, matches!(terminal, Terminal::Literal(_))));
            if best.is_some() || !is_skip {
                return (at, best);
            }
            at += 1;
        }
    }

    fn terminal(&self, terminal: Terminal, at: usize, env: &Env) -> Option<Range<usize>> {
        if env.lexer == Lexer::None {
            let (_, regex) = self.prepared.terminals.iter().find(|(other, _)| *other == terminal)?;
            return Some(at..at + regex.find(&self.input[at..env.end])?.end());
        }
        let (start, token) = self.token(env.lexer, at, env.end);
        token.filter(|&(_, found)| terminal == found || terminal == Terminal::Any).map(|(end, _)| start..end)
    }

    /// The match of a terminal, a `@number`, a `@take` or a `@same`.
    pub fn read(&self, item: &Item, at: usize, env: &Env) -> Option<Range<usize>> {
        match *item {
            Item::Terminal(terminal) => self.terminal(terminal, at, env),
            Item::Number { terminal, .. } => self
                .terminal(terminal, at, env)
                .filter(|span| value(item, &self.input[span.clone()]).is_some()),
            Item::Take(length) => Some(at..at + self.length(length, env)).filter(|span| span.end <= env.end),
            Item::Same(label) => {
                let (text, (start, token)) = (self.text_of(label, env), self.token(env.lexer, at, env.end));
                let end = if env.lexer == Lexer::None { env.end.min(at + text.len()) } else { token?.0 };
                (self.input[start..end] == *text).then_some(start..end)
            }
            _ => None,
        }
    }

    pub fn text_of(&self, label: Label, env: &Env) -> &str {
        let (from, to, lexer) = env.labels[&label];
        &self.input[self.token(lexer, from, to).0..to]
    }

    pub fn length(&self, length: Length, env: &Env) -> usize {
        match length {
            Length::Fixed(length) => length,
            Length::Read(label) => {
                value(self.prepared.grammar.labelled(label), self.text_of(label, env)).unwrap()
            }
        }
    }

    /// The column of the next terminal, which one of the `lexers` reads.
    pub fn column(&self, lexers: &[Lexer], at: usize, env: &Env) -> Option<usize> {
        // The default lexer comes first, even if it is none.
        let first =
            lexers.iter().min_by_key(|&&lexer| (lexer != self.prepared.grammar.default_lexer(), lexer));
        let lexer = first.filter(|_| !lexers.contains(&env.lexer)).unwrap_or(&env.lexer);
        let (start, _) = self.token(*lexer, at, env.end);
        (start < env.end).then(|| start - self.input[..start].rfind('\n').map_or(0, |line| line + 1))
    }
}

/// What a `@number` makes of a text.
pub fn value(number: &Item, text: &str) -> Option<usize> {
    if matches!(number, Item::Number { is_decimal: true, .. }) { text.parse().ok() } else { count_of_b(text) }
}
