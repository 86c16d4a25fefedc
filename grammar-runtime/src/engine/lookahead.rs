//! Runs the lookahead automaton of a contested choice.

use crate::{
    input::Content,
    scan::width,
    source::{Source, Token},
    table::{Advice, Branch, END, Lookahead, Rivals},
};

/// The most symbols read for one choice, so that reading ahead from every one of them stays linear.
const MOST_SYMBOLS: usize = 128;
/// The text whose tokens are kept for the caller. Its slots are few enough to be quick to allocate.
const NEAR_BYTES: usize = 64;

/// Where the start rule may end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    WithTheInput,
    Anywhere,
}

pub(super) struct Sighting {
    /// Never `ReadOn`.
    pub advice: Advice,
    /// The offset of the last symbol that was read.
    pub reached: usize,
}

/// What the input says about a choice at `position`, where `next` comes next.
#[inline(always)]
pub(super) fn read_ahead(
    automaton: &Lookahead,
    source: &mut Source<'_>,
    position: usize,
    next: Token,
    ending: Ending,
) -> Sighting {
    let stretch = source.stretch(position);
    let mut at = stretch.start;
    let mut reached = next.start;
    let advice = if source.table.byte_keys.is_some() {
        let (text, is_utf8) = (source.content.text(), matches!(source.content, Content::Text(_)));
        run(automaton, ending, || {
            (at < stretch.end).then(|| {
                reached = at;
                let Some(&byte) = text.get(at) else { return END };
                at += if is_utf8 && !byte.is_ascii() { width(byte) } else { 1 };
                Lookahead::FIRST_BYTE + u16::from(byte)
            })
        })
    } else {
        source.expect_to_reread(NEAR_BYTES);
        let mut first = Some(Token { end: next.end - (position - at), ..next });
        run(automaton, ending, || {
            (at < stretch.end).then(|| {
                let token = first.take().unwrap_or_else(|| source.token(at));
                (reached, at) = (token.start, token.end);
                token.key
            })
        })
    };
    Sighting { advice, reached }
}

/// The branch of the first parse, if the ASCII that text without a lexer begins with settles it. That
/// is the usual case, and this is much quicker than [`read_ahead`].
#[inline]
pub(super) fn read_ascii(automaton: &Lookahead, text: &[u8]) -> Option<Branch> {
    let ascii = text.iter().take_while(|byte| byte.is_ascii());
    let mut symbols = ascii.map(|&byte| Lookahead::FIRST_BYTE + u16::from(byte));
    match run(automaton, Ending::WithTheInput, || symbols.next()) {
        Advice::Only(branch) | Advice::Best(branch) => Some(branch),
        Advice::Open(_) | Advice::Fail | Advice::ReadOn(_) => None,
    }
}

/// `read` gives `None` at a gap or a limit, beyond which the automaton knows nothing.
#[inline(always)]
fn run(automaton: &Lookahead, ending: Ending, mut read: impl FnMut() -> Option<u16>) -> Advice {
    let mut node = 0;
    for _ in 0..MOST_SYMBOLS {
        let may_end_here = ending == Ending::Anywhere && automaton.step(node, END) != Advice::Fail;
        let Some(symbol) = read().filter(|_| !may_end_here) else { break };
        match automaton.step(node, symbol) {
            Advice::ReadOn(next) => node = next,
            advice => return advice,
        }
    }
    Advice::Open(Rivals::ALL)
}
