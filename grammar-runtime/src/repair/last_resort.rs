//! What is done at a mistake that no candidate gets past. Each way removes ever more, so that repair ends.

use super::{
    choose::Outcome,
    draft::Fix,
    juncture::token_at,
    medium::Insertion,
    mender::{Mender, Stop, Verdict},
    scout::Mistake,
};

/// So many tokens are removed one at a time, before their number begins to double.
const SINGLY: u32 = 4;

impl Mender<'_, '_> {
    /// Removes the token at a mistake. Where that keeps being needed, it removes twice as many each time.
    pub(super) fn skip(&mut self, mistake: &Mistake) -> Result<Outcome, Stop> {
        let here = self.scout.juncture(&mut self.draft, 0)?;
        let mut start = self.draft.given(mistake.span().start);
        let lexer = here.as_ref().map(|here| here.lexer).unwrap_or_default();
        let mut end = token_at(&mut self.given.source, lexer, start).end;
        for _ in 1..1usize << self.noise.saturating_sub(SINGLY).min(24) {
            if end == self.draft.given.length() {
                break;
            }
            end = token_at(&mut self.given.source, lexer, end).end;
        }
        self.noise += 1;
        if let Some(here) = here
            && here.would_lengthen_comment(self.draft.given.text(), start..end)
        {
            start = start.min(here.position);
        }
        let fix = self.speller.keep_apart(&mut self.draft, lexer, Fix::removal(start..end));
        self.push(fix);
        Ok(Outcome::of_last_resort(Verdict::Unread))
    }

    /// The last resort, when what is open cannot be closed, or a fix has changed how the text before it is
    /// read. It takes later fixes back, and removes twice as much around the mistake as it did last time.
    pub(super) fn give_way(&mut self, mistake: &Mistake) -> Result<Outcome, Stop> {
        let length = self.draft.given.length();
        let has_removed_all = self.retreat > 2 * length;
        if self.retreat > 4 * length + 1 {
            return Err(Stop::Limit("no input was found that the grammar accepts"));
        }
        self.retreat = (2 * self.retreat).max(1);
        let goal = mistake.position.saturating_sub(self.retreat);
        let moment = self.scout.trail.iter().rfind(|moment| moment.position <= goal);
        let start = moment.map_or(goal, |moment| moment.position);
        let mut start = if has_removed_all { 0 } else { self.draft.boundary(self.draft.given(start)) };
        let end = self.draft.boundary(self.draft.given(mistake.span().end) + self.retreat);
        while self.draft.changes.last().is_some_and(|change| change.fix.removed.end >= start)
            && let Some(change) = self.draft.pop()
        {
            start = start.min(change.fix.removed.start);
            self.errors.truncate(change.error + 1);
        }
        let inserted =
            if has_removed_all { self.draft.any_input().unwrap_or_default() } else { Insertion::default() };
        self.push(Fix { removed: start..end, inserted });
        Ok(Outcome::of_last_resort(self.read_whole()?))
    }
}
