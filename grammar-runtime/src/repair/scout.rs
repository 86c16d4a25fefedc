//! A chart that reads the draft, and can go back a few terminals to try a fix.

use alloc::{boxed::Box, collections::VecDeque, vec::Vec};
use core::ops::Range;

use super::draft::Draft;
use crate::{
    engine::{
        Budget, Engines, Exhausted, Extent, Settings, Wording,
        chart::{Chart, Filter, Moment, Paused},
        lead,
    },
    error::{Error, ErrorKind},
    input::Content,
    source::{Attempt, Bounds, Source, Surroundings},
    table::{END, RuleId, Table},
};

/// How many positions before a mistake are remembered.
pub(super) const TRAIL: usize = 96;
/// How many of them the chart reads at first. Few fixes are further back.
pub(super) const FIRST_TRAIL: usize = 12;
/// The bytes that a terminal is taken to have, with what is skipped before it.
const TERMINAL_BYTES: usize = 8;
/// A fix after which so many terminals are read has passed its trial.
pub(super) const HORIZON: usize = 32;

/// Where the draft does not go on as it must. Offsets are the draft's.
pub(super) struct Mistake {
    pub error: Error,
    /// The end of the last terminal that was read.
    pub position: usize,
    /// A terminal that got only part of the way.
    pub broken: Option<Attempt>,
}

impl Mistake {
    pub fn span(&self) -> Range<usize> {
        self.error.span()
    }

    pub fn is_incomplete(&self) -> bool {
        self.error.kind() == ErrorKind::Incomplete
    }
}

/// How far a chart got.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    /// The terminals that it read beyond the mistake.
    pub read: usize,
    pub position: usize,
    /// Whether some terminal has ended in what the last fix inserts.
    pub has_landed: bool,
    /// Whether the whole draft parses.
    pub is_done: bool,
    /// Whether it has read the whole draft.
    pub is_at_end: bool,
    /// A digest of what was open in the end. Two trials with the same have the same future.
    pub shape: u64,
}

impl Trial {
    pub fn has_passed(self) -> bool {
        self.is_done || self.read >= HORIZON
    }
}

pub(super) struct Scout<'a> {
    pub table: &'a Table,
    pub start: RuleId,
    pub settings: &'a Settings,
    pub wording: Wording,
    budget: Budget,
    chart: Option<Paused>,
    surroundings: Option<Box<Surroundings>>,
    /// The last positions that it has come to, latest last.
    pub trail: VecDeque<Moment>,
    /// The least cost of what must follow each of the chart's calls, as far as that has been needed.
    pub call_costs: Vec<u32>,
}

impl<'a> Scout<'a> {
    pub fn new(given: &Engines<'a>) -> Self {
        Scout {
            table: given.source.table,
            start: given.source.start,
            settings: given.settings,
            wording: given.wording,
            budget: given.budget(),
            chart: None,
            surroundings: None,
            trail: VecDeque::new(),
            call_costs: Vec::new(),
        }
    }

