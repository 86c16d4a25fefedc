//! What is known of a place between two terminals, at or before a mistake.

use alloc::vec::Vec;
use core::ops::Range;

use super::{
    demand::Demand,
    draft::{Draft, WINDOW},
    scout::Scout,
};
use crate::{
    engine::{
        Exhausted,
        chart::{Chart, Filter},
    },
    set::insert_sorted,
    source::{Bounds, Source},
    table::{LexerId, TerminalId},
    text,
};

/// Its offsets are those of the given input.
#[derive(Default)]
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

impl Scout<'_> {
    /// The juncture so many terminals before the end of the trail, unless its token is before the seam.
    pub fn juncture(&mut self, draft: &mut Draft<'_>, back: usize) -> Result<Option<Juncture>, Exhausted> {
        let Some(index) = self.trail.len().checked_sub(back + 1) else { return Ok(None) };
        draft.fill(draft.given(self.trail[self.trail.len() - 1].reach) + WINDOW);
        let mut own = self.with_chart(draft, |chart, notes| {
            let checkpoint = chart.checkpoint();
            chart.return_to(&notes.trail[index]);
            chart.close(Filter::Insertion)?;
            let juncture = Juncture::new(chart, notes.trail.get(index + 1).map(|next| next.position));
            chart.forget_calls(checkpoint);
            Ok(juncture)
        })?;
        if own.token.start < draft.seam() {
            return Ok(None);
        }
        own.position = draft.given(own.position.max(draft.seam()));
        own.token = draft.given_span(own.token);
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
        let mut own = Juncture { position: chart.position, ..Juncture::default() };
        for &item in chart.items() {
            match Demand::of(chart.source, item) {
                Some(Demand::Terminal(terminal)) => insert_sorted(&mut own.wanted, terminal),
                Some(Demand::Text(text)) => own.same.push(text.into()),
                Some(Demand::Bytes { length, .. }) => own.length = own.length.max(Some(length)),
                Some(Demand::Column(column)) => insert_sorted(&mut own.columns, column),
                None => {}
            }
        }
        // The token is that which was read, or else that of the lexer which skips most.
        let merit = |token: &Range<usize>| (Some(token.end) == end, token.start);
        for (index, &lexer) in chart.lexers().iter().enumerate() {
            let token = token_at(chart.source, lexer, own.position);
            if index == 0 || merit(&token) > merit(&own.token) {
                (own.lexer, own.token) = (lexer, token);
            }
        }
        if let Some(end) = end {
            own.token = own.token.start.min(end)..end;
        }
        own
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
