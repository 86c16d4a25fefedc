//! Rules, and the states that they are made of.

use super::ids::{Branch, ChoiceId, ConditionId, LexerId, ListId, RuleId, StateId, TerminalId};

/// A point in a rule, and what happens there. `next` is the state after it.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "the variants describe their fields")]
pub enum State {
    /// Matches a terminal.
    Terminal { terminal: TerminalId, next: StateId },
    /// Matches a rule.
    Call { rule: RuleId, next: StateId },
    /// A call in last place. It needs no frame of its own, which keeps right recursion linear.
    Jump { rule: RuleId },
    /// Goes on at one of the states in `branches`, which are listed best first.
    Choice { choice: ChoiceId, branches: ListId },
    /// `&` if `wanted`, and `!` if not, before a group of terminals.
    Look { wanted: bool, terminals: ListId, next: StateId },
    /// Meets a condition of a grammar with context.
    Condition { condition: ConditionId, next: StateId },
    /// Matches input that recovery skipped, token by token of this lexer.
    Error { lexer: LexerId, next: StateId },
    /// Matches nothing, and tells whoever follows a parse where it is.
    Mark { mark: Mark, next: StateId },
    /// Ends the rule.
    Return,
}

/// A note in the table, from which the nesting of a flat loop is restored.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "the variants describe their fields")]
pub enum Mark {
    /// Ends an atom or an operator of a chain. A binding power is 0 on a side with no operand.
    Operator { left: u16, right: u16 },
    /// As `Operator`, where an operand follows that errors call by this rule's label.
    Labelled { left: u16, right: u16, rule: u16 },
    /// Ends a round of a [`Loop`]: all of the loop so far is this branch of this rule.
    Round { rule: u16, branch: Branch },
    /// This alternative of a hand-built rule is the one that matches.
    Alternative(u32),
}

/// What the engines know of a rule.
#[derive(Clone, Copy)]
pub struct Rule {
    /// Its first state, as it is written.
    pub entry: StateId,
    /// What errors say in place of its first terminals.
    pub label: Label,
    /// Whether it can come back to itself before it has read anything, and is no chain.
    pub recursion: Recursion,
    /// Whether one of its matches may end at a choice, where a longer one goes on.
    pub is_open_ended: bool,
}

/// What errors call the terminals that begin a rule.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label {
    /// Each has its own name.
    None,
    /// The rule's name, as the rule is one regex.
    Name,
    /// What its `#[label]` says.
    Written(&'static str),
}

/// The kinds of left recursion.
#[derive(Clone, Copy)]
pub enum Recursion {
    /// There is none.
    None,
    /// It can be read from the inside out.
    Loop(&'static Loop),
    /// Only the chart can read it.
    Hidden,
    /// As `Hidden`, and the rule may derive itself without consuming anything.
    Cyclic,
}

/// A rule's part in a cycle of left recursion that is read as a loop: first a *base*, which is a
/// branch that does not begin with a rule of the cycle, and then *rounds*, each the rest of a
/// branch that begins with the rule just matched.
///
/// The chart runs the rules as they are written. All else runs a second copy of their states.
pub struct Loop {
    /// Where that copy begins for a call of this rule. There is none if only the cycle calls it.
    pub entry: StateId,
    /// The choice among the bases of all rules in the cycle.
    pub bases: ChoiceId,
    /// The choice among the rounds that can follow this rule.
    pub rounds: ChoiceId,
    /// The branch of `rounds` that leaves the loop.
    pub exit: Branch,
    /// What each of the rule's own branches is in the loop.
    pub turns: &'static [Turn],
}

/// A branch of a rule, as a branch of one of its loop's choices.
#[derive(Clone, Copy)]
pub enum Turn {
    /// One of [`Loop::bases`].
    Base(Branch),
    /// One of the [`Loop::rounds`] of the rule that it begins with.
    Round(Branch),
}

impl Rule {
    pub(crate) fn needs_chart(&self) -> bool {
        matches!(self.recursion, Recursion::Hidden | Recursion::Cyclic)
    }

    /// Where a call begins for all but the chart, if that is not at `entry`.
    #[inline]
    pub(crate) fn loop_entry(&self) -> Option<StateId> {
        if let Recursion::Loop(cycle) = self.recursion { Some(cycle.entry) } else { None }
    }

    pub(crate) fn is_cyclic(&self) -> bool {
        matches!(self.recursion, Recursion::Cyclic)
    }
}
