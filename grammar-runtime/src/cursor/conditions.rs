//! Columns, counts, lengths, repeated text, and lookahead over any item.

use alloc::vec::Vec;
use core::{mem::replace, ops::Range};

use super::{
    state::{Cursor, Locals, Parsed, Stop},
    terminal::Matched,
};
use crate::{
    context::{self, Spot},
    engine::too_many_empty_rounds,
    grammar::Grammar,
    input::Input,
    source::Local,
    table::{END, LexerId, StateId, UNKNOWN},
};

/// The list for an `x{n}`. The input may claim any count, so it has room for only a few rounds.
#[inline]
pub fn counted<T>(count: usize) -> Vec<T> {
    const MOST_BYTES: usize = 1024;
    Vec::with_capacity(count.min(MOST_BYTES / size_of::<T>().max(1)))
}

/// The input around a `@sized`.
pub struct Around<'i, I: ?Sized> {
    input: &'i I,
    end: usize,
}

impl<I: ?Sized> Around<'_, I> {
    /// What the engines need of it.
    #[inline]
    pub fn local(&self) -> Local {
        Local::Number(self.end)
    }
}

impl<'i, G: Grammar<'i, I>, I: Input + ?Sized, A> Cursor<'i, '_, G, I, A> {
    /// The column of the next terminal.
    #[inline]
    fn column(&mut self) -> Parsed<usize> {
        let token = self.real_token(self.present_lexer());
        if token.key == END {
            return Err(Stop);
        }
        let text = self.engines.source.content.text();
        Ok(self.engines.source.surroundings().columns.at(text, token.start))
    }

    #[inline]
    fn present_lexer(&self) -> LexerId {
        if G::IS_MIXED { self.lexer } else { LexerId::default() }
    }

    /// Matches `@aligned`.
    #[inline]
    pub fn aligned(&mut self) -> Parsed<()> {
        if self.column()? == self.bounds.margin { Ok(()) } else { Err(Stop) }
    }

    /// Begins an `@indent`, and gives the margin around it.
    #[inline]
    pub fn indent(&mut self) -> Parsed<usize> {
        let column = self.column()?;
        if column > self.bounds.margin { Ok(replace(&mut self.bounds.margin, column)) } else { Err(Stop) }
    }

    /// Ends an `@indent`.
    #[inline]
    pub fn dedent(&mut self, margin: usize) {
        self.bounds.margin = margin;
    }

    /// The offset so many bytes on, if the input can be cut there.
    #[inline]
    fn end_after(&self, length: usize) -> Parsed<usize> {
        self.last.checked_add(length).filter(|&end| self.reading.input.is_boundary(end)).ok_or(Stop)
    }

    /// Matches `@take`.
    #[inline]
    pub fn take(&mut self, length: usize) -> Parsed<&'i I> {
        Ok(self.consume(self.end_after(length)?)?.slice())
    }

    /// Begins a `@sized`.
    #[inline]
    pub fn narrow(&mut self, length: usize) -> Parsed<Around<'i, I>> {
        let end = self.end_after(length)?;
        let input = self.reading.input.slice(0, end);
        Ok(self.swap_input(Around { input, end }))
    }

    /// Ends a `@sized`.
    #[inline]
    pub fn widen(&mut self, around: Around<'i, I>) -> Parsed<()> {
        if self.last != self.bounds.end {
            return Err(Stop);
        }
        self.swap_input(around);
        Ok(())
    }

    #[inline]
    fn swap_input(&mut self, Around { input, end }: Around<'i, I>) -> Around<'i, I> {
        let before = Around {
            input: replace(&mut self.reading.input, input),
            end: replace(&mut self.bounds.end, end),
        };
        self.find_stop();
        self.seek(self.last);
        before
    }

    /// The value of a `@number` without a function.
    #[inline]
    pub fn decimal(&self, matched: Matched<'i, I>) -> Parsed<usize> {
        context::decimal(G::content(matched.slice()).text()).ok_or(Stop)
    }

    /// The value of a `@number` with a function.
    #[inline]
    pub fn number(&self, matched: Matched<'i, I>, function: u32) -> Parsed<usize> {
        G::number(function, matched.slice()).ok_or(Stop)
    }

    /// Matches `@same`, without a lexer.
    #[inline]
    pub fn same_text(&mut self, span: Range<usize>) -> Parsed<&'i I> {
        Ok(self.literal(&self.reading.text()[span])?.slice())
    }

    /// Matches `@same`, with a lexer.
    #[inline]
    pub fn same_token(&mut self, span: Range<usize>) -> Parsed<&'i I> {
        let (text, next) = (self.reading.text(), self.next);
        if next.key > UNKNOWN && text[next.start..next.end] == text[span] {
            Ok(self.consume(next.end)?.slice())
        } else {
            Err(Stop)
        }
    }

    /// Matches `round` so many times, and tells it how many will then be left.
    #[inline]
    pub fn times(
        &mut self,
        count: usize,
        mut round: impl FnMut(&mut Self, Local) -> Parsed<()>,
    ) -> Parsed<()> {
        for left in (0..count).rev() {
            let before = (self.last, self.gaps_passed);
            round(self, Local::Rounds { left, since: Local::NEVER })?;
            if (self.last, self.gaps_passed) == before {
                self.count_empty_round()?;
            }
        }
        Ok(())
    }

    #[cold]
    fn count_empty_round(&mut self) -> Parsed<()> {
        let source = &mut self.engines.source;
        let allowed = context::allowed_empty_rounds(source.content.length());
        source.surroundings().built_empty_rounds += 1;
        if source.surroundings().built_empty_rounds <= allowed {
            return Ok(());
        }
        let error = too_many_empty_rounds(source, self.last);
        Err(self.fail(error.into()))
    }

    /// Matches a lookahead over any item, which has this first state: `&` if `wanted`, and `!` if not.
    pub fn probe(&mut self, wanted: bool, entry: u32, locals: Locals<'_>) -> Parsed<()> {
        let env = self.env(locals);
        let spot = Spot::new(&self.engines.source, self.last, env);
        let is_there = context::finds(&mut self.engines.source, StateId(entry), spot);
        match self.engines.source.overrun() {
            None if is_there == wanted => Ok(()),
            _ => Err(Stop),
        }
    }
}
