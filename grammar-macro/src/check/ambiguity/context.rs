//! What all ways to look for an ambiguity need to know of the grammar.

use crate::{
    analysis::{Facts, Machine, Shortest, State, StateId, Way},
    check::example::{MAX_COST, Piece, pieces},
    graph,
    lower::{Grammar, RuleId},
    report::Lint,
    terminal::TerminalId,
    vecs::CollectVec,
};

pub struct Context<'a> {
    pub grammar: &'a Grammar<'a>,
    pub facts: &'a Facts,
    pub machine: &'a Machine<'a, 'a>,
    pub shortest: Shortest<'a>,
    /// For each rule, the states that call it.
    pub sites: Vec<Vec<StateId>>,
    /// For each rule, whether each of its matches is one terminal.
    pub is_token: Vec<bool>,
    /// A rule is higher than those that it can begin with, unless they can begin with it too.
    pub heights: Vec<usize>,
    /// The terminals that are a `@scan`.
    pub scans: Vec<TerminalId>,
    pub has_conditions: bool,
}

/// A whole input that has yet to be spelled.
pub struct Sentence {
    pub start: RuleId,
    pub pieces: Vec<Piece>,
}

impl<'a> Context<'a> {
    pub fn new(grammar: &'a Grammar<'a>, facts: &'a Facts, machine: &'a Machine<'a, 'a>) -> Self {
        let (rules, terminals) = (0..grammar.rules.len(), &grammar.terminals.all);
        let mut context = Context {
            grammar,
            facts,
            machine,
            shortest: Shortest::new(grammar, &machine.states),
            sites: machine.states.call_sites(),
            is_token: vec![false; rules.len()],
            heights: vec![0; rules.len()],
            scans: (0..terminals.len()).filter(|&id| terminals[id].scan().is_some()).collect_vec(),
            has_conditions: machine.states.has_conditions(),
        };
        for (height, &rule) in
            graph::search(&facts.left_callees(grammar), rules, |_, _| ()).iter().enumerate()
        {
            context.heights[rule] = height;
            context.is_token[rule] = context.reads_one_token(machine.states.entries[rule]);
        }
        context
    }

    fn reads_one_token(&self, entry: StateId) -> bool {
        let (states, mut todo) = (&self.machine.states.all, vec![entry]);
        while let Some(state) = todo.pop() {
            let next = match states[state] {
                State::Terminal { terminal, next } if !self.grammar.terminals.all[terminal].is_nullable() => {
                    next
                }
                State::Call { rule, next } if self.is_token[rule] => next,
                State::Choice { .. } => {
                    todo.append(&mut states[state].successors());
                    continue;
                }
                _ => return false,
            };
            if !matches!(states[next], State::Return) {
                return false;
            }
        }
        true
    }

    /// Whether a warning about this rule is wanted.
    pub fn is_checked(&self, rule: RuleId) -> bool {
        self.facts.reachable[rule]
            && !self.grammar.syntax.allows(Some(self.grammar.rules[rule].syntax), Lint::Ambiguous)
    }

    /// Whether the two are copies of one rule, as it is written.
    pub fn are_copies(&self, a: RuleId, b: RuleId) -> bool {
        std::ptr::eq(self.grammar.rules[a].syntax, self.grammar.rules[b].syntax)
    }

    /// Whether a short whole input passes this state.
    pub fn is_near(&self, state: StateId) -> bool {
        let Shortest { from_start, to_end, around, .. } = &self.shortest;
        let around = around[self.machine.states.owners[state]].cost;
        from_start[state].cost.saturating_add(to_end[state]).saturating_add(around) <= MAX_COST
    }

    /// The shortest way from the start of its rule to a state that `is_near`.
    pub fn lead(&self, state: StateId) -> Way {
        let mut way = Way::new();
        self.shortest.lead(state, &mut way);
        way
    }

    /// The shortest way through its rule that passes a state that `is_near`.
    pub fn through(&self, state: StateId) -> Way {
        let mut way = self.lead(state);
        self.shortest.finish(state, &mut way);
        way
    }

    /// The shortest way from a state that `is_near` to the end of its rule.
    pub fn rest(&self, state: StateId) -> Way {
        let mut way = Way::new();
        self.shortest.finish(state, &mut way);
        way
    }

    /// The shortest whole input in which a rule matches these pieces.
    pub fn sentence(&self, rule: RuleId, own: &[Piece]) -> Sentence {
        let around = self.shortest.surroundings(rule);
        let mut all = pieces(&around.before);
        all.extend_from_slice(own);
        all.append(&mut pieces(&around.after));
        Sentence { start: around.start, pieces: all }
    }

    /// The shortest whole input in which a rule goes on with these pieces from a state that `is_near`.
    pub fn sentence_from(&self, state: StateId, own: &[Piece]) -> Sentence {
        let mut all = pieces(&self.lead(state));
        all.extend_from_slice(own);
        self.sentence(self.machine.states.owners[state], &all)
    }
}
