//! A naive reference: each item gives the list of all its successes, which are then sorted.
//! It is written from the manual, and shares nothing with the engines.

use std::{
    cell::{Cell, RefCell},
    collections::{BTreeSet, HashMap},
    ops::Range,
};

use regex::Regex;

use crate::models::grammar::{Alternative, Grammar, Item, Style, Terminal};

/// More derivations than this are not compared.
const MOST: usize = 3000;

/// One way to match.
#[derive(Clone, Default)]
pub struct Success {
    /// Parses are ordered by this.
    order: Vec<usize>,
    pub values: Vec<String>,
}

pub fn show_node(tag: usize, values: &[String], span: Option<Range<usize>>) -> String {
    format!("({} {span:?})#{tag};", values.join(" "))
}

/// What is known of a grammar before any input.
pub struct Prepared<'g> {
    grammar: &'g Grammar,
    terminals: Vec<(Terminal, Regex)>,
    is_loop: Vec<bool>,
    /// Whether some rule may derive itself, so that the order of parses is not specified.
    pub is_cyclic: bool,
}

impl<'g> Prepared<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut terminals: Vec<(Terminal, Regex)> = Vec::new();
        for item in grammar.items() {
            if let Item::Terminal(terminal) | Item::Look(_, terminal) = *item
                && !terminals.iter().any(|(other, _)| *other == terminal)
            {
                let (Terminal::Literal(pattern) | Terminal::Regex(pattern)) = terminal;
                terminals.push((terminal, Regex::new(&format!("^(?:{pattern})")).unwrap()));
            }
        }
        let rules = 0..grammar.rules.len();
        let is_plain = |rule: usize| {
            let rounds: Vec<&[Item]> = grammar.rules[rule]
                .iter()
                .filter_map(|one| one.items.strip_prefix(&[Item::Rule(rule)]))
                .collect();
            let is_round = |round: &&[Item]| {
                !round.iter().all(|item| grammar.is_nullable(item)) && !round.ends_with(&[Item::Rule(rule)])
            };
            !rounds.is_empty() && rounds.iter().all(is_round)
        };
        let comes_back = |rule: usize, alone: bool| {
            let (mut seen, mut todo) = (BTreeSet::new(), vec![rule]);
            while let Some(from) = todo.pop() {
                for one in &grammar.rules[from] {
                    let is_round = !alone && is_plain(from) && one.items.first() == Some(&Item::Rule(from));
                    if !is_round || grammar.is_nullable(&Item::Rule(from)) {
                        todo.extend(
                            edge_calls(grammar, &one.items[usize::from(is_round)..], alone)
                                .into_iter()
                                .filter(|&to| seen.insert(to)),
                        );
                    }
                }
            }
            seen.contains(&rule)
        };
        let is_loop = rules.clone().map(|rule| is_plain(rule) && !comes_back(rule, false)).collect();
        Prepared { grammar, terminals, is_loop, is_cyclic: rules.clone().any(|rule| comes_back(rule, true)) }
    }
}

/// The rules that the items can begin with; or, if `alone`, consist of.
fn edge_calls(grammar: &Grammar, items: &[Item], alone: bool) -> Vec<usize> {
    let are_nullable = |items: &[Item]| items.iter().all(|item| grammar.is_nullable(item));
    let inner = |item: &Item| edge_calls(grammar, std::slice::from_ref(item), alone);
    let exposed = (0..items.len())
        .filter(|&index| are_nullable(&items[..index]) && (!alone || are_nullable(&items[index + 1..])));
    let calls = |index: usize| match &items[index] {
        Item::Rule(rule) => vec![*rule],
        Item::Group(alternatives) => {
            alternatives.iter().flat_map(|one| edge_calls(grammar, &one.items, alone)).collect()
        }
        Item::Optional(item) | Item::Repeat(item, ..) => inner(item),
        Item::List { item, separator, .. } if grammar.is_nullable(item) => {
            [inner(item), inner(separator)].concat()
        }
        Item::List { item, .. } => inner(item),
        Item::Terminal(_) | Item::Look(..) => Vec::new(),
    };
    exposed.flat_map(calls).collect()
}

