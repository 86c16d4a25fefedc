//! `#[spanned]`, derives on the grammar, and `At`.

#![deny(warnings)]

use std::{collections::HashSet, error::Error as _, num::ParseIntError, ops::Range};

use grammar_runtime::{At, Error, ErrorKind, Spanned, grammar};

use super::on_every_engine;

fn at<T>(span: Range<usize>, node: T) -> Spanned<T> {
    Spanned { node, span }
}

grammar! {
    #[spanned]
    #[derive(Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
    grammar lang for str {
        lexer { skip " "; }

        pub stmt: enum Stmt ::= "let" name:name "=" value:expr => Let | "loop" stmt => Loop | "do" block => Do | "pass" => Pass;
        block: struct Block ::= "{" first:stmt? "}";
        pub expr: enum Expr ::= precedence {
            nonassoc { expr "<" expr => Less | expr "?" => Ask }
            left { expr "+" expr => Add }
            prefix { "-" expr => Negate | "+" e:expr => { e.node } }
            postfix { expr "!" => Bang | expr "[" index "]" => Index }
            atom { number => Number | "(" expr ")" | quoted | ("<" expr ">" | "zero" => { Expr::Number(0) }) }
        };
        quoted: Spanned<Expr> ::= "'" expr "'";
        index: Spanned<Expr> ::= expr;
        number: u8 ::= digits:r"[0-9]+" =>? { Ok(digits.parse()?) };
        #[spanned]
        name: String ::= text:r"[a-z]+" => { text.into() };

        #[derive(Clone, Copy, Debug)]
        pub own: struct Own ::= "own";
    }
}

use lang::{Block, Expr, Stmt};

fn number(start: usize, value: u8) -> Box<Spanned<Expr>> {
    Box::new(at(start..start + 1, Expr::Number(value)))
}

#[test]
fn every_generated_node_has_the_span_of_its_alternative() {
    let parse = |input| on_every_engine!(lang::expr(), parse(input)).unwrap();
    let negated = at(5..9, Expr::Negate(Box::new(at(7..9, Expr::Bang(number(7, 2))))));
    assert_eq!(parse(" 1 + - 2! "), at(1..9, Expr::Add(number(1, 1), Box::new(negated))));
    assert_eq!(
        parse("1[2] ?"),
        at(0..6, Expr::Ask(Box::new(at(0..4, Expr::Index(number(0, 1), number(2, 2))))))
    );
    assert_eq!(
        parse("1+2 < 3"),
        at(0..7, Expr::Less(Box::new(at(0..3, Expr::Add(number(0, 1), number(2, 2)))), number(6, 3)))
    );

    let stmt = on_every_engine!(lang::stmt(), parse("loop do { let a = 1 }")).unwrap();
    let assignment = at(10..19, Stmt::Let { name: at(14..15, "a".into()), value: *number(18, 1) });
    let block = at(8..21, Block { first: Some(Box::new(assignment)) });
    assert_eq!(stmt, at(0..21, Stmt::Loop(Box::new(at(5..21, Stmt::Do(Box::new(block)))))));
}

#[test]
fn a_value_that_is_passed_through_gets_the_wider_span() {
    for input in ["((0))", "''0''", "<(0)>", "+ + 0", "( zero)"] {
        assert_eq!(
            on_every_engine!(lang::expr(), parse(input)).unwrap(),
            at(0..input.len(), Expr::Number(0))
        );
    }
}

#[test]
fn the_grammars_derives_hold_unless_a_rule_has_its_own() {
    let stmt = lang::stmt().parse("let a = 1").unwrap();
    let json = serde_json::to_string(&stmt).unwrap();
    assert!(json.starts_with(r#"{"node":{"Let":{"name":{"node":"a","span":{"start":4,"end":5}}"#), "{json}");
    assert_eq!(HashSet::from([stmt, serde_json::from_str(&json).unwrap()]).len(), 1);
    let own = *lang::own().parse("own").unwrap();
    assert_eq!(format!("{own:?} {own:?}"), "Own Own");
}

grammar! {
    #[left_recursive]
    grammar shapes for str {
        lexer { skip " "; }

        #[spanned] pub right: enum Right ::= "x" right? => Link;
        #[spanned] pub left: usize ::= n:before "x" => { *n + 1 };
        #[spanned] before: usize ::= left "," | "." => { 0 };
        #[spanned] pub unit: () ::= "u" ("v" | word);
        pub empty: (Spanned<Option<&str>>, Spanned<Spanned<&str>>) ::= "e" spanned<"o"?> spanned<word>;
        #[spanned] spanned<X>: X ::= X;
        #[spanned] word: &str ::= r"[A-Z]+";
    }
}

#[test]
fn recursion_templates_and_empty_matches_have_spans_too() {
    use shapes::Right::Link;
    assert_eq!(
        on_every_engine!(shapes::right(), parse("x x ")).unwrap(),
        at(0..3, Link(Some(Box::new(at(2..3, Link(None))))))
    );
    assert_eq!(on_every_engine!(shapes::left(), parse(" . x , x")).unwrap(), at(1..8, 2));
    assert_eq!(shapes::unit().parse(" u V").unwrap(), at(1..4, ()));
    assert_eq!(shapes::empty().parse("e  W").unwrap(), (at(1..1, None), at(3..4, at(3..4, "W"))));
}

grammar! {
    grammar checked(span: &Range<usize>) for str {
        pub s: u8 ::= r"(?s).*" =>? { Err(At::new(span.clone(), "x".parse::<u8>().unwrap_err()))? };
    }
}

#[test]
fn an_action_can_place_its_error() {
    let error = checked::s(&(4..6)).parse("ab\ncde").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Action, 4..6));
    assert_eq!(error.to_string(), "invalid digit found in string at 2:2");
    assert!(error.source().unwrap().is::<ParseIntError>());
}

#[test]
fn a_span_that_the_input_does_not_have_is_no_panic() {
    const INPUT: &str = "é\r\né";
    for (start, end) in [0, 1, 2, 3, 5, 6, 7, usize::MAX]
        .into_iter()
        .flat_map(|start| [0, 1, 5, usize::MAX].map(|end| (start, end)))
    {
        let error = checked::s(&(start..end)).parse(INPUT).unwrap_err();
        assert!(error.span().start <= error.span().end && error.span().end <= INPUT.len());
        assert!(error.render("a", INPUT).contains('^'));
        assert_eq!(
            Error::from(At::new(start..end, "no")).render("a", INPUT).contains('^'),
            start <= INPUT.len()
        );
    }
}
