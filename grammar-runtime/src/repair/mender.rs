//! Goes from mistake to mistake until the draft parses, within limits that keep this linear.

use alloc::{string::String, vec::Vec};

use super::{
    choose::{Outcome, QUIET, WINDOW},
    draft::{Change, Draft, Fix},
    help,
    juncture::token_at,
    medium::{Insertion, Medium},
    scout::{FIRST_TRAIL, Mistake, Scout},
    spelling::Speller,
};
use crate::{
    engine::{Engines, Exhausted, Failure, too_complex},
    error::Error,
    source::{Attempt, Source},
    tree::{self, Flat, Lexing, Patch, Tree},
};

const MOST_FIXES: usize = 250_000;
/// The trials that any input gets. It earns another for every few bytes or tokens.
const TRIALS: usize = 40_000;
const BYTES_PER_TRIAL: usize = 4;
/// How many times over the input may be read to compare fixes, and how many bytes besides.
const REREADINGS: usize = 16;
const REREAD_BYTES: usize = 2 << 20;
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
    errors: Vec<Error>,
    pub trials: usize,
    /// The bytes that have been read in whole drafts, and in windows that had to be widened.
    reread: usize,
    widened: usize,
    /// Grows with each mistake that no candidate gets past, and shrinks with each other.
    noise: u32,
    /// How far around a mistake the last resort has removed input. It only grows.
    retreat: usize,
}

