//! Tokens and bytes as input, and the grammar's arguments and generics.

use std::{cell::RefCell, collections::HashMap, fmt::Debug, str::FromStr};

use grammar_runtime::{ErrorKind::*, grammar};

use crate::{all, failure, message, on_every_engine};

/// Neither `Copy`, `Clone` nor `PartialEq`.
#[derive(Debug)]
enum Token {
    Number(i32),
    Word(String),
    Point { x: i32, y: i32 },
    Comma,
}

const ZERO: i32 = 0;

grammar! {
    #[allow(ambiguous)]
    grammar tokens for [Token] {
        use Token::{Comma, Number};

        pub classify: String ::= [Token::Number(n) if *n > 0] => { format!("positive {n}") }
            | [Number(ZERO)] => { "zero".into() }
            | [Token::Number(-5..=5)] => { "small".into() }
            | [Token::Word(word)] => { word.clone() }
            | [Token::Point { x: 0, y }] => { format!("on the axis at {y}") }
            | token:[_] => { format!("{token:?}") };

        pub numbers: Vec<i32> ::= ([Number(n)] => { *n }) **? [Comma];
        pub pair: i32 ::= [Number(a)] [Comma] [Number(b)] => { a + b } | [Number(c)] [Comma] => { *c };
        pub larger: i32 ::= [Token::Point { x: n, .. } | Token::Point { y: n, .. } if *n > 5] => { *n };
        pub unnamed ::= [Comma] [Number(_)];
        pub rest: &'i [Token] ::= [Comma] &[Number(_) | Token::Word(_)] @text([_]*);
    }
}

#[test]
fn overlapping_patterns_all_match() {
    let classes = |token| all(tokens::classify().parse_all(&[token]));
    assert_eq!(classes(Token::Number(3)), ["positive 3", "small", "Number(3)"]);
    assert_eq!(classes(Token::Number(0)), ["zero", "small", "Number(0)"]);
    assert_eq!(classes(Token::Word("hi".into())), ["hi", "Word(\"hi\")"]);
    assert_eq!(classes(Token::Point { x: 0, y: 2 })[0], "on the axis at 2");
    assert_eq!(classes(Token::Comma), ["Comma"]);
}

#[test]
fn bindings_and_slices_of_tokens() {
    use Token::*;
    assert_eq!(
        on_every_engine!(tokens::numbers(), parse(&[Number(1), Comma, Number(2), Comma])).unwrap(),
        [1, 2]
    );
    assert_eq!(on_every_engine!(tokens::pair(), parse(&[Number(1), Comma, Number(2)])).unwrap(), 3);
    assert_eq!(tokens::pair().parse(&[Number(1), Comma]).unwrap(), 1);
    assert_eq!(tokens::larger().parse(&[Point { x: 1, y: 9 }]).unwrap(), 9);
    assert_eq!(tokens::unnamed().parse(&[Comma]).unwrap_err().expected(), ["Number(_)"]);
    assert_eq!(tokens::rest().parse(&[Comma, Number(1), Comma]).unwrap().len(), 2);
    assert_eq!(failure(tokens::rest().parse(&[Comma, Comma])), (Unexpected, 1));
    assert!(matches!(tokens::pair().parse_prefix(&[Number(1), Comma, Comma]), Ok((1, [Comma]))));
}

#[test]
fn errors_in_tokens_count_tokens() {
    let error =
        on_every_engine!(tokens::numbers(), parse(&[Token::Number(1), Token::Number(2)])).unwrap_err();
    assert_eq!((error.span(), error.line(), error.column()), (1..2, None, None));
    assert_eq!(error.to_string(), "expected Comma or end of input, found Number(2) at token 1");
    assert_eq!(
        error.render("a.txt", ""),
        "error: expected Comma or end of input, found Number(2)\n --> a.txt, token 1"
    );
}

