//! Tokens and terminals, each by its own lexer, in input that `@sized` may cut short.

use super::spot::Spot;
use crate::{
    input::Content,
    scan::width,
    source::{Located, Site, Source, Token},
    table::{END, Ending, LexerId, ListId, Lookahead, Sighting, TerminalId, UNKNOWN},
};

/// What really stands at a spot.
#[inline]
pub(crate) fn token(source: &mut Source<'_>, lexer: LexerId, spot: Spot) -> Token {
    if spot.offset > spot.bounds.end {
        // Recovery has skipped the end of a `@sized`.
        Token::unread(spot.offset, spot.offset)
    } else if spot.is_in_sized() || source.table.context().skips(lexer).is_none() {
        source.reader.token(lexer, spot.offset, spot.bounds.end, &mut source.memo)
    } else {
        // One place is asked about again and again.
        source.cache.reserve_near();
        source.cut(lexer, spot.offset)
    }
}

/// What comes next at a site. Its `start` is an offset, and its `end` a position.
pub(crate) fn next(source: &mut Source<'_>, lexer: LexerId, site: Site) -> Token {
    let Located { offset, stop, key_at_stop } = source.locate(site.position);
    let spot = Spot::new(source, offset, site.env);
    let token = token(source, lexer, spot);
    let key = if offset == stop {
        key_at_stop
    } else if offset < spot.bounds.end && token.end > stop || token.key == END && stop < spot.bounds.end {
        // One lexer's gap or limit may lie inside the token of another, or in what that skips.
        UNKNOWN
    } else {
        token.key
    };
    Token { key, start: token.start, end: site.position + (token.end - offset) }
}

/// The match of a terminal that is wanted.
pub(crate) fn terminal(source: &mut Source<'_>, id: TerminalId, spot: Spot) -> Option<Token> {
    let terminal = source.table.terminal(id);
    if terminal.keys.is_some() {
        let token = token(source, source.table.lexer_of(id), spot);
        return terminal.has_key(token.key).then_some(token);
    }
    let scan = if !spot.is_in_sized() {
        source.attempt(id, spot.offset)
    } else if spot.offset <= spot.bounds.end {
        source.reader.terminal(id, spot.offset, spot.bounds.end, &mut source.memo)
    } else {
        return None;
    };
    Some(Token::unread(spot.offset, scan.matched()?))
}

/// Whether `&terminals`, or if not `wanted` then `!terminals`, holds.
pub(super) fn look(source: &mut Source<'_>, wanted: bool, terminals: ListId, spot: Spot) -> bool {
    let history = source.history.take_if(|_| !wanted);
    let is_there = source.table.terminals_in(terminals).any(|id| terminal(source, id, spot).is_some());
    source.history = source.history.take().or(history);
    is_there == wanted
}

pub(super) fn read_ahead(
    source: &mut Source<'_>,
    automaton: &Lookahead,
    site: Site,
    ending: Ending,
) -> Sighting {
    let (mut spot, stop) = Spot::of(source, site);
    let (context, content) = (source.table.context(), source.content);
    let first_token = if automaton.lexers.is_empty() { 0 } else { Lookahead::BYTES };
    let mut reached = spot.offset;
    let advice = automaton.run(ending, |node| {
        if spot.offset >= stop.min(spot.bounds.end) {
            return None;
        }
        let lexer = LexerId(automaton.lexers.get(usize::from(node)).copied().unwrap_or(0));
        if context.skips(lexer).is_some() || matches!(content, Content::Tokens { .. }) {
            let token = token(source, lexer, spot);
            (reached, spot.offset) = (token.start, token.end);
            return Some(if token.key > UNKNOWN { first_token + token.key } else { token.key });
        }
        reached = spot.offset;
        let Some(&byte) = content.text().get(reached) else { return Some(END) };
        spot.offset += if matches!(content, Content::Text(_)) && !byte.is_ascii() { width(byte) } else { 1 };
        Some(Lookahead::FIRST_BYTE + u16::from(byte))
    });
    Sighting { advice, reached }
}
