//! Reads the terminals of an example, and tests conditions on it, as a parser would.

use std::ops::Range;

use crate::{
    analysis::Condition,
    check::example::{Example, column},
    terminal::{END, Key, LexerId, Matcher, TerminalId, Terminals, UNKNOWN},
};

/// Only running code can tell, as for a `@scan` or a pattern with a guard.
#[derive(Clone, Copy)]
pub struct Opaque;

pub type Known<T> = Result<T, Opaque>;

#[derive(Clone, Copy)]
struct Token {
    start: usize,
    end: usize,
    key: Key,
}

pub struct Reader<'a> {
    terminals: &'a Terminals<'a>,
    example: &'a Example,
    /// The terminals that are a `@scan`.
    scans: &'a [TerminalId],
    /// The tokens that have been cut, by lexer and then by offset.
    tokens: Vec<Option<Known<Token>>>,
}

impl<'a> Reader<'a> {
    pub fn new(terminals: &'a Terminals<'a>, scans: &'a [TerminalId], example: &'a Example) -> Self {
        Reader {
            terminals,
            example,
            scans,
            tokens: vec![None; terminals.lexers.len() * (example.length() + 1)],
        }
    }

    /// What comes next. Only a lexer says where it ends, and what its key is.
    fn token(&mut self, lexer: LexerId, at: usize) -> Known<Token> {
        let index = lexer * (self.example.length() + 1) + at;
        if let Some(token) = self.tokens[index] {
            return token;
        }
        let token = self.cut(lexer, at);
        self.tokens[index] = Some(token);
        token
    }

    fn cut(&self, lexer: LexerId, mut start: usize) -> Known<Token> {
        loop {
            let key = if start == self.example.length() { END } else { UNKNOWN };
            let unread = Token { start, end: start, key };
            let Some(own) = &self.terminals.lexers[lexer] else { return Ok(unread) };
            if self.scans.iter().any(|&id| self.terminals.all[id].lexer == lexer && self.opens(id, start)) {
                return Err(Opaque);
            }
            match own.dfa.find(&self.example.text[start..]) {
                Some((length, key)) if key >= own.skipped => start += length,
                Some((length, key)) => return Ok(Token { start, end: start + length, key }),
                None => return Ok(unread),
            }
        }
    }

    fn opens(&self, id: TerminalId, start: usize) -> bool {
        self.terminals.all[id].dfa().is_some_and(|dfa| dfa.find(&self.example.text[start..]).is_some())
    }

    /// The key at an offset, if one lexer cuts all tokens.
    pub fn key(&mut self, at: usize) -> Option<Key> {
        let [Some(_)] = self.terminals.lexers[..] else { return None };
        Some(self.token(0, at).ok()?.key)
    }

    pub fn is_at_end(&mut self, lexer: LexerId, at: usize) -> Known<bool> {
        Ok(self.token(lexer, at)?.key == END)
    }

    /// A terminal's match.
    pub fn find(&mut self, id: TerminalId, at: usize) -> Known<Option<Range<usize>>> {
        let terminal = &self.terminals.all[id];
        if self.terminals.lexer_of(id).is_some() {
            let token = self.token(terminal.lexer, at)?;
            let is_there = self.terminals.keys.possible[id].contains(&token.key);
            return Ok(is_there.then_some(token.start..token.end));
        }
        if let Matcher::Pattern(_) = terminal.matcher {
            return Ok(self.has_token(id, at)?.then_some(at..at + 1));
        }
        let Some(dfa) = terminal.dfa() else { return Err(Opaque) };
        if !self.example.tokens.is_empty() || terminal.scan().is_some() && self.opens(id, at) {
            return Err(Opaque);
        }
        Ok(dfa.find(&self.example.text[at..]).map(|(length, _)| at..at + length))
    }

    /// Whether a pattern matches a token, of which all that is known is two patterns that do.
    fn has_token(&self, id: TerminalId, at: usize) -> Known<bool> {
        let all = &self.terminals.all;
        let Some(&[a, b]) = self.example.tokens.get(at) else {
            return if at == self.example.length() { Ok(false) } else { Err(Opaque) };
        };
        let excludes = |other: TerminalId| match (&all[id].matcher, &all[other].matcher) {
            (Matcher::Pattern(own), Matcher::Pattern(other)) => !own.may_overlap(other),
            _ => false,
        };
        if all[id].syntax.is_any() || all[a].twin == all[id].twin || all[b].twin == all[id].twin {
            Ok(true)
        } else if excludes(a) || excludes(b) {
            Ok(false)
        } else {
            Err(Opaque)
        }
    }

    /// Whether `&terminals`, or if not `wanted` then `!terminals`, holds.
    pub fn look(&mut self, wanted: bool, terminals: &[TerminalId], at: usize) -> Known<bool> {
        let mut is_there = false;
        for &id in terminals {
            is_there |= self.find(id, at)?.is_some();
        }
        Ok(is_there == wanted)
    }

    /// Whether a condition holds. It may change the margins, which are innermost last.
    pub fn meets(&mut self, condition: Condition<'_>, at: usize, margins: &mut Vec<usize>) -> Known<bool> {
        let margin = margins.last().copied().unwrap_or(0);
        match condition {
            Condition::Aligned { lexer } => Ok(self.column(lexer, at)? == Some(margin)),
            Condition::Indent { lexer, .. } => match self.column(lexer, at)? {
                Some(column) if column > margin => {
                    margins.push(column);
                    Ok(true)
                }
                _ => Ok(false),
            },
            Condition::Dedent { .. } => Ok(margins.pop().is_some()),
            Condition::Number { terminal, function: None, .. } => self.has_number(terminal, at),
            Condition::Open { .. } | Condition::Close { .. } | Condition::Forget { .. } => Ok(true),
            _ => Err(Opaque),
        }
    }

    fn has_number(&mut self, terminal: TerminalId, at: usize) -> Known<bool> {
        let Some(span) = self.find(terminal, at)? else { return Ok(false) };
        let is_digit = |&symbol: &u32| char::from_u32(symbol).is_some_and(|c| c.is_ascii_digit());
        match self.example.text.get(span) {
            Some(digits) if digits.len() < 10 => Ok(!digits.is_empty() && digits.iter().all(is_digit)),
            _ => Err(Opaque),
        }
    }

    /// The column of the next token, unless the input ends.
    fn column(&mut self, lexer: LexerId, at: usize) -> Known<Option<usize>> {
        let token = self.token(lexer, at)?;
        Ok(if token.key == END { None } else { Some(column(&self.example.text[..token.start])) })
    }
}
