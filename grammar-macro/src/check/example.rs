//! Spells a way through the table as real input.

use std::collections::HashMap;

use crate::vecs::{CollectVec, PushAll};
use crate::{
    analysis::{Condition, Shortest, State, StateId, States},
    syntax::join,
    terminal::{Matcher, TerminalId, Terminals, Word, words},
};

/// Longer examples would not help.
pub const MAX_COST: u64 = 48 * Shortest::TERMINAL;

const SPACE: u32 = b' ' as u32;

/// A part of an input that has yet to be spelled.
#[derive(Clone, Copy)]
pub enum Piece {
    /// What it takes to pass this state.
    Passing(StateId),
    /// Something that both terminals match, and that is not empty.
    Token(TerminalId, TerminalId),
}

pub fn pieces(way: &[StateId]) -> Vec<Piece> {
    way.iter().copied().map(Piece::Passing).collect_vec()
}

#[derive(Default)]
pub struct Example {
    pub text: Word,
    /// In place of the text, if patterns read it: two that match each token.
    pub tokens: Vec<[TerminalId; 2]>,
}

/// Makes examples, and remembers the words that it has found.
pub struct Speller<'a> {
    terminals: &'a Terminals<'a>,
    states: &'a States<'a, 'a>,
    words: HashMap<(TerminalId, TerminalId), Option<Word>>,
    /// For each lexer, something that it skips.
    separators: Vec<Word>,
}

impl<'a> Speller<'a> {
    pub fn new(terminals: &'a Terminals<'a>, states: &'a States<'a, 'a>) -> Self {
        let separator = |lexer| {
            let skipped = terminals.skips(lexer).flat_map(|id| terminals.samples(id));
            skipped.min_by_key(|word| (word[..] != [SPACE], word.len())).unwrap_or_default()
        };
        let separators = (0..terminals.blocks.len()).map(separator).collect_vec();
        Speller { terminals, states, words: HashMap::new(), separators }
    }

    pub fn word(&mut self, a: TerminalId, b: TerminalId) -> Option<&Word> {
        self.words.entry((a, b)).or_insert_with(|| common_word(self.terminals, a, b)).as_ref()
    }

    /// Regexes that can match nothing are left out, unless it is to be `full`.
    pub fn spell(&mut self, pieces: &[Piece], full: bool) -> Option<Example> {
        let (mut example, mut margins, mut wanted_column) = (Example::default(), vec![0], None);
        for &piece in pieces {
            let (a, b) = match piece {
                Piece::Token(a, b) => (a, b),
                Piece::Passing(state) => match self.states.all[state] {
                    State::Terminal { terminal, .. }
                        if full || !self.terminals.all[terminal].is_nullable() =>
                    {
                        (terminal, terminal)
                    }
                    State::Condition { condition, .. } => {
                        wanted_column =
                            place(condition, &mut margins, column(&example.text)).or(wanted_column);
                        continue;
                    }
                    _ => continue,
                },
            };
            let (word, terminal) = (self.word(a, b)?.clone(), &self.terminals.all[a]);
            if let Matcher::Pattern(_) = terminal.matcher {
                example.tokens.push([a, b]);
            } else if let Some(wanted) = wanted_column.take() {
                let spaces = wanted.saturating_sub(column(&example.text));
                example.text.push_all(std::iter::repeat_n(SPACE, spaces));
            } else if !example.text.is_empty() {
                example.text.extend(&self.separators[terminal.lexer]);
            }
            example.text.push_all(word);
        }
        (example.text.is_empty() || example.tokens.is_empty()).then_some(example)
    }
}

/// The column in which a condition wants the next terminal, after text that ends in the column `reached`.
fn place(condition: Condition<'_>, margins: &mut Vec<usize>, reached: usize) -> Option<usize> {
    let margin = margins.last().copied().unwrap_or(0);
    match condition {
        Condition::Aligned { .. } => Some(margin),
        Condition::Indent { .. } => {
            margins.push(margin.max(reached) + 1);
            margins.last().copied()
        }
        Condition::Dedent { .. } => {
            margins.pop();
            None
        }
        _ => None,
    }
}

impl Example {
    pub fn length(&self) -> usize {
        self.text.len() + self.tokens.len()
    }

    /// A part of it, as a message shows it.
    pub fn show(&self, terminals: &Terminals<'_>, part: std::ops::Range<usize>) -> String {
        if self.tokens.is_empty() {
            return terminals.show(&self.text[part]);
        }
        let shown = |name: &String| {
            if terminals.spellings().iter().any(|(_, spelling)| spelling == name) {
                name.clone()
            } else {
                format!("[{name}]")
            }
        };
        join(self.tokens[part].iter().map(|&[id, _]| shown(&terminals.all[id].name)), " ")
    }
}

/// A word that is a whole match of both terminals. For patterns it is empty.
pub fn common_word(terminals: &Terminals<'_>, a: TerminalId, b: TerminalId) -> Option<Word> {
    match (&terminals.all[a].matcher, &terminals.all[b].matcher, terminals.lexer_of(a)) {
        (Matcher::Pattern(x), Matcher::Pattern(y), _) => {
            (x.is_exact() && y.is_exact() && x.may_overlap(y)).then(Word::new)
        }
        (Matcher::AnyToken, Matcher::Literal { .. } | Matcher::Regex { .. }, _) => {
            common_word(terminals, b, b)
        }
        (Matcher::Literal { .. } | Matcher::Regex { .. }, Matcher::AnyToken, _) => {
            common_word(terminals, a, a)
        }
        _ if terminals.all[a].scan().or(terminals.all[b].scan()).is_some() => None,
        _ if a == b => terminals.samples(a).into_iter().find(|word| !word.is_empty()),
        _ if terminals.all[a].lexer != terminals.all[b].lexer => {
            words::in_both(terminals.all[a].dfa()?, terminals.all[b].dfa()?)
        }
        _ if !terminals.keys.share(a, b) => None,
        (.., Some(lexer)) => lexer.word_of(&[a, b]),
        _ => words::in_both(terminals.all[a].dfa()?, terminals.all[b].dfa()?),
    }
}

/// The column after a text.
pub fn column(text: &[u32]) -> usize {
    text.iter().fold(0, |column, &symbol| match char::from_u32(symbol) {
        Some('\n' | '\r' | '\x0c') => 0,
        Some('\t') => (column / 8 + 1) * 8,
        _ => column + 1,
    })
}
