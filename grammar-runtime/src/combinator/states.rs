//! Turns a hand-built parser's rules into a table, as the macro does at compile time: shared
//! beginnings are merged, and plain left recursion becomes a loop. No choice is predicted.

use alloc::{vec, vec::Vec};

use super::{
    analysis::{Analysis, Recursion},
    node::Matcher,
    program::{Program, Symbol},
};
use crate::{
    scan::Words,
    table::{Form, Mark, Mode, RETURN, Rule, State, StateId, Table, Terminal, UNKNOWN},
    text,
};

const KEYS: usize = UNKNOWN as usize + 1;

/// An alternative's number, and what is left of it.
type Line<'a> = (usize, &'a [Symbol]);

#[derive(Default)]
pub(super) struct States {
    states: Vec<State>,
    rules: Vec<Rule>,
    terminals: Vec<Terminal>,
    lists: Vec<u32>,
    predictions: Vec<u8>,
    contests: Vec<u16>,
    /// The number of branches that each row of predictions is for.
    rows: Vec<usize>,
    /// Which rules run as loops.
    pub loops: Vec<bool>,
    cyclic: Vec<bool>,
}

impl States {
    pub fn new<I: ?Sized>(program: &Program<'_, I>) -> States {
        let analysis = Analysis::new(program);
        let Recursion { loops, cyclic, engine } = analysis.recursion();
        let terminals =
            (0..program.terminals.len()).map(|terminal| describe(program.matcher(terminal))).collect();
        let mut states =
            States { states: vec![State::Return], terminals, loops, cyclic, ..States::default() };
        for (id, (rule, alternatives)) in program.rules.iter().zip(&analysis.rules).enumerate() {
            let is_opaque = |symbols: &[Symbol]| matches!(*symbols, [Symbol::Terminal(terminal)] if !matches!(program.matcher(terminal), Matcher::Literal(_)));
            let label = (!rule.name.is_empty() && alternatives.len() == 1 && is_opaque(&alternatives[0]))
                .then(|| rule.name.clone().into());
            let entry = states.rule(id, rule.twin, alternatives);
            states.rules.push(Rule {
                name: rule.name.clone().into(),
                label,
                entry,
                cyclic: states.cyclic[id],
                is_bracketed: false,
                engine,
            });
        }
        states
    }

    pub fn table(&self, mode: Mode) -> Table<'_> {
        let States { states, rules, terminals, lists, contests, .. } = self;
        Table {
            mode,
            states,
            rules,
            terminals,
            skips: &[],
            lists,
            keys: KEYS,
            first: &[],
            predictions: Words::new(&self.predictions),
            contests,
            moves: &[],
            shortcuts: Words::new(&[]),
        }
    }

    fn push(&mut self, state: State) -> StateId {
        self.states.push(state);
        self.states.len() as StateId - 1
    }

    fn rule(&mut self, id: usize, twin: usize, alternatives: &[Vec<Symbol>]) -> StateId {
        let lines = alternatives.iter().map(Vec::as_slice).enumerate();
        if !self.loops[id] {
            return self.trie(&lines.collect::<Vec<_>>(), RETURN);
        }
        let (mut rounds, bases): (Vec<Line<'_>>, Vec<Line<'_>>) =
            lines.partition(|(_, symbols)| symbols.first() == Some(&Symbol::Rule(twin)));
        rounds.iter_mut().for_each(|(_, symbols)| *symbols = &symbols[1..]);
        let again = self.push(State::Return);
        let after_round = self.push(State::Mark(Mark::Operator(1, 0), again));
        let round = self.trie(&rounds, after_round);
        self.states[again as usize] = self.choice(&[round, RETURN]);
        let after_base = self.push(State::Mark(Mark::Operator(0, 0), again));
        self.trie(&bases, after_base)
    }

    fn trie(&mut self, lines: &[Line<'_>], exit: StateId) -> StateId {
        if let [(alternative, symbols)] = *lines {
            let first = symbols.iter().rfold(exit, |next, &symbol| self.step(symbol, next));
            return self.push(State::Mark(Mark::Alternative(alternative as u32), first));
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
        self.push(match symbol {
            Symbol::Terminal(terminal) => State::Terminal(terminal as u32, next),
            Symbol::Rule(rule) if next == RETURN && !self.cyclic[rule] => State::Jump(rule as u32),
            Symbol::Rule(rule) => State::Call(rule as u32, next),
        })
    }

    fn choice(&mut self, branches: &[StateId]) -> State {
        let row = self.rows.iter().position(|&count| count == branches.len()).unwrap_or_else(|| {
            let end = self.contests.len() + branches.len();
            assert!(end < usize::from(Table::CONTESTED) - 1, "a hand-built parser has too many alternatives");
            let code = Table::CONTESTED + self.contests.len() as u16;
            self.predictions.extend(code.to_le_bytes().repeat(KEYS));
            self.contests.extend([branches.len() as u16].into_iter().chain(0..branches.len() as u16));
            self.rows.push(branches.len());
            self.rows.len() - 1
        });
        let list = self.lists.len() as u32;
        self.lists.push(branches.len() as u32);
        self.lists.extend(branches);
        State::Choice(row as u32, list)
    }
}

fn describe<I: ?Sized>(matcher: &Matcher<'_, I>) -> Terminal {
    let (name, form, words) = match matcher {
        Matcher::Literal(text) => (
            text::quoted(text.as_bytes()),
            Form::Literal(text.clone().into_bytes().into(), false),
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
    Terminal { name: name.into(), form, keys: &[], samples: samples.into() }
}
