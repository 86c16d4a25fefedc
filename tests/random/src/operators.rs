//! `precedence` gives the one parse that a Pratt parser does.

use std::ops::Range;

use grammar_runtime::__private::Shortcuts;

use crate::models::{
    Random,
    operators::{self, Fixity, Operator},
};

/// A value, and the spans of its nodes in the order in which they were built.
type Built = (String, Vec<Range<usize>>);

struct Observed {
    /// From each engine.
    parses: [Option<Built>; 3],
    is_accepted: bool,
    total: Option<u128>,
    /// The spans of the tree's nodes, children first.
    tree: Option<Vec<Range<usize>>>,
}

fn node(log: &mut Vec<Range<usize>>, value: String, span: Range<usize>) -> String {
    log.push(span);
    value
}

fn spans(tree: &grammar_runtime::Tree) -> Vec<Range<usize>> {
    tree.children().iter().flat_map(spans).chain([tree.span()]).collect()
}

macro_rules! observe {
    ($input:ident, $rule:path) => {
        Observed {
            parses: [Shortcuts::ALL, Shortcuts::SEARCH, Shortcuts::CHART].map(|engine| {
                let mut log = Vec::new();
                $rule(&mut log).__shortcuts(engine).parse($input).ok().map(|value| (value, log))
            }),
            is_accepted: $rule(&mut Vec::new()).check($input).is_ok(),
            total: $rule(&mut Vec::new()).parse_all($input).ok().and_then(|parses| parses.total()),
            tree: $rule(&mut Vec::new()).parse_tree($input).ok().as_ref().map(spans),
        }
    };
}

type Case = fn(&str) -> Observed;
include!(concat!(env!("OUT_DIR"), "/operators.rs"));

struct Pratt<'a> {
    operators: &'a [Operator],
    input: &'a [u8],
    at: usize,
    log: Vec<Range<usize>>,
    /// No operator of a looser level may stand here.
    floor: usize,
}

impl Pratt<'_> {
    fn peek(&self) -> Option<Operator> {
        self.operators
            .iter()
            .copied()
            .find(|operator| self.input.get(self.at) == Some(&(operator.open as u8)))
    }

    fn eat(&mut self, c: char) -> Option<()> {
        (self.input.get(self.at) == Some(&(c as u8))).then(|| self.at += 1)
    }

    /// An operator with all that follows its left operand.
    fn operator(&mut self, operator: Operator) -> Option<String> {
        self.eat(operator.open).filter(|()| operator.level >= self.floor)?;
        let around = std::mem::replace(&mut self.floor, operator.floors[0]);
        let mut text = operator.open.to_string();
        if let Some(close) = operator.close {
            text += &format!(" {} {close}", self.expression(0)?);
            self.eat(close)?;
        }
        if operator.has_right {
            self.floor = around.max(operator.floors[1]);
            text += &format!(
                " {}",
                self.expression(operator.level + usize::from(operator.fixity != Fixity::Right))?
            );
        }
        self.floor = around;
        Some(text)
    }

    fn expression(&mut self, least: usize) -> Option<String> {
        let start = self.at;
        let mut left = match self.peek() {
            Some(operator) if operator.fixity == Fixity::Prefix => format!("({})", self.operator(operator)?),
            _ => self.eat('1').map(|()| String::from("1"))?,
        };
        self.log.push(start..self.at);
        let mut closed = Vec::new();
        while let Some(operator) =
            self.peek().filter(|operator| operator.fixity != Fixity::Prefix && operator.level >= least)
        {
            if closed.contains(&operator.level) {
                return None;
            }
            closed.retain(|&level| level < operator.level);
            closed.extend((operator.fixity == Fixity::Nonassoc).then_some(operator.level));
            left = format!("({left} {})", self.operator(operator)?);
            self.log.push(start..self.at);
        }
        Some(left)
    }
}

/// Operands and operators by turns, with no regard to `nonassoc`.
fn expression(operators: &[Operator], random: &mut Random, depth: usize) -> String {
    let (mut text, mut wants_operand) = (String::new(), true);
    for _ in 0..random.below(14 >> (2 * depth)) {
        let operator = random.pick(operators);
        if wants_operand && operator.fixity != Fixity::Prefix {
            text.push('1');
        } else if !wants_operand && operator.fixity == Fixity::Prefix {
            continue;
        }
        text.push(operator.open);
        if let Some(close) = operator.close {
            text +=
                &format!("{}{close}", if depth == 0 { expression(operators, random, 1) } else { "1".into() });
        }
        wants_operand = operator.has_right;
    }
    text + if wants_operand { "1" } else { "" }
}

#[test]
fn precedence_agrees_with_a_pratt_parser() {
    let random = &mut Random::new(0);
    let (mut accepted, mut refused) = (0, 0);
    for (seed, case) in CASES.iter().enumerate() {
        let operators = &operators::table(seed);
        for round in 0..300 {
            let mut input = expression(operators, random, 0);
            if round % 8 == 0 {
                input.remove(random.below(input.len()));
            }
            let mut pratt = Pratt { operators, input: input.as_bytes(), at: 0, log: Vec::new(), floor: 0 };
            let expected =
                pratt.expression(0).filter(|_| pratt.at == input.len()).map(|value| (value, pratt.log));
            let (observed, context) = (case(&input), format!("{input} with {operators:?}"));
            observed.parses.iter().for_each(|parse| assert_eq!(parse, &expected, "{context}"));
            assert_eq!(observed.is_accepted, expected.is_some(), "{context}");
            assert_eq!(observed.total, expected.as_ref().map(|_| 1), "{context}");
            assert_eq!(observed.tree.as_ref(), expected.as_ref().map(|(_, spans)| spans), "{context}");
            *if expected.is_some() { &mut accepted } else { &mut refused } += 1;
        }
    }
    assert!(accepted > 3000 && refused > 500, "{accepted} accepted, {refused} refused");
}
