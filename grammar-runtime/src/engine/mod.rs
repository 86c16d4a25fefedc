//! The engines that run a grammar's table, and the choice between them.
//!
//! They run no actions. They answer with a tape, a forest or an error, and every engine gives the
//! same answer.

mod backtrack;
mod brackets;
pub(crate) mod budget;
pub(crate) mod chart;
mod diagnose;
pub(crate) mod forest;
mod reads;
mod recover;
pub(crate) mod set;
pub(crate) mod tapes;
mod trail;
pub(crate) mod walk;

use alloc::{string::String, vec::Vec};

use self::{
    backtrack::{Backtracker, Lead, Outcome},
    budget::{Budget, Exhausted},
    chart::{Chart, Filter},
    forest::Forest,
    tapes::Tapes,
};
use crate::{
    error::{Error, ErrorKind},
    source::Source,
    table::{END, Engine},
};

/// The tokens kept for an engine that never goes back, and for the backtracker.
const NARROW: usize = 2 * diagnose::LOOK_BACK;
const WIDE: usize = 1 << 15;

/// What the user has set for the engines.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    pub max_work: Option<u64>,
    /// An engine to use although a faster one would do.
    pub forced: Option<Engine>,
}

/// Why the engines have no answer.
enum Refusal {
    Error(Error),
    Exhausted(Exhausted),
}

impl From<Exhausted> for Refusal {
    fn from(exhausted: Exhausted) -> Self {
        Refusal::Exhausted(exhausted)
    }
}

/// The engines at work on one input.
pub(crate) struct Engines<'a> {
    pub source: Source<'a>,
    pub budget: Budget,
    engine: Engine,
}

impl<'a> Engines<'a> {
    pub fn new(source: Source<'a>, settings: Settings) -> Self {
        let engine = match (source.table.rule(source.start()).engine, settings.forced) {
            (Engine::Chart, _) | (_, Some(Engine::Chart)) => Engine::Chart,
            (_, Some(Engine::Backtracker)) => Engine::Backtracker,
            (engine, _) => engine,
        };
        Engines { budget: Budget::new(settings.max_work, &source.table), source, engine }
    }

    /// The tape of the first parse.
    pub fn first(&mut self) -> Result<Vec<u16>, Error> {
        match self.answer(|this| Ok(this.backtrack()?))? {
            Ok(tape) => return Ok(tape),
            // Most inputs that stop the backtracker have no parse, and need no forest.
            Err(offset) if self.engine != Engine::Chart => self.answer(|this| this.recognize(offset))?,
            Err(_) => {}
        }
        let forest = self.forest(true)?;
        self.first_tape(&forest, &mut Tapes::default())
    }

    /// The tape of the first parse, if the backtracker finds it.
    pub fn quick(&mut self) -> Option<Vec<u16>> {
        self.answer(|this| Ok(this.backtrack()?)).ok()?.ok()
    }

    /// The tapes of the first parse and, if there is one, of the second.
    pub fn first_two(&mut self) -> Result<(Vec<u16>, Option<Vec<u16>>), Error> {
        let (forest, tapes) = (&self.forest(true)?, &mut Tapes::default());
        Ok((self.first_tape(forest, tapes)?, self.next_tape(forest, tapes).transpose()?.map(Vec::from)))
    }

    fn first_tape(&mut self, forest: &Forest, tapes: &mut Tapes) -> Result<Vec<u16>, Error> {
        self.next_tape(forest, tapes).expect("a forest has a parse that goes round no cycle").map(Vec::from)
    }

