//! Proposes the inputs on which the operators of a `precedence` clash, if they do. It takes no search:
//!
//! - An operator may also be read as others, as `e "is" "not" e` is if `"not"` is a prefix one.
//! - A right operand may begin with the sign of another operator, as in `e e` with `"(" e ")"`.
//! - An inner operand may be followed by what it could go on with, as in `e "between" e "and" e`.
//! - An operator may be the beginning of another, as `"if" e "then" e` is.
//!
//! An infix operator that is written with left recursion instead is tried twice in a row.

use super::{Context, Finds, Outcome, is_suspect};
use crate::{
    analysis::{Bits, ChoiceId, Shortest, State, StateId, Way},
    check::example::pieces,
    lower::{Operator, RuleId},
    sort,
};

/// How many others each operator or inner operand is tried with.
const MOST_PARTNERS: usize = 6;

/// An operator or an atom, in its shortest form.
struct Form {
    /// Its first state, and the one that ends it.
    first: StateId,
    mark: StateId,
    operator: Operator,
}

impl Form {
    fn has_left_operand(&self) -> bool {
        self.operator.left > 0
    }
}

struct Chain<'a> {
    context: &'a Context<'a>,
    rule: RuleId,
    forms: Vec<Form>,
    /// The states of the forms that call the rule or one of its levels.
    inner_operands: Vec<StateId>,
}

pub fn check(context: &Context<'_>, finds: &mut Finds<'_>) {
    let states = &context.machine.states;
    let mut is_contested = vec![false; context.grammar.rules.len()];
    for (id, choice) in states.choices.iter().enumerate() {
        is_contested[choice.rule] |= is_suspect(context.machine, id);
    }
    for (rule, own) in context.grammar.rules.iter().enumerate() {
        if own.syntax.levels.is_some() && is_contested[rule] && context.is_checked(rule) {
            Chain::new(context, rule).check(finds);
        }
    }
    for cycle in &context.facts.left_cycles {
        check_recursion(context, finds, cycle);
    }
}

fn check_recursion(context: &Context<'_>, finds: &mut Finds<'_>, cycle: &[RuleId]) {
    let states = &context.machine.states;
    let mut sites = Vec::new();
    for &rule in cycle {
        for &site in &context.sites[rule] {
            if is_last_operand(context, cycle, site) {
                sites.push(site);
            }
        }
    }
    sort::by_key(&mut sites, |&site| context.shortest.from_start[site].cost / Shortest::TERMINAL);
    sites.truncate(MOST_PARTNERS);
    let is_own = |choice: ChoiceId| cycle.contains(&states.choices[choice].rule);
    for site in sites {
        let sentence = context.sentence_from(site, &pieces(&context.through(site)));
        if finds.examine(&sentence, &is_own, &mut 0) != Outcome::Refuted {
            return;
        }
    }
}

/// Whether a call of a rule of the cycle can be the right operand of an infix operator of it.
fn is_last_operand(context: &Context<'_>, cycle: &[RuleId], site: StateId) -> bool {
    let states = &context.machine.states;
    let (owner, next) = (states.owners[site], states.all[site].successors()[0]);
    cycle.contains(&owner)
        && context.is_checked(owner)
        && context.machine.sets.can_end[next]
        && context.is_near(site)
        && follows_operand(context, cycle, site)
}

/// Whether the shortest way to a state calls a rule of the cycle.
fn follows_operand(context: &Context<'_>, cycle: &[RuleId], mut state: StateId) -> bool {
    while let Some(before) = context.shortest.previous(state) {
        if matches!(context.machine.states.all[before], State::Call { rule, .. } if cycle.contains(&rule)) {
            return true;
        }
        state = before;
    }
    false
}

impl<'a> Chain<'a> {
    fn new(context: &'a Context<'a>, rule: RuleId) -> Self {
        let states = &context.machine.states;
        let mut chain = Chain { context, rule, forms: Vec::new(), inner_operands: Vec::new() };
        let (mut seen_choices, mut seen) = (Bits::default(), Bits::default());
        // The rule's entry and the states after its marks are where forms begin. Later copies add none.
        let mut starts = vec![states.entries[rule]];
        while let Some(start) = starts.pop() {
            let State::Choice { choice, .. } = states.all[start] else {
                chain.add_forms(start, &mut seen, &mut starts);
                continue;
            };
            if !seen_choices.contains(choice) {
                seen_choices.insert(choice);
                for first in states.all[start].successors() {
                    chain.add_forms(first, &mut seen, &mut starts);
                }
            }
        }
        chain
    }

