//! Reads the input for a grammar with *context*: several lexers, or conditions.
//!
//! Each answer is a function of a place and an environment alone, so all engines agree. They reach this
//! code only through [`InContext`], which a grammar without context never names.

mod conditions;
mod probe;
mod spot;
mod tokens;

pub(crate) use self::{
    conditions::{allowed_empty_rounds, decimal, number, side},
    probe::finds,
    spot::Spot,
    tokens::{next, terminal, token},
};
use crate::{
    source::{Contextual, Passage, Site, Source, Token},
    table::{
        ChoiceId, ConditionId, END, Ending, Keys, Lexers, ListId, Lookahead, Prediction, Sighting, StateId,
        TerminalId, UNKNOWN,
    },
};

pub(crate) struct InContext;

impl Contextual for InContext {
    fn shift(&self, source: &mut Source<'_>, terminal: TerminalId, site: Site) -> Option<Token> {
        let (spot, stop) = Spot::of(source, site);
        let matched = tokens::terminal(source, terminal, spot).filter(|matched| matched.end <= stop)?;
        Some(Token { end: site.position + (matched.end - spot.offset), ..matched })
    }

    fn predict<'a>(
        &self,
        source: &mut Source<'a>,
        choice: ChoiceId,
        site: Site,
        next: &mut Token,
    ) -> Prediction<'a> {
        let table = source.table;
        let view = &table.context().views[choice.index()];
        view.predict(table.steps(), |lexer| {
            let token = tokens::next(source, lexer, site);
            // The keys up to this one do not say which lexer they are from.
            if token.key > UNKNOWN {
                *next = token;
            }
            let margin = source.bounds(site.env).margin;
            (token.key, view.needs_side(table.steps(), token.key).then(|| side(source, token.start, margin)))
        })
    }

    fn meet(&self, source: &mut Source<'_>, id: ConditionId, next: StateId, site: Site) -> Option<Passage> {
        let (spot, stop) = Spot::of(source, site);
        let condition = source.table.context().condition(id);
        let passage =
            probe::meet(source, condition, next, spot).filter(|passage| passage.site.position <= stop)?;
        let position = site.position + (passage.site.position - spot.offset);
        Some(Passage { site: Site { position, ..passage.site }, ..passage })
    }

    fn look(&self, source: &mut Source<'_>, wanted: bool, terminals: ListId, site: Site) -> bool {
        let (spot, _) = Spot::of(source, site);
        tokens::look(source, wanted, terminals, spot)
    }

    fn sees(&self, source: &mut Source<'_>, keys: Option<Keys>, site: Site) -> bool {
        match keys {
            Some(keys) => {
                Lexers(keys.lexers).iter().any(|lexer| keys.contains(next(source, lexer, site).key))
            }
            None => next(source, source.table.lexer_of_rule(source.start), site).key == END,
        }
    }

    fn read_ahead(
        &self,
        source: &mut Source<'_>,
        automaton: &Lookahead,
        site: Site,
        ending: Ending,
    ) -> Sighting {
        tokens::read_ahead(source, automaton, site, ending)
    }
}
