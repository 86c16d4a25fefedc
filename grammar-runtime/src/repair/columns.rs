//! Fixes that move the first token of a line to another column.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::{draft::Fix, juncture::Juncture, mender::Mender, scout::Mistake};
use crate::{set::insert_sorted, source::Columns, text};

/// The most columns that are tried.
const MOST: usize = 8;

impl Mender<'_, '_> {
    /// The nearest first.
    pub(super) fn columns(&self, mistake: &Mistake, at: &Juncture) -> Vec<Fix> {
        let text = self.draft.given.text();
        let (mut columns, mut fixes) = (Vec::new(), Vec::new());
        let Some(blanks) = indentation(text, at.token.start) else { return fixes };
        if at.columns.is_empty() || blanks.start < self.draft.given_seam() {
            return fixes;
        }
        let own = width(&text[blanks.clone()]);
        let mut add = |column: usize| {
            if column != own {
                insert_sorted(&mut columns, (column.abs_diff(own), column));
            }
        };
        // The next line, or that of the mistake, shows how far in the block is meant to be.
        if let Some(blanks) = indentation(text, self.draft.given(mistake.span().start)) {
            add(width(&text[blanks]));
        }
        if let Some(blanks) = indentation_of_next_line(&text[at.token.end..]) {
            add(width(blanks));
        }
        for &column in &at.columns {
            add(column);
        }
        let is_plain = !text[blanks.clone()].contains(&b'\t');
        for &(_, column) in &columns[..columns.len().min(MOST)] {
            let kept = if is_plain { own.min(column) } else { 0 };
            fixes.push(Fix::writing(blanks.start + kept..blanks.end, vec![b' '; column - kept]));
        }
        fixes
    }
}

fn width(blanks: &[u8]) -> usize {
    Columns::default().at(blanks, blanks.len())
}

/// The blanks that the next line begins with, unless that is far off.
fn indentation_of_next_line(text: &[u8]) -> Option<&[u8]> {
    let line_end = text[..text.len().min(256)].iter().position(|&byte| byte == b'\n')?;
    let line = &text[line_end + 1..];
    Some(&line[..line.iter().position(|byte| !b" \t".contains(byte)).unwrap_or(line.len())])
}

pub(super) fn starts_line(text: &[u8], offset: usize) -> bool {
    matches!(text.get(..offset), Some([] | [.., b'\n' | b'\r'] | text::BYTE_ORDER_MARK))
}

/// The blanks before an offset, if nothing else is before it on its line.
fn indentation(text: &[u8], offset: usize) -> Option<Range<usize>> {
    let start =
        text.get(..offset)?.iter().rposition(|byte| !b" \t".contains(byte)).map_or(0, |last| last + 1);
    if starts_line(text, start) { Some(start..offset) } else { None }
}
