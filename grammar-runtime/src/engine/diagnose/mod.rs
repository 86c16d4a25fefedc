//! Turns a chart that can go no further into a syntax error.

mod columns;
mod complaints;
mod context;
mod notes;
mod plain;
mod summary;
mod wanted;

pub(crate) use self::{notes::rule_of, plain::Extent};
use super::{budget::Exhausted, chart::Chart};
use crate::error::Error;

/// The code that words a grammar's errors. A program contains only that which its grammars need.
#[derive(Clone, Copy)]
pub(crate) struct Wording(fn(&mut Chart<'_, '_>, Extent) -> Result<Error, Exhausted>);

impl Wording {
    pub const fn new(has_context: bool) -> Wording {
        Wording(if has_context { context::syntax_error } else { plain::syntax_error })
    }

    /// The error at the chart's position. Afterwards the set holds all that was wanted there.
    pub fn error(self, chart: &mut Chart<'_, '_>, extent: Extent) -> Result<Error, Exhausted> {
        self.0(chart, extent)
    }
}
