//! Reads on from a contested choice, for a lookahead automaton that the macro has written as code.

use super::state::Cursor;
use crate::{
    grammar::{Ahead, Grammar},
    input::Input,
    source::Token,
    table::{Branch, Key, LexerId, Lookahead, UNKNOWN},
};

struct Reader<'c, C> {
    cursor: &'c mut C,
    /// The offset at which the last symbol ended.
    at: usize,
    /// The number of symbols that may still be read.
    left: usize,
}

impl<'i, G: Grammar<'i, I>, I: Input + ?Sized, A> Ahead for Reader<'_, Cursor<'i, '_, G, I, A>> {
    #[inline]
    fn byte(&mut self) -> Option<u8> {
        self.left = self.left.checked_sub(1)?;
        let byte = *self.cursor.reading.text().get(self.at)?;
        self.at += 1;
        (self.at <= self.cursor.stop && byte.is_ascii()).then_some(byte)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn token(&mut self, lexer: u8) -> Option<Key> {
        self.left = self.left.checked_sub(1)?;
        let cursor = &mut *self.cursor;
        if self.at >= cursor.stop || cursor.is_bounded {
            return None;
        }
        let is_at_hand = self.at == cursor.last
            && cursor.next.end > cursor.next.start
            && (!G::IS_MIXED || cursor.lexer == LexerId(lexer));
        let token = if !G::HAS_LEXER && !G::IS_MIXED {
            Token { key: G::key(cursor.reading.input, self.at), start: self.at, end: self.at + 1 }
        } else if is_at_hand {
            cursor.next
        } else {
            cursor.cut_ahead(LexerId(lexer), self.at)
        };
        self.at = token.end;
        (token.key > UNKNOWN).then_some(token.key)
    }
}

impl<'i, G: Grammar<'i, I>, I: Input + ?Sized, A> Cursor<'i, '_, G, I, A> {
    /// The branch of the first parse, if the code of the choice's automaton can tell.
    #[inline]
    pub(super) fn read_ahead(&mut self, choice: u32) -> Option<Branch> {
        G::read_ahead(choice, &mut Reader { at: self.last, left: Lookahead::MOST_SYMBOLS, cursor: self })
    }

    /// The token that a lexer cuts from an offset on. It is kept for when the cursor comes there.
    #[inline(never)]
    fn cut_ahead(&mut self, lexer: LexerId, at: usize) -> Token {
        let source = &mut self.engines.source;
        if let Some(token) = source.cache.get(lexer, at) {
            return token;
        }
        let token = self.reading.whole_token(lexer, at, &mut source.memo);
        source.cache.reserve_near();
        source.cache.put(lexer, at, token);
        token
    }
}
