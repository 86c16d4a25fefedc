//! The language and the parsers, through the public API.

mod cases;
mod combinators;
mod engines;
mod errors;
mod examples;
mod generating;
mod inputs;
mod lexer;
mod names;
mod precedence;
mod recovery;
mod types;
mod values;

use std::fmt::Debug;

use grammar_runtime::{Error, ErrorKind};

/// All the values of an iterator of parses.
fn all<T>(parses: Result<impl Iterator<Item = Result<T, Error>>, Error>) -> Vec<T> {
    parses.unwrap().map(Result::unwrap).collect()
}

/// The kind of the error, and where it starts.
fn failure<T: Debug>(result: Result<T, Error>) -> (ErrorKind, usize) {
    let error = result.unwrap_err();
    (error.kind(), error.span().start)
}

fn message<T: Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}

/// Runs a call on a parser with each engine in turn, checks that they agree, and gives the result.
macro_rules! on_every_engine {
    ($parser:expr, $($call:tt)*) => {{
        use grammar_runtime::__private::Engine;
        let chosen = $parser.$($call)*;
        for engine in [Engine::Backtracker, Engine::Chart] {
            assert_eq!(format!("{chosen:?}"), format!("{:?}", $parser.__engine(engine).$($call)*), "{engine:?}");
        }
        chosen
    }};
}
use on_every_engine;
