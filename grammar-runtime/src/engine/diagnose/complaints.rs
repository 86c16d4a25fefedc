//! Words the conditions that have failed at a syntax error: lengths, numbers and repeated text.

use alloc::{format, string::String, vec::Vec};

use crate::{
    context::{self, Spot},
    engine::chart::Chart,
    source::{Local, Source},
    table::{Condition, Length, State},
    text,
};

pub(super) const END_OF_SIZED: &str = "the end of the sized part";
/// Ambiguity can give a condition as many values as the input has bytes.
const MOST_NAMES: usize = 1000;

/// What the conditions that failed have to say.
#[derive(Default)]
pub(super) struct Complaints {
    /// What they wanted, as `expected()` has it.
    pub names: Vec<String>,
    pub note: Option<String>,
}

pub(super) fn complaints(chart: &mut Chart<'_, '_>) -> Complaints {
    let (table, mut all) = (chart.source.table, Complaints::default());
    for index in 0..chart.items().len() {
        let item = chart.items()[index];
        if let State::Condition { condition, .. } = table.state(item.state)
            && chart.is_stuck(item)
        {
            let spot = Spot::new(chart.source, chart.position, item.env);
            all.add(chart.source, table.context().condition(condition), spot);
        }
    }
    all
}

impl Complaints {
    fn add(&mut self, source: &mut Source<'_>, condition: Condition, spot: Spot) {
        match condition {
            Condition::Take { length } | Condition::Narrow { length, .. } => {
                let length = match length {
                    Length::Fixed(length) => length,
                    Length::Read(slot) => match source.local(spot.env, slot) {
                        Some(Local::Number(length)) => length,
                        _ => 0,
                    },
                };
                self.add_name(bytes(length));
                self.add_note(why_not_taken(source, length, spot));
            }
            Condition::Widen { .. } => {
                let left = bytes(spot.bounds.end.saturating_sub(spot.offset));
                self.add_note(format!("its length leaves {left} more in the sized part"));
            }
            Condition::Same { slot, .. } => {
                if let Some(Local::Text { start, end }) = source.local(spot.env, slot) {
                    self.add_name(text::quoted_briefly(&source.content.text()[start..end]));
                }
            }
            Condition::Number { terminal, .. } => {
                if let Some(matched) = context::terminal(source, terminal, spot) {
                    self.add_note(why_no_number(&source.content.text()[matched.start..matched.end]));
                }
            }
            _ => {}
        }
    }

    fn add_name(&mut self, name: String) {
        if self.names.len() < MOST_NAMES {
            self.names.push(name);
        }
    }

    /// Keeps the greatest, as the order of the items must not matter.
    fn add_note(&mut self, note: String) {
        self.note = self.note.take().max(Some(note));
    }
}

fn why_not_taken(source: &Source<'_>, length: usize, spot: Spot) -> String {
    let left = source.content.length().min(spot.bounds.end).saturating_sub(spot.offset);
    if length <= left {
        return "they would end inside a character".into();
    }
    let end = if spot.is_in_sized() { END_OF_SIZED } else { "the end of input" };
    format!("there {} {left} before {end}", if left == 1 { "is" } else { "are" })
}

fn why_no_number(text: &[u8]) -> String {
    let is_too_large =
        !text.is_empty() && text.iter().all(u8::is_ascii_digit) && context::decimal(text).is_none();
    let verdict = if is_too_large { "is too large" } else { "is not a valid number" };
    format!("{} {verdict}", text::quoted_briefly(text))
}

fn bytes(count: usize) -> String {
    format!("{count} byte{}", if count == 1 { "" } else { "s" })
}
