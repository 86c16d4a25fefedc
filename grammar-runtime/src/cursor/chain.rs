//! Operators and direct recursion, as a loop that takes no stack per element.
//!
//! Left recursion is a postfix operator, and right recursion a prefix one. An operator that awaits
//! its right operand is kept as a closure over its other values.

use alloc::vec::Vec;
use core::{
    marker::PhantomData,
    mem::{ManuallyDrop, take},
    ops::Range,
};

use super::state::{Cursor, Parsed, Stop};
use crate::{grammar::Grammar, input::Input};

/// What one turn of the loop has matched.
pub enum Step<T, O> {
    /// An atom, or a postfix operator with its operand.
    Operand(T),
    /// An operator that awaits its right operand, with its binding power: 0 if it has nothing to do.
    Pending(u16, O),
    /// No operator follows this operand.
    End(T),
}

impl<T, O> Step<T, O> {
    /// Puts a pending operator into an enum with the others.
    #[inline]
    pub fn wrap<W>(self, variant: impl FnOnce(O) -> W) -> Step<T, W> {
        match self {
            Step::Operand(value) => Step::Operand(value),
            Step::Pending(power, operator) => Step::Pending(power, variant(operator)),
            Step::End(value) => Step::End(value),
        }
    }
}

/// An operator that can be given its right operand, a `T`, and then has a `V`.
pub trait Resume<P, T, V = T> {
    /// The value of the whole alternative, whose span is `span`.
    fn resume(self, cursor: &mut P, operand: T, span: Range<usize>) -> Parsed<V>;
}

impl<P, T, V, F: FnOnce(&mut P, T, Range<usize>) -> Parsed<V>> Resume<P, T, V> for F {
    #[inline]
    fn resume(self, cursor: &mut P, operand: T, span: Range<usize>) -> Parsed<V> {
        self(cursor, operand, span)
    }
}

/// An operator whose value `V` is the last item of an alternative, and the rest of that alternative.
pub struct Then<O, F, V>(O, F, PhantomData<V>);

impl<P, T, V, W, O: Resume<P, T, V>, F: FnOnce(&mut P, V) -> Parsed<W>> Resume<P, T, W> for Then<O, F, V> {
    #[inline]
    fn resume(self, cursor: &mut P, operand: T, span: Range<usize>) -> Parsed<W> {
        let last = self.0.resume(cursor, operand, span)?;
        self.1(cursor, last)
    }
}

struct Pending<O> {
    operator: O,
    /// The chain's power and floor before it.
    power: u16,
    floor: u16,
    start: usize,
    height: usize,
}

/// Short chains allocate nothing.
const INLINE: usize = 4;

/// The operators that await their right operand.
struct Stack<O> {
    inline: [Option<Pending<O>>; INLINE],
    spilled: Vec<Pending<O>>,
}

/// The state of the loop.
pub struct Chain<'c, O> {
    /// Most chains are a single operand, and never make one. It is borrowed, as the compiler would
    /// otherwise build it elsewhere and copy it in. Its owner does not drop it, which would take a call.
    stack: &'c mut Option<Stack<O>>,
    length: usize,
    has_spilled: bool,
    /// The binding power of the last; 0 if there is none.
    power: u16,
    /// The least binding power that the current operand may have in it.
    floor: u16,
    /// The span of the current operand.
    start: usize,
    end: usize,
}

impl<O> Drop for Chain<'_, O> {
    #[inline]
    fn drop(&mut self) {
        if self.length > 0 || self.has_spilled {
            self.clear();
        }
    }
}

impl<O> Chain<'_, O> {
    #[cold]
    fn clear(&mut self) {
        *self.stack = None;
    }

    /// Where the current operand starts.
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// Keeps others of its level from following a postfix operator, as if it were an infix one that does `nothing`.
    #[inline]
    pub fn close(&mut self, power: u16, nothing: O) {
        self.push(nothing, power, 0);
    }

    #[inline]
    fn push(&mut self, operator: O, power: u16, height: usize) {
        let pending = Pending {
            operator,
            power: core::mem::replace(&mut self.power, power),
            floor: self.floor,
            start: self.start,
            height,
        };
        let stack =
            self.stack.get_or_insert_with(|| Stack { inline: [None, None, None, None], spilled: Vec::new() });
        match stack.inline.get_mut(self.length) {
            Some(slot) => *slot = Some(pending),
            None => {
                self.has_spilled = true;
                stack.spilled.push(pending);
            }
        }
        self.length += 1;
    }

    #[inline]
    fn pop(&mut self) -> Option<Pending<O>> {
        self.length -= 1;
        let stack = self.stack.as_mut()?;
        stack.inline.get_mut(self.length).map_or_else(|| stack.spilled.pop(), Option::take)
    }
}

