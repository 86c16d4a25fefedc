//! Makes one text by walking through the table.

use alloc::vec::Vec;

use super::{draft::Draft, pieces::Text};
use crate::{
    grammar::Grammar,
    parser::Parser,
    table::{State, StateId, Terminal},
};

/// Makes the choices of a walk.
pub(super) trait Chooser {
    /// One of the branches of a choice. `returns` are the states at which the open calls go on.
    fn branch(&mut self, branches: &[StateId], returns: &[StateId], terminals: usize) -> Option<StateId>;
    fn text(&mut self, terminal: &Terminal) -> Vec<u8>;
    /// Whether a text with so many terminals is still wanted.
    fn allows(&mut self, _terminals: usize) -> bool {
        true
    }
    /// A count or a length.
    fn small(&mut self) -> usize;
}

/// A text that the parser may accept.
pub(super) struct Candidate {
    pub text: Vec<u8>,
    pub terminals: usize,
}

/// `None` if the walk has used up the `steps`, or cannot meet a condition.
pub(super) fn derive<I: Text + ?Sized, R: for<'i> Grammar<'i, I>>(
    parser: &Parser<I, R>,
    chooser: &mut impl Chooser,
    steps: &mut usize,
) -> Option<Candidate> {
    let table = parser.rules.table();
    let mut draft = Draft::new(table, |function, text| R::number(function, I::as_input(text)?));
    let (mut state, mut returns) = (table.rule(parser.start).entry, Vec::new());
    loop {
        *steps = steps.checked_sub(1 + draft.take_work())?;
        state = match table.state(state) {
            State::Terminal { .. } if !chooser.allows(draft.terminals() + 1) => return None,
            State::Terminal { terminal, next } => {
                draft.terminal(terminal, || chooser.text(table.terminal(terminal)));
                next
            }
            State::Call { rule, next } => {
                returns.push(next);
                table.rule(rule).entry
            }
            State::Jump { rule } => table.rule(rule).entry,
            State::Choice { branches, .. } => {
                let branches: Vec<StateId> = table.states_in(branches).map(|(_, next)| next).collect();
                chooser.branch(&branches, &returns, draft.terminals())?
            }
            State::Condition { condition, next } => {
                draft.meet(table.context().condition(condition), next, || chooser.small())?
            }
            State::Look { next, .. } | State::Mark { next, .. } => next,
            State::Error { .. } => return None,
            State::Return => match returns.pop() {
                Some(next) => next,
                None => return Some(Candidate { text: draft.text(), terminals: draft.terminals() }),
            },
        };
    }
}
