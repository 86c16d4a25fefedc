//! What the reference knows of a grammar before any input.

use std::collections::{BTreeMap, BTreeSet};

use regex::Regex;

use crate::models::grammar::{Grammar, Item, Lexer, Terminal};

pub struct Prepared<'g> {
    pub grammar: &'g Grammar,
    /// In the order in which they are written.
    pub terminals: Vec<(Terminal, Regex)>,
    /// For each lexer, what can be read under it.
    pub read: BTreeMap<Lexer, Vec<Terminal>>,
    pub reserved: Vec<Terminal>,
    /// The rules that are ordered as `y x*`, each under a lexer.
    pub loops: BTreeSet<(usize, Lexer)>,
    /// Whether some rule may derive itself, so that the order of parses is not specified.
    pub is_cyclic: bool,
}

impl<'g> Prepared<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let mut terminals: Vec<(Terminal, Regex)> = Vec::new();
        for terminal in grammar.items().into_iter().filter_map(Item::terminal) {
            if let Terminal::Literal(pattern) | Terminal::Regex(pattern) = terminal
                && !terminals.iter().any(|(other, _)| *other == terminal)
            {
                terminals.push((terminal, Regex::new(&format!("^(?:{pattern})")).unwrap()));
            }
        }
        // With one lexer, rules that are not used take part in lexing too.
        let roots = 0..if grammar.has_named_lexers() { 1 } else { grammar.rules.len() };
        let copies: BTreeSet<_> =
            roots.flat_map(|rule| grammar.copies_from(rule, grammar.default_lexer())).collect();
        let mut read = BTreeMap::<_, Vec<_>>::new();
        for (item, lexer) in copies.iter().flat_map(|&(rule, lexer)| grammar.items_of(rule, lexer)) {
            read.entry(lexer).or_default().extend(item.terminal());
        }
        let mut reserved = Vec::new();
        if let Some(rule) = grammar.reserved {
            let lexer = grammar.lexer_of(rule, grammar.default_lexer());
            reserve(grammar, &Item::Rule(rule), lexer, &mut BTreeSet::new(), &mut reserved);
        }
        let is_loop =
            |&copy: &(usize, Lexer)| is_plain(grammar, copy.0) && !comes_back(grammar, copy, Edge::First);
        let loops = copies.iter().copied().filter(is_loop).collect();
        let is_cyclic = copies.iter().any(|&copy| comes_back(grammar, copy, Edge::Alone));
        Prepared { grammar, terminals, read, reserved, loops, is_cyclic }
    }
}

fn reserve(
    grammar: &Grammar,
    item: &Item,
    lexer: Lexer,
    seen: &mut BTreeSet<usize>,
    terminals: &mut Vec<Terminal>,
) {
    terminals.extend(item.terminal());
    let parts = match *item {
        Item::Rule(rule) if grammar.lexer_of(rule, lexer) == lexer && seen.insert(rule) => {
            grammar.rules[rule].iter().flat_map(|one| &one.items).collect()
        }
        _ if item.lexer_inside(lexer) != lexer => Vec::new(),
        _ => item.parts(),
    };
    parts.into_iter().for_each(|part| reserve(grammar, part, lexer, seen, terminals));
}

/// Whether the rule is directly left-recursive in the plain way.
fn is_plain(grammar: &Grammar, rule: usize) -> bool {
    let rounds: Vec<_> =
        grammar.rules[rule].iter().filter(|one| one.items.first() == Some(&Item::Rule(rule))).collect();
    !rounds.is_empty()
        && rounds.iter().all(|one| {
            !one.items[1..].iter().all(|item| grammar.is_nullable(item))
                && !one.items.ends_with(&[Item::Rule(rule)])
                && !grammar.items().contains(&&Item::Same((one.tag, 0)))
        })
}

/// Where in an alternative a call stands.
#[derive(Clone, Copy, PartialEq)]
enum Edge {
    First,
    /// It may match all that the alternative does.
    Alone,
}

fn comes_back(grammar: &Grammar, start: (usize, Lexer), edge: Edge) -> bool {
    let (mut seen, mut todo) = (BTreeSet::new(), vec![start]);
    while let Some((from, lexer)) = todo.pop() {
        for one in &grammar.rules[from] {
            let is_round = edge == Edge::First
                && is_plain(grammar, from)
                && one.items.first() == Some(&Item::Rule(from));
            if !is_round || grammar.is_nullable(&Item::Rule(from)) {
                let calls = edge_calls(grammar, &one.items[usize::from(is_round)..], lexer, edge);
                todo.extend(calls.into_iter().filter(|&to| seen.insert(to)));
            }
        }
    }
    seen.contains(&start)
}

fn edge_calls(grammar: &Grammar, items: &[Item], lexer: Lexer, edge: Edge) -> Vec<(usize, Lexer)> {
    let are_nullable = |items: &[Item]| items.iter().all(|item| grammar.is_nullable(item));
    let inner = |item: &Item| edge_calls(grammar, std::slice::from_ref(item), lexer, edge);
    let exposed = (0..items.len()).filter(|&index| {
        are_nullable(&items[..index]) && (edge == Edge::First || are_nullable(&items[index + 1..]))
    });
    let calls = |index: usize| match &items[index] {
        Item::Rule(rule) => vec![(*rule, grammar.lexer_of(*rule, lexer))],
        Item::Optional(item) | Item::Repeat(item, ..) | Item::Counted(item, _) => inner(item),
        Item::List { item, separator, .. } if grammar.is_nullable(item) => {
            [inner(item), inner(separator)].concat()
        }
        Item::List { item, .. } => inner(item),
        item => item
            .cases()
            .iter()
            .flat_map(|one| edge_calls(grammar, &one.items, item.lexer_inside(lexer), edge))
            .collect(),
    };
    exposed.flat_map(calls).collect()
}
