//! Regex terminals, compiled to code, find the match that the `regex` crate does.

use grammar_runtime::{__private::Shortcuts, Error};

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
