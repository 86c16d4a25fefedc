//! The columns that `@indent` and `@aligned` go by.

use alloc::vec::Vec;

use crate::text::{BYTE_ORDER_MARK, unit_start};

const TAB: usize = 8;
/// The furthest that it looks back for the start of a line.
const STRIDE: usize = 128;

/// Finds columns in a time that does not grow with the length of a line.
#[derive(Default)]
pub(crate) struct Columns {
    /// The last answer. Blocks that end together all ask about one token.
    offset: usize,
    column: usize,
    /// The column at each multiple of `STRIDE`, as far as a long line has needed that.
    marks: Vec<usize>,
}

impl Columns {
    /// Counts characters from 0. A tab goes on to the next multiple of 8, and a form feed starts again.
    #[inline]
    pub fn at(&mut self, text: &[u8], offset: usize) -> usize {
        if offset != self.offset {
            (self.offset, self.column) = (offset, self.count(text, offset));
        }
        self.column
    }

    pub fn forget_from(&mut self, offset: usize) {
        (self.offset, self.column) = (0, 0);
        self.marks.truncate(offset / STRIDE);
    }

    fn count(&mut self, text: &[u8], offset: usize) -> usize {
        let near = &text[offset.saturating_sub(STRIDE)..offset];
        let plain = plain_at_end(near);
        match near[..near.len() - plain].iter().rev().position(|&byte| starts_again(byte)) {
            Some(0) => plain,
            Some(others) => count_on(text, offset - plain - others, offset - plain, 0) + plain,
            None if offset < STRIDE => count_on(text, 0, offset, 0),
            None => self.count_from_mark(text, offset),
        }
    }

    #[cold]
    fn count_from_mark(&mut self, text: &[u8], offset: usize) -> usize {
        let mark = offset / STRIDE;
        while self.marks.len() <= mark {
            let to = self.marks.len() * STRIDE;
            self.marks.push(self.marks.last().map_or(0, |&column| count_on(text, to - STRIDE, to, column)));
        }
        count_on(text, mark * STRIDE, offset, self.marks[mark])
    }
}

/// How many of the last bytes are surely one column each. It looks at eight at a time.
#[inline]
fn plain_at_end(text: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    let mut plain = 0;
    for &chunk in text.as_rchunks().1.iter().rev() {
        let word = u64::from_le_bytes(chunk);
        // The top bit of each byte that is beyond ASCII, or is below a space.
        let others = (word | !((word & (ONES * 0x7f)) + ONES * 0x60)) & (ONES * 0x80);
        plain += others.leading_zeros() as usize / 8;
        if others != 0 {
            break;
        }
    }
    plain
}

fn starts_again(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r' | 0x0c)
}

/// The column at `to`, given that at `from`.
fn count_on(text: &[u8], from: usize, to: usize, mut column: usize) -> usize {
    for (at, &byte) in (from..).zip(&text[from..to]) {
        column = match byte {
            b'\t' => (column / TAB + 1) * TAB,
            _ if starts_again(byte) => 0,
            0x80..0xc0 if unit_start(text, at) < at => column,
            _ if at == 0 && text.starts_with(BYTE_ORDER_MARK) => column,
            _ => column + 1,
        };
    }
    column
}
