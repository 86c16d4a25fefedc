//! Random operator tables.

use super::Random;

/// How many go through the macro.
pub const COMPILED: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fixity {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

/// An operator is one letter, or two with a whole expression between them.
#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub level: usize,
    pub fixity: Fixity,
    pub open: char,
    pub close: Option<char>,
}

pub fn table(seed: usize) -> Vec<Operator> {
    use Fixity::*;
    let mut random = Random::new(seed);
    let mut letters = 'a'..='z';
    let mut operators = Vec::new();
    for level in 0..2 + random.below(5) {
        let fixity = random.pick(&[Left, Right, Nonassoc, Prefix, Postfix]);
        for open in letters.by_ref().take(1 + random.below(2)) {
            operators.push(Operator {
                level,
                fixity,
                open,
                close: (random.below(4) == 0).then(|| open.to_ascii_uppercase()),
            });
        }
    }
    operators
}

pub fn source(operators: &[Operator], name: &str) -> String {
    let alternative = |operator: &Operator| {
        let left = if operator.fixity == Fixity::Prefix { ("", "") } else { ("l:e", "{l} ") };
        let right = if operator.fixity == Fixity::Postfix { ("", "") } else { ("r:e", " {r}") };
        let middle = operator.close.map_or((String::new(), String::new()), |close| {
            (format!("m:e '{close}'"), format!(" {{m}} {close}"))
        });
        let (open, shown) = (operator.open, format!("({}{}{}{})", left.1, operator.open, middle.1, right.1));
        format!(
            "{} '{open}' {} {} at:@span => {{ node(log, format!(\"{shown}\"), at) }}",
            left.0, middle.0, right.0
        )
    };
    let level = |level: &[Operator]| {
        let alternatives: Vec<String> = level.iter().map(alternative).collect();
        format!("{} {{ {} }}\n", format!("{:?}", level[0].fixity).to_lowercase(), alternatives.join(" | "))
    };
    let levels: String = operators.chunk_by(|a, b| a.level == b.level).map(level).collect();
    let atoms = "atom { \"1\" at:@span => { node(log, String::from(\"1\"), at) } }";
    format!(
        "#[deterministic] grammar {name}(log: &mut Vec<Range<usize>>) for str {{ pub e: String ::= precedence {{\n{levels}{atoms} }}; }}"
    )
}
