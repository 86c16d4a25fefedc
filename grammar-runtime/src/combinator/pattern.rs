//! A regex that was compiled at run time, as a terminal.

use alloc::{string::String, vec::Vec};

use regex_automata::{Anchored, Input, meta::Regex};

pub struct Pattern {
    pub(super) regex: Regex,
    pub(super) name: String,
    pub(super) samples: Vec<String>,
}

impl Pattern {
    /// The length of the match at the start of `text`.
    pub(super) fn find(&self, text: &str) -> Option<usize> {
        self.regex.search_half(&Input::new(text).anchored(Anchored::Yes)).map(|end| end.offset())
    }
}
