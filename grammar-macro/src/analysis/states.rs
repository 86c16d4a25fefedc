//! Builds the table of states. Each piece is built from its end, with the state that follows it.
//!
//! A chain is flat here: operands and operators alternate, as precedence only says how they nest.
//! It does refuse `a < b < c`, so a chain has a copy for each set of `nonassoc` levels still open.
//!
//! After the rules as they are written comes a copy of each cycle of left recursion, as a loop.

use std::collections::{HashMap, HashSet};

use super::cycles::{Cycle, Cycles};
use crate::{
    lower::{Alternative, ChoiceKey, End, Grammar, Item, Node, Operator, Path, RuleId},
    syntax::{Count, ListForm},
    terminal::TerminalId,
};

pub type StateId = usize;
pub type ChoiceId = usize;

const MAX_STATES: usize = 100_000;

/// The runtime's `State` explains each.
#[derive(Clone, Debug)]
pub enum State {
    Terminal {
        terminal: TerminalId,
        next: StateId,
    },
    Call {
        rule: RuleId,
        next: StateId,
    },
    /// A branch is `None` where an open `nonassoc` level forbids it, or a loop is for another rule.
    Choice {
        choice: ChoiceId,
        branches: Vec<Option<StateId>>,
    },
    Look {
        wanted: bool,
        terminals: Vec<TerminalId>,
        next: StateId,
    },
    Error {
        next: StateId,
    },
    /// The end of an atom or an operator of a chain.
    Operator {
        operator: Operator,
        next: StateId,
    },
    /// The end of a base or a round of a cycle, which is this branch of the state's rule.
    Round {
        branch: usize,
        next: StateId,
    },
    Return,
}

/// A decision in a rule function. It has several states if its part of the rule is copied.
pub struct Choice<'a, 's> {
    pub rule: RuleId,
    pub origin: Origin<'a, 's>,
    pub states: Vec<StateId>,
    /// The branch that goes straight to where all the others end up, if one does.
    pub exit: Option<usize>,
}

pub enum Origin<'a, 's> {
    /// The first alternative of each branch; `None` for the exit of a chain or a loop.
    Alternatives(Vec<Option<&'a Alternative<'s>>>),
    /// Whether this option, repetition or list goes on, or else stops.
    Repetition(&'a Item<'s>),
}

#[derive(Default)]
pub struct States<'a, 's> {
    /// State 0 is a `Return` that belongs to no rule.
    pub all: Vec<State>,
    pub owners: Vec<RuleId>,
    pub entries: Vec<StateId>,
    pub returns: Vec<StateId>,
    pub choices: Vec<Choice<'a, 's>>,
    pub choice_ids: HashMap<ChoiceKey, ChoiceId>,
    /// The id of each item that is a call, with each of its states.
    pub calls: Vec<(usize, StateId)>,
    /// The number of states of the rules as they are written.
    pub written: usize,
    /// For each rule that is the goal of a cycle, the ends of its loop.
    pub loops: Vec<Option<Loop>>,
    /// The calls, as they are written, that a round of a loop stands for.
    pub corners: HashSet<StateId>,
    /// For each state, whether rule functions run it. They run a cycle only as a loop.
    pub is_run: Vec<bool>,
    /// The rule whose states are being built.
    owner: RuleId,
}

#[derive(Clone, Copy)]
pub struct Loop {
    pub entry: StateId,
    pub exit: StateId,
}

/// Names the choice among the rounds that can follow a rule of a cycle, or with `None` its bases.
pub fn cycle_choice(cycle: &Cycle<'_, '_>, corner: Option<RuleId>) -> ChoiceKey {
    (usize::MAX - usize::from(corner.is_some()), corner.unwrap_or(cycle.rules[0]))
}

/// The `nonassoc` levels whose operator may not come next, by binding power, loosest first.
type Open = Vec<u16>;

/// Where the leaves of a path lead.
type Exit<'e, 'a, 's> = dyn FnMut(&mut States<'a, 's>, Option<&'a Alternative<'s>>) -> Option<StateId> + 'e;

impl State {
    /// The states that can follow it in its rule.
    pub fn successors(&self) -> Vec<StateId> {
        match *self {
            State::Terminal { next, .. }
            | State::Call { next, .. }
            | State::Look { next, .. }
            | State::Error { next }
            | State::Operator { next, .. }
            | State::Round { next, .. } => vec![next],
            State::Choice { ref branches, .. } => branches.iter().flatten().copied().collect(),
            State::Return => Vec::new(),
        }
    }
}

