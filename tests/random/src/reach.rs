//! Where the items of a grammar can end in one input: the first half of the naive reference.

use std::{
    cell::{Cell, RefCell},
    collections::{BTreeMap, BTreeSet},
};

use crate::{
    models::grammar::{Alternative, Item, Length, Lexer, Terminal},
    prepared::Prepared,
    reading::{Env, Text},
};

/// Offsets at which the last terminal ended.
pub type Ends = BTreeSet<usize>;

pub struct Reach<'a> {
    pub text: Text<'a>,
    /// Where each rule can end, from each place at which it is called.
    ends: RefCell<BTreeMap<(usize, usize, Env), Ends>>,
    /// The name of all that was wanted in vain, with its place, and how far partial parses got.
    failures: RefCell<BTreeSet<(usize, String)>>,
    pub furthest: Cell<usize>,
    /// What a lookahead reads does not count for those.
    is_looking: Cell<bool>,
}

impl<'a> Reach<'a> {
    pub fn new(prepared: &'a Prepared<'a>, input: &'a str) -> Self {
        let (ends, failures, furthest, is_looking) = Default::default();
        let reach = Reach { text: Text { prepared, input }, ends, failures, furthest, is_looking };
        reach.prefix_ends();
        loop {
            let before = reach.ends.borrow().clone();
            for (rule, from, env) in before.keys().cloned() {
                let ends = reach.of_rule(rule, from, &env);
                reach.ends.borrow_mut().insert((rule, from, env), ends);
            }
            if *reach.ends.borrow() == before {
                return reach;
            }
        }
    }

    pub fn start(&self) -> Env {
        let grammar = self.text.prepared.grammar;
        let lexer = grammar.lexer_of(0, grammar.default_lexer());
        Env { lexer, margin: 0, end: self.text.input.len(), labels: BTreeMap::new() }
    }

    /// The offsets at which a prefix that parses ends.
    pub fn prefix_ends(&self) -> Ends {
        self.of(&Item::Rule(0), 0, &self.start())
    }

    /// Those of them after which there is only skipped text.
    pub fn whole_ends(&self) -> Ends {
        let Env { lexer, end, .. } = self.start();
        self.prefix_ends().into_iter().filter(|&at| self.text.token(lexer, at, end).0 == end).collect()
    }

