//! `rules`, `include`, `|=`, `#[replace]` and `#[cfg]`.

#![deny(warnings)]

use grammar_runtime::grammar;

use super::on_every_engine;

mod sql {
    grammar_runtime::grammar! {
        pub(crate) rules names {
            use std::fmt::Write;
            lexer { skip " "; }
            name: String ::= word:r"[a-z]+" => { let mut name = String::new(); write!(name, "{word}").unwrap(); name };
        }
    }

    pub mod core {
        grammar_runtime::grammar! {
            pub(crate) rules statements {
                use std::{collections::HashMap, fmt::{self, Write}};
                include super::names;

                #[derive(Debug, PartialEq)]
                pub statement: enum Statement ::= "select" expr limit? => Select;
                #[derive(Debug, PartialEq)]
                expr: enum Expr ::= precedence { left { expr "+" expr => Add } atom { name => Name } };
                limit: u32 ::= "limit" count;
                count: u32 ::= digits:r"[0-9]+" =>? { write!(log, "{digits};")?; Ok(digits.parse()?) };
                list<X>: Vec<X> ::= X ++ ",";
            }
        }
    }
}

grammar! {
    grammar lite(log: &mut String) for str {
        statement |= "drop" list<name> => Drop;
        include sql::core::statements;
        list<X> |= "nothing" => { Vec::new() };
    }
}

grammar! {
    grammar heavy(log: &mut String) for str {
        use std::fmt;
        include sql::names;
        #[allow(unused)] kind: fmt::Error ::= "?" => { fmt::Error };
        include self::sql::core::statements;
        lexer { skip r"--[^\n]*"; }

        expr |= "null" => Null;
        #[replace]
        limit: u32 ::= "fetch" "first" count "rows";
    }
}

#[test]
fn one_set_of_rules_serves_two_dialects_from_another_module() {
    let log = &mut String::new();
    let name = |name: &str| Box::new(lite::Expr::Name(name.into()));
    assert_eq!(
        lite::statement(log).parse("select a + b limit 1").unwrap(),
        lite::Statement::Select(lite::Expr::Add(name("a"), name("b")), Some(1))
    );
    assert_eq!(
        lite::statement(log).parse("drop null, b").unwrap(),
        lite::Statement::Drop(vec!["null".into(), "b".into()])
    );
    assert_eq!(lite::statement(log).parse("drop nothing").unwrap(), lite::Statement::Drop(Vec::new()));
    assert!(lite::statement(log).parse("select a -- b").is_err());

    let parsed = heavy::statement(log).parse("select null fetch first 2 rows -- b");
    assert_eq!(parsed.unwrap(), heavy::Statement::Select(heavy::Expr::Null, Some(2)));
    assert!(heavy::statement(log).parse("select limit").is_ok());
    assert!(["select a limit 1", "drop a"].iter().all(|input| heavy::statement(log).check(input).is_err()));
    assert_eq!(log, "1;2;");
}

grammar! { grammar words for str { include hygiene_tests::shared::sums; term |= "two" => { 2 }; } }

use hygiene_tests::shared::numbers as renamed;

grammar! {
    grammar bytes for [u8] {
        include renamed;
        #[replace] pub number: i64 ::= digits:r"[0-9a-f]+" => { digits.len() as i64 };
    }
}

#[test]
fn one_set_of_rules_serves_two_dialects_from_another_crate() {
    assert_eq!(on_every_engine!(words::sum(), parse("1 + (two + 30)")).unwrap(), 33);
    assert_eq!(bytes::number().parse(b" ff ").unwrap(), 2);
    assert_eq!(hygiene_tests::dialect::sum().parse("two + 1").unwrap(), 3);
}

