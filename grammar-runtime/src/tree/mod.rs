//! Untyped parse trees.

mod ambiguity;
mod build;
mod dot;
mod elements;
mod flat;
mod legend;
mod unmend;
mod view;

pub(crate) use self::{
    ambiguity::ambiguity,
    build::{first, of_tape},
    dot::forest_to_dot,
    flat::Flat,
    legend::Lexing,
    unmend::Patch,
};
pub use self::{
    elements::{Element, ElementKind},
    view::Tree,
};
