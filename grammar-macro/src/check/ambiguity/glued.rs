//! Warns where, without a lexer, the space after a keyword may be left out: `"let" _ name` takes `letx`.

use super::{
    Context, Finds,
    cure::Subject,
    drawing,
    parses::{Event, Parses},
};
use crate::vecs::{CollectVec, PushAll};
use crate::{
    analysis::{Origin, State, StateId, Way},
    check::example::{Example, Piece, pieces},
    report::Mistake,
    terminal::{Matcher, TerminalId},
};

/// A keyword, the space that may follow it, and a terminal that can then begin with a letter or a digit.
struct Joint {
    /// The state that reads the keyword.
    state: StateId,
    keyword: TerminalId,
    space: TerminalId,
    /// The state after the space.
    after: StateId,
    word: TerminalId,
}

pub fn check(context: &Context<'_>, finds: &mut Finds<'_>) {
    let states = &context.machine.states;
    let mut reported = None;
    for state in (0..states.written).filter(|&state| context.is_checked(states.owners[state])) {
        if reported != Some(states.owners[state])
            && let Some(joint) = Joint::at(context, finds, state)
            && joint.report(context, finds).is_some()
        {
            reported = Some(states.owners[state]);
        }
    }
}

fn is_of_word(symbol: u32) -> bool {
    char::from_u32(symbol).is_some_and(|c| c.is_alphanumeric() || c == '_')
}

impl Joint {
    fn at(context: &Context<'_>, finds: &mut Finds<'_>, state: StateId) -> Option<Joint> {
        let (terminals, states, sets) =
            (&context.grammar.terminals, &context.machine.states, &context.machine.sets);
        let is_keyword = |&id: &TerminalId| match &terminals.all[id].matcher {
            Matcher::Literal { bytes, .. } if terminals.lexer_of(id).is_none() => {
                bytes.len() > 1 && bytes.iter().all(u8::is_ascii_alphabetic)
            }
            _ => false,
        };
        let (keyword, gap) = match states.all[state] {
            State::Terminal { terminal, next } => (Some(terminal).filter(is_keyword)?, next),
            State::Call { rule, next } if context.is_token[rule] => {
                (sets.first[state].terminals.iter().find(is_keyword)?, next)
            }
            _ => return None,
        };
        let (spaces, after) = match states.all[gap] {
            State::Terminal { terminal, next } if terminals.all[terminal].is_nullable() => {
                (vec![terminal], next)
            }
            State::Call { rule, next } if context.facts.nullable[rule] => {
                (sets.first[states.entries[rule]].terminals.iter().collect_vec(), next)
            }
            State::Choice { choice, ref branches }
                if matches!(states.choices[choice].origin, Origin::Repetition(_)) =>
            {
                let round = branches[0].filter(|&round| {
                    states.all[round]
                        .successors()
                        .iter()
                        .all(|&next| next == gap || Some(next) == branches[1])
                })?;
                (sets.first[round].terminals.iter().collect_vec(), branches[1]?)
            }
            _ => return None,
        };
        let takes_a_space = |&id: &TerminalId| {
            terminals.all[id]
                .dfa()
                .and_then(|dfa| dfa.find(&[' '.into()]))
                .is_some_and(|(length, _)| length == 1)
        };
        let mut is_word = |id: TerminalId| {
            finds.speller.word(id, id).is_some_and(|word| word.first().copied().is_some_and(is_of_word))
        };
        let takes_a_letter = |&id: &TerminalId| terminals.all[id].first_bytes()[usize::from(b'a')];
        let space =
            spaces.iter().copied().find(takes_a_space).filter(|_| !spaces.iter().any(takes_a_letter))?;
        let word = sets.first[after].terminals.iter().find(|&id| is_word(id))?;
        context.is_near(state).then_some(Joint { state, keyword, space, after, word })
    }

