//! Random operator tables.

use super::Random;

/// How many go through the macro.
pub const COMPILED: usize = 36;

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
    pub has_right: bool,
    /// The loosest levels that its middle and its right operand may have.
    pub floors: [usize; 2],
}

pub fn table(seed: usize) -> Vec<Operator> {
    use Fixity::*;
    let mut random = Random::new(seed);
    let mut letters = 'a'..='z';
    let mut operators = Vec::new();
    let levels = 2 + random.below(5);
    for level in 0..levels {
        let fixity = random.pick(&[Left, Right, Nonassoc, Prefix, Postfix]);
        for open in letters.by_ref().take(1 + random.below(2)) {
            let mut floor =
                || if seed % 2 == 1 && random.below(2) == 0 { random.below(levels + 1) } else { 0 };
            operators.push(Operator {
                floors: [floor(), floor()],
                has_right: fixity != Postfix && (fixity != Nonassoc || random.below(3) > 0),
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
    let operand = |floor: usize| match floor {
        0 => String::from("e"),
        _ if operators.iter().all(|operator| operator.level < floor) => "e::atom".into(),
        _ => format!("e::l{floor}"),
    };
    let alternative = |operator: &Operator| {
        let left = if operator.fixity == Fixity::Prefix { ("", "") } else { ("l:e", "{l} ") };
        let right = if operator.has_right {
            (format!("r:{}", operand(operator.floors[1])), " {r}")
        } else {
            (String::new(), "")
        };
        let middle = operator.close.map_or((String::new(), String::new()), |close| {
            (format!("m:{} '{close}'", operand(operator.floors[0])), format!(" {{m}} {close}"))
        });
        let (open, shown) = (operator.open, format!("({}{}{}{})", left.1, operator.open, middle.1, right.1));
        format!(
            "{} '{open}' {} {} at:@span => {{ node(log, format!(\"{shown}\"), at) }}",
            left.0, middle.0, right.0
        )
    };
    let level = |level: &[Operator]| {
        let alternatives: Vec<String> = level.iter().map(alternative).collect();
        format!(
            "l{}: {} {{ {} }}\n",
            level[0].level,
            format!("{:?}", level[0].fixity).to_lowercase(),
            alternatives.join(" | ")
        )
    };
    let levels: String = operators.chunk_by(|a, b| a.level == b.level).map(level).collect();
    let atoms = "atom { \"1\" at:@span => { node(log, String::from(\"1\"), at) } }";
    format!(
        "#[deterministic] grammar {name}(log: &mut Vec<Range<usize>>) for str {{ pub e: String ::= precedence {{\n{levels}{atoms} }}; }}"
    )
}
