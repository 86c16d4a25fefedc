//! A grammar as data: the form that the engines run.
//!
//! Each rule is a graph of [`State`]s. A parse is a path through it, and is identified by its
//! *tape*: the branch taken at each choice that the next [`Key`] does not settle.

mod choice;
mod context;
mod ids;
mod lookahead;
mod rule;
mod steps;
mod terminal;

use alloc::borrow::Cow;

pub use self::{
    choice::{Caller, Contest, Keys},
    context::{Condition, Context, Length, Lexers, Slot, View},
    ids::{
        Branch, ChoiceId, ConditionId, END, ERROR, Key, LexerId, ListId, RuleId, StateId, TerminalId, UNKNOWN,
    },
    lookahead::Lookahead,
    rule::{Label, Loop, Mark, Recursion, Rule, State, Turn},
    terminal::{Form, Terminal},
};
pub(crate) use self::{
    choice::{Glimpse, Prediction},
    context::Side,
    lookahead::{Advice, Ending, Rivals, Sighting},
    steps::Steps,
};

/// A whole grammar. The macro's is static, and a hand-built parser owns its own.
#[derive(Default)]
pub struct Table {
    /// The states of all rules.
    pub states: Cow<'static, [State]>,
    /// The rules.
    pub rules: Cow<'static, [Rule]>,
    /// Each rule's name. A rule with an empty name has no node in trees.
    pub names: Cow<'static, [Cow<'static, str>]>,
    /// The terminals.
    pub terminals: Cow<'static, [Terminal]>,
    /// If there is just one lexer, the terminals that it skips.
    pub skips: Option<&'static [TerminalId]>,
    /// For text without any lexer, the key of each byte.
    pub byte_keys: Option<&'static [Key; 256]>,
    /// Lists of states and of terminals, each after its length.
    pub lists: Cow<'static, [u32]>,
    /// The number of keys.
    pub keys: usize,
    /// For each choice and key, two little-endian bytes: a branch, `CONTESTED` plus an offset into
    /// `candidates`, or `u16::MAX` for none.
    pub predictions: Cow<'static, [u8]>,
    /// Lists of branches, each after its length.
    pub candidates: Cow<'static, [Branch]>,
    /// For each rule and key, a `Glimpse`. It may be empty.
    pub glimpses: &'static [u8],
    /// For each choice that is contested, what helps to decide it. It may stop short.
    pub contests: &'static [Option<&'static Contest>],
    /// In order, the states that come right after the sign of an infix or postfix operator.
    pub after_operators: &'static [StateId],
    /// Whether the grammar has both `@error` and actions, which recovery must not run twice.
    pub recovers_with_actions: bool,
    /// There is one if the grammar has several lexers, or conditions.
    pub context: Option<&'static Context>,
}

impl Table {
    /// The flag on a prediction that leaves several branches.
    pub(crate) const CONTESTED: u16 = steps::CONTESTED;

