//! Compiles the grammar's terminals to automata, joins those in lexers, and finds the keys that
//! predict them.

mod brackets;
mod classes;
mod dfa;
mod keys;
mod kind;
mod lexer;
mod nfa;
mod overlap;
mod pattern;
mod placing;
mod regex;
pub mod words;
mod written;

use proc_macro2::TokenStream;

use self::written::Written;
pub use self::{
    dfa::{DEAD, Dfa, START, Word},
    keys::{END, ERROR, Key, Keys, UNKNOWN},
    lexer::Lexer,
    overlap::{Crossing, Crossings},
    pattern::Pattern,
};
use crate::{
    hash::Map,
    syntax::{self, Form},
};

pub type TerminalId = usize;
/// The default is 0. To read without a lexer counts as one too.
pub type LexerId = usize;
/// A set of lexers, as bits.
pub type Lexers = u64;

/// A terminal under one lexer.
#[derive(Clone)]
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
    /// The same under all lexers. Of two regexes, the lower wins a tie.
    pub origin: usize,
    pub lexer: LexerId,
    pub role: Role,
}

/// Why a lexer has a terminal. If for several reasons, the last counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// It stands only where no input gets to, so the lexer does not cut it.
    Unused,
    Reserved,
    Skip,
    Read,
}

#[derive(Clone)]
pub enum Matcher<'s> {
    Literal {
        bytes: Vec<u8>,
        caseless: bool,
        dfa: Dfa,
    },
    Regex {
        dfa: Dfa,
        scan: Option<&'s TokenStream>,
        hidden: Option<Word>,
    },
    Pattern(Pattern),
    /// `[_]` under a lexer.
    AnyToken,
}

/// Lowering finds out which lexers read which terminals, and then has the lexers and the keys built.
pub struct Terminals<'s> {
    pub all: Vec<Terminal<'s>>,
    /// The block of each lexer; `None` for the one that stands for no lexer.
    pub blocks: Vec<Option<&'s syntax::Lexer>>,
    pub lexers: Vec<Option<Lexer>>,
    pub keys: Keys,
    /// Whether text is read by characters rather than bytes.
    pub is_wide: bool,
    written: Written<'s>,
    /// The terminal of each origin under each lexer.
    ids: Map<(usize, LexerId), TerminalId>,
}

/// Whether it is `""`, which is no terminal.
pub fn is_empty(terminal: &syntax::Terminal) -> bool {
    matches!(&terminal.form, Form::Literal { bytes, .. } if bytes.is_empty())
}

impl<'s> Terminals<'s> {
    pub fn id(&self, terminal: &syntax::Terminal, lexer: LexerId) -> Option<TerminalId> {
        self.ids.get(&(self.written.origin(terminal)?, lexer)).copied()
    }

    /// The patterns of `tokens`, each with its spelling in quotes.
    pub fn spellings(&self) -> &[(Pattern, String)] {
        &self.written.spellings
    }

    /// Whether there are several lexers.
    pub fn is_mixed(&self) -> bool {
        self.blocks.len() > 1
    }

    /// Whether a lexer stands for none in a grammar of text, so that it reads bytes and not tokens.
    pub fn is_text(&self, lexer: LexerId) -> bool {
        !self.keys.of_byte.is_empty() && self.lexers[lexer].is_none()
    }

    /// The lexer that cuts a terminal, if one does.
    pub fn lexer_of(&self, id: TerminalId) -> Option<&Lexer> {
        self.lexers[self.all[id].lexer].as_ref()
    }

    /// The terminals that a lexer skips.
    pub fn skips(&self, lexer: LexerId) -> impl Iterator<Item = TerminalId> {
        (0..self.all.len()).filter(move |&id| self.all[id].is_skip() && self.all[id].lexer == lexer)
    }

    /// Texts that the terminal matches, with a lexer as a whole token: a few short ones of a regex,
    /// and the first 256 of a range.
    pub fn samples(&self, id: TerminalId) -> Vec<Word> {
        match &self.all[id].matcher {
            Matcher::Literal { bytes, .. } => vec![dfa::decode(bytes, self.is_wide)],
            Matcher::Regex { dfa, .. } => self.samples_of_regex(id, dfa),
            Matcher::Pattern(_) => Vec::new(),
            Matcher::AnyToken => self.samples_of_tokens(self.all[id].lexer),
        }
    }

    fn samples_of_regex(&self, id: TerminalId, dfa: &Dfa) -> Vec<Word> {
        let (terminal, lexer) = (&self.all[id], self.lexer_of(id));
        let (candidates, most) = match terminal.syntax.form {
            Form::Range(low, high) => (words::of_range(low, high, 256), 256),
            _ => (words::samples(dfa), 3),
        };
        let mut samples = Vec::new();
        for word in candidates {
            let wins =
                lexer.is_none_or(|lexer| terminal.scan().is_some() || lexer.cuts(&word, word.len(), id));
            if wins && samples.len() < most {
                samples.push(word);
            }
        }
        if samples.is_empty()
            && let Some(lexer) = lexer
            && let Some(word) = lexer.word_of(&[id])
        {
            samples.push(word);
        }
        samples
    }

    /// One text for each of a lexer's first terminals.
    fn samples_of_tokens(&self, lexer: LexerId) -> Vec<Word> {
        let mut samples = Vec::new();
        for (id, terminal) in self.all.iter().enumerate() {
            let is_token = terminal.lexer == lexer && !terminal.is_skip() && terminal.dfa().is_some();
            if is_token
                && samples.len() < 16
                && let Some(word) = self.samples(id).first()
            {
                samples.push(word.clone());
            }
        }
        samples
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
            Matcher::Pattern(_) | Matcher::AnyToken => None,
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
        self.role == Role::Skip
    }

    /// The bytes that a match may begin with.
    pub fn first_bytes(&self) -> [bool; 256] {
        self.dfa().map_or([true; 256], |dfa| dfa.first_bytes(&|state| state != DEAD))
    }

    /// Whether it is a `@scan` whose regex can match nothing, so that nothing is known of how it begins.
    fn is_open(&self) -> bool {
        self.scan().is_some() && self.is_nullable()
    }

    /// Whether it matches nothing at some places.
    pub fn is_nullable(&self) -> bool {
        self.dfa().is_some_and(|dfa| dfa.accepts(START))
    }
}
