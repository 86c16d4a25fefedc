//! A text that is being made from a grammar, and that tries to meet the grammar's conditions.

use alloc::{format, vec, vec::Vec};

use super::pieces::separators;
use crate::{
    context::decimal,
    scan::Memo,
    source::Columns,
    table::{Condition, Length, LexerId, Slot, StateId, Table, TerminalId},
};

/// Calls one of the functions that `@number` names.
pub(super) type ReadNumber = fn(u32, &[u8]) -> Option<usize>;

/// A greater count or length is given up.
const MOST: usize = 1 << 12;
/// How much further in a block is.
const STEP: usize = 2;

/// What a slot holds.
#[derive(Clone)]
enum Kept {
    Number(Number),
    /// A margin, the rounds that are left, or the index of the piece at which something began.
    Plain(usize),
    Text(Vec<u8>),
    /// A `@sized` that has been begun.
    Sized {
        first_piece: usize,
        length: Length,
    },
}

#[derive(Clone, Copy)]
struct Number {
    value: usize,
    piece: usize,
    terminal: TerminalId,
    function: Option<u32>,
}

pub(super) struct Draft<'t> {
    table: &'t Table,
    read_number: ReadNumber,
    separators: Vec<&'t [u8]>,
    /// For each terminal, what is skipped before it, and its text.
    pieces: Vec<Vec<u8>>,
    /// The pieces that a regex matches, which may be made longer or shorter.
    pliable: Vec<(usize, TerminalId)>,
    margin: usize,
    /// Whether the next terminal has been put in its column already.
    is_placed: bool,
    /// The value and the text of the next terminal, if it is a `@number`.
    number: Option<(usize, Vec<u8>)>,
    /// Innermost last.
    kept: Vec<(Slot, Kept)>,
    /// The steps that conditions have been worth since this was last taken.
    work: usize,
}

impl<'t> Draft<'t> {
    pub fn new(table: &'t Table, read_number: ReadNumber) -> Self {
        Draft {
            table,
            read_number,
            separators: separators(table),
            pieces: Vec::new(),
            pliable: Vec::new(),
            margin: 0,
            is_placed: false,
            number: None,
            kept: Vec::new(),
            work: 0,
        }
    }

    pub fn text(&self) -> Vec<u8> {
        self.pieces.concat()
    }

    pub fn take_work(&mut self) -> usize {
        core::mem::take(&mut self.work)
    }

    pub fn terminals(&self) -> usize {
        self.pieces.len() / 2
    }

    /// The index of the piece that will hold the next terminal's text.
    fn next_text(&self) -> usize {
        self.pieces.len() | 1
    }

    /// Adds a terminal, which has this text unless it is a number that has been chosen.
    pub fn terminal(&mut self, terminal: TerminalId, text: impl FnOnce() -> Vec<u8>) {
        if self.number.is_none() && self.table.terminal(terminal).literal().is_none() {
            self.pliable.push((self.next_text(), terminal));
        }
        let text = self.number.take().map_or_else(text, |(_, text)| text);
        self.add(self.table.lexer_of(terminal), text);
    }

    fn add(&mut self, lexer: LexerId, text: Vec<u8>) {
        if !core::mem::take(&mut self.is_placed) {
            let is_first = self.pieces.iter().rev().all(Vec::is_empty);
            let separator = if is_first { &[] } else { self.separators[usize::from(lexer.0)] };
            self.pieces.push(separator.into());
        }
        self.pieces.push(text);
    }

    /// Does what a condition asks for, and gives the state after it. `small` chooses a count or a length.
    pub fn meet(
        &mut self,
        condition: Condition,
        next: StateId,
        small: impl FnOnce() -> usize,
    ) -> Option<StateId> {
        match condition {
            Condition::Aligned { .. } => self.move_to(self.margin)?,
            Condition::Indent { lexer, slot } => {
                let is_apart = self.is_placed || self.separators[usize::from(lexer.0)].is_empty();
                let column = self.column();
                let margin =
                    if column > self.margin { column + usize::from(!is_apart) } else { self.margin + STEP };
                self.move_to(margin)?;
                self.kept.push((slot, Kept::Plain(core::mem::replace(&mut self.margin, margin))));
            }
            Condition::Dedent { slot } => self.margin = self.take_plain(slot)?,
            Condition::Narrow { length, slot } => {
                self.kept.push((slot, Kept::Sized { first_piece: self.pieces.len(), length }))
            }
            Condition::Widen { slot } => self.end_sized(slot)?,
            Condition::Number { terminal, function, slot: Some(slot), .. } => {
                let mut number = Number { value: 0, piece: self.next_text(), terminal, function };
                if self.number.is_none() {
                    let mut values = small()..8;
                    self.number = Some(values.find_map(|value| Some((value, self.spell(number, value)?)))?);
                }
                number.value = self.number.as_ref()?.0;
                self.kept.push((slot, Kept::Number(number)));
            }
            Condition::Take { length } => {
                let length = self.length(length)?;
                if length > MOST {
                    return None;
                }
                if !core::mem::take(&mut self.is_placed) {
                    self.pieces.push(Vec::new());
                }
                self.work += length / 8;
                self.pieces.push((b'a'..=b'z').cycle().take(length).collect());
            }
            Condition::Open { slot, .. } => self.kept.push((slot, Kept::Plain(self.next_text()))),
            Condition::Close { slot } => {
                let first = self.take_plain(slot)?;
                self.kept.push((slot, Kept::Text(self.pieces.get(first..).unwrap_or_default().concat())));
            }
            Condition::Same { lexer, slot } => {
                let Kept::Text(text) = self.find(slot)?.clone() else { return None };
                self.work += text.len() / 8;
                self.add(lexer, text);
            }
            Condition::Count { number, slot } => {
                let count = self.length(Length::Read(number))?;
                self.kept.push((slot, Kept::Plain(count)));
            }
            Condition::Round { slot, exit, .. } => {
                let Some(left) = self.take_plain(slot)?.checked_sub(1) else { return Some(exit) };
                self.kept.push((slot, Kept::Plain(left)));
            }
            Condition::Forget { slot } => _ = self.take(slot),
            Condition::Number { slot: None, .. } | Condition::Look { .. } => {}
        }
        Some(next)
    }

