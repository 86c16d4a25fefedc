//! Builds the table. Each piece is built from its end, with the state that follows it.

use super::{Choice, Origin, State, StateId, States};
use crate::{
    analysis::{cycles::Cycles, facts::Facts},
    lower::{Alternative, ChoiceKey, End, Grammar, Item, Path, RuleId, Slot, own_slot, text_slot},
    vecs::CollectVec,
};

pub(super) const MAX_STATES: usize = 100_000;

pub(super) struct Builder<'f, 'a, 's> {
    pub grammar: &'a Grammar<'s>,
    pub facts: &'f Facts,
    pub table: States<'a, 's>,
    /// Whether these are the states of lookaheads.
    pub is_for_lookaheads: bool,
    /// The rule whose states are being built.
    pub owner: RuleId,
}

/// Where the leaves of a path lead.
type Exit<'e, 'f, 'a, 's> =
    dyn FnMut(&mut Builder<'f, 'a, 's>, Option<&'a Alternative<'s>>) -> Option<StateId> + 'e;

impl<'a, 's> States<'a, 's> {
    /// The table, or the rule with which it grew too large.
    pub fn new(grammar: &'a Grammar<'s>, facts: &Facts, cycles: &Cycles<'a, 's>) -> Result<Self, RuleId> {
        let mut builder = Builder::new(grammar, facts);
        for id in 0..grammar.rules.len() {
            builder.rule(id);
            if builder.is_full() {
                return Err(id);
            }
        }
        builder.table.written = builder.table.all.len();
        builder.table.loops = vec![None; grammar.rules.len()];
        for cycle in &cycles.all {
            builder.note_corners(cycle);
            for &goal in &cycle.goals {
                builder.table.loops[goal] = Some(builder.cycle(cycle, goal));
                if builder.is_full() {
                    return Err(goal);
                }
            }
        }
        let mut table = builder.table;
        for (state, &owner) in table.owners.iter().enumerate() {
            // State 0 is there even if no rule is.
            let is_in_cycle = owner < grammar.rules.len() && cycles.of(owner).is_some();
            table.is_run.push(state >= table.written || !is_in_cycle);
        }
        Ok(table)
    }
}

impl<'f, 'a, 's> Builder<'f, 'a, 's> {
    pub fn new(grammar: &'a Grammar<'s>, facts: &'f Facts) -> Self {
        let mut builder =
            Builder { grammar, facts, table: States::default(), is_for_lookaheads: false, owner: 0 };
        builder.push(State::Return);
        builder
    }

    pub fn is_full(&self) -> bool {
        self.table.all.len() > MAX_STATES
            || self.table.lookaheads.as_ref().is_some_and(|own| own.all.len() > MAX_STATES)
    }

    fn rule(&mut self, id: RuleId) {
        let rule = &self.grammar.rules[id];
        self.owner = id;
        let exit = self.push(State::Return);
        let entry = if rule.is_broken {
            self.push(State::Error { lexer: rule.lexer, next: exit })
        } else if rule.is_chain {
            self.chain(rule, exit)
        } else {
            self.group(&rule.alternatives, exit)
        };
        self.table.returns.push(exit);
        self.table.entries.push(entry);
    }

    pub fn push(&mut self, state: State<'s>) -> StateId {
        self.table.all.push(state);
        self.table.owners.push(self.owner);
        self.table.all.len() - 1
    }

    /// A state to be filled in later, which matches nothing until then.
    pub fn reserve(&mut self) -> StateId {
        self.push(State::Error { lexer: 0, next: 0 })
    }

    /// Makes `state` a copy of the choice with this key. Only the first copy is asked for its `origin`.
    pub fn set_choice(
        &mut self,
        state: StateId,
        key: ChoiceKey,
        origin: &dyn Fn() -> Origin<'a, 's>,
        branches: Vec<Option<StateId>>,
        exit: Option<usize>,
    ) -> StateId {
        let id = *self.table.choice_ids.get_or_insert(key, self.table.choices.len());
        if id == self.table.choices.len() {
            self.table.choices.push(Choice { rule: self.owner, origin: origin(), states: Vec::new(), exit });
        }
        self.table.choices[id].states.push(state);
        self.table.all[state] = State::Choice { choice: id, branches };
        state
    }

    /// Makes `state` a choice of an option, repetition or list.
    pub fn set_round(
        &mut self,
        state: StateId,
        item: &'a Item<'s>,
        number: usize,
        go: StateId,
        stop: StateId,
    ) -> StateId {
        let branches = vec![Some(go), Some(stop)];
        self.set_choice(state, (item.id, number), &|| Origin::Repetition(item), branches, Some(1))
    }

    pub fn round(&mut self, item: &'a Item<'s>, number: usize, go: StateId, stop: StateId) -> StateId {
        let state = self.reserve();
        self.set_round(state, item, number, go, stop)
    }

    pub fn group(&mut self, alternatives: &'a [Alternative<'s>], next: StateId) -> StateId {
        self.path(&Path::head(alternatives), &mut |_, _| Some(next)).unwrap_or(next)
    }

    /// `None` if all its leaves are forbidden.
    pub fn path(&mut self, path: &Path<'a, 's>, exit: &mut Exit<'_, 'f, 'a, 's>) -> Option<StateId> {
        self.path_from(path, 0, &[], exit)
    }

    /// The states of a path from one of its steps on. Its earlier steps have filled the slots `kept`.
    pub fn path_from(
        &mut self,
        path: &Path<'a, 's>,
        first: usize,
        kept: &[Slot],
        exit: &mut Exit<'_, 'f, 'a, 's>,
    ) -> Option<StateId> {
        let mut kept = kept.to_vec();
        let spent = spent_slots(path, first, &mut kept);
        let mut next = match &path.end {
            End::Leaf(alternative) => exit(self, Some(alternative))?,
            End::Exit => exit(self, None)?,
            End::Choice(key, paths) => {
                let (first_own, mut branches) = (self.table.all.len(), Vec::new());
                for branch in paths {
                    branches.push(self.path_from(branch, 0, &kept, exit));
                }
                self.alternatives(*key, paths, branches, first_own)?
            }
        };
        for index in (first..path.steps.len() + 1).rev() {
            if let Some(step) = path.steps.get(index) {
                next = self.step(step, next);
            }
            next = self.forget(&spent[index - first], next);
        }
        Some(next)
    }

    /// A choice of paths, unless all are forbidden. The states from `first_own` on were made for them.
    pub fn alternatives(
        &mut self,
        key: ChoiceKey,
        paths: &[Path<'a, 's>],
        branches: Vec<Option<StateId>>,
        first_own: StateId,
    ) -> Option<StateId> {
        if branches.iter().all(Option::is_none) {
            return None;
        }
        let origin = || Origin::Alternatives(paths.iter().map(first_leaf).collect_vec());
        // A last branch with no state of its own has gone straight to what follows them all.
        let exit = match branches[..] {
            [.., Some(last)] if last < first_own => Some(branches.len() - 1),
            _ => None,
        };
        let state = self.reserve();
        Some(self.set_choice(state, key, &origin, branches, exit))
    }
}

pub(super) fn first_leaf<'a, 's>(path: &Path<'a, 's>) -> Option<&'a Alternative<'s>> {
    path.leaves().first().copied()
}

/// Before each step from `first` on, and after the last, the slots that nothing needs any more.
/// `kept` goes from the slots that are full before those steps to the ones that are full after them.
fn spent_slots(path: &Path<'_, '_>, first: usize, kept: &mut Vec<Slot>) -> Vec<Vec<Slot>> {
    let mut all = Vec::new();
    for index in first..path.steps.len() + 1 {
        let mut spent = Vec::new();
        for slot in std::mem::take(kept) {
            if path.reads(index, slot) { kept.push(slot) } else { spent.push(slot) }
        }
        all.push(spent);
        let Some(step) = path.steps.get(index) else { break };
        for (_, item) in step {
            if item.is_captured {
                kept.push(text_slot(item.id));
            }
        }
        for (_, item) in step {
            if item.is_counted {
                kept.push(own_slot(item.id));
            }
        }
    }
    all
}
