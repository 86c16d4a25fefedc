//! Reads an example as a parser would. An outer `None` says that only running code can tell.

use std::ops::Range;

use crate::vecs::PushAll;
use crate::{
    analysis::Condition,
    check::example::{Example, column},
    terminal::{END, Key, LexerId, Matcher, TerminalId, Terminals, UNKNOWN},
};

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
    tokens: Vec<Option<Option<Token>>>,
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
    fn token(&mut self, lexer: LexerId, at: usize) -> Option<Token> {
        let index = lexer * (self.example.length() + 1) + at;
        if self.tokens[index].is_none() {
            self.tokens[index] = Some(self.cut(lexer, at));
        }
        self.tokens[index].flatten()
    }

    fn cut(&self, lexer: LexerId, mut start: usize) -> Option<Token> {
        loop {
            let key = if start == self.example.length() { END } else { UNKNOWN };
            let unread = Token { start, end: start, key };
            let Some(own) = &self.terminals.lexers[lexer] else { return Some(unread) };
            if self.scans.iter().any(|&id| self.terminals.all[id].lexer == lexer && self.opens(id, start)) {
                return None;
            }
            match own.dfa.find(&self.example.text[start..]) {
                Some((length, key)) if key >= own.skipped => start += length,
                Some((length, key)) => return Some(Token { start, end: start + length, key }),
                None => return Some(unread),
            }
        }
    }

    fn opens(&self, id: TerminalId, start: usize) -> bool {
        self.terminals.all[id].dfa().is_some_and(|dfa| dfa.find(&self.example.text[start..]).is_some())
    }

    /// The key at an offset, if one lexer cuts all tokens.
    pub fn key(&mut self, at: usize) -> Option<Key> {
        let [Some(_)] = self.terminals.lexers[..] else { return None };
        Some(self.token(0, at)?.key)
    }

    pub fn is_at_end(&mut self, lexer: LexerId, at: usize) -> Option<bool> {
        Some(self.token(lexer, at)?.key == END)
    }

    /// A terminal's match.
    pub fn find(&mut self, id: TerminalId, at: usize) -> Option<Option<Range<usize>>> {
        let terminal = &self.terminals.all[id];
        if self.terminals.lexer_of(id).is_some() {
            let token = self.token(terminal.lexer, at)?;
            return Some(
                self.terminals.keys.possible[id].contains(&token.key).then_some(token.start..token.end),
            );
        }
        if let Matcher::Pattern(_) = terminal.matcher {
            return Some(self.has_token(id, at)?.then_some(at..at + 1));
        }
        if !self.example.tokens.is_empty() || terminal.scan().is_some() && self.opens(id, at) {
            return None;
        }
        Some(terminal.dfa()?.find(&self.example.text[at..]).map(|(length, _)| at..at + length))
    }

    fn has_token(&self, id: TerminalId, at: usize) -> Option<bool> {
        let all = &self.terminals.all;
        let Some(known) = self.example.tokens.get(at) else {
            return (at == self.example.length()).then_some(false);
        };
        let excludes = |&other: &TerminalId| match (&all[id].matcher, &all[other].matcher) {
            (Matcher::Pattern(own), Matcher::Pattern(other)) => !own.may_overlap(other),
            _ => false,
        };
        if all[id].syntax.is_any() || known.iter().any(|&other| all[other].twin == all[id].twin) {
            return Some(true);
        }
        known.iter().any(excludes).then_some(false)
    }

    /// Whether `&terminals`, or if not `wanted` then `!terminals`, holds.
    pub fn look(&mut self, wanted: bool, terminals: &[TerminalId], at: usize) -> Option<bool> {
        let mut is_there = false;
        for &id in terminals {
            is_there |= self.find(id, at)?.is_some();
        }
        Some(is_there == wanted)
    }

    /// Whether a condition holds. It may change the margins, which are innermost last.
    pub fn meets(&mut self, condition: Condition<'_>, at: usize, margins: &mut Vec<usize>) -> Option<bool> {
        let margin = margins.last().copied().unwrap_or(0);
        Some(match condition {
            Condition::Aligned { lexer } => self.column(lexer, at)? == Some(margin),
            Condition::Indent { lexer, .. } => {
                let column = self.column(lexer, at)?.filter(|&column| column > margin);
                margins.push_all(column);
                column.is_some()
            }
            Condition::Dedent { .. } => margins.pop().is_some(),
            Condition::Number { terminal, function: None, .. } => {
                let Some(digits) = self.find(terminal, at)? else { return Some(false) };
                let is_digit = |&symbol: &u32| char::from_u32(symbol).is_some_and(|c| c.is_ascii_digit());
                let digits = self.example.text.get(digits).filter(|digits| digits.len() < 10)?;
                !digits.is_empty() && digits.iter().all(is_digit)
            }
            Condition::Open { .. } | Condition::Close { .. } | Condition::Forget { .. } => true,
            _ => return None,
        })
    }

    fn column(&mut self, lexer: LexerId, at: usize) -> Option<Option<usize>> {
        let token = self.token(lexer, at)?;
        Some((token.key != END).then(|| column(&self.example.text[..token.start])))
    }
}
