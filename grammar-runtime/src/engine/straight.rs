//! Finds a lead for a grammar that has no contested choice and no context. The search can do that too, but
//! this keeps it out of the programs of such grammars.

use alloc::vec::Vec;

use super::search::Lead;
use crate::{
    source::{Env, Site, Source},
    table::{Recursion, State, StateId},
};

/// Goes towards an offset, as far as the input parses.
pub(super) fn lead(source: &mut Source<'_>, mut offset: usize) -> Lead {
    loop {
        source.begin_history();
        match run(source, offset) {
            Ok(lead) => return lead,
            Err(reached) => offset = reached,
        }
    }
}

/// If the input stops parsing before `offset`, it says where.
fn run(source: &mut Source<'_>, offset: usize) -> Result<Lead, usize> {
    let table = source.table.steps();
    let (mut state, mut site) = (table.rule(source.start).entry, Site::START);
    let mut returns: Vec<(StateId, Env)> = Vec::new();
    let mut next = source.next(0);
    while next.start < offset {
        state = match *table.state(state) {
            State::Terminal { terminal, next: then } => {
                site.position = source.shift_in::<false>(terminal, site, next).ok_or(next.start)?.end;
                next = source.next(site.position);
                then
            }
            State::Choice { choice, branches } => table
                .settle(choice, next.key)
                .and_then(|branch| table.branch(branches, branch))
                .ok_or(next.start)?,
            State::Call { rule, .. } | State::Jump { rule }
                if !matches!(table.rule(rule).recursion, Recursion::None) =>
            {
                return Err(next.start);
            }
            State::Call { rule, next: then } => {
                returns.push((then, Env::ROOT));
                table.rule(rule).entry
            }
            State::Jump { rule } => table.rule(rule).entry,
            State::Return => returns.pop().ok_or(next.start)?.0,
            State::Look { wanted, terminals, next: then } if source.look(wanted, terminals, site) => then,
            State::Mark { next: then, .. } => then,
            State::Look { .. } | State::Condition { .. } | State::Error { .. } => return Err(next.start),
        };
    }
    Ok(Lead { state, site, returns })
}
