//! `tokens` and `#[located]`.

#![deny(warnings)]

use std::ops::Range;

use grammar_runtime::{At, ErrorKind, Spanned, grammar};
use logos::Logos;
use miette::Diagnostic;

use super::{message, on_every_engine};

#[derive(Logos, Debug, PartialEq, Clone)]
#[logos(skip r"\s+")]
#[rustfmt::skip]
enum Token<'s> {
    #[token("+")] Plus,
    #[token("*")] Times,
    #[token(";")] Semicolon,
    #[regex("[a-zé]+")] Word(&'s str),
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())] Number(u32),
}

type Lexeme<'s> = (Token<'s>, Range<usize>);

fn lex(source: &str) -> Vec<Lexeme<'_>> {
    Token::lexer(source).spanned().map(|(token, span)| (token.unwrap(), span)).collect()
}

grammar! {
    rules sums {
        tokens {
            "+" = [Token::Plus];
            "*" = [Token::Times];
            ';' = [Token::Semicolon];
            "let" = [Token::Word(word) if *word == "let"];
        }

        #[spanned]
        pub sum: u32 ::= terms:number ++ "+" =>? {
            let zero = terms.iter().find(|term| term.node == 0);
            zero.map_or(Ok(terms.iter().map(|term| term.node).sum()), |zero| Err(At::new(zero.span.clone(), "a zero").into()))
        };
        #[label = "a number"] #[spanned]
        number: u32 ::= [Token::Number(n)] =>? { Ok(u8::try_from(*n)?.into()) };
        pub keyword: (&Token<'i>, Range<usize>) ::= token:"let"? [Token::Semicolon] at:nothing => { (token.unwrap_or(&Token::Plus), at) };
        nothing: Range<usize> ::= @span;
        pub lines: Vec<Range<usize>> ::= line*;
        line: Range<usize> ::= (sum | @error) ";" at:@span => { at };
        #[allow(ambiguous)]
        pub twice ::= "+" (left | right);
        left ::= "*"; right ::= "*";
    }
}

grammar! { #[located] grammar lang for [(Token<'i>, Range<usize>)] { include sums; } }
grammar! { #[located] grammar aliased for [Lexeme<'i>] { include sums; } }
grammar! { grammar plain for [Token<'i>] { include sums; } }

#[test]
fn spans_are_in_bytes_of_the_source() {
    let tokens = lex("  1 +\n 20 ");
    assert_eq!(on_every_engine!(lang::sum(), parse(&tokens)).unwrap(), Spanned { node: 21, span: 2..9 });
    assert_eq!(aliased::sum().parse(&tokens).unwrap().span, 2..9);
    assert_eq!(lang::keyword().parse(&lex(" let ;")).unwrap(), (&Token::Word("let"), 6..6));

    let tree = lang::sum().parse_tree(&tokens).unwrap();
    assert_eq!(tree.to_string(), r#"(sum (number Number(1)) "+" (number Number(20)))"#);
    assert_eq!([tree.span(), tree.children()[1].span()], [2..9, 7..9]);
    assert!(lang::sum().parse_all(&tokens).unwrap().to_dot().contains("7..9"));
}

#[test]
fn an_error_draws_the_line_of_the_source() {
    let source = "1 +\n  2 * é";
    let error = on_every_engine!(lang::sum(), parse(&lex(source))).unwrap_err();
    assert_eq!(error.to_string(), r#"expected "+" or end of input, found "*" at byte 8"#);
    assert_eq!(
        error.render("sum.txt", source),
        "error: expected \"+\" or end of input, found \"*\"\n --> sum.txt:2:5\n  |\n2 |   2 * é\n  |     ^"
    );
    assert_eq!(error.labels().unwrap().map(|label| label.offset()).collect::<Vec<_>>(), [8]);
    assert!(error.render("sum.txt", "").ends_with("sum.txt, byte 8"));
}

#[test]
fn every_kind_of_error_is_in_bytes() {
    let place =
        |source| lang::sum().parse(&lex(source)).map_err(|error| (error.kind(), error.span())).unwrap_err();
    assert_eq!(place("1 + été"), (ErrorKind::Unexpected, 4..9));
    assert_eq!(place("1  +  "), (ErrorKind::Incomplete, 4..4));
    assert_eq!(place(" "), (ErrorKind::Incomplete, 0..0));
    assert_eq!(place("1 +  300"), (ErrorKind::Action, 5..8));
    assert_eq!(place("1 +  00 + 2"), (ErrorKind::Action, 5..7));
    assert_eq!(lang::twice().parse_unique(&lex(" +  *")).unwrap_err().span(), 1..5);

    let tokens = lex("1 ;  2 2 ;  3 ;");
    let (lines, errors) = lang::lines().parse_recovering(&tokens);
    assert_eq!((lines.unwrap(), errors[0].span()), (vec![0..3, 5..10, 12..15], 7..8));
}

#[test]
fn a_spelling_stands_for_its_pattern_without_places_too() {
    assert_eq!(
        message(plain::keyword().parse(&[Token::Times])),
        r#"expected ";" or "let", found "*" at token 0"#
    );
    assert_eq!(
        plain::sum().parse(&[Token::Number(1), Token::Plus, Token::Number(0)]).unwrap_err().span(),
        2..3
    );
}
