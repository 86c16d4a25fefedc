//! Builds the tree of a parse from the events of a walk.
//!
//! Operators and left recursion are flat loops in the table. Their marks restore the nesting.

use alloc::vec::Vec;

use super::{
    flat::{Flat, Leaf, Node, Part, Words},
    legend::{Legend, Lexing},
    view::Tree,
};
use crate::{
    engine::{
        Aim, Engines, Failure,
        walk::{Event, Order, walk, walk_in, walk_written},
    },
    input::Content,
    source::Source,
    table::{Branch, Mark, RuleId, Table},
};

/// The tree of the first parse.
pub(crate) fn first(engines: &mut Engines<'_>, lexing: Lexing) -> Result<Flat, Failure> {
    engines.check_length()?;
    engines.aim_at(Aim::First)?;
    let mut builder = Builder::new(engines.source.table, usize::MAX);
    if engines.source.table.has_context() {
        walk(engines, Order::Loop, |event, _, _| builder.note(event))?;
    } else {
        walk_in::<false>(engines, Order::Loop, |event, _, _| builder.note(event))?;
    }
    Ok(builder.finish(&engines.source, lexing))
}

/// The tree of a parse from the chart.
pub(crate) fn of_tape(engines: &mut Engines<'_>, tape: &[Branch], lexing: Lexing) -> Tree {
    Tree::new(with_holders(engines, tape, usize::MAX, lexing).0)
}

/// As `of_tape`, and the nodes within which the tape's entry with this number is read, innermost first.
pub(super) fn with_holders(
    engines: &mut Engines<'_>,
    tape: &[Branch],
    entry: usize,
    lexing: Lexing,
) -> (Flat, Vec<Node>) {
    let mut builder = Builder::new(engines.source.table, entry);
    walk_written(engines, tape, |event, _, _| builder.note(event));
    let holders = core::mem::take(&mut builder.holders);
    (builder.finish(&engines.source, lexing), holders)
}

/// A moment in the walk, by the lengths of the lists.
#[derive(Clone, Copy)]
struct Moment {
    orphans: u32,
    leaves: u32,
    choices: u32,
}

/// A rule being matched.
struct Frame {
    rule: RuleId,
    /// Where it began; in a chain, where its latest operand did.
    start: Moment,
    /// Where its last mark was, if it has had one. Marks make their own nodes.
    mark: Option<Moment>,
    /// The number of operators that were pending outside it.
    pending: u32,
    has_node: bool,
}

/// An operator that awaits its right operand.
struct Pending {
    power: u16,
    start: Moment,
}

struct Builder<'t> {
    table: &'t Table,
    nodes: Vec<Node>,
    leaves: Vec<Leaf>,
    /// Nodes whose parent has not ended. Siblings move to `nodes` together.
    orphans: Vec<Node>,
    frames: Vec<Frame>,
    pending: Vec<Pending>,
    choices: u32,
    sought_choice: usize,
    holders: Vec<Node>,
}

impl<'t> Builder<'t> {
    fn new(table: &'t Table, sought_choice: usize) -> Self {
        Builder {
            table,
            nodes: Vec::with_capacity(32),
            leaves: Vec::with_capacity(32),
            orphans: Vec::with_capacity(16),
            frames: Vec::with_capacity(16),
            pending: Vec::new(),
            choices: 0,
            sought_choice,
            holders: Vec::new(),
        }
    }

    #[inline(always)]
    fn note(&mut self, event: Event) {
        match event {
            Event::Enter { rule, .. } => {
                let has_node = !self.table.name(rule).is_empty() || self.frames.is_empty();
                let pending = self.pending.len() as u32;
                self.frames.push(Frame { rule, start: self.now(), mark: None, pending, has_node });
            }
            Event::Exit => match self.frames.pop() {
                Some(Frame { rule, start, mark: None, has_node: true, .. }) => {
                    _ = self.close(rule, start, self.now())
                }
                Some(frame @ Frame { mark: Some(_), .. }) => _ = self.fold(&frame, 0, self.now()),
                _ => {}
            },
            Event::Terminal(span, terminal) if !span.is_empty() => {
                self.leaves.push(Leaf::new(span, terminal))
            }
            Event::Mark(mark) => self.mark(mark),
            Event::Choice { is_contested, .. } => {
                self.choices = self.choices.wrapping_add(is_contested.into())
            }
            Event::Terminal(..) => {}
        }
    }

    #[inline]
    fn now(&self) -> Moment {
        Moment { orphans: self.orphans.len() as u32, leaves: self.leaves.len() as u32, choices: self.choices }
    }

    fn mark(&mut self, mark: Mark) {
        let Some(mut frame) = self.frames.pop_if(|frame| frame.has_node) else { return };
        match mark {
            Mark::Operator { left, right } | Mark::Labelled { left, right, .. } => {
                let sign = frame.mark.unwrap_or(frame.start);
                frame.start = if left > 0 { self.fold(&frame, left, sign) } else { sign };
                if right > 0 {
                    self.pending.push(Pending { power: right, start: frame.start });
                } else {
                    self.close(frame.rule, frame.start, self.now());
                }
                frame.mark = Some(self.now());
            }
            Mark::Round { rule, .. } => {
                frame.mark = Some(self.close(RuleId(rule.into()), frame.start, self.now()))
            }
            Mark::Alternative(_) => {}
        }
        self.frames.push(frame);
    }

    /// Gives the operand that ends at `end` to the pending operators that bind at least as tightly as
    /// `power`, and returns where the result starts.
    fn fold(&mut self, frame: &Frame, power: u16, mut end: Moment) -> Moment {
        let mut start = frame.start;
        while self.pending.len() > frame.pending as usize
            && let Some(operator) = self.pending.pop_if(|operator| operator.power >= power)
        {
            start = operator.start;
            end = self.close(frame.rule, start, end);
        }
        start
    }

    /// Makes a node of all between two moments, and returns the moment after it.
    #[inline]
    fn close(&mut self, rule: RuleId, start: Moment, end: Moment) -> Moment {
        let (first, children) = (self.nodes.len(), start.orphans as usize..end.orphans as usize);
        self.nodes.extend_from_slice(&self.orphans[children.clone()]);
        let node = Node {
            rule,
            children: Part::new(first..self.nodes.len()),
            leaves: Part { start: start.leaves, end: end.leaves },
        };
        if children.end == self.orphans.len() {
            self.orphans.truncate(children.start);
            self.orphans.push(node);
        } else {
            self.orphans.splice(children, [node]);
        }
        if (start.choices as usize..end.choices as usize).contains(&self.sought_choice) {
            self.holders.push(node);
        }
        Moment { orphans: start.orphans + 1, ..end }
    }

    /// The root is the last node.
    fn finish(mut self, source: &Source<'_>, lexing: Lexing) -> Flat {
        // A guard that changes its answer can stop a walk early.
        while !self.frames.is_empty() {
            self.note(Event::Exit);
        }
        self.nodes.append(&mut self.orphans);
        let words = match source.content {
            Content::Text(text) | Content::Bytes(text) => Words::Text(text.into()),
            Content::Tokens { .. } => {
                let mut words = Vec::with_capacity(self.leaves.len());
                for leaf in &mut self.leaves {
                    words.push(source.show(leaf.span.range()));
                    leaf.span = Part::new(source.outward(leaf.span.range()));
                }
                Words::Tokens(words)
            }
        };
        let legend = Legend::new(self.table, source.start, lexing);
        Flat { legend, nodes: self.nodes, leaves: self.leaves, flaws: Vec::new(), words }
    }
}
