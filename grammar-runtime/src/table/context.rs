//! What a grammar with *context* adds to its table: several lexers, or conditions on the input.

use super::{
    choice::Prediction,
    ids::{Branch, ChoiceId, ConditionId, Key, LexerId, RuleId, StateId, TerminalId},
    rule::State,
    steps::Steps,
};

/// Lexers are numbered from the default on. To read without a lexer counts as one too.
pub struct Context {
    /// For each lexer, the terminals that it skips; `None` if it stands for no lexer.
    pub skips: &'static [Option<&'static [TerminalId]>],
    /// Their names, with a space between each two.
    pub lexer_names: &'static str,
    /// The lexer of each terminal.
    pub terminal_lexers: &'static [u8],
    /// The lexer that each rule begins with.
    pub rule_lexers: &'static [u8],
    /// How each choice is predicted.
    pub views: &'static [View],
    /// What the states of the kind `Condition` refer to.
    pub conditions: &'static [Condition],
    /// The states of all that `Condition::Look` looks for, with the rules that it calls written out.
    pub lookaheads: &'static [State],
}

/// A set of lexers, as bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Lexers(pub u64);

/// What a choice looks at.
#[derive(Clone, Copy)]
pub struct View {
    /// Each of these gives a key. No two lexers have a token's or a byte's key in common.
    pub lexers: Lexers,
    /// Its row of predictions. That is the choice's own, unless it takes more than one key to predict.
    pub row: u32,
    /// Whether there are three rows, for a token left of the margin, at it, and right of it.
    pub by_column: bool,
    /// The branches that are tried when the lexers do not agree.
    pub all: &'static [Branch],
}

/// Names a value that a call keeps for later in its rule.
pub type Slot = u32;

/// A number of bytes.
#[derive(Clone, Copy)]
pub enum Length {
    /// It is written in the grammar.
    Fixed(usize),
    /// A `@number` has read it.
    Read(Slot),
}

/// A test of the input that depends on the environment, or changes it.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "the variants describe their fields")]
pub enum Condition {
    /// `@aligned`.
    Aligned { lexer: LexerId },
    /// Begins an `@indent`, and keeps the margin around it in `slot`.
    Indent { lexer: LexerId, slot: Slot },
    /// Ends an `@indent`.
    Dedent { slot: Slot },
    /// Begins a `@sized`, and keeps the end around it in `slot`.
    Narrow { length: Length, slot: Slot },
    /// Ends a `@sized`.
    Widen { slot: Slot },
    /// Stands before the terminal of a `@number`, and keeps its value if that is used. Errors name the `rule`.
    Number { terminal: TerminalId, function: Option<u32>, rule: Option<RuleId>, slot: Option<Slot> },
    /// `@take`.
    Take { length: Length },
    /// Begins an item whose text a `@same` needs.
    Open { lexer: LexerId, slot: Slot },
    /// Ends that item.
    Close { slot: Slot },
    /// `@same`.
    Same { lexer: LexerId, slot: Slot },
    /// Begins an `x{n}`, and keeps the number of rounds that are left in `slot`.
    Count { number: Slot, slot: Slot },
    /// Begins a round of an `x{n}`, or goes to `exit` if none is left.
    Round { slot: Slot, exit: StateId, may_be_empty: bool },
    /// Drops a value after its last use, so that paths which differ only in it can meet.
    Forget { slot: Slot },
    /// `&` if `wanted`, and `!` if not. `entry` is one of [`Context::lookaheads`].
    Look { wanted: bool, entry: StateId },
}

/// Where a token stands, from the margin.
#[derive(Clone, Copy)]
pub(crate) enum Side {
    Left,
    At,
    Right,
}

impl Context {
    /// That of a grammar without context.
    pub const NONE: &'static Context = &Context {
        skips: &[],
        lexer_names: "",
        terminal_lexers: &[],
        rule_lexers: &[],
        views: &[],
        conditions: &[],
        lookaheads: &[],
    };

    #[inline]
    pub(crate) fn condition(&self, id: ConditionId) -> Condition {
        self.conditions[id.index()]
    }

    #[inline]
    pub(crate) fn lexer_of(&self, terminal: TerminalId) -> LexerId {
        LexerId(self.terminal_lexers[terminal.index()])
    }

    #[inline]
    pub(crate) fn lexer_of_rule(&self, rule: RuleId) -> LexerId {
        LexerId(self.rule_lexers[rule.index()])
    }

    #[inline]
    pub(crate) fn skips(&self, lexer: LexerId) -> Option<&'static [TerminalId]> {
        self.skips[usize::from(lexer.0)]
    }
}

impl Lexers {
    #[inline]
    pub(crate) fn iter(self) -> impl Iterator<Item = LexerId> {
        let mut rest = self.0;
        core::iter::from_fn(move || {
            let lowest = (rest != 0).then(|| LexerId(rest.trailing_zeros() as u8));
            rest &= rest.wrapping_sub(1);
            lowest
        })
    }
}

impl Side {
    #[inline]
    pub(crate) fn of(column: usize, margin: usize) -> Side {
        match column.cmp(&margin) {
            core::cmp::Ordering::Less => Side::Left,
            core::cmp::Ordering::Equal => Side::At,
            core::cmp::Ordering::Greater => Side::Right,
        }
    }
}

impl View {
    /// The view of a choice that one key predicts.
    pub const fn plain(lexers: u64, row: u32) -> View {
        View { lexers: Lexers(lexers), row, by_column: false, all: &[] }
    }

    /// Whether the column of a token with this key makes a difference.
    #[inline(always)]
    pub(crate) fn needs_side(&self, table: Steps<'_>, key: Key) -> bool {
        let code = |side: Side| table.code(ChoiceId(self.row + side as u32), key);
        self.by_column && (code(Side::Left) != code(Side::At) || code(Side::At) != code(Side::Right))
    }

    /// What the input says, given the key under each lexer and, if it `needs_side`, its token's side.
    #[inline(always)]
    pub(crate) fn predict<'t>(
        &self,
        table: Steps<'t>,
        mut read: impl FnMut(LexerId) -> (Key, Option<Side>),
    ) -> Prediction<'t> {
        let mut found = Prediction::None;
        for lexer in self.lexers.iter() {
            let (key, side) = read(lexer);
            match table.predict(ChoiceId(self.row + side.map_or(0, |side| side as u32)), key) {
                Prediction::None => {}
                own if found == Prediction::None || found == own => found = own,
                _ => return Prediction::Contested(self.all),
            }
        }
        found
    }
}
