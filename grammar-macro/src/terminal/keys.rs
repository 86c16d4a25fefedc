//! Numbers the keys: the classes of next input from which choices are predicted.
//!
//! With a lexer a key is a kind of token. Without, it is a class of first bytes. For the user's
//! tokens it is the first pattern that matches, the most particular being tried first.

use std::ops::Range;

use super::{LexerId, Matcher, Terminal, TerminalId, Terminals};
use crate::{
    hash::Map,
    sort,
    syntax::{Grammar, Input, Kind, Setting},
    vecs::{CollectVec, PushAll},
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
        for lexer in &terminals.lexers {
            let Some(lexer) = lexer else { continue };
            keys.count = lexer.winners.len();
            for (key, winners) in lexer.winners.iter().enumerate() {
                for &id in winners {
                    keys.possible[id].push(key as Key);
                }
            }
        }
        for (id, terminal) in terminals.all.iter().enumerate() {
            if let Matcher::AnyToken = terminal.matcher
                && let Some(lexer) = terminals.lexer_of(id)
            {
                keys.possible[id].push_all(lexer.tokens());
            }
        }
        keys.certain = keys.possible.clone();
        let first_in_place = keys.count as Key;
        if let Input::Tokens(_) = grammar.input {
            keys.classify_tokens(&terminals.all);
        } else if terminals.lexers.iter().any(Option::is_none) {
            keys.classify_bytes(terminals, takes_any_byte(grammar));
        }
        for lexer in &terminals.lexers {
            keys.of_lexers.push(match lexer {
                Some(lexer) => lexer.tokens(),
                None => first_in_place..keys.count as Key,
            });
        }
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
        let mut firsts = Vec::new();
        for (id, terminal) in terminals.all.iter().enumerate() {
            if terminals.lexer_of(id).is_none() {
                firsts.push(FirstBytes::of(id, terminal));
            }
        }
        // Bytes share a key if they say the same of each terminal.
        let mut known: Map<Vec<usize>, usize> = Map::default();
        if !takes_any {
            known.insert(Vec::new(), UNKNOWN.into());
        }
        for byte in 0..256 {
            let mut signature = Vec::new();
            for first in &firsts {
                if first.possible[byte] {
                    signature.push(2 * first.terminal + usize::from(first.certain[byte]));
                }
            }
            let key = *known.get_or_insert(signature, self.count);
            if key == self.count {
                self.add_key_of(byte, &firsts);
            }
            self.of_byte.push(key as Key);
        }
    }

    fn add_key_of(&mut self, byte: usize, firsts: &[FirstBytes]) {
        let key = self.count as Key;
        self.count += 1;
        for first in firsts {
            if first.possible[byte] {
                self.possible[first.terminal].push(key);
            }
            if first.certain[byte] {
                self.certain[first.terminal].push(key);
            }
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
            let mut overlaps = 0;
            for other in 0..terminals.len() {
                overlaps += u64::from(overlap(id, other));
            }
            2 * overlaps + u64::from(!has_guard)
        });
        for (index, &id) in order.iter().enumerate() {
            let key = self.count as Key;
            self.count += 1;
            self.patterns.push((id, key));
            self.certain[id].push(key);
            for &later in &order[index..] {
                if later == id || overlap(id, later) {
                    self.possible[later].push(key);
                }
            }
        }
    }
}

/// What the first byte says of a terminal that no lexer cuts.
struct FirstBytes {
    terminal: TerminalId,
    /// The bytes at which it may match something.
    possible: [bool; 256],
    /// Those of them at which it is sure to.
    certain: [bool; 256],
}

impl FirstBytes {
    fn of(id: TerminalId, terminal: &Terminal<'_>) -> FirstBytes {
        let possible = if terminal.is_open() { [true; 256] } else { terminal.first_bytes() };
        let mut certain = [false; 256];
        if terminal.scan().is_none()
            && let Some(dfa) = terminal.dfa()
        {
            certain = dfa.first_bytes(&|state| dfa.accepts(state));
            if dfa.is_wide() {
                certain[0x80..].fill(false);
            }
        }
        FirstBytes { terminal: id, possible, certain }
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
