//! Small random grammars, and their ambiguities as brute force finds them.

use std::collections::HashMap;

use super::Random;

#[derive(Clone, Copy)]
enum Symbol {
    Letter(char),
    Rule(usize),
}

pub struct Small {
    /// Its rules, with `@` before the number of each.
    text: String,
    pub productions: usize,
    /// The same in plain BNF. Repetitions are rules of their own.
    rules: Vec<Vec<Vec<Symbol>>>,
}

impl Small {
    pub fn new(random: &mut Random) -> Small {
        let count = 1 + random.below(4);
        let mut small = Small { text: String::new(), productions: 0, rules: vec![Vec::new(); count] };
        for rule in 0..count {
            let mut alternatives = Vec::new();
            for _ in 0..1 + random.below(3) {
                let items =
                    (0..*random.pick(&[0, 1, 1, 2, 2, 2, 3, 3, 3, 4])).map(|_| small.item(random, count));
                let (texts, symbols): (Vec<String>, Vec<Symbol>) = items.unzip();
                alternatives.push(if texts.is_empty() { "()".into() } else { texts.join(" ") });
                small.rules[rule].push(symbols);
            }
            small.productions += alternatives.len();
            small.text += &format!("@{rule} ::= {};\n", alternatives.join(" | "));
        }
        small
    }

    fn item(&mut self, random: &mut Random, rules: usize) -> (String, Symbol) {
        let (letter, rule) = (*random.pick(&['a', 'b', 'c']), random.below(rules));
        let (text, symbol) = match random.below(5) {
            0..3 => (format!("\"{letter}\""), Symbol::Letter(letter)),
            _ => (format!("@{rule}"), Symbol::Rule(rule)),
        };
        let own = Symbol::Rule(self.rules.len());
        let (sign, alternatives) = match random.below(24) {
            0 => ('?', vec![vec![symbol], vec![]]),
            1 => ('*', vec![vec![symbol, own], vec![]]),
            2 => ('+', vec![vec![symbol, own], vec![symbol]]),
            _ => return (text, symbol),
        };
        self.rules.push(alternatives);
        (format!("{text}{sign}"), own)
    }

    /// Its rules, named by a prefix and their numbers. That with 0 is the start.
    pub fn written(&self, prefix: &str) -> String {
        self.text.replace('@', prefix)
    }

    pub fn is_ambiguous_within(&self, length: usize) -> bool {
        (0..=length).any(|most| self.parses(&|text| text.len() <= most).values().any(|&count| count > 1))
    }

    pub fn has_two_parses(&self, input: &str) -> bool {
        self.parses(&|text| input.contains(text)).get(input).is_some_and(|&count| count > 1)
    }

    /// The number of parses, up to two, of each text that `fits`, as all its parts must.
    fn parses(&self, fits: &dyn Fn(&str) -> bool) -> HashMap<String, usize> {
        let mut known = vec![HashMap::new(); self.rules.len()];
        loop {
            let count = |alternatives: &Vec<Vec<Symbol>>| {
                tally(alternatives.iter().flat_map(|symbols| sequence(symbols, &known, fits)))
            };
            let found: Vec<HashMap<String, usize>> = self.rules.iter().map(count).collect();
            if found == known {
                return known.swap_remove(0);
            }
            known = found;
        }
    }
}

fn sequence(
    symbols: &[Symbol],
    known: &[HashMap<String, usize>],
    fits: &dyn Fn(&str) -> bool,
) -> HashMap<String, usize> {
    let mut texts = HashMap::from([(String::new(), 1)]);
    for &symbol in symbols {
        let own = match symbol {
            Symbol::Letter(letter) => &HashMap::from([(letter.to_string(), 1)]),
            Symbol::Rule(rule) => &known[rule],
        };
        let joined =
            texts.iter().flat_map(|(a, x)| own.iter().map(move |(b, y)| ([a.as_str(), b].concat(), x * y)));
        texts = tally(joined.filter(|(text, _)| fits(text)));
    }
    texts
}

fn tally(counts: impl Iterator<Item = (String, usize)>) -> HashMap<String, usize> {
    let mut sums = HashMap::new();
    for (text, count) in counts {
        let sum = sums.entry(text).or_insert(0);
        *sum = (*sum + count).min(2);
    }
    sums
}
