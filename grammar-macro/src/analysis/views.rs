//! What each choice must look at: one key, the keys of several lexers, or a column too.

use super::{
    condition::Condition,
    facts::Facts,
    first_follow::{self, Ahead, Sets, Sides},
    predict::{Prediction, Predictor, Row},
    states::{ChoiceId, State, States},
};
use crate::{
    lower::Grammar,
    terminal::{Crossing, Crossings, END, ERROR, Key, LexerId, Lexers, TerminalId, Terminals},
};

pub struct View {
    pub lexers: Lexers,
    /// Empty if one key predicts the choice. Otherwise one row, or one for each side of the margin.
    pub rows: Vec<Row>,
}

impl View {
    pub fn is_plain(&self) -> bool {
        self.rows.is_empty()
    }

    /// Whether it asks several lexers.
    fn is_mixed(&self) -> bool {
        !self.lexers.is_power_of_two()
    }

    /// The lexer of a plain view.
    pub fn lexer(&self) -> LexerId {
        self.lexers.trailing_zeros() as LexerId
    }
}

/// For each choice, its predictions and its view. Where that is not plain, the predictions sum it up:
/// a key has all the branches that may be left open with it.
pub fn predict(
    grammar: &Grammar<'_>,
    facts: &Facts,
    states: &States<'_, '_>,
    sets: &Sets,
) -> (Vec<Row>, Vec<View>) {
    let terminals = &grammar.terminals;
    let mut sided = None;
    if states.all.iter().any(tests_column) {
        sided = Some(first_follow::solve(grammar, facts, states, Sides::Apart));
    }
    let (predictor, crossings) = (Predictor::new(terminals), Crossings::new(terminals));
    let mut viewer = Viewer { terminals, states, predictor, crossings };
    let (mut predictions, mut views) = (Vec::new(), Vec::new());
    for (id, choice) in states.choices.iter().enumerate() {
        let branches = states.branch_sets(id, &sets.ahead);
        let mut row = viewer.predictor.row(&branches, 0);
        let mut view = View { lexers: 0, rows: Vec::new() };
        for set in &branches {
            view.lexers |= set.lexers;
        }
        if view.lexers == 0 {
            view.lexers = 1 << grammar.rules[choice.rule].lexer;
        }
        if let Some(sided) = &sided
            && (row.has_contest() || view.is_mixed())
        {
            viewer.add_sides(id, sided, &mut view, &mut row);
        }
        if view.is_mixed() {
            if view.rows.is_empty() {
                view.rows.push(row.clone());
            }
            viewer.add_crossings(&branches, &mut row);
        }
        predictions.push(row);
        views.push(view);
    }
    (predictions, views)
}

fn tests_column(state: &State<'_>) -> bool {
    matches!(state, State::Condition { condition: Condition::Aligned { .. } | Condition::Indent { .. }, .. })
}

struct Viewer<'a> {
    terminals: &'a Terminals<'a>,
    states: &'a States<'a, 'a>,
    predictor: Predictor<'a>,
    crossings: Crossings<'a>,
}

impl Viewer<'_> {
    /// Gives the view a row for each side of the margin, if that tells more than the key alone.
    fn add_sides(&mut self, choice: ChoiceId, sided: &Sets, view: &mut View, row: &mut Row) {
        let branches = self.states.branch_sets(choice, &sided.ahead);
        let mut rows = Vec::new();
        for side in 0..3 {
            rows.push(self.predictor.row(&branches, side * self.terminals.keys.count));
        }
        let helps = |(key, prediction): &(Key, Prediction)| {
            (prediction.is_shared() || view.is_mixed()) && rows.iter().any(|own| own.get(*key) != prediction)
        };
        if row.entries().iter().any(helps) {
            *row = worst(&rows);
            view.rows = rows;
        }
    }

    /// Adds to each key the branches that another lexer may find open at the same place.
    fn add_crossings(&mut self, sets: &[Ahead], row: &mut Row) {
        for a in 0..sets.len() {
            for b in 0..sets.len() {
                if a != b {
                    self.cross(sets, a, b, row);
                }
            }
        }
    }

    /// Adds the branch `b` to those keys of the branch `a` at which it may be open.
    fn cross(&mut self, sets: &[Ahead], a: usize, b: usize, row: &mut Row) {
        let (terminals, own, other) = (self.terminals, &sets[a], &sets[b]);
        let mut note = |key: Key, crossing: Crossing| {
            if crossing != Crossing::Nothing && key > ERROR && own.keys.contains(key.into()) {
                widen(row.entry(key), &[a, b], crossing == Crossing::Text);
            }
        };
        for id in own.terminals.iter() {
            let crossing = self.crossing(id, other);
            for &key in &terminals.keys.possible[id] {
                note(key, crossing);
            }
        }
        for lexer in 0..terminals.blocks.len() {
            if own.open >> lexer & 1 == 1 && other.open & !(1 << lexer) != 0 {
                for key in terminals.keys.of_lexers[lexer].clone() {
                    note(key, Crossing::Text);
                }
            }
        }
    }

    /// The most that a terminal has in common with what `other` reads under other lexers.
    fn crossing(&mut self, id: TerminalId, other: &Ahead) -> Crossing {
        let lexer = self.terminals.all[id].lexer;
        let mut crossing = Crossing::Nothing;
        for rival in other.terminals.iter() {
            if self.terminals.all[rival].lexer != lexer {
                crossing = crossing.max(self.crossings.between(id, rival));
            }
        }
        if other.keys.contains(END.into()) {
            // To a lexer that skips the terminal, the input seems to end.
            for ends in 0..self.terminals.blocks.len() {
                if ends != lexer && other.lexers >> ends & 1 == 1 && self.crossings.may_be_skipped(id, ends) {
                    return Crossing::Text;
                }
            }
        }
        if other.open & !(1 << lexer) != 0 { Crossing::Text } else { crossing }
    }
}

/// For each key, the prediction that leaves most open.
fn worst(rows: &[Row]) -> Row {
    let mut all = Row::default();
    for row in rows {
        for (key, own) in row.entries() {
            let worst = all.entry(*key);
            if !worst.is_shared() {
                if *own != Prediction::None {
                    *worst = own.clone();
                }
            } else if own.is_shared() {
                widen(worst, own.branches(), matches!(own, Prediction::Contested(_)));
            }
        }
    }
    all
}

/// Leaves more branches open.
fn widen(prediction: &mut Prediction, more: &[usize], is_contested: bool) {
    let mut branches = prediction.branches().to_vec();
    branches.extend_from_slice(more);
    branches.sort_unstable();
    branches.dedup();
    *prediction = if is_contested || matches!(prediction, Prediction::Contested(_)) {
        Prediction::Contested(branches)
    } else {
        Prediction::Disjoint(branches)
    };
}