impl<'a, 's> States<'a, 's> {
    /// The table, or the rule with which it grew too large.
    pub fn new(grammar: &'a Grammar<'s>, cycles: &Cycles<'a, 's>) -> Result<Self, RuleId> {
        let mut states = States::default();
        states.push(State::Return);
        for (id, rule) in grammar.rules.iter().enumerate() {
            let exit = states.begin_rule();
            let entry = match rule.is_chain {
                _ if rule.is_broken => states.push(State::Error { next: exit }),
                true => states.chain(&Path::head(&rule.alternatives), &Path::tail(rule), exit),
                false => states.group(&rule.alternatives, exit),
            };
            states.entries.push(entry);
            if states.is_full() {
                return Err(id);
            }
        }
        (states.written, states.loops) = (states.all.len(), vec![None; grammar.rules.len()]);
        for cycle in &cycles.all {
            states.note_corners(cycle);
            for &goal in &cycle.goals {
                states.loops[goal] = Some(states.cycle(cycle, goal));
                if states.is_full() {
                    return Err(goal);
                }
            }
        }
        let is_run = |state: StateId| state >= states.written || cycles.of(states.owners[state]).is_none();
        states.is_run = (0..states.all.len()).map(is_run).collect();
        Ok(states)
    }

    /// A table in which every rule matches nothing.
    pub fn stubs(grammar: &Grammar<'_>) -> Self {
        let rules = vec![0; grammar.rules.len()];
        States {
            all: vec![State::Return],
            owners: vec![0],
            entries: rules.clone(),
            written: 1,
            loops: vec![None; rules.len()],
            is_run: vec![true],
            returns: rules,
            ..States::default()
        }
    }

    /// Where rule functions and the search begin a rule.
    pub fn run_entry(&self, rule: RuleId) -> StateId {
        self.loops[rule].map_or(self.entries[rule], |looped| looped.entry)
    }

    /// For each rule, the states that call it, as they are written.
    pub fn call_sites(&self) -> Vec<Vec<StateId>> {
        let mut sites = vec![Vec::new(); self.entries.len()];
        for (id, state) in self.all[..self.written].iter().enumerate() {
            if let State::Call { rule, .. } = *state {
                sites[rule].push(id);
            }
        }
        sites
    }

    /// For each state, those that can follow it in its rule or begin the rule that it calls.
    pub fn edges(&self) -> Vec<Vec<StateId>> {
        let edges = |state: &State| match *state {
            State::Call { rule, next } => vec![self.entries[rule], next],
            _ => state.successors(),
        };
        self.all.iter().map(edges).collect()
    }

    fn is_full(&self) -> bool {
        self.all.len() > MAX_STATES
    }

    fn begin_rule(&mut self) -> StateId {
        self.owner = self.entries.len();
        self.returns.push(self.all.len());
        self.push(State::Return)
    }

    fn push(&mut self, state: State) -> StateId {
        self.all.push(state);
        self.owners.push(self.owner);
        self.all.len() - 1
    }

    /// A state to be filled in later, which matches nothing until then.
    fn reserve(&mut self) -> StateId {
        self.push(State::Error { next: 0 })
    }

    fn set_choice(
        &mut self,
        state: StateId,
        key: ChoiceKey,
        origin: impl FnOnce() -> Origin<'a, 's>,
        branches: Vec<Option<StateId>>,
        exit: Option<usize>,
    ) -> StateId {
        let id = *self.choice_ids.entry(key).or_insert_with(|| {
            self.choices.push(Choice { rule: self.owner, origin: origin(), states: Vec::new(), exit });
            self.choices.len() - 1
        });
        self.choices[id].states.push(state);
        self.all[state] = State::Choice { choice: id, branches };
        state
    }

    /// Makes `state` a choice of an option, repetition or list.
    fn set_round(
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

    fn round(&mut self, item: &'a Item<'s>, number: usize, go: StateId, stop: StateId) -> StateId {
        let state = self.reserve();
        self.set_round(state, item, number, go, stop)
    }

    fn group(&mut self, alternatives: &'a [Alternative<'s>], next: StateId) -> StateId {
        self.path(&Path::head(alternatives), &mut |_, _| Some(next)).unwrap_or(next)
    }

    /// `None` if all its leaves are forbidden.
    fn path(&mut self, path: &Path<'a, 's>, exit: &mut Exit<'_, 'a, 's>) -> Option<StateId> {
        self.path_from(path, 0, exit)
    }

    /// The states of a path from one of its steps on.
    fn path_from(
        &mut self,
        path: &Path<'a, 's>,
        first: usize,
        exit: &mut Exit<'_, 'a, 's>,
    ) -> Option<StateId> {
        let end = match &path.end {
            End::Leaf(alternative) => exit(self, Some(alternative))?,
            End::Exit => exit(self, None)?,
            End::Choice(key, paths) => {
                let size = self.all.len();
                let branches: Vec<Option<StateId>> =
                    paths.iter().map(|branch| self.path(branch, exit)).collect();
                branches.iter().flatten().next()?;
                let origin = || {
                    Origin::Alternatives(
                        paths.iter().map(|branch| branch.leaves().first().copied()).collect(),
                    )
                };
                // A last branch with no state of its own has gone straight to what follows them all.
                let last = branches.len() - 1;
                let exit = branches[last].filter(|&state| state < size).map(|_| last);
                let state = self.reserve();
                self.set_choice(state, *key, origin, branches, exit)
            }
        };
        Some(path.steps[first..].iter().rfold(end, |next, step| self.item(step[0].1, next)))
    }

