//! What a tree keeps of its grammar: names, and how to cut skipped text into its parts.

use alloc::borrow::Cow;

use crate::{
    grammar::Grammar,
    input::AsInput,
    scan::{Memo, Scan},
    table::{Context, LexerId, RuleId, Table, Terminal, TerminalId},
    text::BYTE_ORDER_MARK,
};

/// A grammar's lexers, for a part of an input that has no type any more.
#[derive(Clone, Copy)]
pub(crate) struct Lexing(fn(&[u8], &mut Work<'_>));

type Work<'w> = dyn FnMut(&mut Lex<'_>) + 'w;

/// The longest token from an offset on.
type Lex<'l> = dyn FnMut(LexerId, usize) -> Scan + 'l;

impl Lexing {
    pub fn of<'i, I: ?Sized, G: Grammar<'i, I>>() -> Lexing {
        Lexing(|text, work| {
            let (input, memo) = (G::Text::as_input(text), &mut Memo::default());
            work(&mut |lexer, at| input.map_or(Scan::none(at), |input| G::lex(lexer, input, at, memo)));
        })
    }
}

pub(super) struct Legend {
    pub rules: Cow<'static, [Cow<'static, str>]>,
    terminals: Cow<'static, [Terminal]>,
    skips: Option<&'static [TerminalId]>,
    context: Option<&'static Context>,
    start: RuleId,
    lexing: Lexing,
}

impl Legend {
    pub fn new(table: &Table, start: RuleId, lexing: Lexing) -> Legend {
        let Table { names, terminals, skips, context, .. } = table;
        Legend {
            rules: names.clone(),
            terminals: terminals.clone(),
            skips: *skips,
            context: *context,
            start,
            lexing,
        }
    }

    /// The name of a terminal, or with `None` of what `@take` or `@same` reads.
    pub fn name(&self, terminal: Option<TerminalId>) -> &str {
        terminal.map_or("text", |terminal| &self.terminals[terminal.index()].name)
    }

    /// Gives the length and the name of each part of a text that was skipped before a terminal, or with
    /// `None` before anything else.
    pub fn cut_skipped<'l>(
        &'l self,
        text: &[u8],
        next: Option<TerminalId>,
        part: &mut dyn FnMut(usize, &'l str),
    ) {
        let own = self.context.map_or(LexerId::default(), |context| {
            next.map_or(context.lexer_of_rule(self.start), |next| context.lexer_of(next))
        });
        self.lexing.0(text, &mut |lex| {
            let mut at = 0;
            while at < text.len() {
                let (end, name) = match self.skipped_by_any(lex, own, at) {
                    Some(found) => found,
                    None if text[at..].starts_with(BYTE_ORDER_MARK) => (at + BYTE_ORDER_MARK.len(), ""),
                    // A repair has changed this text, so that it is not whole.
                    None => (text.len(), ""),
                };
                part(end - at, name);
                at = end;
            }
        });
    }

    /// As `skipped`, by the lexer `first` or else by any other.
    fn skipped_by_any(&self, lex: &mut Lex<'_>, first: LexerId, at: usize) -> Option<(usize, &str)> {
        if let Some(found) = self.skipped(lex, first, at) {
            return Some(found);
        }
        (0..self.context?.skips.len()).find_map(|lexer| self.skipped(lex, LexerId(lexer as u8), at))
    }

    /// The end and the name of what a lexer skips at an offset.
    fn skipped(&self, lex: &mut Lex<'_>, lexer: LexerId, at: usize) -> Option<(usize, &str)> {
        let skips = self.context.map_or(self.skips, |context| context.skips(lexer))?;
        let Scan { tag, end, .. } = lex(lexer, at);
        for skip in skips {
            let skip = &self.terminals[skip.index()];
            if end > at && skip.has_key(tag) {
                return Some((end, &skip.name));
            }
        }
        None
    }
}
