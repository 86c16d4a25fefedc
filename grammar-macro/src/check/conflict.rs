//! Explains the choices that one pass cannot settle, and enforces `#[deterministic]`.

use super::example::{self, MAX_COST, Speller};
use crate::vecs::CollectVec;
use crate::{
    analysis::{ChoiceId, Facts, Machine, Origin, Prediction, Shortest},
    lower::{Grammar, Node, RuleId},
    report::{Mistake, Place, Report},
    sort,
    syntax::Count,
    terminal::{END, ERROR, Key, TerminalId, words},
};

pub fn check_deterministic(
    grammar: &Grammar<'_>,
    facts: &Facts,
    machine: &Machine<'_, '_>,
    report: &mut Report,
) {
    if grammar.syntax.attributes.deterministic.is_none() || grammar.rules.iter().any(|rule| rule.is_broken) {
        return;
    }
    const UNMET: &str = "the grammar is `#[deterministic]`, but";
    let mut is_explained = report.has_errors();
    for (id, rule) in
        grammar.rules.iter().enumerate().filter(|&(id, _)| facts.reachable[id] && machine.needs_chart[id])
    {
        if grammar.allows_left_recursion(id) {
            let mistake = Mistake::new(
                rule.syntax.name.span(),
                format!("{UNMET} the left recursion of `{}` needs more than one pass", rule.name),
            );
            report.error(mistake.help("only left recursion in which each rule stands first in its alternative, outside any group, runs as a loop; for operators, use `precedence`"));
        }
        is_explained = true;
    }
    let conflicts: Vec<Conflict> =
        conflicts(machine).filter(|conflict| facts.reachable[conflict.rule] && !is_explained).collect_vec();
    if conflicts.is_empty() {
        return;
    }
    let shortest = Shortest::new(grammar, &machine.states);
    for conflict in conflicts {
        let mut mistake = Mistake::new(
            place(machine, conflict.choice, conflict.branches[1]),
            format!("{UNMET} one pass cannot settle this choice"),
        );
        mistake = mistake.note(conflict.describe(grammar, machine));
        if let Some(lead) = lead(grammar, machine, &shortest, conflict.choice) {
            mistake = mistake.note(format!("this happens after {lead}"));
        }
        report.error(mistake.help("make them begin differently, or move what they share in front of the choice; without `#[deterministic]`, both are tried"));
    }
}

/// The branches of a choice that can begin alike, as the docs name them.
pub fn rivals(machine: &Machine<'_, '_>, choice: ChoiceId) -> Vec<(&'static str, Option<String>)> {
    let mut branches: Vec<usize> = Vec::new();
    for (key, prediction) in machine.predictions[choice].entries() {
        if let Prediction::Contested(shared) | Prediction::Disjoint(shared) = prediction
            && *key != ERROR
        {
            branches.extend(shared);
        }
    }
    sort::by_key(&mut branches, |&branch| branch as u64);
    branches.dedup();
    branches.into_iter().map(|branch| branch_words(machine, choice, branch)).collect_vec()
}

/// Two branches of a choice that one key allows.
struct Conflict {
    rule: RuleId,
    choice: ChoiceId,
    key: Key,
    branches: Vec<usize>,
}

/// The first conflict of each choice that has one.
fn conflicts(machine: &Machine<'_, '_>) -> impl Iterator<Item = Conflict> {
    (0..machine.predictions.len()).filter_map(|choice| Conflict::first(machine, choice))
}

impl Conflict {
    fn first(machine: &Machine<'_, '_>, choice: ChoiceId) -> Option<Conflict> {
        let (key, branches) = machine.predictions[choice].conflicts().min_by_key(|&(key, _)| key == END)?;
        let rule = machine.states.choices[choice].rule;
        machine.is_made(choice).then(|| Conflict { rule, choice, key, branches: branches.to_vec() })
    }