/// One input. Positions count tokens if there is a lexer, and otherwise bytes.
pub struct Reference<'a> {
    prepared: &'a Prepared<'a>,
    input: &'a str,
    /// With a lexer: each token's span and terminal. The last is the end, or text that is no token.
    tokens: Vec<(Range<usize>, Option<Terminal>)>,
    /// Where each rule can end, from each position at which it is called.
    ends: RefCell<HashMap<(usize, usize), BTreeSet<usize>>>,
    /// Each terminal that failed, with its name and position, and how far partial parses got.
    failures: RefCell<BTreeSet<(usize, String)>>,
    furthest: Cell<usize>,
    /// The rules being derived, with their spans, and how often one may be among them.
    open: RefCell<Vec<(usize, usize, usize)>>,
    laps: Cell<usize>,
    work: Cell<usize>,
}

impl<'a> Reference<'a> {
    pub fn new(prepared: &'a Prepared<'a>, input: &'a str) -> Self {
        let (tokens, ends, failures, furthest, open, laps, work) = Default::default();
        let mut reference = Reference { prepared, input, tokens, ends, failures, furthest, open, laps, work };
        if prepared.grammar.style == Style::Lexer {
            reference.lex();
        }
        loop {
            let before = reference.ends.borrow().clone();
            for (rule, from) in before.keys().copied().chain([(0, 0)]) {
                let ends = reference.reach_any(&prepared.grammar.rules[rule], from, Some(rule));
                reference.ends.borrow_mut().insert((rule, from), ends);
            }
            if *reference.ends.borrow() == before {
                return reference;
            }
        }
    }

    fn lex(&mut self) {
        let mut at = 0;
        loop {
            at += self.input[at..].len() - self.input[at..].trim_start().len();
            let offers = self
                .prepared
                .terminals
                .iter()
                .rev()
                .filter_map(|(terminal, regex)| Some((regex.find(&self.input[at..])?.end(), *terminal)));
            let Some((length, terminal)) =
                offers.max_by_key(|&(length, terminal)| (length, matches!(terminal, Terminal::Literal(_))))
            else {
                return self.tokens.push((at..at, None));
            };
            self.tokens.push((at..at + length, Some(terminal)));
            at += length;
        }
    }

    fn shift(&self, terminal: Terminal, at: usize) -> Option<usize> {
        match self.tokens.get(at) {
            Some((_, found)) => (*found == Some(terminal)).then_some(at + 1),
            None => Some(
                at + self
                    .prepared
                    .terminals
                    .iter()
                    .find(|(other, _)| *other == terminal)?
                    .1
                    .find(&self.input[at..])?
                    .end(),
            ),
        }
    }

    fn start(&self, at: usize) -> usize {
        self.tokens.get(at).map_or(at, |(span, _)| span.start)
    }

    pub fn span(&self, from: usize, to: usize) -> Range<usize> {
        let end = if self.tokens.is_empty() || to == 0 { to } else { self.tokens[to - 1].0.end };
        if from == to { end..end } else { self.start(from)..end }
    }

    /// The positions at which a prefix that parses ends.
    pub fn prefix_ends(&self) -> BTreeSet<usize> {
        self.ends.borrow()[&(0, 0)].clone()
    }

    /// The last position, if the whole input parses.
    pub fn whole(&self) -> Option<usize> {
        self.prefix_ends().into_iter().find(|&end| self.start(end) == self.input.len())
    }

    /// The offset of the syntax error, and what is expected there.
    pub fn error(&self) -> (usize, Vec<String>) {
        let furthest = self.furthest.get();
        let failed = self
            .failures
            .borrow()
            .iter()
            .filter(|(at, _)| *at == furthest)
            .map(|(_, name)| name.clone())
            .collect::<Vec<_>>();
        let expected: BTreeSet<String> = failed
            .into_iter()
            .chain(self.prefix_ends().contains(&furthest).then(|| "end of input".into()))
            .collect();
        (self.start(furthest), expected.into_iter().collect())
    }

    fn reach_any(&self, alternatives: &[Alternative], from: usize, rule: Option<usize>) -> BTreeSet<usize> {
        if let (Some(rule), [Alternative { items, .. }]) = (rule, alternatives)
            && let [Item::Terminal(regex @ Terminal::Regex(_))] = items[..]
        {
            return self.reach_terminal(regex, from, format!("r{rule}"));
        }
        alternatives
            .iter()
            .flat_map(|one| {
                one.items.iter().fold(BTreeSet::from([from]), |starts, item| self.reach(item, &starts))
            })
            .collect()
    }

