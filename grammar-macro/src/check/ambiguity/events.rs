//! A parse of an example, as the events that a walk through the table meets.

use std::ops::Range;

use crate::{
    analysis::{ChoiceId, StateId},
    lower::{Operator, RuleId},
    terminal::TerminalId,
};

#[derive(Clone)]
pub enum Event {
    /// `call` is `None` for the start rule.
    Enter {
        rule: RuleId,
        call: Option<StateId>,
    },
    Exit,
    /// A terminal matches something.
    Word {
        terminal: TerminalId,
        span: Range<usize>,
    },
    Operator(Operator),
    Branch {
        choice: ChoiceId,
        branch: usize,
    },
}

#[derive(Clone, Default)]
pub struct Parse {
    pub events: Vec<Event>,
    pub forks: Vec<Fork>,
}

/// A choice at which several branches lead to a whole parse.
#[derive(Clone, Copy)]
pub struct Fork {
    pub choice: ChoiceId,
    /// The index of its event.
    pub event: usize,
    /// Which of those branches the parse takes, and how many there are.
    pub taken: usize,
    pub ways: usize,
}

/// A call in a parse.
#[derive(Clone, Copy)]
struct Match {
    rule: RuleId,
    start: usize,
    end: usize,
    /// How many calls had ended when it began.
    first_inner: usize,
}

impl Parse {
    /// A rule that derives itself in it without reading anything. No parser lists such a parse.
    pub fn circle(&self) -> Option<RuleId> {
        let (mut open, mut closed, mut at) = (Vec::new(), Vec::<Match>::new(), 0);
        for event in &self.events {
            match *event {
                Event::Enter { rule, .. } => {
                    open.push(Match { rule, start: at, end: at, first_inner: closed.len() });
                }
                Event::Word { ref span, .. } => at = span.end,
                Event::Exit => {
                    let outer = Match { end: at, ..open.pop()? };
                    for inner in &closed[outer.first_inner..] {
                        if inner.rule == outer.rule && inner.start == outer.start && inner.end == outer.end {
                            return Some(outer.rule);
                        }
                    }
                    closed.push(outer);
                }
                Event::Operator(_) | Event::Branch { .. } => {}
            }
        }
        None
    }
}
