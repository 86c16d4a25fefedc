//! The place at which two parses part, and what each does from there.

use super::{Context, find::Find, parses::Event};
use crate::vecs::PushAll;
use crate::{
    analysis::{ChoiceId, Origin, StateId},
    check::conflict::describe_branch,
    lower::{Alternative, Item, RuleId},
    terminal::TerminalId,
};

pub struct Parting<'a> {
    pub context: &'a Context<'a>,
    pub find: &'a Find,
    pub choice: ChoiceId,
    pub rule: RuleId,
    pub sides: [Side<'a>; 2],
}

#[derive(Clone, Copy)]
pub struct Side<'a> {
    /// From its branch on.
    pub events: &'a [Event],
    pub branch: usize,
    /// The alternative that it comes to, unless it leaves a chain or the choice is of a repetition.
    pub leaf: Option<&'a Alternative<'a>>,
}

/// A call, with the alternative of its rule in which it stands.
#[derive(Clone, Copy)]
pub struct Holder<'a> {
    pub rule: RuleId,
    pub alternative: &'a Alternative<'a>,
    pub item: &'a Item<'a>,
}

impl<'a> Parting<'a> {
    pub fn new(context: &'a Context<'a>, find: &'a Find) -> Option<Self> {
        let &Event::Branch(choice, _) = find.parses[0].events.get(find.parting)? else { return None };
        let side = |side: usize| Side::new(context, &find.parses[side].events[find.parting..]);
        let rule = context.machine.states.choices[choice].rule;
        Some(Parting { context, find, choice, rule, sides: [side(0)?, side(1)?] })
    }

    pub fn origin(&self) -> &'a Origin<'a, 'a> {
        &self.context.machine.states.choices[self.choice].origin
    }

    /// What each side takes, in words.
    pub fn branches(&self) -> [String; 2] {
        self.sides.map(|side| match side.leaf {
            Some(leaf) => format!("`{}`", leaf.syntax),
            None => describe_branch(self.context.machine, self.choice, side.branch),
        })
    }

    /// The same in fewer words, which always differ.
    pub fn remarks(&self) -> [String; 2] {
        match (self.origin(), self.sides.map(|side| side.leaf)) {
            (Origin::Repetition(item), _) => {
                [format!("{} goes on", item.syntax), format!("{} stops", item.syntax)]
            }
            (_, [Some(a), Some(b)]) if a.syntax.to_string() != b.syntax.to_string() => {
                [a, b].map(|leaf| format!("by {}", leaf.syntax))
            }
            (_, [Some(a), Some(b)]) => {
                let names = if a.id < b.id { ["earlier", "later"] } else { ["later", "earlier"] };
                names.map(|name| format!("by the {name} {}", a.syntax))
            }
            _ => ["goes on".into(), "stops".into()],
        }
    }

    /// The call of the rule in which they part.
    pub fn caller(&self) -> Option<Holder<'a>> {
        let mut depth = 0;
        for event in self.find.parses[0].events[..self.find.parting].iter().rev() {
            match *event {
                Event::Enter(_, state) if depth == 0 => return Holder::of(self.context, state?),
                Event::Enter(..) => depth -= 1,
                Event::Exit => depth += 1,
                _ => {}
            }
        }
        None
    }
}

impl<'a> Side<'a> {
    /// The first of the events is a branch.
    pub fn new(context: &'a Context<'a>, events: &'a [Event]) -> Option<Self> {
        let firsts = |choice: ChoiceId| match &context.machine.states.choices[choice].origin {
            Origin::Alternatives(firsts) => &firsts[..],
            Origin::Repetition(_) => &[],
        };
        let &Event::Branch(mut choice, branch) = events.first()? else { return None };
        let mut side = Side { events, branch, leaf: firsts(choice).get(branch).copied().flatten() };
        // Alternatives that begin alike part at further choices, which have lower numbers.
        for (_, event) in side.own_events() {
            if let (&Event::Branch(inner, branch), Some(leaf)) = (event, side.leaf)
                && inner < choice
                && firsts(inner).first().copied().flatten().is_some_and(|first| first.id == leaf.id)
            {
                (choice, side.leaf) = (inner, firsts(inner)[branch]);
            }
        }
        Some(side)
    }

    /// The events of its rule's own call up to the exit, each with its index.
    pub fn own_events(&self) -> Vec<(usize, &'a Event)> {
        let (mut own, mut depth) = (Vec::new(), 0);
        for (index, event) in self.events.iter().enumerate() {
            own.push_all((depth == 0).then_some((index, event)));
            depth += i32::from(matches!(event, Event::Enter(..))) - i32::from(*event == Event::Exit);
            if depth < 0 {
                break;
            }
        }
        own
    }

    /// The index of the first of its own events that `is_it`.
    pub fn index_of(&self, is_it: fn(&Event) -> bool) -> usize {
        self.own_events()
            .into_iter()
            .find(|(_, event)| is_it(event))
            .map_or(self.events.len(), |(index, _)| index)
    }

    /// Where the last word before the event with this index ends; 0 if it has read none.
    pub fn reach(&self, index: usize) -> usize {
        let end = |event: &Event| if let Event::Word(_, span) = event { Some(span.end) } else { None };
        self.events[..index].iter().rev().find_map(end).unwrap_or(0)
    }

    /// The terminal of its first word that begins at this offset or later.
    pub fn word_from(&self, offset: usize) -> Option<TerminalId> {
        self.events.iter().find_map(|event| match event {
            Event::Word(id, span) if span.start >= offset => Some(*id),
            _ => None,
        })
    }
}

impl<'a> Holder<'a> {
    pub fn of(context: &'a Context<'a>, call: StateId) -> Option<Self> {
        let states = &context.machine.states;
        let (&(id, _), rule) = (states.calls.iter().find(|&&(_, state)| state == call)?, states.owners[call]);
        context.grammar.rules[rule].alternatives.iter().find_map(|alternative| {
            let mut found = None;
            for outer in &alternative.items {
                outer.walk(&mut |item| found = found.or((item.id == id).then_some(item)));
            }
            Some(Holder { rule, alternative, item: found? })
        })
    }
}