    fn describe(&self, grammar: &Grammar<'_>, machine: &Machine<'_, '_>) -> String {
        let terminals = &grammar.terminals;
        let sets = machine.states.branch_sets(self.choice, &machine.sets.ahead);
        let at_key = |branch: usize| {
            let lexer = terminals.keys.lexer_of(self.key.into());
            let is_foreign =
                move |id: TerminalId| lexer.is_some_and(|lexer| lexer != terminals.all[id].lexer);
            sets[branch]
                .terminals
                .iter()
                .filter(move |&id| is_foreign(id) || terminals.keys.possible[id].contains(&self.key))
        };
        let branch_pairs = self
            .branches
            .iter()
            .enumerate()
            .flat_map(|(index, &a)| self.branches[index + 1..].iter().map(move |&b| (a, b)));
        let mut pairs =
            branch_pairs.flat_map(|(a, b)| at_key(a).flat_map(move |x| at_key(b).map(move |y| (a, b, x, y))));
        let found = pairs.find(|&(.., x, y)| terminals.overlap(x, y));
        let (a, b) = found.map_or((self.branches[0], self.branches[1]), |(a, b, ..)| (a, b));
        let next = match found {
            Some((.., x, y)) => format!("the input goes on with {}", beginning(grammar, x, y)),
            None if self.key == END => "the input ends".into(),
            None => "the same token comes next".into(),
        };
        let [a, b] = [a, b].map(|branch| describe_branch(machine, self.choice, branch));
        format!("when {next}, `{}` could take {a} or {b}", grammar.rules[self.rule].name)
    }
}

/// Input with which both terminals can begin.
fn beginning(grammar: &Grammar<'_>, a: TerminalId, b: TerminalId) -> String {
    let terminals = &grammar.terminals;
    let word = match (
        terminals.lexer_of(a).filter(|_| terminals.all[a].lexer == terminals.all[b].lexer),
        terminals.all[a].dfa(),
        terminals.all[b].dfa(),
    ) {
        (None, Some(x), Some(y)) => words::overlap(x, y),
        (Some(_), ..) => example::common_word(terminals, a, b),
        _ => None,
    };
    word.map_or_else(|| format!("`{}`", terminals.all[a].syntax.text), |word| terminals.show(&word))
}

pub fn describe_branch(machine: &Machine<'_, '_>, choice: ChoiceId, branch: usize) -> String {
    match branch_words(machine, choice, branch) {
        (words, Some(text)) => format!("{words}`{text}`"),
        (words, None) => words.into(),
    }
}

/// What a branch is called: some words, and perhaps a part of the grammar after them.
fn branch_words(
    machine: &Machine<'_, '_>,
    choice: ChoiceId,
    branch: usize,
) -> (&'static str, Option<String>) {
    match &machine.states.choices[choice].origin {
        Origin::Alternatives(firsts) => match firsts[branch] {
            Some(first) => ("", Some(first.syntax.to_string())),
            None => ("what follows the rule", None),
        },
        Origin::Repetition(item) if branch == 0 => {
            let is_option = matches!(item.node, Node::Repeat(_, Count::Optional));
            (if is_option { "" } else { "more of " }, Some(item.syntax.to_string()))
        }
        Origin::Repetition(_) => ("what follows it", None),
    }
}

/// The place of a branch, or of the last one before it that has a place.
pub fn place(machine: &Machine<'_, '_>, choice: ChoiceId, branch: usize) -> Place {
    match &machine.states.choices[choice].origin {
        Origin::Alternatives(firsts) => firsts[..=branch]
            .iter()
            .flatten()
            .last()
            .map_or(proc_macro2::Span::call_site().into(), |first| first.syntax.place),
        Origin::Repetition(item) => item.syntax.place,
    }
}

/// The shortest input before a choice, unless it is empty.
fn lead(
    grammar: &Grammar<'_>,
    machine: &Machine<'_, '_>,
    shortest: &Shortest<'_>,
    choice: ChoiceId,
) -> Option<String> {
    let choice = &machine.states.choices[choice];
    let state = choice.states.iter().copied().min_by_key(|&state| shortest.from_start[state].0)?;
    if shortest.from_start[state].0.saturating_add(shortest.around[choice.rule].0) > MAX_COST {
        return None;
    }
    let mut way = shortest.surroundings(choice.rule).before;
    shortest.lead(state, &mut way);
    let example = Speller::new(&grammar.terminals, &machine.states).spell(&example::pieces(&way), false)?;
    (example.length() > 0).then(|| example.show(&grammar.terminals, 0..example.length()))
}
