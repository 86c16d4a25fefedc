//! Diagnostics suggest the rewrites that `tests/api/advice.rs` compiles and runs, and no false ones.

use super::messages;
use crate::syntax::{other_literal, spelling};

struct Case {
    name: &'static str,
    grammar: &'static str,
    edits: &'static [(&'static str, &'static str)],
}

macro_rules! cases {
    ($(
        $name:ident for $input:tt $rules:tt edits [$($written:literal => $advised:literal),*]
        accepts $accepted:tt refuses $refused:tt;
    )*) => {
        const CASES: &[Case] = &[$(Case {
            name: stringify!($name),
            grammar: stringify!(grammar g for $input $rules),
            edits: &[$(($written, $advised)),*],
        }),*];
    };
}

include!("advice_cases.rs");

fn in_backticks(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

fn tokens(text: &str) -> Option<String> {
    text.parse().ok().map(|stream| spelling(&stream))
}

/// What the helps quote, in backticks or as an indented block.
fn suggestions(messages: &str) -> Vec<String> {
    let lines: Vec<&str> = messages.lines().collect();
    let quoted =
        lines.iter().filter(|line| !line.starts_with("    ")).skip(1).flat_map(|line| in_backticks(line));
    let blocks =
        lines.chunk_by(|a, b| a.starts_with("    ") && b.starts_with("    ")).map(|block| block.join(" "));
    quoted.map(String::from).chain(blocks).filter_map(|text| tokens(&text)).collect()
}

/// Puts `written` in the one place of `advised`, however that is spaced.
fn undo(grammar: &str, written: &str, advised: &str) -> String {
    let signs = advised.chars().filter(|&c| c != '`' && c != ' ').map(|c| regex::escape(&c.to_string()));
    let place = regex::Regex::new(&signs.collect::<Vec<_>>().join(r"\s*")).unwrap();
    assert_eq!(place.find_iter(grammar).count(), 1, "{advised} in {grammar}");
    place.replace(grammar, regex::NoExpand(written)).into()
}

#[test]
fn diagnostics_suggest_the_rewrites_that_are_known_to_work() {
    for Case { name, grammar, edits } in CASES {
        let mut wrong = grammar.to_string();
        for (written, advised) in *edits {
            wrong = undo(&wrong, written, advised);
        }
        let messages = messages(&wrong);
        let suggestions = suggestions(&messages);
        for (_, advised) in *edits {
            let parts = if advised.contains('`') { in_backticks(advised).collect() } else { vec![*advised] };
            for part in parts {
                assert!(suggestions.contains(&tokens(part).unwrap()), "{name}: no `{part}` in\n{messages}");
            }
        }
    }
}

/// Only rustc lets such literals reach a macro.
#[test]
fn text_in_single_quotes_gets_double_ones() {
    for (written, advised) in [("'if'", r#""if""#), (r#"'"\"\n'"#, r#""\"\"\n""#), ("b'if'", r#"b"if""#)] {
        assert_eq!(in_backticks(&other_literal(written)).collect::<Vec<_>>(), [advised]);
    }
}

#[test]
fn no_rewrite_is_offered_that_would_not_do() {
    for (rules, false_advice) in [
        (r#"pub s ::= !"x" s "+" | "x";"#, "\n    "),
        (r#"pub s ::= r" *" s "+" | "x";"#, "\n    "),
        (r#"pub s ::= s "+"? | "x";"#, "\n    "),
        (r#"pub s ::= s s "+" | ();"#, "\n    "),
        (r#"pub s ::= t<"x">; t<X> ::= t<X> "+" | X;"#, "\n    "),
        (r#"pub s ::= precedence { left { s "+" s } atom { s "!" | "x" } };"#, "\n    "),
        (r#"pub s ::= precedence { prefix { "-" s _ } atom { "x" } }; _ ::= " "*;"#, "help: move"),
        (r#"lexer { skip " "; } pub s ::= "x" EOI;"#, "(?s)"),
        (r#"lexer { skip " "; } pub s ::= "x" _;"#, "_ ::="),
        (r#"lexer { skip " "; } pub s ::= r"x\b";"#, "!r"),
        (r#"pub s ::= b"\xff";"#, "leave out"),
        (r#"pub s ::= t;"#, "did you mean"),
        (r#"pub s ::= lst; list<X> ::= X;"#, "did you mean"),
        (r#"pub s ::= "x"; t<X> ::= X;"#, "make it `pub`"),
    ] {
        let messages = messages(&format!("grammar g for str {{ {rules} }}"));
        assert!(messages.contains("help: ") && !messages.contains(false_advice), "{rules}\n{messages}");
    }
}

#[test]
fn a_type_that_may_hold_itself_through_a_template_gets_a_warning() {
    let warns = |ty: &str, argument: &str| {
        let rules = format!(
            r#"pub s: enum S ::= "(" wrap<{argument}> => Wrapped | b => B; b: struct B ::= "[" s;
            c: struct C ::= "c" wrap<s>; pub d ::= c; wrap<X>: {ty} ::= X ")" => {{ todo!() }};"#
        );
        messages(&format!("grammar g for str {{ {rules} }}")).contains("`S` holds itself")
    };
    assert!(warns("Wrap<X>", "s") && warns("[X; 1]", "s") && warns("Result<(X, u8), ()>", "s?"));
    // `B` has a box around its `S`, and `C` has not.
    assert!(!warns("Wrap<X>", "b") && warns("Wrap<X>", "c"));
    assert!(!warns("Wrap<Box<X>>", "s") && !warns("Option<X>", "s") && !warns("Wrap<X>", "s*"));
    assert!(!warns("Wrap<X>", "\"x\"") && !warns("&'i X", "s"));
}
