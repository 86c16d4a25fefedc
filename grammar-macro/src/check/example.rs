//! Spells a way through the table as real input.

use std::ops::Range;

use crate::{
    analysis::{Condition, Shortest, State, StateId, States},
    hash::Map,
    terminal::{LexerId, Matcher, TerminalId, Terminals, Word, words},
    vecs::CollectVec,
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
    way.iter().map(|&state| Piece::Passing(state)).collect_vec()
}

/// What an example has for the regexes that can match nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Filling {
    /// They are left out.
    Least,
    Full,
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
    words: Map<(TerminalId, TerminalId), Option<Word>>,
    /// For each lexer, something that it skips.
    separators: Vec<Word>,
}

impl<'a> Speller<'a> {
    pub fn new(terminals: &'a Terminals<'a>, states: &'a States<'a, 'a>) -> Self {
        let separators = (0..terminals.blocks.len()).map(|lexer| separator(terminals, lexer)).collect_vec();
        Speller { terminals, states, words: Map::default(), separators }
    }

    pub fn word(&mut self, a: TerminalId, b: TerminalId) -> Option<&Word> {
        if !self.words.contains_key(&(a, b)) {
            self.words.insert((a, b), common_word(self.terminals, a, b));
        }
        self.words[&(a, b)].as_ref()
    }

    pub fn spell(&mut self, pieces: &[Piece], filling: Filling) -> Option<Example> {
        let (mut example, mut margins, mut wanted_column) = (Example::default(), vec![0], None);
        for &piece in pieces {
            let (a, b) = match piece {
                Piece::Token(a, b) => (a, b),
                Piece::Passing(state) => match self.states.all[state] {
                    State::Terminal { terminal, .. }
                        if filling == Filling::Full || !self.terminals.all[terminal].is_nullable() =>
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
                example.text.resize(example.text.len() + spaces, SPACE);
            } else if !example.text.is_empty() {
                example.text.extend_from_slice(&self.separators[terminal.lexer]);
            }
            example.text.extend_from_slice(&word);
        }
        if example.text.is_empty() || example.tokens.is_empty() { Some(example) } else { None }
    }
}

/// A space if the lexer skips that, and otherwise a shortest thing that it skips, if any.
fn separator(terminals: &Terminals<'_>, lexer: LexerId) -> Word {
    let mut best: Option<Word> = None;
    for id in terminals.skips(lexer) {
        for word in terminals.samples(id) {
            if word[..] == [SPACE] {
                return word;
            }
            if best.as_ref().is_none_or(|best| word.len() < best.len()) {
                best = Some(word);
            }
        }
    }
    best.unwrap_or_default()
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

    /// As a message shows it.
    pub fn show(&self, terminals: &Terminals<'_>) -> String {
        self.show_part(terminals, 0..self.length())
    }

    pub fn show_part(&self, terminals: &Terminals<'_>, part: Range<usize>) -> String {
        if self.tokens.is_empty() {
            return terminals.show(&self.text[part]);
        }
        let mut names = Vec::new();
        for &[id, _] in &self.tokens[part] {
            let name = &terminals.all[id].name;
            let is_spelled = terminals.spellings().iter().any(|(_, spelling)| spelling == name);
            names.push(if is_spelled { name.clone() } else { format!("[{name}]") });
        }
        names.join(" ")
    }
}

/// A word that is a whole match of both terminals. For patterns it is empty.
pub fn common_word(terminals: &Terminals<'_>, a: TerminalId, b: TerminalId) -> Option<Word> {
    let (first, second) = (&terminals.all[a], &terminals.all[b]);
    match (&first.matcher, &second.matcher) {
        (Matcher::Pattern(x), Matcher::Pattern(y)) => {
            return (x.is_exact() && y.is_exact() && x.may_overlap(y)).then(Word::new);
        }
        (Matcher::AnyToken, _) if second.dfa().is_some() => return common_word(terminals, b, b),
        (_, Matcher::AnyToken) if first.dfa().is_some() => return common_word(terminals, a, a),
        _ => {}
    }
    if first.scan().is_some() || second.scan().is_some() {
        return None;
    }
    if a == b {
        return terminals.samples(a).iter().find(|word| !word.is_empty()).cloned();
    }
    if first.lexer == second.lexer {
        if !terminals.keys.share(a, b) {
            return None;
        }
        if let Some(lexer) = terminals.lexer_of(a) {
            return lexer.word_of(&[a, b]);
        }
    }
    words::in_both(first.dfa()?, second.dfa()?)
}

/// The column after a text.
pub fn column(text: &[u32]) -> usize {
    let mut column = 0;
    for &symbol in text {
        column = match char::from_u32(symbol) {
            Some('\n' | '\r' | '\x0c') => 0,
            Some('\t') => (column / 8 + 1) * 8,
            _ => column + 1,
        };
    }
    column
}
