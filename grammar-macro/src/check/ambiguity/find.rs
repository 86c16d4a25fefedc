//! Checks the inputs that are proposed, and words the warnings.

use super::{
    Context, Sentence,
    cure::{self, Subject},
    drawing,
    events::{Event, Parse},
    parses::Parses,
    parting::Parting,
};
use crate::{
    analysis::ChoiceId,
    check::example::{Example, Filling, Speller},
    hash::Set,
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
    subjects: Set<Subject>,
    inputs: Set<String>,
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
        Finds { context, speller, subjects: Set::default(), inputs: Set::default(), mistakes: Vec::new() }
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
        for filling in [Filling::Least, Filling::Full] {
            *work += 4;
            let Some(example) = self.speller.spell(&sentence.pieces, filling) else { continue };
            if tried == Some(example.length()) {
                continue;
            }
            tried = Some(example.length());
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
        match [find.parses[0].circle(), find.parses[1].circle()] {
            [None, None] => {}
            [Some(rule), None] => return self.report_circle(&parting, 0, rule, example),
            [None, Some(rule)] => return self.report_circle(&parting, 1, rule, example),
            [Some(_), Some(_)] => return Outcome::Refuted,
        }
        let cure = cure::of(&parting);
        if !context.is_checked(cure.rule) {
            return Outcome::Known;
        }
        let input = example.show(&grammar.terminals);
        let [first, second] = drawing::both(context, example, &parting);
        let (a, b, verdict) = (parting.branch(0), parting.branch(1), find.verdict(context));
        let mut mistake = Mistake::new(cure.place, format!("the input {input} has two parses"))
            .line(format!("    {first}"))
            .line(format!("    {second}"))
            .note(format!(
                "they part in `{}`, where the first takes {a} and the second {b}; {verdict}",
                grammar.rules[parting.rule].name
            ));
        if let Some(reason) = cure.reason {
            mistake = mistake.note(reason);
        }
        self.add(cure.rule, cure.subject, input, mistake.help(cure.help))
    }

    /// The parse of one side goes round in a rule. That is no second parse, so the input is still refuted.
    fn report_circle(
        &mut self,
        parting: &Parting<'_>,
        side: usize,
        rule: RuleId,
        example: &Example,
    ) -> Outcome {
        let (context, parses) = (self.context, &parting.find.parses);
        if !context.is_checked(rule) {
            return Outcome::Refuted;
        }
        let (own, input) = (&context.grammar.rules[rule], example.show(&context.grammar.terminals));
        let way = match parting.sides[side].leaf {
            Some(leaf) => leaf.syntax.to_string(),
            None => own.name.clone(),
        };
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
        .help(format!("make `{way}` read something of its own, or remove it"));
        self.add(rule, Subject::circle(own.syntax), format!("{input} goes round"), mistake);
        Outcome::Refuted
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
    /// Which of the two the parser takes, in words.
    fn verdict(&self, context: &Context<'_>) -> &'static str {
        for parse in &self.parses {
            for event in &parse.events {
                if matches!(*event, Event::Enter { rule, .. } if context.facts.cyclic[rule]) {
                    return "`parse_tree` shows which one `parse` takes";
                }
            }
        }
        if self.is_first { "`parse` takes the first" } else { "of these two, `parse` prefers the first" }
    }

    fn among(parses: &mut Parses<'_>, is_wanted: &dyn Fn(ChoiceId) -> bool) -> Option<Find> {
        const MOST_DETOURS: usize = 8;
        let first = parses.first()?;
        if let Some(find) = Find::beside(&first, parses, is_wanted) {
            return Some(Find { is_first: !parses.is_unsure, ..find });
        }
        // Another ambiguity may keep the first parse from the choice.
        for fork in 0..first.forks.len().min(MOST_DETOURS) {
            if let Some(detour) = parses.other(&first, fork)
                && let Some(find) = Find::beside(&detour, parses, is_wanted)
            {
                return Some(find);
            }
        }
        None
    }

    /// A parse, and one that takes another branch at one of its forks. Two that do not go round are preferred.
    fn beside(parse: &Parse, parses: &mut Parses<'_>, is_wanted: &dyn Fn(ChoiceId) -> bool) -> Option<Find> {
        const MOST_FORKS: usize = 8;
        let (mut tried, mut circular) = (0, None);
        for (index, fork) in parse.forks.iter().enumerate() {
            if !is_wanted(fork.choice) {
                continue;
            }
            tried += 1;
            if tried > MOST_FORKS {
                break;
            }
            let Some(other) = parses.other(parse, index) else { continue };
            let is_real = parse.circle().is_none() && other.circle().is_none();
            let is_later = other.forks[index].taken > fork.taken;
            let pair = if is_later { [parse.clone(), other] } else { [other, parse.clone()] };
            let find = Find { parses: pair, parting: fork.event, is_first: false };
            if is_real {
                return Some(find);
            }
            circular.get_or_insert(find);
        }
        circular
    }
}
