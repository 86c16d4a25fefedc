//! Goes from mistake to mistake until the draft parses, within limits that keep this linear.

use alloc::{string::String, vec::Vec};

use super::{
    choose::{Outcome, QUIET},
    credit::Credit,
    draft::{Change, Draft, Fix, WINDOW},
    help,
    medium::Medium,
    scout::{Begin, FIRST_TRAIL, Mistake, Scout},
    spelling::Speller,
};
use crate::{
    engine::{Engines, Exhausted, Failure, too_complex},
    error::Error,
    source::{Attempt, Source},
    tree::{self, Flat, Lexing, Patch, Tree},
};

const MOST_FIXES: usize = 250_000;
/// How many fixes in a row may be made at one place.
const PATIENCE: usize = 4;

pub(super) struct Mended {
    pub errors: Vec<Error>,
    pub tree: Tree,
    pub patches: Vec<Patch>,
}

/// What is known of the whole draft.
pub(super) enum Verdict {
    Parses(Flat),
    /// Some partial parse gets as far as this offset.
    StopsAt(usize),
    /// The scout is to read on from before the last fix.
    Unread,
}

/// A limit has been passed.
pub(super) enum Stop {
    Exhausted(Exhausted),
    /// It has the draft's offsets.
    Error(Error),
    Limit(&'static str),
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Stop {
        Stop::Exhausted(exhausted)
    }
}

pub(super) struct Mender<'a, 'm> {
    pub given: Engines<'a>,
    pub draft: Draft<'m>,
    pub scout: Scout<'a>,
    pub speller: Speller<'a>,
    /// For each state, the fewest terminals that end its rule. It is empty until it is needed.
    pub costs: Vec<u32>,
    /// The terminal that has got only part of the way at the present mistake, with given offsets.
    pub broken: Option<Attempt>,
    lexing: Lexing,
    pub errors: Vec<Error>,
    pub credit: Credit,
    /// Grows with each mistake that no candidate gets past, and shrinks with each other.
    pub noise: u32,
    /// How far around a mistake the last resort has removed input. It only grows.
    pub retreat: usize,
}

pub(super) fn mend(mut given: Engines<'_>, copy: &mut dyn Medium, lexing: Lexing) -> Result<Mended, Error> {
    given.check_length()?;
    let draft = Draft::new(given.source.content, copy);
    let mut mender = Mender {
        scout: Scout::new(&given),
        speller: Speller::new(given.source.table, draft.given),
        credit: Credit::new(draft.given.length()),
        draft,
        given,
        costs: Vec::new(),
        broken: None,
        lexing,
        errors: Vec::new(),
        noise: 0,
        retreat: 0,
    };
    match mender.run() {
        Ok(flat) => Ok(mender.finish(flat)),
        Err(stop) => Err(mender.word(stop)),
    }
}

impl Mender<'_, '_> {
    fn run(&mut self) -> Result<Flat, Stop> {
        let mut verdict = self.read_whole()?;
        if let Verdict::Parses(flat) = verdict {
            return Ok(flat);
        }
        self.speller.prepare(&mut self.draft);
        let mut last = Last { start: 0, repeats: 0, echo: Echo::None };
        for _ in 0..MOST_FIXES {
            let mistake = match verdict {
                Verdict::Parses(flat) => return Ok(flat),
                _ if self.credit.is_overdrawn() => break,
                Verdict::StopsAt(offset) => Some(self.approach(offset, FIRST_TRAIL)?),
                Verdict::Unread => self.read_on()?,
            };
            verdict = match mistake {
                Some(mistake) => self.deal_with(mistake, &mut last)?,
                None => self.read_whole()?,
            };
        }
        Err(Stop::Limit("it has too many mistakes to repair"))
    }

    /// Reports a mistake, and makes a fix for it.
    fn deal_with(&mut self, mistake: Mistake, last: &mut Last) -> Result<Verdict, Stop> {
        let start = self.draft.given(mistake.span().start);
        let repeats = if start <= last.start { last.repeats + 1 } else { 0 };
        let is_at_end = mistake.span().is_empty() && start == self.draft.given.length();
        // The last fixes have done harm, or no good.
        let is_astray = mistake.span().start < self.draft.seam() || repeats > 2 * PATIENCE;
        let mistake = self.report(mistake, is_astray || last.echo.covers(is_at_end));
        self.broken = None;

        let found = if is_astray {
            None
        } else if is_at_end {
            self.complete(&mistake)?
        } else if repeats <= PATIENCE
            && let Some(outcome) = self.choose(&mistake)?
        {
            self.noise = self.noise.saturating_sub((outcome.read >= QUIET).into());
            Some(outcome)
        } else {
            Some(self.skip(&mistake)?)
        };
        let outcome = match found {
            Some(outcome) => outcome,
            None => self.give_way(&mistake)?,
        };
        *last = Last { start, repeats, echo: Echo::after(&mistake, &outcome) };
        Ok(outcome.verdict)
    }

    /// Makes a fix for the last error.
    pub fn push(&mut self, fix: Fix) {
        self.draft.push(fix, self.errors.len() - 1);
    }

    /// The offset from which the change with this number may have altered how the draft is read.
    pub fn affected_from(&self, change: usize) -> usize {
        let Change { fix, at, .. } = &self.draft.changes[change];
        at - self.broken.map_or(0, |broken| fix.removed.start.saturating_sub(broken.start))
    }

    pub fn spare_trials(&self) -> usize {
        self.credit.spare_trials(self.draft.given_seam())
    }

