//! Passes several `@error`s in a row at one place, as when two blocks are both left open.

use alloc::vec::Vec;

use super::skip::past_token;
use crate::{
    engine::{
        budget::Exhausted,
        chart::{Chart, Filter, Item, ROOT},
    },
    table::{ERROR, LexerId, State},
};

/// The most `@error`s in a row that end no construct.
const PATIENCE: usize = 4;
/// The longest chain before the end of the input. There, each mistake could try it again.
const LONGEST: usize = 64;

/// The chains that are tried at one place.
pub(super) struct Chains {
    /// The calls before this one were made before the mistake.
    first_new: u32,
    /// A chain has got as far out as this call, in vain.
    dead_end: u32,
}

impl Chains {
    pub fn new(chart: &Chart<'_, '_>) -> Chains {
        Chains { first_new: chart.calls.len() as u32, dead_end: u32::MAX }
    }

    /// How many more `@error`s the items must pass to go on at `position`. The chart is then ready to.
    pub fn follow(
        &mut self,
        chart: &mut Chart<'_, '_>,
        items: &[Item],
        lexer: LexerId,
        position: usize,
    ) -> Result<Option<usize>, Exhausted> {
        let longest = if past_token(chart.source, lexer, position).is_some() { LONGEST } else { usize::MAX };
        let checkpoint = chart.checkpoint();
        let (mut outermost, mut idle) = (self.outermost(chart, items), 0);
        if outermost > self.dead_end {
            return Ok(None);
        }
        let mut items = Vec::from(items);
        for more in 0..longest {
            chart.restart(position, &items);
            chart.close(Filter::KeyOr(ERROR))?;
            if chart.is_alive() || chart.is_done() {
                chart.forget_shifts();
                return Ok(Some(more));
            }
            items.clear();
            for item in chart.items() {
                if let State::Error { next: state, .. } = chart.source.table.state(item.state) {
                    items.push(Item { state, ..*item });
                }
            }
            let call = self.outermost(chart, &items);
            items.retain(|item| self.earlier_call_around(chart, item.call) == call);
            if call < outermost {
                (outermost, idle) = (call, 0);
                chart.budget.earn((longest > LONGEST).into());
            } else if items.is_empty() || idle == PATIENCE {
                break;
            } else {
                idle += 1;
            }
        }
        self.dead_end = outermost;
        chart.forget_calls(checkpoint);
        Ok(None)
    }

    /// The earlier call that those items are in which have got furthest out.
    fn outermost(&self, chart: &Chart<'_, '_>, items: &[Item]) -> u32 {
        let mut outermost = u32::MAX;
        for item in items {
            outermost = outermost.min(self.earlier_call_around(chart, item.call));
        }
        outermost
    }

    fn earlier_call_around(&self, chart: &Chart<'_, '_>, mut call: u32) -> u32 {
        while call >= self.first_new {
            let Some(first_caller) = chart.callers(call).last() else { return ROOT };
            call = first_caller.call;
        }
        call
    }
}
