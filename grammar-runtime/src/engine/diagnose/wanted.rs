//! What the partial parses in a chart's last set were waiting for.

use alloc::{vec, vec::Vec};

use crate::{
    engine::chart::{Chart, Item, ROOT},
    set::insert_sorted,
    source::Source,
    table::{Condition, Label, RuleId, State, StateId, Table, TerminalId},
};

/// How a terminal came to be wanted at the place of the error.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Way {
    /// The outermost rule with a label that begins with it.
    labelled: Option<RuleId>,
    /// Whether it begins the sign of an infix or postfix operator.
    is_operator: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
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
    let (table, ways) = (chart.source.table, Ways::new(chart));
    let offset = chart.source.next(chart.position).start;
    let mut all = Wanted { wants: Vec::new(), refused_until: 0, has_lookahead: false };
    for index in 0..chart.items().len() {
        let item = chart.items()[index];
        let Some(lack) = all.lack_of(chart, item, offset) else { continue };
        let is_cut_off = is_cut_off(chart.source, item);
        for way in ways.of(item.call) {
            let labelled = way.labelled.or(lack.rule);
            let is_label = labelled.is_some_and(|rule| matches!(table.rule(rule).label, Label::Written(_)));
            let name = match (labelled.and_then(|rule| table.label(rule)), lack.terminal) {
                (Some(label), Some(_)) => label,
                (Some(label), None) if is_label => label,
                (None, Some(terminal)) => &table.terminal(terminal).name,
                (_, None) => continue,
            };
            let is_operator = way.is_operator || follows_operator(table, lack.next);
            insert_sorted(
                &mut all.wants,
                Want { name, terminal: lack.terminal, is_label, is_operator, is_cut_off },
            );
        }
    }
    all
}

/// The terminal or the lookahead at which a partial parse is stuck.
struct Lack {
    terminal: Option<TerminalId>,
    /// The rule that names it, if it is a `@number`.
    rule: Option<RuleId>,
    /// The state after it.
    next: StateId,
}

impl Wanted<'_> {
    /// What an item lacks at the offset of the error. If it is at a lookahead, that is noted.
    #[cold]
    fn lack_of(&mut self, chart: &mut Chart<'_, '_>, item: Item, offset: usize) -> Option<Lack> {
        let table = chart.source.table;
        let state = table.state(item.state);
        self.has_lookahead |= matches!(state, State::Look { wanted: true, .. });
        if !chart.is_stuck(item) {
            return None;
        }
        match state {
            State::Terminal { terminal, next } => Some(Lack { terminal: Some(terminal), rule: None, next }),
            State::Condition { condition, next } => match table.context().condition(condition) {
                Condition::Number { terminal, rule, .. } => {
                    Some(Lack { terminal: Some(terminal), rule, next })
                }
                Condition::Look { wanted, .. } => {
                    self.has_lookahead |= wanted;
                    Some(Lack { terminal: None, rule: None, next })
                }
                _ => None,
            },
            State::Look { wanted, terminals, next } => {
                if !wanted && chart.source.skips().is_none() {
                    for terminal in table.terminals_in(terminals) {
                        self.refused_until = self.refused_until.max(chart.source.scan(terminal, offset).end);
                    }
                }
                Some(Lack { terminal: None, rule: None, next })
            }
            _ => None,
        }
    }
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
                    for &way in ways.of(caller.call) {
                        above.push(Way { is_operator: way.is_operator || is_sign, ..way });
                    }
                }
                let rule = chart.calls[call as usize].rule;
                let own = table.label(rule).map(|_| rule);
                let known = &mut ways.by_call[(call - first_call) as usize];
                for &way in &above {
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
