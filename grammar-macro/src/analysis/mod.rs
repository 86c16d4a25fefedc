//! What can be known of a grammar. [`Facts`] are about its rules as they are written; the
//! [`Machine`] is its table of states, with the choices predicted.

mod bits;
mod brackets;
mod facts;
mod lookahead;
mod moves;
mod predict;
mod shortest;
mod states;

pub use self::{
    facts::Facts,
    lookahead::Ahead,
    moves::Moves,
    predict::{Engine, Prediction},
    shortest::Shortest,
    states::{ChoiceId, Origin, State, StateId, States},
};
use crate::{
    lower::Grammar,
    report::{Mistake, Report},
};

pub struct Machine<'a, 's> {
    pub states: States<'a, 's>,
    /// What can come next at each state.
    pub ahead: Vec<Ahead>,
    /// For each choice, what each key says.
    pub predictions: Vec<Vec<Prediction>>,
    /// For each rule, the engine that a parse of it starts on.
    pub engines: Vec<Engine>,
    /// For each rule, whether the backtracker should know that brackets fix its end.
    pub bracketed: Vec<bool>,
    /// Whether the grammar was too large, so that all its rules are stubs.
    pub is_stub: bool,
}

impl<'a, 's> Machine<'a, 's> {
    pub fn new(grammar: &'a Grammar<'s>, facts: &Facts, report: &mut Report) -> Self {
        let built = States::new(grammar).map(|states| Machine::of(grammar, facts, states, false));
        let too_large = |rule: usize| {
            let mistake = Mistake::new(
                grammar.rules[rule].syntax.name.span(),
                "with this rule, the grammar is too large for its table",
            );
            let mistake = mistake.note("each round of `{n,m}` has states of its own, and each `nonassoc` level doubles those of its rule");
            mistake.help("repeat with `*`, and check the count in a `=>?` action; match long lists of words with a regex")
        };
        let fitting = built.and_then(|machine| {
            predict::overflow(&machine.states, &machine.predictions).map_or(Ok(machine), Err)
        });
        report
            .or_error(fitting.map_err(too_large))
            .unwrap_or_else(|| Machine::of(grammar, facts, States::stubs(grammar), true))
    }

    fn of(grammar: &Grammar<'s>, facts: &Facts, states: States<'a, 's>, is_stub: bool) -> Self {
        let ahead = lookahead::solve(grammar, facts, &states);
        let predictions = predict::choices(grammar, &states, &ahead);
        let engines = predict::engines(facts, &states, &predictions);
        let bracketed = brackets::bracketed_rules(grammar, facts);
        let bracketed = bracketed
            .into_iter()
            .zip(&engines)
            .map(|(is, &engine)| is && engine == Engine::Backtracker)
            .collect();
        Machine { states, ahead, predictions, engines, bracketed, is_stub }
    }
}
