//! What a syntax error needs to know of the input before it.

use alloc::vec::Vec;

use crate::table::{Terminal, TerminalId};

/// How many tokens before an error are looked at.
const RECENT: usize = 16;

/// A terminal that read beyond its match, or failed after a good beginning.
///
/// The greatest is the one to report. Ties are broken so that the order of trying does not matter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Attempt {
    pub reached: usize,
    pub start: usize,
    pub terminal: TerminalId,
}

/// An opening bracket that has not been closed.
#[derive(Clone, Copy)]
pub(crate) struct Bracket {
    pub offset: usize,
    pub closer: u8,
    /// Its line, once an error has needed that.
    pub line: Option<usize>,
}

#[derive(Default)]
pub(crate) struct History {
    /// Without a lexer, the attempt that read furthest.
    pub attempt: Option<Attempt>,
    /// The attempt that went beyond the start of the last error.
    pub broken: Option<Attempt>,
    /// Whether a condition has failed for want of more input.
    pub is_cut_short: bool,
    /// Where the last few terminals that matched begin, as a ring, and how many have matched.
    recent: [usize; RECENT],
    count: usize,
    /// One more than the last of them.
    unseen: usize,
    /// Innermost last.
    pub brackets: Vec<Bracket>,
}

impl History {
    /// Notes a match, unless an engine is only reading the same text again.
    #[inline]
    pub fn note(&mut self, terminal: &Terminal, offset: usize) {
        if offset < self.unseen {
            return;
        }
        self.recent[self.count % RECENT] = offset;
        self.count += 1;
        self.unseen = offset + 1;
        if let Some(&[sign @ (b'(' | b')' | b'[' | b']' | b'{' | b'}')]) = terminal.literal() {
            self.note_bracket(sign, offset);
        }
    }

    fn note_bracket(&mut self, sign: u8, offset: usize) {
        let closer = match sign {
            b'(' => b')',
            b'[' => b']',
            b'{' => b'}',
            _ => {
                self.brackets.pop_if(|bracket| bracket.closer == sign);
                return;
            }
        };
        self.brackets.push(Bracket { offset, closer, line: None });
    }

    /// Where the last few terminals that matched begin, in no order.
    pub fn recent(&self) -> &[usize] {
        &self.recent[..self.count.min(RECENT)]
    }

    /// Forgets what recovery has put into a gap that begins at `offset`.
    pub fn forget_from(&mut self, offset: usize) {
        (self.attempt, self.is_cut_short) = (None, false);
        while self.brackets.pop_if(|bracket| bracket.offset >= offset).is_some() {}
    }
}
