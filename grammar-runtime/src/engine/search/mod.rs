//! The search: runs the table depth first, best branch first, so that it finds the first parse first.
//!
//! While there is one way on, it is a plain interpreter with a stack of calls (`advance.rs`). A call
//! in which it has to fork is *on trial* (`trial.rs`): all its ends are found before its caller goes
//! on, and are remembered (`memory.rs`). So two paths that meet go on as one, and a call that has
//! one end leaves nothing behind. The search gives up, for the chart, at left recursion that is no
//! loop, and when it stops making progress.

mod advance;
mod fork;
mod frame;
mod lead;
mod local;
mod memory;
mod rope;
mod rounds;
mod run;
mod state;
mod trial;

pub(crate) use self::lead::lead;
pub(super) use self::{
    local::Question,
    state::{Lead, Miss, Need, Search},
};