    #[inline(always)]
    pub(crate) fn steps(&self) -> Steps<'_> {
        Steps {
            states: &self.states,
            rules: &self.rules,
            lists: &self.lists,
            keys: self.keys,
            predictions: self.predictions.as_chunks().0,
            candidates: &self.candidates,
            glimpses: self.glimpses,
        }
    }

    #[inline]
    pub(crate) fn state(&self, id: StateId) -> State {
        self.states[id.index()]
    }

    #[inline]
    pub(crate) fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    pub(crate) fn name(&self, id: RuleId) -> &str {
        &self.names[id.index()]
    }

    pub(crate) fn label(&self, id: RuleId) -> Option<&str> {
        match self.rule(id).label {
            Label::None => None,
            Label::Name => Some(self.name(id)),
            Label::Written(label) => Some(label),
        }
    }

    #[inline]
    pub(crate) fn terminal(&self, id: TerminalId) -> &Terminal {
        &self.terminals[id.index()]
    }

    pub(crate) fn terminal_ids(&self) -> impl Iterator<Item = TerminalId> + use<> {
        (0..self.terminals.len() as u32).map(TerminalId)
    }

    pub(crate) fn terminals_of(&self, lexer: LexerId) -> impl Iterator<Item = TerminalId> {
        self.terminal_ids().filter(move |&terminal| self.lexer_of(terminal) == lexer)
    }

    pub(crate) fn lexers(&self) -> impl Iterator<Item = LexerId> + use<> {
        (0..self.context().skips.len().max(1)).map(|lexer| LexerId(lexer as u8))
    }

    #[inline]
    pub(crate) fn contest(&self, id: ChoiceId) -> Option<&'static Contest> {
        *self.contests.get(id.index())?
    }

    #[inline]
    pub(crate) fn has_lexer(&self) -> bool {
        self.skips.is_some()
    }

    #[inline]
    pub(crate) fn has_context(&self) -> bool {
        self.context.is_some()
    }

    #[inline]
    pub(crate) fn context(&self) -> &'static Context {
        self.context.unwrap_or(Context::NONE)
    }

    /// What a lexer skips; `None` if it stands for no lexer.
    #[inline]
    pub(crate) fn skips_of(&self, lexer: LexerId) -> Option<&'static [TerminalId]> {
        self.context.map_or(self.skips, |context| context.skips(lexer))
    }

    #[inline]
    pub(crate) fn lexer_of(&self, terminal: TerminalId) -> LexerId {
        self.context.map_or(LexerId::default(), |context| context.lexer_of(terminal))
    }

    #[inline]
    pub(crate) fn lexer_of_rule(&self, rule: RuleId) -> LexerId {
        self.context.map_or(LexerId::default(), |context| context.lexer_of_rule(rule))
    }

    /// The lexer with which a state looks at the input, if it does.
    pub(crate) fn lexer_at(&self, state: StateId) -> Option<LexerId> {
        let context = self.context?;
        match self.state(state) {
            State::Terminal { terminal, .. } => Some(context.lexer_of(terminal)),
            State::Condition { condition, .. } => match context.condition(condition) {
                Condition::Aligned { lexer }
                | Condition::Indent { lexer, .. }
                | Condition::Same { lexer, .. } => Some(lexer),
                Condition::Number { terminal, .. } => Some(context.lexer_of(terminal)),
                Condition::Take { .. } | Condition::Narrow { .. } | Condition::Widen { .. } => {
                    context.skips.iter().position(Option::is_none).map(|lexer| LexerId(lexer as u8))
                }
                _ => None,
            },
            _ => None,
        }
    }

    #[inline]
    fn list(&self, id: ListId) -> &[u32] {
        &self.lists[id.index() + 1..][..self.lists[id.index()] as usize]
    }

    pub(crate) fn terminals_in(&self, list: ListId) -> impl Iterator<Item = TerminalId> {
        self.list(list).iter().map(|&id| TerminalId(id))
    }

    /// The states in a list that are not forbidden, each with its place in the list.
    pub(crate) fn states_in(&self, list: ListId) -> impl Iterator<Item = (Branch, StateId)> + Clone {
        let allowed = self.list(list).iter().enumerate().filter(|&(_, &state)| state != steps::FORBIDDEN);
        allowed.map(|(branch, &state)| (branch as Branch, StateId(state)))
    }

    /// The state at a place in a list, in which none is forbidden.
    pub(crate) fn nth_state(&self, list: ListId, index: usize) -> Option<StateId> {
        self.list(list).get(index).map(|&state| StateId(state))
    }

    /// Where a branch leads, unless it is forbidden there.
    #[inline]
    pub(crate) fn branch(&self, branches: ListId, branch: Branch) -> Option<StateId> {
        self.steps().branch(branches, branch)
    }

    #[inline]
    pub(crate) fn predict(&self, choice: ChoiceId, key: Key) -> Prediction<'_> {
        self.steps().predict(choice, key)
    }
}
