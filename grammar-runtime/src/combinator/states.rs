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
        let (mut rounds, mut bases) = (Vec::new(), Vec::new());
        for (alternative, symbols) in alternatives.iter().enumerate() {
            let is_round = self.loops[id] && symbols.first() == Some(&Symbol::Rule(twin));
            if is_round { &mut rounds } else { &mut bases }.push((alternative, &symbols[..]));
        }
        if !self.loops[id] {
            return self.trie(&bases, StateId::RETURN);
        }
        let again = self.push(State::Return);
        let after_round = self.push(State::Mark { mark: Mark::Operator { left: 1, right: 0 }, next: again });
        let round = self.trie_of_rests(rounds, after_round);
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
            if let Some(&first) = symbols.first()
                && !seen.contains(&first)
            {
                seen.push(first);
                branches.push(self.branch(first, lines, exit));
            }
        }
        for &(alternative, symbols) in lines {
            if symbols.is_empty() {
                branches.push(self.trie(&[(alternative, symbols)], exit));
            }
        }
        match branches[..] {
            [only] => only,
            _ => {
                let choice = self.choice(&branches);
                self.push(choice)
            }
        }
    }

    /// The states for those of the lines that begin with `first`.
    fn branch(&mut self, first: Symbol, lines: &[Line<'_>], exit: StateId) -> StateId {
        let mut group = Vec::new();
        for &(alternative, symbols) in lines {
            if symbols.first() == Some(&first) {
                group.push((alternative, symbols));
            }
        }
        if group.len() == 1 {
            return self.trie(&group, exit);
        }
        let next = self.trie_of_rests(group, exit);
        self.step(first, next)
    }

    /// The `trie` of some lines without their first symbols.
    fn trie_of_rests(&mut self, mut lines: Vec<Line<'_>>, exit: StateId) -> StateId {
        for (_, symbols) in &mut lines {
            *symbols = &symbols[1..];
        }
        self.trie(&lines, exit)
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
        let (choice, lists) = (self.row(branches.len()), self.table.lists.to_mut());
        let list = ListId(lists.len() as u32);
        lists.push(branches.len() as u32);
        for state in branches {
            lists.push(state.0);
        }
        State::Choice { choice, branches: list }
    }

    /// The row of predictions that leaves all of so many branches open, whatever the key.
    fn row(&mut self, branches: usize) -> ChoiceId {
        if let Some(row) = self.rows.iter().position(|&count| count == branches) {
            return ChoiceId(row as u32);
        }
        let candidates = self.table.candidates.to_mut();
        let end = candidates.len() + branches;
        assert!(end < usize::from(Table::CONTESTED) - 1, "a hand-built parser has too many alternatives");
        let code = Table::CONTESTED + candidates.len() as u16;
        self.table.predictions.to_mut().extend(code.to_le_bytes().repeat(KEYS));
        candidates.push(branches as Branch);
        candidates.extend(0..branches as Branch);
        self.rows.push(branches);
        ChoiceId(self.rows.len() as u32 - 1)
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
    for word in &words {
        if let Ok(length) = u16::try_from(word.len()) {
            samples.extend_from_slice(&length.to_le_bytes());
            samples.extend_from_slice(word.as_bytes());
        }
    }
    Terminal { name: name.into(), form, keys: None, samples: samples.into() }
}
