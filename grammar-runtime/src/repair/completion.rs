//! Closes what is open by the shortest way.
//!
//! The table says which terminal leads to the end soonest. It knows nothing of lookaheads, columns and
//! tokens that merge, so each is written into the draft and read back, and another is tried if that fails.

use alloc::{vec, vec::Vec};

use super::{
    choose::Outcome,
    demand::{Demand, INDENT, MOST_FILLER},
    draft::Fix,
    medium::Insertion,
    mender::{Mender, Stop},
    scout::{Mistake, is_at_end},
    spelling::Speller,
};
use crate::{
    engine::{
        Exhausted,
        chart::{Chart, Filter, Item, Moment},
    },
    sampling::{NEVER, cost_calls, cost_of, least_costs},
    set::insert_sorted,
    source::Supposition,
    table::{LexerId, TerminalId},
};

/// How many steps can be taken back, and how many ways on each has.
const BACKTRACK: usize = 16;
const WAYS: usize = 24;
/// The most bytes that are made up for a length which the grammar itself asks for.
const MOST_FIXED_FILLER: usize = 1 << 20;
/// The most words in a row that bring the end no nearer, as when each only lengthens the token before it.
const MOST_IDLE: usize = 6;

pub(super) struct Completion {
    /// Each is a terminal, with the skipped text before it.
    pub words: Vec<Insertion>,
    /// Whether the draft parses if it ends with them.
    pub is_whole: bool,
}

/// What some partial parse waits for.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    /// The fewest terminals that end the input, if this is the first.
    cost: u32,
    rank: usize,
    word: Word,
    lexer: LexerId,
    margin: usize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Word {
    Terminal(TerminalId),
    Text(Vec<u8>),
}

/// The draft as it is after some words.
struct Step {
    /// From here, the chart reads the last of them again, as the next may change it.
    before: Moment,
    /// Worst first.
    ways: Vec<Way>,
    /// The ways to write the best of those that have been taken out, worst first.
    spellings: Vec<Insertion>,
    /// The least cost that the best way has had so far, and how many words ago that was.
    least: u32,
    idle: usize,
}

enum Reading {
    Stuck,
    Whole,
    Open(Step),
}

impl Mender<'_, '_> {
    /// Closes what is open at the end of the input.
    pub(super) fn complete(&mut self, mistake: &Mistake) -> Result<Option<Outcome>, Stop> {
        let position = self.draft.given(mistake.position.max(self.draft.seam()));
        let end = self.draft.given.length();
        let completion = self.completion(position, usize::MAX)?;
        if !completion.is_whole {
            return Ok(None);
        }
        let mut fix = Fix { removed: position..end, inserted: Insertion::concat(&completion.words) };
        // The words may change the lexer, and with it what the text after the last terminal is.
        for at in [position, end] {
            let keeping = Fix::insertion(at, fix.inserted.clone());
            if position < end
                && self
                    .try_fixes(mistake, core::slice::from_ref(&keeping))?
                    .is_some_and(|trial| trial.is_done)
            {
                fix = keeping;
                break;
            }
        }
        self.push(fix);
        Ok(Some(Outcome::of_last_resort(self.read_whole()?)))
    }

    /// At most so many words that would close the input, if it ended at a given offset.
    pub(super) fn completion(&mut self, offset: usize, most: usize) -> Result<Completion, Exhausted> {
        if self.costs.is_empty() {
            self.costs = least_costs(self.scout.table, 0, &|terminal| self.speller.can_write(terminal));
        }
        let changes = self.draft.changes.len();
        self.push(Fix::removal(offset..self.draft.given.length()));
        let is_whole = self.close_all(most);
        let mut words = Vec::new();
        for change in &self.draft.changes[changes + 1..] {
            words.push(change.fix.inserted.clone());
        }
        self.draft.keep(changes);
        Ok(Completion { words, is_whole: is_whole? })
    }

    /// Pushes words, and says whether the draft then parses.
    fn close_all(&mut self, most: usize) -> Result<bool, Exhausted> {
        let (first_word, end) = (self.draft.changes.len(), self.draft.given.length());
        let Some(before) = self.scout.moment_before(self.draft.seam()).cloned() else { return Ok(false) };
        let first = match self.read_to_end(&before)? {
            Reading::Open(step) => step,
            other => return Ok(matches!(other, Reading::Whole)),
        };
        // The shortest input of a grammar can be exponential in its size.
        let least = first.ways.last().map_or(0, |way| way.cost as usize).min(most);
        let mut patience = if least > 16 * end + (1 << 16) { 0 } else { 32 * least + 256 };
        let mut steps = vec![first];
        while let Some(step) = steps.last_mut()
            && patience > 0
            && self.draft.changes.len() - first_word < most
        {
            let Some(word) = step.spellings.pop() else {
                match step.ways.pop() {
                    Some(way) => step.spellings = self.spellings(&way),
                    None if steps.len() == 1 => break,
                    None => {
                        steps.pop();
                        self.draft.pop();
                    }
                }
                continue;
            };
            patience -= 1;
            self.push(Fix::insertion(end, word));
            match self.read_to_end(&step.before)? {
                Reading::Whole => return Ok(true),
                Reading::Open(next) if next.least < step.least => steps.push(next),
                Reading::Open(next) if step.idle < MOST_IDLE => {
                    let next = Step { least: step.least, idle: step.idle + 1, ..next };
                    steps.push(next);
                }
                Reading::Open(_) | Reading::Stuck => _ = self.draft.pop(),
            }
            if steps.len() > BACKTRACK {
                steps.remove(0);
            }
        }
        Ok(false)
    }

