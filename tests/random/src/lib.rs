//! Seeded random grammars, regexes and operator tables, against naive references.

#![cfg(test)]

mod grammars;
#[path = "../models/mod.rs"]
mod models;
mod operators;
mod prepared;
mod reach;
mod reading;
mod reference;
mod regexes;
mod repairs;
