//! The fixes of each kind that are tried at a mistake, likeliest first.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::{
    columns::starts_line,
    draft::Fix,
    endings,
    juncture::{Juncture, token_at},
    kinds::Kind,
    medium::Insertion,
    mender::Mender,
    scout::Mistake,
    spelling::{CLOSERS, OPENERS, sign_in_quotes},
};
use crate::{engine::Exhausted, scan::Scan, set::insert_sorted, source::Attempt, table::TerminalId};

/// The most terminals that one fix inserts, and the most that it removes.
const SEVERAL: usize = 8;
/// The most bytes that are made up for a `@take` or a `@sized`.
pub(super) const MOST_FILLER: usize = 1 << 12;

impl Mender<'_, '_> {
    pub(super) fn candidates(
        &mut self,
        kind: Kind,
        mistake: &Mistake,
        at: &Juncture,
    ) -> Result<Vec<Fix>, Exhausted> {
        let text = self.draft.given.text();
        let token = text.get(at.token.clone()).unwrap_or_default();
        let is_among = |signs: &[u8], sign: Option<u8>| sign.is_some_and(|sign| signs.contains(&sign));
        let sign = match token {
            [] if !at.token.is_empty() => sign_in_quotes(&self.given.source.show(at.token.clone())),
            [sign] => Some(*sign),
            _ => None,
        };
        let is_stray = is_among(CLOSERS, sign) || is_among(OPENERS, sign);
        // What is inserted follows the terminal before it, but not ahead of a line's indentation.
        let place = if starts_line(text, at.position) { at.token.start } else { at.position };
        let place = place..place;
        Ok(match kind {
            Kind::Ending => self.endings(at),
            Kind::Column(_) => self.columns(mistake, at),
            Kind::Respelling(_) => self.respellings(at),
            Kind::Closer(_) => self.writings(at, &place, &|sign, _| is_among(CLOSERS, sign)),
            Kind::Opener(_) => self.writings(at, &place, &|sign, _| is_among(OPENERS, sign)),
            Kind::Insertion(_) => {
                // A value belongs to what follows it.
                let (table, before_token) = (self.scout.table, at.token.start..at.token.start);
                let is_other = |sign| !is_among(CLOSERS, sign) && !is_among(OPENERS, sign);
                let mut fixes = self.same(at, &place);
                fixes.extend(self.writings(at, &before_token, &|sign, id| {
                    is_other(sign) && table.terminal(id).literal().is_none()
                }));
                fixes.extend(self.writings(at, &place, &|sign, id| {
                    is_other(sign) && table.terminal(id).literal().is_some()
                }));
                fixes
            }
            Kind::StraySign(_) | Kind::Removal(_) if is_stray != matches!(kind, Kind::StraySign(_)) => {
                Vec::new()
            }
            _ if at.token.is_empty() => Vec::new(),
            Kind::StraySign(_) | Kind::Removal(_) => {
                let mut spans = vec![at.token.clone()];
                // Without a lexer, it may be one character of a word.
                let unit = self.draft.given.unit_at(at.token.start);
                spans.extend(
                    (self.scout.table.skips_of(at.lexer).is_none() && unit.end < at.token.end)
                        .then_some(unit),
                );
                spans.reverse();
                // Or it is one of a run.
                let run = text
                    .get(at.token.start..)
                    .unwrap_or_default()
                    .iter()
                    .take_while(|&&byte| is_stray && [byte] == token)
                    .count();
                spans.extend((run > 1 && kind.back() == 0).then_some(at.token.start..at.token.start + run));
                spans
                    .into_iter()
                    .map(|span| self.speller.keep_apart(&mut self.draft, at.lexer, Fix::removal(span)))
                    .collect()
            }
            Kind::Replacement(_) => {
                // A sign may be half of one token: `=` of `==`, or `[` of `[[`.
                let doubled = (is_stray && !token.is_empty())
                    .then(|| Fix::insertion(at.token.start, Insertion::of_text(token)));
                let mut fixes = Vec::from_iter(doubled);
                fixes.extend(self.same(at, &at.token));
                // In a `@sized`, the terminal before may have to go on for as long as it was meant to.
                let before = text
                    .get(at.token.start.wrapping_sub(1))
                    .filter(|byte| byte.is_ascii() && at.wanted.is_empty());
                let unit = self.draft.given.unit_at(at.token.start);
                fixes.extend(before.map(|&byte| Fix {
                    inserted: Insertion::of_text(vec![byte; unit.len()]),
                    removed: unit,
                }));
                fixes.extend(self.writings(at, &at.token, &|_, _| true));
                fixes
            }
            Kind::Several => self.several(at)?,
        })
    }

