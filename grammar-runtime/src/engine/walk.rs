//! Follows a tape through the table, to tell what the parse consists of.

use alloc::vec::Vec;
use core::mem::replace;

use crate::{
    source::Source,
    table::{Mark, Prediction, RETURN, RuleId, State},
};

const FOUND: &str = "an engine found this parse";

pub(crate) enum Event {
    /// A rule begins; in last place in its caller, if the flag is set.
    Enter(RuleId, bool),
    Exit,
    /// A terminal matched, from this position on.
    Terminal(usize),
    Mark(Mark),
    /// An entry of the tape was used.
    Choice,
}

/// Calls `visit` with each event of a parse that an engine found, and the position after it.
pub(crate) fn walk<'a>(
    source: &mut Source<'a>,
    tape: &[u16],
    mut visit: impl FnMut(&mut Source<'a>, Event, usize),
) {
    let table = source.table;
    let mut tape = tape.iter().copied();
    let mut returns = Vec::new();
    let mut position = 0;
    let mut state = table.rule(source.start()).entry;
    visit(source, Event::Enter(source.start(), true), position);
    loop {
        let key = source.key(position);
        let (event, next) = match table.state(state) {
            State::Terminal(terminal, next) => {
                let end = source.shift(terminal, position, key).expect(FOUND);
                (Some(Event::Terminal(replace(&mut position, end))), Some(next))
            }
            State::Error(_) => unreachable!("only generated rule functions read a repaired input"),
            State::Call(rule, next) => {
                returns.push(next);
                (Some(Event::Enter(rule, false)), Some(table.rule(rule).entry))
            }
            State::Jump(rule) => {
                returns.push(RETURN);
                (Some(Event::Enter(rule, true)), Some(table.rule(rule).entry))
            }
            State::Choice(choice, branches) => {
                let (event, branch) = match table.predict(choice, key) {
                    Prediction::One(branch) => (None, branch),
                    _ => (Some(Event::Choice), tape.next().expect(FOUND)),
                };
                (event, table.branch(branches, branch))
            }
            State::Look(.., next) => (None, Some(next)),
            State::Mark(mark, next) => (Some(Event::Mark(mark)), Some(next)),
            State::Return => (Some(Event::Exit), returns.pop()),
        };
        if let Some(event) = event {
            visit(source, event, position);
        }
        let Some(next) = next else { return };
        state = next;
    }
}