    /// Adds the forms that begin at a state, and to `starts` the states at which others may.
    fn add_forms(&mut self, first: StateId, seen: &mut Bits, starts: &mut Vec<StateId>) {
        let (context, mut todo) = (self.context, vec![first]);
        while let Some(state) = todo.pop() {
            if !context.is_near(state) || seen.contains(state) {
                continue;
            }
            seen.insert(state);
            match context.machine.states.all[state] {
                State::Operator { operator, next } => {
                    self.forms.push(Form { first, mark: state, operator });
                    // After an atom, no operator is banned.
                    if operator.power() == 0 {
                        starts.push(next);
                    }
                    continue;
                }
                State::Call { rule, .. } if context.are_copies(rule, self.rule) => {
                    self.inner_operands.push(state)
                }
                _ => {}
            }
            let mut nexts = context.machine.states.all[state].successors();
            nexts.reverse();
            todo.append(&mut nexts);
        }
    }

    fn check(&self, finds: &mut Finds<'_>) {
        for form in &self.forms {
            if form.operator.power() > 0 {
                self.check_operator(finds, form);
            }
        }
        for &operand in &self.inner_operands {
            self.check_inner_operand(finds, operand);
        }
    }

    /// Tries an operator that begins like others, alone and before operands that begin like those.
    fn check_operator(&self, finds: &mut Finds<'_>, form: &Form) {
        let mut rivals = Vec::new();
        for other in &self.forms {
            if other.has_left_operand() == form.has_left_operand()
                && other.mark != form.mark
                && self.may_agree(other.first, form.first)
            {
                rivals.push(other.first);
            }
        }
        if rivals.is_empty() {
            return;
        }
        self.examine(finds, &self.context.through(form.mark));
        let has_sign = form.first != form.mark;
        if has_sign {
            return;
        }
        let begins_a_rival = |head: &Form| {
            !head.has_left_operand() && rivals.iter().any(|&rival| self.may_agree(rival, head.first))
        };
        for head in self.partners(&begins_a_rival) {
            let mut way = self.context.lead(form.mark);
            way.append(&mut self.context.through(head));
            self.examine(finds, &way);
        }
    }

    /// Tries an inner operand with operators that what follows it could be, and with its own beginning.
    fn check_inner_operand(&self, finds: &mut Finds<'_>, operand: StateId) {
        let context = self.context;
        let next = context.machine.states.all[operand].successors()[0];
        let own_first = self.forms.iter().rfind(|form| self.passes(form, operand)).map(|form| form.first);
        let mut partners = self.partners(&|form| form.has_left_operand() && self.may_agree(form.first, next));
        partners.append(&mut self.partners(&|form| form.operator.right > 0 && Some(form.first) == own_first));
        for partner in partners {
            let mut way = context.lead(operand);
            way.append(&mut context.through(partner));
            way.append(&mut context.rest(next));
            if self.examine(finds, &way) != Outcome::Refuted {
                break;
            }
        }
    }

    /// The marks of the first few forms that fit.
    fn partners(&self, fits: &dyn Fn(&Form) -> bool) -> Vec<StateId> {
        let mut marks = Vec::new();
        for form in &self.forms {
            if marks.len() < MOST_PARTNERS && fits(form) {
                marks.push(form.mark);
            }
        }
        marks
    }

    fn may_agree(&self, a: StateId, b: StateId) -> bool {
        let ahead = &self.context.machine.sets.ahead;
        ahead[a].keys.meets(&ahead[b].keys)
    }

    /// Whether the shortest way to a state goes through the first state of a form.
    fn passes(&self, form: &Form, mut state: StateId) -> bool {
        while state != form.first
            && !matches!(self.context.machine.states.all[state], State::Operator { .. })
            && let Some(before) = self.context.shortest.previous(state)
        {
            state = before;
        }
        state == form.first
    }

    /// `way` is a match of the rule.
    fn examine(&self, finds: &mut Finds<'_>, way: &Way) -> Outcome {
        let context = self.context;
        let is_own =
            |choice: ChoiceId| context.are_copies(context.machine.states.choices[choice].rule, self.rule);
        finds.examine(&context.sentence(self.rule, &pieces(way)), &is_own, &mut 0)
    }
}
