//! `explain`: what a grammar makes of an input, for its author to read.

mod accepted;
mod chains;
mod needs;
mod refused;
mod stop;
mod tokens;
mod words;

use alloc::{format, string::String};

use crate::{grammar::Grammar, input::Input, parser::Parser, tree::Lexing};

impl<'i, I: Input + ?Sized + 'i, R: Grammar<'i, I>> Parser<I, R> {
    /// A page to print when a grammar does not do what you think it should. No action runs.
    ///
    /// It shows some tokens as they were cut, with their lexers and the terminals that lost. If the input
    /// is refused, it shows the rules that are open where it stops, with a `•` at the place reached in
    /// each. If not, it shows the tree, and the choices that the next token did not settle. It is short
    /// however long the input is, and its wording may change in any release.
    ///
    /// ```
    /// # use grammar_runtime::grammar;
    /// grammar! {
    ///     grammar g for str {
    ///         lexer { skip " "; }
    ///         pub setting ::= word "=" number;
    ///         word ::= r"[a-z0-9]+";
    ///         number ::= r"-?[0-9]+";
    ///     }
    /// }
    ///
    /// let page = g::setting().explain("size = 12");
    /// assert!(page.contains(r#"setting at 1:1: "size =" • number"#));
    /// assert!(page.contains(r#"lost: number r"-?[0-9]+", which is as long, and would fit here"#));
    /// ```
    #[must_use]
    pub fn explain(self, input: &'i I) -> String {
        let lexing = Lexing::of::<I, R>();
        let verdict = self.with_engines(input, |mut engines| engines.check());
        match verdict {
            Ok(()) => {
                let tree = self.with_engines(input, |mut engines| accepted::tree(&mut engines, lexing));
                tree + &self.with_engines(input, |mut engines| accepted::steps(&mut engines))
            }
            Err(error) => {
                let details = self.with_engines(input, |mut engines| refused::details(&mut engines));
                format!("The input is refused: {error}\n{details}")
            }
        }
    }
}