    /// Lets the chart read what has been copied of the draft.
    pub fn with_chart<T>(
        &mut self,
        draft: &mut Draft<'_>,
        work: impl FnOnce(&mut Chart<'_, '_>, &mut Notes<'_>) -> T,
    ) -> T {
        let changed_from = draft.take_changed_from();
        if let Some(known) = &mut self.surroundings {
            known.forget_from(changed_from);
        }
        let reader = draft.reader();
        let mut source = Source::new(self.table, self.start, draft.content(), &*reader);
        source.surroundings = self.surroundings.take();
        let mut chart = match self.chart.take() {
            Some(paused) => Chart::resume(paused, &mut source, &mut self.budget),
            None => Chart::new(&mut source, &mut self.budget),
        };
        let answer =
            work(&mut chart, &mut Notes { trail: &mut self.trail, call_costs: &mut self.call_costs });
        self.call_costs.truncate(chart.calls.len());
        self.chart = Some(chart.pause());
        self.surroundings = source.surroundings;
        answer
    }

    /// Reads the whole draft anew, where some partial parse is known to reach `offset`. The search is
    /// quicker, so it leads up to about so many `terminals` before that.
    pub fn approach(
        &mut self,
        draft: &mut Draft<'_>,
        given: &Source<'_>,
        offset: usize,
        terminals: usize,
    ) -> Result<Option<Mistake>, Exhausted> {
        let distance =
            if let Content::Tokens { .. } = draft.given { terminals } else { terminals * TERMINAL_BYTES };
        let mut goal = offset.saturating_sub(distance);
        loop {
            (self.chart, self.surroundings) = (None, None);
            self.trail.clear();
            self.call_costs.clear();
            let mistake = self.read_to_mistake(draft, given, Begin::Near(goal))?;
            match self.trail.front() {
                // A long token or comment has taken up the distance.
                Some(first) if self.trail.len() < 4 && first.position > 0 && goal > 0 => {
                    goal = first.position.min(goal).saturating_sub(distance)
                }
                _ => return Ok(mistake),
            }
        }
    }

    /// `None` if what has been copied of the draft parses.
    pub fn read_to_mistake(
        &mut self,
        draft: &mut Draft<'_>,
        given: &Source<'_>,
        begin: Begin,
    ) -> Result<Option<Mistake>, Exhausted> {
        let (seam, given_seam) = (draft.seam(), draft.given_seam());
        let (wording, shortcuts) = (self.wording, self.settings.shortcuts);
        self.with_chart(draft, |chart, Notes { trail, .. }| {
            chart.source.begin_history();
            match begin {
                Begin::Near(goal) => {
                    let lead = lead(chart.source, shortcuts, goal);
                    chart.begin_after(&lead);
                }
                Begin::AtLastMoment => chart.return_to(&trail.pop_back().unwrap_or_default()),
            }
            chart.run_with_trail(trail, TRAIL)?;
            if chart.is_done() {
                return Ok(None);
            }
            // The error is to speak of the given input: of its lines, and of no bracket that has moved.
            let position = chart.position;
            if position >= seam && !given.content.text().is_empty() {
                chart.source.place = given.place(given_seam + (position - seam));
                chart.source.place.offset = position;
            }
            if let Some(history) = &mut chart.source.history {
                history.brackets.retain(|bracket| bracket.offset >= seam);
            }
            let checkpoint = chart.checkpoint();
            let error = wording.error(chart, Extent::Whole)?;
            // At the start, the calls that were made for the error include that of the start rule.
            if position > 0 {
                chart.forget_calls(checkpoint);
            }
            let broken = chart.source.history.as_ref().and_then(|history| history.broken);
            Ok(Some(Mistake { error, position, broken }))
        })
    }

    /// The latest moment that an edit at an offset cannot have changed.
    fn index_before(&self, offset: usize) -> Option<usize> {
        for index in (0..self.trail.len()).rev() {
            let reach = self.trail[index].reach;
            if reach < offset || index == 0 && reach == offset {
                return Some(index);
            }
        }
        None
    }

    pub fn moment_before(&self, offset: usize) -> Option<&Moment> {
        self.trail.get(self.index_before(offset)?)
    }

    /// Drops the moments that an edit at an offset may have changed, and says whether any is left.
    pub fn go_back_before(&mut self, offset: usize) -> bool {
        self.trail.truncate(self.index_before(offset).map_or(0, |index| index + 1));
        !self.trail.is_empty()
    }

    /// Reads a draft that has changed at `edited`, and counts the terminals that end `beyond` an offset.
    pub fn try_out(
        &mut self,
        draft: &mut Draft<'_>,
        edited: usize,
        beyond: usize,
    ) -> Result<Option<Trial>, Exhausted> {
        let Some(index) = self.index_before(edited) else { return Ok(None) };
        let is_whole = draft.is_whole();
        let inserted = draft.changes.last().map_or(0, |last| last.at) + 1..=draft.seam();
        self.with_chart(draft, |chart, Notes { trail, .. }| {
            let (checkpoint, mut read, mut has_landed) = (chart.checkpoint(), 0, false);
            chart.return_to(&trail[index]);
            chart.close(Filter::Key)?;
            while read < HORIZON && chart.advance() {
                read += usize::from(chart.position > beyond);
                has_landed |= inserted.contains(&chart.position);
                chart.close(Filter::Key)?;
            }
            let is_done = is_whole && chart.is_done();
            let is_at_end = is_whole && is_at_end(chart);
            let shape = if read < HORIZON { 0 } else { shape(chart) };
            chart.forget_calls(checkpoint);
            Ok(Some(Trial { read, position: chart.position, has_landed, is_done, is_at_end, shape }))
        })
    }
}

/// Where the scout begins to read.
#[derive(Clone, Copy)]
pub(super) enum Begin {
    /// As near before this offset as the search can lead it.
    Near(usize),
    /// At the end of the trail, which must not reach into what has changed.
    AtLastMoment,
}

/// What the scout lends along with its chart.
pub(super) struct Notes<'s> {
    pub trail: &'s mut VecDeque<Moment>,
    pub call_costs: &'s mut Vec<u32>,
}

/// Whether some lexer has nothing more to read.
pub(super) fn is_at_end(chart: &mut Chart<'_, '_>) -> bool {
    let (source, position) = (&mut *chart.source, chart.position);
    let mut lexers = source.table.lexers();
    lexers.any(|lexer| source.reader.token(lexer, position, Bounds::NO_END, &mut source.memo).key == END)
}

/// A digest of the chart's items, each with the first callers around it.
fn shape(chart: &Chart<'_, '_>) -> u64 {
    const DEPTH: usize = 64;
    let mut sum = 0u64;
    for &(mut item) in chart.items().iter().take(DEPTH) {
        let mut digest = 0;
        for _ in 0..DEPTH {
            digest ^= u64::from(item.state.0) ^ u64::from(item.env.0) << 32;
            digest = digest.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
            let Some(caller) = chart.callers(item.call).last() else { break };
            item = caller;
        }
        sum = sum.wrapping_add(digest);
    }
    sum
}
