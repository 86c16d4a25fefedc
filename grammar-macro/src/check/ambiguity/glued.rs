//! Warns where, without a lexer, the space after a keyword may be left out: `"let" _ name` takes `letx`.

use super::{
    Context, Finds,
    cure::Subject,
    drawing,
    events::{Event, Parse},
    parses::Parses,
};
use crate::{
    analysis::{Bits, Origin, State, StateId, Way},
    check::example::{Example, Filling, Piece, pieces},
    lower::Rule,
    report::{Mistake, Place},
    terminal::{Matcher, TerminalId, Terminals},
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

/// An example, its first parse, and another if it has one.
struct Sample {
    example: Example,
    first: Parse,
    other: Option<Parse>,
}

pub fn check(context: &Context<'_>, finds: &mut Finds<'_>) {
    let states = &context.machine.states;
    let mut reported = None;
    for state in 0..states.written {
        if context.is_checked(states.owners[state])
            && reported != Some(states.owners[state])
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

fn is_keyword(terminals: &Terminals<'_>, id: TerminalId) -> bool {
    let Matcher::Literal { bytes, .. } = &terminals.all[id].matcher else { return false };
    terminals.lexer_of(id).is_none() && bytes.len() > 1 && bytes.iter().all(u8::is_ascii_alphabetic)
}

/// A keyword that a state reads, and the state after it.
fn keyword_at(context: &Context<'_>, state: StateId) -> Option<(TerminalId, StateId)> {
    let terminals = &context.grammar.terminals;
    match context.machine.states.all[state] {
        State::Terminal { terminal, next } if is_keyword(terminals, terminal) => Some((terminal, next)),
        State::Call { rule, next } if context.is_token[rule] => {
            let mut firsts = context.machine.sets.first[state].terminals.iter();
            Some((firsts.find(|&id| is_keyword(terminals, id))?, next))
        }
        _ => None,
    }
}

/// If a state begins something that may be left out: its first terminals, and the state after it.
fn optional_at(context: &Context<'_>, state: StateId) -> Option<(Bits, StateId)> {
    let (states, first) = (&context.machine.states, &context.machine.sets.first);
    match states.all[state] {
        State::Terminal { terminal, next } if context.grammar.terminals.all[terminal].is_nullable() => {
            Some((Bits::only(terminal), next))
        }
        State::Call { rule, next } if context.facts.nullable[rule] => {
            Some((first[states.entries[rule]].terminals.clone(), next))
        }
        State::Choice { choice, ref branches } => {
            let Origin::Repetition(_) = states.choices[choice].origin else { return None };
            let (round, after) = (branches[0]?, branches[1]?);
            let is_one_step =
                states.all[round].successors().iter().all(|&next| next == state || next == after);
            if is_one_step { Some((first[round].terminals.clone(), after)) } else { None }
        }
        _ => None,
    }
}

/// The first of the terminals that matches a space, unless one of them can begin with a letter.
fn space_among(terminals: &Terminals<'_>, ids: &Bits) -> Option<TerminalId> {
    let mut space = None;
    for id in ids.iter() {
        let terminal = &terminals.all[id];
        if terminal.first_bytes()[usize::from(b'a')] {
            return None;
        }
        if space.is_none()
            && let Some(dfa) = terminal.dfa()
            && let Some((1, _)) = dfa.find(&[' '.into()])
        {
            space = Some(id);
        }
    }
    space
}

impl Joint {
    fn at(context: &Context<'_>, finds: &mut Finds<'_>, state: StateId) -> Option<Joint> {
        let (keyword, gap) = keyword_at(context, state)?;
        let (spaces, after) = optional_at(context, gap)?;
        let space = space_among(&context.grammar.terminals, &spaces)?;
        if !context.is_near(state) {
            return None;
        }
        for word in context.machine.sets.first[after].terminals.iter() {
            if let Some(text) = finds.speller.word(word, word)
                && matches!(text[..], [first, ..] if is_of_word(first))
            {
                return Some(Joint { state, keyword, space, after, word });
            }
        }
        None
    }

    /// A short way from after the space to the end of the rule that begins with the word.
    fn rest(&self, context: &Context<'_>) -> Option<Way> {
        const MOST_STEPS: usize = 1000;
        let (states, first) = (&context.machine.states, &context.machine.sets.first);
        let may_begin = |state: StateId| first[state].terminals.contains(self.word) && context.is_near(state);
        let mut todo = vec![self.after];
        for _ in 0..MOST_STEPS {
            match states.all[todo.pop()?] {
                State::Terminal { terminal, next } if terminal == self.word => {
                    let mut way = context.rest(next);
                    while let Some(state) = todo.pop() {
                        context.shortest.finish(state, &mut way);
                    }
                    return Some(way);
                }
                State::Call { rule, next } if may_begin(states.entries[rule]) => {
                    todo.extend_from_slice(&[next, states.entries[rule]]);
                }
                ref other => {
                    let mut nexts = Vec::new();
                    for next in other.successors() {
                        if may_begin(next) {
                            nexts.push(next);
                        }
                    }
                    todo.push(context.shortest.nearest_end(&nexts)?);
                }
            }
        }
        None
    }

    /// Parses the shortest input that has these terminals at the joint, and then the `rest`.
    fn sample(
        &self,
        context: &Context<'_>,
        finds: &mut Finds<'_>,
        terminals: &[TerminalId],
        rest: &Way,
    ) -> Option<Sample> {
        let mut own = Vec::new();
        for &id in terminals {
            own.push(Piece::Token(id, id));
        }
        own.append(&mut pieces(rest));
        let sentence = context.sentence_from(self.state, &own);
        let example = finds.speller.spell(&sentence.pieces, Filling::Least)?;
        let mut parses = Parses::new(context, sentence.start, &example);
        let (first, mut other) = (parses.first()?, None);
        if !first.forks.is_empty()
            && let Some(parse) = parses.other(&first, 0)
            && parse.circle().is_none()
        {
            other = Some(parse);
        }
        Some(Sample { example, first, other })
    }

    fn report(&self, context: &Context<'_>, finds: &mut Finds<'_>) -> Option<()> {
        let (terminals, rest) = (&context.grammar.terminals, self.rest(context)?);
        let glued = self.sample(context, finds, &[self.keyword, self.word], &rest)?;
        let is_in = |parse: &Parse| self.is_in(&glued.example, parse);
        if !is_in(&glued.first) && !glued.other.as_ref().is_some_and(is_in) {
            return None;
        }
        let input = glued.example.show(terminals);
        let (message, second, verdict);
        if let Some(other) = &glued.other {
            message = format!("the input {input} has two parses");
            second = drawing::one(context, &glued.example, &other.events);
            verdict = "; `parse` takes the first";
        } else {
            let apart = self.sample(context, finds, &[self.keyword, self.space, self.word], &rest)?;
            message =
                format!("the input {input} is accepted, and read like {}", apart.example.show(terminals));
            second = drawing::one(context, &apart.example, &apart.first.events);
            verdict = "";
        }
        let id = context.machine.states.owners[self.state];
        let (rule, keyword) = (&context.grammar.rules[id], &terminals.all[self.keyword].syntax.text);
        let mistake = Mistake::new(self.place(terminals, rule), message)
            .line(format!("    {}", drawing::one(context, &glued.example, &glued.first.events)))
            .line(format!("    {second}"))
            .note(format!(
                "the space after `{keyword}` may be left out, so it can run into the next word{verdict}"
            ))
            .help(format!(
                "write `{keyword} !r\"\\w\"`; or let a `lexer` block skip the spaces, as it cuts whole words"
            ));
        finds.add(id, Subject::keyword(rule.syntax, self.keyword), input, mistake);
        Some(())
    }

    /// Where the rule first has the keyword, or else its name.
    fn place(&self, terminals: &Terminals<'_>, rule: &Rule<'_>) -> Place {
        let mut place = None;
        rule.walk(&mut |item| {
            if item.twin == Some(terminals.all[self.keyword].twin) {
                place.get_or_insert(item.syntax.place);
            }
        });
        place.unwrap_or(rule.syntax.name.span().into())
    }

    /// Whether a parse has the keyword right before more of a word.
    fn is_in(&self, example: &Example, parse: &Parse) -> bool {
        for event in &parse.events {
            if let Event::Word { terminal, span } = event
                && *terminal == self.keyword
                && let Some(&next) = example.text.get(span.end)
                && is_of_word(next)
            {
                return true;
            }
        }
        false
    }
}
