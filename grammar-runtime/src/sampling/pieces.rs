//! What both ways of making inputs need: the kinds of text, what goes between tokens, and the last check.

use alloc::{borrow::ToOwned, vec::Vec};

use crate::{
    grammar::Grammar,
    input::{AsInput, Input},
    parser::Parser,
    scan::Memo,
    table::{LexerId, Table},
};

/// So many refusals in a row end an iterator.
pub(super) const PATIENCE: usize = 10_000;

/// Input that can be generated.
pub(crate) trait Text: Input + AsInput<Self> + ToOwned + 'static {
    const EMPTY: &'static Self;
}

impl Text for str {
    const EMPTY: &'static str = "";
}

impl Text for [u8] {
    const EMPTY: &'static [u8] = &[];
}

/// The text as an input, if the parser accepts it.
pub(super) fn accepted<I: Text + ?Sized, R: for<'i> Grammar<'i, I>>(
    parser: &Parser<I, R>,
    text: &[u8],
) -> Option<I::Owned> {
    let input = I::as_input(text)?;
    parser.with_engines(input, |mut engines| engines.check()).ok().map(|()| input.to_owned())
}

/// The `separator` of each lexer.
pub(crate) fn separators(table: &Table) -> Vec<&[u8]> {
    table.lexers().map(|lexer| separator(table, lexer)).collect()
}

/// Skipped text that keeps two tokens apart; nothing without a lexer.
pub(super) fn separator(table: &Table, lexer: LexerId) -> &[u8] {
    let oddness = |text: &[u8]| (text != b" ", !text.trim_ascii().is_empty(), text.len());
    let mut best = None;
    for &skip in table.skips_of(lexer).unwrap_or_default() {
        let skip = table.terminal(skip);
        for sample in skip.samples() {
            // The beginning of a line comment would take the next token in.
            let ends = || skip.scan(&[sample, b"a"].concat(), 0, &mut Memo::default()).end == sample.len();
            if best.is_none_or(|best| oddness(sample) < oddness(best)) && ends() {
                best = Some(sample);
            }
        }
    }
    best.unwrap_or_default()
}
