//! Tries the candidates at a mistake, and makes the fix that gets furthest.
//!
//! A fix that passes its trial may still be wrong, as a bracket can be closed much later. So while there
//! is credit for that, the whole draft is read too, and if that fails the other candidates get their turn.

use alloc::vec::Vec;
use core::ops::Range;

use super::{
    draft::{Fix, WINDOW},
    juncture::{Juncture, token_at},
    kinds::{Kind, Stage},
    mender::{Mender, Stop, Verdict},
    scout::{HORIZON, Mistake, TRAIL, Trial},
};
use crate::engine::Exhausted;

/// What a trial sees beyond a mistake while there is credit, so that a long comment or string does not end the trial.
const WIDE_WINDOW: usize = 16 << 10;
/// As in yacc, to go on for fewer terminals than this does not show that a fix is right.
pub(super) const QUIET: usize = 3;
/// The trials that each mistake gets, however many there have been.
const LEAST_TRIALS: usize = 16;
/// The most fixes of one mistake for which the whole draft is read.
const MOST_RIVALS: usize = 8;

/// A fix that has had its trial.
struct Tried {
    kind: Kind,
    fix: Fix,
    trial: Trial,
    /// The given offset at which the whole draft stops, if that has been read.
    stops_at: Option<usize>,
}

impl Tried {
    fn merit(&self) -> (usize, Option<usize>) {
        (if self.trial.is_done { HORIZON } else { self.trial.read }, self.stops_at)
    }
}

/// What has been done about a mistake.
pub(super) struct Outcome {
    pub verdict: Verdict,
    /// The terminals that can be read after the fix, up to the horizon.
    pub read: usize,
    /// Whether it has given up words, which may not have been enough.
    pub has_removed: bool,
}

impl Outcome {
    /// That of a fix after which nothing is known to be read.
    pub fn of_last_resort(verdict: Verdict) -> Outcome {
        Outcome { verdict, read: 0, has_removed: true }
    }
}

/// The search at one mistake.
struct Choice<'m> {
    mistake: &'m Mistake,
    /// By how many terminals they are before it.
    junctures: Vec<Option<Juncture>>,
    /// Those of the fixes for which the whole draft has been read.
    shapes: Vec<u64>,
    best: Option<Tried>,
    /// Whether that is an insertion which the next mistakes want too.
    is_habit: bool,
    last_trial: usize,
}

impl Choice<'_> {
    /// The terminals that are read after the best fix so far.
    fn best_read(&self) -> usize {
        self.best.as_ref().map_or(0, |best| best.trial.read)
    }
}

/// Why the search ends early.
enum End {
    /// The best fix is good enough, or there is no credit for a better one.
    Settled,
    /// A fix has been made with which the whole draft parses.
    Parses(Verdict),
}

impl Mender<'_, '_> {
    /// `None` if no candidate gets past the mistake.
    pub(super) fn choose(&mut self, mistake: &Mistake) -> Result<Option<Outcome>, Stop> {
        let last_trial = self.credit.trials + self.spare_trials().max(LEAST_TRIALS);
        let here = self.scout.juncture(&mut self.draft, 0)?;
        self.broken = here.as_ref().and_then(|here| self.broken_terminal(mistake, here));
        let choice = &mut Choice {
            mistake,
            junctures: Vec::from([here]),
            shapes: Vec::new(),
            best: None,
            is_habit: false,
            last_trial,
        };
        if let Some(End::Parses(verdict)) = self.search(choice)? {
            return Ok(Some(Outcome { verdict, read: HORIZON, has_removed: false }));
        }
        let Some(Tried { kind, fix, trial, stops_at }) = choice.best.take() else { return Ok(None) };
        self.push(fix);
        let verdict = match stops_at {
            Some(given) => Verdict::StopsAt(self.draft.own(given)),
            None => Verdict::Unread,
        };
        Ok(Some(Outcome { verdict, read: trial.read, has_removed: kind.removes() }))
    }

