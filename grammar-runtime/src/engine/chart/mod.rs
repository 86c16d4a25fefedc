//! The chart, which is right for every grammar, and the forest of all parses that it can keep.

mod earley;
mod forest;
mod item;
mod moment;
mod state;
mod tapes;

pub(crate) use self::{
    forest::{Forest, Link},
    item::{Item, ROOT},
    moment::Moment,
    state::{Chart, Checkpoint, Filter, Paused},
    tapes::Tapes,
};
