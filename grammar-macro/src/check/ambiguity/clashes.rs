//! Proposes the inputs on which the operators of a `precedence` clash, if they do. It takes no search:
//!
//! - An operator may also be read as others, as `e "is" "not" e` is if `"not"` is a prefix one.
//! - A right operand may begin with the sign of another operator, as in `e e` with `"(" e ")"`.
//! - An inner operand may be followed by what it could go on with, as in `e "between" e "and" e`.
//! - An operator may be the beginning of another, as `"if" e "then" e` is.
//!
//! An infix operator that is written with left recursion instead is tried twice in a row.

use std::collections::HashSet;

use super::{Context, Finds, Outcome, is_suspect};
use crate::vecs::{CollectVec, PushAll};
use crate::{
    analysis::{Shortest, State, StateId, Way},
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
    let is_last_operand = |&site: &StateId| {
        let (owner, next) = (states.owners[site], states.all[site].successors()[0]);
        cycle.contains(&owner)
            && context.is_checked(owner)
            && context.machine.sets.can_end[next]
            && context.is_near(site)
            && follows_operand(context, cycle, site)
    };
    let mut sites: Vec<StateId> =
        cycle.iter().flat_map(|&rule| &context.sites[rule]).copied().filter(is_last_operand).collect_vec();
    sort::by_key(&mut sites, |&site| context.shortest.from_start[site].0 / Shortest::TERMINAL);
    for site in sites.into_iter().take(MOST_PARTNERS) {
        let mut way = Way::new();
        context.shortest.lead(site, &mut way);
        way.push_all(context.rest(site));
        let is_own = |choice: usize| cycle.contains(&states.choices[choice].rule);
        if finds.examine(&context.sentence_from(site, pieces(&way)), &is_own, &mut 0) != Outcome::Refuted {
            return;
        }
    }
}

/// Whether the shortest way to a state calls a rule of the cycle.
fn follows_operand(context: &Context<'_>, cycle: &[RuleId], mut state: StateId) -> bool {
    while let (1.., before) = context.shortest.from_start[state] {
        if matches!(context.machine.states.all[before], State::Call { rule, .. } if cycle.contains(&rule)) {
            return true;
        }
        state = before;
    }
    false
}

impl<'a> Chain<'a> {
    fn new(context: &'a Context<'a>, rule: RuleId) -> Self {
        let (states, rules) = (&context.machine.states, &context.grammar.rules);
        let (mut chain, mut is_choice_seen) =
            (Chain { context, rule, forms: Vec::new(), inner_operands: Vec::new() }, HashSet::new());
        // The rule's entry and the states after its marks are where forms begin. Later copies add none.
        let (mut starts, mut seen) = (vec![states.entries[rule]], HashSet::new());
        while let Some(start) = starts.pop() {
            let mut todo = match states.all[start] {
                State::Choice { choice, .. } if !is_choice_seen.insert(choice) => continue,
                State::Choice { ref branches, .. } => {
                    branches.iter().rev().flatten().map(|&first| (first, first)).collect_vec()
                }
                _ => vec![(start, start)],
            };
            while let Some((first, state)) = todo.pop() {
                match states.all[state] {
                    _ if !context.is_near(state) || !seen.insert(state) => continue,
                    State::Operator { operator, next } => {
                        chain.forms.push(Form { first, mark: state, operator });
                        // After an atom, no operator is banned.
                        starts.push_all((operator.power() == 0).then_some(next));
                        continue;
                    }
                    State::Call { rule: callee, .. }
                        if std::ptr::eq(rules[callee].syntax, rules[rule].syntax) =>
                    {
                        chain.inner_operands.push(state);
                    }
                    _ => {}
                }
                todo.push_all(states.all[state].successors().into_iter().rev().map(|next| (first, next)));
            }
        }
        chain
    }

    fn check(&self, finds: &mut Finds<'_>) {
        let (context, sets) = (self.context, &self.context.machine.sets);
        let may_agree = |a: StateId, b: StateId| sets.ahead[a].keys.meets(&sets.ahead[b].keys);
        let (tails, heads): (Vec<&Form>, Vec<&Form>) =
            self.forms.iter().partition(|form| form.operator.left > 0);
        for form in self.forms.iter().filter(|form| form.operator.power() > 0) {
            let kin = if form.operator.left > 0 { &tails } else { &heads };
            let rivals =
                || kin.iter().filter(|other| other.mark != form.mark && may_agree(other.first, form.first));
            if rivals().next().is_none() {
                continue;
            }
            self.examine(finds, self.whole(form));
            let begins_a_rival = |head: &&&Form| {
                form.first == form.mark && rivals().any(|other| may_agree(other.first, head.first))
            };
            for head in heads.iter().filter(begins_a_rival).take(MOST_PARTNERS) {
                self.examine(finds, [self.lead(form.mark), self.whole(head)].concat());
            }
        }
        for &operand in &self.inner_operands {
            let next = context.machine.states.all[operand].successors()[0];
            let own_first = self.forms.iter().rfind(|form| self.passes(form, operand)).map(|form| form.first);
            let could_go_on = |form: &&Form| form.operator.left > 0 && may_agree(form.first, next);
            let is_its_beginning = |form: &&Form| form.operator.right > 0 && Some(form.first) == own_first;
            let partners = self
                .forms
                .iter()
                .filter(could_go_on)
                .take(MOST_PARTNERS)
                .chain(self.forms.iter().filter(is_its_beginning).take(MOST_PARTNERS));
            for partner in partners {
                if self.examine(finds, [self.lead(operand), self.whole(partner), context.rest(next)].concat())
                    != Outcome::Refuted
                {
                    break;
                }
            }
        }
    }

    /// Whether the shortest way to a state goes through the first state of a form.
    fn passes(&self, form: &Form, mut state: StateId) -> bool {
        let (states, from_start) = (&self.context.machine.states.all, &self.context.shortest.from_start);
        while state != form.first
            && from_start[state].0 > 0
            && !matches!(states[state], State::Operator { .. })
        {
            state = from_start[state].1;
        }
        state == form.first
    }

    fn lead(&self, state: StateId) -> Way {
        let mut way = Way::new();
        self.context.shortest.lead(state, &mut way);
        way
    }

    /// The shortest match of the rule that has this form.
    fn whole(&self, form: &Form) -> Way {
        [self.lead(form.mark), self.context.rest(form.mark)].concat()
    }

    /// `way` is a match of the rule.
    fn examine(&self, finds: &mut Finds<'_>, way: Way) -> Outcome {
        let (choices, rules) = (&self.context.machine.states.choices, &self.context.grammar.rules);
        let is_own =
            |choice: usize| std::ptr::eq(rules[choices[choice].rule].syntax, rules[self.rule].syntax);
        finds.examine(&self.context.sentence(self.rule, pieces(&way)), &is_own, &mut 0)
    }
}
