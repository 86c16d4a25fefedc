//! Skips input, token by token, up to where what follows an `@error` matches.

use core::ops::Range;

use crate::{
    engine::{
        budget::Exhausted,
        chart::{Chart, Filter, Item},
    },
    set::{Digest, Set},
    source::{Env, Source},
    table::{END, LexerId, State, UNKNOWN},
};

/// A digest of all that some items wait for.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Wants(u64);

impl Digest for Wants {
    fn digest(self) -> u64 {
        self.0
    }
}

#[derive(Default)]
pub(super) struct Skipper {
    /// What nothing in the rest of the input suits. Without this memory, each mistake would search to the
    /// end again.
    hopeless: Set<Wants>,
    /// Whether some of that had an environment. There is no end to those, so a search no longer pays for itself.
    has_met_context: bool,
}

impl Skipper {
    /// Moves the chart to the first position from `position` on where the items can go on.
    pub fn search(
        &mut self,
        chart: &mut Chart<'_, '_>,
        items: &[Item],
        lexer: LexerId,
        mut position: usize,
    ) -> Result<Option<usize>, Exhausted> {
        let (calls, callers) = chart.extent();
        chart.restart(position, items.iter().copied());
        chart.close(Filter::NoInput)?;
        let wants = wants(chart);
        chart.forget_calls(calls, callers);
        if self.hopeless.index_of(wants).is_some() {
            return Ok(None);
        }
        let end = items.iter().map(|item| chart.source.bounds(item.env).end).max().unwrap_or(0);
        loop {
            chart.restart(position, items.iter().copied());
            chart.close(Filter::Key)?;
            let goes_on = chart.is_alive() || chart.is_done();
            chart.forget_shifts();
            chart.forget_calls(calls, callers);
            if goes_on {
                return Ok(Some(position));
            }
            let Some(next) = past_token(chart.source, lexer, position).filter(|_| position < end) else {
                self.hopeless.add(wants);
                self.has_met_context |= items.iter().any(|item| item.env != Env::ROOT);
                return Ok(None);
            };
            position = next.min(end);
            chart.budget.earn((!self.has_met_context).into());
        }
    }
}

fn wants(chart: &Chart<'_, '_>) -> Wants {
    let waits = |item: &&Item| {
        matches!(
            chart.source.table.state(item.state),
            State::Terminal { .. } | State::Look { .. } | State::Condition { .. }
        )
    };
    let mixed = |item: &Item| {
        let product = Item { call: 1, ..*item }.digest().wrapping_mul(0xbf58_476d_1ce4_e5b9);
        (product ^ product >> 29).wrapping_mul(0x94d0_49bb_1331_11eb)
    };
    Wants(
        chart
            .items()
            .iter()
            .filter(waits)
            .map(mixed)
            .fold(chart.accepted.is_some().into(), u64::wrapping_add),
    )
}

/// The end of the lexer's next token, unless the input is at its end.
pub(super) fn past_token(source: &mut Source<'_>, lexer: LexerId, position: usize) -> Option<usize> {
    source.focus = Some(lexer);
    let (key, unit) = (source.next(position).key, source.unit(position));
    source.focus = None;
    let is_token = key != UNKNOWN && source.table.skips_of(lexer).is_some();
    let broken = if is_token { None } else { past_broken_string(source, lexer, &unit) };
    (key != END).then(|| broken.unwrap_or(unit.end))
}

/// If a quote begins a terminal that breaks off, the end of the quote that closes it on the same line.
/// That one would otherwise begin a string of what follows.
fn past_broken_string(source: &mut Source<'_>, lexer: LexerId, unit: &Range<usize>) -> Option<usize> {
    const LONGEST: usize = 1 << 12;
    let (text, table) = (source.content.text(), source.table);
    let &[quote @ (b'"' | b'\'' | b'`')] = text.get(unit.clone())? else { return None };
    let mut is_begun = false;
    for scan in table.terminals_of(lexer).map(|terminal| source.scan(terminal, unit.start)) {
        if scan.end > unit.start {
            return None;
        }
        is_begun |= scan.reached > unit.start;
    }
    let mut at = unit.end;
    while is_begun && at < unit.end + LONGEST {
        at += match *text.get(at)? {
            b'\n' | b'\r' => return None,
            b'\\' => 2,
            byte if byte == quote => return Some(at + 1),
            _ => 1,
        };
    }
    None
}
