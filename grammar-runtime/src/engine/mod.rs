//! The engines that run a grammar's table, and the choice between them.
//!
//! They run no actions. They answer with a branch, a tape, a forest or an error, and every engine
//! gives the same answer. Each question goes to the cheapest that may know: a lookahead automaton,
//! then the search, then the chart.

mod budget;
pub(crate) mod chart;
mod decide;
mod decisions;
mod diagnose;
mod engines;
mod failure;
mod lookahead;
mod loops;
mod recover;
mod search;
mod settings;
mod straight;
pub(crate) mod walk;

pub(crate) use self::{
    budget::{Budget, Exhausted, too_complex, too_many_empty_rounds},
    decisions::Aim,
    diagnose::{Extent, Wording, rule_of},
    lookahead::read_ahead,
    search::lead,
    settings::Settings,
};
pub use self::{engines::Engines, failure::Failure, settings::Shortcuts};
