//! `Parser`, through which users reach the engines.

mod all;
mod one;

pub use self::{
    all::Parses,
    one::{Parser, parser},
};
