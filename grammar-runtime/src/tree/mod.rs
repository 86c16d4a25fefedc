//! Untyped parse trees.

mod ambiguity;
mod build;
mod dot;
mod flat;
mod view;

pub use self::view::Tree;
pub(crate) use self::{
    ambiguity::ambiguity,
    build::{first, of_tape},
    dot::forest_to_dot,
};
