//! Generated types.

use grammar_runtime::grammar;

use crate::on_every_engine;

grammar! {
    grammar lang for str {
        lexer { skip " "; }

        pub stmt: enum Stmt ::= "let" name:ident "=" value:expr ";" at:@span => Let
            | "set" value:expr "to" name:ident at:@span => Let
            | "loop" block => Loop
            /// The way out.
            | "break" ";" => Break
            | "if" expr stmt ("else" stmt)? "end" => If
            | "label" (ident stmt) => Labelled
            | "again" maybe => Again
            | "(" stmt ")"
            | "skip" => { Stmt::Loop(Block { body: Vec::new() }) }
            | @error ";" => Bad;
        block: struct Block ::= "{" body:stmt* "}" | "[" block "]";
        maybe: Option<Stmt> ::= "?" stmt? "?";

        pub expr: enum Expr ::= precedence {
            left { expr op expr => Binary }
            prefix { "!" operand:expr => Not }
            atom { r"[0-9]+" => Number | '$'..='%' => Sigil | "nil" => Nil | pair => Pair }
        };
        pair: struct Pair ::= "<" expr "," expr ">";

        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
        #[repr(u8)]
        pub op: enum Op ::= #[default] "+" => Add | "-" => Sub;

        pub unit: struct Unit ::= "unit";
        ident ::= r"[a-z]+";
    }
}

use lang::{Block, Expr, Op, Pair, Stmt};

fn stmt(input: &str) -> Stmt<'_> {
    on_every_engine!(lang::stmt(), parse(input)).unwrap()
}

#[test]
fn labels_become_named_fields_and_other_items_tuple_fields() {
    assert_eq!(stmt("let x = 1;"), Stmt::Let { name: "x", value: Expr::Number("1"), at: 0..10 });
    assert_eq!(stmt(" set nil to y"), Stmt::Let { name: "y", value: Expr::Nil, at: 1..13 });
    assert_eq!(stmt("loop [{ (break;) }]"), Stmt::Loop(Block { body: vec![Stmt::Break] }));
    assert_eq!(stmt("skip"), Stmt::Loop(Block { body: Vec::new() }));
    assert_eq!(lang::stmt().parse_recovering("let;").0, Some(Stmt::Bad));
    assert_eq!(lang::unit().parse("unit").unwrap(), lang::Unit);
}

#[test]
fn a_field_is_boxed_exactly_when_it_contains_its_own_type() {
    let stop = || Box::new(Stmt::Break);
    assert_eq!(stmt("if $ break; else break; end"), Stmt::If(Expr::Sigil('$'), stop(), Some(stop())));
    assert_eq!(stmt("label x break;"), Stmt::Labelled(("x", stop())));
    assert_eq!(stmt("again ? break; ?"), Stmt::Again(Some(stop())));
    let nil = || Box::new(Expr::Nil);
    let pair = Box::new(Expr::Pair(Box::new(Pair(nil(), nil()))));
    assert_eq!(
        lang::expr().parse("!nil - <nil, nil>").unwrap(),
        Expr::Binary(Box::new(Expr::Not { operand: nil() }), Op::Sub, pair)
    );
}

#[test]
fn derives_and_attributes_are_passed_on_and_a_type_takes_no_needless_lifetime() {
    let op: Op = lang::op().parse(&String::from("+")).unwrap();
    assert_eq!(std::collections::HashSet::from([op, op]), [Op::default()].into());
}

#[derive(Debug, Clone, PartialEq)]
enum Token<'s> {
    Word(&'s str),
    Dot,
}

grammar! {
    grammar generic<'s, V: From<&'s str>, Unused>(_marker: Option<&Unused>) for [Token<'s>] {
        pub path: struct Path ::= first:value rest:([Token::Dot] path)?;
        value: V ::= [Token::Word(word)] => { V::from(word) };
        pub raw: struct Raw ::= token:[_];
    }
}

grammar! {
    grammar bounded<N> for str where N: std::str::FromStr + Default {
        pub numbers: struct Numbers ::= all:number+;
        number: N ::= digit:r"[0-9]" => { digit.parse().unwrap_or_default() };
    }
}

#[test]
fn a_type_takes_the_generics_that_its_fields_need() {
    let tokens = [Token::Word("a"), Token::Dot, Token::Word("b")];
    let path: generic::Path<String> = generic::path(None::<&()>).parse(&tokens).unwrap();
    assert_eq!(
        path,
        generic::Path {
            first: "a".into(),
            rest: Some(Box::new(generic::Path { first: "b".into(), rest: None }))
        }
    );
    let raw: generic::Raw<'_, '_> = generic::raw::<String, ()>(None).parse(&tokens[..1]).unwrap();
    assert_eq!(raw.token, &tokens[0]);
    assert_eq!(bounded::numbers().parse("12").unwrap(), bounded::Numbers::<u8> { all: vec![1, 2] });
}

trait Language<'i> {
    type Word: std::fmt::Debug + Clone + PartialEq + From<&'i str>;
}

#[derive(Debug, Clone, PartialEq)]
struct English;

impl<'i> Language<'i> for English {
    type Word = &'i str;
}

grammar! {
    grammar projected<L, V: std::str::FromStr + From<&'i str>> for str where L: Language<'i>, V::Err: std::fmt::Debug {
        pub item: struct Item ::= word:word next:next?;
        word: L::Word ::= text:"a" => { text.into() };
        next: crate::types::projected::Item<'i, L> ::= "," item;
        pub owned: struct Owned ::= value:value;
        value: V ::= text:"b" => { text.parse().unwrap() };
        pub iterator: Box<dyn Iterator<Item = u8>> ::= "c" => { Box::new(0..2) };
    }
}

#[test]
fn bounds_and_paths_in_types_are_understood() {
    let item: projected::Item<'_, English> = projected::item::<_, String>().parse("a,a").unwrap();
    assert_eq!(item.next, Some(Box::new(projected::Item { word: "a", next: None })));
    assert_eq!(
        projected::owned::<English, String>().parse("b").unwrap(),
        projected::Owned { value: "b".into() }
    );
    assert_eq!(projected::iterator::<English, String>().parse("c").unwrap().count(), 2);
}

grammar! {
    grammar suffixed<'a, T: Language<'a>> for str {
        pub count: struct Count ::= value:value;
        value: LIST::Item ::= "1" => { 1 };
    }
}

#[allow(non_snake_case)]
mod LIST {
    pub type Item = u8;
}

#[test]
fn a_name_that_ends_like_a_parameter_is_no_use_of_it() {
    let count: suffixed::Count = suffixed::count::<English>().parse("1").unwrap();
    assert_eq!(count.value, 1);
}
