//! What the partial parses in a chart's last set were waiting for.

use alloc::{vec, vec::Vec};

use crate::{
    engine::chart::{Chart, Item, ROOT},
    set::insert_sorted,
    source::Source,
    table::{Condition, Label, RuleId, State, StateId, Table, TerminalId},
};

/// How a terminal came to be wanted at the place of the error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    /// The outermost rule with a label that begins with it.
    labelled: Option<RuleId>,
    /// Whether it begins the sign of an infix or postfix operator.
    is_operator: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Want<'t> {
    /// What `expected()` calls it.
    pub name: &'t str,
    /// There is none if a lookahead at the start of a labelled rule refused the input.
    pub terminal: Option<TerminalId>,
    /// Whether the name is a rule's `#[label]`.
    pub is_label: bool,
    pub is_operator: bool,
    /// Whether the input, as it sees it, has ended. A message that named it would mislead.
    pub is_cut_off: bool,
}

pub(super) struct Wanted<'t> {
    /// Sorted by name.
    pub wants: Vec<Want<'t>>,
    /// The end of the longest text that a `!` refused.
    pub refused_until: usize,
    /// Whether a `&` was waiting.
    pub has_lookahead: bool,
}

/// `is_cut_off` says of a partial parse that it can read nothing more.
#[cold]
pub(super) fn wanted<'t>(
    chart: &mut Chart<'_, 't>,
    is_cut_off: &dyn Fn(&Source<'_>, Item) -> bool,
) -> Wanted<'t> {
    let (table, position) = (chart.source.table, chart.position);
    let (ways, next) = (Ways::new(chart), chart.source.next(position));
    let (mut wants, mut refused_until, mut has_lookahead) = (Vec::new(), 0, false);
    let is_text = chart.source.skips().is_none();
    for index in 0..chart.items().len() {
        let item = chart.items()[index];
        let (site, mut own_rule) = (chart.site_of(item), None);
        let (terminal, then) = match table.state(item.state) {
            State::Terminal { terminal, next: then } if chart.shift_of(terminal, item).is_none() => {
                (Some(terminal), then)
            }
            State::Condition { condition, next: then }
                if chart.source.meet(condition, then, site).is_none() =>
            {
                match table.context().condition(condition) {
                    Condition::Number { terminal, rule, .. } => {
                        own_rule = rule;
                        (Some(terminal), then)
                    }
                    Condition::Look { wanted, .. } => {
                        has_lookahead |= wanted;
                        (None, then)
                    }
                    _ => continue,
                }
            }
            State::Look { wanted, terminals, next: then } => {
                has_lookahead |= wanted;
                if chart.source.look(wanted, terminals, site) {
                    continue;
                }
                for terminal in table.terminals_in(terminals).filter(|_| !wanted && is_text) {
                    refused_until = refused_until.max(chart.source.scan(terminal, next.start).end);
                }
                (None, then)
            }
            _ => continue,
        };
        for way in ways.of(item.call) {
            let labelled = way.labelled.or(own_rule);
            let is_label = labelled.is_some_and(|rule| matches!(table.rule(rule).label, Label::Written(_)));
            let name = match (labelled.and_then(|rule| table.label(rule)), terminal) {
                (Some(label), Some(_)) => label,
                (Some(label), None) if is_label => label,
                (None, Some(terminal)) => &table.terminal(terminal).name,
                (_, None) => continue,
            };
            let is_operator = way.is_operator || follows_operator(table, then);
            insert_sorted(
                &mut wants,
                Want { name, terminal, is_label, is_operator, is_cut_off: is_cut_off(chart.source, item) },
            );
        }
    }
    Wanted { wants, refused_until, has_lookahead }
}

fn follows_operator(table: &Table, state: StateId) -> bool {
    table.after_operators.binary_search(&state).is_ok()
}

/// The ways into each call that was made at the chart's position.
struct Ways {
    first_call: u32,
    by_call: Vec<Vec<Way>>,
}

impl Ways {
    const PLAIN: &[Way] = &[Way { labelled: None, is_operator: false }];

    fn new(chart: &Chart<'_, '_>) -> Ways {
        let (table, first_call) = (chart.source.table, chart.first_call);
        let mut ways =
            Ways { first_call, by_call: vec![Vec::new(); chart.calls.len() - first_call as usize] };
        let mut changed = true;
        while core::mem::take(&mut changed) {
            for call in first_call..chart.calls.len() as u32 {
                let mut above = if call == ROOT { vec![Way::default()] } else { Vec::new() };
                for caller in chart.callers(call) {
                    let is_sign = follows_operator(table, caller.state);
                    let through = |way: &Way| Way { is_operator: way.is_operator || is_sign, ..*way };
                    above.extend(ways.of(caller.call).iter().map(through));
                }
                let rule = chart.calls[call as usize].rule;
                let own = table.label(rule).map(|_| rule);
                let known = &mut ways.by_call[(call - first_call) as usize];
                for way in above {
                    let way = Way { labelled: way.labelled.or(own), ..way };
                    if !known.contains(&way) {
                        known.push(way);
                        changed = true;
                    }
                }
            }
        }
        ways
    }

    fn of(&self, call: u32) -> &[Way] {
        call.checked_sub(self.first_call).map_or(Self::PLAIN, |index| &self.by_call[index as usize])
    }
}
