//! What each key says about each choice.

use std::collections::{HashMap, HashSet};

use super::{
    first_follow::Ahead,
    states::{State, States},
};
use crate::terminal::{ERROR, Key, TerminalId, Terminals};
use crate::vecs::CollectVec;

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

    fn is_shared(&self) -> bool {
        matches!(self, Prediction::Disjoint(_) | Prediction::Contested(_))
    }
}

/// What each key says about one choice. It holds only the keys that allow a branch, in order.
#[derive(Clone, Default)]
pub struct Row(Vec<(Key, Prediction)>);

impl Row {
    pub fn get(&self, key: Key) -> &Prediction {
        self.index(key).map_or(&Prediction::None, |index| &self.0[index].1)
    }

    pub fn entry(&mut self, key: Key) -> &mut Prediction {
        let index = self.index(key).unwrap_or_else(|index| {
            self.0.insert(index, (key, Prediction::None));
            index
        });
        &mut self.0[index].1
    }

    fn index(&self, key: Key) -> Result<usize, usize> {
        match self.0.last() {
            Some(&(last, _)) if key <= last => self.0.binary_search_by_key(&key, |&(own, _)| own),
            _ => Err(self.0.len()),
        }
    }

    pub fn entries(&self) -> &[(Key, Prediction)] {
        &self.0
    }

    /// Whether some key leaves several branches. That of recovery does not count.
    pub fn has_contest(&self) -> bool {
        self.0.iter().any(|(key, prediction)| prediction.is_shared() && *key != ERROR)
    }

    /// The keys at which one terminal does not settle the choice, with the branches there.
    pub fn conflicts(&self) -> impl Iterator<Item = (Key, &[usize])> {
        self.0.iter().filter_map(|(key, prediction)| match prediction {
            Prediction::Contested(branches) if *key != ERROR => Some((*key, &branches[..])),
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

/// Predicts choices whose terminals are all read by one lexer.
pub struct Predictor<'t> {
    terminals: &'t Terminals<'t>,
    overlaps: HashMap<(TerminalId, TerminalId), bool>,
}

impl<'t> Predictor<'t> {
    pub fn new(terminals: &'t Terminals<'t>) -> Self {
        Predictor { terminals, overlaps: HashMap::new() }
    }

    /// What each key says, given the set of each branch. The keys are those from `first` on in the sets.
    pub fn row(&mut self, sets: &[Ahead], first: usize) -> Row {
        let (mut row, keys) = (Row::default(), first..first + self.terminals.keys.count);
        for (branch, set) in sets.iter().enumerate() {
            for key in set.keys.iter().filter(|key| keys.contains(key)) {
                let prediction = row.entry((key - first) as Key);
                *prediction = match prediction {
                    Prediction::None => Prediction::One(branch),
                    _ => Prediction::Contested([prediction.branches(), vec![branch]].concat()),
                };
            }
        }
        for (key, prediction) in &mut row.0 {
            if let Prediction::Contested(branches) = prediction
                && self.are_disjoint(sets, branches, *key)
            {
                *prediction = Prediction::Disjoint(std::mem::take(branches));
            }
        }
        row
    }

    fn are_disjoint(&mut self, sets: &[Ahead], branches: &[usize], key: Key) -> bool {
        let terminals = self.terminals;
        let is_in_place =
            terminals.keys.lexer_of(key.into()).is_some_and(|lexer| terminals.lexers[lexer].is_none());
        if !is_in_place || branches.iter().any(|&branch| sets[branch].open != 0) {
            return false;
        }
        let at_key = |branch: usize| {
            sets[branch]
                .terminals
                .iter()
                .filter(|&id| terminals.keys.possible[id].contains(&key))
                .collect_vec()
        };
        let mut overlap = |a: TerminalId, b: TerminalId| {
            a == b || *self.overlaps.entry((a.min(b), a.max(b))).or_insert_with(|| terminals.overlap(a, b))
        };
        let tests: Vec<Vec<TerminalId>> = branches.iter().map(|&branch| at_key(branch)).collect_vec();
        let mut pairs =
            tests.iter().enumerate().flat_map(|(index, a)| tests[..index].iter().map(move |b| (a, b)));
        !pairs.any(|(a, b)| a.iter().any(|&x| b.iter().any(|&y| overlap(x, y))))
    }
}

/// The rule at which the predictions no longer fit the runtime's 15-bit numbers, if there is one.
/// Each row comes with its rule.
pub fn overflow<'p>(mut rows: impl Iterator<Item = (usize, &'p Row)>) -> Option<usize> {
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
    rows.find(|(_, row)| row.0.iter().any(|(_, prediction)| overflows(prediction))).map(|(rule, _)| rule)
}
