//! `@number`, `x{n}`, `@take`, `@sized` and `@same`.

use grammar_runtime::{ErrorKind, grammar};

use super::{all, failure, message, on_every_engine};

grammar! {
    #[deterministic]
    grammar resp for [u8] {
        pub frame: enum Frame ::= "$" n:@number(br"[0-9]+") "\r\n" data:@take(n) "\r\n" => Bulk
                                | "*" n:@number(br"[0-9]+") "\r\n" items:frame{n} => Array;
    }
}

#[test]
fn numbers_give_counts_and_lengths() {
    use resp::Frame::{Array, Bulk};
    let frame = on_every_engine!(resp::frame(), parse(b"*2\r\n$3\r\n\r\n\xff\r\n*0\r\n")).unwrap();
    assert_eq!(
        frame,
        Array { n: 2, items: vec![Bulk { n: 3, data: b"\r\n\xff" }, Array { n: 0, items: vec![] }] }
    );
    assert_eq!(on_every_engine!(resp::frame(), parse_prefix(b"$0\r\n\r\n$")).unwrap().1, b"$");
    assert_eq!(failure(on_every_engine!(resp::frame(), parse(b"$1\r\nab\r\n"))), (ErrorKind::Unexpected, 5));
    assert_eq!(
        resp::frame().parse_tree(b"$1\r\na\r\n").unwrap().to_string(),
        r#"(frame "$" "1" "\r\n" "a" "\r\n")"#
    );
}

#[test]
fn every_beginning_of_a_frame_is_incomplete() {
    let frame = b"*2\r\n$10\r\n0123456789\r\n*1\r\n$0\r\n\r\n";
    for end in 0..frame.len() {
        assert_eq!(
            failure(on_every_engine!(resp::frame(), parse_prefix(&frame[..end]))).0,
            ErrorKind::Incomplete,
            "{end}"
        );
    }
}

