//! Keys: the classes of next input from which choices are predicted.
//!
//! With a lexer a key is a kind of token. Without, it is a class of first bytes. For the user's
//! tokens it is the first pattern that matches, the most particular being tried first.

use std::{collections::HashMap, ops::Range};

use super::{DEAD, Lexer, LexerId, Matcher, Terminal, TerminalId, Terminals};
use crate::vecs::{CollectVec, PushAll};
use crate::{
    sort,
    syntax::{Grammar, Input, Kind, Setting},
};

pub type Key = u16;
pub const END: Key = 0;
pub const ERROR: Key = 1;
pub const UNKNOWN: Key = 2;
const FIRST: Key = 3;

#[derive(Default)]
pub struct Keys {
    pub count: usize,
    /// For each terminal, the keys at which it may match something.
    pub possible: Vec<Vec<Key>>,
    /// For each terminal, the keys at which it is sure to match.
    pub certain: Vec<Vec<Key>>,
    /// For text without a lexer, the key of each byte.
    pub of_byte: Vec<Key>,
    /// For the user's tokens, the patterns in the order in which they are tried, with their keys.
    pub patterns: Vec<(TerminalId, Key)>,
    /// For each lexer, the keys of what can be read under it.
    pub of_lexers: Vec<Range<Key>>,
}

impl Keys {
    pub fn new(terminals: &Terminals<'_>, grammar: &Grammar) -> Keys {
        let empty = vec![Vec::new(); terminals.all.len()];
        let mut keys =
            Keys { count: FIRST.into(), possible: empty.clone(), certain: empty, ..Keys::default() };
        for lexer in terminals.lexers.iter().flatten() {
            keys.count = lexer.winners.len();
            for (key, winners) in (0..).zip(&lexer.winners) {
                winners.iter().for_each(|&id| keys.possible[id].push(key));
            }
        }
        for id in
            (0..terminals.all.len()).filter(|&id| matches!(terminals.all[id].matcher, Matcher::AnyToken))
        {
            keys.possible[id].push_all(terminals.lexer_of(id).into_iter().flat_map(Lexer::tokens));
        }
        keys.certain = keys.possible.clone();
        let first_in_place = keys.count as Key;
        if let Input::Tokens(_) = grammar.input {
            keys.classify_tokens(&terminals.all);
        } else if terminals.lexers.iter().any(Option::is_none) {
            keys.classify_bytes(terminals, takes_any_byte(grammar));
        }
        let in_place = first_in_place..keys.count as Key;
        keys.of_lexers = terminals
            .lexers
            .iter()
            .map(|lexer| lexer.as_ref().map_or(in_place.clone(), Lexer::tokens))
            .collect_vec();
        keys
    }

    /// The lexer whose key this is, unless it is one that all have, or is skipped.
    pub fn lexer_of(&self, key: usize) -> Option<LexerId> {
        self.of_lexers.iter().position(|keys| keys.contains(&(key as Key)))
    }

    pub fn share(&self, a: TerminalId, b: TerminalId) -> bool {
        self.possible[a].iter().any(|key| self.possible[b].contains(key))
    }

    /// Unless something `takes_any` byte, those that begin no terminal are `UNKNOWN`.
    fn classify_bytes(&mut self, terminals: &Terminals<'_>, takes_any: bool) {
        let sets = |terminal: &Terminal<'_>| match terminal.dfa() {
            _ if terminals.lexers[terminal.lexer].is_some() => ([false; 256], [false; 256]),
            Some(dfa) if terminal.scan().is_none() => {
                let mut certain = dfa.first_bytes(|state| dfa.accepts(state));
                if dfa.is_wide() {
                    certain[0x80..].fill(false);
                }
                (dfa.first_bytes(|state| state != DEAD), certain)
            }
            Some(dfa) if !terminal.is_nullable() => (dfa.first_bytes(|state| state != DEAD), [false; 256]),
            _ => ([true; 256], [false; 256]),
        };
        let sets: Vec<_> = terminals.all.iter().map(sets).collect_vec();
        let mut known = HashMap::new();
        known.extend((!takes_any).then_some((Vec::new(), UNKNOWN)));
        for byte in 0..256 {
            let signature: Vec<(TerminalId, bool)> = sets
                .iter()
                .enumerate()
                .filter(|(_, set)| set.0[byte])
                .map(|(id, set)| (id, set.1[byte]))
                .collect_vec();
            self.of_byte.push(*known.entry(signature).or_insert_with_key(|signature| {
                let key = self.count as Key;
                for &(id, is_certain) in signature {
                    self.possible[id].push(key);
                    self.certain[id].push_all(is_certain.then_some(key));
                }
                self.count += 1;
                key
            }));
        }
    }

    fn classify_tokens(&mut self, terminals: &[Terminal<'_>]) {
        let overlap = |a: TerminalId, b: TerminalId| match (&terminals[a].matcher, &terminals[b].matcher) {
            (Matcher::Pattern(a), Matcher::Pattern(b)) => a.may_overlap(b),
            _ => true,
        };
        let mut order: Vec<TerminalId> = (0..terminals.len()).collect_vec();
        sort::by_key(&mut order, |&id| {
            let has_guard =
                matches!(&terminals[id].matcher, Matcher::Pattern(pattern) if pattern.guard.is_some());
            2 * (0..terminals.len()).filter(|&other| overlap(id, other)).count() as u64
                + u64::from(!has_guard)
        });
        for (index, &id) in order.iter().enumerate() {
            let key = self.count as Key;
            self.count += 1;
            self.patterns.push((id, key));
            self.certain[id].push(key);
            order[index..]
                .iter()
                .filter(|&&later| later == id || overlap(id, later))
                .for_each(|&later| self.possible[later].push(key));
        }
    }
}

/// Whether some item reads bytes that may begin no terminal.
fn takes_any_byte(grammar: &Grammar) -> bool {
    let mut found = false;
    for rule in &grammar.rules {
        rule.walk(&mut |item| {
            found |= matches!(item.kind, Kind::Take(_) | Kind::Same(_) | Kind::Within(Setting::Sized(_), _))
        });
    }
    found
}
