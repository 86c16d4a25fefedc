//! The fixes of each kind that are tried at a mistake, likeliest first.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::{
    columns::starts_line,
    demand::MOST_FILLER,
    draft::Fix,
    endings,
    juncture::{Juncture, token_at},
    kinds::Kind,
    medium::Insertion,
    mender::Mender,
    scout::Mistake,
    spelling::{Class, SIGNS, sign_in_quotes},
};
use crate::{engine::Exhausted, scan::Scan, set::insert_sorted, source::Attempt};

/// The most terminals that one fix inserts, and the most that it removes.
const SEVERAL: usize = 8;

impl Mender<'_, '_> {
    pub(super) fn candidates(
        &mut self,
        kind: Kind,
        mistake: &Mistake,
        at: &Juncture,
    ) -> Result<Vec<Fix>, Exhausted> {
        // What is inserted follows the terminal before it, but not ahead of a line's indentation.
        let place =
            if starts_line(self.draft.given.text(), at.position) { at.token.start } else { at.position };
        let place = place..place;
        Ok(match kind {
            Kind::Ending => self.endings(at),
            Kind::Column(_) => self.columns(mistake, at),
            Kind::Respelling(_) => self.respellings(at),
            Kind::Closer(_) => self.writings(at, &place, Some(Class::Closer)),
            Kind::Opener(_) => self.writings(at, &place, Some(Class::Opener)),
            Kind::Insertion(_) => {
                let mut fixes = self.same(at, &place);
                // A value belongs to what follows it.
                fixes.append(&mut self.writings(at, &(at.token.start..at.token.start), Some(Class::Value)));
                fixes.append(&mut self.writings(at, &place, Some(Class::Literal)));
                fixes
            }
            _ if at.token.is_empty() => Vec::new(),
            Kind::StraySign(back) if self.is_at_sign(at) => self.removals(at, back == 0),
            Kind::Removal(_) if !self.is_at_sign(at) => self.removals(at, false),
            Kind::StraySign(_) | Kind::Removal(_) => Vec::new(),
            Kind::Replacement(_) => self.replacements(at),
            Kind::Several => self.several(at)?,
        })
    }

    /// Whether the token is a bracket or a separator.
    fn is_at_sign(&self, at: &Juncture) -> bool {
        let sign = match self.draft.given.text().get(at.token.clone()) {
            Some(&[sign]) => Some(sign),
            Some(_) => None,
            None => sign_in_quotes(&self.given.source.show(at.token.clone())),
        };
        sign.is_some_and(|sign| SIGNS.contains(&sign))
    }

    /// Fixes that remove the token. If it `may_be_repeated`, one removes the whole run of that sign.
    fn removals(&mut self, at: &Juncture, may_be_repeated: bool) -> Vec<Fix> {
        let (given, start, mut spans) = (self.draft.given, at.token.start, Vec::new());
        // Without a lexer, it may be one character of a word.
        let unit = given.unit_at(start);
        if self.scout.table.skips_of(at.lexer).is_none() && unit.end < at.token.end {
            spans.push(unit);
        }
        spans.push(at.token.clone());
        if may_be_repeated && let Some(rest @ [sign, ..]) = given.text().get(start..) {
            let run = rest.iter().position(|byte| byte != sign).unwrap_or(rest.len());
            if run > 1 {
                spans.push(start..start + run);
            }
        }
        let mut fixes = Vec::new();
        for span in &spans {
            fixes.push(self.speller.keep_apart(&mut self.draft, at.lexer, Fix::removal(span.clone())));
        }
        fixes
    }

    fn replacements(&mut self, at: &Juncture) -> Vec<Fix> {
        let (text, start, mut fixes) = (self.draft.given.text(), at.token.start, Vec::new());
        // A sign may be half of one token: `=` of `==`, or `[` of `[[`.
        if self.is_at_sign(at)
            && let Some(sign) = text.get(at.token.clone())
        {
            fixes.push(Fix::writing(start..start, sign));
        }
        fixes.append(&mut self.same(at, &at.token));
        // In a `@sized`, the terminal before may have to go on for as long as it was meant to.
        if at.wanted.is_empty()
            && let Some(&before) = text.get(start.wrapping_sub(1))
            && before.is_ascii()
        {
            let unit = self.draft.given.unit_at(start);
            fixes.push(Fix::writing(unit.clone(), vec![before; unit.len()]));
        }
        fixes.append(&mut self.writings(at, &at.token, None));
        fixes
    }

    /// Fixes that put the wanted terminals of a class, or with `None` all, in the place of a span.
    fn writings(&mut self, at: &Juncture, span: &Range<usize>, class: Option<Class>) -> Vec<Fix> {
        let Mender { speller, draft, scout, .. } = self;
        let (mut terminals, mut fixes) = (Vec::new(), Vec::new());
        for &id in &at.wanted {
            if class.is_none_or(|class| class == speller.class(id)) {
                insert_sorted(&mut terminals, (speller.rank(id), id));
            }
        }
        for &(_, id) in &terminals {
            if let Some(inserted) = speller.ways(id).into_iter().next() {
                let fix = Fix { removed: span.clone(), inserted };
                fixes.push(speller.keep_apart(draft, scout.table.lexer_of(id), fix));
            }
        }
        fixes
    }

