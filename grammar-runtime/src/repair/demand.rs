//! What an item of the chart waits for, as something that a fix could write.

use crate::{
    engine::chart::Item,
    source::{Local, Source},
    table::{Condition, Length, State, TerminalId},
};

/// How much further in a new block is put.
pub(super) const INDENT: usize = 4;
/// The most bytes that are made up for a `@take` or a `@sized`.
pub(super) const MOST_FILLER: usize = 1 << 12;

pub(super) enum Demand<'t> {
    Terminal(TerminalId),
    /// The text of a `@same`.
    Text(&'t [u8]),
    /// The bytes of a `@take` or a `@sized`. `is_fixed` if their number is written in the grammar.
    Bytes {
        length: usize,
        is_fixed: bool,
    },
    /// A column that an `@aligned` or an `@indent` would take.
    Column(usize),
}

impl<'t> Demand<'t> {
    pub fn of(source: &Source<'t>, item: Item) -> Option<Demand<'t>> {
        let condition = match source.table.state(item.state) {
            State::Terminal { terminal, .. } => return Some(Demand::Terminal(terminal)),
            State::Condition { condition, .. } => source.table.context().condition(condition),
            _ => return None,
        };
        Some(match condition {
            Condition::Number { terminal, .. } => Demand::Terminal(terminal),
            Condition::Aligned { .. } => Demand::Column(source.bounds(item.env).margin),
            Condition::Indent { .. } => Demand::Column(source.bounds(item.env).margin.saturating_add(INDENT)),
            Condition::Same { slot, .. } => {
                let Local::Text { start, end } = source.local(item.env, slot)? else { return None };
                Demand::Text(source.content.text().get(start..end)?)
            }
            Condition::Take { length } | Condition::Narrow { length, .. } => match length {
                Length::Fixed(length) => Demand::Bytes { length, is_fixed: true },
                Length::Read(slot) => {
                    let Local::Number(length) = source.local(item.env, slot)? else { return None };
                    Demand::Bytes { length, is_fixed: false }
                }
            },
            _ => return None,
        })
    }
}
