//! The symbols that lookahead automata read, and what each terminal does on them.
//!
//! With a lexer, or over the user's tokens, a symbol is a key, and a terminal is one symbol. In text
//! without a lexer it is a byte, or in a `str` a character known by its first byte. Where there are several
//! lexers, the keys of tokens come after all bytes.

use std::rc::Rc;

use crate::vecs::{CollectVec, PushAll};
use crate::{
    analysis::bits::Bits,
    terminal::{DEAD, Dfa, LexerId, START, TerminalId, Terminals, UNKNOWN},
};

pub type Symbol = usize;

pub const FIRST_BYTE: Symbol = UNKNOWN as Symbol + 1;

/// A terminal, or a set of tokens, and how far it has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reading(pub usize);

/// What a symbol does to a reading that it does not end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The terminal matches here if `accepts`, and may match more by way of `rest`.
    Sure { accepts: bool, rest: Option<Reading> },
    /// A token pattern may match, or may not.
    Perhaps,
    /// A `@scan` function takes over, and may end anywhere.
    Scanned,
    /// It depends on which character the byte begins.
    Mixed,
}

/// The symbols that do not end a reading, grouped by their effect.
pub type Fan = Rc<[(Effect, Vec<Symbol>)]>;

pub struct Alphabet<'a> {
    terminals: &'a Terminals<'a>,
    pub size: usize,
    /// The first reading of each terminal. Those of its automaton's other states follow.
    firsts: Vec<usize>,
    /// Made when they are first needed.
    fans: Vec<Option<Fan>>,
    /// The symbols of each key, and the key of each symbol.
    symbols: Vec<Vec<Symbol>>,
    keys: Vec<usize>,
    /// The symbols that each lexer can give.
    by_lexer: Vec<Rc<[Symbol]>>,
    /// The lexer of each reading.
    lexers: Vec<LexerId>,
}

impl<'a> Alphabet<'a> {
    pub fn new(terminals: &'a Terminals<'a>) -> Self {
        let (count, of_byte) = (terminals.keys.count, &terminals.keys.of_byte);
        let mut keys: Vec<usize> = (0..FIRST_BYTE).collect_vec();
        keys.push_all(of_byte.iter().map(|&key| usize::from(key)));
        if terminals.is_mixed() {
            keys.resize(FIRST_BYTE + 256, UNKNOWN.into());
        }
        if terminals.is_mixed() || of_byte.is_empty() {
            keys.push_all(
                FIRST_BYTE
                    ..of_byte.iter().filter(|&&key| key > UNKNOWN).min().map_or(count, |&key| key.into()),
            );
        }
        let mut symbols = vec![Vec::new(); count];
        for (symbol, &key) in keys.iter().enumerate() {
            symbols[key].push(symbol);
        }
        let (firsts, lexers, fans, by_lexer) = Default::default();
        let mut alphabet =
            Alphabet { terminals, size: keys.len(), firsts, fans, symbols, keys, by_lexer, lexers };
        for terminal in &terminals.all {
            let readings =
                terminal.dfa().filter(|_| alphabet.is_text(terminal.lexer)).map_or(1, |dfa| dfa.rows.len());
            alphabet.firsts.push(alphabet.lexers.len());
            alphabet.lexers.push_all(std::iter::repeat_n(terminal.lexer, readings));
        }
        for lexer in 0..terminals.lexers.len() {
            let own = (0..alphabet.size)
                .filter(|&symbol| alphabet.is_under(alphabet.keys[symbol], lexer))
                .collect();
            alphabet.by_lexer.push(own);
        }
        alphabet.fans.resize(alphabet.lexers.len(), None);
        alphabet
    }

    /// Whether the symbols are bytes under this lexer.
    pub fn is_text(&self, lexer: LexerId) -> bool {
        !self.terminals.keys.of_byte.is_empty() && self.terminals.lexers[lexer].is_none()
    }

    pub fn lexer_of(&self, reading: Reading) -> LexerId {
        self.lexers[reading.0]
    }

    /// Whether a lexer can give this key.
    pub fn is_under(&self, key: usize, lexer: LexerId) -> bool {
        key <= UNKNOWN.into() || self.terminals.keys.of_lexers[lexer].contains(&(key as u16))
    }