    fn respellings(&mut self, at: &Juncture) -> Vec<Fix> {
        let (table, text, start) = (self.scout.table, self.draft.given.text(), at.token.start);
        let mut fixes = Vec::new();
        if text.is_empty() {
            return fixes;
        }
        for &id in &at.wanted {
            let Some(literal) = table.terminal(id).literal() else { continue };
            // Without a lexer, nothing says where the word ends.
            let ends = match table.skips_of(at.lexer) {
                Some(_) => at.token.end..at.token.end + 1,
                None => start + literal.len().max(1) - 1..start + literal.len() + 2,
            };
            for end in ends {
                if self.draft.boundary(end) == end && is_misspelt(&text[start..end], literal) {
                    fixes.push(Fix::writing(start..end, literal));
                }
            }
        }
        fixes
    }

    /// Fixes that put what a `@same` wants in the place of a span.
    fn same(&mut self, at: &Juncture, span: &Range<usize>) -> Vec<Fix> {
        let mut fixes = Vec::new();
        for text in &at.same {
            fixes.push(self.speller.keep_apart(
                &mut self.draft,
                at.lexer,
                Fix::writing(span.clone(), &text[..]),
            ));
        }
        fixes
    }

    fn endings(&self, at: &Juncture) -> Vec<Fix> {
        let (text, mut fixes) = (self.draft.given.text(), Vec::new());
        if let Some(Attempt { terminal, start, reached }) = self.broken {
            let terminal = self.scout.table.terminal(terminal);
            // A name that happens to begin like a keyword is no broken keyword.
            if terminal.literal().is_none() || reached >= at.token.end {
                fixes = endings::fixes(terminal, text, start..reached);
            }
        }
        let end = text.len();
        let lacking = at.length.unwrap_or(0).saturating_sub(end.saturating_sub(at.position));
        if (1..=MOST_FILLER).contains(&lacking) {
            fixes.push(Fix::writing(end..end, vec![b'0'; lacking]));
        }
        for same in &at.same {
            if let Some(rest) = same.strip_prefix(&text[at.token.start..]) {
                fixes.push(Fix::writing(end..end, rest));
            }
        }
        fixes
    }

    /// The terminal that has got furthest without matching, with given offsets.
    pub(super) fn broken_terminal(&mut self, mistake: &Mistake, at: &Juncture) -> Option<Attempt> {
        let Mender { draft, scout, given, .. } = self;
        if let Some(Attempt { terminal, start, reached }) = mistake.broken
            && start >= draft.seam()
        {
            return Some(Attempt { terminal, start: draft.given(start), reached: draft.given(reached) });
        }
        // The token before may be the beginning of another kind, as `r` is of `r"text`.
        let before = scout.trail[scout.trail.len().checked_sub(2)?].position;
        if before < draft.seam() || at.position != at.token.start || draft.given.text().is_empty() {
            return None;
        }
        let start = token_at(&mut given.source, at.lexer, draft.given(before)).start;
        let mut furthest = None;
        for terminal in scout.table.terminals_of(at.lexer) {
            let Scan { end, reached, .. } = given.source.scan(terminal, start);
            if reached > end.max(at.position) {
                furthest = furthest.max(Some(Attempt { terminal, start, reached }));
            }
        }
        furthest
    }

    /// Fixes that remove some tokens and close some of what is open, those with the fewest of both first.
    fn several(&mut self, at: &Juncture) -> Result<Vec<Fix>, Exhausted> {
        let words = self.completion(at.position, SEVERAL)?.words;
        let mut ends = vec![at.position, at.token.end];
        while ends.len() <= SEVERAL && ends[ends.len() - 1] < self.draft.given.length() {
            ends.push(token_at(&mut self.given.source, at.lexer, ends[ends.len() - 1]).end);
        }
        let skipped = self.draft.given.text().get(at.position..at.token.start).unwrap_or_default();
        let has_comment = !skipped.trim_ascii().is_empty();
        let mut fixes = Vec::new();
        for cost in 2..=2 * SEVERAL {
            for (removed, &end) in ends.iter().enumerate().take(cost + 1) {
                let Some(words) = words.get(..cost - removed) else { continue };
                if has_comment && removed > 0 && !words.is_empty() {
                    continue;
                }
                let start = if words.is_empty() { at.token.start } else { at.position };
                let fix = Fix { removed: start..end, inserted: Insertion::concat(words) };
                fixes.push(self.speller.keep_apart(&mut self.draft, at.lexer, fix));
            }
        }
        Ok(fixes)
    }
}

/// Whether a word is a keyword but for its case, for one letter, or for two that are swapped.
fn is_misspelt(word: &[u8], keyword: &[u8]) -> bool {
    const SHORTEST: usize = 4;
    let same = word.iter().zip(keyword).take_while(|(a, b)| a == b).count();
    let is_near = match (&word[same..], &keyword[same..]) {
        ([], []) => false,
        ([a, b, rest @ ..], [c, d, other @ ..]) if (a, b) == (d, c) && rest == other => true,
        (rest, other) => {
            rest.get(1..) == Some(other) || Some(rest) == other.get(1..) || rest.get(1..) == other.get(1..)
        }
    };
    is_near && keyword.len() >= SHORTEST || word != keyword && word.eq_ignore_ascii_case(keyword)
}
