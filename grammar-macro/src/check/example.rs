//! Turns a list of branches into a derivation, and derivations into real input.

use crate::{
    analysis::{Machine, Shortest, State, StateId},
    lower::{Grammar, RuleId},
    terminal::{Matcher, TerminalId, Terminals, Word, words},
};

/// Longer examples would not help.
pub const MAX_COST: u64 = 48 * Shortest::TERMINAL;

/// Among branches, says that the next regex which could match nothing does match something.
pub const NOT_EMPTY: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Enter(RuleId),
    Exit,
    Terminal(TerminalId),
    /// A regex matches nothing.
    Empty(TerminalId),
    Look(StateId),
}

/// The derivation of `rule` that takes these branches. After them it takes the shortest way if
/// `to_end`, and otherwise stops at the next choice.
pub fn derive(
    grammar: &Grammar<'_>,
    machine: &Machine<'_, '_>,
    shortest: &Shortest<'_>,
    rule: RuleId,
    taken: &[usize],
    to_end: bool,
) -> Vec<Event> {
    let states = &machine.states;
    let (mut events, mut todo, mut taken) =
        (vec![Event::Enter(rule)], vec![states.entries[rule]], taken.iter().peekable());
    while let Some(id) = todo.pop() {
        let state = &states.all[id];
        match *state {
            State::Choice { ref branches, .. } => {
                let Some(branch) =
                    taken.next().copied().or_else(|| to_end.then(|| shortest.best_branch(branches)))
                else {
                    break;
                };
                todo.extend(branches.get(branch).copied().flatten());
                continue;
            }
            State::Call { rule: callee, next } => {
                events.push(Event::Enter(callee));
                todo.extend([next, states.entries[callee]]);
                continue;
            }
            State::Terminal { terminal, .. }
                if grammar.terminals.all[terminal].is_nullable()
                    && taken.next_if_eq(&&NOT_EMPTY).is_none() =>
            {
                events.push(Event::Empty(terminal))
            }
            State::Terminal { terminal, .. } => events.push(Event::Terminal(terminal)),
            State::Look { .. } => events.push(Event::Look(id)),
            State::Return => events.push(Event::Exit),
            State::Error { .. } | State::Operator { .. } | State::Round { .. } => {}
        }
        todo.extend(state.successors());
    }
    events
}

pub fn terminals_of(events: &[Event]) -> impl Iterator<Item = TerminalId> {
    events
        .iter()
        .filter_map(|event| if let Event::Terminal(terminal) = event { Some(*terminal) } else { None })
}

/// A word that is a whole match of both terminals. For patterns it is empty.
pub fn common_word(terminals: &Terminals<'_>, a: TerminalId, b: TerminalId) -> Option<Word> {
    match (&terminals.all[a].matcher, &terminals.all[b].matcher, &terminals.lexer) {
        (Matcher::Pattern(x), Matcher::Pattern(y), _) => {
            (x.is_exact() && y.is_exact() && x.may_overlap(y)).then(Word::new)
        }
        _ if terminals.all[a].scan().or(terminals.all[b].scan()).is_some() => None,
        _ if a == b => terminals.samples(a).into_iter().find(|word| !word.is_empty()),
        _ if !terminals.keys.share(a, b) => None,
        (.., Some(lexer)) => lexer.word_of(&[a, b]),
        _ => words::in_both(terminals.all[a].dfa()?, terminals.all[b].dfa()?),
    }
}

/// An input made of one word for each terminal.
pub struct Example {
    text: Word,
    /// Where each word starts, and its length.
    spans: Vec<(usize, usize)>,
    /// Each word as a message shows it.
    pub words: Vec<String>,
    /// The whole as a message shows it.
    pub shown: String,
}

impl Example {
    pub fn new(terminals: &Terminals<'_>, words: &[(TerminalId, Word)]) -> Example {
        let skips = (0..terminals.all.len()).filter(|&id| terminals.all[id].is_skip());
        let separator = skips
            .flat_map(|id| terminals.samples(id))
            .min_by_key(|word| (word[..] != [u32::from(b' ')], word.len()))
            .unwrap_or_default();
        let mut example =
            Example { text: Word::new(), spans: Vec::new(), words: Vec::new(), shown: String::new() };
        for (id, word) in words {
            if !example.text.is_empty() {
                example.text.extend(&separator);
            }
            example.spans.push((example.text.len(), word.len()));
            example.text.extend(word);
            let terminal = &terminals.all[*id];
            example.words.push(if terminal.dfa().is_some() {
                terminals.show(word)
            } else {
                format!("[{}]", terminal.name)
            });
        }
        let is_text = words.iter().all(|(id, _)| terminals.all[*id].dfa().is_some());
        example.shown = if is_text { terminals.show(&example.text) } else { example.words.join(" ") };
        example
    }

    /// Whether the parser, given this input, really has this derivation.
    pub fn bears_out(&self, grammar: &Grammar<'_>, machine: &Machine<'_, '_>, events: &[Event]) -> bool {
        let terminals = grammar.terminals;
        let mut spans = self.spans.iter().copied().peekable();
        events.iter().all(|&event| match event {
            Event::Terminal(id) => {
                spans.next().is_some_and(|(start, length)| match terminals.all[id].dfa() {
                    Some(_) => self.match_length(terminals, id, start) == Some(Some(length)),
                    None => terminals.all.iter().all(|terminal| terminal.dfa().is_none()),
                })
            }
            Event::Empty(id) => {
                self.match_length(terminals, id, spans.peek().map_or(self.text.len(), |span| span.0))
                    == Some(Some(0))
            }
            Event::Look(state) => {
                let State::Look { wanted, terminals: ids, .. } = &machine.states.all[state] else {
                    return false;
                };
                let start = spans.peek().map_or(self.text.len(), |span| span.0);
                let lengths: Option<Vec<_>> =
                    ids.iter().map(|&id| self.match_length(terminals, id, start)).collect();
                lengths.is_some_and(|lengths| lengths.iter().any(Option::is_some) == *wanted)
            }
            Event::Enter(_) | Event::Exit => true,
        })
    }

    /// The length of the terminal's match at `start`; the outer `None` if only running code can tell.
    fn match_length(&self, terminals: &Terminals<'_>, id: TerminalId, start: usize) -> Option<Option<usize>> {
        let rest = &self.text[start..];
        let may_scan = |id: TerminalId| {
            terminals.all[id].scan().is_some()
                && terminals.all[id].dfa().is_some_and(|dfa| dfa.find(rest).is_some())
        };
        match &terminals.lexer {
            None if may_scan(id) => None,
            None => Some(terminals.all[id].dfa()?.find(rest).map(|(length, _)| length)),
            Some(_) if (0..terminals.all.len()).any(may_scan) => None,
            Some(lexer) => Some(
                lexer.dfa.find(rest).map(|(length, _)| length).filter(|&length| lexer.cuts(rest, length, id)),
            ),
        }
    }
}
