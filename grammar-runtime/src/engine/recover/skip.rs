//! Skips input, token by token, up to where what follows an `@error` matches.

use core::ops::Range;

use crate::{
    engine::{
        budget::Exhausted,
        chart::{Chart, Filter, Item},
    },
    set::{Digest, Set},
    source::{Env, Source},
    table::{END, LexerId, UNKNOWN},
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
        let checkpoint = chart.checkpoint();
        chart.restart(position, items);
        chart.close(Filter::NoInput)?;
        let wants = wants(chart);
        chart.forget_calls(checkpoint);
        if self.hopeless.index_of(wants).is_some() {
            return Ok(None);
        }
        let (mut end, mut has_context) = (0, false);
        for item in items {
            end = end.max(chart.source.bounds(item.env).end);
            has_context |= item.env != Env::ROOT;
        }
        loop {
            chart.restart(position, items);
            chart.close(Filter::Key)?;
            let goes_on = chart.is_alive() || chart.is_done();
            chart.forget_shifts();
            chart.forget_calls(checkpoint);
            if goes_on {
                return Ok(Some(position));
            }
            match past_token(chart.source, lexer, position) {
                Some(next) if position < end => position = next.min(end),
                _ => {
                    self.hopeless.add(wants);
                    self.has_met_context |= has_context;
                    return Ok(None);
                }
            }
            chart.budget.earn((!self.has_met_context).into());
        }
    }
}

fn wants(chart: &Chart<'_, '_>) -> Wants {
    let mut sum = u64::from(chart.accepted.is_some());
    for &item in chart.items() {
        if chart.waits(item) {
            let product = Item { call: 1, ..item }.digest().wrapping_mul(0xbf58_476d_1ce4_e5b9);
            sum = sum.wrapping_add((product ^ product >> 29).wrapping_mul(0x94d0_49bb_1331_11eb));
        }
    }
    Wants(sum)
}

/// The end of the lexer's next token, unless the input is at its end.
pub(super) fn past_token(source: &mut Source<'_>, lexer: LexerId, position: usize) -> Option<usize> {
    source.focus = Some(lexer);
    let (key, unit) = (source.next(position).key, source.unit(position));
    source.focus = None;
    let is_token = key != UNKNOWN && source.table.skips_of(lexer).is_some();
    let broken = if is_token { None } else { past_broken_string(source, lexer, &unit) };
    if key == END { None } else { Some(broken.unwrap_or(unit.end)) }
}

/// If a quote begins a terminal that breaks off, the end of the quote that closes it on the same line.
/// That one would otherwise begin a string of what follows.
fn past_broken_string(source: &mut Source<'_>, lexer: LexerId, unit: &Range<usize>) -> Option<usize> {
    const LONGEST: usize = 1 << 12;
    let (text, table) = (source.content.text(), source.table);
    let &[quote @ (b'"' | b'\'' | b'`')] = text.get(unit.clone())? else { return None };
    let mut is_begun = false;
    for terminal in table.terminals_of(lexer) {
        let scan = source.scan(terminal, unit.start);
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
