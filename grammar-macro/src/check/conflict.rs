//! Explains the choices that one pass cannot settle, and enforces `#[deterministic]`.

use super::example::{self, Filling, MAX_COST, Speller};
use crate::{
    analysis::{Ahead, Bits, ChoiceId, Facts, Machine, Origin, Shortest},
    lower::{Grammar, Node},
    report::{Mistake, Place, Report},
    syntax::Count,
    terminal::{END, ERROR, Key, TerminalId, Terminals, words},
    vecs::CollectVec,
};

const UNMET: &str = "the grammar is `#[deterministic]`, but";

pub fn check_deterministic(
    grammar: &Grammar<'_>,
    facts: &Facts,
    machine: &Machine<'_, '_>,
    report: &mut Report,
) {
    if grammar.syntax.attributes.deterministic.is_none() || grammar.rules.iter().any(|rule| rule.is_broken) {
        return;
    }
    let needs_chart = check_left_recursion(grammar, facts, machine, report);
    if needs_chart || report.has_errors() {
        return;
    }
    let mut shortest = None;
    for (id, choice) in machine.states.choices.iter().enumerate() {
        if facts.reachable[choice.rule]
            && machine.is_made(id)
            && let Some(conflict) = Conflict::first(machine, id)
        {
            let shortest = shortest.get_or_insert_with(|| Shortest::new(grammar, &machine.states));
            report.error(conflict.mistake(grammar, machine, shortest));
        }
    }
}

/// Returns whether some rule needs the chart. Those that are not marked have had their error.
fn check_left_recursion(
    grammar: &Grammar<'_>,
    facts: &Facts,
    machine: &Machine<'_, '_>,
    report: &mut Report,
) -> bool {
    let mut found = false;
    for (id, rule) in grammar.rules.iter().enumerate() {
        if !facts.reachable[id] || !machine.needs_chart[id] {
            continue;
        }
        found = true;
        if grammar.allows_left_recursion(id) {
            let mistake = Mistake::new(
                rule.syntax.name.span(),
                format!("{UNMET} the left recursion of `{}` needs more than one pass", rule.name),
            );
            report.error(mistake.help("only left recursion in which each rule stands first in its alternative, outside any group, runs as a loop; for operators, use `precedence`"));
        }
    }
    found
}

/// What a branch is called.
pub struct BranchName {
    pub words: &'static str,
    /// A part of the grammar, which comes after the words.
    pub quoted: Option<String>,
}

/// The branches of a choice that can begin alike, as the docs name them.
pub fn rivals(machine: &Machine<'_, '_>, choice: ChoiceId) -> Vec<BranchName> {
    let mut branches = Bits::default();
    for (key, prediction) in machine.predictions[choice].entries() {
        if prediction.is_shared() && *key != ERROR {
            for &branch in prediction.branches() {
                branches.insert(branch);
            }
        }
    }
    let mut names = Vec::new();
    for branch in branches.iter() {
        names.push(branch_name(machine, choice, branch));
    }
    names
}

/// Two or more branches of a choice that one key allows.
struct Conflict<'m> {
    choice: ChoiceId,
    key: Key,
    branches: &'m [usize],
}

/// Two branches, and a terminal of each with which the same input can begin.
struct Overlap {
    branches: [usize; 2],
    terminals: [TerminalId; 2],
}

impl<'m> Conflict<'m> {
    /// One at the end of the input is the last resort, as it makes the poorest example.
    fn first(machine: &'m Machine<'_, '_>, choice: ChoiceId) -> Option<Self> {
        let mut found = None;
        for (key, branches) in machine.predictions[choice].conflicts() {
            found = Some(Conflict { choice, key, branches });
            if key != END {
                break;
            }
        }
        found
    }

    fn mistake(&self, grammar: &Grammar<'_>, machine: &Machine<'_, '_>, shortest: &Shortest<'_>) -> Mistake {
        let place = place(machine, self.choice, self.branches[1]);
        let mut mistake = Mistake::new(place, format!("{UNMET} one pass cannot settle this choice"))
            .note(self.describe(grammar, machine));
        if let Some(lead) = lead(grammar, machine, shortest, self.choice) {
            mistake = mistake.note(format!("this happens after {lead}"));
        }
        mistake.help("make them begin differently, or move what they share in front of the choice; without `#[deterministic]`, both are tried")
    }