    pub fn can_reread(&self) -> bool {
        self.credit.allows_rereading(self.draft.given_seam())
    }

    pub fn read_whole(&mut self) -> Result<Verdict, Stop> {
        self.draft.fill(usize::MAX);
        let verdict = self.judge();
        // To copy takes far less time than to read.
        self.credit.reread += 1 + self.draft.content().length() / 64;
        self.credit.reread += if let Ok(Verdict::StopsAt(offset)) = verdict { offset } else { 0 };
        verdict.map_err(Stop::Error)
    }

    /// Has the ordinary engines read what has been copied of the draft.
    fn judge(&self) -> Result<Verdict, Error> {
        let Scout { table, start, settings, wording, .. } = self.scout;
        let (content, reader) = (self.draft.content(), self.draft.reader());
        let engines = || Engines::new(Source::new(table, start, content, &*reader), settings, wording);
        // The given input is likely to be wrong, and one that has been mended to be right.
        if self.credit.reread == 0
            && let Some(offset) = engines().obstacle()?
        {
            return Ok(Verdict::StopsAt(offset));
        }
        let engines = &mut engines();
        match tree::first(engines, self.lexing) {
            Ok(flat) => Ok(Verdict::Parses(flat)),
            Err(Failure::Syntax { at }) => Ok(Verdict::StopsAt(at)),
            Err(Failure::Refused(error)) if error.is_syntax() => Ok(Verdict::StopsAt(error.span().start)),
            Err(failure) => Err(engines.error_of(failure)),
        }
    }

    pub fn approach(&mut self, offset: usize, terminals: usize) -> Result<Mistake, Stop> {
        self.draft.fill(usize::MAX);
        self.credit.reread += offset;
        let mistake = self.scout.approach(&mut self.draft, &self.given.source, offset, terminals)?;
        mistake.ok_or(Stop::Limit("a guard or `@scan` function changed its answer"))
    }

    /// The next mistake after the last fix. `None` if there seems to be none.
    fn read_on(&mut self) -> Result<Option<Mistake>, Stop> {
        let (mut from, mut window) = (self.affected_from(self.draft.changes.len() - 1), WINDOW);
        while self.scout.go_back_before(from) {
            self.draft.fill(self.draft.given_seam() + window);
            let mistake =
                self.scout.read_to_mistake(&mut self.draft, &self.given.source, Begin::AtLastMoment)?;
            let length = self.draft.content().length();
            let is_sure =
                |mistake: &Mistake| !mistake.is_incomplete() && mistake.span().end + WINDOW / 2 < length;
            if self.draft.is_whole() || mistake.as_ref().is_some_and(is_sure) {
                return Ok(mistake);
            }
            // The end of the window may have changed how the last tokens were cut.
            from = self.scout.trail.front().map_or(0, |first| first.reach);
            self.credit.widened += window;
            window *= 2;
        }
        Ok(None)
    }

    /// Keeps the error, unless it only shows that the last fix was not enough.
    fn report(&mut self, mistake: Mistake, is_echo: bool) -> Mistake {
        let (kind, span) = (mistake.error.kind(), mistake.span());
        let given = self.given_place_of(&mistake.error);
        if self.errors.last().is_some_and(|last| is_echo || given.span().start < last.span().start) {
            return mistake;
        }
        self.errors.push(mistake.error.moved_to(&given));
        Mistake { error: Error::new(kind, span, String::new()), ..mistake }
    }

    /// An error without words, at the place in the given input of one in the draft.
    fn given_place_of(&mut self, error: &Error) -> Error {
        self.given.source.error(error.kind(), self.draft.given_span(error.span()), String::new())
    }

    fn finish(self, mut flat: Flat) -> Mended {
        let (source, changes) = (&self.given.source, &self.draft.changes);
        let patches = help::patches(changes);
        // Even an unchanged copy of tokens lacks their places in the source.
        if !changes.is_empty() || source.content.text().is_empty() {
            flat.unmend(source, &patches, &|patch| help::shown(source, self.draft.content(), patch));
        }
        Mended { errors: help::add_fixes(source, self.errors, changes), tree: Tree::new(flat), patches }
    }

    fn word(&mut self, stop: Stop) -> Error {
        let source = &mut self.given.source;
        match stop {
            Stop::Exhausted(Exhausted { position }) => {
                Exhausted { position: self.draft.boundary(self.draft.given(position)) }.error(source)
            }
            Stop::Error(error) => {
                let given = self.given_place_of(&error);
                error.moved_to(&given)
            }
            Stop::Limit(note) => too_complex(source, source.content.unit_at(self.draft.given_seam()), note),
        }
    }
}

/// What is kept of the last mistake.
struct Last {
    /// Its given offset, and how many before it have got no further.
    start: usize,
    repeats: usize,
    echo: Echo,
}

/// When the next mistake is a part of the last one.
#[derive(Clone, Copy)]
enum Echo {
    None,
    UnlessAtEnd,
    Always,
}

impl Echo {
    fn after(mistake: &Mistake, outcome: &Outcome) -> Echo {
        match outcome.read {
            0 => Echo::Always,
            ..QUIET if mistake.is_incomplete() => Echo::Always,
            ..QUIET if outcome.has_removed => Echo::UnlessAtEnd,
            _ => Echo::None,
        }
    }

    fn covers(self, is_at_end: bool) -> bool {
        match self {
            Echo::None => false,
            Echo::UnlessAtEnd => !is_at_end,
            Echo::Always => true,
        }
    }
}
