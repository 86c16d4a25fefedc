//! What each key says about each choice.

use std::collections::{HashMap, HashSet};

use super::{
    first_follow::Ahead,
    states::{State, States},
};
use crate::{
    lower::Grammar,
    terminal::{ERROR, Key, TerminalId, UNKNOWN},
};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Prediction {
    None,
    One(usize),
    /// These branches share the key, but no input begins with a terminal of two of them.
    Disjoint(Vec<usize>),
    /// These branches can begin with the same input.
    Contested(Vec<usize>),
}

impl Prediction {
    pub fn branches(&self) -> Vec<usize> {
        match self {
            Prediction::None => Vec::new(),
            Prediction::One(branch) => vec![*branch],
            Prediction::Disjoint(branches) | Prediction::Contested(branches) => branches.clone(),
        }
    }

    /// Whether some key leaves several branches. That of recovery does not count.
    pub fn has_contest(row: &[Prediction]) -> bool {
        let is_shared =
            |prediction: &Prediction| !matches!(prediction, Prediction::None | Prediction::One(_));
        row.iter().enumerate().any(|(key, prediction)| key != ERROR.into() && is_shared(prediction))
    }

    /// The keys at which one terminal does not settle a choice, with the branches there.
    pub fn conflicts(row: &[Prediction]) -> impl Iterator<Item = (Key, &[usize])> {
        (0..).zip(row).filter_map(|(key, prediction)| match prediction {
            Prediction::Contested(branches) if key != ERROR => Some((key, &branches[..])),
            _ => None,
        })
    }
}

impl States<'_, '_> {
    /// What can come next in each branch of a choice, in any of its copies.
    pub fn branch_sets(&self, choice: usize, ahead: &[Ahead]) -> Vec<Ahead> {
        let mut sets = Vec::new();
        for &state in &self.choices[choice].states {
            let State::Choice { branches, .. } = &self.all[state] else { continue };
            sets.resize(branches.len(), Ahead::default());
            for (set, branch) in sets.iter_mut().zip(branches) {
                branch.iter().for_each(|&branch| _ = set.absorb(&ahead[branch]));
            }
        }
        sets
    }
}

pub fn choices(grammar: &Grammar<'_>, states: &States<'_, '_>, ahead: &[Ahead]) -> Vec<Vec<Prediction>> {
    let terminals = grammar.terminals;
    let mut known = HashMap::new();
    let mut overlap = |a: TerminalId, b: TerminalId| {
        a == b || *known.entry((a.min(b), a.max(b))).or_insert_with(|| terminals.overlap(a, b))
    };
    let predict = |choice: usize| {
        let sets = states.branch_sets(choice, ahead);
        let mut row = vec![Prediction::None; terminals.keys.count];
        for (branch, set) in sets.iter().enumerate() {
            for key in set.keys.iter() {
                row[key] = match std::mem::replace(&mut row[key], Prediction::None) {
                    Prediction::None => Prediction::One(branch),
                    earlier => Prediction::Contested([earlier.branches(), vec![branch]].concat()),
                };
            }
        }
        for (key, prediction) in
            (0..).zip(&mut row).filter(|&(key, _)| key > UNKNOWN && terminals.lexer.is_none())
        {
            let Prediction::Contested(branches) = prediction else { continue };
            let at_key = |branch: usize| {
                sets[branch]
                    .terminals
                    .iter()
                    .filter(|&id| terminals.keys.possible[id].contains(&key))
                    .collect()
            };
            let tests: Vec<Vec<TerminalId>> = branches.iter().map(|&branch| at_key(branch)).collect();
            let mut pairs =
                tests.iter().enumerate().flat_map(|(index, a)| tests[..index].iter().map(move |b| (a, b)));
            if !pairs.any(|(a, b)| a.iter().any(|&x| b.iter().any(|&y| overlap(x, y)))) {
                *prediction = Prediction::Disjoint(std::mem::take(branches));
            }
        }
        row
    };
    (0..states.choices.len()).map(predict).collect()
}

/// The rule at which the predictions no longer fit the runtime's 15-bit numbers, if there is one.
pub fn overflow(states: &States<'_, '_>, predictions: &[Vec<Prediction>]) -> Option<usize> {
    const MOST: usize = 0x7f00;
    let (mut lists, mut size) = (HashSet::new(), 0);
    let mut overflows = |prediction: &Prediction| match prediction {
        Prediction::None => false,
        Prediction::One(branch) => *branch > MOST,
        _ => {
            let branches = prediction.branches();
            size += if lists.insert(branches.clone()) { branches.len() + 1 } else { 0 };
            size.max(branches[branches.len() - 1]) > MOST
        }
    };
    states
        .choices
        .iter()
        .zip(predictions)
        .find(|(_, row)| row.iter().any(&mut overflows))
        .map(|(choice, _)| choice.rule)
}
