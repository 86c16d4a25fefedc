//! The limit on the chart's work.

use alloc::string::String;
use core::ops::Range;

use crate::{
    error::{Error, ErrorKind},
    source::Source,
    table::Table,
};

/// The most steps that the default limit lets the chart take beyond what its progress earns.
/// A step stores at most 8 bytes.
const BURST: u64 = 48_000_000;

/// The work has passed the limit.
#[derive(Clone, Copy)]
pub(crate) struct Exhausted {
    pub position: usize,
}

impl Exhausted {
    pub fn error(self, source: &mut Source<'_>) -> Error {
        let span = source.unit(self.position);
        too_complex(
            source,
            span,
            "the grammar can read this input in too many ways; `max_work` sets the limit",
        )
    }
}

pub(crate) fn too_many_empty_rounds(source: &mut Source<'_>, offset: usize) -> Error {
    too_complex(source, offset..offset, "a count asks for too many rounds that match nothing")
}

pub(crate) fn too_complex(source: &mut Source<'_>, span: Range<usize>, note: &str) -> Error {
    let message = String::from("the input takes too much work to parse");
    source.error(ErrorKind::TooComplex, span, message).with_note(Some(note.into()))
}

/// Steps that may still be taken.
///
/// By default each token or character earns more steps than linear work can spend on it, but only so
/// many can be saved up: a long easy beginning does not pay for a later explosion.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    left: u64,
    most: u64,
    /// It is 0 if the user has set the limit.
    per_unit: u64,
}

impl Budget {
    pub fn new(limit: Option<u64>, table: &Table) -> Budget {
        match limit {
            Some(limit) => Budget { left: limit, most: limit, per_unit: 0 },
            None => Budget { left: BURST, most: BURST, per_unit: 256 + 8 * table.states.len() as u64 },
        }
    }

    /// A fresh budget for reading one parse from a forest of `size` items and links.
    pub fn for_forest(self, size: usize) -> Budget {
        let linear = if self.per_unit == 0 { 0 } else { 8 * size as u64 };
        Budget { left: self.most + linear, ..self }
    }

    /// The steps taken, if the user has set the limit.
    pub fn spent(self) -> u64 {
        self.most - self.left
    }

    #[inline]
    pub fn earn(&mut self, units: usize) {
        self.left = self.most.min(self.left.saturating_add(self.per_unit.saturating_mul(units as u64)));
    }

    #[inline]
    pub fn spend(&mut self, steps: u64, position: usize) -> Result<(), Exhausted> {
        self.left = self.left.checked_sub(steps).ok_or(Exhausted { position })?;
        Ok(())
    }
}