    /// The tape of the forest's next parse.
    pub fn next_tape<'t>(
        &mut self,
        forest: &Forest,
        tapes: &'t mut Tapes,
    ) -> Option<Result<&'t [u16], Error>> {
        let tape = tapes.next(forest, &self.source.table, self.budget)?;
        Some(tape.map_err(|exhausted| exhausted.error(&mut self.source)))
    }

    /// Whether there is a parse.
    pub fn check(&mut self) -> Result<(), Error> {
        self.answer(|this| match this.backtrack()? {
            Ok(_) => Ok(()),
            Err(lead) => this.recognize(lead),
        })
    }

    /// As `check`, where the one pass has stopped at `offset`.
    pub fn check_from(&mut self, offset: usize) -> Result<(), Error> {
        self.answer(|this| this.recognize(offset))
    }

    /// All the parses. Without `jumps`, the forest has a node for every rule matched.
    pub fn forest(&mut self, jumps: bool) -> Result<Forest, Error> {
        self.answer(|this| this.grow(jumps))
    }

    /// The positions at which a prefix that parses ends, in order. There is at least one.
    pub fn prefix_ends(&mut self) -> Result<Vec<usize>, Error> {
        self.answer(|this| {
            let mut chart = Chart::new(&mut this.source, &mut this.budget);
            let mut ends = Vec::new();
            chart.run(Filter::KeyOr(END), |chart| ends.extend(chart.accepted.map(|_| chart.position)))?;
            if ends.is_empty() {
                Err(Refusal::Error(diagnose::syntax_error(&mut chart, false)?))
            } else {
                Ok(ends)
            }
        })
    }

    /// Adds all syntax errors to `errors`, and returns the first parse of the input with gaps.
    pub fn recover(&mut self, errors: &mut Vec<Error>) -> Option<Vec<u16>> {
        if let Some(tape) = self.quick() {
            return Some(tape);
        }
        let repaired = self.answer(|this| Ok(recover::repair(&mut this.source, &mut this.budget, errors)?));
        let tape = repaired.and_then(|repaired| repaired.then(|| self.first()).transpose());
        tape.map_err(|error| errors.push(error)).ok()?
    }

    fn answer<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Refusal>) -> Result<T, Error> {
        // Positions are stored in 32 bits, and gaps may double them.
        if self.source.length() > i32::MAX as usize {
            let message = String::from("only the one-pass engine can read an input of 2 GiB or more");
            return Err(self.source.error(ErrorKind::TooComplex, 0..0, message));
        }
        self.budget.refill();
        work(self).map_err(|refusal| match refusal {
            Refusal::Error(error) => error,
            Refusal::Exhausted(exhausted) => exhausted.error(&mut self.source),
        })
    }

    /// Keeps only a window of tokens during `work`. Whatever needs the others cuts them again.
    fn sliding<T>(&mut self, window: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        self.source.reading.window = self.source.is_whole().then_some(window);
        let result = work(self);
        self.source.reading.window = None;
        result
    }

    /// The first parse's tape, or else the offset up to which there is only one partial parse.
    fn backtrack(&mut self) -> Result<Result<Vec<u16>, usize>, Exhausted> {
        if self.engine == Engine::Chart {
            return Ok(Err(0));
        }
        let fixed = self.budget.fixed();
        let (outcome, steps) =
            self.sliding(if self.engine == Engine::OnePass { NARROW } else { WIDE }, |this| {
                let mut backtracker = Backtracker::new(&mut this.source, fixed / 2);
                (backtracker.run(None), backtracker.steps)
            });
        if fixed != u64::MAX {
            self.budget.spend(steps, 0)?;
        }
        Ok(match outcome {
            Outcome::Parsed(tape) => Ok(tape),
            Outcome::Stuck(offset) => Err(offset),
            Outcome::Arrived(_) => Err(0),
        })
    }

    /// Runs the chart without a forest. The backtracker is quicker, so it leads up to `offset`.
    fn recognize(&mut self, offset: usize) -> Result<(), Refusal> {
        self.sliding(NARROW, |this| {
            let lead = this.lead(offset);
            let mut chart = Chart::new(&mut this.source, &mut this.budget).after(&lead);
            chart.run(Filter::Key, |_| ())?;
            if chart.is_done() {
                Ok(())
            } else {
                Err(Refusal::Error(diagnose::syntax_error(&mut chart, true)?))
            }
        })
    }

    fn lead(&mut self, mut offset: usize) -> Lead {
        loop {
            match Backtracker::new(&mut self.source, 0).run(Some(offset)) {
                Outcome::Arrived(lead) => return lead,
                Outcome::Stuck(earlier) if earlier < offset => offset = earlier,
                _ => offset = 0,
            }
        }
    }

    fn grow(&mut self, jumps: bool) -> Result<Forest, Refusal> {
        let mut chart = Chart::new(&mut self.source, &mut self.budget).with_forest(jumps);
        chart.run(Filter::Key, |_| ())?;
        match (chart.accepted.filter(|_| chart.is_done()), chart.forest.take()) {
            (Some(root), Some(mut forest)) => {
                (forest.root, forest.calls) = (root, chart.calls);
                Ok(forest)
            }
            _ => Err(Refusal::Error(diagnose::syntax_error(&mut chart, true)?)),
        }
    }
}
