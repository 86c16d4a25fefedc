//! Checks what lookaheads call, and makes a plain test of each that comes down to some terminals.

use super::{Alternative, Grammar, Item, Node, RuleId};
use crate::{
    graph,
    hash::{Map, Set},
    report::{Mistake, Report},
    terminal::TerminalId,
    vecs::PushAll,
};

/// The rules that a lookahead calls are written out inside it, by code that recurses.
const MAX_DEPTH: usize = 24;

/// What a rule comes to if it is written out, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    /// So many rules inside each other.
    Depth(usize),
    Error,
    /// This rule is on the way, and calls itself.
    Recursion(RuleId),
    /// A mistake that has been reported.
    Broken,
}

/// The nodes that take the place of some lookaheads.
#[derive(Default)]
struct Changes<'s> {
    nodes: Vec<Node<'s>>,
    /// By the id of the item.
    indexes: Map<usize, usize>,
}

pub fn resolve(grammar: &mut Grammar<'_>, report: &mut Report) {
    let mut probes = Vec::new();
    for rule in &grammar.rules {
        rule.walk_all(&mut |item| {
            if let Node::Probe { .. } = item.node {
                probes.push(item);
            }
        });
    }
    if probes.is_empty() {
        return;
    }
    let reaches = reaches(grammar);
    let mut changes = Changes::default();
    for item in probes {
        if let Some(node) = resolved(grammar, item, &reaches, report) {
            changes.indexes.insert(item.id, changes.nodes.len());
            changes.nodes.push(node);
        }
    }
    for rule in &mut grammar.rules {
        changes.apply(&mut rule.alternatives);
        rule.is_broken |= rule.has_broken_item();
    }
}

/// What takes the place of a lookahead, unless it stays a general one.
fn resolved<'s>(
    grammar: &Grammar<'_>,
    item: &Item<'_>,
    reaches: &[Reach],
    report: &mut Report,
) -> Option<Node<'s>> {
    let Node::Probe { wanted, inner } = &item.node else { return None };
    let reach = reach(inner, reaches);
    if reach > Reach::Depth(MAX_DEPTH) {
        if let Some(mistake) = mistake(grammar, inner, reach) {
            report.error(mistake);
        }
        return Some(Node::Broken);
    }
    let mut terminals = Vec::new();
    if !add_terminals(grammar, inner, &mut terminals, &mut Set::default()) {
        return None;
    }
    Some(Node::Look { wanted: *wanted, terminals })
}

fn mistake(grammar: &Grammar<'_>, item: &Item<'_>, reach: Reach) -> Option<Mistake> {
    let mistake = |message: String| Mistake::new(item.syntax.place, message);
    Some(match reach {
        Reach::Broken => return None,
        Reach::Recursion(rule) => mistake(format!(
            "a lookahead cannot have recursion, but `{}` calls itself",
            grammar.rules[rule].name
        ))
        .help("look only for its first few terminals, as in `&(name \"=\")`")
        .note("a lookahead is not needed to choose between alternatives: all are tried"),
        Reach::Error => mistake("a lookahead cannot have an `@error`".into())
            .help("look for the other alternatives alone, in a rule of their own"),
        Reach::Depth(_) => {
            mistake(format!("this lookahead goes through more than {MAX_DEPTH} rules inside each other"))
                .help("look only for its first few terminals")
        }
    })
}

fn reaches(grammar: &Grammar<'_>) -> Vec<Reach> {
    let mut calls = vec![Vec::new(); grammar.rules.len()];
    for (id, rule) in grammar.rules.iter().enumerate() {
        rule.walk_all(&mut |item| calls[id].push_all(item.callee()));
    }
    let is_recursive = graph::on_cycles(&calls);
    let mut reaches = vec![Reach::Depth(0); calls.len()];
    // Callees come first, unless they recurse.
    for id in graph::postorder(&calls) {
        let rule = &grammar.rules[id];
        let mut worst = Reach::Depth(0);
        rule.walk_all(&mut |item| worst = worst.max(own_reach(item, &reaches)));
        reaches[id] = match worst {
            _ if rule.is_broken => Reach::Broken,
            _ if is_recursive[id] => Reach::Recursion(id),
            Reach::Depth(depth) => Reach::Depth(depth + 1),
            other => other,
        };
    }
    reaches
}

fn reach(item: &Item<'_>, rules: &[Reach]) -> Reach {
    let mut worst = Reach::Depth(0);
    item.walk_all(&mut |part| worst = worst.max(own_reach(part, rules)));
    worst
}

/// That of an item, without the items in it.
fn own_reach(item: &Item<'_>, rules: &[Reach]) -> Reach {
    match item.node {
        Node::Call(rule) => rules[rule],
        Node::Error => Reach::Error,
        Node::Broken => Reach::Broken,
        _ => Reach::Depth(0),
    }
}

/// Adds the terminals that are all that the item can be, or says that it can be more.
fn add_terminals(
    grammar: &Grammar<'_>,
    item: &Item<'_>,
    terminals: &mut Vec<TerminalId>,
    seen: &mut Set<RuleId>,
) -> bool {
    let cases = match &item.node {
        Node::Terminal(id, _) => {
            terminals.push(*id);
            return true;
        }
        Node::Call(rule) if !seen.insert(*rule) => return true,
        Node::Call(rule) => &grammar.rules[*rule].alternatives,
        Node::Group(cases) | Node::Text(cases) => cases,
        _ => return false,
    };
    cases
        .iter()
        .all(|case| matches!(case.steps()[..], [only] if add_terminals(grammar, only, terminals, seen)))
}

impl<'s> Changes<'s> {
    fn apply(&mut self, alternatives: &mut [Alternative<'s>]) {
        for alternative in alternatives {
            for item in &mut alternative.items {
                self.apply_to(item);
            }
        }
    }

    fn apply_to(&mut self, item: &mut Item<'s>) {
        if let Some(&index) = self.indexes.get(&item.id) {
            std::mem::swap(&mut item.node, &mut self.nodes[index]);
        }
        match &mut item.node {
            Node::Group(cases) | Node::Text(cases) | Node::Indent(cases) | Node::Sized(_, cases) => {
                self.apply(cases)
            }
            Node::Repeat(inner, _) | Node::Counted(inner, _) | Node::Probe { inner, .. } => {
                self.apply_to(inner)
            }
            Node::List(parts, _) => {
                self.apply_to(&mut parts[0]);
                self.apply_to(&mut parts[1]);
            }
            _ => {}
        }
    }
}
