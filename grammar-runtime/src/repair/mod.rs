//! Repair: a few edits that make an input parse.
//!
//! The edits are made to a copy, the *draft* (`draft.rs`), and the ordinary engines read that. So a fix
//! is judged by all that the grammar says: tokens that would merge, lookaheads, columns and lengths.
//!
//! At a mistake, likely fixes (`candidates.rs`) are each tried by a chart that goes back a few terminals
//! (`scout.rs`), and the one that gets furthest is kept (`choose.rs`). At the end of the input, what is open
//! is closed by the shortest way (`completion.rs`). Where nothing helps, ever more input is removed
//! (`last_resort.rs`), so that it always ends. `mender.rs` has the main loop.

mod candidates;
mod choose;
mod columns;
mod completion;
mod credit;
mod demand;
mod draft;
mod endings;
mod help;
mod juncture;
mod kinds;
mod last_resort;
mod medium;
mod mender;
mod result;
mod scout;
mod spelling;

pub use self::result::{Edit, Repair};
