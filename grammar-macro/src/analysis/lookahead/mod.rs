//! Lookahead automata: for each contested choice, how the input after the key tells its branches apart.
//!
//! An automaton follows all branches at once, through calls and out into every place that calls the
//! choice's rule, until one is left. It can loop, so it sees past white space and dotted names, but
//! not past nested brackets. It is built within a fixed amount of work, and says `Open` beyond that.

mod alphabet;
mod automaton;
mod reach;
mod subsets;
mod thread;

pub use self::{
    alphabet::FIRST_BYTE,
    automaton::{Advice, Automaton},
};
use self::{reach::Reach, subsets::Subsets};
use super::{
    facts::Facts,
    first_follow::Sets,
    states::{Choice, States},
};
use crate::lower::Grammar;
use crate::vecs::CollectVec;

/// The work for a whole grammar, which keeps builds quick and repeatable, and the most for a choice
/// of few branches.
const TOTAL_WORK: usize = 5_000_000;
const MOST_WORK: usize = 400_000;

/// An automaton for each choice that `is_wanted`, unless it would never tell anything.
pub fn automata(
    grammar: &Grammar<'_>,
    facts: &Facts,
    states: &States<'_, '_>,
    sets: &Sets,
    needs_chart: &[bool],
    is_wanted: &[bool],
) -> Vec<Option<Automaton>> {
    let mut automata: Vec<Option<Automaton>> = is_wanted.iter().map(|_| None).collect_vec();
    // A choice of many branches, such as that of a statement, is met most, and dearest to search.
    let weight = |choice: &Choice<'_, '_>| 1 + states.all[choice.states[0]].successors().len() / 4;
    let wanted = || states.choices.iter().enumerate().filter(|&(id, _)| is_wanted[id]);
    let mut left: usize = wanted().map(|(_, choice)| weight(choice)).sum();
    if left == 0 {
        return automata;
    }
    let mut reach = Reach::new(grammar, states, sets, &facts.reachable, needs_chart);
    // Where a rule can derive itself, the first parse is not simply that of the first branch.
    let may_outrank = !facts.cyclic.contains(&true);
    for (id, choice) in wanted() {
        // Most choices need far less than an even share.
        let weight = weight(choice);
        let share =
            (2 * TOTAL_WORK.saturating_sub(reach.work) / (left + weight) * weight).min(MOST_WORK * weight);
        automata[id] = Subsets::new(&mut reach, may_outrank, share).build(states, choice);
        left -= weight;
    }
    automata
}
