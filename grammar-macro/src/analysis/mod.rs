//! What can be known of a grammar. [`Facts`] are about its rules as they are written; the
//! [`Machine`] is its table of states, with the choices predicted.

mod beginnings;
mod bits;
mod condition;
mod context;
mod cycles;
mod facts;
mod first_follow;
mod glimpses;
mod left_calls;
mod lookahead;
mod machine;
mod predict;
mod shortest;
mod signs;
mod states;
mod views;

pub use self::{
    bits::Bits,
    condition::Condition,
    context::{After, Contexts, Settled},
    cycles::{Cycle, Turn},
    facts::Facts,
    first_follow::Ahead,
    glimpses::glimpses,
    lookahead::{Advice, Automaton, BYTES, FIRST_BYTE},
    machine::Machine,
    predict::{Prediction, Row},
    shortest::{Shortest, Way},
    signs::after_operators,
    states::{ChoiceId, Origin, State, StateId, States, cycle_choice},
};
