//! The expansion keeps out of the user's way.

#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, clippy::pedantic)]

/// The prelude's names, and the expansion's own, all mean something else here.
#[allow(dead_code, non_camel_case_types, unused_macros)]
mod shadowed {
    struct Result;
    struct Option;
    struct Vec;
    struct Box;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct Range;
    struct S;
    struct core;
    struct std;
    trait Clone {}
    trait Sized {}
    macro_rules! matches {
        () => {};
    }

    grammar_runtime::grammar! {
        pub grammar lang for str {
            lexer { skip " "; }
            pub expr: enum Expr ::= precedence {
                left { expr "+" expr => Add }
                atom { "[" items:expr ** "," "]" next:(":" expr ":")? at:@span => List | digit => Digit }
            };
            digit: u8 ::= text:r"[0-9]+" =>? { text.parse().map_err(Into::into) };
        }
    }
}

#[test]
fn the_prelude_may_be_shadowed() {
    assert!(matches!(shadowed::lang::expr().parse("[1]:2: + 3"), Ok(shadowed::lang::Expr::Add(..))));
}

grammar_runtime::grammar! {
    grammar names(p: u8, input: u8) for str {
        pub r#type: String ::= r#fn:value left:value right:value start0:value v0:value value:value chain:value items:r#loop* span:@span
            => { format!("{p}{input}{fn}{left}{right}{start0}{v0}{value}{chain}{items:?}{span:?}") };
        pub rule: struct r#Struct ::= r#match:if;
        value ::= r"[0-9]";
        r#loop ::= "!";
        if ::= lexer precedence;
        lexer ::= "l";
        precedence ::= "p";
    }
}

#[test]
fn labels_and_rules_may_have_any_name() {
    assert_eq!(names::r#type(8, 9).parse("1234567!").unwrap(), "891234567[\"!\"]0..8");
    assert_eq!(names::rule(0, 0).parse("lp").unwrap().r#match, "lp");
    assert_eq!(names::r#type(0, 0).parse_tree("1234567").unwrap().rule(), "type");
}

#[test]
fn a_grammar_may_stand_in_a_function() {
    use grammar_runtime::grammar as renamed;
    renamed! { grammar inner for str { pub ones: usize ::= ones:"1"* => { ones.len() }; } }
    assert_eq!(inner::ones().parse("111").unwrap(), 3);
}

macro_rules! list_of {
    ($visibility:vis $name:ident, $ty:ty, $separator:literal, $regex:literal, $text:ident => $value:expr, $pattern:pat, $block:block) => {
        grammar_runtime::grammar! {
            $visibility grammar $name(offset: $ty) for [u8] {
                pub list: Vec<$ty> ::= item ++ $separator;
                item: $ty ::= $text:$regex => { $value + offset } | [$pattern] => $block;
            }
        }
    };
}

list_of!(pub(crate) made, usize, ",", r"a+", text => text.len(), b'x' | b'y', { 0 });

#[test]
fn a_grammar_may_be_made_by_another_macro() {
    assert_eq!(made::list(10).parse(b"aa,y,a").unwrap(), [12, 0, 11]);
}

/// Constants and unit structs are patterns, so they would clash with locals of the same name.
#[allow(dead_code, non_camel_case_types, non_upper_case_globals)]
mod patterns {
    const p: u8 = 0;
    const value: u8 = 0;
    const left: u8 = 0;
    const v0: u8 = 0;
    const at: u8 = 0;
    const key: u8 = 0;
    const byte: u8 = 0;
    const token: u8 = 0;
    const rest: u8 = 0;
    struct input;
    struct state;
    struct chain;
    struct items;

    grammar_runtime::grammar! {
        pub grammar text for str {
            lexer { skip " "; }
            pub expr: enum Expr ::= precedence {
                left { expr "+" expr => Add }
                atom { "[" expr ** "," "]" @span => List | "if"i => If | r"[a-z]+" => Name | list "!" => Dots }
            };
            #[left_recursive]
            list ::= before ".";
            before ::= list | "";
        }
    }

    grammar_runtime::grammar! {
        pub grammar tokens for [u32] {
            pub small: Vec<u32> ::= ([n if *n < 9] => { *n })+;
        }
    }
}

#[test]
fn constants_may_have_the_names_of_locals() {
    assert!(matches!(patterns::text::expr().parse("[a, IF] + ..!"), Ok(patterns::text::Expr::Add(..))));
    assert_eq!(patterns::tokens::small().parse(&[1, 2]).unwrap(), [1, 2]);
}
