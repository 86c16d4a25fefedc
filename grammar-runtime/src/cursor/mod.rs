//! The combinators that generated rule functions are made of.
//!
//! A rule function never backtracks, which is why actions run once. At a choice it looks at the
//! next key. If that does not settle it, it asks the engines, which run no actions.

mod ahead;
mod chain;
mod choices;
mod conditions;
mod lexers;
mod limits;
mod repeat;
mod spans;
mod state;
mod terminal;

pub(crate) use self::limits::DEFAULT_MAX_DEPTH;
pub use self::{
    chain::{Chain, Resume, Step},
    conditions::counted,
    state::{Cursor, Parsed},
};

/// The value of a rule, as `?` gives it. `?` itself moves the value through another enum with the
/// same niche, in pieces that the processor cannot forward from store to load.
#[doc(hidden)]
#[macro_export]
macro_rules! __grammar_value {
    ($call:expr) => {
        match $call {
            $crate::__private::Ok(__value) => __value,
            $crate::__private::Err(__stop) => return $crate::__private::Err(__stop),
        }
    };
}

/// The value of a rule that is one level deeper.
#[doc(hidden)]
#[macro_export]
macro_rules! __grammar_nested {
    ($cursor:ident, $call:expr) => {{
        $cursor.enter()?;
        let __value = $crate::__private::value!($call);
        $cursor.leave();
        __value
    }};
}

/// Runs an action. As a closure, it can `return`, and its locals are off the stack while rules nest.
#[inline]
pub fn action<T>(action: impl FnOnce() -> T) -> T {
    action()
}