    /// Fixes that put some of the wanted terminals in the place of a span.
    fn writings(
        &mut self,
        at: &Juncture,
        span: &Range<usize>,
        is_taken: &dyn Fn(Option<u8>, TerminalId) -> bool,
    ) -> Vec<Fix> {
        let Mender { speller, draft, scout, .. } = self;
        let mut terminals = Vec::new();
        for &id in at.wanted.iter().filter(|&&id| is_taken(speller.sign(id), id)) {
            insert_sorted(&mut terminals, (speller.rank(id), id));
        }
        let fix = |(_, id)| {
            let inserted = speller.ways(id).into_iter().next()?;
            Some(speller.keep_apart(draft, scout.table.lexer_of(id), Fix { removed: span.clone(), inserted }))
        };
        terminals.into_iter().filter_map(fix).collect()
    }

    fn respellings(&mut self, at: &Juncture) -> Vec<Fix> {
        let (table, text, start) = (self.scout.table, self.draft.given.text(), at.token.start);
        let literals = at.wanted.iter().filter_map(|&id| table.terminal(id).literal());
        let mut fixes = Vec::new();
        for literal in literals.filter(|_| !text.is_empty()) {
            // Without a lexer, nothing says where the word ends.
            let ends = match table.skips_of(at.lexer) {
                Some(_) => at.token.end..at.token.end + 1,
                None => start + literal.len().max(1) - 1..start + literal.len() + 2,
            };
            for end in
                ends.filter(|&end| self.draft.boundary(end) == end && is_misspelt(&text[start..end], literal))
            {
                fixes.push(Fix { removed: start..end, inserted: Insertion::of_text(literal) });
            }
        }
        fixes
    }

    fn same(&mut self, at: &Juncture, span: &Range<usize>) -> Vec<Fix> {
        let fixes =
            at.same.iter().map(|text| Fix { removed: span.clone(), inserted: Insertion::of_text(&text[..]) });
        fixes.map(|fix| self.speller.keep_apart(&mut self.draft, at.lexer, fix)).collect()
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
        let left = text.len().saturating_sub(at.position);
        let lacking = at
            .length
            .and_then(|length| length.checked_sub(left))
            .filter(|lacking| (1..=MOST_FILLER).contains(lacking));
        fixes.extend(
            lacking.map(|lacking| Fix::insertion(text.len(), Insertion::of_text(vec![b'0'; lacking]))),
        );
        let rests = at.same.iter().filter_map(|same| same.strip_prefix(&text[at.token.start..]));
        fixes.extend(rests.map(|rest| Fix::insertion(text.len(), Insertion::of_text(rest))));
        fixes
    }

    /// The terminal that has got furthest without matching, with given offsets.
    pub(super) fn broken_terminal(&mut self, mistake: &Mistake, at: &Juncture) -> Option<Attempt> {
        let Mender { draft, scout, given, .. } = self;
        let known = mistake.broken.filter(|broken| broken.start >= draft.seam());
        let known = known.map(|broken| Attempt {
            start: draft.given(broken.start),
            reached: draft.given(broken.reached),
            ..broken
        });
        // The token before may be the beginning of another kind, as `r` is of `r"text`.
        let before = scout.trail.iter().nth_back(1).filter(|moment| moment.position >= draft.seam());
        let Some(before) = before
            .filter(|_| known.is_none() && at.position == at.token.start && !draft.given.text().is_empty())
        else {
            return known;
        };
        let start = token_at(&mut given.source, at.lexer, draft.given(before.position)).start;
        let attempts = scout.table.terminals_of(at.lexer).filter_map(|terminal| {
            let Scan { end, reached, .. } = given.source.scan(terminal, start);
            (reached > end.max(at.position)).then_some(Attempt { terminal, start, reached })
        });
        attempts.max()
    }

    fn several(&mut self, at: &Juncture) -> Result<Vec<Fix>, Exhausted> {
        let words = self.completion(at.position, SEVERAL)?.words;
        let mut ends = vec![at.position, at.token.end];
        while ends.len() <= SEVERAL && ends[ends.len() - 1] < self.draft.given.length() {
            ends.push(token_at(&mut self.given.source, at.lexer, ends[ends.len() - 1]).end);
        }
        let has_comment = !self
            .draft
            .given
            .text()
            .get(at.position..at.token.start)
            .unwrap_or_default()
            .trim_ascii()
            .is_empty();
        let mut fixes = Vec::new();
        for cost in 2..=2 * SEVERAL {
            for (removed, &end) in ends.iter().enumerate().take(cost + 1) {
                let Some(words) = words.get(..cost - removed) else { continue };
                if has_comment && removed > 0 && !words.is_empty() {
                    continue;
                }
                let mut inserted = Insertion::default();
                words.iter().for_each(|word| inserted.append(word));
                let start = if words.is_empty() { at.token.start } else { at.position };
                fixes.push(self.speller.keep_apart(
                    &mut self.draft,
                    at.lexer,
                    Fix { removed: start..end, inserted },
                ));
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
