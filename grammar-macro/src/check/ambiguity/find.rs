//! Checks the inputs that are proposed, and words the warnings.

use std::collections::HashSet;

use super::{
    Context, Sentence,
    cure::{self, Subject},
    drawing,
    parses::{Event, Parse, Parses},
    parting::Parting,
};
use crate::{
    analysis::ChoiceId,
    check::example::{Example, Speller},
    lower::RuleId,
    report::Mistake,
    sort,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// The input has no two parses that part where they were to.
    Refuted,
    /// It has, for a reason that needs no more warning.
    Known,
    New,
}

pub struct Finds<'a> {
    context: &'a Context<'a>,
    pub speller: Speller<'a>,
    subjects: HashSet<Subject>,
    inputs: HashSet<String>,
    mistakes: Vec<(RuleId, Mistake)>,
}

/// Two parses of one input, the preferred one first.
pub struct Find {
    pub parses: [Parse; 2],
    /// The index of the first event in which they differ.
    pub parting: usize,
    /// Whether no other parse comes before them.
    is_first: bool,
}

impl<'a> Finds<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        let speller = Speller::new(&context.grammar.terminals, &context.machine.states);
        Finds { context, speller, subjects: HashSet::new(), inputs: HashSet::new(), mistakes: Vec::new() }
    }

    /// In the order of the rules.
    pub fn mistakes(&mut self) -> Vec<(RuleId, Mistake)> {
        sort::by_key(&mut self.mistakes, |&(rule, _)| rule as u64);
        std::mem::take(&mut self.mistakes)
    }

    /// Looks for two parses that part at a choice that `is_wanted`, and adds to the `work`.
    pub fn examine(
        &mut self,
        sentence: &Sentence,
        is_wanted: &dyn Fn(ChoiceId) -> bool,
        work: &mut usize,
    ) -> Outcome {
        let mut tried = None;
        for full in [false, true] {
            *work += 4;
            let example = self.speller.spell(&sentence.pieces, full);
            let Some(example) =
                example.filter(|example| tried.replace(example.length()) != Some(example.length()))
            else {
                continue;
            };
            let parses = &mut Parses::new(self.context, sentence.start, &example);
            *work += parses.size();
            if let Some(find) = Find::among(parses, is_wanted) {
                return self.report(&find, &example);
            }
        }
        Outcome::Refuted
    }

    fn report(&mut self, find: &Find, example: &Example) -> Outcome {
        let (context, grammar) = (self.context, self.context.grammar);
        let Some(parting) = Parting::new(context, find) else { return Outcome::Refuted };
        if let Some(side) = find.parses.iter().position(|parse| parse.circle().is_some()) {
            self.report_circle(&parting, side, example);
            return Outcome::Refuted;
        }
        let cure = cure::of(&parting);
        if !context.is_checked(cure.rule) {
            return Outcome::Known;
        }
        let input = example.show(&grammar.terminals, 0..example.length());
        let [first, second] = drawing::both(context, example, &parting);
        let [a, b] = parting.branches();
        let enters_cycle =
            |event: &Event| matches!(event, &Event::Enter(rule, _) if context.facts.cyclic[rule]);
        let verdict = if find.parses.iter().flat_map(|parse| &parse.events).any(enters_cycle) {
            "`parse_tree` shows which one `parse` takes"
        } else if find.is_first {
            "`parse` takes the first"
        } else {
            "of these two, `parse` prefers the first"
        };
        let mistake = Mistake::new(cure.place, format!("the input {input} has two parses"))
            .line(format!("    {first}"))
            .line(format!("    {second}"))
            .note(format!(
                "they part in `{}`, where the first takes {a} and the second {b}; {verdict}",
                grammar.rules[parting.rule].name
            ));
        let mistake = cure.reason.iter().fold(mistake, Mistake::note).help(cure.help);
        self.add(cure.rule, cure.subject, input, mistake)
    }

    /// The parse of one side goes round.
    fn report_circle(&mut self, parting: &Parting<'_>, side: usize, example: &Example) {
        let (context, parses) = (self.context, &parting.find.parses);
        let Some(rule) = parses[side]
            .circle()
            .filter(|&rule| context.is_checked(rule) && parses[1 - side].circle().is_none())
        else {
            return;
        };
        let (own, input) =
            (&context.grammar.rules[rule], example.show(&context.grammar.terminals, 0..example.length()));
        let way =
            parting.sides[side].leaf.map_or(format!("`{}`", own.name), |leaf| format!("`{}`", leaf.syntax));
        let mistake = Mistake::new(
            own.syntax.name.span(),
            format!(
                "`{}` can derive itself without reading anything, so the input {input} has trees without end",
                own.name
            ),
        )
        .line(format!("    {}", drawing::one(context, example, &parses[1 - side].events)))
        .line(format!("    {}", drawing::one(context, example, &parses[side].events)))
        .note("a parser gives only those that do not go round, as the first, and needs the chart for it")
        .help(format!("make {way} read something of its own, or remove it"));
        self.add(rule, Subject::of(own.syntax, usize::MAX - 1), format!("{input} goes round"), mistake);
    }

    /// Keeps a warning, unless there is one with this subject or this input.
    pub fn add(&mut self, rule: RuleId, subject: Subject, input: String, mistake: Mistake) -> Outcome {
        if self.inputs.contains(&input) || !self.subjects.insert(subject) {
            return Outcome::Known;
        }
        self.inputs.insert(input);
        self.mistakes.push((rule, mistake));
        Outcome::New
    }
}

impl Find {
    fn among(parses: &mut Parses<'_>, is_wanted: &dyn Fn(ChoiceId) -> bool) -> Option<Find> {
        const MOST_DETOURS: usize = 8;
        let first = parses.first()?;
        if let Some(find) = Find::beside(&first, parses, is_wanted) {
            return Some(Find { is_first: !parses.is_unsure, ..find });
        }
        // Another ambiguity may keep the first parse from the choice.
        (0..first.forks.len().min(MOST_DETOURS))
            .find_map(|fork| Find::beside(&parses.other(&first, fork)?, parses, is_wanted))
    }

    /// A parse, and one that takes a later branch at one of its forks.
    fn beside(parse: &Parse, parses: &mut Parses<'_>, is_wanted: &dyn Fn(ChoiceId) -> bool) -> Option<Find> {
        const MOST_FORKS: usize = 8;
        let forks =
            parse.forks.iter().enumerate().filter(|(_, fork)| is_wanted(fork.choice)).take(MOST_FORKS);
        let mut finds = forks.filter_map(|(index, fork)| {
            let mut pair = [parse.clone(), parses.other(parse, index)?];
            let is_later = pair[1].forks[index].taken > fork.taken;
            if !is_later {
                pair.reverse();
            }
            Some(Find { parses: pair, parting: fork.event, is_first: false })
        });
        let is_real = |find: &Find| find.parses.iter().all(|parse| parse.circle().is_none());
        let first = finds.next()?;
        Some(if is_real(&first) { first } else { finds.find(is_real).unwrap_or(first) })
    }
}
