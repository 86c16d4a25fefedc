//! Columns, counts, lengths and repeated text.

use core::ops::Range;

use super::{spot::Spot, tokens};
use crate::{
    input::Content,
    source::{Bounds, Env, Local, Passage, Site, Source, Supposition},
    table::{Condition, END, Length, LexerId, Side, Slot, StateId, UNKNOWN},
};

/// How many rounds of `x{n}` may match nothing in an input of this length. Each takes time, and room
/// in its `Vec`, that no input pays for.
pub(crate) fn allowed_empty_rounds(length: usize) -> usize {
    length.saturating_add(1 << 16)
}

/// The value of ASCII digits, if it fits.
#[inline]
pub(crate) fn decimal(text: &[u8]) -> Option<usize> {
    let mut value: usize = 0;
    for byte in text {
        if !byte.is_ascii_digit() {
            return None;
        }
        value = value.checked_mul(10)?.checked_add(usize::from(byte - b'0'))?;
    }
    (!text.is_empty()).then_some(value)
}

/// The value of a `@number` that has matched in `span`.
pub(crate) fn number(source: &Source<'_>, function: Option<u32>, span: Range<usize>) -> Option<usize> {
    match function {
        Some(function) => source.reader.number(function, span),
        None => decimal(&source.content.text()[span]),
    }
}

fn column(source: &mut Source<'_>, offset: usize) -> usize {
    let (text, known) = (source.content.text(), source.surroundings());
    match known.supposition {
        Some(Supposition::Column(column)) => column,
        _ => known.columns.at(text, offset),
    }
}

pub(crate) fn side(source: &mut Source<'_>, offset: usize, margin: usize) -> Side {
    Side::of(column(source, offset), margin)
}

/// Where a condition other than a lookahead leads. The position is an offset.
pub(super) fn pass(
    source: &mut Source<'_>,
    condition: Condition,
    next: StateId,
    spot: Spot,
) -> Option<Passage> {
    let Spot { offset, env, bounds } = spot;
    let test = &mut Test { source, spot };
    let (mut state, mut read) = (next, offset..offset);
    let env = match condition {
        Condition::Aligned { lexer } => {
            (test.column(lexer, bounds.margin)? == bounds.margin).then_some(env)?
        }
        Condition::Indent { lexer, slot } => {
            let margin =
                test.column(lexer, Supposition::FAR_RIGHT).filter(|&column| column > bounds.margin)?;
            test.change(Bounds { margin, ..bounds }, slot, Some(Local::Number(bounds.margin)))
        }
        Condition::Dedent { slot } => {
            test.change(Bounds { margin: test.number(slot)?, ..bounds }, slot, None)
        }
        Condition::Narrow { length, slot } => {
            let end = test.end_after(length)?;
            test.change(Bounds { end, ..bounds }, slot, Some(Local::Number(bounds.end)))
        }
        Condition::Widen { slot } if offset == bounds.end => {
            test.change(Bounds { end: test.number(slot)?, ..bounds }, slot, None)
        }
        Condition::Number { terminal, function, slot, .. } => {
            let matched = tokens::terminal(test.source, terminal, spot)?;
            let value = number(test.source, function, matched.start..matched.end)?;
            slot.map_or(env, |slot| test.keep(slot, Local::Number(value)))
        }
        Condition::Take { length } => {
            read.end = test.end_after(length)?;
            env
        }
        Condition::Open { lexer, slot } => {
            let start = tokens::token(test.source, lexer, spot).start;
            test.keep(slot, Local::Text { start, end: start })
        }
        Condition::Close { slot } => {
            let start = test.text(slot)?.start.min(offset);
            test.keep(slot, Local::Text { start, end: offset })
        }
        Condition::Same { lexer, slot } => {
            read = test.same(lexer, slot)?;
            env
        }
        Condition::Count { number, slot } => {
            test.keep(slot, Local::Rounds { left: test.number(number)?, since: Local::NEVER })
        }
        Condition::Round { slot, exit, may_be_empty } => match test.local(slot)? {
            Local::Rounds { left: 0, .. } => {
                state = exit;
                test.change(bounds, slot, None)
            }
            Local::Rounds { left, since } => test.round(slot, left, since, may_be_empty)?,
            Local::Number(_) | Local::Text { .. } => return None,
        },
        Condition::Forget { slot } => test.change(bounds, slot, None),
        Condition::Widen { .. } | Condition::Look { .. } => return None,
    };
    Some(Passage { state, start: read.start, site: Site { position: read.end, env } })
}

