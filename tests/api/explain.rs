//! `explain` shows the mistakes that authors make in grammars.

use grammar_runtime::grammar;

use crate::examples::lua::lua;

#[track_caller]
fn shows(page: &str, lines: &[&str]) {
    let squeezed = page.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    for line in lines {
        assert!(squeezed.contains(line), "no `{line}` in\n{page}");
    }
}

grammar! {
    grammar settings for str {
        lexer { skip " "; }
        pub setting ::= word "=" value ";";
        value ::= number | "[" value ** "," "]";
        word ::= r"[a-z0-9]+";
        number ::= r"-?[0-9]+";
        pub flag ::= "true" | "false";
    }
}

#[test]
fn a_token_that_the_wrong_regex_takes() {
    let page = settings::setting().explain("a = 12;");
    shows(&page, &[r#"1:5 "12" is word r"[a-z0-9]+""#, r#"lost: number r"-?[0-9]+", which is as long"#]);
}

#[test]
fn a_missing_skip() {
    shows(
        &settings::setting().explain("a =\t-1;"),
        &[r#""\t" is no token, and no skip matches it (there is only " ")"#],
    );
}

#[test]
fn a_missing_alternative() {
    let page = settings::setting().explain("a = [-1, true];");
    shows(
        &page,
        &[
            r#"setting at 1:1: "a =" • value ";""#,
            r#"value at 1:5: "[-1," • value"#,
            "The rules that have this terminal: flag",
        ],
    );
}

grammar! {
    grammar template for str {
        lexer code { skip " "; }
        pub page ::= (r"[^{]+" | "{{" @with(code, name) filter? @with(code, "}}"))*;
        filter ::= "|" @with(code, name);
        name ::= r"[a-z]+";
    }
}

grammar! {
    grammar flow for str {
        lexer { skip " "; }
        lexer free { skip r"\s"; }
        pub list ::= "[" @with(free, "1" ** ",") "]";
    }
}

#[test]
fn a_closing_sign_outside_its_lexer() {
    let page = flow::list().explain("[1,\n1\n]");
    shows(
        &page,
        &[
            r#"where that is wanted, the "\n" before it is not skipped"#,
            r#""]" (by lexer `default`)"#,
            r#""]" is wanted by lexer `default`, which does not skip the "\n" before it; `free` does"#,
        ],
    );
}

#[test]
fn a_wrong_lexer() {
    let page = template::page().explain("{{ a | b }}");
    shows(
        &page,
        &[
            r#"is name r"[a-z]+", by lexer `code`"#,
            r#"1:6 "|" is no token"#,
            r#"" | b }}" begins with r"[^{]+", by lexer `none`"#,
        ],
    );
}

grammar! {
    grammar outline for str {
        lexer { skip r"\s+"; }
        pub items ::= (@aligned item)+;
        item ::= r"[a-z]+" (":" @indent(items) end)?;
        end ::= @aligned "end";
        pub flat ::= @aligned r"[a-z]+" ":" (flat | r"[a-z]+");
    }
}

#[test]
fn a_wrong_margin() {
    let page = outline::items().explain("a:\n  b\n  end");
    shows(&page, &["in end: @aligned (the margin is column 0, but this is column 2)"]);
    // The branch that was meant has ended one token before the error.
    let page = outline::flat().explain("a:\n  b: c");
    shows(
        &page,
        &["begins at 2:3 has ruled out:", "in flat: @aligned (the margin is column 0, but this is column 2)"],
    );
}

grammar! {
    grammar graph for str {
        lexer { skip " "; }
        pub graph ::= "graph" ("edge" "[" "]" | id "->" id)*;
        id ::= r"[a-z]+";
    }
}

#[test]
fn a_keyword_that_takes_a_name_before_the_error() {
    let page = graph::graph().explain("graph edge -> b");
    let lost = r#"lost: id r"[a-z]+", which is as long"#;
    shows(
        &page,
        &[&format!("is \"graph\"\n {lost}\n"), &format!("is \"edge\"\n {lost}, and would fit here")],
    );
}

fn big_endian(bytes: &[u8]) -> Option<usize> {
    Some(u16::from_be_bytes(bytes.try_into().ok()?).into())
}

grammar! {
    grammar chunks for [u8] {
        pub file ::= ("DATA" n:@number(br"(?s)..", big_endian) @take(n))* "END";
    }
}

#[test]
fn lengths_show_their_value_and_what_they_take() {
    for input in [&b"DATA\0\x03\x01\t\xffEND"[..], b"DATA\0\x03\x01\t\xff\x02END"] {
        shows(
            &chunks::file().explain(input),
            &[
                r#"byte 4 "\x00\x03" is br"(?s)..", for @number 3"#,
                "byte 6 \"\\x01\\x09\\xff\" is read by @take(3)\n",
            ],
        );
    }
}

#[test]
fn valid_input_shows_its_tree_and_its_choices() {
    shows(
        &settings::setting().explain("a = -1;"),
        &[r#"(setting (word "a") "=" (value (number "-1")) ";")"#, "nothing was read twice"],
    );
    shows(
        &lua::block().explain(b"a.b = 1 f(a)"),
        &["Choices that the next token did not settle:", "in stat, first at 1:1:"],
    );
}

#[test]
fn it_is_short_and_safe_however_long_the_input_is() {
    let (deep, long) = ("x = ".to_owned() + &"{(".repeat(5_000), "f('\u{1b}')\n".repeat(2_000));
    for input in [deep, long.clone(), long + "'" + &"\u{1b}".repeat(10_000)] {
        let page = lua::block().explain(input.as_bytes());
        assert!(page.len() < 4_000 && !page.contains('\u{1b}'), "{page}");
    }
}