    /// A short way from after the space to the end of the rule that begins with the word.
    fn rest(&self, context: &Context<'_>) -> Option<Way> {
        const MOST_STEPS: usize = 1000;
        let (states, first) = (&context.machine.states, &context.machine.sets.first);
        let may_begin =
            |state: &StateId| first[*state].terminals.contains(self.word) && context.is_near(*state);
        let mut todo = vec![self.after];
        for _ in 0..MOST_STEPS {
            match states.all[todo.pop()?] {
                State::Terminal { terminal, next } if terminal == self.word => {
                    return Some(
                        [next]
                            .into_iter()
                            .chain(todo.into_iter().rev())
                            .flat_map(|state| context.rest(state))
                            .collect_vec(),
                    );
                }
                State::Call { rule, next } if may_begin(&states.entries[rule]) => {
                    todo.push_all([next, states.entries[rule]])
                }
                ref other => todo.push(
                    other
                        .successors()
                        .into_iter()
                        .filter(may_begin)
                        .min_by_key(|&next| context.shortest.to_end[next])?,
                ),
            }
        }
        None
    }

    fn report(&self, context: &Context<'_>, finds: &mut Finds<'_>) -> Option<()> {
        let (terminals, rule) = (&context.grammar.terminals, context.machine.states.owners[self.state]);
        let rest = pieces(&self.rest(context)?);
        let token = |id| Piece::Token(id, id);
        let mut read = |tokens: Vec<Piece>| {
            let sentence = context.sentence_from(self.state, [tokens, rest.clone()].concat());
            let example = finds.speller.spell(&sentence.pieces, false)?;
            let (first, other) = {
                let parses = &mut Parses::new(context, sentence.start, &example);
                let first = parses.first()?;
                let other = (!first.forks.is_empty())
                    .then(|| parses.other(&first, 0))
                    .flatten()
                    .filter(|other| other.circle().is_none());
                (first, other)
            };
            Some((example, first, other))
        };
        let (glued, first, other) = read(vec![token(self.keyword), token(self.word)])?;
        [Some(&first), other.as_ref()]
            .into_iter()
            .flatten()
            .find(|parse| self.is_in(&glued, &parse.events))?;
        let show = |example: &Example| example.show(terminals, 0..example.length());
        let (message, second, verdict) = match &other {
            Some(other) => (
                format!("the input {} has two parses", show(&glued)),
                drawing::one(context, &glued, &other.events),
                "; `parse` takes the first",
            ),
            None => {
                let (apart, parse, _) = read(vec![token(self.keyword), token(self.space), token(self.word)])?;
                (
                    format!("the input {} is accepted, and read like {}", show(&glued), show(&apart)),
                    drawing::one(context, &apart, &parse.events),
                    "",
                )
            }
        };
        let (syntax, keyword) =
            (context.grammar.rules[rule].syntax, &terminals.all[self.keyword].syntax.text);
        let mut place = None;
        context.grammar.rules[rule].walk(&mut |item| {
            if item.twin == Some(terminals.all[self.keyword].twin) {
                place.get_or_insert(item.syntax.place);
            }
        });
        let mistake = Mistake::new(place.unwrap_or(syntax.name.span().into()), message)
            .line(format!("    {}", drawing::one(context, &glued, &first.events)))
            .line(format!("    {second}"))
            .note(format!(
                "the space after `{keyword}` may be left out, so it can run into the next word{verdict}"
            ))
            .help(format!(
                "write `{keyword} !r\"\\w\"`; or let a `lexer` block skip the spaces, as it cuts whole words"
            ));
        finds.add(rule, Subject::of(syntax, self.keyword), show(&glued), mistake);
        Some(())
    }

    /// Whether a parse has the keyword right before more of a word.
    fn is_in(&self, example: &Example, events: &[Event]) -> bool {
        events.iter().any(|event| {
            matches!(event, Event::Word(id, span) if *id == self.keyword && example.text.get(span.end).copied().is_some_and(is_of_word))
        })
    }
}