    fn reach_terminal(&self, terminal: Terminal, from: usize, name: String) -> BTreeSet<usize> {
        match self.shift(terminal, from) {
            Some(end) => self.furthest.set(self.furthest.get().max(end)),
            None => _ = self.failures.borrow_mut().insert((from, name)),
        }
        self.shift(terminal, from).into_iter().collect()
    }

    /// Where the item can end, as far as is known yet.
    fn reach(&self, item: &Item, starts: &BTreeSet<usize>) -> BTreeSet<usize> {
        let each =
            |ends: &dyn Fn(usize) -> BTreeSet<usize>| starts.iter().flat_map(|&from| ends(from)).collect();
        let rounds =
            |mut ends: BTreeSet<usize>, count: usize, round: &dyn Fn(&BTreeSet<usize>) -> BTreeSet<usize>| {
                (0..count).for_each(|_| ends.append(&mut round(&ends)));
                ends
            };
        let plenty = self.input.len() + 1;
        match item {
            Item::Terminal(terminal) => {
                each(&|from| self.reach_terminal(*terminal, from, terminal.written()))
            }
            Item::Rule(rule) => {
                each(&|from| self.ends.borrow_mut().entry((*rule, from)).or_default().clone())
            }
            Item::Group(alternatives) => each(&|from| self.reach_any(alternatives, from, None)),
            Item::Look(wanted, terminal) => {
                starts.iter().copied().filter(|&at| self.shift(*terminal, at).is_some() == *wanted).collect()
            }
            Item::Optional(item) => starts | &self.reach(item, starts),
            Item::Repeat(item, min, max) => {
                let least = (0..*min).fold(starts.clone(), |starts, _| self.reach(item, &starts));
                rounds(least, max.map_or(plenty, |max| max - min), &|starts| self.reach(item, starts))
            }
            Item::List { item, separator, may_be_empty, may_trail } => {
                let mut ends = rounds(self.reach(item, starts), plenty, &|starts| {
                    self.reach(item, &self.reach(separator, starts))
                });
                ends.extend(may_trail.then(|| self.reach(separator, &ends)).into_iter().flatten());
                ends.extend(starts.iter().filter(|_| *may_be_empty));
                ends
            }
        }
    }

    /// The values of the parses up to `end`, in order, in which a rule derives itself less than
    /// `laps` times over. `None` if there are too many.
    pub fn parses(&self, end: usize, laps: usize) -> Option<Vec<String>> {
        self.laps.set(laps);
        self.work.set(0);
        let mut successes = self.derive(&Item::Rule(0), 0, end);
        successes.sort_by(|a, b| a.order.cmp(&b.order));
        (self.work.get() < MOST).then(|| successes.into_iter().flat_map(|success| success.values).collect())
    }

    fn derive(&self, item: &Item, from: usize, to: usize) -> Vec<Success> {
        if self.work.get() >= MOST || !self.reach(item, &BTreeSet::from([from])).contains(&to) {
            return Vec::new();
        }
        let value = |value: String| vec![Success { order: Vec::new(), values: vec![value] }];
        let wrap = |successes: Vec<Success>| {
            let wrap = |Success { order, values }| Success {
                order,
                values: vec![format!("[{}]", values.join(" "))],
            };
            successes.into_iter().map(wrap).collect()
        };
        let successes: Vec<Success> = match item {
            Item::Terminal(_) => value(self.input[self.span(from, to)].into()),
            Item::Look(..) => value(String::new()),
            Item::Group(alternatives) => self.choose(alternatives, None, from, to),
            Item::Rule(rule)
                if self.open.borrow().iter().filter(|&&open| open == (*rule, from, to)).count()
                    >= self.laps.get() =>
            {
                Vec::new()
            }
            Item::Rule(rule) => {
                self.open.borrow_mut().push((*rule, from, to));
                let successes = self.choose(
                    &self.prepared.grammar.rules[*rule],
                    Some(*rule).filter(|&rule| self.prepared.is_loop[rule]),
                    from,
                    to,
                );
                self.open.borrow_mut().pop();
                successes
            }
            Item::Optional(item) => wrap(self.repeat(item, 0, 1, from, to)),
            Item::Repeat(item, min, max) => {
                wrap(self.repeat(item, *min, max.unwrap_or(usize::MAX), from, to))
            }
            Item::List { item, separator, may_be_empty, may_trail } => wrap(
                [
                    branch(0, self.list(item, separator, *may_trail, from, to)),
                    branch(1, nothing(*may_be_empty && from == to)),
                ]
                .concat(),
            ),
        };
        self.work.set(self.work.get() + successes.len());
        successes
    }