/// The test of one condition.
struct Test<'t, 'a> {
    source: &'t mut Source<'a>,
    spot: Spot,
}

impl Test<'_, '_> {
    fn local(&self, slot: Slot) -> Option<Local> {
        self.source.local(self.spot.env, slot)
    }

    fn number(&self, slot: Slot) -> Option<usize> {
        if let Local::Number(number) = self.local(slot)? { Some(number) } else { None }
    }

    fn text(&self, slot: Slot) -> Option<Range<usize>> {
        if let Local::Text { start, end } = self.local(slot)? { Some(start..end) } else { None }
    }

    fn change(&mut self, bounds: Bounds, slot: Slot, value: Option<Local>) -> Env {
        self.source.surroundings().envs.change(self.spot.env, bounds, slot, value)
    }

    fn keep(&mut self, slot: Slot, value: Local) -> Env {
        self.change(self.spot.bounds, slot, Some(value))
    }

    /// The column of the next terminal, if there is one. `wanted` is a column that would do.
    fn column(&mut self, lexer: LexerId, wanted: usize) -> Option<usize> {
        if self.source.surroundings().supposition == Some(Supposition::AnyColumn) {
            return Some(wanted);
        }
        let token = tokens::token(self.source, lexer, self.spot);
        (token.key != END).then(|| column(self.source, token.start))
    }

    /// The offset so many bytes on, if the input can be cut there.
    fn end_after(&mut self, length: Length) -> Option<usize> {
        let length = match length {
            Length::Fixed(length) => length,
            Length::Read(slot) => self.number(slot)?,
        };
        let (end, content) = (self.spot.offset.saturating_add(length), self.source.content);
        if end > content.length().min(self.spot.bounds.end) {
            self.spot.note_cut_short(self.source);
            return None;
        }
        let is_inside_character =
            matches!((content, content.text().get(end)), (Content::Text(_), Some(0x80..0xc0)));
        (!is_inside_character).then_some(end)
    }

    /// The offsets of the text that a slot holds, if it comes next again.
    fn same(&mut self, lexer: LexerId, slot: Slot) -> Option<Range<usize>> {
        let (Spot { offset, bounds, .. }, text) = (self.spot, self.source.content.text());
        let wanted = &text[self.text(slot)?];
        let token = tokens::token(self.source, lexer, self.spot);
        let rest = text.get(token.start..text.len().min(bounds.end))?;
        if rest.len() < wanted.len() && wanted.starts_with(rest) {
            self.spot.note_cut_short(self.source);
        }
        match self.source.table.context().skips(lexer) {
            Some(_) => (token.key > UNKNOWN && text[token.start..token.end] == *wanted)
                .then_some(token.start..token.end),
            None => rest.starts_with(wanted).then_some(offset..offset + wanted.len()),
        }
    }

    fn round(&mut self, slot: Slot, left: usize, since: usize, may_be_empty: bool) -> Option<Env> {
        let (offset, allowed) = (self.spot.offset, allowed_empty_rounds(self.source.content.length()));
        let envs_before = self.source.surroundings().envs.count();
        let now = if may_be_empty { offset } else { Local::NEVER };
        let env = self.keep(slot, Local::Rounds { left: left - 1, since: now });
        // An engine that reads the same input again makes no new environment.
        let known = self.source.surroundings();
        known.empty_rounds += usize::from(since == offset && known.envs.count() > envs_before);
        if known.empty_rounds > allowed {
            known.overrun.get_or_insert(offset);
            return None;
        }
        Some(env)
    }
}
