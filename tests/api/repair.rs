//! `repair` and `Tree::elements`.

use std::ops::Range;

use grammar_runtime::{
    ElementKind::{self, *},
    ErrorKind, Repair, Tree,
    combinator::{item, lit},
    grammar,
};

use crate::{examples::lua::lua, python::syntax::python};

fn leaves(tree: &Tree) -> Vec<(ElementKind, Range<usize>)> {
    let of = |element: grammar_runtime::Element<'_>| {
        element.tree().map_or(vec![(element.kind(), element.span())], leaves)
    };
    tree.elements().flat_map(of).collect()
}

fn helps<Text: ?Sized>(repair: &Repair<Text>) -> Vec<String> {
    let rendered = repair.errors().iter().map(|error| error.render("", ""));
    rendered.map(|text| text.split_once("= help: ").unwrap().1.into()).collect()
}

/// Checks the text, the fixes, and that the leaves cover the input.
macro_rules! repairs {
    ($parser:expr, $input:expr, $text:expr $(, $help:expr)*) => {{
        let repair = $parser.repair($input).unwrap();
        assert_eq!(String::from_utf8_lossy(AsRef::<[u8]>::as_ref(repair.text())), $text);
        let wanted: &[&str] = &[$($help),*];
        assert_eq!(helps(&repair), wanted);
        let end = leaves(repair.tree()).iter().fold(0, |end, (_, span)| {
            assert_eq!(span.start, end);
            span.end
        });
        assert_eq!(end, $input.len());
    }};
}

