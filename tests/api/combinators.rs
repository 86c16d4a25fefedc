//! Parsers built by hand.

use std::cell::Cell;

use grammar_runtime::{
    ErrorKind::*,
    combinator::{Combinator, item, lit, re, recursive},
};

use crate::{all, failure, message};

#[test]
fn sequences_give_pairs() {
    let parser = (lit("a") | lit("b")) >> lit("c");
    assert_eq!(all(parser.clone().prefixes("acde")), [(("a", "c"), "de")]);
    assert!(parser.prefixes("abde").is_err());
    assert_eq!(all(((lit('a') >> lit('b')) >> lit('c')).prefixes("abcde")), [((('a', 'b'), 'c'), "de")]);
    assert_eq!(all((lit('a') >> (lit('b') >> lit('c'))).prefixes("abcde")), [(('a', ('b', 'c')), "de")]);
}

#[test]
fn one_parser_can_stand_in_several_places() {
    let digit = re("[0-9]").unwrap();
    assert_eq!(
        (digit.clone() >> digit.clone().many() >> digit).parse("1234").unwrap(),
        (("1", vec!["2", "3"]), "4")
    );
}

#[test]
fn maps_run_once_and_values_need_no_clone() {
    struct Unique(char);
    let runs = Cell::new(0);
    let letter = lit('a').map(|c| {
        runs.set(runs.get() + 1);
        Unique(c)
    });
    let (many, Unique(last)) = (letter.clone().many() >> letter).parse("aaa").unwrap();
    assert_eq!((many.len(), last, runs.get()), (2, 'a', 3));
}

fn difference<'i>() -> Combinator<'i, str, i32> {
    recursive(|e| {
        (e.clone() >> lit('-') >> e).map(|((a, _), b)| a - b)
            | re("[0-9]").unwrap().map(|digit| digit.parse().unwrap()).named("digit")
    })
    .named("e")
}

#[test]
fn left_recursion_and_ambiguity_work() {
    assert_eq!(all(difference().parse_all("9-2-3")), [4, 10]);
    assert_eq!(failure(difference().parse_unique("9-2-3")), (Ambiguous, 0));
    assert_eq!(
        difference().parse_tree("1-2").unwrap().to_string(),
        r#"(e (e (digit "1")) "-" (e (digit "2")))"#
    );
    assert_eq!(message(difference().parse("1-x")), r#"expected digit, found "x" at 1:3"#);
    assert_eq!(difference().sentences().take(4).collect::<Vec<_>>(), ["0", "1", "2", "0-0"]);
    assert!(difference().samples(1).take(20).all(|input| difference().check(&input).is_ok()));
}

#[test]
fn tokens_are_borrowed() {
    #[derive(Debug)]
    enum Token {
        Word(String),
        Stop,
    }
    let (tokens, wrong) = ([Token::Word("hi".into()), Token::Stop], [Token::Stop, Token::Stop]);
    let word =
        item(|token| if let Token::Word(word) = token { Some(word.as_str()) } else { None }).named("word");
    let sentence = word.many() >> item(|token| matches!(token, Token::Stop).then_some(()));
    assert_eq!(sentence.clone().parse(&tokens).unwrap(), (vec!["hi"], ()));
    assert_eq!(message(sentence.parse(&wrong)), "expected end of input, found Stop at token 1");
}

#[test]
fn only_nesting_is_too_deep() {
    let (flat, deep) = ("a".repeat(50_000), format!("{}{}", "(".repeat(2000), ")".repeat(2000)));
    let right = recursive(|list| (lit('a') >> list).map(|(_, count)| count + 1) | lit("").map(|_| 0));
    let left = recursive(|list| (list >> lit('a')).map(|(count, _)| count + 1) | lit("").map(|_| 0));
    assert_eq!((right.parse(&flat).unwrap(), left.parse(&flat).unwrap()), (50_000, 50_000));
    let nest = recursive(|nest| (lit('(') >> nest.optional() >> lit(')')).map(|_| ()));
    assert_eq!(failure(nest.clone().parse(&deep)).0, TooDeep);
    assert!(nest.max_depth(2000).parse(&deep).is_ok());
}

#[test]
fn a_union_may_have_thousands_of_cases() {
    let words = (0..5000)
        .map(|number| lit(&*format!("w{}", number % 4999)).map(move |_| number))
        .reduce(|a, b| a | b)
        .unwrap();
    assert_eq!((words.clone().parse("w4321").unwrap(), all(words.parse_all("w0"))), (4321, vec![0, 4999]));
}

#[test]
fn bad_regexes_are_errors() {
    assert!(re("(").unwrap_err().to_string().contains("unclosed group"));
    assert!(re("a)(b").is_err());
    assert!(re(r"a\b").unwrap_err().to_string().contains("word boundary"));
    assert_eq!(re("(?x) a # the letter").unwrap().parse("a").unwrap(), "a");
}

#[test]
#[should_panic = "can match nothing"]
fn repeating_nothing_panics_with_the_reason() {
    _ = lit('a').optional().many().parse("a");
}
