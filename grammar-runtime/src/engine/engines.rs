//! Questions about a whole input.

use alloc::{boxed::Box, string::String, vec::Vec};

use super::{
    budget::{Budget, Exhausted, too_many_empty_rounds},
    chart::{Chart, Filter, Forest, Tapes},
    decisions::Decisions,
    diagnose::{Extent, Wording},
    failure::Failure,
    recover,
    search::{Lead, Miss, Need, Search, lead},
    settings::Settings,
    straight,
};
use crate::{
    error::{Error, ErrorKind},
    source::Source,
    table::{Branch, END},
};

/// The engines at work on one input.
pub struct Engines<'a> {
    pub(crate) source: Source<'a>,
    pub(crate) settings: &'a Settings,
    pub(super) decisions: Decisions,
    /// The steps that have been taken, which count towards a limit that the user has set.
    spent: u64,
    search: Option<Box<Search>>,
    pub(crate) wording: Wording,
}

/// Why the chart has no answer.
enum Refusal {
    Error(Error),
    Exhausted(Exhausted),
}

impl From<Exhausted> for Refusal {
    fn from(exhausted: Exhausted) -> Self {
        Refusal::Exhausted(exhausted)
    }
}

impl<'a> Engines<'a> {
    #[inline]
    pub(crate) fn new(source: Source<'a>, settings: &'a Settings, wording: Wording) -> Self {
        Engines { source, settings, decisions: Decisions::default(), spent: 0, search: None, wording }
    }

