//! Choices that the caller settles.
//!
//! In `a AND b`, FOLLOW says that the expression may end before `AND`, because it can in `BETWEEN`.
//! No reading ahead tells the two apart, but the caller knows. So where such a choice can be reached,
//! rule functions pass down which of the keys in question can really follow the call.
//!
//! In `call ::= path arguments`, where a `path` may have arguments too, the key does follow the call.
//! Such a caller also says where it goes on, so that a search of `path` can try each end there.

use std::collections::HashMap;

use super::{
    bits::Bits,
    machine::Machine,
    states::{ChoiceId, State, StateId},
};
use crate::vecs::{CollectVec, PushAll};
use crate::{
    graph,
    lower::{Grammar, Rule, RuleId},
    terminal::{Key, Terminals, UNKNOWN},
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
    /// The keys that can also follow it if they can follow the caller.
    pub passed_on: Mask,
    /// Where the caller goes on, if a search of the callee may ask.
    pub next: Option<StateId>,
}

#[derive(Default)]
pub struct Contexts {
    pub choices: HashMap<(ChoiceId, Key), Settled>,
    /// By the id of the calling item. Other calls need say nothing.
    pub calls: HashMap<usize, After>,
    /// For a rule, the `next` of all its calls that have one.
    pub sites: HashMap<RuleId, Vec<StateId>>,
}

impl Contexts {
    pub fn new(grammar: &Grammar<'_>, machine: &Machine<'_, '_>) -> Contexts {
        let terminals = &grammar.terminals;
        // The engines are not told what such a rule keeps.
        let has_slots: Vec<bool> = grammar.rules.iter().map(Rule::has_slots).collect_vec();
        let mut contexts = Contexts::default();
        let (mut watched, mut rules) = (Vec::new(), Vec::new());
        for (id, choice) in machine.states.choices.iter().enumerate() {
            let is_plain = machine.views[id].is_plain()
                && !machine.cycles.rules_with(choice.rule).iter().any(|&rule| has_slots[rule]);
            if !machine.is_contested(id) || machine.needs_chart[choice.rule] || !is_plain {
                continue;
            }
            for (key, branch) in settled_keys(machine, id) {
                if !watched.contains(&key) {
                    watched.push(key);
                }
                let bit = watched.iter().position(|&other| other == key).unwrap_or(0);
                contexts.choices.insert((id, key), Settled { key: mask(bit), branch });
                rules.push_all(machine.cycles.rules_with(choice.rule));
            }
        }
        let calls = calls(machine);
        let is_asking = rules_that_ask(machine, rules.clone());
        for call in calls.iter().filter(|call| is_asking[call.rule]) {
            let after = contexts.calls.entry(call.item).or_default();
            for (bit, &key) in watched.iter().enumerate() {
                if machine.sets.first[call.next].keys.contains(key.into()) {
                    after.keys |= mask(bit);
                }
                if machine.sets.can_end[call.next] && !is_refused(machine, terminals, call.next, key) {
                    after.passed_on |= mask(bit);
                }
            }
        }
        rules.sort_unstable();
        rules.dedup();
        for rule in rules.into_iter().filter(|&rule| machine.cycles.of(rule).is_none()) {
            contexts.name_sites(
                machine,
                rule,
                calls.iter().filter(|call| call.rule == rule).collect_vec(),
                &has_slots,
            );
        }
        let all = (0..watched.len()).fold(0, |all, bit| all | mask(bit));
        for call in calls.iter().filter(|call| !contexts.sites.contains_key(&call.rule)) {
            if contexts.calls.get(&call.item).is_some_and(|after| after.keys == 0 && after.passed_on == all) {
                contexts.calls.remove(&call.item);
            }
        }
        contexts
    }

    /// Has those calls of a rule say where they go on that read a key in question themselves.
    fn name_sites(&mut self, machine: &Machine<'_, '_>, rule: RuleId, calls: Vec<&Call>, has_slots: &[bool]) {
        // A rule function goes round a loop for such a call, and so says nothing of it.
        if calls.iter().any(|call| call.caller == rule && machine.sets.can_end[call.next]) {
            return;
        }
        let mut copies: HashMap<usize, usize> = HashMap::new();
        calls.iter().for_each(|call| *copies.entry(call.item).or_default() += 1);
        for call in calls.iter().filter(|call| copies[&call.item] == 1 && !has_slots[call.caller]) {
            if let Some(after) = self.calls.get_mut(&call.item).filter(|after| after.keys != 0) {
                after.next = Some(call.next);
                self.sites.entry(rule).or_default().push(call.next);
            }
        }
    }
}

/// A call that rule functions make. An item has several if its part of the rule is copied.
struct Call {
    item: usize,
    caller: RuleId,
    rule: RuleId,
    next: StateId,
}

fn calls(machine: &Machine<'_, '_>) -> Vec<Call> {
    let states = &machine.states;
    let call = |&(item, state): &(usize, StateId)| match states.all[state] {
        State::Call { rule, next } if states.is_run[state] => {
            Some(Call { item, caller: states.owners[state], rule, next })
        }
        _ => None,
    };
    states.calls.iter().filter_map(call).collect_vec()
}

/// Whether the state begins with a `!` that the key cannot pass.
fn is_refused(machine: &Machine<'_, '_>, terminals: &Terminals<'_>, mut state: StateId, key: Key) -> bool {
    while let State::Look { wanted, terminals: named, next } = &machine.states.all[state] {
        if !wanted && named.iter().any(|&terminal| terminals.keys.certain[terminal].contains(&key)) {
            return true;
        }
        state = *next;
    }
    false
}

fn mask(bit: usize) -> Mask {
    1 << (bit % Mask::BITS as usize)
}

/// The keys that reading ahead may leave open, and that only one branch reads within the rule.
fn settled_keys(machine: &Machine<'_, '_>, choice: ChoiceId) -> Vec<(Key, usize)> {
    if machine.is_settled_by_lookahead(choice) {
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
    for (key, branches) in machine.predictions[choice].conflicts().filter(|&(key, _)| key > UNKNOWN) {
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
            callers[rule].push_all(machine.cycles.rules_with(owner));
        }
    }
    graph::reachable(&callers, rules)
}
