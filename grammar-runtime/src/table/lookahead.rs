//! The lookahead automaton of a contested choice.

use super::ids::{Branch, END};
use crate::scan::Words;

/// An automaton that reads ahead from a choice until one branch is left. Node 0 is its start.
///
/// It reads *symbols*: keys, or in text without a lexer bytes plus `FIRST_BYTE`. Where there are
/// several lexers, the keys of tokens come after all bytes.
pub struct Lookahead {
    /// The class of each symbol.
    pub classes: Words,
    /// The number of classes.
    pub width: usize,
    /// For each node and class, the code of an `Advice`.
    pub rows: Words,
    /// The bits of the `Rivals` that those codes refer to.
    pub rivals: &'static [u64],
    /// Where there are several lexers, the one that each node reads with.
    pub lexers: &'static [u8],
}

/// Where the start rule may end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    WithTheInput,
    Anywhere,
}

/// What the input says about a choice.
pub(crate) struct Sighting {
    /// Never `ReadOn`.
    pub advice: Advice,
    /// The offset of the last symbol that was read.
    pub reached: usize,
}

/// What a lookahead automaton says on reading a symbol.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Advice {
    /// To read the next symbol at this node.
    ReadOn(u16),
    /// No other branch can lead to a parse.
    Only(Branch),
    /// Other branches may, but then this one does too, and its parse comes first.
    Best(Branch),
    /// It cannot tell these apart. The others lead to no parse, or to none that comes first.
    Open(Rivals),
    /// No branch can.
    Fail,
}

/// Some branches of a choice, as bits. Every 64th shares one, so there may seem to be more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rivals(u64);

impl Rivals {
    pub const ALL: Rivals = Rivals(u64::MAX);

    #[inline]
    pub fn contains(self, branch: Branch) -> bool {
        self.0 >> (branch % 64) & 1 == 1
    }
}

impl Lookahead {
    /// The most symbols read for one choice, so that reading ahead from every one of them stays linear.
    pub(crate) const MOST_SYMBOLS: usize = 128;
    pub(crate) const FIRST_BYTE: u16 = 3;
    /// With several lexers, the symbols of tokens come after so many bytes.
    pub(crate) const BYTES: u16 = 256;

    /// `read` gives a node's next symbol, or `None` at a gap or a limit, beyond which the automaton
    /// knows nothing.
    #[inline(always)]
    pub(crate) fn run(&self, ending: Ending, mut read: impl FnMut(u16) -> Option<u16>) -> Advice {
        let mut node = 0;
        for _ in 0..Self::MOST_SYMBOLS {
            let may_end_here = ending == Ending::Anywhere && self.step(node, END) != Advice::Fail;
            let Some(symbol) = read(node).filter(|_| !may_end_here) else { break };
            match self.step(node, symbol) {
                Advice::ReadOn(next) => node = next,
                advice => return advice,
            }
        }
        Advice::Open(Rivals::ALL)
    }

    #[inline]
    fn step(&self, node: u16, symbol: u16) -> Advice {
        let class = self.classes.get(symbol.into());
        match self.rows.get(usize::from(node) * self.width + usize::from(class)) {
            node @ ..0x4000 => Advice::ReadOn(node),
            code @ 0x4000..0x7fff => Advice::Open(Rivals(self.rivals[usize::from(code - 0x4000)])),
            0x7fff => Advice::Fail,
            code @ 0x8000..0xc000 => Advice::Only(code - 0x8000),
            code => Advice::Best(code - 0xc000),
        }
    }
}
