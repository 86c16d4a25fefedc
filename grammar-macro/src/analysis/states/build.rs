//! Builds the table. Each piece is built from its end, with the state that follows it.

use std::collections::HashMap;

use super::{Choice, Loop, Origin, State, StateId, States, bans::Bans, cycle_choice};
use crate::vecs::{CollectVec, PushAll};
use crate::{
    analysis::{
        cycles::{Cycle, Cycles},
        facts::Facts,
    },
    lower::{Alternative, ChoiceKey, End, Grammar, Item, Operator, Path, Rule, RuleId, Slot},
};

pub(super) const MAX_STATES: usize = 100_000;

pub(super) struct Builder<'f, 'a, 's> {
    pub grammar: &'a Grammar<'s>,
    pub facts: &'f Facts,
    pub table: States<'a, 's>,
    /// Whether these are the states of lookaheads.
    pub is_for_lookaheads: bool,
    /// The rule whose states are being built.
    owner: RuleId,
}

/// Where a chain is between its operands and operators.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Place {
    wants_operand: bool,
    bans: Bans,
}

/// A chain whose states are being built.
struct Chain {
    operators: Vec<Operator>,
    exit: StateId,
    /// The marks that have yet to be told where they lead.
    marks: Vec<(StateId, Place)>,
    /// The first state of each branch, by where its alternatives lead.
    branches: HashMap<Vec<(usize, Option<Place>)>, Option<StateId>>,
}

