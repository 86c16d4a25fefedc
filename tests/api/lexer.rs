//! How a lexer cuts tokens.

use grammar_runtime::{ErrorKind::*, grammar};

use crate::{all, failure, on_every_engine};

fn nested_comment(rest: &str) -> Option<usize> {
    let mut depth = 0;
    (0..rest.len()).find_map(|at| {
        depth += i32::from(rest.as_bytes()[at..].starts_with(b"(*"))
            - i32::from(rest.as_bytes()[at..].starts_with(b"*)"));
        (depth == 0).then_some(at + 2)
    })
}

/// Says whatever follows the `%`, right or wrong.
fn counted(rest: &str) -> Option<usize> {
    rest.get(1..2)?.parse().ok()
}

grammar! {
    #[allow(ambiguous)]
    grammar lang for str {
        lexer {
            skip r"\s+";
            skip @scan(r"\(\*", nested_comment);
        }

        pub kinds: String ::= kinds:kind* => { kinds.join(" ") };
        kind: &'static str ::= "if" => { "if" }
            | "select"i => { "select" }
            | "SELECT" => { "shouted" }
            | r"[0-9a-f]+" => { "hex" }
            | r"\p{XID_Start}\p{XID_Continue}*" => { "name" }
            | r"[0-9]+\.[0-9]+" => { "float" }
            | ("<" | "<=" | "." | "(" | ")") => { "sign" }
            | '!'..='#' => { "range" }
            | @scan(r"%[0-9]", counted) => { "counted" };

        pub two ::= "if" "if"?;
    }
}

fn kinds(input: &str) -> String {
    on_every_engine!(lang::kinds(), parse(input)).unwrap()
}

#[test]
fn the_longest_match_wins_and_then_literals_and_then_the_earlier_regex() {
    assert_eq!(kinds("if iffoo i <=<"), "if name name sign sign");
    assert_eq!(kinds("abc abcg 1.5 1.x größe 変数#"), "hex name float hex sign name name name range");
    assert_eq!(kinds("Select selects"), "select name");
    assert_eq!(all(lang::kinds().parse_all("SELECT")), ["select", "shouted"]);
}

#[test]
fn skipped_text_may_stand_anywhere() {
    assert_eq!(kinds("\u{feff} (* a (* b *) *) if(**)( \u{a0}\n"), "if sign");
    assert_eq!(lang::two().parse("  if  if  ").unwrap(), "if  if");
    assert_eq!(failure(lang::kinds().parse("if \u{feff}")), (Unexpected, 3));
    assert_eq!(failure(lang::kinds().parse("if (* (* *)")).0, Incomplete);
}

#[test]
fn a_scan_function_cannot_break_the_parser() {
    assert_eq!(kinds("%4é if"), "counted if");
    for input in ["%3é", "%9", "%0"] {
        assert_eq!(failure(on_every_engine!(lang::kinds(), parse(input))), (Unexpected, 0));
    }
}

#[test]
fn the_rest_after_a_prefix_need_not_be_lexable() {
    assert_eq!(on_every_engine!(lang::two(), parse_prefix(" if ?? if")).unwrap(), ("if", " ?? if"));
    assert_eq!(lang::kinds().parse_prefix("  ?").unwrap(), (String::new(), "  ?"));
    assert_eq!(all(lang::two().prefixes("if if if")), [("if if", " if"), ("if", " if if")]);
}

grammar! {
    #[deterministic]
    grammar isolated for str {
        lexer { skip " "; }
        pub list: Vec<&'i str> ::= "[" items:((r"\p{Han}+" | "null" | r"[0-9]+") !"[") ** "," "]";
    }
}

#[test]
fn terminals_that_share_no_first_byte_are_cut_alike() {
    assert_eq!(
        on_every_engine!(isolated::list(), parse("\u{feff}[ 漢, null ,12 ]")).unwrap(),
        ["漢", "null", "12"]
    );
    assert_eq!(failure(on_every_engine!(isolated::list(), parse("[nul]"))), (Unexpected, 1));
    assert_eq!(failure(on_every_engine!(isolated::list(), parse("[1,nul"))), (Incomplete, 3));
}

grammar! {
    #[deterministic]
    grammar unlexed for str {
        pub method: u8 ::= "PUT" => { 1 } | "POST" => { 2 } | r"PA[A-Z]*" => { 3 } | 'é' => { 4 } | 'è' => { 5 };
        pub quoted: &'i str ::= '"' @text((!'"' r"(?s).")*) '"';
        pub comment: &'i str ::= @scan(r"\(\*", nested_comment);
    }
}

#[test]
fn without_a_lexer_whole_terminals_settle_a_choice() {
    assert_eq!(
        ["PUT", "POST", "PATCH", "é", "è"]
            .map(|input| on_every_engine!(unlexed::method(), parse(input)).unwrap()),
        [1, 2, 3, 4, 5]
    );
    assert_eq!(failure(on_every_engine!(unlexed::method(), parse("POT"))), (Unexpected, 0));
    assert_eq!(on_every_engine!(unlexed::quoted(), parse("\"é \"")).unwrap(), "é ");
    assert_eq!(unlexed::comment().parse_prefix("(* (* *) *) *)").unwrap(), ("(* (* *) *)", " *)"));
}
