//! Whether two terminals can match at one place.

use std::collections::HashMap;

use super::{LexerId, Matcher, TerminalId, Terminals, words};

impl Terminals<'_> {
    /// Whether some input begins with a match of each, neither of them empty.
    pub fn overlap(&self, a: TerminalId, b: TerminalId) -> bool {
        if self.all[a].lexer != self.all[b].lexer {
            return Crossings::new(self).between(a, b) == Crossing::Text;
        }
        self.keys.share(a, b) && (self.lexer_of(a).is_some() || self.texts_overlap(a, b))
    }

    fn texts_overlap(&self, a: TerminalId, b: TerminalId) -> bool {
        // Nothing is known of how such a `@scan` begins.
        let is_open = |id: TerminalId| self.all[id].scan().is_some() && self.all[id].is_nullable();
        match (&self.all[a].matcher, &self.all[b].matcher) {
            (Matcher::Pattern(a), Matcher::Pattern(b)) => a.may_overlap(b),
            (
                Matcher::Literal { bytes: a, caseless: false, .. },
                Matcher::Literal { bytes: b, caseless: false, .. },
            ) => a.starts_with(b) || b.starts_with(a),
            _ => match (self.all[a].dfa(), self.all[b].dfa()) {
                (Some(x), Some(y)) if !is_open(a) && !is_open(b) => words::overlap(x, y).is_some(),
                _ => true,
            },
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
    first_bytes: HashMap<TerminalId, [u128; 2]>,
    known: HashMap<(TerminalId, TerminalId), Crossing>,
}

impl<'t> Crossings<'t> {
    pub fn new(terminals: &'t Terminals<'t>) -> Self {
        Crossings { terminals, first_bytes: HashMap::new(), known: HashMap::new() }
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
        let [a, b] = [a, b].map(|id| {
            *self.first_bytes.entry(id).or_insert_with(|| {
                let bytes = self.terminals.all[id].first_bytes();
                [0, 128].map(|half| (0..128).filter(|bit| bytes[half + bit]).map(|bit| 1 << bit).sum())
            })
        });
        a[0] & b[0] != 0 || a[1] & b[1] != 0
    }
}
