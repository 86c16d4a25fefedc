//! The backtracker's ways to read the source. Its inner loop is compiled once for each.

use crate::{
    source::Source,
    table::{END, Key},
};

pub(super) trait Reads {
    /// Whether the table's shortcuts apply.
    const TAKES_SHORTCUTS: bool = true;

    /// The key at a position, and its offset.
    fn key(source: &mut Source<'_>, position: usize) -> (Key, usize);
}

pub(super) struct General;
/// Tokens from a lexer, with no gaps and no limit.
pub(super) struct Lexed;
/// Text whose bytes have keys, with no gaps and no limit.
pub(super) struct Text;

impl Reads for General {
    const TAKES_SHORTCUTS: bool = false;

    #[inline]
    fn key(source: &mut Source<'_>, position: usize) -> (Key, usize) {
        (source.key(position), source.offset(position))
    }
}

impl Reads for Lexed {
    #[inline]
    fn key(source: &mut Source<'_>, position: usize) -> (Key, usize) {
        let token = source.token(position);
        (token.key, token.start as usize)
    }
}

impl Reads for Text {
    #[inline]
    fn key(source: &mut Source<'_>, position: usize) -> (Key, usize) {
        (source.text.get(position).map_or(END, |&byte| source.table.first[byte as usize]), position)
    }
}
