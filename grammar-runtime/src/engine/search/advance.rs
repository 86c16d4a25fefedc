//! Runs the table for as long as there is one way on. Nearly all of a search's time is spent here.

use super::{
    frame::{Frame, Point},
    memory::End,
    rope::Strand,
    state::{Goal, Need, Search},
};
use crate::{
    engine::lookahead::read_ahead,
    source::{Env, Site, Source, Token},
    table::{
        Advice, Branch, ChoiceId, END, Ending, Glimpse, Mark, Prediction, Recursion, Rivals, State, StateId,
    },
};

/// Why a path cannot simply go on.
pub(super) enum Halt {
    Failed,
    /// A trial has run out of patience.
    Overdue,
    /// The offset that a lead is wanted for has been looked at.
    Arrived,
    /// It is at a choice that only trying can decide.
    Contested(Rivals),
    /// It makes a call that is left-recursive, or has been made before.
    Calling(Frame),
    /// It is at the end of the call that is on trial, of a round of it, or of the outermost call.
    Ending,
}

impl Search {
    pub(super) fn advance(&mut self, source: &mut Source<'_>, point: &mut Point) -> Halt {
        if self.takes_glimpses() && !source.table.has_context() {
            self.advance_in::<true>(source, point)
        } else {
            self.advance_in::<false>(source, point)
        }
    }

    #[inline]
    fn takes_glimpses(&self) -> bool {
        !matches!(self.goal, Goal::Prefix | Goal::Lead(_)) && self.shortcuts.glimpses
    }

