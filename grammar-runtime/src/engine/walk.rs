//! Follows a parse through the table, to tell what it consists of.

use alloc::vec::Vec;
use core::ops::Range;

use super::{engines::Engines, failure::Failure};
use crate::table::{Branch, END, Key, Mark, Prediction, RuleId, State, StateId};

/// Which copy of the states of left-recursive rules a tape is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// A terminal matched. In an input without gaps, these are its offsets.
    Terminal(Range<usize>),
    Mark(Mark),
    /// A branch is taken; it is on the tape if the choice `is_contested`.
    Choice {
        branch: Branch,
        is_contested: bool,
    },
}

/// Calls `visit` with each event of the parse that the engines decide on, and the key that comes
/// next. It stops where the input turns out to have no parse.
#[inline]
pub(crate) fn walk(
    engines: &mut Engines<'_>,
    order: Order,
    mut visit: impl FnMut(Event, Key),
) -> Result<(), Failure> {
    let table = engines.source.table;
    let mut returns = Vec::with_capacity(32);
    let mut position = 0;
    let mut next = engines.source.next(position);
    let mut state = State::Jump { rule: engines.source.start };
    loop {
        let refusal = move || Failure::Syntax { at: next.start };
        let then = match state {
            State::Terminal { terminal, next: then } => {
                position = engines.source.shift(terminal, position, next).ok_or_else(refusal)?;
                let span = next.start..position;
                next = engines.source.next(position);
                visit(Event::Terminal(span), next.key);
                then
            }
            State::Error { next: then } => {
                position = engines.source.skip_gap(position).ok_or_else(refusal)?;
                next = engines.source.next(position);
                then
            }
            State::Call { rule, .. } | State::Jump { rule } => {
                let then = if let State::Call { next, .. } = state { Some(next) } else { None };
                returns.push(then.unwrap_or(StateId::RETURN));
                visit(Event::Enter { rule, is_last: then.is_none() }, next.key);
                let rule = table.rule(rule);
                if rule.needs_chart() {
                    engines.find_whole_tape()?;
                }
                rule.loop_entry().filter(|_| order == Order::Loop).unwrap_or(rule.entry)
            }
            State::Choice { choice, branches } => {
                let (branch, is_contested) = match table.predict(choice, next.key) {
                    Prediction::None => return Err(refusal()),
                    Prediction::One(branch) => (branch, false),
                    Prediction::Contested(candidates) => {
                        let after = returns.last().copied().unwrap_or(StateId::RETURN);
                        let branch = engines.decide(choice, position, next, after)?;
                        // On input with no parse, the script may be for another copy of a choice.
                        if !candidates.contains(&branch) {
                            return Err(refusal());
                        }
                        (branch, true)
                    }
                };
                visit(Event::Choice { branch, is_contested }, next.key);
                table.branch(branches, branch).ok_or_else(refusal)?
            }
            State::Look { wanted, terminals, next: then } => {
                engines.source.look(wanted, terminals, position).then_some(then).ok_or_else(refusal)?
            }
            State::Mark { mark, next: then } => {
                visit(Event::Mark(mark), next.key);
                then
            }
            State::Return => {
                visit(Event::Exit, next.key);
                match returns.pop() {
                    Some(then) if !returns.is_empty() => then,
                    _ => return if next.key == END { Ok(()) } else { Err(refusal()) },
                }
            }
        };
        state = table.state(then);
    }
}

/// Walks the parse with a tape from the chart.
#[inline]
pub(crate) fn walk_written(engines: &mut Engines<'_>, tape: &[Branch], visit: impl FnMut(Event, Key)) {
    engines.aside(|engines| {
        engines.follow(tape.iter().rev().copied().collect());
        // Only a guard or a `@scan` function that changes its answer can stop it.
        _ = walk(engines, Order::Written, visit);
    });
}
