//! Fixes that move the first token of a line to another column.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::{draft::Fix, juncture::Juncture, medium::Insertion, mender::Mender, scout::Mistake};
use crate::{set::insert_sorted, source::Columns, text};

/// The most columns that are tried.
const MOST: usize = 8;

impl Mender<'_, '_> {
    /// The nearest first.
    pub(super) fn columns(&self, mistake: &Mistake, at: &Juncture) -> Vec<Fix> {
        let text = self.draft.given.text();
        let Some(blanks) = indentation(text, at.token.start)
            .filter(|blanks| !at.columns.is_empty() && blanks.start >= self.draft.given_seam())
        else {
            return Vec::new();
        };
        let column_of = |blanks: Range<usize>| Columns::default().at(&text[blanks.clone()], blanks.len());
        let own = column_of(blanks.clone());
        // The next line, or that of the mistake, shows how far in the block is meant to be.
        let next_line = text[at.token.end..]
            .iter()
            .take(256)
            .position(|&byte| byte == b'\n')
            .map(|end| at.token.end + end + 1);
        let next_token =
            next_line.map(|line| line + text[line..].iter().take_while(|byte| b" \t".contains(byte)).count());
        let others = [Some(self.draft.given(mistake.span().start)), next_token].into_iter().flatten();
        let mut columns = Vec::new();
        for column in others
            .filter_map(|token| indentation(text, token))
            .map(column_of)
            .chain(at.columns.iter().copied())
        {
            insert_sorted(&mut columns, (column.abs_diff(own), column));
        }
        let is_plain = !text[blanks.clone()].contains(&b'\t');
        let fix = |(_, column): (usize, usize)| {
            let kept = if is_plain { own.min(column) } else { 0 };
            Fix {
                removed: blanks.start + kept..blanks.end,
                inserted: Insertion::of_text(vec![b' '; column - kept]),
            }
        };
        columns.into_iter().filter(|&(distance, _)| distance > 0).take(MOST).map(fix).collect()
    }
}

pub(super) fn starts_line(text: &[u8], offset: usize) -> bool {
    matches!(text.get(..offset), Some([] | [.., b'\n' | b'\r'] | text::BYTE_ORDER_MARK))
}

/// The blanks before an offset, if nothing else is before it on its line.
fn indentation(text: &[u8], offset: usize) -> Option<Range<usize>> {
    let start = offset - text.get(..offset)?.iter().rev().take_while(|byte| b" \t".contains(byte)).count();
    starts_line(text, start).then_some(start..offset)
}
