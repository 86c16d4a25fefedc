//! A grammar's table of states, with all that is known of its choices.

use super::{
    cycles::Cycles,
    facts::Facts,
    first_follow::{self, Sets, Sides},
    lookahead::{self, Automaton},
    predict::{Room, Row},
    states::{ChoiceId, State, States},
    views::{self, View},
};
use crate::{
    graph,
    lower::{Grammar, RuleId},
    report::{Mistake, Report},
    vecs::CollectVec,
};

pub struct Machine<'a, 's> {
    pub cycles: Cycles<'a, 's>,
    pub states: States<'a, 's>,
    pub sets: Sets,
    /// For each choice, what each key says.
    pub predictions: Vec<Row>,
    pub views: Vec<View>,
    /// For each choice that is contested, what the input after the key says.
    pub automata: Vec<Option<Automaton>>,
    /// For each rule, whether it has left recursion that is no loop.
    pub needs_chart: Vec<bool>,
    /// Whether the grammar was too large, so that all its rules are stubs.
    pub is_stub: bool,
}

impl<'a, 's> Machine<'a, 's> {
    pub fn new(grammar: &'a Grammar<'s>, facts: &Facts, report: &mut Report) -> Self {
        let mut built = Machine::build(grammar, facts, Cycles::new(grammar, facts));
        if built.is_err() {
            // Loops need a second copy of their states, for which there may be no room.
            built = Machine::build(grammar, facts, Cycles::none(grammar));
        }
        match built {
            Ok(mut machine) => {
                if !report.has_errors() {
                    machine.add_automata(grammar, facts);
                }
                machine
            }
            Err(rule) => {
                report.error(too_large(grammar, rule));
                let stubs = Machine::of(grammar, facts, Cycles::none(grammar), States::stubs(grammar));
                Machine { is_stub: true, ..stubs }
            }
        }
    }

    /// The machine, or the rule with which it grew too large.
    fn build(grammar: &'a Grammar<'s>, facts: &Facts, cycles: Cycles<'a, 's>) -> Result<Self, RuleId> {
        let states = States::new(grammar, facts, &cycles)?;
        let machine = Machine::of(grammar, facts, cycles, states);
        let mut room = Room::default();
        for (id, choice) in machine.states.choices.iter().enumerate() {
            let view_fits = machine.views[id].rows.iter().all(|row| room.takes(row));
            if !view_fits || !room.takes(&machine.predictions[id]) {
                return Err(choice.rule);
            }
        }
        Ok(machine)
    }

    fn of(grammar: &Grammar<'s>, facts: &Facts, cycles: Cycles<'a, 's>, states: States<'a, 's>) -> Self {
        let sets = first_follow::solve(grammar, facts, &states, Sides::Ignored);
        let (predictions, views) = views::predict(grammar, facts, &states, &sets);
        let mut needs_chart = facts.cyclic.clone();
        for cycle in &facts.left_cycles {
            for &rule in cycle {
                needs_chart[rule] |= cycles.of(rule).is_none();
            }
        }
        let automata = predictions.iter().map(|_| None).collect_vec();
        Machine { cycles, states, sets, predictions, views, automata, needs_chart, is_stub: false }
    }

    fn add_automata(&mut self, grammar: &Grammar<'_>, facts: &Facts) {
        let mut wanted = Vec::new();
        for (id, choice) in self.states.choices.iter().enumerate() {
            if self.is_contested(id) && facts.reachable[choice.rule] && !self.needs_chart[choice.rule] {
                wanted.push(id);
            }
        }
        let Machine { states, sets, needs_chart, automata, .. } = self;
        lookahead::build(grammar, facts, states, sets, needs_chart, &wanted, automata);
    }

    /// Whether rule functions make this choice, as they do all but those that a loop replaces.
    pub fn is_made(&self, choice: ChoiceId) -> bool {
        self.states.choices[choice].states.iter().any(|&state| self.states.is_run[state])
    }

    /// Whether rule functions make this choice, and some key of valid input leaves several branches.
    pub fn is_contested(&self, choice: ChoiceId) -> bool {
        self.is_made(choice) && self.predictions[choice].has_contest()
    }

    /// Whether a contested choice has an automaton that never leaves it open.
    pub fn is_settled_by_lookahead(&self, choice: ChoiceId) -> bool {
        self.automata[choice].as_ref().is_some_and(Automaton::is_complete)
    }

    /// Whether the runtime needs a `Context` for it.
    pub fn has_context(&self, grammar: &Grammar<'_>) -> bool {
        grammar.terminals.is_mixed() || self.states.has_conditions()
    }

    /// Whether the grammar has an `@error`.
    pub fn recovers(&self) -> bool {
        self.states.all.iter().any(|state| matches!(state, State::Error { .. }))
    }

    /// For each rule, whether one of its matches may end at a choice, where a longer one goes on.
    pub fn open_ended_rules(&self) -> Vec<bool> {
        let mut callers = vec![Vec::new(); self.states.entries.len()];
        let mut rules = Vec::new();
        for (id, state) in self.states.all.iter().enumerate() {
            let owner = self.states.owners[id];
            match *state {
                State::Choice { .. } if self.sets.can_end[id] => rules.push(owner),
                State::Call { rule, next } if self.sets.can_end[next] => callers[rule].push(owner),
                _ => {}
            }
        }
        graph::reachable(&callers, rules)
    }
}

fn too_large(grammar: &Grammar<'_>, rule: RuleId) -> Mistake {
    Mistake::new(
        grammar.rules[rule].syntax.name.span(),
        "with this rule, the grammar is too large for its table",
    )
    .note("each round of `{n,m}` has states of its own, and each `nonassoc` level doubles those of its rule")
    .help("repeat with `*`, and check the count in a `=>?` action; match long lists of words with a regex")
}