    /// The item, and then whatever `rest` gives from where it ends.
    fn then(
        &self,
        item: &Item,
        from: usize,
        to: usize,
        rest: impl Fn(usize) -> Vec<Success>,
    ) -> Vec<Success> {
        let mut successes = Vec::new();
        for middle in self.reach(item, &BTreeSet::from([from])).into_iter().filter(|&middle| middle <= to) {
            let rests = rest(middle);
            for first in if rests.is_empty() { Vec::new() } else { self.derive(item, from, middle) } {
                self.work.set(self.work.get() + rests.len() / 4);
                let join = |rest: &Success| Success {
                    order: [&first.order[..], &rest.order].concat(),
                    values: [&first.values[..], &rest.values].concat(),
                };
                successes.extend(rests.iter().take_while(|_| self.work.get() < MOST).map(join));
            }
        }
        successes
    }

    fn repeat(&self, item: &Item, min: usize, max: usize, from: usize, to: usize) -> Vec<Success> {
        let more = if max == 0 {
            Vec::new()
        } else {
            self.then(item, from, to, |middle| self.repeat(item, min.saturating_sub(1), max - 1, middle, to))
        };
        [branch(0, more), branch(1, nothing(min == 0 && from == to))].concat()
    }

    fn list(&self, item: &Item, separator: &Item, may_trail: bool, from: usize, to: usize) -> Vec<Success> {
        self.then(item, from, to, |middle| {
            let after = |next| {
                [
                    branch(0, self.list(item, separator, may_trail, next, to)),
                    branch(1, nothing(may_trail && next == to)),
                ]
                .concat()
            };
            let mut more = self.then(separator, middle, to, after);
            more.iter_mut().for_each(|success| _ = success.values.remove(0));
            [branch(0, more), branch(1, nothing(middle == to))].concat()
        })
    }

    /// `looping` is the rule, if it is ordered as `y x*`.
    fn choose(
        &self,
        alternatives: &[Alternative],
        looping: Option<usize>,
        from: usize,
        to: usize,
    ) -> Vec<Success> {
        let is_round =
            |one: &Alternative| looping.is_some_and(|rule| one.items.first() == Some(&Item::Rule(rule)));
        let mut successes = Vec::new();
        for one in alternatives {
            let rivals: Vec<&Alternative> =
                alternatives.iter().filter(|other| is_round(other) == is_round(one)).collect();
            for Success { mut order, values } in self.sequence(one, &rivals, 0, from, to) {
                // A round goes on where its own first item stopped, and it has no place before that.
                if is_round(one) {
                    order.remove(0);
                    let stop = order
                        .iter()
                        .position(|&rank| rank == usize::MAX - looping.unwrap_or(0) - 10 * from)
                        .unwrap();
                    order[stop] = 0;
                }
                order.extend(looping.map(|rule| usize::MAX - rule - 10 * from));
                let span = (self.prepared.grammar.style != Style::ByHand).then(|| self.span(from, to));
                successes.push(Success { order, values: vec![show_node(one.tag, &values, span)] });
            }
        }
        successes
    }

    /// The alternative from an item on. Its `rivals` are those that have been read as one with it.
    fn sequence(
        &self,
        one: &Alternative,
        rivals: &[&Alternative],
        index: usize,
        from: usize,
        to: usize,
    ) -> Vec<Success> {
        let Some(item) = one.items.get(index) else { return branch(1000 + one.tag, nothing(from == to)) };
        let rivals: Vec<&Alternative> = rivals
            .iter()
            .copied()
            .filter(|other| other.tag == one.tag || item.can_merge() && other.items.get(index) == Some(item))
            .collect();
        branch(
            rivals[0].tag,
            self.then(item, from, to, |middle| self.sequence(one, &rivals, index + 1, middle, to)),
        )
    }
}

fn nothing(succeeds: bool) -> Vec<Success> {
    vec![Success::default(); succeeds.into()]
}

fn branch(rank: usize, mut successes: Vec<Success>) -> Vec<Success> {
    successes.iter_mut().for_each(|success| success.order.insert(0, rank));
    successes
}
