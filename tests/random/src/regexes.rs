//! Regex terminals, compiled to code or at run time, find the match that the `regex` crate does.

use grammar_runtime::{__private::Shortcuts, Error, combinator::re, grammar};

use crate::models::{Random, regex as model};

const ENGINES: [Shortcuts; 3] = [Shortcuts::ALL, Shortcuts::SEARCH, Shortcuts::CHART];

type Case = fn(&str, Shortcuts) -> Result<usize, Error>;
include!(concat!(env!("OUT_DIR"), "/regexes.rs"));

#[test]
fn terminals_agree_with_the_regex_crate() {
    let random = &mut Random::new(0);
    let mut matches = 0;
    for seed in 0..model::COMPILED {
        let pattern = model::pattern(seed);
        let regex = regex::Regex::new(&format!("^(?:{pattern})")).unwrap();
        for round in 0..150 {
            let text = model::text(random);
            let expected = regex.find(&text).map(|found| found.end());
            matches += usize::from(expected.is_some_and(|end| end > 0));
            for case in CASES {
                assert_eq!(
                    case(&format!("{seed:03}{text}"), ENGINES[round % 3]).ok(),
                    expected,
                    "{pattern} on {text:?}"
                );
            }
        }
    }
    assert!(matches > 1000, "only {matches} texts matched");
}

fn anchored_bytes(pattern: &str) -> regex::bytes::Regex {
    regex::bytes::Regex::new(&format!("^(?:{pattern})")).unwrap()
}

#[test]
fn terminals_on_bytes_agree_with_the_regex_crate() {
    let random = &mut Random::new(1);
    let mut matches = 0;
    for seed in 0..model::COMPILED {
        let pattern = model::pattern(seed);
        let regex = anchored_bytes(&pattern);
        for _ in 0..60 {
            let text = model::bytes(random);
            let expected = regex.find(&text).map(|found| found.end());
            matches += usize::from(expected.is_some_and(|end| end > 0) && str::from_utf8(&text).is_err());
            let input = [format!("{seed:03}").as_bytes(), &text].concat();
            assert_eq!(bytes::length().parse(&input).ok(), expected, "{pattern} on {}", text.escape_ascii());
        }
    }
    assert!(matches > 200, "only {matches} texts matched");
}

grammar! {
    grammar large for [u8] {
        pub word ::= r"\w+";
        pub name ::= r"\pL\w*";
    }
}

grammar! {
    grammar words for [u8] {
        lexer { skip " "; }
        pub is_keyword: bool ::= ("ab" | "é") => { true } | r"\w+" => { false };
    }
}

#[test]
fn large_classes_on_bytes_agree_with_the_regex_crate() {
    let random = &mut Random::new(2);
    let (word, name) = (anchored_bytes(r"\w+"), anchored_bytes(r"\pL\w*"));
    for _ in 0..2000 {
        let text = &model::bytes(random)[..];
        let found = [large::word().parse_prefix(text), large::name().parse_prefix(text)];
        let expected = [&word, &name].map(|regex| regex.find(text).map(|found| found.as_bytes()));
        assert_eq!(found.map(|found| found.ok().map(|(matched, _)| matched)), expected);
    }
    let is_keyword = |text: &str| words::is_keyword().parse(text.as_bytes()).ok();
    assert_eq!(
        ["ab", " é", "abé", "é٣", "é😀"].map(is_keyword),
        [Some(true), Some(true), Some(false), Some(false), None]
    );
}

#[test]
fn the_combinator_agrees_with_the_regex_crate() {
    let random = &mut Random::new(3);
    let written =
        [r"a(?:[0-9]+)?", r"(?:a{2})?b", r"(?:a+)??b", "(?x) a b # no end", "a(?i)k|b", "(?U)a+", r"\w+"];
    let mut matches = 0;
    for pattern in written.map(String::from).into_iter().chain((0..300).map(model::pattern)) {
        let regex = regex::Regex::new(&pattern).unwrap();
        let texts: Vec<String> = (0..40).map(|_| model::text(random)).collect();
        let parser = re(&pattern).unwrap();
        for text in &texts {
            let expected = regex.find(text).filter(|found| found.start() == 0).map(|found| found.as_str());
            matches += usize::from(expected.is_some_and(|found| !found.is_empty()));
            assert_eq!(
                parser.clone().parse_prefix(text).ok().map(|(found, _)| found),
                expected,
                "{pattern} on {text:?}"
            );
        }
    }
    assert!(matches > 500, "only {matches} texts matched");
}

grammar! {
    grammar tangled for [u8] {
        pub first ::= r"(a|bc)+";
        pub second ::= r"(a|b[ac]|cc*b)+a";
        pub third ::= r"(ab|ba|cab?c)+(a|c+b)*";
        pub fourth ::= r"[abc]*a[abc]{3}";
    }
}

#[test]
fn loops_that_are_entered_in_their_middle_agree_with_the_regex_crate() {
    type Matcher = fn(&[u8]) -> Option<usize>;
    let cases: [(&str, Matcher); 4] = [
        ("(a|bc)+", |text| Some(tangled::first().parse_prefix(text).ok()?.0.len())),
        ("(a|b[ac]|cc*b)+a", |text| Some(tangled::second().parse_prefix(text).ok()?.0.len())),
        ("(ab|ba|cab?c)+(a|c+b)*", |text| Some(tangled::third().parse_prefix(text).ok()?.0.len())),
        ("[abc]*a[abc]{3}", |text| Some(tangled::fourth().parse_prefix(text).ok()?.0.len())),
    ];
    for (pattern, matcher) in cases {
        let regex = anchored_bytes(pattern);
        for number in 0..3usize.pow(8) {
            let text: Vec<u8> = (0..8).map(|place| b"abc"[number / 3usize.pow(place) % 3]).collect();
            assert_eq!(matcher(&text), regex.find(&text).map(|found| found.end()), "{pattern} on {text:?}");
        }
    }
}
