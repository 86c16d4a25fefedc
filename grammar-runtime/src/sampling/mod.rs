//! Making inputs from a grammar.

mod costs;
mod derivations;
mod derive;
mod draft;
mod pieces;
mod samples;
mod sentences;
mod sequences;

use alloc::{string::String, vec::Vec};

use self::sentences::Sentences;
pub(crate) use self::{
    costs::{NEVER, cost_calls, cost_of, least_costs},
    pieces::{Text, separators},
    samples::Samples,
};
use crate::{grammar::Grammar, parser::Parser};

impl<R: for<'i> Grammar<'i, str>> Parser<str, R> {
    /// The inputs that the parser accepts, fewest terminals first, each once.
    ///
    /// A regex contributes a few short samples, and a range its first 256. Only what [`check`](Self::check)
    /// accepts is given, and a long run of refusals or repeats ends the iterator.
    ///
    /// ```
    /// # use grammar_runtime::grammar;
    /// grammar! { grammar g for str { pub nest ::= "(" nest? ")"; } }
    ///
    /// assert_eq!(g::nest().sentences().take(3).collect::<Vec<_>>(), ["()", "(())", "((()))"]);
    /// ```
    pub fn sentences(self) -> impl Iterator<Item = String> {
        Sentences::new(self)
    }

    /// Random inputs that the parser accepts, the same for the same seed.
    ///
    /// ```
    /// # use grammar_runtime::grammar;
    /// grammar! { grammar g for str { pub sum ::= r"[0-9]+" ++ "+"; } }
    ///
    /// for input in g::sum().samples(7).take(100) {
    ///     assert!(input.split('+').all(|number| !number.is_empty()));
    /// }
    /// ```
    pub fn samples(self, seed: u64) -> impl Iterator<Item = String> {
        Samples::new(self, seed)
    }
}

impl<R: for<'i> Grammar<'i, [u8]>> Parser<[u8], R> {
    /// As [for `str`](#method.sentences).
    ///
    /// ```
    /// # use grammar_runtime::grammar;
    /// grammar! { grammar g for [u8] { pub newline ::= b"\r"? b"\n"; } }
    ///
    /// assert_eq!(g::newline().sentences().collect::<Vec<_>>(), [&b"\n"[..], b"\r\n"]);
    /// ```
    pub fn sentences(self) -> impl Iterator<Item = Vec<u8>> {
        Sentences::new(self)
    }

    /// As [for `str`](#method.samples).
    ///
    /// ```
    /// # use grammar_runtime::grammar;
    /// grammar! { grammar g for [u8] { pub high ::= br"[\x80-\xff]+"; } }
    ///
    /// assert!(g::high().samples(7).take(100).flatten().all(|byte| byte >= 0x80));
    /// ```
    pub fn samples(self, seed: u64) -> impl Iterator<Item = Vec<u8>> {
        Samples::new(self, seed)
    }
}
