//! `@error` and `parse_recovering`.

use grammar_runtime::{Error, ErrorKind::*, grammar};

use crate::on_every_engine;

grammar! {
    grammar lang for str {
        lexer { skip r"\s+"; }

        pub program: String ::= statements:statement* => { statements.join(" ") };
        statement: String ::= name:name "=" value:value ";" => { format!("{name}={value}") }
            | body:block => { format!("{{{body}}}") }
            | "do" body:block "while" ";" => { format!("do{{{body}}}") }
            | @error ";" at:@span => { format!("bad{at:?}") };
        block: String ::= "{" program "}";
        value: String ::= n:r"[0-9]+" =>? { Ok(n.parse::<u8>()?.to_string()) } | "[" items:item ** "," "]" => { format!("[{}]", items.join(",")) };
        item: String ::= value | @error => { "?".into() };
        name ::= r"[a-z]+";

        pub strict ::= name "=" name;
    }
}

fn places((value, errors): (Option<String>, Vec<Error>)) -> (String, Vec<usize>) {
    (value.unwrap_or("none".into()), errors.iter().map(|error| error.span().start).collect())
}

#[track_caller]
fn recovers(input: &str, value: &str, starts: &[usize]) {
    let result = on_every_engine!(lang::program(), parse_recovering(input));
    assert_eq!(format!("{:?}", result.1.first()), format!("{:?}", lang::program().parse(input).err()));
    assert_eq!(places(result), (value.into(), starts.into()));
}

#[test]
fn valid_input_has_no_errors() {
    recovers("a = 1; { b = []; }", "a=1 {b=[]}", &[]);
}

#[test]
fn one_mistake_gives_one_error() {
    recovers("a = 1; b = = 2 3 4; c = 3;", "a=1 bad7..19 c=3", &[11]);
    recovers("a a; b b; c = 3;", "bad0..4 bad5..9 c=3", &[2, 7]);
    recovers(";;", "bad0..1 bad1..2", &[0, 1]);
    recovers("a = [1, x, y y, 2, ];", "a=[1,?,?,2,?]", &[8, 11, 19]);
}

#[test]
fn unlexable_text_is_skipped() {
    recovers("a = é€ \" 1; b = 2;", "bad0..14 b=2", &[4]);
}

#[test]
fn the_innermost_construct_that_is_still_open_recovers() {
    recovers("{ a = ; b = 1; } c = 2;", "{bad2..7 b=1} c=2", &[6]);
    recovers("do { a = 1; } until; c = 2;", "bad0..20 c=2", &[14]);
    recovers("a = [1] 2; b = 1;", "bad0..10 b=1", &[8]);
    recovers("a = [1 2; b = 1;", "bad0..9 b=1", &[7]);
}

#[test]
fn without_a_way_on_there_is_no_value() {
    recovers("a = = 1; b = 2", "none", &[4, 14]);
    let (value, errors) = lang::strict().parse_recovering("a b c");
    assert_eq!((value, errors.len()), (None, 1));
}

#[test]
fn a_failed_action_comes_after_the_syntax_errors() {
    let (value, errors) = lang::program().parse_recovering("a = 300; b b;");
    assert_eq!((value, errors.iter().map(Error::kind).collect::<Vec<_>>()), (None, vec![Unexpected, Action]));
}

#[test]
fn error_never_matches_otherwise() {
    assert!(lang::program().parse(";").is_err());
    assert_eq!(
        lang::program().parse("=").unwrap_err().expected(),
        ["\"do\"", "\"{\"", "end of input", "name"]
    );
}

grammar! {
    grammar nested for str {
        lexer { skip " "; }
        pub e: String ::= "1" => { "1".into() } | "(" e:e ")" => { format!("({e})") } | @error => { "?".into() };
        pub stmts: String ::= all:stmt* => { all.join(" ") };
        stmt: String ::= name:r"[a-z]" "=" value:(e | r#""([^"\\]|\\n)*""# => { "s".into() }) ";" => { format!("{name}={value}") }
            | @error ";" => { "bad".into() };
        pub b: String ::= "{" inner:b? ("}" | @error) => { format!("{{{}}}", inner.unwrap_or_default()) };
        pub ended: String ::= b:b ";" => { b };
        pub strings: String ::= all:(name:r"[a-z]" "=" r#""([^"\\]|\\n)*""# ";" => { name } | @error ";" => { "bad" })* => { all.join(" ") };
    }
}

#[test]
fn a_search_in_vain_does_not_count_against_another_caller() {
    assert_eq!(places(on_every_engine!(nested::e(), parse_recovering("(1"))), ("?".into(), vec![2]));
    assert_eq!(
        places(on_every_engine!(nested::stmts(), parse_recovering("a = (1; b = ;"))),
        ("a=? b=?".into(), vec![6, 12])
    );
}

#[test]
fn several_constructs_recover_at_one_place() {
    assert_eq!(places(on_every_engine!(nested::b(), parse_recovering("{{"))), ("{{}}".into(), vec![2]));
    assert_eq!(
        places(on_every_engine!(nested::b(), parse_recovering("{{{ 1 1"))),
        ("{{{}}}".into(), vec![4])
    );
    assert_eq!(
        places(on_every_engine!(nested::ended(), parse_recovering("{{{;"))),
        ("{{{}}}".into(), vec![3])
    );
    assert_eq!(nested::b().parse_recovering(&"{".repeat(200)).0.unwrap().len(), 400);
}

#[test]
fn the_closing_quote_of_a_broken_string_opens_none() {
    let input = r#"a = "\q"; b = ""; c = "";"#;
    assert_eq!(
        places(on_every_engine!(nested::strings(), parse_recovering(input))),
        ("bad b c".into(), vec![4])
    );
}

grammar! {
    grammar lines for str {
        pub file: String ::= lines:(_ line "\n")* => { lines.join(" ") };
        line: &'i str ::= r"[0-9]+" | skipped:@text(@error) => { if skipped.is_empty() { "empty" } else { skipped } };
        _ ::= r" *";
    }
}

grammar! {
    grammar tokens for [i32] {
        pub sums: String ::= sums:(terms:[1..]+ [0] => { terms.into_iter().sum::<i32>().to_string() } | @error [0] => { "?".into() })* => { sums.join(" ") };
    }
}

#[test]
fn recovery_works_without_a_lexer_and_on_tokens() {
    assert_eq!(
        places(on_every_engine!(lines::file(), parse_recovering("1\n 2é\n\n4\n"))),
        ("1 2é empty 4".into(), vec![4, 7])
    );
    assert_eq!(
        places(on_every_engine!(tokens::sums(), parse_recovering(&[1, 2, 0, 3, -1, 0, 0, 5, 0]))),
        ("3 ? ? 5".into(), vec![4, 6])
    );
}
