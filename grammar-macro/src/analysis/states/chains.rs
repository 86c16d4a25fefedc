//! Builds the states of a chain: a copy of its operands, or of its operators, for each set of bans.

use super::{State, StateId, bans::Bans, build::Builder};
use crate::{
    hash::Map,
    lower::{Alternative, End, Operator, Path, Rule},
    vecs::CollectVec,
};

/// Where a chain is between its operands and operators.
#[derive(PartialEq, Eq, Hash)]
struct Place {
    wants_operand: bool,
    bans: Bans,
}

/// The end of an atom or an operator, which has yet to be told the state that it leads to.
struct Mark {
    state: StateId,
    leads_to: Place,
}

/// A chain whose states are being built.
struct Chain {
    operators: Vec<Operator>,
    exit: StateId,
    marks: Vec<Mark>,
    /// The first state of each branch, by the ids of its alternatives and where each leads.
    branches: Map<Vec<(usize, Option<Place>)>, Option<StateId>>,
}

impl Chain {
    /// `None` if the bans forbid the alternative.
    fn place_after(&self, leaf: &Alternative<'_>, bans: &Bans) -> Option<Place> {
        let bans = bans.after(leaf.operator, &self.operators)?;
        Some(Place { wants_operand: leaf.operator.right > 0, bans })
    }
}

impl<'a, 's> Builder<'_, 'a, 's> {
    pub(super) fn chain(&mut self, rule: &'a Rule<'s>, exit: StateId) -> StateId {
        let (head, tail) = (Path::head(&rule.alternatives), Path::tail(rule));
        let operators = rule.alternatives.iter().map(|alternative| alternative.operator).collect_vec();
        let chain = &mut Chain { operators, exit, marks: Vec::new(), branches: Map::default() };
        let entry = self.copy_of_chain(chain, &head, &Bans::default());
        let mut copies = Map::default();
        copies.insert(Place { wants_operand: true, bans: Bans::default() }, entry);
        while !self.is_full()
            && let Some(Mark { state, leads_to: place }) = chain.marks.pop()
        {
            let target = match copies.get(&place) {
                Some(&known) => known,
                None => {
                    let path = if place.wants_operand { &head } else { &tail };
                    let copy = self.copy_of_chain(chain, path, &place.bans);
                    copies.insert(place, copy);
                    copy
                }
            };
            if let State::Operator { next, .. } = &mut self.table.all[state] {
                *next = target;
            }
        }
        entry
    }

    /// The operands or the operators of a chain, as far as the bans allow them.
    fn copy_of_chain(&mut self, chain: &mut Chain, path: &Path<'a, 's>, bans: &Bans) -> StateId {
        let entry = match &path.end {
            End::Choice(key, paths) if path.steps.is_empty() => {
                // Any other last branch may be old only because an earlier copy shares it.
                let has_exit = matches!(paths[paths.len() - 1].end, End::Exit);
                let first_own = if has_exit { self.table.all.len() } else { 0 };
                let mut branches = Vec::new();
                for branch in paths {
                    branches.push(self.branch_of_chain(chain, branch, bans));
                }
                self.alternatives(*key, paths, branches, first_own)
            }
            _ => self.branch_of_chain(chain, path, bans),
        };
        entry.unwrap_or(chain.exit)
    }

    /// Copies share a branch if it leads to the same places in them.
    fn branch_of_chain(&mut self, chain: &mut Chain, path: &Path<'a, 's>, bans: &Bans) -> Option<StateId> {
        let mut places = Vec::new();
        for leaf in &path.leaves() {
            places.push((leaf.id, chain.place_after(leaf, bans)));
        }
        if let Some(&known) = chain.branches.get(&places) {
            return known;
        }
        let first = self.path(path, &mut |builder, leaf| {
            let Some(leaf) = leaf else { return Some(chain.exit) };
            let leads_to = chain.place_after(leaf, bans)?;
            let state = builder.push(State::Operator { operator: leaf.operator, next: chain.exit });
            chain.marks.push(Mark { state, leads_to });
            Some(state)
        });
        chain.branches.insert(places, first);
        first
    }
}