    fn describe(&self, grammar: &Grammar<'_>, machine: &Machine<'_, '_>) -> String {
        let sets = machine.states.branch_sets(self.choice, &machine.sets.ahead);
        let mut branches = [self.branches[0], self.branches[1]];
        let next = match self.overlap(&grammar.terminals, &sets) {
            Some(overlap) => {
                branches = overlap.branches;
                format!("the input goes on with {}", beginning(&grammar.terminals, overlap.terminals))
            }
            None if self.key == END => "the input ends".into(),
            None => "the same token comes next".into(),
        };
        let name = &grammar.rules[machine.states.choices[self.choice].rule].name;
        let a = describe_branch(machine, self.choice, branches[0]);
        let b = describe_branch(machine, self.choice, branches[1]);
        format!("when {next}, `{name}` could take {a} or {b}")
    }

    fn overlap(&self, terminals: &Terminals<'_>, sets: &[Ahead]) -> Option<Overlap> {
        let at_key = self.branches.iter().map(|&branch| self.at_key(terminals, &sets[branch])).collect_vec();
        for a in 0..at_key.len() {
            for b in a + 1..at_key.len() {
                for &x in &at_key[a] {
                    for &y in &at_key[b] {
                        if terminals.overlap(x, y) {
                            let branches = [self.branches[a], self.branches[b]];
                            return Some(Overlap { branches, terminals: [x, y] });
                        }
                    }
                }
            }
        }
        None
    }

    /// The terminals of a set that the key does not rule out.
    fn at_key(&self, terminals: &Terminals<'_>, set: &Ahead) -> Vec<TerminalId> {
        let lexer = terminals.keys.lexer_of(self.key.into());
        let mut found = Vec::new();
        for id in set.terminals.iter() {
            let is_foreign = lexer.is_some() && lexer != Some(terminals.all[id].lexer);
            if is_foreign || terminals.keys.possible[id].contains(&self.key) {
                found.push(id);
            }
        }
        found
    }
}

/// Input with which both terminals can begin.
fn beginning(terminals: &Terminals<'_>, [a, b]: [TerminalId; 2]) -> String {
    let (first, second) = (&terminals.all[a], &terminals.all[b]);
    let word = if terminals.lexer_of(a).is_some() && first.lexer == second.lexer {
        example::common_word(terminals, a, b)
    } else if let (Some(x), Some(y)) = (first.dfa(), second.dfa()) {
        words::overlap(x, y)
    } else {
        None
    };
    match word {
        Some(word) => terminals.show(&word),
        None => format!("`{}`", first.syntax.text),
    }
}

pub fn describe_branch(machine: &Machine<'_, '_>, choice: ChoiceId, branch: usize) -> String {
    let BranchName { words, quoted } = branch_name(machine, choice, branch);
    match quoted {
        Some(text) => format!("{words}`{text}`"),
        None => words.into(),
    }
}

fn branch_name(machine: &Machine<'_, '_>, choice: ChoiceId, branch: usize) -> BranchName {
    match &machine.states.choices[choice].origin {
        Origin::Alternatives(firsts) => match firsts[branch] {
            Some(first) => BranchName { words: "", quoted: Some(first.syntax.to_string()) },
            None => BranchName { words: "what follows the rule", quoted: None },
        },
        Origin::Repetition(item) if branch == 0 => {
            let is_option = matches!(item.node, Node::Repeat(_, Count::Optional));
            BranchName {
                words: if is_option { "" } else { "more of " },
                quoted: Some(item.syntax.to_string()),
            }
        }
        Origin::Repetition(_) => BranchName { words: "what follows it", quoted: None },
    }
}

/// The place of a branch, or of the last one before it that has a place.
pub fn place(machine: &Machine<'_, '_>, choice: ChoiceId, branch: usize) -> Place {
    match &machine.states.choices[choice].origin {
        Origin::Alternatives(firsts) => {
            let mut place = proc_macro2::Span::call_site().into();
            for first in &firsts[..=branch] {
                let Some(first) = first else { continue };
                place = first.syntax.place;
            }
            place
        }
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
    let mut state = *choice.states.first()?;
    for &copy in &choice.states {
        if shortest.from_start[copy].cost < shortest.from_start[state].cost {
            state = copy;
        }
    }
    if shortest.from_start[state].cost.saturating_add(shortest.around[choice.rule].cost) > MAX_COST {
        return None;
    }
    let mut way = shortest.surroundings(choice.rule).before;
    shortest.lead(state, &mut way);
    let mut speller = Speller::new(&grammar.terminals, &machine.states);
    let example = speller.spell(&example::pieces(&way), Filling::Least)?;
    if example.length() > 0 { Some(example.show(&grammar.terminals)) } else { None }
}