grammar! {
    #[deterministic]
    grammar words for [&str] {
        pub greeting: &'i str ::= ["hello" | "hi"] name:[_] => { name } | ["bye"] => { "" };
    }
}

grammar! {
    grammar generic<T, const LIMIT: usize>(skip: usize) for [Option<T>] where T: Copy + Debug {
        pub present: Vec<T> ::= items:([Some(item)] => { *item })* [None] => { items.into_iter().skip(skip).take(LIMIT).collect() };
    }
}

#[test]
fn any_type_can_be_a_token() {
    assert_eq!(words::greeting().parse(&["hi", &String::from("you")]).unwrap(), "you");
    assert_eq!(
        generic::present::<_, 2>(1).parse(&[Some('a'), Some('b'), Some('c'), Some('d'), None]).unwrap(),
        ['b', 'c']
    );
}

grammar! {
    grammar bytes for [u8] {
        pub mixed: (&'i [u8], u8, &'i [u8], &'i [u8]) ::= a:"get"i b" " b:b'0'..=b'9' c:br"[\x80-\xff]+" b'\0' d:r"\p{Greek}+";
        pub framed: Vec<u8> ::= b"\xff" ([byte] => { *byte }){2} [0 | 1];
    }
}

#[test]
fn bytes_need_not_be_utf8() {
    let input = [b"GeT 7\xfe\x80\0", "αβ".as_bytes()].concat();
    assert_eq!(
        on_every_engine!(bytes::mixed(), parse(&input)).unwrap(),
        (&b"GeT"[..], b'7', &b"\xfe\x80"[..], "αβ".as_bytes())
    );
    assert_eq!(message(bytes::mixed().parse(b"get \xff")), r#"expected b'0'..=b'9', found "\xff" at 1:5"#);
    assert_eq!(on_every_engine!(bytes::framed(), parse(b"\xff\xff\x07\x01")).unwrap(), [255, 7]);
}

#[derive(Default)]
struct Arena(RefCell<Vec<String>>);

grammar! {
    #[allow(ambiguous)]
    grammar lang<'a, N: FromStr + Default>(arena: &'a Arena, names: &mut HashMap<&'i str, N>, convert: &dyn Fn(&str) -> &str) for str {
        lexer { skip " "; }

        pub program: (&'a Arena, usize) ::= all:binding* => { (arena, all.len()) };
        binding: () ::= abandoned "!" | name:r"[a-z]+" "=" value:r"[0-9]+" => {
            arena.0.borrow_mut().push(convert(name).into());
            names.insert(name, value.parse().unwrap_or_default());
        };
        abandoned: () ::= r"[a-z]+" "=" r"[0-9]+" => { arena.0.borrow_mut().push("abandoned".into()) };
        pub hides: &'i str ::= names:r"[a-z]+" => { names };
    }
}

#[test]
fn actions_see_the_arguments_and_never_run_for_an_abandoned_branch() {
    let (arena, mut names) = (Arena::default(), HashMap::<_, u8>::new());
    assert_eq!(lang::program(&arena, &mut names, &|name| &name[1..]).parse("ab = 1 cd = 2").unwrap().1, 2);
    assert_eq!(
        (arena.0.take(), &names),
        (vec!["b".into(), "d".into()], &HashMap::from([("ab", 1), ("cd", 2)]))
    );
    assert_eq!(lang::hides(&arena, &mut names, &|name| name).parse("x").unwrap(), "x");
}

#[test]
fn parse_all_runs_actions_only_when_asked() {
    let (arena, mut names) = (Arena::default(), HashMap::<_, u8>::new());
    let mut parses = lang::program(&arena, &mut names, &|name| name).parse_all("a = 1").unwrap();
    assert_eq!((parses.total(), parses.trees().count(), arena.0.borrow().len()), (Some(1), 1, 0));
    assert!(parses.next().is_some() && parses.next().is_none());
    assert_eq!(*arena.0.borrow(), ["a"]);
}
