//! `@indent` and `@aligned`.

use grammar_runtime::{ErrorKind, grammar};

use super::{failure, message, on_every_engine};

grammar! {
    #[deterministic]
    grammar blocks for str {
        lexer { skip r"[ \t\f]+"; skip r"#[^\r\n]*"; }

        pub file: Vec<Stmt> ::= r"\r?\n|\r"* stmts:(@aligned stmt)*;
        stmt: enum Stmt ::= "if" name ":" block (@aligned "else" ":" block)? => If | name _eol => Call;
        block: Vec<Stmt> ::= _eol @indent((@aligned stmt)+);
        _eol ::= r"\r?\n|\r"+ | ![_];
        name ::= r"\w+";
    }
}

/// The statements, with brackets for blocks.
fn shape(input: &str) -> String {
    fn show(stmts: &[blocks::Stmt<'_>]) -> String {
        let one = |stmt: &blocks::Stmt<'_>| match stmt {
            blocks::Stmt::Call(name) => (*name).to_string(),
            blocks::Stmt::If(name, then, None) => format!("{name}[{}]", show(then)),
            blocks::Stmt::If(name, then, Some(other)) => format!("{name}[{}][{}]", show(then), show(other)),
        };
        stmts.iter().map(one).collect::<Vec<_>>().join(" ")
    }
    show(&on_every_engine!(blocks::file(), parse_unique(input)).unwrap())
}

#[test]
fn columns_say_where_blocks_end() {
    assert_eq!(shape("if a:\n  b\n  if c:\n     d\n  e\nf\n"), "a[b c[d] e] f");
    assert_eq!(shape("if a:\n if b:\n  c\nelse:\n d"), "a[b[c]][d]");
    assert_eq!(shape("if a:\n if b:\n  c\n else:\n  d"), "a[b[c][d]]");
    assert_eq!(shape("\n\nif a: # b\n\n      # c\n  d\n# e\n  f  "), "a[d f]");
    assert_eq!(shape(""), "");
}

#[test]
fn columns_count_as_the_manual_says() {
    assert_eq!(shape("if a:\n\tb\n        c\n  \td"), "a[b c d]");
    assert_eq!(shape("if a:\r\n  b\r  c\r\n   \x0c  d\n\x0ce"), "a[b c d] e");
    assert_eq!(shape("\u{feff}if a:\n b"), "a[b]");
}

#[test]
fn an_error_says_which_columns_would_do() {
    let error = |input| message(on_every_engine!(blocks::file(), parse(input)));
    assert_eq!(
        error("if a:\n    b\n  c"),
        r#"wrong indentation: expected column 0 or 4, found "c" in column 2 at 3:3"#
    );
    assert_eq!(
        error("if a:\nb"),
        r#"wrong indentation: expected a column beyond 0, found "b" in column 0 at 2:1"#
    );
    assert_eq!(error("a\n b"), r#"wrong indentation: expected column 0, found "b" in column 1 at 2:2"#);
    assert_eq!(
        error("if a:\n  if b:\n    c\n    else:\n  d"),
        r#"wrong indentation: expected column 0 or 2, found "else" in column 4 at 4:5"#
    );
    assert!(!error("if a:\n  b\n :").contains("column"), "no column would help");
}

#[test]
fn a_block_that_is_missing_is_incomplete() {
    let error = on_every_engine!(blocks::file(), parse("if a:\n")).unwrap_err();
    assert_eq!((error.kind(), error.expected().contains(&"name".into())), (ErrorKind::Incomplete, true));
    assert_eq!(failure(blocks::file().parse("if a:")), (ErrorKind::Incomplete, 5));
}

#[test]
fn a_prefix_ends_where_the_columns_do_not_fit() {
    let (stmts, rest) = on_every_engine!(blocks::file(), parse_prefix("if a:\n  b\n c\n")).unwrap();
    assert_eq!((stmts.len(), rest), (1, " c\n"));
}

grammar! {
    grammar outline for [u8] {
        pub list: Vec<Item> ::= (@aligned item) ++ _break;
        item: enum Item ::= r"\w+" => Leaf | r"(-|é|•) +" @indent(list) => List;
        _break ::= r"\n *";
    }
}

#[test]
fn a_block_may_begin_inside_a_line_and_needs_no_lexer() {
    use outline::Item::{Leaf, List};
    let items = on_every_engine!(outline::list(), parse("• é a\n    b\n  c\nd".as_bytes())).unwrap();
    assert_eq!(items, [List(vec![List(vec![Leaf(b"a"), Leaf(b"b")]), Leaf(b"c")]), Leaf(b"d")]);
    let long = format!("-{}a\n{}b", " ".repeat(999), " ".repeat(1000));
    assert_eq!(outline::list().parse(long.as_bytes()).unwrap(), [List(vec![Leaf(b"a"), Leaf(b"b")])]);
}

grammar! {
    grammar mended for str {
        lexer { skip " "; }

        pub file: Vec<Stmt> ::= (@aligned stmt)*;
        stmt: enum Stmt ::= "if" "\n" @indent((@aligned stmt)+) => If | "x" "\n" => X | @error "\n" => Bad;
    }
}

#[test]
fn recovery_keeps_the_margin() {
    use mended::Stmt::{Bad, If, X};
    let (value, errors) = on_every_engine!(mended::file(), parse_recovering("if\n  x x\n  x\nx x\n"));
    assert_eq!((value.unwrap(), errors.len()), (vec![If(vec![Bad, X]), Bad], 2));
}

#[test]
fn samples_and_sentences_are_indented() {
    assert!(blocks::file().samples(3).take(100).any(|text| text.contains("\n    ")));
    assert!(outline::list().samples(3).take(100).any(|text| text.windows(3).any(|three| three == b"\n  ")));
    assert!(mended::file().sentences().take(8).any(|text| text == "if \n  x \n"));
}

grammar! {
    grammar continued for str {
        lexer { skip r"\s+"; }
        pub line ::= "a" !@aligned "b";
    }
}

#[test]
fn what_must_not_be_aligned_is_expected_at_the_end_of_the_input() {
    assert_eq!(continued::line().parse("a").unwrap_err().expected(), [r#""b""#]);
    assert!(continued::line().parse("a\n b").is_ok() && continued::line().parse("a\nb").is_err());
}
