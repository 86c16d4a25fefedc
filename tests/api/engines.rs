//! The order of parses, trees and forests, and the search's memory.

use grammar_runtime::{__private::Shortcuts, ErrorKind::*, grammar};

use crate::{all, failure, message, on_every_engine};

grammar! {
    #[allow(ambiguous)]
    grammar order for str {
        pub short: String ::= "i" a:short => { format!("i({a})") } | "i" a:short "e" b:short => { format!("i({a} {b})") } | "x" => { "x".into() };
        pub long: String ::= "i" a:long "e" b:long => { format!("i({a} {b})") } | "i" a:long => { format!("i({a})") } | "x" => { "x".into() };
        pub empty_first: (&'i str, usize) ::= a:("" | "a") b:"a"* => { (a, b.len()) };
        pub merged: u8 ::= "a" r"[bc]" => { 1 } | r"a[bc]" => { 2 } | ("a") "" "b" => { 3 };

        #[left_recursive]
        pub plain: String ::= a:plain x:"a" => { format!("{a}+{x}") } | y:("a" | "aa") => { y.into() };

        #[left_recursive]
        pub indirect: usize ::= n:step "a" => { n + 1 } | "b" => { 0 };
        step: usize ::= r"-*" indirect;

        pub list ::= "[" item ** "," "]";
        item ::= word | name | list;
        word ::= "a" | "\"<&>\\\n";
        name ::= "a" | "b";
    }
}

#[test]
fn a_dangling_else_goes_to_the_nearest_if() {
    assert_eq!(all(order::short().parse_all("iixex")), ["i(i(x x))", "i(i(x) x)"]);
    assert_eq!(on_every_engine!(order::short(), parse("iixex")).unwrap(), "i(i(x x))");
    assert_eq!(on_every_engine!(order::long(), parse("iixex")).unwrap(), "i(i(x x))");
}

#[test]
fn empty_alternatives_come_last_and_merged_ones_together() {
    assert_eq!(all(order::empty_first().parse_all("a")), [("a", 0), ("", 1)]);
    assert_eq!(all(order::merged().parse_all("ab")), [1, 3, 2]);
}

#[test]
fn left_recursion_of_every_kind_parses() {
    assert_eq!(all(order::plain().parse_all("aaa")), ["a+a+a", "aa+a"]);
    assert_eq!(order::indirect().parse("--baaa").unwrap(), 3);
    assert_eq!(order::plain().parse_tree("aa").unwrap().to_string(), r#"(plain (plain "a") "a")"#);
}

#[test]
fn ambiguity_is_reported_at_the_smallest_rule() {
    assert_eq!(
        message(order::list().parse_unique("[b,[a]]")),
        r#"`item` has two readings at 1:5: (item (word "a")) or (item (name "a"))"#
    );
    assert_eq!(order::list().parse_unique("[b,[a]]").unwrap_err().span(), 4..5);
    assert_eq!(failure(order::list().parse_unique("[a,")), (Incomplete, 3));
}

#[test]
fn trees_can_be_walked_copied_and_compared() {
    let tree = order::list().parse_tree("[b,[]]").unwrap();
    assert_eq!(
        tree.children().iter().map(|child| (child.rule(), child.span())).collect::<Vec<_>>(),
        [("item", 1..2), ("item", 3..5)]
    );
    assert_eq!(tree.clone(), tree);
    assert_ne!(tree.children()[0], tree.children()[1]);
    let trees = order::list().parse_all("[a,a]").unwrap().trees();
    assert_eq!(trees.map(|tree| tree.to_string().matches("word").count()).collect::<Vec<_>>(), [2, 1, 1, 0]);
}

#[test]
fn a_forest_shares_its_nodes() {
    let dot = order::list().parse_all("[a,a,a,a,a,a,a,a]").unwrap().to_dot();
    assert_eq!(
        [
            dot.matches("\"word\\n").count(),
            dot.matches("\"item\\n").count(),
            dot.matches("shape=point").count()
        ],
        [8, 8, 16]
    );
}

#[test]
fn text_in_dot_stays_text() {
    let input = "[\"<&>\\\n]";
    for dot in
        [order::list().parse_tree(input).unwrap().to_dot(), order::list().parse_all(input).unwrap().to_dot()]
    {
        assert!(dot.contains(r#"[label="\"\\\"<&amp;>\\\\\\n\"", shape=plaintext]"#), "{dot}");
    }
}

grammar! {
    #[allow(ambiguous)]
    grammar nested for str {
        lexer { skip " "; }
        pub sum: String ::= terms:(term "+")* last:term => { format!("{}{last}", terms.concat()) };
        term: String ::= "a" => { "a".into() } | "(" inner:sum tail:"!"* more:"!"* ")" => { format!("({inner}{}{})", tail.len(), more.len()) };
    }
}

#[test]
fn the_search_does_not_read_brackets_again() {
    let input = (0..60).fold(String::from("a"), |inner, _| format!("a+({inner}+a!)"));
    assert!(nested::sum().__shortcuts(Shortcuts::NO_CHART).parse(&input).is_ok());
    assert!(on_every_engine!(nested::sum(), parse(&input)).unwrap().ends_with("a10)"));
    for input in nested::sum().samples(1).take(300) {
        let wrapped = format!("(({input}+{input})+({input}))");
        assert!(on_every_engine!(nested::sum(), parse(&wrapped)).is_ok());
        assert!(on_every_engine!(nested::sum(), parse(&wrapped.replacen("a", "", 1))).is_err());
    }
}

grammar! {
    #[allow(ambiguous)]
    grammar long for str {
        lexer { skip " "; }
        pub file: String ::= "<" marks:marks ">" => { marks } | "<" ("a" | "b")* "!" ">" => { "second".into() };
        marks: String ::= marks:(mark | "(" marks ")")* => { marks.concat() };
        mark: String ::= "a" => { "1".into() } | pair | "b" => { "b".into() };
        pair: String ::= "a" "b" "!"? => { "2".into() } | "a" "a" "a" => { "3".into() };
    }
}

/// Long enough for trials to be cut short, and for tokens to be cut again.
#[test]
fn a_long_input_has_the_same_first_parse_from_every_engine() {
    let many = "a a b ".repeat(25_000);
    let nested = format!("<{many}({many}(a b !){many}) a b !>");
    assert!(long::file().__shortcuts(Shortcuts::NO_CHART).parse(&nested).is_ok());
    assert!(on_every_engine!(long::file(), parse(&nested)).unwrap().ends_with("11b2"));
    // Its only parse needs the oldest fork.
    let second = format!("<{many} a !>");
    assert_eq!(long::file().__shortcuts(Shortcuts::NO_CHART).parse(&second).unwrap(), "second");
    assert_eq!(
        failure(on_every_engine!(long::file(), parse(&format!("<{many} ) >")))),
        (Unexpected, 150_002)
    );
}

#[test]
fn parsers_work_from_many_threads() {
    let parser = order::list();
    let parses = parser.parse_all("[a]").unwrap();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert!(parser.parse(&String::from("[a,[b]]")).is_ok()));
        }
        scope.spawn(move || assert_eq!(parses.count(), 2));
    });
}
