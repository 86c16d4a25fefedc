//! Runs the lookahead automaton of a contested choice.

use crate::{
    input::Content,
    scan::width,
    source::{Site, Source, Token},
    table::{END, Ending, LexerId, Lookahead, Sighting},
};

/// What the input says about a choice at `site`, where `next` comes next.
#[inline(always)]
pub(crate) fn read_ahead(
    automaton: &Lookahead,
    source: &mut Source<'_>,
    site: Site,
    next: Token,
    ending: Ending,
) -> Sighting {
    if source.table.has_context()
        && let Some(context) = source.reader.contextual()
    {
        return context.read_ahead(source, automaton, site, ending);
    }
    let stretch = source.stretch(site.position);
    let mut at = stretch.start;
    let mut reached = next.start;
    let advice = if source.table.byte_keys.is_some() {
        let (text, is_utf8) = (source.content.text(), matches!(source.content, Content::Text(_)));
        automaton.run(ending, |_| {
            (at < stretch.end).then(|| {
                reached = at;
                let Some(&byte) = text.get(at) else { return END };
                at += if is_utf8 && !byte.is_ascii() { width(byte) } else { 1 };
                Lookahead::FIRST_BYTE + u16::from(byte)
            })
        })
    } else {
        if source.table.has_lexer() {
            source.cache.reserve_near();
        }
        let mut first = Some(Token { end: next.end - (site.position - at), ..next });
        automaton.run(ending, |_| {
            (at < stretch.end).then(|| {
                let token = first.take().unwrap_or_else(|| source.cut(LexerId::default(), at));
                (reached, at) = (token.start, token.end);
                token.key
            })
        })
    };
    Sighting { advice, reached }
}
