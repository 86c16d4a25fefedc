//! The symbols that lookahead automata read, and what each terminal does on them.
//!
//! With a lexer, or over the user's tokens, a symbol is a key, and a terminal is one symbol. In text
//! without a lexer it is a byte, or in a `str` a character known by its first byte. Where there are several
//! lexers, the keys of tokens come after all bytes.

use std::rc::Rc;

use crate::{
    analysis::bits::Bits,
    terminal::{DEAD, Dfa, Key, LexerId, START, TerminalId, Terminals, UNKNOWN},
    vecs::{CollectVec, PushAll, index_or_push},
};

pub type Symbol = usize;

pub const FIRST_BYTE: Symbol = UNKNOWN as Symbol + 1;
/// With several lexers, the symbols of tokens come after so many bytes.
pub const BYTES: usize = 256;

/// A terminal, or a set of tokens, and how far it has been read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Reading(pub usize);

/// What a symbol does to a reading that it does not end.
#[derive(Clone, Copy)]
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
pub type Fan = Rc<[Group]>;

pub struct Group {
    pub effect: Effect,
    /// In rising order.
    pub symbols: Vec<Symbol>,
}

/// Where the characters that begin with one byte lead in a terminal's automaton.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    /// No character begins with the byte.
    Unused,
    State(usize),
    Several,
}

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
        let keys = keys_of_symbols(terminals);
        let mut symbols = vec![Vec::new(); terminals.keys.count];
        for (symbol, &key) in keys.iter().enumerate() {
            symbols[key].push(symbol);
        }
        let (firsts, lexers, fans, by_lexer) = Default::default();
        let mut alphabet =
            Alphabet { terminals, size: keys.len(), firsts, fans, symbols, keys, by_lexer, lexers };
        for terminal in &terminals.all {
            let readings = match terminal.dfa() {
                Some(dfa) if terminals.is_text(terminal.lexer) => dfa.rows.len(),
                _ => 1,
            };
            alphabet.firsts.push(alphabet.lexers.len());
            for _ in 0..readings {
                alphabet.lexers.push(terminal.lexer);
                alphabet.fans.push(None);
            }
        }
        for lexer in 0..terminals.lexers.len() {
            let own = (0..alphabet.size).filter(|&symbol| alphabet.is_under(alphabet.keys[symbol], lexer));
            alphabet.by_lexer.push(own.collect_vec().into());
        }
        alphabet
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
        let has_states = self.terminals.is_text(own.lexer) && own.dfa().is_some();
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
            Some(dfa) if self.terminals.is_text(self.lexer_of(reading)) => {
                self.fan_of_text(terminal, dfa, reading.0 - self.firsts[terminal])
            }
            _ => self.fan_of_tokens(&[terminal]),
        };
        self.fans[reading.0] = Some(fan.clone());
        fan
    }

    pub fn effect(&mut self, reading: Reading, symbol: Symbol) -> Option<Effect> {
        for group in self.fan(reading).iter() {
            if group.symbols.binary_search(&symbol).is_ok() {
                return Some(group.effect);
            }
        }
        None
    }

    fn fan_of_tokens(&self, tokens: &[TerminalId]) -> Fan {
        let certain = self.symbols_at(&self.terminals.keys.certain, tokens);
        let possible = self.symbols_at(&self.terminals.keys.possible, tokens);
        let uncertain = possible.iter().filter(|&symbol| !certain.contains(symbol));
        let sure = Effect::Sure { accepts: true, rest: None };
        let groups = vec![
            Group { effect: sure, symbols: certain.iter().collect_vec() },
            Group { effect: Effect::Perhaps, symbols: uncertain.collect_vec() },
        ];
        groups.into()
    }

    /// The symbols of all the keys that `keys` lists for these tokens.
    fn symbols_at(&self, keys: &[Vec<Key>], tokens: &[TerminalId]) -> Bits {
        let mut symbols = Bits::default();
        for &token in tokens {
            for &key in &keys[token] {
                for &symbol in self.symbols_of(key.into()) {
                    symbols.insert(symbol);
                }
            }
        }
        symbols
    }

    fn fan_of_text(&self, terminal: TerminalId, dfa: &Dfa, state: usize) -> Fan {
        let (mut known, mut groups) = (Vec::new(), Vec::new());
        for (byte, &target) in targets(dfa, state).iter().enumerate() {
            if let Target::Unused | Target::State(DEAD) = target {
                continue;
            }
            let index = index_or_push(&mut known, target);
            if index == groups.len() {
                groups
                    .push(Group { effect: self.effect_of_text(terminal, dfa, target), symbols: Vec::new() });
            }
            groups[index].symbols.push(FIRST_BYTE + byte);
        }
        groups.into()
    }

    fn effect_of_text(&self, terminal: TerminalId, dfa: &Dfa, target: Target) -> Effect {
        let Target::State(next) = target else { return Effect::Mixed };
        let accepts = dfa.accepts(next);
        if accepts && self.terminals.all[terminal].scan().is_some() {
            return Effect::Scanned;
        }
        let goes_on = dfa.rows[next].iter().any(|&after| after != DEAD);
        Effect::Sure { accepts, rest: goes_on.then_some(Reading(self.firsts[terminal] + next)) }
    }
}

/// The key of each symbol: first those that are no input, then the bytes, then the tokens.
fn keys_of_symbols(terminals: &Terminals<'_>) -> Vec<usize> {
    let of_byte = &terminals.keys.of_byte;
    let mut keys = (0..FIRST_BYTE).collect_vec();
    let mut after_tokens = terminals.keys.count;
    for &key in of_byte {
        keys.push(key.into());
        if key > UNKNOWN {
            after_tokens = after_tokens.min(key.into());
        }
    }
    if terminals.is_mixed() {
        keys.resize(FIRST_BYTE + BYTES, UNKNOWN.into());
    }
    if terminals.is_mixed() || of_byte.is_empty() {
        keys.push_all(FIRST_BYTE..after_tokens);
    }
    keys
}

/// Where each byte leads from a state.
fn targets(dfa: &Dfa, state: usize) -> [Target; 256] {
    let mut targets = [Target::Unused; 256];
    for (low, high, class) in dfa.classes.ranges() {
        let own = Target::State(dfa.rows[state][class]);
        for target in &mut targets[dfa.first_byte(low)..=dfa.first_byte(high)] {
            *target = if *target == Target::Unused || *target == own { own } else { Target::Several };
        }
    }
    targets
}
