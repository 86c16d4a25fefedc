//! Reads alternatives that begin alike as one, up to where they part. This fixes the order of
//! parses, and both the table and the rule functions are made from it.

use std::mem::discriminant;

use super::{Alternative, Item, Node, Rule, Slot};
use crate::vecs::CollectVec;

/// Names a choice: an alternative or an item, and a number that tells its choices apart.
pub type ChoiceKey = (usize, usize);

/// Steps that some alternatives share, and what comes after them.
pub struct Path<'a, 's> {
    pub steps: Vec<Step<'a, 's>>,
    pub end: End<'a, 's>,
}

/// One item, as each alternative that shares it has it. The first stands for all.
pub type Step<'a, 's> = Vec<(&'a Alternative<'s>, &'a Item<'s>)>;

pub enum End<'a, 's> {
    Leaf(&'a Alternative<'s>),
    /// Branches, best first.
    Choice(ChoiceKey, Vec<Path<'a, 's>>),
    /// No operator follows.
    Exit,
}

/// An alternative, and its steps.
struct Line<'a, 's> {
    alternative: &'a Alternative<'s>,
    steps: Vec<&'a Item<'s>>,
}

impl<'a, 's> Path<'a, 's> {
    /// The alternatives of a group, or those of a rule that do not begin with an operand.
    pub fn head(alternatives: &'a [Alternative<'s>]) -> Self {
        let lines = lines(alternatives, false);
        if lines.is_empty() {
            Path { steps: Vec::new(), end: End::Exit }
        } else {
            Path::new(&lines.iter().collect_vec(), 0)
        }
    }

    /// What may follow an operand of a chain: its operators, or else the exit.
    pub fn tail(rule: &'a Rule<'s>) -> Self {
        let lines = lines(&rule.alternatives, true);
        let exit = Path { steps: Vec::new(), end: End::Exit };
        let Some(first) = lines.first() else { return exit };
        let mut branches = Path::branches(&groups(&lines.iter().collect_vec(), 0), 0);
        branches.push(exit);
        Path { steps: Vec::new(), end: End::Choice((first.alternative.id, usize::MAX), branches) }
    }

    fn new(lines: &[&Line<'a, 's>], mut depth: usize) -> Self {
        let mut steps = Vec::new();
        loop {
            let groups = groups(lines, depth);
            if groups.len() > 1 {
                let branches = Path::branches(&groups, depth);
                return Path { steps, end: End::Choice((lines[0].alternative.id, depth), branches) };
            }
            if depth == lines[0].steps.len() {
                return Path { steps, end: End::Leaf(lines[0].alternative) };
            }
            steps.push(lines.iter().map(|line| (line.alternative, line.steps[depth])).collect_vec());
            depth += 1;
        }
    }

    fn branches(groups: &[Vec<&Line<'a, 's>>], depth: usize) -> Vec<Self> {
        groups.iter().map(|group| Path::new(group, depth)).collect_vec()
    }

    /// Whether anything from one of its steps on needs what a slot holds.
    pub fn reads(&self, first: usize, slot: Slot) -> bool {
        if self.steps[first..].iter().any(|step| step[0].1.reads(slot)) {
            return true;
        }
        let End::Choice(_, branches) = &self.end else { return false };
        branches.iter().any(|branch| branch.reads(0, slot))
    }

    /// The alternatives that it leads to.
    pub fn leaves(&self) -> Vec<&'a Alternative<'s>> {
        match &self.end {
            End::Leaf(alternative) => vec![alternative],
            End::Choice(_, branches) => {
                let mut leaves = Vec::new();
                for branch in branches {
                    leaves.append(&mut branch.leaves());
                }
                leaves
            }
            End::Exit => Vec::new(),
        }
    }
}

fn lines<'a, 's>(alternatives: &'a [Alternative<'s>], with_left_operand: bool) -> Vec<Line<'a, 's>> {
    let mut lines = Vec::new();
    for alternative in alternatives {
        if (alternative.operator.left > 0) == with_left_operand {
            lines.push(Line { alternative, steps: alternative.inner_steps() });
        }
    }
    lines
}

impl Line<'_, '_> {
    /// Whether its step at `depth` is the same as this item.
    fn has(&self, item: &Item<'_>, depth: usize) -> bool {
        self.steps.get(depth).is_some_and(|step| same(step, item))
    }
}

/// The lines that go on alike at `depth`, in the order of their branches.
fn groups<'l, 'a, 's>(lines: &[&'l Line<'a, 's>], depth: usize) -> Vec<Vec<&'l Line<'a, 's>>> {
    let (mut groups, mut ended): (Vec<Vec<&Line<'_, '_>>>, _) = (Vec::new(), Vec::new());
    for &line in lines {
        let operator = line.alternative.operator;
        let Some(step) = line.steps.get(depth) else {
            match line.alternative.steps().last() {
                // The right operand comes before the same rule in the middle of another operator,
                // so that a dangling `else` goes to the nearest `if` here too.
                Some(operand) if operator.right > 0 => {
                    let middle = groups.iter().position(|group| group[0].has(operand, depth));
                    groups.insert(middle.unwrap_or(groups.len()), vec![line]);
                }
                _ => ended.push(vec![line]),
            }
            continue;
        };
        // An operator's own actions must wait until it has its left operand, which its level decides.
        let joins = |first: &Line<'_, '_>| {
            first.has(step, depth)
                && (first.alternative.operator.left == operator.left
                    || matches!(step.node, Node::Terminal(..)))
        };
        match groups.iter_mut().find(|group| joins(group[0])) {
            Some(group) => group.push(line),
            None => groups.push(vec![line]),
        }
    }
    groups.append(&mut ended);
    groups
}

/// Whether two items are the same terminal, `@number`, rule, or option, repetition or list of those.
fn same(a: &Item<'_>, b: &Item<'_>) -> bool {
    /// `'a'` and `"a"` are one terminal, but the repetitions of them have different values.
    fn same_value(a: &Item<'_>, b: &Item<'_>) -> bool {
        if let (Node::Terminal(_, x), Node::Terminal(_, y)) = (&a.node, &b.node)
            && discriminant(&x.form) != discriminant(&y.form)
        {
            return false;
        }
        same(a, b)
    }
    match (&a.node, &b.node) {
        (Node::Terminal(..), Node::Terminal(..)) => a.twin == b.twin,
        (Node::Number(a, f, own), Node::Number(b, g, other)) => {
            a == b && own == other && f.map(ToString::to_string) == g.map(ToString::to_string)
        }
        (Node::Call(a), Node::Call(b)) => a == b,
        (Node::Repeat(a, count), Node::Repeat(b, other)) => count == other && same_value(a, b),
        (Node::List(a, form), Node::List(b, other)) => {
            form == other && same_value(&a[0], &b[0]) && same(&a[1], &b[1])
        }
        _ => false,
    }
}
