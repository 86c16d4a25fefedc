//! Turns a hand-built parser's rules into a table, as the macro does at compile time: shared
//! beginnings are merged, and plain left recursion becomes a loop. No choice is predicted.

use alloc::{vec, vec::Vec};

use super::{
    analysis::{Analysis, Recursions},
    node::Matcher,
    program::{Program, Symbol},
};
use crate::{
    table::{
        Branch, ChoiceId, Form, Label, ListId, Mark, Recursion, Rule, RuleId, State, StateId, Table,
        Terminal, TerminalId, UNKNOWN,
    },
    text,
};

const KEYS: usize = UNKNOWN as usize + 1;

/// An alternative's number, and what is left of it.
type Line<'a> = (usize, &'a [Symbol]);

pub(super) struct States {
    pub table: Table,
    /// Which rules run as loops.
    pub loops: Vec<bool>,
    recursions: Vec<Recursion>,
    /// The number of branches that each row of predictions is for.
    rows: Vec<usize>,
}

impl States {
    pub fn new<I: ?Sized>(program: &Program<'_, I>) -> States {
        let analysis = Analysis::new(program);
        let Recursions { loops, others } = analysis.recursions();
        let table = Table {
            states: vec![State::Return].into(),
            names: program.rules.iter().map(|rule| rule.name.clone().into()).collect(),
            terminals: (0..program.terminals.len())
                .map(|terminal| describe(program.matcher(terminal)))
                .collect(),
            keys: KEYS,
            ..Table::default()
        };
        let mut states = States { table, loops, recursions: others, rows: Vec::new() };
        let is_opaque = |alternatives: &[Vec<Symbol>]| match alternatives {
            [only] => {
                matches!(only[..], [Symbol::Terminal(id)] if !matches!(program.matcher(id), Matcher::Literal(_)))
            }
            _ => false,
        };
        for (id, (rule, alternatives)) in program.rules.iter().zip(&analysis.rules).enumerate() {
            let label =
                if !rule.name.is_empty() && is_opaque(alternatives) { Label::Name } else { Label::None };
            let (entry, recursion) = (states.rule(id, rule.twin, alternatives), states.recursions[id]);
            states.table.rules.to_mut().push(Rule { entry, label, recursion, is_open_ended: true });
        }
        states
    }

    fn push(&mut self, state: State) -> StateId {
        self.table.states.to_mut().push(state);
        StateId(self.table.states.len() as u32 - 1)
    }

    fn rule(&mut self, id: usize, twin: usize, alternatives: &[Vec<Symbol>]) -> StateId {
        let lines = alternatives.iter().map(Vec::as_slice).enumerate();
        if !self.loops[id] {
            return self.trie(&lines.collect::<Vec<_>>(), StateId::RETURN);
        }
        let (mut rounds, bases): (Vec<Line<'_>>, Vec<Line<'_>>) =
            lines.partition(|(_, symbols)| symbols.first() == Some(&Symbol::Rule(twin)));
        rounds.iter_mut().for_each(|(_, symbols)| *symbols = &symbols[1..]);
        let again = self.push(State::Return);
        let after_round = self.push(State::Mark { mark: Mark::Operator { left: 1, right: 0 }, next: again });
        let round = self.trie(&rounds, after_round);
        let choice = self.choice(&[round, StateId::RETURN]);
        self.table.states.to_mut()[again.index()] = choice;
        let after_base = self.push(State::Mark { mark: Mark::Operator { left: 0, right: 0 }, next: again });
        self.trie(&bases, after_base)
    }

    fn trie(&mut self, lines: &[Line<'_>], exit: StateId) -> StateId {
        if let [(alternative, symbols)] = *lines {
            let first = symbols.iter().rfold(exit, |next, &symbol| self.step(symbol, next));
            return self.push(State::Mark { mark: Mark::Alternative(alternative as u32), next: first });
        }
        let mut branches = Vec::new();
        let mut seen = Vec::new();
        for &(_, symbols) in lines {
            if let Some(first) = symbols.first().filter(|first| !seen.contains(first)) {
                seen.push(first);
                let group: Vec<Line<'_>> =
                    lines.iter().copied().filter(|(_, other)| other.first() == Some(first)).collect();
                branches.push(if group.len() == 1 {
                    self.trie(&group, exit)
                } else {
                    let rests: Vec<Line<'_>> =
                        group.iter().map(|&(alternative, symbols)| (alternative, &symbols[1..])).collect();
                    let next = self.trie(&rests, exit);
                    self.step(*first, next)
                });
            }
        }
        for line in lines.iter().filter(|(_, symbols)| symbols.is_empty()) {
            branches.push(self.trie(&[*line], exit));
        }
        match branches[..] {
            [only] => only,
            _ => {
                let choice = self.choice(&branches);
                self.push(choice)
            }
        }
    }

    fn step(&mut self, symbol: Symbol, next: StateId) -> StateId {
        let can_jump =
            |rule: usize| next == StateId::RETURN && !matches!(self.recursions[rule], Recursion::Cyclic);
        let state = match symbol {
            Symbol::Terminal(terminal) => State::Terminal { terminal: TerminalId(terminal as u32), next },
            Symbol::Rule(rule) if can_jump(rule) => State::Jump { rule: RuleId(rule as u32) },
            Symbol::Rule(rule) => State::Call { rule: RuleId(rule as u32), next },
        };
        self.push(state)
    }

    fn choice(&mut self, branches: &[StateId]) -> State {
        let Table { predictions, candidates, lists, .. } = &mut self.table;
        let row = self.rows.iter().position(|&count| count == branches.len()).unwrap_or_else(|| {
            let end = candidates.len() + branches.len();
            assert!(end < usize::from(Table::CONTESTED) - 1, "a hand-built parser has too many alternatives");
            let code = Table::CONTESTED + candidates.len() as u16;
            predictions.to_mut().extend(code.to_le_bytes().repeat(KEYS));
            candidates
                .to_mut()
                .extend([branches.len() as Branch].into_iter().chain(0..branches.len() as Branch));
            self.rows.push(branches.len());
            self.rows.len() - 1
        });
        let list = ListId(lists.len() as u32);
        lists.to_mut().push(branches.len() as u32);
        lists.to_mut().extend(branches.iter().map(|state| state.0));
        State::Choice { choice: ChoiceId(row as u32), branches: list }
    }
}

fn describe<I: ?Sized>(matcher: &Matcher<'_, I>) -> Terminal {
    let (name, form, words) = match matcher {
        Matcher::Literal(text) => (
            text::quoted(text.as_bytes()),
            Form::Literal { bytes: text.clone().into_bytes().into(), is_caseless: false },
            vec![text.clone()],
        ),
        #[cfg(feature = "regex")]
        Matcher::Regex(pattern) => (pattern.name.clone(), Form::Opaque, pattern.samples.clone()),
        Matcher::Item(_) => ("a token".into(), Form::Opaque, Vec::new()),
    };
    let mut samples = Vec::new();
    for (length, word) in words.iter().filter_map(|word| Some((u16::try_from(word.len()).ok()?, word))) {
        samples.extend(length.to_le_bytes().into_iter().chain(word.bytes()));
    }
    Terminal { name: name.into(), form, keys: None, samples: samples.into() }
}
