//! What is known of a place between two terminals, at or before a mistake.

use alloc::vec::Vec;
use core::ops::Range;

use super::{
    draft::{Draft, WINDOW},
    scout::Scout,
};
use crate::{
    engine::{
        Exhausted,
        chart::{Chart, Filter},
    },
    set::insert_sorted,
    source::{Bounds, Local, Source},
    table::{Condition, Length, LexerId, State, TerminalId},
    text,
};

/// Its offsets are those of the given input.
pub(super) struct Juncture {
    /// The end of the terminal before it.
    pub position: usize,
    /// What comes next.
    pub token: Range<usize>,
    /// The lexer that has cut that.
    pub lexer: LexerId,
    pub wanted: Vec<TerminalId>,
    /// The text that each `@same` wants.
    pub same: Vec<Vec<u8>>,
    /// The length that a `@take` or a `@sized` wants.
    pub length: Option<usize>,
    /// The columns that `@aligned` and `@indent` would take.
    pub columns: Vec<usize>,
}

/// How much further in a new block is put.
pub(super) const INDENT: usize = 4;

impl Scout<'_> {
    /// The juncture so many terminals before the end of the trail, unless its token is before the seam.
    pub fn juncture(&mut self, draft: &mut Draft<'_>, back: usize) -> Result<Option<Juncture>, Exhausted> {
        let Some(index) = self.trail.len().checked_sub(back + 1) else { return Ok(None) };
        draft.fill(draft.given(self.trail[self.trail.len() - 1].reach) + WINDOW);
        let mut own = self.with_chart(draft, |chart, notes| {
            let extent = chart.extent();
            chart.return_to(&notes.trail[index]);
            chart.close(Filter::Insertion)?;
            let juncture = Juncture::new(chart, notes.trail.get(index + 1).map(|next| next.position));
            chart.forget_calls(extent.0, extent.1);
            Ok(juncture)
        })?;
        if own.token.start < draft.seam() {
            return Ok(None);
        }
        own.position = draft.given(own.position.max(draft.seam()));
        own.token = draft.given(own.token.start)..draft.given(own.token.end);
        Ok(Some(own))
    }
}

impl Juncture {
    /// Whether the line end of a comment here would go with a span, so that the comment takes in the next line.
    pub fn would_lengthen_comment(&self, text: &[u8], removed: Range<usize>) -> bool {
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let skipped = text.get(self.position..removed.start).unwrap_or_default();
        let on_this_line = skipped.rsplit(is_line_end).next().unwrap_or_default();
        !on_this_line.trim_ascii().is_empty() && text[removed].first().is_some_and(is_line_end)
    }

    /// `end` is that of the terminal which was read from here, if one was. Offsets are still the draft's.
    fn new(chart: &mut Chart<'_, '_>, end: Option<usize>) -> Juncture {
        let (table, position) = (chart.source.table, chart.position);
        let (wanted, same, columns) = Default::default();
        let lexer = table.lexer_of_rule(chart.source.start);
        let mut own =
            Juncture { position, token: position..position, lexer, wanted, same, length: None, columns };
        let mut lexers = Vec::new();
        for item in chart.items() {
            table.lexer_at(item.state).into_iter().for_each(|lexer| insert_sorted(&mut lexers, lexer));
            let margin = chart.source.bounds(item.env).margin;
            match table.state(item.state) {
                State::Terminal { terminal, .. } => insert_sorted(&mut own.wanted, terminal),
                State::Condition { condition, .. } => match table.context().condition(condition) {
                    Condition::Number { terminal, .. } => insert_sorted(&mut own.wanted, terminal),
                    Condition::Aligned { .. } => insert_sorted(&mut own.columns, margin),
                    Condition::Indent { .. } => insert_sorted(&mut own.columns, margin + INDENT),
                    Condition::Same { slot, .. } => {
                        own.same.extend(kept_text(chart.source, chart.source.local(item.env, slot)))
                    }
                    Condition::Take { length } | Condition::Narrow { length, .. } => {
                        own.length =
                            own.length.max(value_of(length, |slot| chart.source.local(item.env, slot)));
                    }
                    _ => {}
                },
                _ => {}
            }
        }
        if lexers.is_empty() {
            lexers.push(lexer);
        }
        let tokens = lexers.into_iter().rev().map(|lexer| (lexer, token_at(chart.source, lexer, position)));
        if let Some(best) = tokens.max_by_key(|(_, token)| (Some(token.end) == end, token.start)) {
            (own.lexer, own.token) = best;
        }
        if let Some(end) = end {
            own.token = own.token.start.min(end)..end;
        }
        own
    }
}

pub(super) fn kept_text(source: &Source<'_>, local: Option<Local>) -> Option<Vec<u8>> {
    let Local::Text { start, end } = local? else { return None };
    source.content.text().get(start..end).map(Vec::from)
}

pub(super) fn value_of(length: Length, local: impl FnOnce(u32) -> Option<Local>) -> Option<usize> {
    match length {
        Length::Fixed(length) => Some(length),
        Length::Read(slot) => {
            if let Local::Number(length) = local(slot)? {
                Some(length)
            } else {
                None
            }
        }
    }
}

/// The lexer's next token. Where it has none, that is a word or a character.
pub(super) fn token_at(source: &mut Source<'_>, lexer: LexerId, offset: usize) -> Range<usize> {
    let token = source.reader.token(lexer, offset, Bounds::NO_END, &mut source.memo);
    if token.end > token.start {
        return token.start..token.end;
    }
    let word_end =
        if source.content.text().is_empty() { 0 } else { text::word_end(source.content.text(), token.start) };
    token.start..word_end.max(source.content.unit_at(token.start).end)
}