impl<'i, G: Grammar<'i, I>, I: Input + ?Sized, A> Cursor<'i, '_, G, I, A> {
    /// Matches an `operand` (or a prefix operator), then an `operator` after it, and so on.
    #[inline]
    pub fn chain<T, O: Resume<Self, T>>(
        &mut self,
        mut operand: impl FnMut(&mut Self) -> Parsed<Step<T, O>>,
        mut operator: impl FnMut(&mut Self, &mut Chain<'_, O>, T) -> Parsed<Step<T, O>>,
    ) -> Parsed<T> {
        // A constant is copied whole, which is slow. Any other value is on a debug build's stack twice.
        #[cfg(debug_assertions)]
        let mut stack = const { ManuallyDrop::new(None) };
        #[cfg(not(debug_assertions))]
        let mut stack = ManuallyDrop::new(None);
        let mut chain = Chain {
            stack: &mut stack,
            length: 0,
            has_spilled: false,
            power: 0,
            floor: 0,
            start: self.start(),
            end: 0,
        };
        let (height, lexer) = (self.take_height(), self.lexer);
        // Each closure is called in one place, so that it is inlined.
        loop {
            let mut step = operand(self);
            loop {
                match step {
                    Ok(Step::Operand(value)) => {
                        chain.end = self.last;
                        step = operator(self, &mut chain, value);
                    }
                    Ok(Step::Pending(power, pending)) => {
                        if power > 0 {
                            Self::check_floor(&chain, power)?;
                            chain.push(pending, power, self.take_height());
                        }
                        if G::LIMITS_OPERANDS {
                            chain.floor = chain.floor.max(take(&mut self.floor));
                        }
                        chain.start = if G::IS_MIXED { self.under(lexer.0).start() } else { self.start() };
                        break;
                    }
                    Ok(Step::End(value)) => {
                        // Each way out makes its own result, which saves a copy of the value.
                        if chain.length == 0 && Self::check_floor(&chain, 1).is_ok() {
                            self.restore_height(height);
                            return Ok(value);
                        }
                        let value = self.fold(&mut chain, 1, value);
                        self.restore_height(height);
                        return value;
                    }
                    Err(stop) => return Err(stop),
                }
            }
        }
    }

    /// Runs the loop of a cycle of left-recursive rules, whose values have a height of their own.
    #[inline]
    pub fn cycle<T>(&mut self, rounds: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let height = self.take_height();
        let value = rounds(self);
        self.restore_height(height);
        value
    }

    /// Gives `operand` to the pending operators that bind at least as tightly as `power`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fold<T, O: Resume<Self, T>>(
        &mut self,
        chain: &mut Chain<'_, O>,
        power: u16,
        operand: T,
    ) -> Parsed<T> {
        let operand =
            if chain.power < power { Ok(operand) } else { self.fold_pending(chain, power, operand) };
        Self::check_floor(chain, power)?;
        operand
    }

    #[inline(always)]
    fn check_floor<O>(chain: &Chain<'_, O>, power: u16) -> Parsed<()> {
        if G::LIMITS_OPERANDS && power < chain.floor { Err(Stop) } else { Ok(()) }
    }

    /// Says that the right operand of the operator that has just been read is a named level.
    #[inline]
    pub fn limit_operand(&mut self, floor: u16) {
        self.floor = floor;
    }

    /// As `fold`, for an operator that may not follow one of its own level.
    #[inline]
    pub fn fold_once<T, O: Resume<Self, T>>(
        &mut self,
        chain: &mut Chain<'_, O>,
        power: u16,
        operand: T,
    ) -> Parsed<T> {
        let operand = self.fold(chain, power + 1, operand)?;
        Self::check_floor(chain, power)?;
        if chain.power == power { Err(Stop) } else { Ok(operand) }
    }

    fn fold_pending<T, O: Resume<Self, T>>(
        &mut self,
        chain: &mut Chain<'_, O>,
        power: u16,
        mut operand: T,
    ) -> Parsed<T> {
        while chain.power >= power {
            let pending = chain.pop().ok_or(Stop)?;
            (chain.power, chain.start) = (pending.power, pending.start);
            if G::LIMITS_OPERANDS {
                chain.floor = pending.floor;
            }
            self.restore_height(pending.height);
            operand = pending.operator.resume(self, operand, self.span_to(chain.start, chain.end))?;
        }
        Ok(operand)
    }

    /// Gives the closure of a pending operator its signature.
    #[inline]
    pub fn later<T, V, F: FnOnce(&mut Self, T, Range<usize>) -> Parsed<V>>(&self, operator: F) -> F {
        operator
    }

    /// Applies `finish` to the step's value, now or when it has one.
    #[inline]
    pub fn then<V, W, O, F: FnOnce(&mut Self, V) -> Parsed<W>>(
        &mut self,
        step: Step<V, O>,
        finish: F,
    ) -> Parsed<Step<W, Then<O, F, V>>> {
        match step {
            Step::Pending(power, operator) => Ok(Step::Pending(power, Then(operator, finish, PhantomData))),
            Step::Operand(value) | Step::End(value) => finish(self, value).map(Step::Operand),
        }
    }

    #[inline]
    fn take_height(&mut self) -> usize {
        if G::IS_TALL { take(&mut self.limits.height) } else { 0 }
    }

    #[inline]
    fn restore_height(&mut self, height: usize) {
        if G::IS_TALL {
            self.limits.height = self.limits.height.max(height);
        }
    }
}
