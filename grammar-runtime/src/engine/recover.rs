//! Error recovery: finds the stretches of input that `@error` must stand for.
//!
//! As in yacc, a gap begins at the latest place where a construct that is still open allowed
//! `@error`, and ends at the first place from the mistake on where that construct can go on. The
//! input with those gaps is then parsed like any other.

use alloc::{
    collections::{BTreeSet, BinaryHeap},
    vec,
    vec::Vec,
};

use core::cmp::Ordering;

use super::{
    budget::Exhausted,
    chart::{Chart, Filter, Item, ROOT},
    diagnose::{Extent, Wording},
};
use crate::{
    error::Error,
    set::Set,
    source::{Env, Gap},
    table::{END, ERROR, LexerId, State},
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
}

#[derive(Default)]
struct Recovery {
    offers: Vec<Offer>,
    gaps: Vec<Gap>,
    /// Items after an `@error`, whatever their call, that nothing in the rest of the input suits. Without
    /// this memory, each mistake would search to the end again.
    hopeless: Set<Item>,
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
        let Some(Resumption { start, end, lexer }) = gap else { return Ok(None) };
        recovery.add_gap(start, end);
        let text = chart.source.content.text();
        let skipped = text.get(offset..chart.source.cut(lexer, end).start);
        recovery.left_the_line =
            skipped.filter(|_| !text.is_empty()).map(|text| text.contains(&b'\n') || text.contains(&b'\r'));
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
        match (self.gaps.last().map(|last| start.cmp(&last.end)), self.left_the_line) {
            (None | Some(Ordering::Greater), _) => false,
            // A construct seemed to begin there. At the start of a line it probably did.
            (Some(Ordering::Equal), Some(left_the_line)) => !left_the_line || terminals < 2,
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
        let mistake = chart.position;
        let mut open = OpenCalls::new(chart);
        while let Some(&Offer { position, .. }) = self.offers.last() {
            let first =
                self.offers.iter().rposition(|offer| offer.position != position).map_or(0, |index| index + 1);
            let (mut items, mut lexer) = (Vec::new(), LexerId::default());
            for offer in &self.offers[first..] {
                if position == mistake || open.surrounds(chart, offer.then.call, position) {
                    items.push(offer.then);
                    lexer = offer.lexer;
                }
            }
            chart.budget.spend(core::mem::take(&mut open.steps), mistake)?;
            if !items.is_empty()
                && let Some(end) = self.search(chart, &items, lexer, mistake)?
            {
                return Ok(Some(Resumption { start: position, end, lexer }));
            }
            self.offers.truncate(first);
        }
        Ok(None)
    }

    /// Moves the chart to the first position from `position` on where the items can go on.
    fn search(
        &mut self,
        chart: &mut Chart<'_, '_>,
        items: &[Item],
        lexer: LexerId,
        mut position: usize,
    ) -> Result<Option<usize>, Exhausted> {
        let in_any_call = |item: &Item| Item { call: ROOT, ..*item };
        if items.iter().all(|item| self.hopeless.index_of(in_any_call(item)).is_some()) {
            return Ok(None);
        }
        let end = items.iter().map(|item| chart.source.bounds(item.env).end).max().unwrap_or(0);
        // There is no end to environments, so the first search in vain is the last that pays for itself.
        let earns = self.hopeless.members().iter().rev().take(1).all(|item| item.env == Env::ROOT);
        let (calls, callers) = chart.extent();
        loop {
            chart.restart(position, items.iter().copied());
            chart.close(Filter::Key)?;
            let goes_on = chart.is_alive() || chart.is_done();
            chart.forget_shifts();
            chart.forget_calls(calls, callers);
            if goes_on {
                return Ok(Some(position));
            }
            chart.source.focus = Some(lexer);
            let (key, unit) = (chart.source.next(position).key, chart.source.unit(position));
            chart.source.focus = None;
            if key == END || position >= end {
                items.iter().for_each(|item| _ = self.hopeless.add(in_any_call(item)));
                return Ok(None);
            }
            position = unit.end.min(end);
            chart.budget.earn(earns.into());
        }
    }
}

/// The calls that were waiting for a terminal at the mistake, and those around them. They are
/// found from the inside out, only as far as they are asked for.
struct OpenCalls {
    found: BTreeSet<u32>,
    unexplored: BinaryHeap<u32>,
    steps: u64,
}

impl OpenCalls {
    fn new(chart: &Chart<'_, '_>) -> Self {
        let waits = |item: &&Item| {
            matches!(
                chart.source.table.state(item.state),
                State::Terminal { .. } | State::Look { .. } | State::Condition { .. }
            )
        };
        let mut found: BTreeSet<u32> = chart.items().iter().filter(waits).map(|item| item.call).collect();
        found.insert(ROOT);
        OpenCalls { unexplored: found.iter().copied().collect(), found, steps: 0 }
    }

    /// Whether `call`, or a call that led to it at `position`, is open.
    fn surrounds(&mut self, chart: &Chart<'_, '_>, call: u32, position: usize) -> bool {
        let mut chain = vec![call];
        let mut index = 0;
        while let Some(&call) = chain.get(index) {
            index += 1;
            if self.contains(chart, call) {
                return true;
            }
            if chart.calls[call as usize].start as usize == position {
                for caller in chart.callers(call) {
                    if !chain.contains(&caller.call) {
                        chain.push(caller.call);
                    }
                }
            }
        }
        false
    }

    fn contains(&mut self, chart: &Chart<'_, '_>, call: u32) -> bool {
        let start = |call: u32| chart.calls[call as usize].start;
        while !self.found.contains(&call)
            && let Some(&inner) = self.unexplored.peek()
            && start(inner) >= start(call)
        {
            self.unexplored.pop();
            for caller in chart.callers(inner) {
                self.steps += 1;
                if self.found.insert(caller.call) {
                    self.unexplored.push(caller.call);
                }
            }
        }
        self.found.contains(&call)
    }
}
