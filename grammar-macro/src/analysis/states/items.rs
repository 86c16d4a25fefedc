//! Builds the states of items.

use super::{
    Call, State, StateId,
    build::{Builder, MAX_STATES},
};
use crate::{
    analysis::condition::Condition,
    lower::{Item, Node, Slot, Step, own_slot, text_slot},
    syntax::{Count, ListForm},
};

impl<'a, 's> Builder<'_, 'a, 's> {
    /// An item that alternatives share. Each has slots of its own.
    pub(super) fn step(&mut self, step: &Step<'a, 's>, mut next: StateId) -> StateId {
        let mut is_counted = false;
        for (_, item) in step {
            is_counted |= item.is_counted;
            if item.is_captured {
                next = self.condition(Condition::Close { slot: text_slot(item.id) }, next);
            }
        }
        let (_, shared) = step[0];
        if is_counted && let Node::Number(terminal, function, rule) = shared.node {
            next = self.push(State::Terminal { terminal, next });
            for (_, item) in step {
                if item.is_counted {
                    let slot = Some(own_slot(item.id));
                    next = self.condition(Condition::Number { terminal, function, rule, slot }, next);
                }
            }
        } else {
            next = self.item(shared, next);
        }
        for (_, item) in step {
            if item.is_captured {
                let lexer = self.facts.capture_lexer(&self.grammar.terminals, item);
                next = self.condition(Condition::Open { lexer, slot: text_slot(item.id) }, next);
            }
        }
        next
    }

    pub(super) fn forget(&mut self, slots: &[Slot], mut next: StateId) -> StateId {
        for &slot in slots {
            next = self.condition(Condition::Forget { slot }, next);
        }
        next
    }

    fn condition(&mut self, condition: Condition<'s>, next: StateId) -> StateId {
        self.push(State::Condition { condition, next })
    }

    fn item(&mut self, item: &'a Item<'s>, next: StateId) -> StateId {
        let (lexer, slot) = (item.lexer, own_slot(item.id));
        match &item.node {
            _ if self.is_full() => next,
            Node::Terminal(terminal, _) => self.push(State::Terminal { terminal: *terminal, next }),
            Node::Call(rule) if self.is_for_lookaheads => {
                // It counts even if it has no states, as rules can double each other's size.
                self.reserve();
                self.group(&self.grammar.rules[*rule].alternatives, next)
            }
            Node::Call(rule) => {
                self.table.calls.push(Call { item: item.id, state: self.table.all.len() });
                self.push(State::Call { rule: *rule, next })
            }
            Node::Group(alternatives) | Node::Text(alternatives) => self.group(alternatives, next),
            Node::Repeat(inner, Count::Optional) => self.repeat(item, inner, 0, Some(1), next),
            Node::Repeat(inner, Count::Between(min, max)) => self.repeat(item, inner, *min, *max, next),
            Node::List(parts, form) => self.list(item, parts, *form, next),
            Node::Look { wanted, terminals } => {
                self.push(State::Look { wanted: *wanted, terminals: terminals.clone(), next })
            }
            Node::Probe { wanted, inner } => {
                let entry = self.lookahead(item, inner);
                self.condition(Condition::Look { wanted: *wanted, entry }, next)
            }
            Node::Aligned => {
                self.condition(Condition::Aligned { lexer: self.facts.column_lexer(item) }, next)
            }
            Node::Indent(cases) => {
                let end = self.condition(Condition::Dedent { slot }, next);
                let inner = self.group(cases, end);
                self.condition(Condition::Indent { lexer: self.facts.column_lexer(item), slot }, inner)
            }
            &Node::Sized(length, ref cases) => {
                let end = self.condition(Condition::Widen { lexer, slot }, next);
                let inner = self.group(cases, end);
                let past = if self.facts.is_nullable(item) { Some(next) } else { None };
                self.condition(Condition::Narrow { lexer, length, slot, past }, inner)
            }
            &Node::Number(terminal, function, rule) => {
                let read = self.push(State::Terminal { terminal, next });
                self.condition(Condition::Number { terminal, function, rule, slot: None }, read)
            }
            Node::Counted(inner, number) => self.counted(item, inner, *number, next),
            &Node::Take(length) => self.condition(Condition::Take { lexer, length }, next),
            &Node::Same(id) => {
                let may_be_empty = self.facts.is_nullable(item);
                self.condition(Condition::Same { lexer, slot: text_slot(id), may_be_empty }, next)
            }
            Node::Error | Node::Broken => self.push(State::Error { lexer, next }),
            Node::Span | Node::EmptyText | Node::Unit => next,
        }
    }

    fn repeat(
        &mut self,
        item: &'a Item<'s>,
        inner: &'a Item<'s>,
        min: usize,
        max: Option<usize>,
        next: StateId,
    ) -> StateId {
        // The rounds that may be left out are built first, as they come last.
        let (mut first, mut copies) = (next, min);
        if max.is_none() {
            let again = self.reserve();
            let body = self.item(inner, again);
            self.set_round(again, item, 0, body, next);
            (first, copies) = if min == 0 { (again, 0) } else { (body, min - 1) };
        }
        let optional = max.unwrap_or(min).saturating_sub(min);
        for _ in 0..optional.min(MAX_STATES) {
            let body = self.item(inner, first);
            first = self.round(item, 0, body, next);
            if self.is_full() {
                return next;
            }
        }
        for _ in 0..copies {
            let size = self.table.all.len();
            first = self.item(inner, first);
            // Even a round with no states takes time to match, so it counts.
            if self.table.all.len() == size {
                self.reserve();
            }
            if self.is_full() {
                break;
            }
        }
        first
    }

    /// Its choices are: 0, whether there is a separator; 1, any item at all; 2, one after a separator.
    fn list(
        &mut self,
        item: &'a Item<'s>,
        [element, separator]: &'a [Item<'s>; 2],
        form: ListForm,
        next: StateId,
    ) -> StateId {
        let again = self.reserve();
        let body = self.item(element, again);
        let after_separator = if form.may_trail { self.round(item, 2, body, next) } else { body };
        let separator = self.item(separator, after_separator);
        self.set_round(again, item, 0, separator, next);
        if form.may_be_empty { self.round(item, 1, body, next) } else { body }
    }

    fn counted(&mut self, item: &Item<'s>, inner: &'a Item<'s>, number: usize, next: StateId) -> StateId {
        let (slot, again) = (own_slot(item.id), self.reserve());
        let round = Condition::Round { slot, exit: next, may_be_empty: self.facts.is_nullable(inner) };
        self.table.all[again] = State::Condition { condition: round, next: self.item(inner, again) };
        self.condition(Condition::Count { number: own_slot(number), slot }, again)
    }

    /// The first state of what a lookahead looks for.
    fn lookahead(&mut self, item: &Item<'s>, inner: &'a Item<'s>) -> StateId {
        if self.is_for_lookaheads {
            return self.item(inner, 0);
        }
        if let Some(&entry) = self.table.lookahead_entries.get(&item.id) {
            return entry;
        }
        let mut builder = Builder::new(self.grammar, self.facts);
        builder.is_for_lookaheads = true;
        if let Some(known) = self.table.lookaheads.take() {
            builder.table = *known;
        }
        let entry = builder.item(inner, 0);
        self.table.lookaheads = Some(Box::new(builder.table));
        self.table.lookahead_entries.insert(item.id, entry);
        entry
    }
}
