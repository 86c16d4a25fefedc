//! Decides the contested choices that a rule function, or a walk, meets on its way.
//!
//! A choice goes to its lookahead automaton, then to a search of the rest of its rule. If neither
//! can tell, the tape of the whole input is found. Every decision so far was right for the parse
//! that is wanted, so that tape begins with them, and the caller goes on with the rest of it.

use alloc::vec::Vec;

use super::{
    decisions::{Aim, Decisions},
    engines::Engines,
    failure::Failure,
    lookahead::read_ahead,
    search::{Need, Question},
};
use crate::{
    source::{Site, Token},
    table::{Advice, Branch, ChoiceId, Ending, Rivals, StateId},
};

/// The steps that local searches may always spend on input that an earlier one has read.
const SPARE_STEPS: i64 = 1 << 10;

impl Engines<'_> {
    #[inline]
    pub(crate) fn aim(&self) -> Aim {
        self.decisions.aim
    }

    /// Gets ready to decide choices from the start of the input on.
    #[inline(always)]
    pub(crate) fn aim_at(&mut self, aim: Aim) -> Result<(), Failure> {
        self.decisions.aim = aim;
        // Rule functions end a rule only at a key that can follow it, and anything can follow a prefix.
        if aim == Aim::Prefix && self.source.table.rule(self.source.start).is_open_ended {
            self.find_prefix_end()?;
        }
        self.settings.before_start.map_or(Ok(()), |before_start| before_start(self))
    }

    /// Makes all decisions follow a whole tape, which is given last branch first.
    pub(crate) fn follow(&mut self, tape: Vec<Branch>) {
        self.decisions = Decisions { script: tape, is_whole: true, ..Decisions::default() };
    }

    /// Runs `work` with decisions of its own.
    pub(super) fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let decisions = core::mem::take(&mut self.decisions);
        let result = work(self);
        self.decisions = decisions;
        result
    }

    /// The branch to take at a choice that the key leaves contested, in a call that goes on at
    /// `after`. It may set the source's limit.
    #[inline]
    pub(crate) fn decide(
        &mut self,
        choice: ChoiceId,
        site: Site,
        next: Token,
        after: StateId,
    ) -> Result<Branch, Failure> {
        if let Some(branch) = self.scripted() {
            return Ok(branch);
        }
        let branch = self.find_branch(choice, site, next, after)?;
        self.decisions.taken += 1;
        Ok(branch)
    }

    /// As `decide`, if the branch is known already.
    #[inline]
    pub(crate) fn scripted(&mut self) -> Option<Branch> {
        let branch = self.decisions.script.pop()?;
        self.decisions.taken += 1;
        Some(branch)
    }

    /// Whether any branch that a lookahead automaton names is the one to take.
    #[inline]
    pub(crate) fn trusts_lookahead(&self) -> bool {
        self.aim() == Aim::First && self.settings.shortcuts.lookahead
    }

    /// Passes a contested choice at which the caller knows that only this branch can be right.
    #[inline]
    pub(crate) fn settle(&mut self, branch: Branch) -> Branch {
        self.decisions.taken += 1;
        self.decisions.script.pop().unwrap_or(branch)
    }

    fn find_branch(
        &mut self,
        choice: ChoiceId,
        site: Site,
        next: Token,
        after: StateId,
    ) -> Result<Branch, Failure> {
        let contest = self.source.table.contest(choice);
        let mut rivals = Rivals::ALL;
        if let Some(automaton) = contest.and_then(|contest| contest.lookahead.as_ref())
            && self.settings.shortcuts.lookahead
        {
            let ending = if self.aim() == Aim::Prefix { Ending::Anywhere } else { Ending::WithTheInput };
            match read_ahead(automaton, &mut self.source, site, next, ending).advice {
                Advice::Only(branch) => return Ok(branch),
                Advice::Fail => return Err(Failure::Syntax { at: next.start }),
                Advice::Best(branch) if self.aim() != Aim::Only => return Ok(branch),
                Advice::Open(left) if self.aim() != Aim::Only => rivals = left,
                Advice::Best(_) | Advice::Open(_) | Advice::ReadOn(_) => {}
            }
        }
        let question = contest.map(|contest| Question {
            contest,
            rivals,
            caller: contest.callers.iter().find(|caller| caller.next == after),
            site,
            need: if self.aim() == Aim::Only { Need::Only } else { Need::First },
        });
        self.search_for_branch(question)?.ok_or(Failure::Syntax { at: next.start })
    }

    #[inline(never)]
    fn search_for_branch(&mut self, question: Option<Question>) -> Result<Option<Branch>, Failure> {
        if self.aim() == Aim::Prefix {
            self.find_prefix_end()?;
        }
        if let Some(question) = question
            && self.settings.shortcuts.local_search
            && self.decisions.credit > -SPARE_STEPS
        {
            self.search_locally(question)?;
        }
        if self.decisions.script.is_empty() {
            self.find_whole_tape()?;
        }
        Ok(self.decisions.script.pop())
    }

    fn search_locally(&mut self, question: Question) -> Result<(), Failure> {
        let mut script = core::mem::take(&mut self.decisions.script);
        let (reached, steps) =
            self.with_search(|search, source| search.local(source, question, &mut script))?;
        let decisions = &mut self.decisions;
        decisions.credit +=
            if question.site.position < decisions.searched { -(steps as i64) } else { steps as i64 };
        decisions.searched = decisions.searched.max(reached);
        decisions.script = script;
        Ok(())
    }

    /// Makes sure that the script reaches to the end of the parse.
    #[inline]
    pub(crate) fn find_whole_tape(&mut self) -> Result<(), Failure> {
        if self.decisions.is_whole { Ok(()) } else { self.ask_for_whole_tape() }
    }

    #[cold]
    fn ask_for_whole_tape(&mut self) -> Result<(), Failure> {
        if self.aim() == Aim::Prefix {
            self.find_prefix_end()?;
        }
        let mut tape = if self.aim() == Aim::Only { self.only()? } else { self.first()? };
        tape.truncate(tape.len().saturating_sub(self.decisions.taken));
        (self.decisions.script, self.decisions.is_whole) = (tape, true);
        Ok(())
    }

    /// From here on, the prefix is a whole input that ends sooner.
    pub(crate) fn find_prefix_end(&mut self) -> Result<(), Failure> {
        let end = self.longest_prefix()?;
        self.source.set_limit(end);
        self.decisions.aim = Aim::First;
        Ok(())
    }
}