#[test]
fn absurd_numbers_get_a_clear_error() {
    let error = |input: &str| message(on_every_engine!(resp::frame(), parse(input.as_bytes())));
    assert_eq!(
        error("$1000000000\r\nab"),
        r#"expected 1000000000 bytes, found "ab" at 2:1: there are 2 before the end of input"#
    );
    assert_eq!(error("*1000000000\r\n"), r#"expected "$" or "*", found end of input at 2:1"#);
    assert!(error("*99999999999999999999\r\n").ends_with(r#"at 1:2: "99999999999999999999" is too large"#));
    assert_eq!(
        failure(resp::frame().parse(format!("${}\r\n", usize::MAX).as_bytes())).0,
        ErrorKind::Incomplete
    );
}

fn big_endian(bytes: &[u8]) -> Option<usize> {
    Some(bytes.iter().fold(0, |value, &byte| value << 8 | usize::from(byte))).filter(|&value| value != 0xffff)
}

grammar! {
    #[deterministic]
    grammar chunks for [u8] {
        pub chunks: Vec<Chunk> ::= chunk*;
        chunk: enum Chunk ::= "L" n:@number(br"(?s)..", big_endian) inner:@sized(n, chunks) => List
                            | "T" n:@number(br"(?s)..", big_endian) text:@sized(n, br"[a-z]*") => Text
                            | "P" pair:@sized(0x3, @take(1) "," @take(1)) => Pair;
    }
}

#[test]
fn sized_items_see_the_input_end() {
    use chunks::Chunk::{List, Pair, Text};
    let parsed = on_every_engine!(chunks::chunks(), parse(b"L\0\x05T\0\x02abPa,bL\0\0")).unwrap();
    let list = List { n: 5, inner: vec![Text { n: 2, text: b"ab" }] };
    assert_eq!(parsed, [list, Pair { pair: (b"a", b"b") }, List { n: 0, inner: vec![] }]);
}

#[test]
fn lengths_that_contradict_each_other_are_no_want_of_input() {
    let error = |input: &[u8]| on_every_engine!(chunks::chunks(), parse(input)).unwrap_err();
    let too_long = error(b"L\0\x04T\0\x09a");
    assert_eq!(too_long.kind(), ErrorKind::Unexpected);
    assert!(
        too_long.to_string().ends_with("at byte 6: there is 1 before the end of the sized part"),
        "{too_long}"
    );
    let cut = error(b"L\0\x02T\0\0");
    assert!(cut.kind() == ErrorKind::Unexpected && cut.span().start == 4, "{cut}");
    assert_eq!(
        error(b"L\0\x01T").to_string(),
        r#"expected br"(?s)..", found the end of the sized part at byte 4"#
    );
    assert_eq!(
        error(b"T\0\x03a!!").to_string(),
        r#"unexpected "!" at byte 4: its length leaves 2 bytes more in the sized part"#
    );
    assert_eq!(error(b"L\0\x09T").kind(), ErrorKind::Incomplete);
    assert!(error(b"T\xff\xff").to_string().ends_with("is not a valid number"));
}

grammar! {
    grammar text for str {
        lexer words { skip " "; }

        pub netstring: &'i str ::= n:@number(digits) ":" text:@take(n) "," => { text };
        digits ::= r"[0-9]+";
        pub inner: Vec<&'i str> ::= n:@number(digits) ":" words:@sized(n, @with(words, r"[a-z]+"*)) "s" => { words };
        pub matrix: Vec<Vec<char>> ::= rows:@number(digits) "x" width:@number(digits) ":" cells:('a'..='z'{width}){rows} => { cells };
        pub runs: Vec<usize> ::= (c:r"[a-z]" more:@same(c)* !@same(c) => { more.len() + 1 })*;
        pub heredoc ::= "<<" tag:r"\w+" "\n" (!(@same(tag) "\n") r".*\n")* @same(tag) "\n";
        #[allow(ambiguous)]
        pub square: &'i str ::= half:@text(r"[ab]"+) @same(half) r"[ab]"* => { half };
    }
}

#[test]
fn a_length_in_text_must_end_between_characters() {
    assert_eq!(on_every_engine!(text::netstring(), parse("3:é,,")).unwrap(), "é,");
    assert!(
        message(on_every_engine!(text::netstring(), parse("1:é,")))
            .ends_with("they would end inside a character")
    );
}

#[test]
fn a_lexer_inside_a_sized_part_cuts_its_tokens_short() {
    assert_eq!(on_every_engine!(text::inner(), parse("6: a cats")).unwrap(), ["a", "cat"]);
    assert!(on_every_engine!(text::inner(), parse("2:a s")).is_err());
}

#[test]
fn rounds_may_match_nothing_but_not_without_end() {
    assert_eq!(on_every_engine!(text::matrix(), parse("2x2:abcd")).unwrap(), [['a', 'b'], ['c', 'd']]);
    assert_eq!(on_every_engine!(text::matrix(), parse("3x0:")).unwrap().len(), 3);
    let absurd = "1000000000x0:";
    assert_eq!(failure(on_every_engine!(text::matrix(), parse(absurd))).0, ErrorKind::TooComplex);
    assert_eq!(failure(text::matrix().check(absurd)).0, ErrorKind::TooComplex);
    assert_eq!(failure(text::matrix().parse_tree(absurd)).0, ErrorKind::TooComplex);
    assert_eq!(failure(text::matrix().parse_all(absurd)).0, ErrorKind::TooComplex);
}

#[test]
fn same_repeats_text() {
    assert_eq!(on_every_engine!(text::runs(), parse("aaabcc")).unwrap(), [3, 1, 2]);
    assert_eq!(on_every_engine!(text::heredoc(), parse_prefix("<<A\nAB\n\nA\nA\n")).unwrap().1, "A\n");
    assert_eq!(all(text::square().parse_all("aaaab")), ["aa", "a"]);
    assert_eq!(on_every_engine!(text::square(), parse("ababa")).unwrap(), "ab");
}

grammar! {
    grammar xml for str {
        lexer { skip " "; }

        pub element ::= "<" tag:name ">" (name | element)* "</" @same(tag) ">" | "<" name "/>";
        name ::= r"[a-z]+";
    }
}

#[test]
fn with_a_lexer_same_matches_a_whole_token() {
    assert!(on_every_engine!(xml::element(), parse("< a ><ab> x <c/> </ab></ a>")).is_ok());
    assert_eq!(
        message(on_every_engine!(xml::element(), parse("<a><b></b></ab>"))),
        r#"expected "a", found "ab" at 1:13"#
    );
    assert_eq!(failure(xml::element().parse("<ab></a")).0, ErrorKind::Incomplete);
}

#[test]
fn samples_and_sentences_meet_the_conditions() {
    let longest =
        |samples: &mut dyn Iterator<Item = Vec<u8>>| samples.take(100).map(|sample| sample.len()).max();
    assert!(longest(&mut resp::frame().samples(5)) > Some(40));
    assert!(chunks::chunks().samples(5).take(100).any(|sample| sample.starts_with(b"L\0") && sample[2] > 8));
    assert!(xml::element().samples(5).take(100).any(|sample| sample.matches("</").count() > 2));
    let first: Vec<Vec<u8>> = resp::frame().sentences().take(3).collect();
    assert_eq!(first, [&b"*0\r\n"[..], b"$0\r\n\r\n", b"$1\r\na\r\n"]);
}

grammar! {
    grammar fields for str {
        pub run ::= n:@number(length) ":" @sized(n, "a"*) ";";
        #[label = "a length"]
        length ::= r"[0-9]+";
        pub padded ::= @sized(8, r"[a-z]+" " "*) @sized(100, r"[0-9]+");
        pub matrix ::= rows:@number(length) "x" columns:@number(length) ":" (('a'..='z'){columns}){rows};
    }
}

#[test]
fn errors_name_a_number_by_its_rule_and_want_nothing_of_a_part_that_has_ended() {
    assert_eq!(message(fields::run().parse("x")), r#"expected a length, found "x" at 1:1"#);
    assert_eq!(message(fields::run().parse("1:aa;")), r#"expected ";", found "a" at 1:4"#);
}

#[test]
fn samples_and_sentences_fill_fixed_fields_and_nested_counts() {
    assert_eq!(fields::padded().samples(1).take(10).filter(|text| text.len() == 108).count(), 10);
    assert_eq!(fields::padded().sentences().take(5).filter(|text| text.len() == 108).count(), 5);
    assert!(fields::matrix().sentences().take(50).any(|text| text == "1x1:a"));
}
