//! Warns of inputs that have two parses.
//!
//! `clashes.rs` proposes such inputs by rule, and `search.rs` looks for them from each contested choice.
//! None is reported until `parses.rs` has found both parses in its real text.

mod clashes;
mod context;
mod cure;
mod drawing;
mod events;
mod find;
mod glued;
mod operands;
mod parses;
mod parting;
mod reader;
mod search;
mod stacks;
mod trail;
mod walk;

use self::{
    context::{Context, Sentence},
    find::{Finds, Outcome},
    search::Search,
};
use crate::{
    analysis::{ChoiceId, Facts, Machine},
    check::example::pieces,
    lower::{Grammar, RuleId},
    report::{Level, Lint, Report},
    vecs::CollectVec,
};

/// The work that each choice gets, whatever else the grammar has, and more for each pair of its branches.
const SHARE: usize = 64;
const SHARE_OF_PAIR: usize = 8;
/// The work that is then split evenly among the choices that are still open, and the most for one of them.
const SPARE: usize = 50_000;
const MOST_SPARE: usize = 3_000;

pub fn check(grammar: &Grammar<'_>, facts: &Facts, machine: &Machine<'_, '_>, report: &mut Report) {
    let choices: Vec<ChoiceId> =
        (0..machine.predictions.len()).filter(|&choice| is_suspect(machine, choice)).collect_vec();
    let has_no_lexer = grammar.terminals.lexers.iter().any(Option::is_none);
    let lint = |rule: RuleId| grammar.syntax.lint(Some(grammar.rules[rule].syntax), Lint::Ambiguous);
    if choices.is_empty() && !has_no_lexer
        || (0..grammar.rules.len()).all(|rule| lint(rule).1 == Level::Allow)
    {
        return;
    }
    let context = &Context::new(grammar, facts, machine);
    let finds = &mut Finds::new(context);
    glued::check(context, finds);
    clashes::check(context, finds);
    let mut open = Vec::new();
    for choice in choices {
        if !context.is_checked(machine.states.choices[choice].rule) {
            continue;
        }
        let mut search = Search::new(context, choice);
        let share = SHARE + SHARE_OF_PAIR * search.breadth();
        let is_found = pursue(&mut search, finds, share) || has_no_lexer && probe(context, finds, choice);
        if !is_found && !search.is_exhausted() {
            open.push(search);
        }
    }
    let share = (SPARE / open.len().max(1)).min(MOST_SPARE);
    for mut search in open {
        pursue(&mut search, finds, share);
    }
    for (rule, mistake) in finds.mistakes() {
        report.warn(lint(rule), mistake);
    }
}

/// Whether it is a choice of the rules as they are written at which two parses may part.
fn is_suspect(machine: &Machine<'_, '_>, choice: ChoiceId) -> bool {
    machine.states.choices[choice].states[0] < machine.states.written
        && machine.predictions[choice].conflicts().next().is_some()
        && !machine.automata[choice].as_ref().is_some_and(|automaton| automaton.is_exclusive())
}

/// Gives a search so much more work, and says whether it has found something new.
fn pursue(search: &mut Search<'_>, finds: &mut Finds<'_>, share: usize) -> bool {
    let (limit, wanted) = (search.work + share, search.choice);
    while let Some(sentence) = search.next(&mut finds.speller, limit) {
        match finds.examine(&sentence, &|choice| choice == wanted, &mut search.work) {
            Outcome::New => return true,
            Outcome::Known => search.drop_rivals(),
            Outcome::Refuted => {}
        }
    }
    false
}

/// Tries the shortest input of some branches. Without a lexer two parses need not have the same tokens,
/// which the search takes for granted.
fn probe(context: &Context<'_>, finds: &mut Finds<'_>, choice: ChoiceId) -> bool {
    const MOST_BRANCHES: usize = 8;
    let (machine, state) = (context.machine, context.machine.states.choices[choice].states[0]);
    if !context.is_near(state) {
        return false;
    }
    let mut tried = 0;
    for (branch, &first) in machine.states.all[state].branches().iter().enumerate() {
        let Some(first) = first else { continue };
        let is_rival = machine.predictions[choice].conflicts().any(|(_, rivals)| rivals.contains(&branch));
        if !is_rival || !context.is_near(first) {
            continue;
        }
        let sentence = context.sentence_from(state, &pieces(&context.rest(first)));
        if finds.examine(&sentence, &|own| own == choice, &mut 0) != Outcome::Refuted {
            return true;
        }
        tried += 1;
        if tried == MOST_BRANCHES {
            break;
        }
    }
    false
}