    /// Reads the draft, which ends at its seam, from a moment on.
    fn read_to_end(&mut self, from: &Moment) -> Result<Reading, Exhausted> {
        let Mender { scout, draft, costs, speller, .. } = self;
        let seam = draft.seam();
        let is_word = draft.changes.last().is_some_and(|change| change.end() > change.at);
        scout.with_chart(draft, |chart, notes| {
            let (mut before, mut last, start) = (from.clone(), from.clone(), chart.checkpoint());
            chart.return_to(from);
            chart.close(Filter::Key)?;
            while chart.advance() {
                if last.reach < seam {
                    core::mem::swap(&mut before, &mut last);
                }
                chart.note_moment(&mut last);
                chart.close(Filter::Key)?;
            }
            if chart.position < seam && (is_word || !is_at_end(chart)) {
                chart.forget_calls(start);
                return Ok(Reading::Stuck);
            } else if chart.is_done() {
                return Ok(Reading::Whole);
            }
            let checkpoint = chart.checkpoint();
            chart.source.surroundings().supposition = Some(Supposition::AnyColumn);
            chart.return_to(&last);
            let closed = chart.close(Filter::Insertion);
            chart.source.surroundings().supposition = None;
            closed?;
            cost_calls(chart, costs, notes.call_costs);
            let ways = ways(chart, &last, speller, &|item| cost_of(item, costs, notes.call_costs));
            chart.forget_calls(checkpoint);
            let least = ways.last().map_or(NEVER, |way| way.cost);
            Ok(Reading::Open(Step { before, ways, spellings: Vec::new(), least, idle: 0 }))
        })
    }

    /// Worst first.
    fn spellings(&mut self, way: &Way) -> Vec<Insertion> {
        let end = self.draft.given.length();
        let words = match &way.word {
            Word::Terminal(terminal) => self.speller.ways(*terminal),
            Word::Text(text) => vec![Insertion::of_text(&text[..])],
        };
        let (separator, margin) = (self.speller.separator(way.lexer), vec![b' '; way.margin]);
        let starts_line = matches!(self.draft.byte_before(end), None | Some(b'\n' | b'\r'));
        let mut spellings = Vec::new();
        for word in &words {
            let after = |blanks: &[u8]| Insertion::of_text([blanks, &word.text].concat());
            if starts_line && way.margin > 0 {
                spellings.push(after(&margin));
            }
            let plain =
                self.speller.keep_apart(&mut self.draft, way.lexer, Fix::insertion(end, word.clone()));
            let is_apart = plain.inserted.length() > word.length() || separator.is_empty();
            spellings.push(plain.inserted);
            if !is_apart {
                spellings.push(after(separator));
            }
            if !starts_line && !separator.is_empty() && self.scout.table.has_context() {
                spellings.push(after(&[b"\n", &margin[..]].concat()));
            }
        }
        spellings.reverse();
        spellings
    }
}

/// The best of what the chart's items wait for, worst first. They have grown from those of `moment`.
fn ways(
    chart: &Chart<'_, '_>,
    moment: &Moment,
    speller: &Speller<'_>,
    cost: &dyn Fn(Item) -> u32,
) -> Vec<Way> {
    let (source, table) = (&*chart.source, chart.source.table);
    let mut new_margin = INDENT;
    for &(_, item) in &moment.arrivals {
        new_margin = new_margin.max(source.bounds(item.env).margin + INDENT);
    }
    let mut ways: Vec<Way> = Vec::new();
    for &item in chart.items() {
        let word = match Demand::of(source, item) {
            Some(Demand::Terminal(terminal)) => Word::Terminal(terminal),
            Some(Demand::Text(text)) if !text.is_empty() => Word::Text(text.into()),
            Some(Demand::Bytes { length: length @ 1.., is_fixed })
                if length <= MOST_FILLER || is_fixed && length <= MOST_FIXED_FILLER =>
            {
                Word::Text(vec![b'0'; length])
            }
            _ => continue,
        };
        // The way on that skips a terminal which can be empty is among the items too.
        let is_optional = matches!(word, Word::Terminal(terminal) if table.terminal(terminal).can_be_empty());
        let cost = cost(item).saturating_add(is_optional.into());
        if cost == NEVER || ways.get(WAYS - 1).is_some_and(|worst| worst.cost < cost) {
            continue;
        }
        let rank = if let Word::Terminal(terminal) = word { speller.rank(terminal) } else { 0 };
        let lexer = table.lexer_at(item.state).unwrap_or_default();
        let margin = source.bounds(item.env).margin;
        let margin = if margin >= Supposition::FAR_RIGHT { new_margin } else { margin };
        insert_sorted(&mut ways, Way { cost, rank, word, lexer, margin });
        ways.truncate(WAYS);
    }
    ways.reverse();
    ways
}
