//! The place at which two parses part, and what each does from there.

use super::{Context, events::Event, find::Find};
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
        let &Event::Branch { choice, .. } = find.parses[0].events.get(find.parting)? else { return None };
        let side = |side: usize| Side::new(context, &find.parses[side].events[find.parting..]);
        let rule = context.machine.states.choices[choice].rule;
        Some(Parting { context, find, choice, rule, sides: [side(0)?, side(1)?] })
    }

    pub fn origin(&self) -> &'a Origin<'a, 'a> {
        &self.context.machine.states.choices[self.choice].origin
    }

    /// Whether a rule is a copy of the one in which they part.
    pub fn is_copy(&self, rule: RuleId) -> bool {
        self.context.are_copies(rule, self.rule)
    }

    /// Whether an alternative is one of that rule's, rather than of a group in it.
    pub fn is_own(&self, leaf: &Alternative<'_>) -> bool {
        self.context.grammar.rules[self.rule].alternatives.iter().any(|own| own.id == leaf.id)
    }

    /// What a side takes, in words.
    pub fn branch(&self, side: usize) -> String {
        match self.sides[side].leaf {
            Some(leaf) => format!("`{}`", leaf.syntax),
            None => describe_branch(self.context.machine, self.choice, self.sides[side].branch),
        }
    }

    /// What each side takes, in fewer words, which always differ.
    pub fn remarks(&self) -> [String; 2] {
        if let Origin::Repetition(item) = self.origin() {
            return [format!("{} goes on", item.syntax), format!("{} stops", item.syntax)];
        }
        let (Some(a), Some(b)) = (self.sides[0].leaf, self.sides[1].leaf) else {
            return ["goes on".into(), "stops".into()];
        };
        let (first, second) = (a.syntax.to_string(), b.syntax.to_string());
        if first != second {
            return [format!("by {first}"), format!("by {second}")];
        }
        let (earlier, later) = (format!("by the earlier {first}"), format!("by the later {first}"));
        if a.id < b.id { [earlier, later] } else { [later, earlier] }
    }

    /// The call of the rule in which they part.
    pub fn caller(&self) -> Option<Holder<'a>> {
        let mut depth = 0;
        for event in self.find.parses[0].events[..self.find.parting].iter().rev() {
            match *event {
                Event::Enter { call, .. } if depth == 0 => return Holder::of(self.context, call?),
                Event::Enter { .. } => depth -= 1,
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
        let &Event::Branch { mut choice, branch } = events.first()? else { return None };
        let mut side = Side { events, branch, leaf: firsts(choice).get(branch).copied().flatten() };
        // Alternatives that begin alike part at further choices, which have lower numbers.
        for index in side.own_events() {
            if let Event::Branch { choice: inner, branch } = events[index]
                && inner < choice
                && let Some(leaf) = side.leaf
                && matches!(firsts(inner), [Some(first), ..] if first.id == leaf.id)
            {
                (choice, side.leaf) = (inner, firsts(inner)[branch]);
            }
        }
        Some(side)
    }

    /// The indexes of the events of its rule's own call, up to the exit.
    pub fn own_events(&self) -> Vec<usize> {
        let (mut own, mut depth) = (Vec::new(), 0);
        for (index, event) in self.events.iter().enumerate() {
            if depth == 0 {
                own.push(index);
            }
            match event {
                Event::Enter { .. } => depth += 1,
                Event::Exit if depth == 0 => break,
                Event::Exit => depth -= 1,
                _ => {}
            }
        }
        own
    }

    /// The index of the event that ends its operator or atom.
    pub fn mark(&self) -> usize {
        self.first_own(|event| matches!(event, Event::Operator(_)))
    }

    /// The index of the event that ends its rule.
    pub fn exit(&self) -> usize {
        self.first_own(|event| matches!(event, Event::Exit))
    }

    fn first_own(&self, is_it: fn(&Event) -> bool) -> usize {
        for index in self.own_events() {
            if is_it(&self.events[index]) {
                return index;
            }
        }
        self.events.len()
    }

    /// Where the last word before the event with this index ends; 0 if it has read none.
    pub fn reach(&self, index: usize) -> usize {
        for event in self.events[..index].iter().rev() {
            if let Event::Word { span, .. } = event {
                return span.end;
            }
        }
        0
    }

    /// The terminal of its first word that begins at this offset or later.
    pub fn word_from(&self, offset: usize) -> Option<TerminalId> {
        for event in self.events {
            if let Event::Word { terminal, span } = event
                && span.start >= offset
            {
                return Some(*terminal);
            }
        }
        None
    }
}

impl<'a> Holder<'a> {
    pub fn of(context: &'a Context<'a>, state: StateId) -> Option<Self> {
        let states = &context.machine.states;
        let (id, rule) = (states.calls.iter().find(|call| call.state == state)?.item, states.owners[state]);
        for alternative in &context.grammar.rules[rule].alternatives {
            for outer in &alternative.items {
                if let Some(item) = find_item(outer, id) {
                    return Some(Holder { rule, alternative, item });
                }
            }
        }
        None
    }

    /// The alternative, with a lookahead after the call.
    pub fn guarded(&self, refusal: &str) -> String {
        let call = self.item.syntax;
        self.alternative.syntax.with_replaced(call, &format!("({call} {refusal})"))
    }
}

/// The item with this id, if it is `outer` or inside it.
pub fn find_item<'a, 's>(outer: &'a Item<'s>, id: usize) -> Option<&'a Item<'s>> {
    let mut found = None;
    outer.walk(&mut |item| {
        if item.id == id {
            found = Some(item);
        }
    });
    found
}
