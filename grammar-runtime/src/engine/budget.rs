//! The limit on an engine's work.

use alloc::string::String;

use crate::{
    error::{Error, ErrorKind},
    source::Source,
    table::Table,
};

/// The most steps that the default limit lets an engine take beyond what its progress earns.
/// A step of the chart stores at most 8 bytes.
const BURST: u64 = 48_000_000;

/// The work at this position passed the limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exhausted(pub usize);

impl Exhausted {
    pub fn error(self, source: &mut Source<'_>) -> Error {
        let span = source.unit(self.0);
        let note = "the grammar can read this input in too many ways; `max_work` sets the limit";
        source
            .error(ErrorKind::TooComplex, span, String::from("the input takes too much work to parse"))
            .with_note(Some(note.into()))
    }
}

/// Steps that may still be taken.
///
/// By default each position earns more steps than linear work can spend on it, but only so many
/// can be saved up: a long easy beginning does not pay for a later explosion.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    left: u64,
    most: u64,
    per_position: u64,
}

impl Budget {
    pub fn new(limit: Option<u64>, table: &Table<'_>) -> Budget {
        match limit {
            Some(limit) => Budget { left: limit, most: limit, per_position: 0 },
            None => Budget { left: BURST, most: BURST, per_position: 256 + 8 * table.states.len() as u64 },
        }
    }

    /// A fresh budget for reading one parse from a forest of `size` items and links.
    pub fn for_forest(self, size: usize) -> Budget {
        let linear = if self.per_position == 0 { 0 } else { 8 * size as u64 };
        Budget { left: self.most + linear, ..self }
    }

    /// Starts another pass over the input. A limit that the user set covers all passes together.
    pub fn refill(&mut self) {
        if self.per_position != 0 {
            self.left = self.most;
        }
    }

    /// The steps left of a limit that the user set.
    pub fn fixed(self) -> u64 {
        if self.per_position == 0 { self.left } else { u64::MAX }
    }

    #[inline]
    pub fn earn(&mut self, positions: usize) {
        self.left =
            self.most.min(self.left.saturating_add(self.per_position.saturating_mul(positions as u64)));
    }

    #[inline]
    pub fn spend(&mut self, steps: u64, position: usize) -> Result<(), Exhausted> {
        self.left = self.left.checked_sub(steps).ok_or(Exhausted(position))?;
        Ok(())
    }
}