/// Where the leaves of a path lead.
type Exit<'e, 'f, 'a, 's> =
    dyn FnMut(&mut Builder<'f, 'a, 's>, Option<&'a Alternative<'s>>) -> Option<StateId> + 'e;

impl<'a, 's> States<'a, 's> {
    /// The table, or the rule with which it grew too large.
    pub fn new(grammar: &'a Grammar<'s>, facts: &Facts, cycles: &Cycles<'a, 's>) -> Result<Self, RuleId> {
        let mut states = Builder::new(grammar, facts);
        for (id, rule) in grammar.rules.iter().enumerate() {
            let exit = states.begin_rule();
            let entry = match rule.is_chain {
                _ if rule.is_broken => states.push(State::Error { lexer: rule.lexer, next: exit }),
                true => states.chain(rule, exit),
                false => states.group(&rule.alternatives, exit),
            };
            states.table.entries.push(entry);
            if states.is_full() {
                return Err(id);
            }
        }
        (states.table.written, states.table.loops) =
            (states.table.all.len(), vec![None; grammar.rules.len()]);
        for cycle in &cycles.all {
            states.note_corners(cycle);
            for &goal in &cycle.goals {
                states.table.loops[goal] = Some(states.cycle(cycle, goal));
                if states.is_full() {
                    return Err(goal);
                }
            }
        }
        // State 0 is there even if no rule is.
        let is_in_cycle = |rule: RuleId| rule < grammar.rules.len() && cycles.of(rule).is_some();
        let is_run =
            |state: StateId| state >= states.table.written || !is_in_cycle(states.table.owners[state]);
        states.table.is_run = (0..states.table.all.len()).map(is_run).collect_vec();
        Ok(states.table)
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

    fn begin_rule(&mut self) -> StateId {
        self.owner = self.table.entries.len();
        self.table.returns.push(self.table.all.len());
        self.push(State::Return)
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

    fn set_choice(
        &mut self,
        state: StateId,
        key: ChoiceKey,
        origin: impl FnOnce() -> Origin<'a, 's>,
        branches: Vec<Option<StateId>>,
        exit: Option<usize>,
    ) -> StateId {
        let id = *self.table.choice_ids.entry(key).or_insert_with(|| {
            self.table.choices.push(Choice { rule: self.owner, origin: origin(), states: Vec::new(), exit });
            self.table.choices.len() - 1
        });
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
        self.set_choice(
            state,
            (item.id, number),
            || Origin::Repetition(item),
            vec![Some(go), Some(stop)],
            Some(1),
        )
    }

    pub fn round(&mut self, item: &'a Item<'s>, number: usize, go: StateId, stop: StateId) -> StateId {
        let state = self.reserve();
        self.set_round(state, item, number, go, stop)
    }

    pub fn group(&mut self, alternatives: &'a [Alternative<'s>], next: StateId) -> StateId {
        self.path(&Path::head(alternatives), &mut |_, _| Some(next)).unwrap_or(next)
    }

    /// `None` if all its leaves are forbidden.
    fn path(&mut self, path: &Path<'a, 's>, exit: &mut Exit<'_, 'f, 'a, 's>) -> Option<StateId> {
        self.path_from(path, 0, &[], exit)
    }

    /// The states of a path from one of its steps on. Its earlier steps have filled the slots `kept`.
    fn path_from(
        &mut self,
        path: &Path<'a, 's>,
        first: usize,
        kept: &[Slot],
        exit: &mut Exit<'_, 'f, 'a, 's>,
    ) -> Option<StateId> {
        // Before each step, and after the last, the slots that nothing needs any more are emptied.
        let (mut kept, mut dropped) = (kept.to_vec(), Vec::new());
        for index in first..=path.steps.len() {
            dropped.push(Vec::from_iter(kept.extract_if(.., |&mut slot| !path.reads(index, slot))));
            kept.push_all(path.steps.get(index).into_iter().flat_map(Self::slots_of));
        }
        let end = match &path.end {
            End::Leaf(alternative) => exit(self, Some(alternative))?,
            End::Exit => exit(self, None)?,
            End::Choice(key, paths) => {
                let size = self.table.all.len();
                let branches: Vec<Option<StateId>> =
                    paths.iter().map(|branch| self.path_from(branch, 0, &kept, exit)).collect_vec();
                self.alternatives(*key, paths, branches, size)?
            }
        };
        let mut next = end;
        for (index, slots) in (first..path.steps.len() + 1).zip(dropped).rev() {
            if let Some(step) = path.steps.get(index) {
                next = self.step(step, next);
            }
            next = self.forget(&slots, next);
        }
        Some(next)
    }

    /// A choice of paths, unless all are forbidden. The states from `first_own` on were made for them.
    fn alternatives(
        &mut self,
        key: ChoiceKey,
        paths: &[Path<'a, 's>],
        branches: Vec<Option<StateId>>,
        first_own: StateId,
    ) -> Option<StateId> {
        branches.iter().flatten().next()?;
        let origin = || {
            Origin::Alternatives(paths.iter().map(|branch| branch.leaves().first().copied()).collect_vec())
        };
        // A last branch with no state of its own has gone straight to what follows them all.
        let last = branches.len() - 1;
        let exit = branches[last].filter(|&state| state < first_own).map(|_| last);
        let state = self.reserve();
        Some(self.set_choice(state, key, origin, branches, exit))
    }

    fn chain(&mut self, rule: &'a Rule<'s>, exit: StateId) -> StateId {
        let (head, tail) = (Path::head(&rule.alternatives), Path::tail(rule));
        let operators = rule.alternatives.iter().map(|alternative| alternative.operator).collect_vec();
        let chain = &mut Chain { operators, exit, marks: Vec::new(), branches: HashMap::new() };
        let entry = self.copy_of_chain(chain, &head, &Bans::default());
        let mut entries = HashMap::from([(Place { wants_operand: true, bans: Bans::default() }, entry)]);
        while let Some((mark, place)) = chain.marks.pop().filter(|_| !self.is_full()) {
            let target = *entries.entry(place).or_insert_with_key(|place| {
                self.copy_of_chain(chain, if place.wants_operand { &head } else { &tail }, &place.bans)
            });
            if let State::Operator { next, .. } = &mut self.table.all[mark] {
                *next = target;
            }
        }
        entry
    }

    /// The operands or the operators of a chain, as far as the bans allow them.
    fn copy_of_chain(&mut self, chain: &mut Chain, path: &Path<'a, 's>, bans: &Bans) -> StateId {
        let entry = match &path.end {
            End::Choice(key, paths) if path.steps.is_empty() => {
                let size = self.table.all.len();
                let branches =
                    paths.iter().map(|branch| self.branch_of_chain(chain, branch, bans)).collect_vec();
                let exit = matches!(paths[paths.len() - 1].end, End::Exit).then_some(size);
                self.alternatives(*key, paths, branches, exit.unwrap_or(0))
            }
            _ => self.branch_of_chain(chain, path, bans),
        };
        entry.unwrap_or(chain.exit)
    }

    /// Copies share a branch if it leads to the same places in them.
    fn branch_of_chain(&mut self, chain: &mut Chain, path: &Path<'a, 's>, bans: &Bans) -> Option<StateId> {
        let Chain { operators, exit, marks, branches } = chain;
        let place_after = |leaf: &Alternative<'_>| {
            Some(Place {
                wants_operand: leaf.operator.right > 0,
                bans: bans.after(leaf.operator, operators)?,
            })
        };
        let places = path.leaves().into_iter().map(|leaf| (leaf.id, place_after(leaf))).collect_vec();
        *branches.entry(places).or_insert_with(|| {
            self.path(path, &mut |builder, leaf| {
                let Some(leaf) = leaf else { return Some(*exit) };
                let place = place_after(leaf)?;
                let mark = builder.push(State::Operator { operator: leaf.operator, next: *exit });
                marks.push((mark, place));
                Some(mark)
            })
        })
    }

    fn note_corners(&mut self, cycle: &Cycle<'a, 's>) {
        for turn in cycle.turns.iter().filter(|turn| turn.corner.is_some()) {
            let entry = self.table.entries[turn.rule];
            self.table.corners.extend(match &self.table.all[entry] {
                State::Choice { branches, .. } => branches[turn.branch],
                _ => Some(entry),
            });
        }
    }

    /// A base, and then rounds, until the loop is left after a match of `goal`.
    fn cycle(&mut self, cycle: &Cycle<'a, 's>, goal: RuleId) -> Loop {
        self.owner = goal;
        let (exit, entry) = (self.push(State::Return), self.reserve());
        let mut after = HashMap::new();
        for &rule in &cycle.rules {
            self.owner = rule;
            after.insert(rule, self.reserve());
        }
        for corner in [None].into_iter().chain(cycle.rules.iter().copied().map(Some)) {
            let (mut branches, mut firsts) = (Vec::new(), Vec::new());
            for turn in cycle.turns_after(corner) {
                self.owner = turn.rule;
                let end = self.push(State::Round { branch: turn.branch, next: after[&turn.rule] });
                branches
                    .push(self.path_from(&turn.path, corner.is_some().into(), &[], &mut |_, _| Some(end)));
                firsts.push(turn.path.leaves().first().copied());
            }
            if let Some(rule) = corner {
                branches.push(Some(exit).filter(|_| rule == goal));
                firsts.push(None);
            }
            self.owner = corner.unwrap_or(goal);
            let state = corner.map_or(entry, |rule| after[&rule]);
            self.set_choice(
                state,
                cycle_choice(cycle, corner),
                || Origin::Alternatives(firsts),
                branches,
                None,
            );
        }
        Loop { entry, exit }
    }
}
