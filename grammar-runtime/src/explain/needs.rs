//! Words what a partial parse needs next, and what comes after that in its rule.

use alloc::{format, string::String, vec::Vec};

use super::words;
use crate::{
    context::{self, Spot},
    engine::chart::{Chart, Item},
    source::{Local, Source},
    table::{Condition, END, Length, LexerId, Mark, RuleId, State, StateId, Table},
};

/// The most items of a rule that are shown after the one that is needed.
const AHEAD: usize = 4;

/// What an item waits for, if it waits.
pub(super) fn need(chart: &mut Chart<'_, '_>, item: Item) -> Option<String> {
    let table = chart.source.table;
    let why = match table.state(item.state) {
        State::Error { .. } => return None,
        State::Look { .. } | State::Condition { .. } if !chart.is_stuck(item) => return None,
        State::Look { .. } => " (which fails)".into(),
        State::Condition { condition, .. } => {
            let spot = Spot::new(chart.source, chart.position, item.env);
            complaint(chart.source, table.context().condition(condition), spot)
        }
        State::Terminal { terminal, .. } if table.has_context() && chart.lexers().len() > 1 => {
            let lexer = words::lexer(table, table.lexer_of(terminal));
            lexer.map_or(String::new(), |name| format!(" (by lexer `{name}`)"))
        }
        State::Mark { mark: Mark::Labelled { rule, .. }, .. } => {
            return Some(words::rule(table, RuleId(rule.into())));
        }
        _ => String::new(),
    };
    let (name, _) = symbol(table, item.state)?;
    Some(name + &why)
}

/// Why a condition fails.
fn complaint(source: &mut Source<'_>, condition: Condition, spot: Spot) -> String {
    let mut found = |lexer: LexerId| match context::token(source, lexer, spot) {
        token if token.key == END => String::from("the input ends"),
        token => {
            let text = source.content.text();
            format!("this is column {}", source.surroundings().columns.at(text, token.start))
        }
    };
    let why = match condition {
        Condition::Aligned { lexer } => {
            format!("the margin is column {}, but {}", spot.bounds.margin, found(lexer))
        }
        Condition::Indent { lexer, .. } => {
            format!("must be beyond the margin, column {}, but {}", spot.bounds.margin, found(lexer))
        }
        Condition::Widen { .. } => format!("that is at byte {}", spot.bounds.end),
        Condition::Take { length: Length::Read(slot) }
        | Condition::Narrow { length: Length::Read(slot), .. }
        | Condition::Same { slot, .. } => match source.local(spot.env, slot) {
            Some(Local::Number(length)) => format!("of length {length}"),
            Some(Local::Text { start, end }) => words::input(source, start..end),
            _ => "which fails".into(),
        },
        _ => "which fails".into(),
    };
    format!(" ({why})")
}

/// The `rest` after the item at a state.
pub(super) fn after(table: &Table, state: StateId) -> String {
    rest(table, symbol(table, state).and_then(|(_, next)| next))
}

/// The items from a state on, as far as there is only one way.
pub(super) fn rest(table: &Table, mut state: Option<StateId>) -> String {
    let (mut shown, mut count) = (String::new(), 0);
    while let Some(here) = state {
        state = match (table.state(here), symbol(table, here)) {
            (State::Return, _) => None,
            (_, Some((name, next))) if count < AHEAD => {
                (shown, count) = (shown + " " + &name, count + 1);
                next
            }
            (State::Mark { mark: Mark::Alternative(_), next } | State::Condition { next, .. }, None) => {
                Some(next)
            }
            _ => return shown + " ...",
        };
    }
    shown
}

/// How the item at a state is written, and the state after it. `None` if it is not written at all.
fn symbol(table: &Table, state: StateId) -> Option<(String, Option<StateId>)> {
    let (name, next) = match table.state(state) {
        State::Terminal { terminal, next } => (words::terminal(table, terminal), next),
        State::Call { rule, next } => (words::rule(table, rule), next),
        State::Jump { rule } => return Some((words::rule(table, rule), None)),
        State::Error { next, .. } => ("@error".into(), next),
        State::Look { wanted, terminals, next } => {
            let ids: Vec<_> = table.terminals_in(terminals).collect();
            let names = words::terminals(table, &ids, 3, " | ");
            (format!("{}({names})", if wanted { "&" } else { "!" }), next)
        }
        State::Condition { condition, next } => {
            let name = match table.context().condition(condition) {
                Condition::Aligned { .. } => "@aligned",
                Condition::Indent { .. } => "@indent",
                Condition::Narrow { .. } => "@sized",
                Condition::Widen { .. } => "the end of @sized",
                Condition::Number { .. } => "@number",
                Condition::Take { .. } => "@take",
                Condition::Same { .. } => "@same",
                Condition::Round { .. } => "a counted round",
                Condition::Look { wanted: true, .. } => "&(..)",
                Condition::Look { wanted: false, .. } => "!(..)",
                _ => return None,
            };
            (name.into(), next)
        }
        State::Choice { .. } | State::Mark { .. } | State::Return => return None,
    };
    Some((name, Some(next)))
}
