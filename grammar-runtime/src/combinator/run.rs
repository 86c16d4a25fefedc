//! Builds the values of a hand-built parser, from the tape that the engines find.

use alloc::{rc::Rc, vec, vec::Vec};
use core::ops::Range;

use super::{
    node::{Matcher, Node},
    program::{Op, Program, Symbol},
    states::States,
};
use crate::{
    cursor::DEFAULT_MAX_DEPTH,
    engine::{
        Engines, Failure,
        walk::{Event, Order, walk},
    },
    table::{Mark, Table, TerminalId},
};

pub(super) struct Compiled<'i, I: ?Sized> {
    program: Program<'i, I>,
    states: States,
}

/// A parse in terms of the rules as they were written.
#[derive(Default)]
struct Parse {
    /// The alternative of each rule, as it begins. A loop has one more after each, `None` at its end.
    alternatives: Vec<Option<u32>>,
    terminals: Vec<Range<usize>>,
}

/// A rule in progress.
struct Open {
    /// Its place in [`Parse::alternatives`].
    slot: usize,
    depth: usize,
    /// Whether something follows it in the recursive rule around it, so that it is not a loop.
    is_inner: bool,
}

impl<'i, I: ?Sized> Compiled<'i, I> {
    pub fn new(start: &Rc<Node<'i, I>>) -> Self {
        let program = Program::new(start);
        Compiled { states: States::new(&program), program }
    }

    pub fn table(&self) -> &Table {
        &self.states.table
    }

    pub fn matcher(&self, terminal: TerminalId) -> &Matcher<'i, I> {
        self.program.matcher(terminal.index())
    }

    /// Leaves the value of the parse that is aimed at on the start node's stack.
    pub fn run(&self, input: &'i I, engines: &mut Engines<'_>) -> Result<(), Failure> {
        engines.find_whole_tape()?;
        self.reduce(input, self.unmerge(engines)?).ok_or(Failure::Syntax { at: 0 })
    }

    /// In the table an alternative is known only where it parts from the others, but its values
    /// must be built from its beginning.
    fn unmerge(&self, engines: &mut Engines<'_>) -> Result<Parse, Failure> {
        let max_depth = engines.settings.max_depth.unwrap_or(DEFAULT_MAX_DEPTH);
        let mut parse = Parse::default();
        let mut open: Vec<Open> = Vec::new();
        let mut too_deep = None;
        walk(engines, Order::Loop, |event, _, _| match (event, open.last_mut()) {
            (Event::Enter { rule, is_last }, caller) => {
                let is_inner = !is_last || caller.as_ref().is_some_and(|caller| caller.is_inner);
                let is_recursive = self.program.rules[rule.index()].is_recursive;
                let depth = caller.map_or(0, |caller| caller.depth) + usize::from(is_inner && is_recursive);
                if depth > max_depth {
                    too_deep.get_or_insert(parse.terminals.last().map_or(0, |span| span.end));
                }
                open.push(Open {
                    slot: parse.alternatives.len(),
                    depth,
                    is_inner: is_inner && !is_recursive,
                });
                parse.alternatives.push(None);
            }
            (Event::Exit, _) => _ = open.pop(),
            (Event::Terminal(span, _), _) => parse.terminals.push(span),
            (Event::Mark(Mark::Alternative(taken)), Some(rule)) => {
                parse.alternatives[rule.slot] = Some(taken)
            }
            (Event::Mark(_), Some(rule)) => {
                rule.slot = parse.alternatives.len();
                parse.alternatives.push(None);
            }
            _ => {}
        })?;
        too_deep.map_or(Ok(parse), |at| Err(Failure::TooDeep { at }))
    }

    fn reduce(&self, input: &'i I, parse: Parse) -> Option<()> {
        let mut terminals = parse.terminals.into_iter();
        let mut alternatives = parse.alternatives.into_iter();
        let mut next_ops =
            |rule: usize| Some(&self.program.rules[rule].alternatives[alternatives.next()?? as usize][..]);
        // Each rule in progress, what is left of its alternative, and whether that is a round just begun.
        let mut stack = vec![(0, next_ops(0)?, false)];
        let mut span = 0..0;
        while let Some((rule, ops, is_new_round)) = stack.last_mut() {
            match ops.split_off_first() {
                // The first symbol of a loop's round is the rule itself, whose value is there already.
                Some(Op::Match(_)) if core::mem::take(is_new_round) => {}
                Some(Op::Match(Symbol::Terminal(_))) => span = terminals.next()?,
                Some(&Op::Match(Symbol::Rule(callee))) => stack.push((callee, next_ops(callee)?, false)),
                Some(Op::Reduce { node, is_first }) => {
                    (node.reduce)(input, span.clone(), *is_first)?;
                    span.start = span.end;
                }
                None => {
                    if self.states.loops[*rule]
                        && let Some(round) = next_ops(*rule)
                    {
                        (*ops, *is_new_round) = (round, true);
                    } else {
                        stack.pop();
                    }
                }
            }
        }
        Some(())
    }
}
