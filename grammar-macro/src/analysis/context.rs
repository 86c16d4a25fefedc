//! Choices that the caller settles.
//!
//! In `a AND b`, FOLLOW says that the expression may end before `AND`, because it can in `BETWEEN`.
//! No reading ahead tells the two apart, but the caller knows. So where such a choice can be reached,
//! rule functions pass down which of the keys in question can really follow the call.
//!
//! In `call ::= path arguments`, where a `path` may have arguments too, the key does follow the call.
//! Such a caller also says where it goes on, so that a search of `path` can try each end there.

use super::{
    bits::Bits,
    machine::Machine,
    states::{ChoiceId, State, StateId},
};
use crate::{
    graph,
    hash::Map,
    lower::{Grammar, Rule, RuleId},
    terminal::{Key, Terminals, UNKNOWN},
    vecs::{CollectVec, index_or_push},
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
    pub choices: Map<(ChoiceId, Key), Settled>,
    /// By the id of the calling item. Other calls need say nothing.
    pub calls: Map<usize, After>,
    /// For a rule, the `next` of all its calls that have one.
    pub sites: Map<RuleId, Vec<StateId>>,
}

impl Contexts {
    pub fn new(grammar: &Grammar<'_>, machine: &Machine<'_, '_>) -> Contexts {
        let mut builder = Builder {
            terminals: &grammar.terminals,
            machine,
            has_slots: grammar.rules.iter().map(Rule::has_slots).collect_vec(),
            watched: Vec::new(),
            has_choice: vec![false; grammar.rules.len()],
            contexts: Contexts::default(),
        };
        for choice in 0..machine.states.choices.len() {
            builder.add_choice(choice);
        }
        let (is_asking, mut idle) = (builder.rules_that_ask(), Bits::default());
        for (rule, calls) in calls_by_callee(machine).iter().enumerate() {
            if !is_asking[rule] {
                continue;
            }
            for call in calls {
                builder.add_call(call);
            }
            if builder.has_choice[rule] && machine.cycles.of(rule).is_none() {
                builder.name_sites(rule, calls);
            }
            if !builder.contexts.sites.contains_key(&rule) {
                builder.find_idle(calls, &mut idle);
            }
        }
        builder.contexts.calls.retain(&|&item, _| !idle.contains(item));
        builder.contexts
    }
}

struct Builder<'a> {
    terminals: &'a Terminals<'a>,
    machine: &'a Machine<'a, 'a>,
    /// For each rule, whether its calls keep values. The engines are not told those.
    has_slots: Vec<bool>,
    /// The keys in question, in the order of their bits.
    watched: Vec<Key>,
    /// For each rule, whether its function has a choice that the caller settles.
    has_choice: Vec<bool>,
    contexts: Contexts,
}