    /// It is compiled twice, as the `PLAIN` loop for a parse without context can leave much out.
    #[inline(never)]
    fn advance_in<const PLAIN: bool>(&mut self, source: &mut Source<'_>, point: &mut Point) -> Halt {
        let table = source.table.steps();
        let until = if let Goal::Lead(offset) = self.goal { offset } else { usize::MAX };
        let is_for_prefix = !PLAIN && matches!(self.goal, Goal::Prefix);
        let floor = self.trials.last().map_or(1, |trial| trial.depth);
        let Point { mut state, mut position, mut env, mut tape } = *point;
        let mut steps = self.steps;
        if PLAIN {
            env = Env::ROOT;
        }
        let halt = 'reading: loop {
            let mut next = source.next(position);
            if !PLAIN && next.start >= until {
                break Halt::Arrived;
            } else if steps > self.deadline {
                break Halt::Overdue;
            }
            (state, position) = loop {
                steps += 1;
                let (rule, then) = match *table.state(state) {
                    State::Terminal { terminal, next: then } => {
                        let site = Site { position, env };
                        match if PLAIN {
                            source.shift_in::<false>(terminal, site, next)
                        } else {
                            source.shift(terminal, site, next)
                        } {
                            Some(matched) => break (then, matched.end),
                            None => break 'reading Halt::Failed,
                        }
                    }
                    State::Choice { choice, branches } => {
                        let branch = match table.settle(choice, next.key).filter(|_| !is_for_prefix) {
                            Some(branch) => branch,
                            None => {
                                // A copy, so that the original can stay in registers.
                                let mut seen = next;
                                let chosen =
                                    self.choose(source, choice, Site { position, env }, &mut seen, &mut tape);
                                if !PLAIN {
                                    next = seen;
                                }
                                match chosen {
                                    Ok(branch) => branch,
                                    Err(halt) => break 'reading halt,
                                }
                            }
                        };
                        let Some(then) = table.branch(branches, branch) else { break 'reading Halt::Failed };
                        state = then;
                        continue;
                    }
                    State::Return => {
                        let Some(&frame) = self.frames[floor..].last() else { break 'reading Halt::Ending };
                        self.frames.pop();
                        if !self.trials.is_empty() {
                            if frame.is_worth_remembering(position) {
                                self.memory.note(frame.origin(), frame.tape, &[End { position, tape }]);
                            }
                            if !self.may_go_on_after(frame, position) {
                                break 'reading Halt::Failed;
                            }
                        }
                        (state, env) = (frame.next, if PLAIN { Env::ROOT } else { frame.outer });
                        continue;
                    }
                    State::Mark { mark: Mark::Round { .. }, .. } => break 'reading Halt::Ending,
                    State::Look { wanted, terminals, .. }
                        if !source.look(wanted, terminals, Site { position, env }) =>
                    {
                        break 'reading Halt::Failed;
                    }
                    State::Look { next: then, .. } | State::Mark { next: then, .. } => {
                        state = then;
                        continue;
                    }
                    State::Condition { .. } if PLAIN => break 'reading Halt::Failed,
                    State::Condition { condition, next: then } => {
                        let Some(passage) = source.meet(condition, then, Site { position, env }) else {
                            break 'reading Halt::Failed;
                        };
                        env = passage.site.env;
                        break (passage.state, passage.site.position);
                    }
                    State::Error { next: then, .. } => match source.skip_gap(position) {
                        Some(end) => break (then, end),
                        None => break 'reading Halt::Failed,
                    },
                    State::Jump { rule } => (rule, StateId::RETURN),
                    State::Call { rule, next: then } => (rule, then),
                };
                match if PLAIN || self.takes_glimpses() {
                    table.glimpse(rule, next.key)
                } else {
                    Glimpse::Unknown
                } {
                    Glimpse::Token => break (then, next.end),
                    Glimpse::Nothing => {
                        state = then;
                        continue;
                    }
                    Glimpse::Unknown => {}
                }
                let inherited = if env == Env::ROOT { env } else { source.inherited(env) };
                let callee = table.rule(rule);
                let frame = Frame::new(rule, then, Point { state, position, env, tape }, inherited);
                if !matches!(callee.recursion, Recursion::None) {
                    break 'reading Halt::Calling(frame);
                }
                if then != StateId::RETURN {
                    if !self.memory.is_behind(position) && self.memory.recall(frame.origin()).is_some() {
                        break 'reading Halt::Calling(frame);
                    }
                    self.frames.push(frame);
                }
                (state, env) = (callee.entry, inherited);
            };
        };
        self.steps = steps;
        *point = Point { state, position, env, tape };
        halt
    }

    /// Whether the present call may get anywhere, now that one that it made has ended at `position`.
    #[inline]
    pub(super) fn may_go_on_after(&mut self, callee: Frame, position: usize) -> bool {
        if (callee.start ^ position as u32) < self.shortcuts.stride {
            return true;
        }
        match self.frames[..] {
            [_, .., caller] => self.memory.pass(caller.origin(), callee.next, position as u32, callee.outer),
            _ => true,
        }
    }

    /// The branch of a choice, if it is known without trying.
    #[inline(never)]
    fn choose(
        &mut self,
        source: &mut Source<'_>,
        choice: ChoiceId,
        site: Site,
        next: &mut Token,
        tape: &mut Strand,
    ) -> Result<Branch, Halt> {
        match self.predict(source, choice, site, next) {
            Prediction::None => Err(Halt::Failed),
            Prediction::One(branch) => Ok(branch),
            Prediction::Contested(_) => {
                let branch = self.look_ahead(source, choice, site, *next)?;
                *tape = self.rope.push(*tape, branch);
                Ok(branch)
            }
        }
    }

    /// The branch of a contested choice, if its lookahead automaton knows it.
    #[inline(always)]
    fn look_ahead(
        &mut self,
        source: &mut Source<'_>,
        choice: ChoiceId,
        site: Site,
        next: Token,
    ) -> Result<Branch, Halt> {
        let automaton = source.table.contest(choice).and_then(|contest| contest.lookahead.as_ref());
        let Some(automaton) = automaton.filter(|_| self.shortcuts.lookahead) else {
            return Err(Halt::Contested(Rivals::ALL));
        };
        let ending = if let Goal::Prefix = self.goal { Ending::Anywhere } else { Ending::WithTheInput };
        let sighting = read_ahead(automaton, source, site, next, ending);
        match sighting.advice {
            _ if matches!(self.goal, Goal::Lead(offset) if sighting.reached >= offset) => Err(Halt::Arrived),
            Advice::Only(branch) => Ok(branch),
            Advice::Best(branch) if self.need != Need::Only => Ok(branch),
            Advice::Fail => Err(Halt::Failed),
            Advice::Open(rivals) if self.need != Need::Only => Err(Halt::Contested(rivals)),
            _ => Err(Halt::Contested(Rivals::ALL)),
        }
    }

    /// What a key says of a choice. A prefix, though, may end anywhere. Forking for that at every choice
    /// would be slow, so the search ends it only where nothing else goes on, and notes where else it
    /// might have.
    #[inline(always)]
    pub(super) fn predict<'t>(
        &mut self,
        source: &mut Source<'t>,
        choice: ChoiceId,
        site: Site,
        next: &mut Token,
    ) -> Prediction<'t> {
        let going_on = source.predict(choice, site, next);
        if matches!(self.goal, Goal::Prefix) {
            self.go_on_or_end(going_on, source.table.predict(choice, END), site.position)
        } else {
            going_on
        }
    }

    fn go_on_or_end<'t>(
        &mut self,
        going_on: Prediction<'t>,
        ending: Prediction<'t>,
        position: usize,
    ) -> Prediction<'t> {
        if going_on == Prediction::None {
            return ending;
        }
        if ending != Prediction::None && ending != going_on {
            self.passed_over = self.passed_over.max(position + 1);
        }
        going_on
    }
}
