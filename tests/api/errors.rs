//! What an `Error` says.

use std::error::Error as _;

use grammar_runtime::{Error, ErrorKind::*, grammar};

use crate::{failure, message, on_every_engine};

grammar! {
    grammar lang for str {
        lexer {
            skip r"\s+";
            skip r"/\*([^*]|\*+[^*/])*\*+/";
        }

        pub statement ::= "let" name "=" expr ";";

        #[label = "an expression"]
        pub expr: u8 ::= precedence {
            left { a:expr "+" b:expr =>? { Ok(a.checked_add(b).ok_or("too\u{1b} large")?) } | a:expr "/" expr => { a } }
            atom { number | string => { 0 } | "(" expr ")" }
        };

        pub call ::= "(" (number | "+")? ")";
        number: u8 ::= digits:r"[0-9]+(\.[0-9]+)?" =>? { Ok(digits.parse()?) };
        #[label = "a string"]
        string ::= r#""([^"\\]|\\n)*""#;
        name ::= r"[a-z\p{Han}]+";
    }
}

fn error(input: &str) -> Error {
    on_every_engine!(lang::statement(), parse(input)).unwrap_err()
}

#[test]
fn messages_list_what_was_expected() {
    assert_eq!(message(lang::call().parse("(   x")), r#"expected ")", "+" or number, found "x" at 1:5"#);
    assert_eq!(error("let a = 1 + ;").to_string(), r#"expected an expression, found ";" at 1:13"#);
    assert_eq!(error("let a = (").to_string(), "expected an expression, found end of input at 1:10");
    assert_eq!(error("let a = 1; b").expected(), ["end of input"]);
    assert_eq!(error("let let").span(), 4..7);
}

#[test]
fn invisible_characters_are_escaped() {
    assert_eq!(error("let \u{200b}").to_string(), r#"expected name, found "\u{200b}" at 1:5"#);
    assert_eq!(error("let \u{1b}[2J").to_string(), r#"expected name, found "\u{1b}" at 1:5"#);
    assert_eq!(message(lang::expr().parse("200+200")), r"too\u{1b} large at 1:1");
    assert!(
        !error("let \u{1b}[2J\u{202e}")
            .render("\u{7}", "let \u{1b}[2J\u{202e}")
            .contains(['\u{1b}', '\u{7}', '\u{202e}'])
    );
}

#[test]
fn input_that_ends_too_soon_is_incomplete() {
    let whole = "let ab = (1.5 /* note */ + \"x\\n\") / 2;";
    for end in 0..whole.len() {
        assert_eq!(error(&whole[..end]).kind(), Incomplete, "{:?}", &whole[..end]);
    }
    for input in ["let let", "let a = 1 2", "let a = 1.x", "let a = 1; \"open", "let a = \"\\q"] {
        assert_eq!(error(input).kind(), Unexpected, "{input:?}");
    }
}

#[test]
fn a_broken_terminal_says_where_it_broke_off() {
    let broken = error("let a = \"one\ntwo\\q\";");
    assert_eq!(broken.span().start, 8);
    assert_eq!(
        broken.to_string(),
        r#"expected an expression, found "\"one\ntwo\\" at 1:9: a string breaks off at 2:5, before "q""#
    );
    assert_eq!(
        error("let a = 1 /* open").to_string(),
        r#"expected an expression, found "* open" at 1:12: the input ends inside "/* open""#
    );
}

#[test]
fn lines_and_columns_are_right_for_every_line_ending() {
    for ending in ["\n", "\r\n", "\r"] {
        for count in [1, 2, 500] {
            let error = error(&format!("\u{feff}let{}漢字 = ?", ending.repeat(count)));
            assert_eq!((error.line(), error.column()), (Some(count + 1), Some(6)));
        }
    }
    assert_eq!(error("\u{feff}let ?").column(), Some(5));
}

#[test]
fn a_failed_action_has_its_span_and_its_cause() {
    let error = on_every_engine!(lang::expr(), parse("1 + ( 300 )")).unwrap_err();
    assert_eq!((error.kind(), error.span()), (Action, 6..9));
    assert!(error.source().unwrap().is::<std::num::ParseIntError>());
    assert_eq!(lang::expr().parse(" 1 + 200 + 100 + 1").unwrap_err().span(), 1..14);
    assert!(lang::expr().check("300").is_ok());
}

#[test]
fn a_syntax_error_wins_over_a_failed_action_and_depth() {
    assert_eq!(failure(on_every_engine!(lang::expr(), parse("300 + 1 1"))), (Unexpected, 8));
    assert_eq!(failure(on_every_engine!(lang::expr().max_depth(1), parse("((1)) 1"))), (Unexpected, 6));
    assert_eq!(failure(on_every_engine!(lang::expr().max_depth(1), parse("((1))"))), (TooDeep, 2));
}

#[test]
fn the_caret_is_right_under_tabs_and_wide_characters() {
    let source = "let\r\n\t漢字 = let;\r\n";
    let expected = "error: expected an expression, found \"let\"\n --> a.txt:2:7\n  |\n2 |     漢字 = let;\n  |            ^^^";
    assert_eq!(error(source).render("a.txt", source), expected);
}

#[test]
fn rendering_says_how_the_lexer_read_a_token_that_was_also_wanted() {
    assert!(
        error("let let")
            .render("a.txt", "let let")
            .ends_with("= note: the lexer reads this as the keyword \"let\"")
    );
}

#[test]
fn a_long_line_is_cut_short() {
    let source = format!("let a = {0}; {0}", "1+".repeat(5000));
    let rendered = error(&source).render("a.txt", &source);
    let [.., line, carets] = rendered.lines().collect::<Vec<_>>()[..] else { panic!("{rendered}") };
    assert!(line.len() < 100 && line.starts_with("1 | ...") && line.ends_with("..."), "{rendered}");
    assert_eq!(line.find(';'), carets.find('^'));
}

#[test]
fn rendering_over_another_source_does_not_panic() {
    let error = error("let 漢字 = 1 漢字");
    let other = "é漢\r\n😀".repeat(5);
    for (start, end) in (0..8).flat_map(|start| (start..=other.len()).map(move |end| (start, end))) {
        assert!(error.render("a.txt", &other.as_bytes()[start..end]).starts_with("error: expected"));
    }
}

#[test]
fn errors_are_miette_diagnostics_and_cross_threads() {
    fn boxed(error: Error) -> Box<dyn miette::Diagnostic + Send + Sync + 'static> {
        Box::new(error)
    }
    let label = boxed(error("let 12")).labels().unwrap().next().unwrap();
    assert_eq!((label.offset(), label.len(), label.label()), (4, 2, Some(r#"expected name, found "12""#)));
}

grammar! {
    grammar plain for str {
        pub keyword ::= _ ("playlist" | "p" "x" | 'a'..='c' | r"[0-9]+" "!") !"?" "."?;
        _ ::= r" *";
        pub ahead ::= "a" &"bc" r"[a-z]+";
    }
}

#[test]
fn errors_without_a_lexer() {
    let error = |input| on_every_engine!(plain::keyword(), parse(input)).unwrap_err();
    assert_eq!(error(" z").expected(), [r#""p""#, r#""playlist""#, "'a'..='c'", r#"r"[0-9]+""#]);
    assert_eq!((error("play").kind(), error("play").span().start), (Incomplete, 1));
    assert_eq!(
        error("playing").to_string(),
        r#"expected "x", found "lay" at 1:2: "playlist" breaks off at 1:5, before "i""#
    );
    assert_eq!(failure(on_every_engine!(plain::ahead(), parse("ab"))), (Incomplete, 1));
    assert_eq!(error("a?").to_string(), r#"unexpected "?" at 1:2"#);
    assert!(error("\u{feff}a").to_string().ends_with("the input begins with a byte-order mark"));
}
