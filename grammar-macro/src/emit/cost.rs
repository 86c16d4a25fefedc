//! Says in the docs which choices can cost more than one pass.

use super::Context;
use crate::{analysis::ChoiceId, check, graph, lower::RuleId, vecs::index_or_push};

/// The most rules that an entry names, and the most branches named of one choice.
const MOST_NAMED: usize = 12;

/// What deciding a choice can take, cheapest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cost {
    Key,
    Lookahead,
    Search,
    Chart,
}

pub struct Costs {
    /// For each rule, its dearest choice.
    of_rules: Vec<Cost>,
    /// For each rule, the choices that may have to be searched.
    searched: Vec<Vec<ChoiceId>>,
}

impl Costs {
    pub fn new(context: &Context<'_, '_>) -> Costs {
        let machine = context.machine;
        let mut of_rules = Vec::new();
        for &needs_chart in &machine.needs_chart {
            of_rules.push(if needs_chart { Cost::Chart } else { Cost::Key });
        }
        let mut costs = Costs { searched: vec![Vec::new(); of_rules.len()], of_rules };
        for (id, choice) in machine.states.choices.iter().enumerate() {
            if !machine.is_contested(id) {
                continue;
            }
            let cost = if machine.is_settled_by_lookahead(id) { Cost::Lookahead } else { Cost::Search };
            if cost == Cost::Search {
                costs.searched[choice.rule].push(id);
            }
            costs.of_rules[choice.rule] = costs.of_rules[choice.rule].max(cost);
        }
        costs
    }

    /// A sentence on the cost of a `pub` rule. `code` makes a code span of users' text.
    pub fn of_entry(&self, context: &Context<'_, '_>, id: RuleId, code: fn(&str) -> String) -> String {
        let reached = graph::reachable(&context.facts.calls, [id]);
        let with = |cost: Cost| {
            let mut names = Vec::new();
            for (id, rule) in context.grammar.rules.iter().enumerate() {
                if reached[id] && self.of_rules[id] == cost {
                    index_or_push(&mut names, code(&rule.name));
                }
            }
            listed(names)
        };
        let mut sentences = vec![match with(Cost::Lookahead) {
            None => String::from("one pass."),
            Some(rules) => format!("one pass, which reads ahead in {rules}."),
        }];
        if let Some(rules) = with(Cost::Search) {
            sentences.push(format!(
                "Input that reaches certain choices in {rules} is searched, and so read more than once; the module's page names them."
            ));
        }
        if let Some(rules) = with(Cost::Chart) {
            sentences.push(format!("Input that reaches the left recursion of {rules} goes to the chart."));
        }
        sentences.join(" ")
    }

    /// A sentence for each choice of a rule that can cost more than one pass.
    pub fn of_rule(&self, context: &Context<'_, '_>, id: RuleId, code: fn(&str) -> String) -> Vec<String> {
        if self.of_rules[id] == Cost::Chart {
            return vec![String::from("**Needs the chart:** its left recursion is no loop.")];
        }
        let mut sentences = Vec::new();
        for &choice in &self.searched[id] {
            let mut rivals = Vec::new();
            for rival in &check::rivals(context.machine, choice) {
                rivals.push(match &rival.quoted {
                    Some(text) => format!("{}{}", rival.words, code(text)),
                    None => rival.words.into(),
                });
            }
            let rivals = listed(rivals).unwrap_or_default();
            sentences.push(format!("**May be searched:** the choice between {rivals}."));
        }
        sentences
    }
}

fn listed(mut names: Vec<String>) -> Option<String> {
    if names.len() > MOST_NAMED {
        let more = names.split_off(MOST_NAMED - 1).len();
        names.push(format!("{more} more"));
    }
    let last = names.pop()?;
    Some(if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) })
}
