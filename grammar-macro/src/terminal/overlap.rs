//! Finds out whether two terminals can match at one place.

use super::{LexerId, Matcher, TerminalId, Terminals, words};
use crate::hash::Map;

impl Terminals<'_> {
    /// Whether some input begins with a match of each, neither of them empty.
    pub fn overlap(&self, a: TerminalId, b: TerminalId) -> bool {
        if self.all[a].lexer != self.all[b].lexer {
            return Crossings::new(self).between(a, b) == Crossing::Text;
        }
        self.keys.share(a, b) && (self.lexer_of(a).is_some() || self.texts_overlap(a, b))
    }

    fn texts_overlap(&self, a: TerminalId, b: TerminalId) -> bool {
        let (a, b) = (&self.all[a], &self.all[b]);
        match (&a.matcher, &b.matcher) {
            (Matcher::Pattern(a), Matcher::Pattern(b)) => a.may_overlap(b),
            (
                Matcher::Literal { bytes: a, caseless: false, .. },
                Matcher::Literal { bytes: b, caseless: false, .. },
            ) => a.starts_with(b) || b.starts_with(a),
            _ if a.is_open() || b.is_open() => true,
            _ => {
                let (Some(a), Some(b)) = (a.dfa(), b.dfa()) else { return true };
                words::overlap(a, b).is_some()
            }
        }
    }
}

/// What two terminals of different lexers have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Crossing {
    Nothing,
    /// A first byte, which is all that the key of one of them tells.
    FirstByte,
    Text,
}

/// Compares terminals across lexers. It takes it that two lexers skip alike what both begin to skip.
/// That decides only what is said of a choice: a parser asks each lexer.
pub struct Crossings<'t> {
    terminals: &'t Terminals<'t>,
    /// Those of the terminals that have been asked about, as bits, with the index of each terminal's.
    first_bytes: Vec<[u128; 2]>,
    indexes: Map<TerminalId, usize>,
    known: Map<(TerminalId, TerminalId), Crossing>,
}

impl<'t> Crossings<'t> {
    pub fn new(terminals: &'t Terminals<'t>) -> Self {
        Crossings { terminals, first_bytes: Vec::new(), indexes: Map::default(), known: Map::default() }
    }

    pub fn between(&mut self, a: TerminalId, b: TerminalId) -> Crossing {
        if let Some(&known) = self.known.get(&(a, b)) {
            return known;
        }
        let terminals = self.terminals;
        let crossing = if self.may_be_skipped(a, terminals.all[b].lexer)
            || self.may_be_skipped(b, terminals.all[a].lexer)
        {
            Crossing::Text
        } else if !self.begin_alike(a, b) {
            Crossing::Nothing
        } else if terminals.texts_overlap(a, b) {
            Crossing::Text
        } else if terminals.lexer_of(a).is_none() || terminals.lexer_of(b).is_none() {
            Crossing::FirstByte
        } else {
            Crossing::Nothing
        };
        self.known.insert((a, b), crossing);
        crossing
    }

    /// Whether a lexer may skip the beginning of another's terminal.
    pub fn may_be_skipped(&mut self, terminal: TerminalId, lexer: LexerId) -> bool {
        let terminals = self.terminals;
        terminals
            .skips(lexer)
            .any(|skip| self.begin_alike(terminal, skip) && terminals.texts_overlap(terminal, skip))
    }

    fn begin_alike(&mut self, a: TerminalId, b: TerminalId) -> bool {
        let (a, b) = (self.first_bytes(a), self.first_bytes(b));
        a[0] & b[0] != 0 || a[1] & b[1] != 0
    }

    fn first_bytes(&mut self, id: TerminalId) -> [u128; 2] {
        let index = *self.indexes.get_or_insert(id, self.first_bytes.len());
        if index == self.first_bytes.len() {
            let mut bits = [0; 2];
            for (byte, &is_first) in self.terminals.all[id].first_bytes().iter().enumerate() {
                bits[byte / 128] |= u128::from(is_first) << (byte % 128);
            }
            self.first_bytes.push(bits);
        }
        self.first_bytes[index]
    }
}
