//! The language and the parsers, through the public API.

mod advice;
mod attributes;
mod cases;
mod combinators;
mod contexts;
mod engines;
mod errors;
mod examples;
mod explain;
mod fragments;
mod generating;
mod http;
mod indentation;
mod inputs;
mod lengths;
mod lexer;
mod located;
mod manual;
mod messages;
mod names;
mod precedence;
mod python;
mod recovery;
mod repair;
mod reports;
mod sharing;
mod shortcuts;
mod spans;
mod types;
mod values;
mod visitors;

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

/// Runs a call on a parser with each mix of shortcuts in turn, checks that they agree, and gives the result.
macro_rules! on_every_engine {
    ($parser:expr, $($call:tt)*) => {{
        use grammar_runtime::__private::Shortcuts;
        let chosen = $parser.$($call)*;
        for mix in &Shortcuts::MIXES[1..] {
            assert_eq!(format!("{chosen:?}"), format!("{:?}", $parser.__shortcuts(*mix).$($call)*), "{mix:?}");
        }
        chosen
    }};
}
use on_every_engine;