    /// What one pass of the chart may spend.
    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.settings.max_work.map(|limit| limit.saturating_sub(self.spent)), self.source.table)
    }

    /// Whether there is a parse.
    pub(crate) fn check(&mut self) -> Result<(), Error> {
        match self.search_whole(Need::Verdict)? {
            Ok(_) => Ok(()),
            Err(Miss::NoParse { offset } | Miss::GaveUp { offset } | Miss::NeedsChart { offset }) => {
                self.check_from(offset)
            }
        }
    }

    /// As `check`, by the chart, where some partial parse is known to reach `offset`.
    pub(crate) fn check_from(&mut self, offset: usize) -> Result<(), Error> {
        self.recognize(offset, Extent::Whole)
    }

    /// The tape of the first parse in loop order, last branch first.
    pub(crate) fn first(&mut self) -> Result<Vec<Branch>, Error> {
        match self.search_whole(Need::First)? {
            Ok(tape) => return Ok(tape),
            // Most inputs that stop the search have no parse, and need no forest.
            Err(Miss::NoParse { offset } | Miss::GaveUp { offset }) => self.check_from(offset)?,
            Err(Miss::NeedsChart { .. }) => {}
        }
        let forest = self.forest()?;
        let tape = self.first_tape(&forest, &mut Tapes::default())?;
        Ok(self.in_loop_order(&tape))
    }

    /// `None` if there is a parse, and otherwise an offset that some partial parse reaches, which is
    /// about the furthest. It words no error if it can help it.
    pub(crate) fn obstacle(&mut self) -> Result<Option<usize>, Error> {
        match self.search_whole(Need::Verdict)? {
            Ok(_) => Ok(None),
            Err(Miss::NoParse { offset }) => Ok(Some(offset)),
            Err(Miss::GaveUp { offset } | Miss::NeedsChart { offset }) => match self.check_from(offset) {
                Ok(()) => Ok(None),
                Err(error) if error.is_syntax() => Ok(Some(error.span().start)),
                Err(error) => Err(error),
            },
        }
    }

    /// As `first`, if there is no second parse.
    pub(crate) fn only(&mut self) -> Result<Vec<Branch>, Failure> {
        match self.search_whole(Need::Only)? {
            Ok(tape) => return Ok(tape),
            Err(Miss::NoParse { offset }) => self.check_from(offset)?,
            Err(Miss::GaveUp { .. } | Miss::NeedsChart { .. }) => {}
        }
        let (forest, tapes) = (&self.forest()?, &mut Tapes::default());
        let first = self.first_tape(forest, tapes)?;
        match self.next_tape(forest, tapes).transpose()? {
            None => Ok(self.in_loop_order(&first)),
            Some(second) => Err(Failure::Ambiguous { tapes: [first, second.into()] }),
        }
    }

    /// The offset at which the longest prefix that parses ends.
    pub(crate) fn longest_prefix(&mut self) -> Result<usize, Error> {
        match self.search(|search, source| search.prefix(source))? {
            Some(Ok(end)) => return Ok(end),
            Some(Err(Miss::NoParse { offset })) => self.recognize(offset, Extent::Prefix)?,
            Some(Err(Miss::GaveUp { .. } | Miss::NeedsChart { .. })) | None => {}
        }
        Ok(self.prefix_ends()?.pop().unwrap_or(0))
    }

    /// The offsets at which a prefix that parses ends, in order. There is at least one.
    pub(crate) fn prefix_ends(&mut self) -> Result<Vec<usize>, Error> {
        let wording = self.wording;
        self.chart(|mut chart| {
            let mut ends = Vec::new();
            chart.run(Filter::KeyOr(END), |chart| ends.extend(chart.accepted.map(|_| chart.position)))?;
            if ends.is_empty() {
                return Err(Refusal::Error(wording.error(&mut chart, Extent::Prefix)?));
            }
            Ok(ends)
        })
    }

    /// Adds all syntax errors to `errors`, and returns the tape of the input with gaps, as `first` does.
    pub(crate) fn recover(&mut self, errors: &mut Vec<Error>) -> Result<Vec<Branch>, Failure> {
        if let Ok(tape) = self.search_whole(Need::First)? {
            return Ok(tape);
        }
        let wording = self.wording;
        let gaps = self.chart(|chart| Ok(recover::find_gaps(chart, wording, errors)?))?;
        self.source.set_gaps(gaps.ok_or(Failure::Syntax { at: 0 })?);
        Ok(self.first()?)
    }

    /// The error for a failure of rule functions or of a walk. They keep no records and stop at the
    /// first thing that goes wrong, but a syntax error anywhere wins over all else.
    pub(crate) fn error_of(&mut self, failure: Failure) -> Error {
        let checked = match failure {
            Failure::Refused(_) => Ok(()),
            Failure::Syntax { at } => self.check_from(at),
            _ => self.check(),
        };
        checked.err().unwrap_or_else(|| failure.error(&mut self.source))
    }

    /// As `error_of`, for a grammar that has no contested choice and no context.
    pub(crate) fn error_without_search(&mut self, failure: Failure) -> Error {
        let offset = match failure {
            Failure::Refused(error) => return error,
            Failure::Syntax { at } => at,
            _ => self.source.content.length(),
        };
        let checked = self.check_length().and_then(|()| {
            let lead = straight::lead(&mut self.source, offset);
            self.recognize_after(&lead, Extent::Whole)
        });
        checked.err().unwrap_or_else(|| failure.error(&mut self.source))
    }

    /// As `error_of`, where a prefix was wanted.
    #[cold]
    pub(crate) fn error_in_prefix(&mut self, failure: Failure) -> Error {
        let checked = match failure {
            Failure::Refused(_) => Ok(()),
            Failure::Syntax { at } => self.recognize(at, Extent::Prefix),
            _ => self.longest_prefix().map(drop),
        };
        checked.err().unwrap_or_else(|| failure.error(&mut self.source))
    }

    /// All the parses.
    pub(crate) fn forest(&mut self) -> Result<Forest, Error> {
        let wording = self.wording;
        self.chart(|chart| grow(chart.with_forest(), wording))
    }

    /// As `forest`, with a node for every rule matched, in last place too. That can be quadratic.
    pub(crate) fn full_forest(&mut self) -> Result<Forest, Error> {
        let wording = self.wording;
        self.chart(|chart| grow(chart.with_forest().without_jumps(), wording))
    }

    /// The tape of the forest's next parse, as the rules are written.
    pub(crate) fn next_tape<'t>(
        &mut self,
        forest: &Forest,
        tapes: &'t mut Tapes,
    ) -> Option<Result<&'t [Branch], Error>> {
        let budget = Budget::new(self.settings.max_work, self.source.table);
        let tape = tapes.next(forest, self.source.table, budget)?;
        Some(tape.map_err(|exhausted| exhausted.error(&mut self.source)))
    }

    fn first_tape(&mut self, forest: &Forest, tapes: &mut Tapes) -> Result<Vec<Branch>, Error> {
        self.next_tape(forest, tapes).expect("a forest has a parse that goes round no cycle").map(Vec::from)
    }

    fn search_whole(&mut self, need: Need) -> Result<Result<Vec<Branch>, Miss>, Error> {
        if need != Need::Verdict {
            self.source.expect_to_reread(usize::MAX);
        }
        let found = self.search(|search, source| search.whole(source, need))?;
        Ok(found.unwrap_or(Err(Miss::NeedsChart { offset: 0 })))
    }

    fn search<T>(
        &mut self,
        work: impl FnOnce(&mut Search, &mut Source<'a>) -> T,
    ) -> Result<Option<T>, Error> {
        if self.settings.shortcuts.search {
            self.with_search(work).map(|(found, _)| Some(found))
        } else {
            Ok(None)
        }
    }

    /// Lets the search work within the user's limit, and also gives its number of steps.
    pub(super) fn with_search<T>(
        &mut self,
        work: impl FnOnce(&mut Search, &mut Source<'a>) -> T,
    ) -> Result<(T, u64), Error> {
        self.check_length()?;
        let limit = self.settings.max_work.unwrap_or(u64::MAX);
        let search = self.search.get_or_insert_with(|| Box::new(Search::new(self.settings.shortcuts)));
        // The other half is for the chart.
        search.most_steps = limit.saturating_sub(self.spent) / 2;
        let found = work(search, &mut self.source);
        let steps = search.take_steps();
        self.spent += steps;
        self.check_rounds()?;
        if self.spent > limit {
            Err(Exhausted { position: 0 }.error(&mut self.source))
        } else {
            Ok((found, steps))
        }
    }

    /// Runs the chart without a forest. The search is quicker, so it leads up to `offset`.
    fn recognize(&mut self, offset: usize, extent: Extent) -> Result<(), Error> {
        self.check_length()?;
        self.source.begin_history();
        let lead = lead(&mut self.source, self.settings.shortcuts, offset);
        self.recognize_after(&lead, extent).and_then(|()| self.check_chart_is_allowed())
    }

    fn recognize_after(&mut self, lead: &Lead, extent: Extent) -> Result<(), Error> {
        let wording = self.wording;
        self.with_chart(|mut chart| {
            chart.begin_after(lead);
            chart.run(Filter::Key, |_| ())?;
            if chart.is_done() { Ok(()) } else { Err(Refusal::Error(wording.error(&mut chart, extent)?)) }
        })
    }

    /// Lets the chart read the input from its start.
    fn chart<T>(&mut self, work: impl FnOnce(Chart<'_, 'a>) -> Result<T, Refusal>) -> Result<T, Error> {
        self.check_length()?;
        self.check_chart_is_allowed()?;
        self.source.begin_history();
        self.with_chart(work)
    }

    fn with_chart<T>(&mut self, work: impl FnOnce(Chart<'_, 'a>) -> Result<T, Refusal>) -> Result<T, Error> {
        // The search's buffers can be as large as the input.
        self.search = None;
        let mut budget = self.budget();
        let answer = work(Chart::new(&mut self.source, &mut budget));
        self.spent += budget.spent();
        self.source.history = None;
        self.check_rounds()?;
        answer.map_err(|refusal| match refusal {
            Refusal::Error(error) => error,
            Refusal::Exhausted(exhausted) => exhausted.error(&mut self.source),
        })
    }

    /// Positions are stored in 32 bits, and gaps may double them.
    pub(crate) fn check_length(&mut self) -> Result<(), Error> {
        if self.source.content.length() <= i32::MAX as usize {
            return Ok(());
        }
        let message = String::from("an input of 2 GiB or more can be read only if it parses in one pass");
        Err(self.source.error(ErrorKind::TooComplex, 0..0, message))
    }

    /// A path that has had too many empty rounds has failed, which makes any answer unsure.
    fn check_rounds(&mut self) -> Result<(), Error> {
        self.source.overrun().map_or(Ok(()), |offset| Err(too_many_empty_rounds(&mut self.source, offset)))
    }

    fn check_chart_is_allowed(&mut self) -> Result<(), Error> {
        if self.settings.shortcuts.chart {
            Ok(())
        } else {
            Err(Exhausted { position: 0 }.error(&mut self.source))
        }
    }
}

fn grow(mut chart: Chart<'_, '_>, wording: Wording) -> Result<Forest, Refusal> {
    chart.run(Filter::Key, |_| ())?;
    match chart.take_forest() {
        Some(forest) => Ok(forest),
        None => Err(Refusal::Error(wording.error(&mut chart, Extent::Whole)?)),
    }
}