    pub fn symbols_under(&self, lexer: LexerId) -> Rc<[Symbol]> {
        self.by_lexer[lexer].clone()
    }

    pub fn symbols_of(&self, key: usize) -> &[Symbol] {
        &self.symbols[key]
    }

    pub fn key_of(&self, symbol: Symbol) -> usize {
        self.keys[symbol]
    }

    pub fn start(&self, terminal: TerminalId) -> Reading {
        let own = &self.terminals.all[terminal];
        let has_states = self.is_text(own.lexer) && own.dfa().is_some();
        Reading(self.firsts[terminal] + if has_states { START } else { 0 })
    }

    /// A reading of any one of these tokens, which are of one lexer.
    pub fn any_of(&mut self, tokens: &[TerminalId]) -> Reading {
        self.fans.push(Some(self.fan_of_tokens(tokens)));
        self.lexers.push(self.terminals.all[tokens[0]].lexer);
        Reading(self.fans.len() - 1)
    }

    pub fn fan(&mut self, reading: Reading) -> Fan {
        if let Some(fan) = &self.fans[reading.0] {
            return fan.clone();
        }
        let terminal = self.firsts.partition_point(|&first| first <= reading.0) - 1;
        let fan = match self.terminals.all[terminal].dfa() {
            Some(dfa) if self.is_text(self.lexer_of(reading)) => {
                self.fan_of_text(terminal, dfa, reading.0 - self.firsts[terminal])
            }
            _ => self.fan_of_tokens(&[terminal]),
        };
        self.fans[reading.0] = Some(fan.clone());
        fan
    }

    pub fn effect(&mut self, reading: Reading, symbol: Symbol) -> Option<Effect> {
        let fan = self.fan(reading);
        fan.iter().find(|(_, symbols)| symbols.binary_search(&symbol).is_ok()).map(|&(effect, _)| effect)
    }

    fn fan_of_tokens(&self, tokens: &[TerminalId]) -> Fan {
        let keys = &self.terminals.keys;
        let union = |sets: &[Vec<u16>]| -> Bits {
            tokens.iter().flat_map(|&token| &sets[token]).map(|&key| usize::from(key)).collect()
        };
        let (certain, possible) = (union(&keys.certain), union(&keys.possible));
        let uncertain = possible.iter().filter(|&key| !certain.contains(key));
        let symbols = |key| self.symbols_of(key).iter().copied();
        let sorted = |symbols: Bits| symbols.iter().collect_vec();
        Rc::new([
            (Effect::Sure { accepts: true, rest: None }, sorted(certain.iter().flat_map(symbols).collect())),
            (Effect::Perhaps, sorted(uncertain.flat_map(symbols).collect())),
        ])
    }

    fn fan_of_text(&self, terminal: TerminalId, dfa: &Dfa, state: usize) -> Fan {
        let is_scan = self.terminals.all[terminal].scan().is_some();
        // `None` stands for several states.
        let mut targets: [Option<Option<usize>>; 256] = [None; 256];
        for (low, high, class) in dfa.classes.ranges() {
            let next = dfa.rows[state][class];
            for target in &mut targets[dfa.first_byte(low)..=dfa.first_byte(high)] {
                *target = Some(Some(next).filter(|&next| target.is_none_or(|other| other == Some(next))));
            }
        }
        let effect = |target: Option<usize>| match target {
            None => Effect::Mixed,
            Some(next) if is_scan && dfa.accepts(next) => Effect::Scanned,
            Some(next) => {
                let goes_on = dfa.rows[next].iter().any(|&after| after != DEAD);
                Effect::Sure {
                    accepts: dfa.accepts(next),
                    rest: goes_on.then_some(Reading(self.firsts[terminal] + next)),
                }
            }
        };
        let mut groups: Vec<(Option<usize>, Vec<Symbol>)> = Vec::new();
        for (byte, target) in targets.into_iter().enumerate() {
            let Some(target) = target.filter(|&target| target != Some(DEAD)) else { continue };
            match groups.iter_mut().find(|(other, _)| *other == target) {
                Some((_, symbols)) => symbols.push(FIRST_BYTE + byte),
                None => groups.push((target, vec![FIRST_BYTE + byte])),
            }
        }
        groups.into_iter().map(|(target, symbols)| (effect(target), symbols)).collect()
    }
}
