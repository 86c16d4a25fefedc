//! Seeded random grammars, regexes and operator tables, against naive references.

#![cfg(test)]

mod grammars;
#[path = "../models/mod.rs"]
mod models;
mod operators;
mod reference;
mod regexes;

use grammar_runtime::__private::Engine;

const ENGINES: [Engine; 3] = [Engine::OnePass, Engine::Backtracker, Engine::Chart];
