//! Automata find the match that the `regex` crate does. `tests/random` does this for fewer patterns,
//! but through the generated code.

use super::Random;
use crate::{
    report::Report,
    syntax,
    terminal::{self, Word},
};

fn pattern(random: &mut Random, depth: usize) -> String {
    match random.below(if depth > 3 { 1 } else { 6 }) {
        0 => String::from(*random.pick(&["a", "b", "a", "ab", "", "[ab]", "é", "[^a]", "(?i:É)"])),
        1 | 2 => pattern(random, depth + 1) + &pattern(random, depth + 1),
        3 => format!("({}|{})", pattern(random, depth + 1), pattern(random, depth + 1)),
        _ => format!(
            "({}){}",
            pattern(random, depth + 1),
            random.pick(&["*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,2}?", "{2,}?"])
        ),
    }
}

#[test]
fn automata_agree_with_the_regex_crate() {
    let random = &mut Random(1);
    for round in 0..1500 {
        let (pattern, input) = (pattern(random, 0), ["str", "[u8]"][round % 2]);
        let (source, report) =
            (format!("[] grammar g for {input} {{ pub s ::= r\"{pattern}\"; }}"), &mut Report::default());
        let grammar = syntax::parse(source.parse().unwrap(), report).unwrap();
        let terminals = &mut terminal::Terminals::new(&grammar, report);
        terminals.place_all();
        let regex = regex::Regex::new(&format!("^(?:{pattern})")).unwrap();
        for _ in 0..30 {
            let text: String =
                (0..random.below(7)).map(|_| *random.pick(&['a', 'a', 'b', 'é', 'c'])).collect();
            let word: Word = if terminals.is_wide {
                text.chars().map(u32::from).collect()
            } else {
                text.bytes().map(u32::from).collect()
            };
            let found = terminals.all[0]
                .dfa()
                .unwrap()
                .find(&word)
                .map(|(length, _)| terminals.encode(&word[..length]).len());
            assert_eq!(found, regex.find(&text).map(|found| found.end()), "{pattern} on {text:?}");
        }
    }
}

#[test]
fn large_classes_stay_small_on_bytes() {
    for (pattern, most) in [(r"\w+", 700), (r"\w{3}", 1000), (r"\pL\w*", 1000), (r"(?i)\p{Lu}+", 700)] {
        let (source, report) =
            (format!("[] grammar g for [u8] {{ pub s ::= r\"{pattern}\"; }}"), &mut Report::default());
        let grammar = syntax::parse(source.parse().unwrap(), report).unwrap();
        let terminals = &mut terminal::Terminals::new(&grammar, report);
        terminals.place_all();
        let dfa = terminals.all[0].dfa().unwrap();
        assert!(dfa.rows.len() < most, "{pattern} has {} states", dfa.rows.len());
        let regex = regex::bytes::Regex::new(&format!("^{pattern}")).unwrap();
        for c in ('\0'..=char::MAX).step_by(257) {
            let text = c.to_string().repeat(3);
            let word: Word = text.bytes().map(u32::from).collect();
            let expected = regex.find(text.as_bytes()).map(|found| found.end());
            assert_eq!(dfa.find(&word).map(|(length, _)| length), expected, "{pattern} on {c:?}");
        }
    }
}
