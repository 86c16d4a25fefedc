//! What each choice must look at: one key, the keys of several lexers, or a column too.

use super::{
    condition::Condition,
    facts::Facts,
    first_follow::{self, Ahead, Sets, Sides},
    predict::{Prediction, Predictor, Row},
    states::{State, States},
};
use crate::vecs::PushAll;
use crate::{
    lower::Grammar,
    terminal::{Crossing, Crossings, END, ERROR, Key, LexerId, Lexers, Terminals},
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
    let has_columns = states.all.iter().any(|state| {
        matches!(
            state,
            State::Condition { condition: Condition::Aligned { .. } | Condition::Indent { .. }, .. }
        )
    });
    let sided = has_columns.then(|| first_follow::solve(grammar, facts, states, Sides::Apart));
    let (mut predictor, mut crossings) = (Predictor::new(terminals), Crossings::new(terminals));
    let one = |choice: usize| {
        let branches = states.branch_sets(choice, &sets.ahead);
        let mut row = predictor.row(&branches, 0);
        let lexers = match branches.iter().fold(0, |lexers, set| lexers | set.lexers) {
            0 => 1 << grammar.rules[states.choices[choice].rule].lexer,
            lexers => lexers,
        };
        let mut rows = Vec::new();
        if let Some(sided) = sided.as_ref().filter(|_| row.has_contest() || !lexers.is_power_of_two()) {
            let branches = states.branch_sets(choice, &sided.ahead);
            rows.push_all((0..3).map(|side| predictor.row(&branches, side * terminals.keys.count)));
            let helps = |(key, prediction): &(Key, Prediction)| {
                let is_open = prediction.branches().len() > 1 || !lexers.is_power_of_two();
                is_open && rows.iter().any(|own: &Row| own.get(*key) != prediction)
            };
            if row.entries().iter().any(helps) { row = worst(&rows) } else { rows.clear() }
        }
        if !lexers.is_power_of_two() {
            if rows.is_empty() {
                rows.push(row.clone());
            }
            add_crossings(terminals, &mut crossings, &branches, &mut row);
        }
        (row, View { lexers, rows })
    };
    (0..states.choices.len()).map(one).unzip()
}

/// For each key, the prediction that leaves most open.
fn worst(rows: &[Row]) -> Row {
    let mut all = Row::default();
    for row in rows {
        for (key, own) in row.entries() {
            let worst = all.entry(*key);
            match (&*worst, own) {
                (_, Prediction::None)
                | (Prediction::Contested(_) | Prediction::Disjoint(_), Prediction::One(_)) => {}
                (Prediction::None | Prediction::One(_), _) => *worst = own.clone(),
                _ => widen(worst, &own.branches(), matches!(own, Prediction::Contested(_))),
            }
        }
    }
    all
}

/// Leaves more branches open.
fn widen(prediction: &mut Prediction, more: &[usize], is_contested: bool) {
    let mut branches = [&prediction.branches(), more].concat();
    branches.sort_unstable();
    branches.dedup();
    *prediction = if is_contested || matches!(prediction, Prediction::Contested(_)) {
        Prediction::Contested(branches)
    } else {
        Prediction::Disjoint(branches)
    };
}

/// Adds to each key the branches that another lexer may find open at the same place.
fn add_crossings(terminals: &Terminals<'_>, crossings: &mut Crossings<'_>, sets: &[Ahead], row: &mut Row) {
    for (a, own) in sets.iter().enumerate() {
        for (b, other) in sets.iter().enumerate().filter(|&(b, _)| b != a) {
            let mut note = |keys: &mut dyn Iterator<Item = Key>, crossing: Crossing| {
                for key in keys.filter(|&key| {
                    crossing != Crossing::Nothing && key > ERROR && own.keys.contains(key.into())
                }) {
                    widen(row.entry(key), &[a, b], crossing == Crossing::Text);
                }
            };
            for id in own.terminals.iter() {
                let lexer = terminals.all[id].lexer;
                let foreign = other.terminals.iter().filter(|&other| terminals.all[other].lexer != lexer);
                let mut crossing =
                    foreign.map(|other| crossings.between(id, other)).max().unwrap_or(Crossing::Nothing);
                let ending = (0..terminals.blocks.len())
                    .filter(|&ends| ends != lexer && other.lexers >> ends & 1 == 1);
                let seems_to_end = other.keys.contains(END.into())
                    && ending.into_iter().any(|ends| crossings.may_be_skipped(id, ends));
                if seems_to_end || other.open & !(1 << lexer) != 0 {
                    crossing = Crossing::Text;
                }
                note(&mut terminals.keys.possible[id].iter().copied(), crossing);
            }
            for lexer in (0..terminals.blocks.len())
                .filter(|&lexer| own.open >> lexer & 1 == 1 && other.open & !(1 << lexer) != 0)
            {
                note(&mut terminals.keys.of_lexers[lexer].clone(), Crossing::Text);
            }
        }
    }
}
