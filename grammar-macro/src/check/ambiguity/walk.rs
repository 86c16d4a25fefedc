//! Follows single parses of an example, once `parses.rs` knows which branches lead to a whole one.

use super::{
    events::{Event, Fork, Parse},
    parses::{Ends, MOST, Parses, Place},
};
use crate::{
    analysis::{ChoiceId, State, StateId},
    lower::RuleId,
    vecs::{CollectVec, PushAll},
};

/// A call that a walk is in.
struct Frame {
    entry: Place,
    /// Where it may end if there is to be a whole parse.
    allowed: Ends,
    /// Where its caller goes on.
    next: StateId,
}

/// The branches that a parse takes at its forks, up to and with this one.
fn tape_through(parse: &Parse, fork: usize) -> Vec<usize> {
    parse.forks[..=fork].iter().map(|fork| fork.taken).collect_vec()
}

impl Parses<'_> {
    /// The parse that `parse` takes, unless a rule of it can derive itself.
    pub fn first(&mut self) -> Option<Parse> {
        self.first_after(Vec::new(), 0)
    }

    /// The first parse that goes as this one does up to a fork, and there takes the next branch.
    pub fn other(&mut self, parse: &Parse, fork: usize) -> Option<Parse> {
        let mut tape = tape_through(parse, fork);
        tape[fork] = (tape[fork] + 1) % parse.forks[fork].ways;
        self.first_after(tape.clone(), 0).or_else(|| self.first_after(tape, 1))
    }

    /// The first parse that begins with `tape`, and in which no rule derives itself more than `rounds` times.
    fn first_after(&mut self, mut tape: Vec<usize>, rounds: usize) -> Option<Parse> {
        const ATTEMPTS: usize = 64;
        let given = tape.len();
        for _ in 0..ATTEMPTS {
            let mut parse = Parse::default();
            if self.walk(&tape, rounds, &mut parse).is_some()
                && (rounds > 0 || !self.may_circle || parse.circle().is_none())
            {
                return Some(parse);
            }
            let last = (given..parse.forks.len())
                .rfind(|&fork| parse.forks[fork].taken + 1 < parse.forks[fork].ways)?;
            tape = tape_through(&parse, last);
            tape[last] += 1;
        }
        None
    }

    /// Follows the tape, and then the first branch of each fork. If it fails, `parse` says how far it got.
    fn walk(&mut self, tape: &[usize], rounds: usize, parse: &mut Parse) -> Option<()> {
        let (states, mut place) = (&self.machine.states, self.entry());
        let mut frames = vec![Frame { entry: place, allowed: self.whole, next: 0 }];
        parse.events.push(Event::Enter { rule: self.start, call: None });
        while let Some(&Frame { allowed, .. }) = frames.last() {
            if allowed == 0 || parse.events.len() > MOST {
                return None;
            }
            match states.all[place.state] {
                State::Choice { choice, .. } => {
                    place.state = self.choose(choice, place, allowed, tape, parse)?
                }
                State::Call { rule, next } => {
                    let frame = self.frame(rule, next, place, allowed);
                    let mut repeats = 0;
                    for outer in &frames {
                        repeats += usize::from(outer.entry == frame.entry && outer.allowed == frame.allowed);
                    }
                    if repeats > rounds {
                        return None;
                    }
                    parse.events.push(Event::Enter { rule, call: Some(place.state) });
                    place = frame.entry;
                    frames.push(frame);
                }
                State::Return => {
                    parse.events.push(Event::Exit);
                    place.state = frames.pop()?.next;
                }
                _ => {
                    let (next, event) = self.step(place)?;
                    parse.events.push_all(event);
                    place = next;
                }
            }
        }
        Some(())
    }

    /// Takes a branch by which the rule can end where it is `allowed` to, and gives its first state.
    fn choose(
        &mut self,
        choice: ChoiceId,
        place: Place,
        allowed: Ends,
        tape: &[usize],
        parse: &mut Parse,
    ) -> Option<StateId> {
        let (mut ways, mut count) = (self.branches(place), 0);
        for index in 0..ways.len() {
            if self.ends(Place { state: ways[index].first, ..place }, None) & allowed != 0 {
                ways[count] = ways[index];
                count += 1;
            }
        }
        let mut taken = 0;
        if count > 1 {
            taken = tape.get(parse.forks.len()).copied().unwrap_or(0);
            parse.forks.push(Fork { choice, event: parse.events.len(), taken, ways: count });
        }
        let way = ways[..count].get(taken)?;
        parse.events.push(Event::Branch { choice, branch: way.number });
        Some(way.first)
    }

    /// The frame of a call at a place, whose own rule is `allowed` these ends.
    fn frame(&mut self, rule: RuleId, next: StateId, place: Place, allowed: Ends) -> Frame {
        let entry = Place { state: self.machine.states.entries[rule], ..place };
        let mut frame = Frame { entry, allowed: 0, next };
        for end in &self.ends_from(entry, None) {
            if self.ends(Place { state: next, at: end.at, ..place }, None) & allowed != 0 {
                frame.allowed |= end.bit;
            }
        }
        frame
    }
}