#[test]
fn the_outermost_replacement_wins_and_drops_what_was_added_beneath_it() {
    grammar! { rules base { #[allow(ambiguous)] pub s: u8 ::= t | "x" => { 0 }; t: u8 ::= "a" => { 1 }; } }
    grammar! { rules added { s |= "y" => { 2 }; t |= "b" => { 2 }; include base; } }
    grammar! { rules replaced { include added; #[replace] t: u8 ::= "c" => { 3 }; t |= "d" => { 4 }; } }
    grammar! { grammar inner for str { s |= "y" => { 5 } | "x" => { 5 }; include replaced; } }
    grammar! { grammar outer for str { include replaced; #[replace] t: u8 ::= "e" => { 6 }; } }

    let inputs = ["a", "b", "c", "d", "e", "x", "y"];
    assert_eq!(
        inputs.map(|input| inner::s().parse(input).ok()),
        [None, None, Some(3), Some(4), None, Some(0), Some(2)]
    );
    assert_eq!(
        inputs.map(|input| outer::s().parse(input).ok()),
        [None, None, None, None, Some(6), Some(0), Some(2)]
    );
}

#[test]
fn rules_may_include_each_other() {
    grammar! { rules lists { include items; pub list ::= "[" item* "]"; } }
    grammar! { #[left_recursive] rules items { include lists; include items; item ::= item "!" | "x" | list; } }
    grammar! { grammar nested for str { include items; } }
    assert!(nested::list().parse("[x![x]]").is_ok());
}

#[test]
fn a_path_that_is_included_again_takes_no_more_recursion() {
    macro_rules! ten_times {
        ($name:ident: $($text:tt)*) => { grammar! { rules $name { $($text)* $($text)* $($text)* $($text)* $($text)* $($text)* $($text)* $($text)* $($text)* $($text)* } } };
    }
    macro_rules! repeated {
        ($($text:tt)*) => { ten_times!(many: $($text)* $($text)* $($text)* $($text)* $($text)* $($text)* $($text)*); };
    }
    grammar! { rules one { pub s ::= "x"; } }
    repeated!(include one;);
    grammar! { grammar seventy for str { include many; } }
    assert!(seventy::s().parse("x").is_ok());
}

#[test]
fn included_actions_may_have_macros_of_their_own() {
    grammar! { rules doubling { pub s: u8 ::= "x" => { macro_rules! twice { ($n:expr) => { 2 * $n } } twice!(1 + 2) }; } }
    grammar! { grammar doubled for str { include doubling; } }
    assert_eq!(doubled::s().parse("x").unwrap(), 6);
}

#[test]
fn a_macro_may_define_and_include_rules() {
    macro_rules! with_value {
        ($rules:ident, $path:path, $grammar:ident, $value:expr) => {
            grammar! { rules $rules { pub s: u8 ::= "x" => { 2 * $value }; } }
            grammar! { grammar $grammar for str { include $path; } }
        };
    }
    with_value!(first, first, three, 1 + 2);
    assert_eq!(three::s().parse("x").unwrap(), 6);
}

grammar! { rules optional { s |= #[cfg(test)] "included" => Included | #[cfg(not(test))] missing => Missing; } }

grammar! { #[cfg(not(test))] grammar absent for str { include no::such::rules; } }

grammar! {
    #[cfg_attr(test, left_recursive)]
    grammar configured for str {
        #[cfg(test)] lexer { #[cfg(test)] skip " "; #[cfg(not(test))] skip "_"; }
        #[cfg(not(test))] lexer { skip "-"; }
        #[cfg(test)] include optional;
        #[cfg(not(test))] include no::such::rules;
        #[cfg(not(test))] use no::such::Type;

        #[cfg_attr(test, derive(Debug, Hash), cfg_attr(all(test, true), derive(PartialEq)))]
        #[cfg_attr(not(test), no_such_attribute)]
        pub s: enum S ::= #[cfg(not(test))] "off" => Off
                        | #[cfg(test)] "on" number => On
                        | ("a" | #[cfg(not(test))] "b") => Group
                        | #[cfg_attr(test, cfg(false))] "nested" => Nested
                        | e => Sum;
        #[cfg(test)]
        #[cfg_attr(test, label = "a number")]
        number: u8 ::= "1" => { #[cfg(not(test))] let value = 0; #[cfg(test)] let value = 1; value };
        #[cfg(not(test))]
        number: u8 ::= "0" => { 0 };
        e ::= precedence { #[cfg(not(test))] or: left { e "|" e } #[cfg(test)] left { e "+" e } atom { x } };
        x ::= x "x" | "x";
    }
}

#[test]
fn cfg_takes_out_rules_alternatives_levels_includes_and_skips() {
    use configured::{S, s};
    assert_eq!([s().parse("on 1").unwrap(), s().parse("included").unwrap()], [S::On(1), S::Included]);
    assert!(["a", "x x + x"].iter().all(|input| s().parse(input).is_ok()));
    assert!(
        ["off", "b", "nested", "on 0", "on_1", "on-1", "x | x"].iter().all(|input| s().parse(input).is_err())
    );
    assert_eq!(s().parse("on").unwrap_err().expected(), ["a number"]);
}

grammar! {
    grammar new_words for str {
        pub include ::= rules{2} include_ rules;
        include_ ::= "x"{1} include rules | "y";
        rules ::= "r";
    }
}

#[test]
fn the_new_words_can_name_rules() {
    assert!(new_words::include().parse("rrxrryrrr").is_ok());
}