    /// What is expected at the syntax error.
    pub fn expected(&self) -> Vec<String> {
        let (furthest, may_end) = (self.furthest.get(), self.prefix_ends().contains(&self.furthest.get()));
        let failures = self.failures.borrow();
        let failed = failures.iter().filter(|(at, _)| *at == furthest).map(|(_, name)| name.clone());
        failed.chain(may_end.then(|| "end of input".into())).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The environment inside a rule or a group, if it can be entered.
    pub fn inside(&self, item: &Item, from: usize, env: &Env) -> Option<Env> {
        let (grammar, mut inner) = (self.text.prepared.grammar, env.clone());
        match item {
            Item::Rule(rule) => {
                (inner.lexer, inner.labels) = (grammar.lexer_of(*rule, env.lexer), BTreeMap::new())
            }
            Item::With(lexer, _) => inner.lexer = *lexer,
            Item::Indent(_) => {
                inner.margin = self
                    .column(std::slice::from_ref(item), from, env)
                    .filter(|&column| column > env.margin)?
            }
            Item::Sized(length, _) => inner.end = self.read(&Item::Take(*length), from, env)?,
            _ => {}
        }
        Some(inner)
    }

    /// The column of the first terminal of the items.
    fn column(&self, items: &[Item], at: usize, env: &Env) -> Option<usize> {
        let grammar = self.text.prepared.grammar;
        let items = if let [indent @ Item::Indent(_)] = items {
            &[Item::Group(indent.cases().into())]
        } else {
            items
        };
        let lexers: Vec<Lexer> =
            grammar.first_lexers(items, env.lexer, 2 * grammar.rules.len()).into_iter().collect();
        self.text.column(&lexers, at, env)
    }

    fn of_rule(&self, rule: usize, from: usize, env: &Env) -> Ends {
        let alternatives = &self.text.prepared.grammar.rules[rule];
        if let [Alternative { items, .. }] = &alternatives[..]
            && let [regex @ Item::Terminal(Terminal::Regex(_))] = &items[..]
        {
            return self.advance(self.read_as(regex, from, env, format!("r{rule}")));
        }
        alternatives.iter().flat_map(|one| self.of_rest(one, 0, from, env)).collect()
    }

    fn of_rest(&self, one: &Alternative, index: usize, from: usize, env: &Env) -> Ends {
        if index == one.items.len() {
            return Ends::from([from]);
        }
        let ends = self.of_step(one, index, from, env).into_iter();
        ends.flat_map(|to| self.of_rest(one, index + 1, to, &self.after(one, index, from, to, env))).collect()
    }

    /// Where an item of an alternative can end.
    pub fn of_step(&self, one: &Alternative, index: usize, from: usize, env: &Env) -> Ends {
        match &one.items[index] {
            Item::Aligned => self.aligned(&one.items[index..], from, env),
            item => self.of(item, from, env),
        }
    }

    fn aligned(&self, items: &[Item], at: usize, env: &Env) -> Ends {
        (self.column(items, at, env) == Some(env.margin)).then_some(at).into_iter().collect()
    }

    /// The environment after an item of an alternative.
    pub fn after(&self, one: &Alternative, index: usize, from: usize, to: usize, env: &Env) -> Env {
        let mut env = env.clone();
        env.labels.insert((one.tag, index), (from, to, env.lexer));
        env
    }

    fn read(&self, item: &Item, from: usize, env: &Env) -> Option<usize> {
        let name = match *item {
            Item::Take(length) => match self.text.length(length, env) {
                1 => "1 byte".into(),
                length => format!("{length} bytes"),
            },
            Item::Same(label) => format!("{:?}", self.text.text_of(label, env)),
            Item::Terminal(Terminal::Any) => "any token".into(),
            _ => item.terminal()?.written(),
        };
        self.read_as(item, from, env, name)
    }

    fn read_as(&self, item: &Item, from: usize, env: &Env, name: String) -> Option<usize> {
        let end = self.text.read(item, from, env).map(|span| span.end);
        if end.is_none() && !self.is_looking.get() {
            self.failures.borrow_mut().insert((from, name));
        }
        end
    }

    fn advance(&self, end: Option<usize>) -> Ends {
        if !self.is_looking.get() {
            self.furthest.set(self.furthest.get().max(end.unwrap_or(0)));
        }
        end.into_iter().collect()
    }

    /// Where the item can end, as far as is known yet.
    pub fn of(&self, item: &Item, from: usize, env: &Env) -> Ends {
        let then = |starts: &Ends, item: &Item| -> Ends {
            starts.iter().flat_map(|&from| self.of(item, from, env)).collect()
        };
        let rounds = |mut ends: Ends, count: usize, round: &dyn Fn(&Ends) -> Ends| {
            for _ in 0..count {
                let more = &ends | &round(&ends);
                if std::mem::replace(&mut ends, more) == ends {
                    break;
                }
            }
            ends
        };
        let exactly =
            |count: usize, item: &Item| (0..count).fold(Ends::from([from]), |starts, _| then(&starts, item));
        let Some(inner) = self.inside(item, from, env) else { return Ends::new() };
        match item {
            Item::Terminal(_) | Item::Number { .. } | Item::Take(_) | Item::Same(_) => {
                self.advance(self.read(item, from, env))
            }
            Item::Rule(rule) if self.is_looking.get() => self.of_rule(*rule, from, &inner),
            Item::Rule(rule) => self.ends.borrow_mut().entry((*rule, from, inner)).or_default().clone(),
            Item::Group(cases) | Item::With(_, cases) | Item::Indent(cases) | Item::Sized(_, cases) => {
                let ends = cases.iter().flat_map(|one| self.of_rest(one, 0, from, &inner));
                ends.filter(|&end| end == inner.end || !matches!(item, Item::Sized(..))).collect()
            }
            Item::Aligned => self.aligned(&[], from, env),
            Item::Look(wanted, item) => {
                let was_looking = self.is_looking.replace(true);
                let is_there = !self.of(item, from, env).is_empty();
                self.is_looking.set(was_looking);
                (is_there == *wanted).then_some(from).into_iter().collect()
            }
            Item::Optional(item) => &Ends::from([from]) | &self.of(item, from, env),
            Item::Counted(item, label) => exactly(self.text.length(Length::Read(*label), env), item),
            Item::Repeat(item, min, max) => {
                rounds(exactly(*min, item), max.map_or(usize::MAX, |max| max - min), &|starts| {
                    then(starts, item)
                })
            }
            Item::List { item, separator, may_be_empty, may_trail } => {
                let mut ends = rounds(self.of(item, from, env), usize::MAX, &|starts| {
                    then(&then(starts, separator), item)
                });
                ends.extend(may_trail.then(|| then(&ends, separator)).into_iter().flatten());
                ends.extend(may_be_empty.then_some(from));
                ends
            }
        }
    }
}
