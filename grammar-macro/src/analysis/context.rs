//! Choices that the caller settles.
//!
//! In `a AND b`, FOLLOW says that the expression may end before `AND`, because it can in `BETWEEN`.
//! No reading ahead tells the two apart, but the caller knows. So where such a choice can be reached,
//! rule functions pass down which of the keys in question can really follow the call.

use std::collections::HashMap;

use super::{
    bits::Bits,
    machine::Machine,
    predict::Prediction,
    states::{ChoiceId, State},
};
use crate::{
    graph,
    terminal::{Key, UNKNOWN},
};

/// A set of keys. Several keys may share a bit, which can only make the set seem larger.
pub type Mask = u64;

/// What to do at a choice, on a key that cannot follow the call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Settled {
    pub key: Mask,
    /// The only branch that reads the key within the rule.
    pub branch: usize,
}

/// What can follow a call.
#[derive(Clone, Copy, Default)]
pub struct After {
    pub keys: Mask,
    /// Whether the caller can end there, so that what follows the caller can follow too.
    pub can_end: bool,
}

#[derive(Default)]
pub struct Contexts {
    pub choices: HashMap<(ChoiceId, Key), Settled>,
    /// By the id of the calling item. Other calls need say nothing.
    pub calls: HashMap<usize, After>,
}

impl Contexts {
    pub fn new(machine: &Machine<'_, '_>) -> Contexts {
        let (states, mut contexts) = (&machine.states, Contexts::default());
        let (mut watched, mut rules) = (Vec::new(), Vec::new());
        for (id, choice) in states.choices.iter().enumerate() {
            if !machine.is_contested(id) || machine.needs_chart[choice.rule] {
                continue;
            }
            for (key, branch) in settled_keys(machine, id) {
                if !watched.contains(&key) {
                    watched.push(key);
                }
                let bit = watched.iter().position(|&other| other == key).unwrap_or(0);
                contexts.choices.insert((id, key), Settled { key: mask(bit), branch });
                rules.extend(machine.cycles.of(choice.rule).map_or(&[choice.rule][..], |cycle| &cycle.rules));
            }
        }
        let is_asking = rules_that_ask(machine, rules);
        for &(item, state) in states.calls.iter().filter(|&&(_, state)| states.is_run[state]) {
            let State::Call { rule, next } = states.all[state] else { continue };
            if is_asking[rule] {
                let after = contexts.calls.entry(item).or_default();
                after.can_end |= machine.sets.can_end[next];
                for (bit, &key) in watched.iter().enumerate() {
                    after.keys |=
                        if machine.sets.first[next].keys.contains(key.into()) { mask(bit) } else { 0 };
                }
            }
        }
        contexts
    }
}

fn mask(bit: usize) -> Mask {
    1 << (bit % Mask::BITS as usize)
}

/// The keys that reading ahead may leave open, and that only one branch reads within the rule.
fn settled_keys(machine: &Machine<'_, '_>, choice: ChoiceId) -> Vec<(Key, usize)> {
    if machine.automata[choice].as_ref().is_some_and(|automaton| automaton.is_complete()) {
        return Vec::new();
    }
    let mut firsts: Vec<Bits> = Vec::new();
    for &state in machine.states.choices[choice].states.iter().filter(|&&state| machine.states.is_run[state])
    {
        let State::Choice { branches, .. } = &machine.states.all[state] else { continue };
        firsts.resize(branches.len(), Bits::default());
        for (keys, &branch) in firsts.iter_mut().zip(branches) {
            branch.into_iter().for_each(|branch| _ = keys.absorb(&machine.sets.first[branch].keys));
        }
    }
    let mut settled = Vec::new();
    for (key, branches) in
        Prediction::conflicts(&machine.predictions[choice]).filter(|&(key, _)| key > UNKNOWN)
    {
        let mut readers = branches.iter().filter(|&&branch| firsts[branch].contains(key.into()));
        if let (Some(&only), None) = (readers.next(), readers.next()) {
            settled.push((key, only));
        }
    }
    settled
}

/// The rules that have such a choice, and those that can end with a call of one that asks.
fn rules_that_ask(machine: &Machine<'_, '_>, rules: Vec<usize>) -> Vec<bool> {
    let mut callers = vec![Vec::new(); machine.states.entries.len()];
    for (state, &owner) in machine.states.all.iter().zip(&machine.states.owners) {
        if let State::Call { rule, next } = *state
            && machine.sets.can_end[next]
        {
            callers[rule].extend(machine.cycles.of(owner).map_or(&[owner][..], |cycle| &cycle.rules));
        }
    }
    graph::reachable(&callers, rules)
}
