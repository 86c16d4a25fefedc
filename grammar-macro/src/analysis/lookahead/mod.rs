//! Lookahead automata: for each contested choice, how the input after the key tells its branches apart.
//!
//! An automaton follows all branches at once, through calls and out into every place that calls the
//! choice's rule, until one is left. It can loop, so it sees past white space and dotted names, but
//! not past nested brackets. It is built within a fixed amount of work, and says `Open` beyond that.

mod alphabet;
mod automaton;
mod forecast;
mod reach;
mod read;
mod subsets;
mod thread;

pub use self::{
    alphabet::{BYTES, FIRST_BYTE},
    automaton::{Advice, Automaton},
};
use self::{reach::Reach, subsets::Subsets};
use super::{
    facts::Facts,
    first_follow::Sets,
    states::{ChoiceId, States},
};
use crate::lower::Grammar;

/// The work for a whole grammar, which keeps builds quick and repeatable, and the most for a choice
/// of few branches.
const TOTAL_WORK: usize = 5_000_000;
const MOST_WORK: usize = 400_000;

/// Gives each `wanted` choice an automaton, unless it would never tell anything.
pub fn build(
    grammar: &Grammar<'_>,
    facts: &Facts,
    states: &States<'_, '_>,
    sets: &Sets,
    needs_chart: &[bool],
    wanted: &[ChoiceId],
    automata: &mut [Option<Automaton>],
) {
    if wanted.is_empty() {
        return;
    }
    let mut left = 0;
    for &choice in wanted {
        left += weight(states, choice);
    }
    let mut reach = Reach::new(grammar, states, sets, &facts.reachable, needs_chart);
    // Where a rule can derive itself, the first parse is not simply that of the first branch.
    let may_outrank = !facts.cyclic.contains(&true);
    for &choice in wanted {
        // Most choices need far less than an even share.
        let weight = weight(states, choice);
        let share =
            (2 * TOTAL_WORK.saturating_sub(reach.work) / (left + weight) * weight).min(MOST_WORK * weight);
        automata[choice] =
            Subsets::new(&mut reach, may_outrank, share).build(states, &states.choices[choice]);
        left -= weight;
    }
}

/// A choice of many branches, such as that of a statement, is met most, and dearest to search.
fn weight(states: &States<'_, '_>, choice: ChoiceId) -> usize {
    1 + states.all[states.choices[choice].states[0]].successors().len() / 4
}
