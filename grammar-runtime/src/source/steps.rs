//! What the input says to each kind of state: a terminal, a choice, a condition or a lookahead.

use super::{Attempt, Bounds, Located, Passage, Site, Source, Token};
use crate::{
    scan::Scan,
    table::{ChoiceId, ConditionId, END, Form, Keys, ListId, Prediction, StateId, TerminalId},
};

impl<'a> Source<'a> {
    /// A terminal's match, if it has one at `site`, where `next` comes next. Its `end` is a position.
    #[inline(always)]
    pub fn shift(&mut self, id: TerminalId, site: Site, next: Token) -> Option<Token> {
        self.shift_in::<true>(id, site, next)
    }

    /// As `shift`. Without `CONTEXT`, the grammar is known to have none.
    #[inline(always)]
    pub fn shift_in<const CONTEXT: bool>(
        &mut self,
        id: TerminalId,
        site: Site,
        next: Token,
    ) -> Option<Token> {
        let terminal = self.table.terminal(id);
        let matched = match terminal.keys {
            Some(_) if terminal.has_key(next.key) => next,
            _ if CONTEXT && self.table.has_context() => self.reader.contextual()?.shift(self, id, site)?,
            Some(_) => return None,
            None => Token { end: self.shift_in_place(id, site.position)?, ..next },
        };
        if let Some(history) = &mut self.history
            && matched.end > site.position
        {
            history.note(terminal, matched.start);
        }
        Some(matched)
    }

    /// What the input says of a choice at `site`, where `next` comes next. It may learn a better `next`.
    #[inline(always)]
    pub fn predict(&mut self, choice: ChoiceId, site: Site, next: &mut Token) -> Prediction<'a> {
        let table = self.table;
        match table.predict(choice, next.key) {
            Prediction::None if table.has_context() => {
                // A copy, so that the caller's can stay in registers.
                let mut seen = *next;
                let prediction = self.predict_in_context(choice, site, &mut seen);
                *next = seen;
                prediction
            }
            prediction => prediction,
        }
    }

    #[inline(never)]
    fn predict_in_context(&mut self, choice: ChoiceId, site: Site, next: &mut Token) -> Prediction<'a> {
        self.reader.contextual().map_or(Prediction::None, |context| context.predict(self, choice, site, next))
    }

    /// Where a condition leads that has the state `next` after it, if it holds.
    #[inline(never)]
    pub fn meet(&mut self, condition: ConditionId, next: StateId, site: Site) -> Option<Passage> {
        self.reader.contextual()?.meet(self, condition, next, site)
    }

    /// Whether one of the keys comes next, or with `None` the end of the input.
    pub fn sees(&mut self, keys: Option<Keys>, site: Site) -> bool {
        if let Some(context) = self.reader.contextual() {
            return context.sees(self, keys, site);
        }
        let key = self.next(site.position).key;
        keys.map_or(key == END, |keys| keys.contains(key))
    }

    fn shift_in_place(&mut self, terminal: TerminalId, position: usize) -> Option<usize> {
        let Located { offset, stop, .. } = self.locate(position);
        let end = self.attempt(terminal, offset).matched()?;
        (end <= stop).then_some(position + (end - offset))
    }

    /// Tries a terminal that is wanted, and remembers if it got only part of the way.
    #[inline]
    pub fn attempt(&mut self, terminal: TerminalId, start: usize) -> Scan {
        let scan = self.scan(terminal, start);
        if let Some(history) = &mut self.history
            && scan.reached > scan.end
        {
            history.attempt = history.attempt.max(Some(Attempt { reached: scan.reached, start, terminal }));
        }
        scan
    }

    /// Tries a terminal at an offset, without the lexer.
    #[inline]
    pub fn scan(&mut self, terminal: TerminalId, offset: usize) -> Scan {
        match &self.table.terminal(terminal).form {
            Form::Literal { bytes, is_caseless } => {
                Scan::literal(self.content.text(), offset, bytes, *is_caseless)
            }
            Form::Regex(_) | Form::Opaque => {
                self.reader.terminal(terminal, offset, Bounds::NO_END, &mut self.memo)
            }
        }
    }

    /// Whether `&terminals`, or if not `wanted` then `!terminals`, holds on the real input.
    pub fn look(&mut self, wanted: bool, terminals: ListId, site: Site) -> bool {
        if let Some(context) = self.reader.contextual() {
            return context.look(self, wanted, terminals, site);
        }
        let (table, offset) = (self.table, self.locate(site.position).offset);
        let key = self.token(offset).key;
        let is_there = |id| match table.terminal(id) {
            terminal if terminal.keys.is_some() => terminal.has_key(key),
            _ if wanted => self.attempt(id, offset).matched().is_some(),
            _ => self.scan(id, offset).matched().is_some(),
        };
        table.terminals_in(terminals).any(is_there) == wanted
    }
}
