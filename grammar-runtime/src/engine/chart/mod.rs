//! The chart, which is right for every grammar, and the forest of all parses that it can keep.

mod earley;
mod forest;
mod item;
mod pause;
mod tapes;

pub(crate) use self::{
    earley::{Chart, Filter},
    forest::{Forest, Link},
    item::{Item, ROOT},
    pause::{Moment, Paused},
    tapes::Tapes,
};
