//! The numbers by which the parts of a table refer to each other.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            #[inline]
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// A point in a rule.
    StateId
}
id! {
    /// A rule.
    RuleId
}
id! {
    /// A terminal.
    TerminalId
}
id! {
    /// A choice. It has several states where its part of a rule is copied, as in `x{2,5}`.
    ChoiceId
}
id! {
    /// A list of states or of terminals.
    ListId
}

id! {
    /// A condition.
    ConditionId
}

/// A lexer, or the lack of one.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct LexerId(pub u8);

impl StateId {
    /// State 0 of every table ends a rule.
    pub(crate) const RETURN: StateId = StateId(0);
}

/// The class of the next byte or token. Choices are predicted from it.
pub type Key = u16;
/// The key at the end of the input.
pub const END: Key = 0;
/// The key where input that recovery skipped begins.
pub const ERROR: Key = 1;
/// The key of input that begins no terminal.
pub const UNKNOWN: Key = 2;

/// One of a choice's ways on, counted from the best.
pub type Branch = u16;