impl Builder<'_> {
    fn add_choice(&mut self, id: ChoiceId) {
        let (machine, owner) = (self.machine, self.machine.states.choices[id].rule);
        if !machine.is_contested(id)
            || machine.is_settled_by_lookahead(id)
            || machine.needs_chart[owner]
            || !machine.views[id].is_plain()
        {
            return;
        }
        let rules = machine.cycles.rules_with(owner);
        if rules.iter().any(|&rule| self.has_slots[rule]) {
            return;
        }
        let firsts = first_keys(machine, id);
        for (key, branches) in machine.predictions[id].conflicts() {
            let mut readers = branches.iter().filter(|&&branch| firsts[branch].contains(key.into()));
            if key > UNKNOWN
                && let Some(&branch) = readers.next()
                && readers.next().is_none()
            {
                let bit = index_or_push(&mut self.watched, key);
                self.contexts.choices.insert((id, key), Settled { key: mask(bit), branch });
                for &rule in &rules {
                    self.has_choice[rule] = true;
                }
            }
        }
    }

    /// The rules that have such a choice, and those that can end with a call of one that asks.
    fn rules_that_ask(&self) -> Vec<bool> {
        let Machine { states, sets, cycles, .. } = self.machine;
        let mut callers = vec![Vec::new(); states.entries.len()];
        for (id, state) in states.all.iter().enumerate() {
            if let State::Call { rule, next } = *state
                && sets.can_end[next]
            {
                callers[rule].append(&mut cycles.rules_with(states.owners[id]));
            }
        }
        graph::reachable(&callers, (0..callers.len()).filter(|&rule| self.has_choice[rule]).collect_vec())
    }

    fn add_call(&mut self, call: &Call) {
        let sets = &self.machine.sets;
        let mut after = self.contexts.calls.get(&call.item).copied().unwrap_or_default();
        for (bit, &key) in self.watched.iter().enumerate() {
            if sets.first[call.next].keys.contains(key.into()) {
                after.keys |= mask(bit);
            }
            if sets.can_end[call.next] && !self.is_refused(call.next, key) {
                after.passed_on |= mask(bit);
            }
        }
        self.contexts.calls.insert(call.item, after);
    }

    /// Whether the state begins with a `!` that the key cannot pass.
    fn is_refused(&self, mut state: StateId, key: Key) -> bool {
        let certain = &self.terminals.keys.certain;
        while let State::Look { wanted, terminals, next } = &self.machine.states.all[state] {
            if !wanted && terminals.iter().any(|&terminal| certain[terminal].contains(&key)) {
                return true;
            }
            state = *next;
        }
        false
    }

    /// Has those calls of a rule say where they go on that read a key in question themselves.
    fn name_sites(&mut self, rule: RuleId, calls: &[Call]) {
        let (mut items, mut copied) = (Bits::default(), Bits::default());
        for call in calls {
            // A rule function goes round a loop for such a call, and so says nothing of it.
            if call.caller == rule && self.machine.sets.can_end[call.next] {
                return;
            }
            if items.contains(call.item) {
                copied.insert(call.item);
            }
            items.insert(call.item);
        }
        let mut sites = Vec::new();
        for call in calls {
            if !copied.contains(call.item)
                && !self.has_slots[call.caller]
                && let Some(after) = self.contexts.calls.get_mut(&call.item)
                && after.keys != 0
            {
                after.next = Some(call.next);
                sites.push(call.next);
            }
        }
        if !sites.is_empty() {
            self.contexts.sites.insert(rule, sites);
        }
    }

    /// Adds the items of the calls that only pass on all that their caller was told.
    fn find_idle(&self, calls: &[Call], idle: &mut Bits) {
        let mut all = 0;
        for bit in 0..self.watched.len().min(Mask::BITS as usize) {
            all |= mask(bit);
        }
        for call in calls {
            if let Some(after) = self.contexts.calls.get(&call.item)
                && after.keys == 0
                && after.passed_on == all
            {
                idle.insert(call.item);
            }
        }
    }
}

/// A call that rule functions make. An item has several if its part of the rule is copied.
struct Call {
    item: usize,
    caller: RuleId,
    next: StateId,
}

fn calls_by_callee(machine: &Machine<'_, '_>) -> Vec<Vec<Call>> {
    let states = &machine.states;
    let mut calls = states.entries.iter().map(|_| Vec::new()).collect_vec();
    for call in &states.calls {
        if let State::Call { rule, next } = states.all[call.state]
            && states.is_run[call.state]
        {
            calls[rule].push(Call { item: call.item, caller: states.owners[call.state], next });
        }
    }
    calls
}

fn mask(bit: usize) -> Mask {
    1 << (bit % Mask::BITS as usize)
}

/// For each branch of a choice, the keys that it can read within the rule.
fn first_keys(machine: &Machine<'_, '_>, choice: ChoiceId) -> Vec<Bits> {
    let mut keys = Vec::new();
    for &state in &machine.states.choices[choice].states {
        if !machine.states.is_run[state] {
            continue;
        }
        let branches = machine.states.all[state].branches();
        keys.resize(branches.len(), Bits::default());
        for (branch, &first) in branches.iter().enumerate() {
            if let Some(first) = first {
                keys[branch].absorb(&machine.sets.first[first].keys);
            }
        }
    }
    keys
}
