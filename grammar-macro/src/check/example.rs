//! Turns a list of branches into a derivation, and derivations into real input.

use crate::{
    analysis::{Condition, Machine, Shortest, State, StateId},
    lower::{Grammar, RuleId},
    terminal::{LexerId, Matcher, TerminalId, Terminals, Word, words},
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
    /// A lookahead or a condition.
    Test(StateId),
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
            State::Look { .. } | State::Condition { .. } => events.push(Event::Test(id)),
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
    match (&terminals.all[a].matcher, &terminals.all[b].matcher, terminals.lexer_of(a)) {
        (Matcher::Pattern(x), Matcher::Pattern(y), _) => {
            (x.is_exact() && y.is_exact() && x.may_overlap(y)).then(Word::new)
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
    /// The words are those of the terminals among the events, which say in which columns they belong.
    pub fn new(
        terminals: &Terminals<'_>,
        machine: &Machine<'_, '_>,
        events: &[Event],
        words: &[(TerminalId, Word)],
    ) -> Example {
        let mut example =
            Example { text: Word::new(), spans: Vec::new(), words: Vec::new(), shown: String::new() };
        let (mut rest, mut margins, mut wanted) = (words.iter(), vec![0], None);
        for event in events {
            match *event {
                Event::Test(state) => match condition_at(machine, state) {
                    Some(Condition::Aligned { .. }) => wanted = margins.last().copied(),
                    Some(Condition::Indent { .. }) => {
                        let margin = (margins[margins.len() - 1] + 1).max(column(&example.text) + 1);
                        margins.push(margin);
                        wanted = Some(margin);
                    }
                    Some(Condition::Dedent { .. }) => _ = margins.pop(),
                    _ => {}
                },
                Event::Terminal(_) => rest
                    .next()
                    .into_iter()
                    .for_each(|(id, word)| example.add(terminals, *id, word, wanted.take())),
                Event::Enter(_) | Event::Exit | Event::Empty(_) => {}
            }
        }
        let is_text = words.iter().all(|(id, _)| !matches!(terminals.all[*id].matcher, Matcher::Pattern(_)));
        example.shown = if is_text { terminals.show(&example.text) } else { example.words.join(" ") };
        example
    }

    fn add(&mut self, terminals: &Terminals<'_>, id: TerminalId, word: &Word, wanted_column: Option<usize>) {
        let terminal = &terminals.all[id];
        if let Some(wanted) = wanted_column {
            self.text.extend(std::iter::repeat_n(SPACE, wanted.saturating_sub(column(&self.text))));
        } else if !self.text.is_empty() {
            let skipped = terminals.skips(terminal.lexer).flat_map(|id| terminals.samples(id));
            self.text
                .extend(skipped.min_by_key(|word| (word[..] != [SPACE], word.len())).unwrap_or_default());
        }
        self.spans.push((self.text.len(), word.len()));
        self.text.extend(word);
        self.words.push(match terminal.matcher {
            Matcher::Pattern(_) => format!("[{}]", terminal.name),
            _ => terminals.show(word),
        });
    }

    /// Whether the parser, given this input, really has this derivation.
    pub fn bears_out(&self, grammar: &Grammar<'_>, machine: &Machine<'_, '_>, events: &[Event]) -> bool {
        let reader = &mut Reader { terminals: &grammar.terminals, text: &self.text, at: 0, margins: vec![0] };
        let mut spans = self.spans.iter().copied();
        events.iter().all(|&event| match event {
            Event::Terminal(id) if matches!(grammar.terminals.all[id].matcher, Matcher::Pattern(_)) => {
                grammar.terminals.all.iter().all(|terminal| terminal.dfa().is_none())
            }
            Event::Terminal(id) => spans.next().is_some_and(|(start, length)| {
                let is_there = reader.find(id) == Some(Some((start, length)));
                reader.at = start + length;
                is_there
            }),
            Event::Empty(id) => reader.find(id) == Some(Some((reader.at, 0))),
            Event::Test(state) => reader.passes(&machine.states.all[state]) == Some(true),
            Event::Enter(_) | Event::Exit => true,
        })
    }
}

const SPACE: u32 = b' ' as u32;

fn condition_at<'s>(machine: &Machine<'_, 's>, state: StateId) -> Option<Condition<'s>> {
    if let State::Condition { condition, .. } = machine.states.all[state] { Some(condition) } else { None }
}

/// The column after a text.
fn column(text: &[u32]) -> usize {
    text.iter().fold(0, |column, &symbol| match char::from_u32(symbol) {
        Some('\n' | '\r' | '\x0c') => 0,
        Some('\t') => (column / 8 + 1) * 8,
        _ => column + 1,
    })
}

/// Reads an example as a parser would. An outer `None` says that only running code can tell.
struct Reader<'r> {
    terminals: &'r Terminals<'r>,
    text: &'r [u32],
    at: usize,
    margins: Vec<usize>,
}

impl Reader<'_> {
    /// Where a lexer's next token starts, with its length and key if there is one.
    fn token(&self, lexer: LexerId) -> Option<(usize, Option<(usize, u16)>)> {
        let Some(own) = &self.terminals.lexers[lexer] else { return Some((self.at, None)) };
        let mut start = self.at;
        loop {
            let is_scanned =
                |id: TerminalId| self.terminals.all[id].lexer == lexer && self.may_scan(id, start);
            if (0..self.terminals.all.len()).any(is_scanned) {
                return None;
            }
            match own.dfa.find(&self.text[start..]) {
                Some((length, key)) if key >= own.skipped => start += length,
                found => return Some((start, found)),
            }
        }
    }

    fn may_scan(&self, id: TerminalId, start: usize) -> bool {
        let terminal = &self.terminals.all[id];
        terminal.scan().is_some() && terminal.dfa().is_some_and(|dfa| dfa.find(&self.text[start..]).is_some())
    }

    /// The start and the length of a terminal's match.
    fn find(&self, id: TerminalId) -> Option<Option<(usize, usize)>> {
        let terminal = &self.terminals.all[id];
        if self.terminals.lexer_of(id).is_none() {
            let dfa = terminal.dfa().filter(|_| !self.may_scan(id, self.at))?;
            return Some(dfa.find(&self.text[self.at..]).map(|(length, _)| (self.at, length)));
        }
        let (start, token) = self.token(terminal.lexer)?;
        Some(
            token
                .filter(|(_, key)| self.terminals.keys.possible[id].contains(key))
                .map(|(length, _)| (start, length)),
        )
    }

    fn passes(&mut self, state: &State<'_>) -> Option<bool> {
        let margin = *self.margins.last()?;
        let next_column = |lexer| {
            self.token(lexer)
                .map(|(start, _)| start)
                .filter(|&start| start < self.text.len())
                .map(|start| column(&self.text[..start]))
        };
        Some(match *state {
            State::Look { wanted, ref terminals, .. } => {
                let found: Vec<_> = terminals.iter().map(|&id| self.find(id)).collect::<Option<_>>()?;
                found.iter().any(Option::is_some) == wanted
            }
            State::Condition { condition, .. } => match condition {
                Condition::Aligned { lexer } => next_column(lexer)? == margin,
                Condition::Indent { lexer, .. } => {
                    let column = next_column(lexer)?;
                    self.margins.push(column);
                    column > margin
                }
                Condition::Dedent { .. } => self.margins.pop().is_some(),
                Condition::Number { terminal, function: None, .. } => {
                    let (start, length) = self.find(terminal)??;
                    let is_digit = |&symbol: &u32| char::from_u32(symbol).is_some_and(|c| c.is_ascii_digit());
                    (1..10).contains(&length) && self.text[start..][..length].iter().all(is_digit)
                }
                Condition::Open { .. } | Condition::Close { .. } | Condition::Forget { .. } => true,
                _ => return None,
            },
            _ => return None,
        })
    }
}
