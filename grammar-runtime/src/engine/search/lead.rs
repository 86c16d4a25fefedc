//! Finds the partial parse from which the chart goes on to word an error, so that it need not read all before.

use alloc::vec::Vec;

use super::{
    fork::Cause,
    frame::{Frame, Point},
    state::{Goal, Lead, Need, Search, Stop},
};
use crate::{
    engine::Shortcuts,
    source::{Site, Source},
};

/// Goes as far towards an offset that some partial parse reaches as there is only one.
pub(crate) fn lead(source: &mut Source<'_>, shortcuts: Shortcuts, mut offset: usize) -> Lead {
    let mut search = Search::new(shortcuts);
    loop {
        if source.history.is_some() {
            source.begin_history();
        }
        if source.next(0).start >= offset {
            return Lead {
                state: source.table.rule(source.start).entry,
                site: Site::START,
                returns: Vec::new(),
            };
        }
        if let Stop::Arrived(point) = search.run_start_rule(source, Goal::Lead(offset), Need::Verdict) {
            return search.lead_to(source, point);
        }
        let reached = source.next(search.furthest).start;
        offset = if reached < offset { reached } else { 0 };
    }
}

impl Search {
    /// The partial parse from which all of the search's paths come, given the present one.
    fn lead_to(&self, source: &Source<'_>, present: Point) -> Lead {
        let depth = self.trials.first().map_or(self.frames.len(), |trial| trial.depth);
        let mut returns = Vec::with_capacity(depth);
        for frame in &self.frames[1..depth] {
            returns.push((frame.next, frame.outer));
        }
        let start_of = |frame: Frame| {
            (source.table.rule(frame.rule).entry, Site { position: frame.start as usize, env: frame.env })
        };
        let (state, site) = match self.trials.first().map(|trial| trial.cause) {
            None => (present.state, present.site()),
            Some(Cause::Choice(point)) => (point.state, point.site()),
            Some(Cause::Loop { .. }) => start_of(self.frames[depth - 1]),
            Some(Cause::Callee(frame)) => {
                returns.push((frame.next, frame.outer));
                start_of(frame)
            }
        };
        Lead { state, site, returns }
    }
}
