//! Inputs with known answers, and mistakes that other parser generators have made.

use grammar_runtime::{ErrorKind::*, grammar};

use crate::{all, failure, on_every_engine};

grammar! {
    #[allow(ambiguous)]
    grammar small for str {
        pub either ::= "a" | "b";
        pub code: u32 ::= c:'c' => { c.into() };
        pub number: u32 ::= digits:r"[0-9]+" =>? { Ok(digits.parse()?) };
        pub word ::= "if" | r"[a-z]+";
        pub palindrome ::= "a" palindrome "a" | "b" palindrome "b" | "a" | "b" | "";
        pub braces: String ::= "(" a:braces ")" b:braces => { format!("{{{a}}}{b}") } | "" => { String::new() };
        pub short_first ::= "go" | "gopher";
        pub long_first ::= "gopher" | "go";
        pub gives_back ::= "a"* "a";
        pub sum ::= (term "+")* term;
        term ::= "a" | "(" sum ")";
    }
}

#[test]
fn prefixes_are_listed_longest_first() {
    assert_eq!(all(small::either().prefixes("acde")), [("a", "cde")]);
    assert_eq!(all(small::either().prefixes("bcde")), [("b", "cde")]);
    assert!(small::either().prefixes("ccde").is_err());
    assert_eq!(all(small::code().prefixes("cbd")), [(99, "bd")]);
    assert_eq!(all(small::number().prefixes("123abc")), [(123, "abc")]);
    assert_eq!(all(small::word().prefixes("iffoo testbar")), [("iffoo", " testbar"), ("if", "foo testbar")]);
    assert_eq!(
        all(small::palindrome().prefixes("abaaaba")),
        [("abaaaba", ""), ("aba", "aaba"), ("a", "baaaba"), ("", "abaaaba")]
    );
}

#[test]
fn exactly_the_palindromes_are_accepted() {
    let word = |length: usize, bits: u32| {
        (0..length).map(|index| if bits >> index & 1 == 0 { 'a' } else { 'b' }).collect::<String>()
    };
    let words: Vec<String> =
        (0..=10).flat_map(|length| (0..1 << length).map(move |bits| word(length, bits))).collect();
    let accepted: Vec<&String> =
        words.iter().filter(|word| on_every_engine!(small::palindrome(), parse(word)).is_ok()).collect();
    assert_eq!((words.len(), accepted.len()), (2047, 125));
    assert!(accepted.iter().all(|word| word.chars().eq(word.chars().rev())));
}

#[test]
fn right_recursion_runs_its_actions_inside_out() {
    assert_eq!(on_every_engine!(small::braces(), parse("((()()))()")).unwrap(), "{{{}{}}}{}");
}

#[test]
fn the_order_of_alternatives_does_not_change_the_language() {
    assert_eq!(all(small::short_first().parse_all("gopher")), ["gopher"]);
    assert_eq!(all(small::long_first().parse_all("gopher")), ["gopher"]);
    assert_eq!(small::short_first().parse("gopher").unwrap(), "gopher");
    assert_eq!(small::gives_back().parse("aa").unwrap(), "aa");
}

#[test]
fn a_nested_search_is_not_exponential() {
    let (open, close) = ("(".repeat(40), ")".repeat(40));
    assert!(small::sum().max_work(1_000_000).parse(&format!("{open}a{close}")).is_ok());
    assert_eq!(failure(small::sum().max_work(1_000_000).parse(&format!("{open}a"))), (Incomplete, 41));
}

#[derive(Debug)]
enum Token {
    Number(i64),
    Sign(char),
}

grammar! {
    #[deterministic]
    grammar text for str {
        pub e: i64 ::= a:t "+" b:e => { a + b } | a:t "-" b:e => { a - b } | t;
        t: i64 ::= a:f "*" b:t => { a * b } | f;
        f: i64 ::= "(" e ")" | digits:r"[0-9]+" =>? { Ok(digits.parse()?) };
    }
}

grammar! {
    #[deterministic]
    grammar tokens for [Token] {
        pub e: i64 ::= a:t [Token::Sign('+')] b:e => { a + b } | a:t [Token::Sign('-')] b:e => { a - b } | t;
        t: i64 ::= a:f [Token::Sign('*')] b:t => { a * b } | f;
        f: i64 ::= [Token::Sign('(')] e [Token::Sign(')')] | [Token::Number(n)] => { *n };
    }
}

