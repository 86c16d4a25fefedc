//! What each key says about each choice.

use super::{
    first_follow::Ahead,
    states::{ChoiceId, States},
};
use crate::{
    hash::{Map, Set},
    terminal::{ERROR, Key, TerminalId, Terminals},
};

#[derive(Clone, PartialEq, Eq)]
pub enum Prediction {
    None,
    One(usize),
    /// These branches share the key, but no input begins with a terminal of two of them.
    Disjoint(Vec<usize>),
    /// These branches can begin with the same input.
    Contested(Vec<usize>),
}

impl Prediction {
    pub fn branches(&self) -> &[usize] {
        match self {
            Prediction::None => &[],
            Prediction::One(branch) => std::slice::from_ref(branch),
            Prediction::Disjoint(branches) | Prediction::Contested(branches) => branches,
        }
    }

    /// Whether it leaves several branches.
    pub fn is_shared(&self) -> bool {
        matches!(self, Prediction::Disjoint(_) | Prediction::Contested(_))
    }
}

/// What each key says about one choice. It holds only the keys that allow a branch, in order.
#[derive(Clone, Default)]
pub struct Row(Vec<(Key, Prediction)>);

impl Row {
    pub fn get(&self, key: Key) -> &Prediction {
        match self.index(key) {
            Ok(index) => &self.0[index].1,
            Err(_) => &Prediction::None,
        }
    }

    pub fn entry(&mut self, key: Key) -> &mut Prediction {
        let index = match self.index(key) {
            Ok(index) => index,
            Err(index) => {
                self.0.insert(index, (key, Prediction::None));
                index
            }
        };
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
    pub fn branch_sets(&self, choice: ChoiceId, ahead: &[Ahead]) -> Vec<Ahead> {
        let mut sets = Vec::new();
        for &state in &self.choices[choice].states {
            let branches = self.all[state].branches();
            sets.resize(branches.len(), Ahead::default());
            for (branch, &first) in branches.iter().enumerate() {
                if let Some(first) = first {
                    sets[branch].absorb(&ahead[first]);
                }
            }
        }
        sets
    }
}

/// Predicts choices whose terminals are all read by one lexer.
pub struct Predictor<'t> {
    terminals: &'t Terminals<'t>,
    overlaps: Map<(TerminalId, TerminalId), bool>,
}

impl<'t> Predictor<'t> {
    pub fn new(terminals: &'t Terminals<'t>) -> Self {
        Predictor { terminals, overlaps: Map::default() }
    }

    /// What each key says, given the set of each branch. The keys are those from `first` on in the sets.
    pub fn row(&mut self, sets: &[Ahead], first: usize) -> Row {
        let (mut row, keys) = (Row::default(), first..first + self.terminals.keys.count);
        for (branch, set) in sets.iter().enumerate() {
            for key in set.keys.iter() {
                if !keys.contains(&key) {
                    continue;
                }
                let prediction = row.entry((key - first) as Key);
                match prediction {
                    Prediction::None => *prediction = Prediction::One(branch),
                    Prediction::One(other) => *prediction = Prediction::Contested(vec![*other, branch]),
                    Prediction::Disjoint(branches) | Prediction::Contested(branches) => branches.push(branch),
                }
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
        // The terminals that the branches so far can begin with at this key.
        let mut earlier = Vec::new();
        for &branch in branches {
            let count = earlier.len();
            for id in sets[branch].terminals.iter() {
                if !terminals.keys.possible[id].contains(&key) {
                    continue;
                }
                if earlier[..count].iter().any(|&other| self.overlap(id, other)) {
                    return false;
                }
                earlier.push(id);
            }
        }
        true
    }

    fn overlap(&mut self, a: TerminalId, b: TerminalId) -> bool {
        if a == b {
            return true;
        }
        let pair = (a.min(b), a.max(b));
        if let Some(&known) = self.overlaps.get(&pair) {
            return known;
        }
        let overlaps = self.terminals.overlap(a, b);
        self.overlaps.insert(pair, overlaps);
        overlaps
    }
}

/// Counts how much of the runtime's 15-bit numbers the predictions take.
#[derive(Default)]
pub struct Room<'p> {
    /// Equal lists of branches are stored once.
    lists: Set<&'p [usize]>,
    size: usize,
}

impl<'p> Room<'p> {
    const MOST: usize = 0x7f00;

    /// Adds a row, and says whether it fits.
    pub fn takes(&mut self, row: &'p Row) -> bool {
        for (_, prediction) in &row.0 {
            let branches = prediction.branches();
            if prediction.is_shared() && self.lists.insert(branches) {
                self.size += branches.len() + 1;
            }
            if self.size > Self::MOST || matches!(branches, [.., last] if *last > Self::MOST) {
                return false;
            }
        }
        true
    }
}
