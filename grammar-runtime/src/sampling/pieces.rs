//! What both ways of making inputs need: texts for terminals, and the cost of finishing.

use alloc::{string::String, vec, vec::Vec};

use crate::{
    grammar::Grammar,
    input::Input,
    parser::Parser,
    scan::Memo,
    table::{Condition, LexerId, State, StateId, Table, Terminal},
};

/// So many refusals in a row end an iterator.
pub(super) const PATIENCE: usize = 10_000;
/// The cost of what cannot be generated.
pub(super) const NEVER: u32 = u32::MAX;

/// Input that can be generated.
pub(crate) trait Text: Input + 'static {
    type Owned;
    const EMPTY: &'static Self;
    fn decode(bytes: &[u8]) -> Option<&Self>;
    fn own(&self) -> Self::Owned;
}

impl Text for str {
    type Owned = String;
    const EMPTY: &'static str = "";

    fn decode(bytes: &[u8]) -> Option<&str> {
        str::from_utf8(bytes).ok()
    }

    fn own(&self) -> String {
        self.into()
    }
}

impl Text for [u8] {
    type Owned = Vec<u8>;
    const EMPTY: &'static [u8] = &[];

    fn decode(bytes: &[u8]) -> Option<&[u8]> {
        Some(bytes)
    }

    fn own(&self) -> Vec<u8> {
        self.into()
    }
}

/// The text as an input, if the parser accepts it.
pub(super) fn accepted<I: Text + ?Sized, R: for<'i> Grammar<'i, I>>(
    parser: &Parser<I, R>,
    text: &[u8],
) -> Option<I::Owned> {
    let input = I::decode(text)?;
    parser.with_engines(input, |mut engines| engines.check()).ok().map(|()| input.own())
}

pub(super) fn samples_of(terminal: &Terminal) -> impl Iterator<Item = &[u8]> {
    let mut rest = &*terminal.samples;
    core::iter::from_fn(move || {
        let (length, tail) = rest.split_first_chunk()?;
        let (sample, tail) = tail.split_at(u16::from_le_bytes(*length).into());
        rest = tail;
        Some(sample)
    })
}

/// Skipped text that keeps two tokens apart; nothing without a lexer.
pub(super) fn separator(table: &Table, lexer: LexerId) -> &[u8] {
    // The beginning of a line comment would take the next token in.
    let ends = |skip: &Terminal, sample: &[u8]| {
        skip.scan(&[sample, b"a"].concat(), 0, &mut Memo::default()).end == sample.len()
    };
    let skips = table.skips_of(lexer).unwrap_or_default().iter().map(|&skip| table.terminal(skip));
    let samples = skips.flat_map(|skip| samples_of(skip).filter(move |sample| ends(skip, sample)));
    samples
        .min_by_key(|&sample| (sample != b" ", !sample.iter().all(u8::is_ascii_whitespace), sample.len()))
        .unwrap_or_default()
}

/// For each state, the least cost of getting to the end of its rule. A terminal costs 1, and any
/// other step `step`.
pub(super) fn least_costs(table: &Table, step: u32) -> Vec<u32> {
    let mut costs = vec![NEVER; table.states.len()];
    let mut changed = true;
    while core::mem::take(&mut changed) {
        for (index, &state) in table.states.iter().enumerate() {
            let of = |state: StateId| costs[state.index()];
            let cost = match state {
                State::Terminal { terminal, .. } if table.terminal(terminal).samples.is_empty() => NEVER,
                State::Terminal { next, .. } => of(next).saturating_add(1),
                State::Call { rule, next } => {
                    of(table.rule(rule).entry).saturating_add(of(next)).saturating_add(step)
                }
                State::Jump { rule } => of(table.rule(rule).entry).saturating_add(step),
                State::Choice { branches, .. } => table
                    .states_in(branches)
                    .map(|(_, next)| of(next))
                    .min()
                    .unwrap_or(NEVER)
                    .saturating_add(step),
                State::Condition { condition, next } => match table.context().condition(condition) {
                    Condition::Round { exit, .. } => of(exit),
                    Condition::Same { .. } | Condition::Take { .. } => of(next).saturating_add(1),
                    _ => of(next),
                },
                State::Look { next, .. } | State::Mark { next, .. } => of(next),
                State::Error { .. } => NEVER,
                State::Return => 0,
            };
            changed |= cost < costs[index];
            costs[index] = cost;
        }
    }
    costs
}