    fn find(&mut self, slot: Slot) -> Option<&mut Kept> {
        self.kept.iter_mut().rfind(|(own, _)| *own == slot).map(|(_, kept)| kept)
    }

    fn take(&mut self, slot: Slot) -> Option<Kept> {
        Some(self.kept.remove(self.kept.iter().rposition(|(own, _)| *own == slot)?).1)
    }

    fn take_plain(&mut self, slot: Slot) -> Option<usize> {
        if let Kept::Plain(value) = self.take(slot)? { Some(value) } else { None }
    }

    fn length(&mut self, length: Length) -> Option<usize> {
        match length {
            Length::Fixed(length) => Some(length),
            Length::Read(slot) => match self.find(slot)? {
                Kept::Number(number) => Some(number.value),
                _ => None,
            },
        }
    }

    /// Mends the length to suit what has been written.
    fn end_sized(&mut self, slot: Slot) -> Option<()> {
        let Kept::Sized { first_piece: first, length } = self.take(slot)? else { return None };
        let written = self.pieces[first..].iter().map(Vec::len).sum();
        let slot = match length {
            Length::Read(slot) => slot,
            Length::Fixed(length) if length == written => return Some(()),
            Length::Fixed(length) => return self.resize(first, written, length),
        };
        let Kept::Number(number) = self.find(slot)? else { return None };
        number.value = written;
        let number = *number;
        *self.pieces.get_mut(number.piece)? = self.spell(number, written)?;
        Some(())
    }

    /// Cuts or stretches one terminal, so that the pieces from `first` on have `length` bytes, not `written`.
    fn resize(&mut self, first: usize, written: usize, length: usize) -> Option<()> {
        for &(piece, terminal) in self.pliable.iter().rev() {
            if piece < first {
                break;
            }
            let Some(text @ [.., last]) = self.pieces.get(piece).map(Vec::as_slice) else { continue };
            let Some(own @ ..=MOST) = text.len().saturating_add(length).checked_sub(written) else {
                continue;
            };
            let mut text = text.to_vec();
            text.resize(own, *last);
            self.work += own / 8;
            if matches_whole(self.table, terminal, &text) {
                self.pieces[piece] = text;
                return Some(());
            }
        }
        None
    }

    fn column(&self) -> usize {
        let line = self.pieces.iter().rposition(|piece| piece.contains(&b'\n')).unwrap_or(0);
        let text = self.pieces[line..].concat();
        Columns::default().at(&text, text.len())
    }

    /// Makes the next terminal stand in a column, with more spaces or fewer.
    fn move_to(&mut self, column: usize) -> Option<()> {
        if !core::mem::replace(&mut self.is_placed, true) {
            self.pieces.push(Vec::new());
        }
        while self.column() > column {
            let last = self.pieces.iter_mut().rfind(|piece| !piece.is_empty())?;
            last.pop_if(|byte| matches!(byte, b' ' | b'\t'))?;
        }
        self.work += column / 8;
        let spaces = vec![b' '; column - self.column()];
        self.pieces.last_mut()?.extend(spaces);
        Some(())
    }

    /// A text for the number with this value, from among the usual ways to write one.
    fn spell(&mut self, Number { terminal, function, .. }: Number, value: usize) -> Option<Vec<u8>> {
        let (big, little) = ((value as u64).to_be_bytes(), (value as u64).to_le_bytes());
        for width in 1..9 {
            let (digits, hex) = (format!("{value:0width$}"), format!("{value:0width$x}"));
            let (upper, prefixed) = (hex.to_ascii_uppercase(), format!("0x{hex}"));
            let (big, little) = (&big[8 - width..], &little[..width]);
            for text in
                [digits.as_bytes(), upper.as_bytes(), prefixed.as_bytes(), hex.as_bytes(), big, little]
            {
                self.work += 1;
                // The function may count on being given only what the terminal matches.
                if !matches_whole(self.table, terminal, text) {
                    continue;
                }
                let read = if let Some(function) = function {
                    (self.read_number)(function, text)
                } else {
                    decimal(text)
                };
                if read == Some(value) {
                    return Some(text.into());
                }
            }
        }
        None
    }
}

fn matches_whole(table: &Table, terminal: TerminalId, text: &[u8]) -> bool {
    table.terminal(terminal).scan(text, 0, &mut Memo::default()).matched() == Some(text.len())
}
