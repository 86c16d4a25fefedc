//! Error recovery: finds the stretches of input that `@error` must stand for.
//!
//! As in yacc, a gap begins at the latest place where a construct that is still open allowed
//! `@error`, and ends at the first place from the mistake on where that construct can go on. The
//! input with those gaps is then parsed like any other.

mod chain;
mod open;
mod skip;

use alloc::vec::Vec;

use self::{
    chain::Chains,
    open::OpenCalls,
    skip::{Skipper, past_token},
};
use super::{
    budget::Exhausted,
    chart::{Chart, Filter, Item},
    diagnose::{Extent, Wording},
};
use crate::{
    error::Error,
    source::Gap,
    table::{ERROR, LexerId, State},
};

/// As in yacc, going on for fewer terminals than this does not show that a gap ended in the right place.
const QUIET: usize = 3;

/// An `@error` that was allowed at a position.
#[derive(Clone, Copy)]
struct Offer {
    position: usize,
    /// What follows it.
    then: Item,
    /// It skips tokens of this lexer.
    lexer: LexerId,
}

/// A gap after which parsing can go on, and the lexer of its `@error`.
#[derive(Clone, Copy)]
struct Resumption {
    start: usize,
    end: usize,
    lexer: LexerId,
    /// The empty gaps after it, one for each other `@error` that must be passed at once.
    more: usize,
}

/// The offers at one position whose constructs are still open.
struct Offers {
    position: usize,
    items: Vec<Item>,
    lexer: LexerId,
}

#[derive(Default)]
struct Recovery {
    offers: Vec<Offer>,
    gaps: Vec<Gap>,
    skipper: Skipper,
    /// In text, whether the last gap ended on a later line than its mistake.
    left_the_line: Option<bool>,
}

/// Adds the input's syntax errors to `errors`, and gives the gaps with which it parses, if any do.
pub(super) fn find_gaps(
    mut chart: Chart<'_, '_>,
    wording: Wording,
    errors: &mut Vec<Error>,
) -> Result<Option<Vec<Gap>>, Exhausted> {
    let mut recovery = Recovery::default();
    loop {
        let mut sets = 0;
        chart.run(Filter::KeyOr(ERROR), |chart| {
            sets += 1;
            recovery.note_offers(chart);
        })?;
        if chart.is_done() {
            break;
        }
        let error = wording.error(&mut chart, Extent::Whole)?;
        recovery.note_offers(&chart);
        let (gap, offset) = (recovery.resume(&mut chart)?, error.span().start);
        if !gap.is_some_and(|gap| recovery.is_echo(gap.start, sets - 1)) {
            errors.push(error);
        }
        let Some(Resumption { start, end, lexer, more }) = gap else { return Ok(None) };
        recovery.add_gap(start, end);
        for _ in 0..more {
            recovery.add_gap(end, end);
        }
        let text = chart.source.content.text();
        recovery.left_the_line = match text.get(offset..chart.source.cut(lexer, end).start) {
            Some(skipped) if !text.is_empty() => Some(skipped.contains(&b'\n') || skipped.contains(&b'\r')),
            _ => None,
        };
        if let Some(history) = &mut chart.source.history {
            history.forget_from(start);
        }
    }
    Ok(Some(recovery.gaps))
}

impl Recovery {
    /// Records the offers in the chart's set, in place of any from an earlier set there.
    fn note_offers(&mut self, chart: &Chart<'_, '_>) {
        while self.offers.pop_if(|offer| offer.position == chart.position).is_some() {}
        for item in chart.items() {
            if let State::Error { lexer, next: state } = chart.source.table.state(item.state) {
                self.offers.push(Offer { position: chart.position, then: Item { state, ..*item }, lexer });
            }
        }
    }

    /// Whether a mistake only shows that the last gap ended too soon. Its own gap would begin at
    /// `start`, and it came after so many terminals.
    fn is_echo(&self, start: usize, terminals: usize) -> bool {
        let Some(last) = self.gaps.last() else { return false };
        match self.left_the_line {
            _ if start > last.end => false,
            // A construct seemed to begin there. At the start of a line it probably did.
            Some(left_the_line) if start == last.end => !left_the_line || terminals < 2,
            _ => terminals < QUIET,
        }
    }

    fn add_gap(&mut self, start: usize, end: usize) {
        while self.gaps.last().is_some_and(|gap| gap.start >= start && (gap.start, gap.end) != (start, start))
        {
            self.gaps.pop();
        }
        self.gaps.push(Gap { start, end, position: start + self.gaps.len() });
    }

    /// Moves the chart to where it can go on after a mistake at its position, and returns the gap.
    fn resume(&mut self, chart: &mut Chart<'_, '_>) -> Result<Option<Resumption>, Exhausted> {
        let (mistake, mut open) = (chart.position, OpenCalls::new(chart));
        let (mut chains, mut in_vain) = (Chains::new(chart), Vec::new());
        while let Some(&Offer { position, .. }) = self.offers.last() {
            let first =
                self.offers.iter().rposition(|offer| offer.position != position).map_or(0, |index| index + 1);
            let mut offers = Offers { position, items: Vec::new(), lexer: LexerId::default() };
            for offer in &self.offers[first..] {
                if position == mistake || open.surrounds(chart, offer.then.call, position) {
                    offers.items.push(offer.then);
                    offers.lexer = offer.lexer;
                }
            }
            chart.budget.spend(core::mem::take(&mut open.steps), mistake)?;
            if !offers.items.is_empty() {
                if let Some(end) = self.skipper.search(chart, &offers.items, offers.lexer, mistake)? {
                    // If all the rest is given up anyway, the constructs further in need not be.
                    if past_token(chart.source, offers.lexer, end).is_none() {
                        if let Some(inner) = chain_at_end(chart, in_vain)? {
                            return Ok(Some(inner));
                        }
                        chart.restart(end, &offers.items);
                    }
                    return Ok(Some(offers.resumption(end, 0)));
                } else if let Some(more) = chains.follow(chart, &offers.items, offers.lexer, mistake)? {
                    return Ok(Some(offers.resumption(mistake, more)));
                }
                in_vain.push(offers);
            }
            self.offers.truncate(first);
        }
        chain_at_end(chart, in_vain)
    }
}

/// The first of some offers that can stand for all the rest of the input, if others follow it there.
fn chain_at_end(chart: &mut Chart<'_, '_>, all: Vec<Offers>) -> Result<Option<Resumption>, Exhausted> {
    let (end, mut chains) = (chart.source.content.length(), Chains::new(chart));
    for offers in all {
        if let Some(more) = chains.follow(chart, &offers.items, offers.lexer, end)? {
            return Ok(Some(offers.resumption(end, more)));
        }
    }
    Ok(None)
}

impl Offers {
    fn resumption(&self, end: usize, more: usize) -> Resumption {
        Resumption { start: self.position, end, lexer: self.lexer, more }
    }
}
