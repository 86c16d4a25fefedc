//! Several lexers. No token is cut until a rule function says by which, so none is cut across a change.

use super::state::{Cursor, UNCUT, UNSKIPPED};
use crate::{
    context::{self, Spot},
    grammar::Grammar,
    input::Input,
    source::{Site, Token},
    table::{END, ERROR, LexerId, UNKNOWN},
};

/// In place of a lexer: the one that reads the next terminal, which is not known yet.
const WHICHEVER: LexerId = LexerId(u8::MAX - 1);

impl<'i, G: Grammar<'i, I>, I: Input + ?Sized, A> Cursor<'i, '_, G, I, A> {
    /// Makes the token of this lexer the next.
    #[inline(always)]
    pub fn under(&mut self, lexer: u8) -> &mut Self {
        let lexer = LexerId(lexer);
        if !G::IS_MIXED || self.lexer == lexer {
            return self;
        }
        self.lexer = lexer;
        if lexer == WHICHEVER {
            (self.next.start, self.is_start_wanted) = (self.last | UNSKIPPED, true);
        } else if G::LEXERS[usize::from(lexer.0)] == 0 && !self.is_bounded {
            self.next = self.reading.cut_by(lexer, self.last, &mut self.engines.source.memo);
        } else {
            // The first few lexers each get a copy of the code, in which no other is asked about.
            match lexer.0 {
                0 => self.cut::<0>(),
                1 => self.cut::<1>(),
                2 => self.cut::<2>(),
                _ => self.cut::<{ UNCUT.0 }>(),
            }
        }
        self
    }

    /// As `under`, where only a start is asked for, and several lexers may read what it belongs to.
    #[inline]
    pub fn under_whichever(&mut self) -> &mut Self {
        self.under(WHICHEVER.0)
    }

    #[inline(never)]
    fn cut<const LEXER: u8>(&mut self) {
        if self.is_bounded {
            return self.cut_within_bounds();
        }
        let lexer = if LEXER == UNCUT.0 { self.lexer } else { LexerId(LEXER) };
        let source = &mut self.engines.source;
        self.next = match source.cache.get(lexer, self.last).filter(|_| G::IS_CONTESTED) {
            Some(token) => token,
            None => self.reading.cut_by(lexer, self.last, &mut source.memo),
        };
    }

    #[cold]
    #[inline(never)]
    fn cut_within_bounds(&mut self) {
        let site = Site { position: self.last + self.gaps_passed, env: self.env(&[]) };
        let token = context::next(&mut self.engines.source, self.lexer, site);
        self.next = Token { end: token.end - self.gaps_passed, ..token };
    }

    /// The next token of a lexer, whatever gap or limit stands before it.
    #[inline]
    pub(super) fn real_token(&mut self, lexer: LexerId) -> Token {
        let key = self.under(lexer.0).peek();
        let may_be_hidden = self.is_bounded && matches!(key, END | ERROR | UNKNOWN);
        if !may_be_hidden {
            return Token { key, ..self.next };
        }
        let env = self.env(&[]);
        let spot = Spot::new(&self.engines.source, self.last, env);
        context::token(&mut self.engines.source, lexer, spot)
    }
}
