//! Syntax errors stay readable in large grammars, without a lexer, and on bytes.

use grammar_runtime::grammar;

use crate::{examples::lua, message, on_every_engine};

grammar! {
    grammar bare for str {
        pub binding ::= "let " name;
        #[label = "a name"]
        name ::= !"if" r"[a-z]+";
        pub tag ::= "{% " ("if" | "endif") " %}";
    }
}

#[test]
fn a_refusing_lookahead_gives_the_label() {
    assert_eq!(
        message(on_every_engine!(bare::binding(), parse("let if"))),
        r#"expected a name, found "if" at 1:5"#
    );
}

#[test]
fn the_whole_word_is_found() {
    let error = on_every_engine!(bare::tag(), parse("{% endfor %}")).unwrap_err();
    assert_eq!(error.to_string(), r#"expected "endif" or "if", found "endfor" at 1:4"#);
}

macro_rules! with_keywords {
    ($($keyword:literal)*) => {
        grammar! {
            grammar soft for str {
                lexer { skip " "; }
                pub from ::= "from" (table | function "(" ")");
                pub unlabelled ::= "call" (function | "*");
                #[label = "a table"]
                table ::= name;
                function ::= name;
                name ::= r"[a-z]+" $(| $keyword)*;
            }
        }
    };
}

with_keywords! {
    "abort" "action" "after" "always" "analyze" "attach" "before" "begin" "cascade" "column" "conflict" "current"
    "database" "deferred" "detach" "each" "exclude" "exclusive" "explain" "fail" "first" "following" "generated"
    "groups" "ignore" "immediate" "initially" "instead" "key" "last" "match" "materialized" "nulls" "offset"
    "others" "partition" "plan" "pragma" "preceding" "query" "raise" "range" "recursive" "reindex" "release"
}

#[test]
fn a_label_stands_for_the_terminals_that_it_covers() {
    let error = on_every_engine!(soft::from(), parse("from (")).unwrap_err();
    assert_eq!(error.to_string(), r#"expected a table, found "(" at 1:6"#);
    assert_eq!(error.expected().len(), 47);
}

#[test]
fn a_long_list_is_cut_and_keeps_the_signs() {
    let error = on_every_engine!(soft::unlabelled(), parse("call (")).unwrap_err();
    let text = error.to_string();
    let list = text.strip_prefix("expected ").and_then(|rest| rest.split_once(", found")).unwrap().0;
    let (named, more) = list.rsplit_once(" or ").unwrap();
    assert!(list.len() < 200 && named.starts_with(r#""*", "abort""#), "{list}");
    assert_eq!(more, format!("{} more", error.expected().len() - named.split(", ").count()));
    assert_eq!(error.expected().len(), 47);
    assert!(error.render("q", "call (").starts_with(&format!("error: expected {list}, found")));
}

#[test]
fn operators_are_summed_up_and_the_open_bracket_is_shown() {
    let source = "t = {1, 2\nprint(t)";
    let error = on_every_engine!(lua::lua::block(), parse(source.as_bytes())).unwrap_err();
    assert!(error.expected().len() > 20);
    assert_eq!(
        error.render("t.lua", source),
        r#"error: expected an operator, ",", ";" or "}", found "print"
 --> t.lua:2:1
  |
1 | t = {1, 2
  |     - this "{" is still open
2 | print(t)
  | ^^^^^"#
    );
}

grammar! {
    grammar png for [u8] {
        pub start ::= b"\x89PNG\r\n\x1a\n" br"[\x00-\xff]{4}" (b"IHDR" | b"IEND");
    }
}

#[test]
fn bytes_that_are_not_text_have_an_offset_and_a_hex_excerpt() {
    let source = b"\x89PNG\r\n\x1a\n\0\0\0\x0d\xffHDR\0\0";
    let error = on_every_engine!(png::start(), parse(source)).unwrap_err();
    assert_eq!(error.to_string(), r#"expected "IEND" or "IHDR", found "\xff" at byte 12"#);
    assert_eq!(
        error.render("a.png", source),
        r#"error: expected "IEND" or "IHDR", found "\xff"
        --> a.png, byte 12
         |
00000008 | 00 00 00 0d ff 48 44 52 00 00                    |.....HDR..|
         |             ^^"#
    );
}
