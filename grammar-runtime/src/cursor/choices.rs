//! Choices that the next key does not settle.

use super::state::{Cursor, Locals, Parsed, Stop};
use crate::{
    context,
    engine::Aim,
    grammar::Grammar,
    input::Input,
    source::{Site, Token},
    table::{Branch, ChoiceId, END, Prediction, StateId},
};

impl<'i, G: Grammar<'i, I>, I: Input + ?Sized, A> Cursor<'i, '_, G, I, A> {
    /// The branch to take at a choice that the key leaves contested.
    #[inline(always)]
    pub fn decide(&mut self, choice: u32) -> Parsed<Branch> {
        self.decide_with(choice, &[])
    }

    /// As `decide`, in a part of a rule that keeps values.
    #[inline(never)]
    pub fn decide_with(&mut self, choice: u32, locals: Locals<'_>) -> Parsed<Branch> {
        if let Some(branch) = self.engines.scripted() {
            return Ok(branch);
        }
        if self.engines.trusts_lookahead()
            && let Some(branch) = self.read_ahead(choice)
        {
            return Ok(self.engines.settle(branch));
        }
        self.ask_engines(choice, locals)
    }

    #[inline(never)]
    fn ask_engines(&mut self, choice: u32, locals: Locals<'_>) -> Parsed<Branch> {
        let (key, start) = (self.peek(), self.next.start);
        let next = if G::HAS_CONTEXT {
            Token::unread(self.last, self.last)
        } else if !G::HAS_LEXER {
            Token { key, start, end: start + usize::from(key != END) }
        } else if self.next.end > start {
            self.next
        } else {
            self.engines.source.next(self.last)
        };
        let site = Site { position: self.last, env: self.env(locals) };
        let decision = self.engines.decide(ChoiceId(choice), site, next, self.after);
        self.notice_limit();
        decision.map_err(|failure| self.fail(failure))
    }

    /// The engines may have found where a prefix ends.
    #[inline]
    fn notice_limit(&mut self) {
        self.find_stop();
        if G::HAS_CONTEXT && self.is_bounded {
            self.seek_anew();
        }
    }

    /// As `decide`, where all branches but `otherwise` need the key to follow the present call.
    #[inline]
    pub fn decide_if_follows(&mut self, key: u64, choice: u32, otherwise: Branch) -> Parsed<Branch> {
        if self.follow & key != 0 || !self.engines.settings.shortcuts.callers {
            return self.decide(choice);
        }
        Ok(self.engines.settle(otherwise))
    }

    /// Makes a call that only `keys` can follow, and those of `passed_on` that can follow the present
    /// one. It goes on at the state `next`, or with 0 at one that is of no use to know.
    #[inline(always)]
    pub fn before<T>(
        &mut self,
        keys: u64,
        passed_on: u64,
        next: u32,
        call: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let (follow, after) = (self.follow, self.after);
        (self.follow, self.after) = (keys | follow & passed_on, StateId(next));
        let value = call(self);
        (self.follow, self.after) = (follow, after);
        value
    }

    /// Begins a rule whose left recursion only the chart can read.
    pub fn consult_chart(&mut self) -> Parsed<()> {
        let found = self.engines.find_whole_tape();
        self.notice_limit();
        found.map_err(|failure| self.fail(failure))
    }

    /// The branch to take at a choice that one key cannot predict.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn select(&mut self, choice: u32, locals: Locals<'_>) -> Parsed<Branch> {
        // This table is a constant, so most of the work here is done by the compiler.
        let grammar = self.reading.grammar.bare();
        let table = grammar.table();
        let view = &table.context().views[choice as usize];
        let prediction = view.predict(table.steps(), |lexer| {
            let key = self.under(lexer.0).peek();
            if !view.needs_side(table.steps(), key) {
                return (key, None);
            }
            (key, Some(context::side(&mut self.engines.source, self.next.start, self.bounds.margin)))
        });
        match prediction {
            Prediction::None => Err(Stop),
            Prediction::One(branch) => Ok(branch),
            Prediction::Contested(_)
                if view.lexers.0.count_ones() > 1 && self.engines.aim() == Aim::Prefix =>
            {
                self.select_in_prefix(choice, locals)
            }
            Prediction::Contested(_) => self.decide_with(choice, locals),
        }
    }

    /// The prefix may end inside the token of one lexer. The choice is then no longer contested, and is on no
    /// tape, so that end must be known first.
    #[cold]
    #[inline(never)]
    fn select_in_prefix(&mut self, choice: u32, locals: Locals<'_>) -> Parsed<Branch> {
        self.engines.find_prefix_end().map_err(|failure| self.fail(failure))?;
        self.notice_limit();
        self.select(choice, locals)
    }
}