pub(super) fn mend(mut given: Engines<'_>, copy: &mut dyn Medium, lexing: Lexing) -> Result<Mended, Error> {
    given.check_length()?;
    let mut draft = Draft::new(given.source.content, copy);
    let mut mender = Mender {
        scout: Scout::new(&given),
        speller: Speller::new(given.source.table, &mut draft),
        draft,
        given,
        costs: Vec::new(),
        broken: None,
        lexing,
        errors: Vec::new(),
        trials: 0,
        reread: 0,
        widened: 0,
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
        // Of the last mistake: its given offset, how often that has been the same, and whether the next is part of it.
        let (mut place, mut repeats, mut echo) = (0, 0, Echo::None);
        for _ in 0..MOST_FIXES {
            let mistake = match verdict {
                Verdict::Parses(flat) => return Ok(flat),
                Verdict::StopsAt(offset) => Some(self.approach(offset, FIRST_TRAIL)?),
                Verdict::Unread => self.read_on()?,
            };
            let Some(mistake) = mistake else {
                verdict = self.read_whole()?;
                continue;
            };
            self.broken = None;
            let start = self.draft.given(mistake.span().start);
            (place, repeats) = (start, if start <= place { repeats + 1 } else { 0 });
            let (is_at_end, is_incomplete) =
                (mistake.span().is_empty() && start == self.draft.given.length(), mistake.is_incomplete());
            let is_astray = mistake.span().start < self.draft.seam() || repeats > 2 * PATIENCE;
            let mistake = self.report(mistake, is_astray || echo.covers(is_at_end));
            let outcome = if is_astray {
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
            let Outcome { verdict: next, read, has_removed } = match outcome {
                Some(outcome) => outcome,
                None => self.give_way(&mistake)?,
            };
            (verdict, echo) = (next, Echo::new(read, has_removed, is_incomplete));
        }
        Err(Stop::Limit("it has too many mistakes to repair"))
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
        (TRIALS + self.draft.given_seam() / BYTES_PER_TRIAL).saturating_sub(self.trials)
    }

    pub fn can_reread(&self) -> bool {
        self.reread < REREADINGS * self.draft.given.length() + REREAD_BYTES
            && self.spare_trials() > TRIALS / 2
    }

    pub fn read_whole(&mut self) -> Result<Verdict, Stop> {
        self.draft.fill(usize::MAX);
        let Scout { table, start, settings, wording, .. } = self.scout;
        let verdict = self.draft.read(|content, reader| {
            let engines = || Engines::new(Source::new(table, start, content, reader), settings, wording);
            // The given input is likely to be wrong, and one that has been mended to be right.
            if self.reread == 0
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
        });
        // To copy takes far less time than to read.
        self.reread += 1 + self.draft.content().length() / 64;
        self.reread += if let Ok(Verdict::StopsAt(offset)) = verdict { offset } else { 0 };
        verdict.map_err(Stop::Error)
    }

    pub fn approach(&mut self, offset: usize, terminals: usize) -> Result<Mistake, Stop> {
        self.draft.fill(usize::MAX);
        self.reread += offset;
        let mistake = self.scout.approach(&mut self.draft, &self.given.source, offset, terminals)?;
        mistake.ok_or(Stop::Limit("a guard or `@scan` function changed its answer"))
    }

    /// The next mistake after the last fix. `None` if there seems to be none.
    fn read_on(&mut self) -> Result<Option<Mistake>, Stop> {
        let (mut from, mut window) = (self.affected_from(self.draft.changes.len() - 1), WINDOW);
        while self.scout.go_back_before(from) {
            self.draft.fill(self.draft.given_seam() + window);
            let mistake = self.scout.read_on(&mut self.draft, &self.given.source)?;
            let length = self.draft.content().length();
            let is_sure =
                |mistake: &Mistake| !mistake.is_incomplete() && mistake.span().end + WINDOW / 2 < length;
            if self.draft.is_whole() || mistake.as_ref().is_some_and(is_sure) {
                return Ok(mistake);
            }
            // The end of the window may have changed how the last tokens were cut.
            from = self.scout.trail.front().map_or(0, |first| first.reach);
            (self.widened, window) = (self.widened + window, 2 * window);
            if self.widened > 256 * self.draft.given.length() + (256 << 20) {
                return Err(Stop::Limit("it has too many long tokens that are never closed"));
            }
        }
        Ok(None)
    }

    /// Keeps the error, unless it only shows that the last fix was not enough.
    fn report(&mut self, mistake: Mistake, is_echo: bool) -> Mistake {
        let (kind, span) = (mistake.error.kind(), mistake.span());
        let given = self.given.source.error(
            kind,
            self.draft.given(span.start)..self.draft.given(span.end),
            String::new(),
        );
        if self.errors.last().is_some_and(|last| is_echo || given.span().start < last.span().start) {
            return mistake;
        }
        self.errors.push(mistake.error.moved_to(&given));
        Mistake { error: Error::new(kind, span, String::new()), ..mistake }
    }

    /// Closes what is open at the end of the input.
    fn complete(&mut self, mistake: &Mistake) -> Result<Option<Outcome>, Stop> {
        let (position, end) =
            (self.draft.given(mistake.position.max(self.draft.seam())), self.draft.given.length());
        let completion = self.completion(position, usize::MAX)?;
        if !completion.is_whole {
            return Ok(None);
        }
        let mut inserted = Insertion::default();
        completion.words.iter().for_each(|word| inserted.append(word));
        // The words may change the lexer, and with it what the text after the last terminal is.
        let fixes = [position..position, end..end].map(|removed| Fix { removed, inserted: inserted.clone() });
        let mut chosen = Fix { removed: position..end, inserted };
        for fix in fixes.into_iter().filter(|_| position < end) {
            if self.try_fixes(mistake, core::slice::from_ref(&fix))?.is_some_and(|trial| trial.is_done) {
                chosen = fix;
                break;
            }
        }
        self.push(chosen);
        Ok(Some(Outcome::of_last_resort(self.read_whole()?)))
    }

    /// Removes the token at a mistake. Where that keeps being needed, it removes twice as many each time.
    fn skip(&mut self, mistake: &Mistake) -> Result<Outcome, Stop> {
        let (here, start) =
            (self.scout.juncture(&mut self.draft, 0)?, self.draft.given(mistake.span().start));
        let lexer = here.as_ref().map(|here| here.lexer).unwrap_or_default();
        let mut end = token_at(&mut self.given.source, lexer, start).end;
        for _ in 1..1usize << self.noise.saturating_sub(PATIENCE as u32).min(24) {
            if end == self.draft.given.length() {
                break;
            }
            end = token_at(&mut self.given.source, lexer, end).end;
        }
        self.noise += 1;
        let start = match here.filter(|here| here.would_lengthen_comment(self.draft.given.text(), start..end))
        {
            Some(here) => here.position.min(start),
            None => start,
        };
        let fix = self.speller.keep_apart(&mut self.draft, lexer, Fix::removal(start..end));
        self.push(fix);
        Ok(Outcome::of_last_resort(Verdict::Unread))
    }

    /// The last resort, when what is open cannot be closed, or a fix has changed how the text before it is
    /// read. It takes later fixes back, and removes twice as much around the mistake as it did last time.
    fn give_way(&mut self, mistake: &Mistake) -> Result<Outcome, Stop> {
        let (length, has_removed_all) =
            (self.draft.given.length(), self.retreat > 2 * self.draft.given.length());
        if self.retreat > 4 * length + 1 {
            return Err(Stop::Limit("no input was found that the grammar accepts"));
        }
        self.retreat = (2 * self.retreat).max(1);
        let goal = mistake.position.saturating_sub(self.retreat);
        let start = self
            .scout
            .trail
            .iter()
            .map(|moment| moment.position)
            .rfind(|&position| position <= goal)
            .unwrap_or(goal);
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

    fn finish(self, mut flat: Flat) -> Mended {
        let (source, changes) = (&self.given.source, &self.draft.changes);
        let patches = help::patches(changes);
        if !changes.is_empty() {
            flat.unmend(source, &patches, &|patch| help::shown(source, self.draft.content(), patch));
        } else if source.content.text().is_empty() {
            flat.unmend(source, &[], &|_| String::new());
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
                let span = self.draft.given(error.span().start)..self.draft.given(error.span().end);
                let given = source.error(error.kind(), span, String::new());
                error.moved_to(&given)
            }
            Stop::Limit(note) => too_complex(source, source.content.unit_at(self.draft.given_seam()), note),
        }
    }
}

/// When the next mistake is a part of the last one.
#[derive(Clone, Copy)]
enum Echo {
    None,
    UnlessAtEnd,
    Always,
}

impl Echo {
    /// `read` terminals can be read after the last fix.
    fn new(read: usize, has_removed: bool, was_incomplete: bool) -> Echo {
        match read {
            0 => Echo::Always,
            ..QUIET if was_incomplete => Echo::Always,
            ..QUIET if has_removed => Echo::UnlessAtEnd,
            _ => Echo::None,
        }
    }

    fn covers(self, is_at_end: bool) -> bool {
        matches!((self, is_at_end), (Echo::Always, _) | (Echo::UnlessAtEnd, false))
    }
}
