//! What a syntax error needs to know of the input before it.

use alloc::{collections::VecDeque, vec::Vec};

use crate::table::{Terminal, TerminalId};

/// How many tokens before an error are looked at.
const RECENT: usize = 16;

/// A terminal that read beyond its match, or failed after a good beginning.
///
/// The greatest is the one to report. Ties are broken so that the order of trying does not matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Attempt {
    pub reached: usize,
    pub start: usize,
    pub terminal: TerminalId,
}

/// An opening bracket that has not been closed.
#[derive(Clone, Copy, Debug)]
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
    /// Where the last few terminals that matched begin.
    pub recent: VecDeque<usize>,
    /// Innermost last.
    pub brackets: Vec<Bracket>,
}

impl History {
    /// Notes a match, unless an engine is only reading the same text again.
    pub fn note(&mut self, terminal: &Terminal, offset: usize) {
        match terminal.literal() {
            Some(b"(") => self.open(offset, b')'),
            Some(b"[") => self.open(offset, b']'),
            Some(b"{") => self.open(offset, b'}'),
            Some(&[closer]) if self.is_new(offset) => {
                self.brackets.pop_if(|bracket| bracket.closer == closer);
            }
            _ => {}
        }
        if self.is_new(offset) {
            if self.recent.len() == RECENT {
                self.recent.pop_front();
            }
            self.recent.push_back(offset);
        }
    }

    fn open(&mut self, offset: usize, closer: u8) {
        if self.is_new(offset) {
            self.brackets.push(Bracket { offset, closer, line: None });
        }
    }

    fn is_new(&self, offset: usize) -> bool {
        self.recent.back().is_none_or(|&last| last < offset)
    }

    /// Forgets what recovery has put into a gap that begins at `offset`.
    pub fn forget_from(&mut self, offset: usize) {
        self.attempt = None;
        while self.brackets.pop_if(|bracket| bracket.offset >= offset).is_some() {}
    }
}
