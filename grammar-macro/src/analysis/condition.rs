//! The conditions in a table. The runtime's `Condition` explains each.

use proc_macro2::TokenStream;

use crate::{
    lower::{Length, RuleId, Slot},
    terminal::{LexerId, TerminalId},
};

#[derive(Clone, Copy)]
pub enum Condition<'s> {
    Aligned {
        lexer: LexerId,
    },
    Indent {
        lexer: LexerId,
        slot: Slot,
    },
    Dedent {
        slot: Slot,
    },
    /// `past` is the state after the whole `@sized`, if that can match nothing.
    Narrow {
        lexer: LexerId,
        length: Length,
        slot: Slot,
        past: Option<usize>,
    },
    Widen {
        lexer: LexerId,
        slot: Slot,
    },
    Number {
        terminal: TerminalId,
        function: Option<&'s TokenStream>,
        rule: Option<RuleId>,
        slot: Option<Slot>,
    },
    Take {
        lexer: LexerId,
        length: Length,
    },
    Open {
        lexer: LexerId,
        slot: Slot,
    },
    Close {
        slot: Slot,
    },
    Same {
        lexer: LexerId,
        slot: Slot,
        may_be_empty: bool,
    },
    Count {
        number: Slot,
        slot: Slot,
    },
    Round {
        slot: Slot,
        exit: usize,
        may_be_empty: bool,
    },
    Forget {
        slot: Slot,
    },
    Look {
        wanted: bool,
        entry: usize,
    },
}

impl Condition<'_> {
    /// Whether it reads input that is no terminal, or changes where the input ends.
    pub fn reads_text(self) -> bool {
        matches!(
            self,
            Condition::Narrow { .. }
                | Condition::Widen { .. }
                | Condition::Take { .. }
                | Condition::Same { .. }
        )
    }
}