grammar! {
    grammar calls for str {
        lexer { skip r"\s+"; skip r"#.*"; skip r"(?s)/\*.*?\*/"; }
        pub call ::= name "(" arguments ")";
        arguments ::= (call | name | r#""([^"\\\n]|\\n)*""#) ** ",";
        name ::= r"[a-z]+";
    }
}

#[test]
fn skipped_text_belongs_to_the_outermost_node_around_it() {
    let source = "\u{feff} f( /*1*/ a , b #2\n) ";
    let tree = calls::call().parse_tree(source).unwrap();
    let texts = |tree: &Tree| tree.elements().map(|element| &source[element.span()]).collect::<Vec<_>>();
    assert_eq!(
        texts(&tree),
        ["\u{feff}", " ", "f", "(", " ", "/*1*/", " ", "a , b", " ", "#2", "\n", ")", " "]
    );
    assert_eq!(texts(&tree.children()[1]), ["a", " ", ",", " ", "b"]);
    let names: Vec<_> = tree.elements().map(|element| (element.kind(), element.name())).collect();
    assert_eq!(names[2..5], [(Rule, "name"), (Terminal, r#""(""#), (Skipped, r#"r"\s+""#)]);
    assert_eq!(tree.span(), 4..source.len() - 1);
}

#[test]
fn comments_are_cut_by_their_own_function_and_lexer() {
    let texts = |tree: Tree, source: &'static str| -> Vec<&str> {
        leaves(&tree)
            .into_iter()
            .filter(|(kind, _)| *kind == Skipped)
            .map(|(_, span)| &source[span])
            .collect()
    };
    let source = "--[[a\n]] --b\nx=1--";
    assert_eq!(
        texts(lua::block().parse_tree(source.as_bytes()).unwrap(), source),
        ["--[[a\n]]", " ", "--b", "\n", "--"]
    );
    let source = "f( #a\n 1) #b\n";
    assert_eq!(texts(python::module().parse_tree(source).unwrap(), source), [" ", "#a", "\n ", " ", "#b"]);
}

#[test]
fn valid_input_is_left_alone() {
    repairs!(calls::call(), "f(a, g())", "f(a, g())");
    assert_eq!(*calls::call().repair("f(a)").unwrap().tree(), calls::call().parse_tree("f(a)").unwrap());
}

#[test]
fn terminals_are_inserted_removed_and_replaced() {
    repairs!(calls::call(), "f(a b)", "f(a, b)", r#"insert ",""#);
    repairs!(calls::call(), "f(a b c)", "f(a, b, c)", r#"insert ",""#, r#"insert ",""#);
    repairs!(calls::call(), "f(a,, b)", "f(a, b)", r#"remove ",""#);
    repairs!(calls::call(), "f(a,)", "f(a)", r#"remove ",""#);
    repairs!(calls::call(), "f(a))))", "f(a)", r#"remove ")))""#);
    repairs!(calls::call(), "f(a; b)", "f(a, b)", r#"replace ";" with ",""#);
    repairs!(calls::call(), "f(a € ¥ £)", "f(a )", r#"remove "€ ¥ £""#);
    repairs!(calls::call(), "", "a()", r#"insert "a()""#);
}

#[test]
fn a_text_that_is_cut_short_has_one_mistake() {
    repairs!(calls::call(), "f(g(a, # more", "f(g(a,a)) # more", r#"insert "a))" at 1:7"#);
    repairs!(calls::call(), r#"f(g("te"#, r#"f(g("te"))"#, r#"insert "\"))""#);
    repairs!(calls::call(), "f(a /* no", "f(a /* no*/)", r#"insert "*/)""#);
    repairs!(lua::block(), b"if a the", "if a then end", r#"insert "n end""#);
    repairs!(lua::block(), b"x = [=[ a", "x = [=[ a]=]", r#"insert "]=]""#);
    repairs!(python::module(), "if a:\n  f(r'b", "if a:\n  f(r'b')", r#"insert "')" at 2:8"#);
    repairs!(python::module(), "try:\n  a", "try:\n  a\nexcept:a", r#"insert "\nexcept:a""#);
}

#[test]
fn a_broken_string_stays_one_token() {
    repairs!(calls::call(), r#"f("a\q", "b")"#, r#"f("aq", "b")"#, r#"remove "\\""#);
    repairs!(lua::block(), b"print('a b)\nx = 1", "print('a b')\nx = 1", r#"insert "'""#);
}

#[test]
fn the_fix_may_be_before_the_place_where_the_mistake_shows() {
    repairs!(lua::block(), b"retrun x", "return x", r#"replace "retrun" with "return""#);
    repairs!(lua::block(), b"t = a = 1, b = 2 }", "t ={ a = 1, b = 2 }", r#"insert "{" at 1:4"#);
    repairs!(
        python::module(),
        "def f(a:\n  b = c.d(1)\n  e()\n",
        "def f(a):\n  b = c.d(1)\n  e()\n",
        r#"insert ")" at 1:8"#
    );
    // Only the end of the file tells `(` from `=`.
    let body = "x = 1\n".repeat(50);
    let source = format!("f function()\n{body}end)");
    repairs!(lua::block(), source.as_bytes(), format!("f( function()\n{body}end)"), r#"insert "(""#);
}

#[test]
fn indentation_is_repaired() {
    repairs!(python::module(), "if a:\n    b\n   c\n", "if a:\n    b\n    c\n", "insert 1 space");
    repairs!(python::module(), "if a:\nb\n", "if a:\n    b\n", "insert 4 spaces");
    repairs!(
        python::module(),
        "if a:\n     b\n    c\n    d\n",
        "if a:\n    b\n    c\n    d\n",
        "remove 1 space at 2:5"
    );
}

#[test]
fn later_errors_are_placed_in_the_input_as_it_was_given() {
    let source = "f(a b,\n  g(c d), e e)";
    let repair = calls::call().repair(source).unwrap();
    let places: Vec<_> =
        repair.errors().iter().map(|error| (error.span(), error.line(), error.column())).collect();
    assert_eq!(places, [(4..5, Some(1), Some(5)), (13..14, Some(2), Some(7)), (19..20, Some(2), Some(13))]);
    assert_eq!(repair.errors()[0].to_string(), calls::call().parse(source).unwrap_err().to_string());
}

grammar! {
    grammar frames for [u8] {
        pub frames ::= (b"$" n:@number(br"[0-9]+") b":" @take(n) b";" | b"<" tag:br"[a-z]+" b">" b"</" @same(tag) b">")*;
    }
}

#[test]
fn lengths_and_repeated_text_are_met() {
    repairs!(frames::frames(), b"$3:ab", "$3:ab0;", r#"insert "0;""#);
    repairs!(frames::frames(), b"<ab></cd>", "<ab></ab>", r#"replace "cd" with "ab""#);
    let repair = frames::frames().repair(b"$1:a;$1152921504606846976:b;").unwrap();
    assert!(repair.text().starts_with(b"$1:a;") && frames::frames().check(repair.text()).is_ok());
}

#[derive(Debug, PartialEq)]
enum Token {
    Open,
    Close,
    Comma,
    Number(u8),
}

grammar! {
    #[located]
    grammar located for [(Token, Range<usize>)] {
        tokens { "(" = [Token::Open]; ")" = [Token::Close]; "," = [Token::Comma]; }
        pub list ::= "(" [Token::Number(_)] ** "," ")";
    }
}

#[test]
fn tokens_are_repaired() {
    use Token::{Comma, Number, Open};
    let tokens = [
        (Open, 0..1),
        (Number(1), 2..3),
        (Comma, 3..4),
        (Comma, 5..6),
        (Number(2), 6..7),
        (Number(3), 8..9),
        (Comma, 9..10),
        (Number(4), 10..11),
    ];
    let repair = located::list().repair(&tokens).unwrap();
    assert_eq!(helps(&repair), [r#"remove ",""#, r#"insert "," at byte 7"#, r#"insert ")""#]);
    assert_eq!(repair.errors().iter().map(|error| error.span()).collect::<Vec<_>>(), [5..6, 8..9, 11..11]);
    assert!(located::list().repair(&[(Open, 0..1), (Token::Close, 1..2)]).unwrap().errors().is_empty());
    let flaws: Vec<_> = leaves(repair.tree()).into_iter().filter(|(kind, _)| *kind != Terminal).collect();
    assert_eq!(
        flaws,
        [
            (Skipped, 1..2),
            (Skipped, 4..5),
            (Unexpected, 5..6),
            (Missing, 7..7),
            (Skipped, 7..8),
            (Missing, 11..11)
        ]
    );
}

#[test]
fn hand_built_parsers_are_repaired() {
    repairs!((lit("(") >> lit("a").many() >> lit(")")), "(ab", "(a)", r#"replace "b" with ")""#);
    let token = |wanted: u8| item(move |token: &u8| (*token == wanted).then_some(()));
    let repair = (token(1) >> token(2) >> token(3)).repair(&[1, 3][..]).unwrap();
    assert_eq!(leaves(repair.tree()), [(Terminal, 0..1), (Missing, 1..1), (Terminal, 1..2)]);
}

grammar! {
    grammar impossible for str { pub never ::= !"a" "a"; }
}

#[test]
fn only_a_limit_makes_it_fail() {
    assert_eq!(impossible::never().repair("a").unwrap_err().kind(), ErrorKind::TooComplex);
    assert_eq!(calls::call().max_work(10).repair("f(a b c d e f").unwrap_err().kind(), ErrorKind::TooComplex);
}

grammar! {
    grammar picture for [u8] { pub file ::= b"\x89PNG\r\n" br"[A-Z]{4}" [_] [b'x'..=b'z'] "."; }
}

#[test]
fn binary_formats_get_small_fixes() {
    let text = |input: &[u8]| picture::file().repair(input).unwrap().text().to_vec();
    assert_eq!(text(b"\x89PNG\r\nIEND"), b"\x89PNG\r\nIEND\0x.");
    assert_eq!(text(b"PNG\r\nIEND1y."), b"\x89PNG\r\nIEND1y.");
    assert_eq!(text(b"\x89PNG\r\nI3ND1y."), b"\x89PNG\r\nIAND1y.");
}

#[test]
fn no_fix_comments_a_line_out() {
    let repair = python::module().repair("a = 1 + # c\n?\nb\n").unwrap();
    assert!(repair.text().contains("# c\n") && repair.text().ends_with("\nb\n"), "{}", repair.text());
}

grammar! {
    grammar unlexed for str {
        pub words ::= (r"[a-z]+" ";")*;
        pub text ::= (r"[^{]+" | "{" r"[0-9]+" "}")*;
        pub records ::= ("L" n:@number(r"[0-9]") @sized(n, r"[a-z]+") ";")*;
        pub page ::= "H" @take(5000);
    }
}

#[test]
fn without_a_lexer_fixes_keep_words_and_records_apart() {
    repairs!(unlexed::words(), "ab,cd;", "ab;cd;", r#"replace "," with ";""#);
    repairs!(unlexed::records(), "L3a?b;L2cd;L2ef;", "L3aab;L2cd;L2ef;", r#"replace "?" with "a""#);
    assert_eq!(unlexed::page().repair("H").unwrap().text().len(), 5001);
    // The terminal that removals lengthen is not read again and again.
    assert!(unlexed::text().repair(&"some text {x ".repeat(400)).unwrap().text().contains('{'));
}

#[test]
fn a_fix_inside_a_terminal_parts_it() {
    let repair = unlexed::text().repair("a{b").unwrap();
    assert_eq!(leaves(repair.tree()), [(Terminal, 0..1), (Unexpected, 1..2), (Terminal, 2..3)]);
    assert_eq!(calls::call().repair("f(\"a\r\n)").unwrap().text(), "f(\"a\"\r\n)");
}
