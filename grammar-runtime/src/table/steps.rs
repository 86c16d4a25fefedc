//! The parts of a table that an interpreter reads at every step.

use super::{
    choice::{Glimpse, Prediction},
    ids::{Branch, ChoiceId, Key, ListId, RuleId, StateId},
    rule::{Rule, State},
};

pub(super) const CONTESTED: u16 = 0x8000;
/// In a list of branches, one that this place does not allow.
pub(super) const FORBIDDEN: u32 = u32::MAX;

/// Plain slices, which a loop need not fetch from the table again and again.
#[derive(Clone, Copy)]
pub(crate) struct Steps<'t> {
    pub(super) states: &'t [State],
    pub(super) rules: &'t [Rule],
    pub(super) lists: &'t [u32],
    pub(super) keys: usize,
    pub(super) predictions: &'t [[u8; 2]],
    pub(super) candidates: &'t [Branch],
    pub(super) glimpses: &'t [u8],
}

impl<'t> Steps<'t> {
    #[inline(always)]
    pub fn state(&self, id: StateId) -> &'t State {
        &self.states[id.index()]
    }

    #[inline(always)]
    pub fn rule(&self, id: RuleId) -> &'t Rule {
        &self.rules[id.index()]
    }

    /// Where a branch leads, unless it is forbidden there.
    #[inline(always)]
    pub fn branch(&self, branches: ListId, branch: Branch) -> Option<StateId> {
        let state = self.lists[branches.index() + 1 + usize::from(branch)];
        if state == FORBIDDEN { None } else { Some(StateId(state)) }
    }

    /// As [`predict`](Self::predict), if that is one branch.
    #[inline(always)]
    pub fn settle(&self, choice: ChoiceId, key: Key) -> Option<Branch> {
        let code = self.code(choice, key);
        (code < CONTESTED).then_some(code)
    }

    #[inline(always)]
    pub fn predict(&self, choice: ChoiceId, key: Key) -> Prediction<'t> {
        match self.code(choice, key) {
            branch @ ..CONTESTED => Prediction::One(branch),
            u16::MAX => Prediction::None,
            code => {
                let offset = usize::from(code - CONTESTED);
                Prediction::Contested(&self.candidates[offset + 1..][..self.candidates[offset].into()])
            }
        }
    }

    #[inline(always)]
    pub(super) fn code(&self, choice: ChoiceId, key: Key) -> u16 {
        u16::from_le_bytes(self.predictions[choice.index() * self.keys + usize::from(key)])
    }

    #[inline(always)]
    pub fn glimpse(&self, rule: RuleId, key: Key) -> Glimpse {
        match self.glimpses.get(rule.index() * self.keys + usize::from(key)) {
            Some(1) => Glimpse::Nothing,
            Some(2) => Glimpse::Token,
            _ => Glimpse::Unknown,
        }
    }
}