    fn chain(&mut self, head: &Path<'a, 's>, tail: &Path<'a, 's>, exit: StateId) -> StateId {
        // Marks lead to a place, which is either before an operand or after one, with its open levels.
        let mut entries: HashMap<(bool, Open), StateId> = HashMap::new();
        let mut marks: Vec<(StateId, (bool, Open))> = Vec::new();
        let mut build = |states: &mut Self, (is_head, open): (bool, Open), marks: &mut Vec<_>| {
            *entries.entry((is_head, open.clone())).or_insert_with(|| {
                let entry = states.path(if is_head { head } else { tail }, &mut |states, leaf| {
                    let Some(&Alternative { operator, .. }) = leaf else { return Some(exit) };
                    let place = (operator.right > 0, still_open(&open, operator)?);
                    marks.push((states.push(State::Operator { operator, next: exit }), place));
                    Some(states.all.len() - 1)
                });
                entry.unwrap_or(exit)
            })
        };
        let entry = build(self, (true, Open::new()), &mut marks);
        while let Some((mark, place)) = marks.pop().filter(|_| !self.is_full()) {
            let target = build(self, place, &mut marks);
            if let State::Operator { next, .. } = &mut self.all[mark] {
                *next = target;
            }
        }
        entry
    }

    fn note_corners(&mut self, cycle: &Cycle<'a, 's>) {
        for turn in cycle.turns.iter().filter(|turn| turn.corner.is_some()) {
            let entry = self.entries[turn.rule];
            self.corners.extend(match &self.all[entry] {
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
                branches.push(self.path_from(&turn.path, corner.is_some().into(), &mut |_, _| Some(end)));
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

    fn item(&mut self, item: &'a Item<'s>, next: StateId) -> StateId {
        match &item.node {
            _ if self.is_full() => next,
            Node::Terminal(terminal, _) => self.push(State::Terminal { terminal: *terminal, next }),
            Node::Call(rule) => {
                self.calls.push((item.id, self.all.len()));
                self.push(State::Call { rule: *rule, next })
            }
            Node::Group(alternatives) | Node::Text(alternatives) => self.group(alternatives, next),
            Node::Repeat(inner, Count::Optional) => self.repeat(item, inner, 0, Some(1), next),
            Node::Repeat(inner, Count::Between(min, max)) => self.repeat(item, inner, *min, *max, next),
            Node::List(parts, form) => self.list(item, parts, *form, next),
            Node::Look(wanted, terminals) => {
                self.push(State::Look { wanted: *wanted, terminals: terminals.clone(), next })
            }
            Node::Error | Node::Broken => self.push(State::Error { next }),
            Node::Span | Node::EmptyText | Node::Unit => next,
        }
    }

    fn repeat(
        &mut self,
        item: &'a Item<'s>,
        inner: &'a Item<'s>,
        min: usize,
        max: Option<usize>,
        next: StateId,
    ) -> StateId {
        let (mut first, mut copies) = (next, min);
        if max.is_none() {
            let again = self.reserve();
            let body = self.item(inner, again);
            self.set_round(again, item, 0, body, next);
            (first, copies) = if min == 0 { (again, 0) } else { (body, min - 1) };
        }
        for _ in min..max.unwrap_or(min).min(min.saturating_add(MAX_STATES)) {
            let body = self.item(inner, first);
            first = self.round(item, 0, body, next);
            if self.is_full() {
                return next;
            }
        }
        for _ in 0..copies {
            let size = self.all.len();
            first = self.item(inner, first);
            // Even a round with no states takes time to match, so it counts.
            if self.all.len() == size {
                self.reserve();
            }
            if self.is_full() {
                break;
            }
        }
        first
    }

    /// Its choices are: 0, whether there is a separator; 1, any item at all; 2, one after a separator.
    fn list(
        &mut self,
        item: &'a Item<'s>,
        [element, separator]: &'a [Item<'s>; 2],
        form: ListForm,
        next: StateId,
    ) -> StateId {
        let again = self.reserve();
        let body = self.item(element, again);
        let after_separator = if form.may_trail { self.round(item, 2, body, next) } else { body };
        let separator = self.item(separator, after_separator);
        self.set_round(again, item, 0, separator, next);
        if form.may_be_empty { self.round(item, 1, body, next) } else { body }
    }
}

/// The levels that are open after an operator or an atom; `None` if it may not come here.
fn still_open(open: &Open, operator: Operator) -> Option<Open> {
    if operator.is_nonassoc && open.contains(&operator.left) {
        return None;
    }
    // A looser operator ends the operand of a tighter one, or, as a prefix, stands between them.
    let power = operator.left.max(operator.right);
    let mut open: Open = open.iter().copied().filter(|&level| power == 0 || level < power).collect();
    open.extend(operator.is_nonassoc.then_some(operator.left));
    Some(open)
}
