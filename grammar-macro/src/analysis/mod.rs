//! What can be known of a grammar. [`Facts`] are about its rules as they are written; the
//! [`Machine`] is its table of states, with the choices predicted.

mod bits;
mod context;
mod cycles;
mod facts;
mod first_follow;
mod glimpses;
mod lookahead;
mod machine;
mod predict;
mod shortest;
mod signs;
mod states;

pub use self::{
    context::{After, Contexts, Settled},
    cycles::{Cycle, Turn},
    facts::Facts,
    glimpses::glimpses,
    lookahead::Automaton,
    machine::Machine,
    predict::Prediction,
    shortest::Shortest,
    signs::after_operators,
    states::{ChoiceId, Origin, State, StateId, cycle_choice},
};
