//! Follows a parse through the table, to tell what it consists of.

use alloc::vec::Vec;
use core::ops::Range;

use super::{engines::Engines, failure::Failure};
use crate::{
    source::{Env, Site, Source},
    table::{Branch, ChoiceId, Mark, Prediction, RuleId, State, StateId, TerminalId},
};

/// Which copy of the states of left-recursive rules a tape is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    /// The chart's, in which a rule's choice comes before the rule that it begins with.
    Written,
    /// That of all else, which reads such rules from the inside out.
    Loop,
}

pub(crate) enum Event {
    /// A rule begins; `is_last` if nothing follows it in its caller.
    Enter {
        rule: RuleId,
        is_last: bool,
    },
    Exit,
    /// A terminal matched, or with `None` a condition. In an input without gaps, these are its offsets.
    Terminal(Range<usize>, Option<TerminalId>),
    Mark(Mark),
    /// A branch is taken; it is on the tape if the choice `is_contested`.
    Choice {
        choice: ChoiceId,
        branch: Branch,
        is_contested: bool,
    },
}

/// Calls `visit` with each event of the parse that the engines decide on, and where it happens.
/// It stops where the input turns out to have no parse.
#[inline]
pub(crate) fn walk(
    engines: &mut Engines<'_>,
    order: Order,
    visit: impl FnMut(Event, &mut Source<'_>, Site),
) -> Result<(), Failure> {
    walk_in::<true>(engines, order, visit)
}

/// As `walk`. Without `CONTEXT`, the grammar is known to have none.
#[inline]
pub(crate) fn walk_in<const CONTEXT: bool>(
    engines: &mut Engines<'_>,
    order: Order,
    mut visit: impl FnMut(Event, &mut Source<'_>, Site),
) -> Result<(), Failure> {
    let table = engines.source.table;
    let mut returns = Vec::with_capacity(32);
    let mut site = Site::START;
    let mut next = engines.source.next(site.position);
    let mut state = State::Jump { rule: engines.source.start };
    loop {
        let at = if CONTEXT && table.has_context() { site.position } else { next.start };
        let refusal = move || Failure::Syntax { at };
        let then = match state {
            State::Terminal { terminal, next: then } => {
                let matched = engines.source.shift_in::<CONTEXT>(terminal, site, next).ok_or_else(refusal)?;
                site.position = matched.end;
                next = engines.source.next(site.position);
                visit(Event::Terminal(matched.start..matched.end, Some(terminal)), &mut engines.source, site);
                then
            }
            State::Condition { .. } if !CONTEXT => return Err(refusal()),
            State::Condition { condition, next: then } => {
                let passage = engines.source.meet(condition, then, site).ok_or_else(refusal)?;
                site = passage.site;
                next = engines.source.next(site.position);
                visit(Event::Terminal(passage.start..site.position, None), &mut engines.source, site);
                passage.state
            }
            State::Error { next: then, .. } => {
                site.position = engines.source.skip_gap(site.position).ok_or_else(refusal)?;
                next = engines.source.next(site.position);
                then
            }
            State::Call { rule, .. } | State::Jump { rule } => {
                let then = if let State::Call { next, .. } = state { Some(next) } else { None };
                returns.push((then.unwrap_or(StateId::RETURN), site.env));
                if CONTEXT && site.env != Env::ROOT {
                    site.env = engines.source.inherited(site.env);
                }
                visit(Event::Enter { rule, is_last: then.is_none() }, &mut engines.source, site);
                let rule = table.rule(rule);
                if rule.needs_chart() {
                    engines.find_whole_tape()?;
                }
                rule.loop_entry().filter(|_| order == Order::Loop).unwrap_or(rule.entry)
            }
            State::Choice { choice, branches } => {
                let prediction = if CONTEXT {
                    engines.source.predict(choice, site, &mut next)
                } else {
                    table.predict(choice, next.key)
                };
                let (branch, is_contested) = match prediction {
                    Prediction::None => return Err(refusal()),
                    Prediction::One(branch) => (branch, false),
                    Prediction::Contested(candidates) => {
                        let after = returns.last().map_or(StateId::RETURN, |&(state, _)| state);
                        let branch = engines.decide(choice, site, next, after)?;
                        // On input with no parse, the script may be for another copy of a choice.
                        if !candidates.contains(&branch) {
                            return Err(refusal());
                        }
                        (branch, true)
                    }
                };
                visit(Event::Choice { choice, branch, is_contested }, &mut engines.source, site);
                table.branch(branches, branch).ok_or_else(refusal)?
            }
            State::Look { wanted, terminals, next: then } => {
                engines.source.look(wanted, terminals, site).then_some(then).ok_or_else(refusal)?
            }
            State::Mark { mark, next: then } => {
                visit(Event::Mark(mark), &mut engines.source, site);
                then
            }
            State::Return => {
                visit(Event::Exit, &mut engines.source, site);
                match returns.pop() {
                    Some((then, env)) if !returns.is_empty() => {
                        site.env = if CONTEXT { env } else { Env::ROOT };
                        then
                    }
                    _ => return if engines.source.sees(None, site) { Ok(()) } else { Err(refusal()) },
                }
            }
        };
        state = table.state(then);
    }
}

/// Walks the parse with a tape from the chart.
#[inline]
pub(crate) fn walk_written(
    engines: &mut Engines<'_>,
    tape: &[Branch],
    visit: impl FnMut(Event, &mut Source<'_>, Site),
) {
    engines.aside(|engines| {
        engines.follow(tape.iter().rev().copied().collect());
        // Only a guard or a `@scan` function that changes its answer can stop it.
        _ = walk(engines, Order::Written, visit);
    });
}
