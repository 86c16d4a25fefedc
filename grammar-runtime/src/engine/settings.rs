//! What the user, or a test, has set for the engines.

use super::{engines::Engines, failure::Failure};

/// The limits of a parser.
#[derive(Clone, Copy, Default)]
pub(crate) struct Settings {
    pub max_depth: Option<usize>,
    pub max_stack: Option<usize>,
    pub max_work: Option<u64>,
    pub shortcuts: Shortcuts,
    /// What to do unless `start_at_once`. As a pointer, it is only in programs that turn that off.
    pub before_start: Option<BeforeStart>,
}

pub(crate) type BeforeStart = fn(&mut Engines<'_>) -> Result<(), Failure>;

/// Which of the ways to avoid the chart are taken. The project's tests and benchmarks turn them off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortcuts {
    /// Rule functions begin before any engine has seen the input.
    pub start_at_once: bool,
    /// Rule functions settle choices by what can follow their call.
    pub callers: bool,
    /// Contested choices are put to their lookahead automata.
    pub lookahead: bool,
    /// Contested choices are searched as far as the end of their rule.
    pub local_search: bool,
    /// The whole input is searched before the chart is tried.
    pub search: bool,
    /// The search passes over calls whose outcome the key says.
    pub glimpses: bool,
    /// The least number of steps spent on a call's other ends once it has one; `None` for none at all.
    pub patience: Option<u32>,
    /// A power of two. A waypoint is set after each call that crosses a multiple of it.
    pub stride: u32,
    /// If not, the chart is never used to find a parse: needing it is `TooComplex`.
    pub chart: bool,
}

impl Shortcuts {
    /// What users get.
    pub const ALL: Shortcuts = Shortcuts {
        start_at_once: true,
        callers: true,
        lookahead: true,
        local_search: true,
        search: true,
        glimpses: true,
        patience: Some(256),
        stride: 64,
        chart: true,
    };
    /// The search finds the whole tape first.
    pub const SEARCH: Shortcuts = Shortcuts { start_at_once: false, ..Shortcuts::ALL };
    /// The chart finds the whole tape first.
    pub const CHART: Shortcuts = Shortcuts { search: false, ..Shortcuts::SEARCH };
    /// Whatever would need the chart fails.
    pub const NO_CHART: Shortcuts = Shortcuts { chart: false, ..Shortcuts::ALL };
    /// Each shortcut both on and off. The first is `ALL`, and the last `CHART`.
    pub const MIXES: [Shortcuts; 8] = [
        Shortcuts::ALL,
        Shortcuts { lookahead: false, stride: 1, ..Shortcuts::ALL },
        Shortcuts { callers: false, lookahead: false, patience: None, ..Shortcuts::ALL },
        Shortcuts { local_search: false, stride: 1, ..Shortcuts::ALL },
        Shortcuts { search: false, ..Shortcuts::ALL },
        Shortcuts::SEARCH,
        Shortcuts { lookahead: false, glimpses: false, patience: None, stride: 1, ..Shortcuts::SEARCH },
        Shortcuts::CHART,
    ];
}

impl Default for Shortcuts {
    #[inline]
    fn default() -> Self {
        Shortcuts::ALL
    }
}