#[test]
fn arithmetic_with_shared_prefixes() {
    let deep = format!("{}1{}", "(".repeat(100), ")".repeat(100));
    let long = ["1"; 1_000_000].join("+");
    let sums = [
        ("1+2+3", Ok(6)),
        ("4*2+3", Ok(11)),
        ("4*(2+3)", Ok(20)),
        ("(4)*((2+3))", Ok(20)),
        ("4/2+3", Err(1)),
        ("1 + 2", Err(1)),
    ];
    for (input, expected) in sums.into_iter().chain([(&*deep, Ok(1)), (&*long, Ok(1_000_000))]) {
        assert_eq!(text::e().parse(input).map_err(|error| error.span().start), expected);
        let tokens: Vec<Token> = input
            .chars()
            .map(|c| c.to_digit(10).map_or(Token::Sign(c), |digit| Token::Number(digit.into())))
            .collect();
        assert_eq!(tokens::e().parse(&tokens).map_err(|error| error.span().start), expected);
    }
}

grammar! {
    #[left_recursive]
    #[allow(ambiguous)]
    grammar ambiguous for str {
        pub e: i64 ::= a:e "+" b:e => { a + b } | a:e "-" b:e => { a - b } | a:e "*" b:e => { a * b }
            | "(" e ")" | digits:r"[0-9]+" =>? { Ok(digits.parse()?) };
        pub x ::= "" | "(" x ")" | x x;
        pub s ::= s s s | s s | "b";
    }
}

#[test]
fn every_parse_is_listed_and_counted() {
    assert_eq!(all(ambiguous::e().parse_all("4*2+3")), [11, 20]);
    assert_eq!(ambiguous::e().parse("1-2-3").unwrap(), -4);
    let mut catalan = 1;
    for operands in 1..=60u128 {
        assert_eq!(
            ambiguous::e().parse_all(&vec!["1"; operands as usize].join("+")).unwrap().total(),
            Some(catalan)
        );
        catalan = catalan * (4 * operands - 2) / (operands + 1);
    }
    assert_eq!(ambiguous::s().parse_all("bbbbbbbbbb").unwrap().total(), Some(59_345));
}

#[test]
fn the_first_of_too_many_parses_to_count_comes_at_once() {
    let input = ["1"; 90].join("+");
    let mut parses = ambiguous::e().parse_all(&input).unwrap();
    assert_eq!((parses.total(), parses.next().unwrap().unwrap()), (None, 90));
}

#[test]
fn a_cyclic_grammar_lists_only_parses_that_do_not_go_round() {
    for input in ["", "()", "(())", "()()"] {
        assert_eq!(ambiguous::x().parse(input).unwrap(), input);
        assert_eq!(ambiguous::x().parse_all(input).unwrap().total(), None);
        assert_eq!(all(ambiguous::x().parse_all(input)), [input]);
    }
    assert_eq!(failure(ambiguous::x().parse("(()")), (Incomplete, 3));
}

grammar! {
    grammar balanced for str {
        pub s ::= "(" l ")";
        l ::= "" | s l;
    }
}

#[test]
fn balanced_prefixes_and_sentences() {
    let rest = |input| on_every_engine!(balanced::s(), parse_prefix(input)).ok().map(|(_, rest)| rest);
    assert_eq!(["(()())", "())", "()()", "(", ")("].map(rest), [Some(""), Some(")"), Some("()"), None, None]);
    let mut sentences: Vec<String> = balanced::s().sentences().take(4).collect();
    sentences[2..].sort();
    assert_eq!(sentences, ["()", "(())", "((()))", "(()())"]);
}

grammar! {
    grammar lexed for str {
        lexer { skip " "; }
        pub s: std::ops::Range<usize> ::= "(" m ")";
        m: std::ops::Range<usize> ::= "foo" "bar"? @span;
        pub p ::= (c ";")*;
        c ::= w | "case" w "in" (w ")" p ";;")* "esac";
        w ::= r"[A-Z]+";
    }
}

#[test]
fn a_span_ends_at_its_last_terminal() {
    assert_eq!(on_every_engine!(lexed::s(), parse("( foo )")).unwrap(), 2..5);
}

#[test]
fn only_what_can_really_follow_is_expected() {
    let error = on_every_engine!(lexed::p(), parse("X")).unwrap_err();
    assert_eq!(
        (error.kind(), error.span(), error.expected()),
        (Incomplete, 1..1, &["\";\"".to_string()][..])
    );
}
