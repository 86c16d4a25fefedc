//! The lexer: one automaton that runs all terminals at once.
//!
//! Each kind of token has a key. Keys are numbered in the order in which they win ties: literals,
//! then regexes as they appear, then skips. Literals that tie share a token, which has its own key.
//! The keys of one lexer come after those of the one before it.

use std::{collections::HashMap, ops::Range};

use super::{
    Key, Role, Terminal, TerminalId, UNKNOWN,
    classes::Classes,
    dfa::{DEAD, Dfa, START, Word},
    words,
};
use crate::sort;
use crate::vecs::{CollectVec, PushAll};

pub struct Lexer {
    /// Its tags are keys. It leaves out the `@scan` terminals.
    pub dfa: Dfa,
    /// Its terminals, in the order in which they are written.
    pub members: Vec<TerminalId>,
    /// The terminals that each key matches.
    pub winners: Vec<Vec<TerminalId>>,
    /// Each terminal's key when it wins alone.
    pub own_keys: Vec<Key>,
    /// The first key that is skipped.
    pub skipped: Key,
    first_key: Key,
}

impl Lexer {
    /// `own` are its terminals, in the order in which they are written. `None` if the automaton is too large.
    pub fn new(
        terminals: &[Terminal<'_>],
        own: &[TerminalId],
        first_key: Key,
        is_wide: bool,
    ) -> Option<Lexer> {
        let members: Vec<TerminalId> =
            own.iter().copied().filter(|&id| terminals[id].scan().is_none()).collect_vec();
        let mut found = HashMap::new();
        let mut dfa = product(terminals, &members, is_wide, |winners| {
            let next = found.len() as u16 + 1;
            *found.entry(winners).or_insert(next)
        })?;
        let mut tokens: Vec<Vec<TerminalId>> =
            found.keys().filter(|winners| winners.len() > 1).cloned().collect_vec();
        tokens.push_all(own.iter().map(|&id| vec![id]));
        sort::by_key(&mut tokens, |winners| {
            rank(&terminals[winners[0]]) << 48
                | (terminals[winners[0]].origin as u64) << 24
                | u64::from(found.get(winners).copied().unwrap_or(0))
        });
        let winners: Vec<Vec<TerminalId>> =
            vec![Vec::new(); first_key.into()].into_iter().chain(tokens).collect_vec();
        let keys: HashMap<&[TerminalId], Key> =
            winners.iter().map(Vec::as_slice).zip(0..=Key::MAX / 2).collect();
        let mut renumbered = vec![0; found.len() + 1];
        for (winners, &tag) in &found {
            renumbered[usize::from(tag)] = *keys.get(&winners[..])?;
        }
        dfa.tags.iter_mut().for_each(|tag| *tag = renumbered[usize::from(*tag)]);
        let mut own_keys = vec![UNKNOWN; terminals.len()];
        for &id in own {
            own_keys[id] = *keys.get(&[id][..])?;
        }
        let skipped = winners
            .iter()
            .take_while(|winners| winners.first().is_none_or(|&id| !terminals[id].is_skip()))
            .count() as Key;
        Some(Lexer { dfa, members: own.to_vec(), winners, own_keys, skipped, first_key })
    }

    /// A lexer that cuts nothing, in place of one that could not be built.
    pub fn stub(terminals: usize, first_key: Key, is_wide: bool) -> Lexer {
        let dfa = Dfa {
            classes: Classes::of_set([], is_wide),
            symbols: vec![0],
            rows: vec![vec![DEAD]; 2],
            tags: vec![0; 2],
        };
        let winners = vec![Vec::new(); first_key.into()];
        Lexer {
            dfa,
            members: Vec::new(),
            winners,
            own_keys: vec![UNKNOWN; terminals],
            skipped: Key::MAX,
            first_key,
        }
    }

    pub fn keys(&self) -> Range<Key> {
        self.first_key..self.winners.len() as Key
    }

    /// The keys that are not skipped.
    pub fn tokens(&self) -> Range<Key> {
        self.first_key..self.keys().end.min(self.skipped)
    }

    pub fn is_stub(&self) -> bool {
        self.skipped == Key::MAX
    }

    /// The automaton for only some of the terminals. Any that tie must be in or out together.
    pub fn part(&self, terminals: &[Terminal<'_>], members: &[TerminalId]) -> Option<Dfa> {
        product(terminals, members, self.dfa.is_wide(), |winners| {
            self.winners.iter().position(|other| *other == winners).unwrap_or(0) as Key
        })
    }

    /// Whether the first token of `text` has this length, and matches the terminal.
    pub fn cuts(&self, text: &[u32], length: usize, terminal: TerminalId) -> bool {
        self.dfa
            .find(text)
            .is_some_and(|(found, key)| found == length && self.winners[usize::from(key)].contains(&terminal))
    }

    /// A shortest token that matches all the terminals.
    pub fn word_of(&self, terminals: &[TerminalId]) -> Option<Word> {
        words::tagged(&self.dfa, |key| {
            terminals.iter().all(|terminal| self.winners[usize::from(key)].contains(terminal))
        })
    }
}

/// Lower ranks win ties.
fn rank(terminal: &Terminal<'_>) -> u64 {
    u64::from(terminal.is_skip()) << 1 | u64::from(!terminal.is_literal())
}

/// Runs the members side by side. Each accepts only at what could be its own match, so the last
/// accepting point of all is the longest of their matches.
fn product(
    terminals: &[Terminal<'_>],
    members: &[TerminalId],
    is_wide: bool,
    mut tag: impl FnMut(Vec<TerminalId>) -> u16,
) -> Option<Dfa> {
    let dfas: Vec<(TerminalId, &Dfa)> =
        members.iter().filter_map(|&id| Some((id, terminals[id].dfa()?))).collect_vec();
    let (classes, symbols) = Classes::joint(dfas.iter().map(|(_, dfa)| &dfa.classes), is_wide);
    let own_classes: Vec<Vec<usize>> = dfas
        .iter()
        .map(|(_, dfa)| symbols.iter().map(|&symbol| dfa.classes.class_of(symbol)).collect_vec())
        .collect_vec();
    let count = symbols.len();
    Dfa::explore(
        classes,
        symbols,
        (0..dfas.len()).map(|member| (member, START)).collect_vec(),
        |states: &[(usize, usize)], work| {
            *work += states.len() * count / 4;
            let mut next = vec![Vec::new(); count];
            for &(member, state) in states {
                let row = &dfas[member].1.rows[state];
                for (next, &class) in next.iter_mut().zip(&own_classes[member]) {
                    if row[class] != DEAD {
                        next.push((member, row[class]));
                    }
                }
            }
            let mut winners: Vec<TerminalId> = states
                .iter()
                .filter(|&&(member, state)| dfas[member].1.accepts(state))
                .map(|&(member, _)| dfas[member].0)
                .collect_vec();
            if winners.iter().any(|&id| terminals[id].is_skip()) {
                winners.retain(|&id| terminals[id].role != Role::Reserved);
            }
            let Some(&best) = winners.iter().min_by_key(|&&id| rank(&terminals[id])) else {
                return (0, next);
            };
            winners.retain(|&id| id == best || rank(&terminals[id]) == 0);
            (tag(winners), next)
        },
    )
}
