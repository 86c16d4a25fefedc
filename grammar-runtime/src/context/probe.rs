//! Lookahead over any item: whether some match of it begins at a spot.
//!
//! The item has no recursion, so its states have no calls, and it can be searched depth first. Long
//! searches remember their choices, which keeps a lookahead at every place of the input linear.

use alloc::vec::Vec;

use super::{conditions, spot::Spot, tokens};
use crate::{
    source::{Passage, Probe, ProbedChoice, Site, Source, Supposition},
    table::{Condition, END, ListId, State, StateId},
};

/// A search that meets fewer choices than this is quicker to run again than to remember.
const WORTH_REMEMBERING: usize = 32;

/// Where a condition leads, if it holds. The position is an offset.
pub(super) fn meet(
    source: &mut Source<'_>,
    condition: Condition,
    next: StateId,
    spot: Spot,
) -> Option<Passage> {
    let Condition::Look { wanted, entry } = condition else {
        return conditions::pass(source, condition, next, spot);
    };
    // What a `!` fails to find is nothing that the input lacks.
    let history = source.history.take_if(|_| !wanted);
    // To suppose the column that is wanted must not make a `!@aligned` fail.
    let supposed = source.surroundings().supposition.take_if(|own| !wanted && *own == Supposition::AnyColumn);
    let is_there = finds(source, entry, spot);
    if supposed.is_some() {
        source.surroundings().supposition = supposed;
    }
    source.history = source.history.take().or(history);
    let site = Site { position: spot.offset, env: spot.env };
    (is_there == wanted).then_some(Passage { state: next, start: spot.offset, site })
}

/// Whether the lookahead with this first state has a match.
pub(crate) fn finds(source: &mut Source<'_>, entry: StateId, spot: Spot) -> bool {
    let probes = &mut source.surroundings().probes;
    let is_nested = core::mem::replace(&mut probes.is_busy, true);
    if !is_nested && spot.offset >= probes.horizon {
        probes.outcomes.clear();
    }
    let mut search = Search { open: core::mem::take(&mut probes.spare), choices: 0 };
    let mut next = Some(Probe { state: entry, offset: spot.offset, env: spot.env });
    let is_found = loop {
        let Some(probe) = next else { break false };
        match run(source, probe) {
            Outcome::Matched => break true,
            Outcome::Failed => {}
            Outcome::Choice(at, branches) => match source.surroundings().probes.outcomes.get(at) {
                Some(true) => break true,
                Some(false) => {}
                None => {
                    search.choices += 1;
                    search.open.push(ProbedChoice { at, branches, tried: 0 });
                }
            },
        }
        next = search.next_branch(source);
    };
    while let Some(choice) = search.open.pop() {
        search.remember(source, choice.at, true);
    }
    let probes = &mut source.surroundings().probes;
    (probes.spare, probes.is_busy) = (search.open, is_nested);
    is_found
}

enum Outcome {
    Matched,
    Failed,
    Choice(Probe, ListId),
}

/// Goes on for as long as there is one way.
fn run(source: &mut Source<'_>, mut probe: Probe) -> Outcome {
    let context = source.table.context();
    loop {
        let spot = Spot::new(source, probe.offset, probe.env);
        let then = match context.lookaheads[probe.state.index()] {
            State::Terminal { terminal, next } => {
                let matched = tokens::terminal(source, terminal, spot);
                if matched.is_none()
                    && source.history.is_some()
                    && tokens::token(source, context.lexer_of(terminal), spot).key == END
                {
                    spot.note_cut_short(source);
                }
                matched.map(|matched| Probe { state: next, offset: matched.end, ..probe })
            }
            State::Look { wanted, terminals, next } => {
                tokens::look(source, wanted, terminals, spot).then_some(Probe { state: next, ..probe })
            }
            State::Condition { condition, next } => meet(source, context.condition(condition), next, spot)
                .map(|Passage { state, site, .. }| Probe { state, offset: site.position, env: site.env }),
            State::Choice { branches, .. } => return Outcome::Choice(probe, branches),
            State::Return => return Outcome::Matched,
            State::Call { .. } | State::Jump { .. } | State::Error { .. } | State::Mark { .. } => None,
        };
        let Some(then) = then else { return Outcome::Failed };
        probe = then;
    }
}

struct Search {
    /// The choices on the present path.
    open: Vec<ProbedChoice>,
    /// How many it has met.
    choices: usize,
}

impl Search {
    fn next_branch(&mut self, source: &mut Source<'_>) -> Option<Probe> {
        loop {
            let choice = self.open.last_mut()?;
            let (at, branch) = (choice.at, source.table.nth_state(choice.branches, choice.tried));
            choice.tried += 1;
            if let Some(state) = branch {
                return Some(Probe { state, ..at });
            }
            self.open.pop();
            self.remember(source, at, false);
        }
    }

    fn remember(&self, source: &mut Source<'_>, at: Probe, has_match: bool) {
        if self.choices >= WORTH_REMEMBERING {
            let probes = &mut source.surroundings().probes;
            probes.outcomes.insert(at, has_match);
            probes.horizon = probes.horizon.max(at.offset + 1);
        }
    }
}