    fn search(&mut self, choice: &mut Choice<'_>) -> Result<Option<End>, Stop> {
        for stage in [Stage::Near, Stage::Far, Stage::Desperate] {
            let trail = &self.scout.trail;
            let is_short =
                trail.len() < TRAIL && trail.front().is_some_and(|first| first.position > self.draft.seam());
            if stage == Stage::Far && is_short && self.can_reread() {
                self.approach(choice.mistake.span().start, TRAIL)?;
                choice.junctures.clear();
            }
            for kind in stage.kinds() {
                if let Some(end) = self.search_kind(choice, kind)? {
                    return Ok(Some(end));
                }
            }
            // To give up a word is worse than to close a bracket further back.
            if let Some(best) = &choice.best
                && best.trial.has_passed()
                && (stage != Stage::Near || !best.kind.removes())
            {
                break;
            }
        }
        Ok(None)
    }

    fn search_kind(&mut self, choice: &mut Choice<'_>, kind: Kind) -> Result<Option<End>, Stop> {
        while choice.junctures.len() <= kind.back() {
            let is_past_seam = matches!(choice.junctures.last(), Some(None));
            let next = if is_past_seam {
                None
            } else {
                self.scout.juncture(&mut self.draft, choice.junctures.len())?
            };
            choice.junctures.push(next);
        }
        let Some(juncture) = &choice.junctures[kind.back()] else { return Ok(None) };
        if kind == Kind::Replacement(0)
            && let Some(best) = &choice.best
        {
            choice.is_habit = self.is_habit(choice.mistake, juncture, best)?;
        }
        let is_needless = kind == Kind::Several && choice.best_read() > 1;
        if is_needless || choice.is_habit && kind.removes() {
            return Ok(None);
        }
        let has_lexer = self.scout.table.skips_of(juncture.lexer).is_some();
        let mut fixes = self.candidates(kind, choice.mistake, juncture)?;
        let (text, may_join_words) =
            (self.draft.given.text(), matches!(kind, Kind::StraySign(_)) && !has_lexer);
        fixes.retain(|fix| {
            let joins_words = may_join_words && parts_words(text, &fix.removed);
            !joins_words && !juncture.would_lengthen_comment(text, fix.removed.clone())
        });
        for fix in fixes {
            if self.credit.trials >= choice.last_trial || choice.shapes.len() == MOST_RIVALS {
                return Ok(Some(End::Settled));
            }
            if let Some(end) = self.consider(choice, kind, fix, has_lexer)? {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    fn consider(
        &mut self,
        choice: &mut Choice<'_>,
        kind: Kind,
        fix: Fix,
        has_lexer: bool,
    ) -> Result<Option<End>, Stop> {
        let Some(mut trial) = self.try_fixes(choice.mistake, core::slice::from_ref(&fix))? else {
            return Ok(None);
        };
        // To give up the last few tokens of the input is no better than a small fix that keeps one.
        if kind == Kind::Several && trial.read < QUIET && choice.best_read() > 0 {
            return Ok(None);
        }
        // A risky fix is made only if the whole draft then parses.
        let is_risky = if has_lexer {
            // One that begins a string gets far by taking all that follows for text.
            kind.writes() && (!trial.has_landed || has_odd_quotes(&fix.inserted.text))
        } else {
            // One that lengthens a long terminal makes each later trial read that again.
            kind != Kind::Ending && !trial.has_landed && self.is_in_long_terminal(&fix)
        };
        if kind == Kind::Ending && trial.read > 0 {
            // It makes one terminal of text that other fixes would count as several.
            trial.read = HORIZON.min(trial.read + QUIET);
        }
        // An insertion would count the sign too.
        trial.read += usize::from(kind == Kind::StraySign(0) && (1..HORIZON).contains(&trial.read));
        let is_cut_short =
            kind == Kind::Ending && trial.is_at_end && fix.removed.start == self.draft.given.length();
        let mut tried = Tried { kind, fix, trial, stops_at: None };
        let is_settled = if trial.has_passed() { !self.can_reread() && !is_risky } else { is_cut_short };
        if is_settled {
            choice.best = Some(tried);
            return Ok(Some(End::Settled));
        }
        if trial.has_passed() && self.can_reread() && (trial.is_done || !choice.shapes.contains(&trial.shape))
        {
            if !is_risky {
                choice.shapes.push(trial.shape);
            }
            self.push(tried.fix.clone());
            match self.read_whole()? {
                Verdict::StopsAt(offset) => tried.stops_at = Some(self.draft.given(offset)),
                verdict => return Ok(Some(End::Parses(verdict))),
            }
            self.draft.pop();
        }
        if !is_risky && choice.best.as_ref().is_none_or(|best| tried.merit() > best.merit()) {
            choice.best = Some(tried);
        }
        Ok(None)
    }

    fn is_in_long_terminal(&self, fix: &Fix) -> bool {
        let at = self.draft.own(fix.removed.start);
        self.scout.moment_before(at).is_some_and(|moment| at - moment.position > WINDOW)
    }

    /// The trial of some fixes, if they get past the mistake.
    pub(super) fn try_fixes(&mut self, mistake: &Mistake, fixes: &[Fix]) -> Result<Option<Trial>, Exhausted> {
        let changes = self.draft.changes.len();
        let window = if self.spare_trials() > 0 { WIDE_WINDOW } else { WINDOW };
        let (position, end) = (self.draft.given(mistake.position), self.draft.given(mistake.span().end));
        self.credit.trials += 1;
        for fix in fixes {
            self.push(fix.clone());
        }
        self.draft.fill(end.max(self.draft.given_seam()) + window);
        let (edited, beyond) = (self.affected_from(changes), self.draft.own(position));
        let scanned = self.scout.moment_before(edited).map_or(0, |moment| edited - moment.position);
        self.credit.scan(scanned);
        let trial = self.scout.try_out(&mut self.draft, edited, beyond);
        self.draft.keep(changes);
        Ok(trial?.filter(|trial| trial.read > 0 || trial.is_done || trial.is_at_end))
    }

    /// Whether the next mistakes want the same insertion, as in `[1 2 3]`. One replacement would get
    /// further than one comma does.
    fn is_habit(&mut self, mistake: &Mistake, juncture: &Juncture, tried: &Tried) -> Result<bool, Exhausted> {
        if tried.trial.has_passed() || tried.fix.removed != (juncture.position..juncture.position) {
            return Ok(false);
        }
        let (mut fixes, mut trial) = (Vec::from([tried.fix.clone()]), tried.trial);
        while fixes.len() <= QUIET && !trial.has_passed() {
            let inserted = fixes.len() * tried.fix.inserted.length();
            let position = self.draft.given(trial.position.saturating_sub(inserted));
            if trial.is_at_end || token_at(&mut self.given.source, juncture.lexer, position).is_empty() {
                return Ok(false);
            }
            fixes.push(Fix::insertion(position, tried.fix.inserted.clone()));
            let Some(next) = self.try_fixes(mistake, &fixes)? else { return Ok(false) };
            trial = next;
        }
        Ok(true)
    }
}

/// Whether a text may begin a string.
fn has_odd_quotes(text: &[u8]) -> bool {
    b"\"'`".iter().any(|quote| text.iter().fold(false, |is_odd, byte| is_odd ^ (byte == quote)))
}

/// Whether a span has a letter or a digit on both sides.
fn parts_words(text: &[u8], span: &Range<usize>) -> bool {
    let is_letter = |at: usize| text.get(at).is_some_and(u8::is_ascii_alphanumeric);
    is_letter(span.start.wrapping_sub(1)) && is_letter(span.end)
}
