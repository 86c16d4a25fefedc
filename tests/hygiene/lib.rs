//! The expansion must pass the strictest lints, without `std` and without the runtime's own name.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, unused, clippy::pedantic)]

extern crate alloc;

use alloc::vec::Vec;

/// What a library would export to its own users.
pub mod facade {
    pub use renamed::grammar;
}

facade::grammar! {
    /**
        A small language.

        If this comment or those below were taken for code, they would fail as doctests.
    */
    pub grammar lang(count: &mut usize, _unread: u8) for str {
        lexer { skip r"\s+"; }

        /// A whole program.
        pub program: Vec<Stmt> ::= stmt*;
        stmt: enum Stmt ::= "let" name:name value:("=" expr)? ";" at:@span => Let
            | "</svg>[x]`" !"(" expr{2,3} => Odd
            /**
                A block.

                It has a scope of its own.
            */
            | block => Block
            | @error ";" => Bad;
        block: struct Block ::= "{" body:stmt **? "," "}";
        pub expr: enum Expr ::= precedence {
            left { expr "+" expr => Add }
            prefix { "-" expr => Negate }
            atom { name => Name | number => Number | parens<expr> }
        };
        #[doc(hidden)]
        parens<X>: X ::= "(" X ")";
        /**
         * A number.
         *
         * It fits in a byte.
         */
        number: u8 ::= digits:r"[0-9]+" =>? { *count += 1; Ok(digits.parse()?) };
        /** Names with dots between them.

            There is at least one. */
        #[doc(alias = "path")]
        pub names ::= name ("." names)?;
        /// A name, such as `x`.
        name ::= r"[a-z_]+";
    }
}

/// Private, although the grammar that builds it is public.
#[derive(Debug, PartialEq)]
struct Sum(i32);

renamed::grammar! {
    pub grammar numbers for [Option<i32>] {
        pub sum: Sum ::= terms:([Some(n) if *n > 0] => { *n })+ [None] => { Sum(terms.iter().sum()) };
    }
}

fn width(text: &str) -> Option<usize> {
    text.len().checked_sub(1)
}

renamed::grammar! {
    /// Lexers, columns and lengths.
    pub grammar context for str {
        lexer code { skip " "; reserve item; }

        /// An indented list.
        #[lexer = code]
        pub list: Vec<Item> ::= (@aligned item)+;
        item: enum Item ::= "list" "\n" @indent(list) => List
            | quote:r"['|]" text:@with(none, @text((!(@same(quote) "\n") r".")*)) @same(quote) "\n" => Quoted
            | n:@number(r"#+", width) cells:sum{n} "\n" => Row
            | "raw" @with(none, raw) "\n" => Raw;
        raw: &str ::= n:@number(r"[0-9]+") text:@sized(n, @take(1) r".*") => { text };
        sum ::= precedence { nonassoc { sum "?" } plus: left { sum "+" sum::plus } atom { "x" | @with(none, "~") } };
    }
}

#[test]
fn the_parsers_work() {
    let mut count = 0;
    assert_eq!(
        lang::program(&mut count, 0).parse("let x = 1 + -(2); { }").map(|all| all.len()).ok(),
        Some(2)
    );
    assert_eq!(count, 2);
    assert_eq!(
        context::list().parse("list\n  'a'\n  ### x+x x?\nraw2ab\n").map(|all| all.len()).ok(),
        Some(2)
    );
    assert_eq!(numbers::sum().parse(&[Some(1), Some(2), None]).ok(), Some(Sum(3)));
}

/// Trees with spans and visitors, over located tokens, among names that could be in their way.
#[allow(dead_code, non_camel_case_types, non_upper_case_globals)]
pub mod trees {
    const node: u8 = 0;
    struct visitor;
    struct Spanned;
    struct Option;
    struct String;
    struct Box;
    trait Sized {}

    /// What a language leaves open.
    pub trait Lang: core::fmt::Debug {
        /// The type of its names.
        type Name: core::fmt::Debug + Default;
    }

    crate::facade::grammar! {
        /// Lists of names.
        #[located]
        #[spanned]
        #[visit]
        #[derive(Debug)]
        #[allow(ambiguous)]
        pub grammar lists<'a, L, T: PartialEq<char> + 'a> for [(T, core::ops::Range<usize>)] where L: Lang {
            tokens { "(" = [t if *t == '(']; ")" = [t if *t == ')']; }

            /// A list, or a name.
            pub list: enum List ::= "(" head:list? rest:(sign:"(" ")" item:item)* ")" => Many | name => One;
            item: struct V ::= list:list other:other;
            other: &'a () ::= ")" => { &() };
            name: L::Name ::= [t if *t == 'x'] => { L::Name::default() };
        }
    }
}

/// Rules for the grammars of other crates.
pub mod shared {
    /// The value of some digits.
    #[must_use]
    pub fn value(digits: &str) -> i64 {
        digits.parse().unwrap_or(0)
    }

    crate::facade::grammar! {
        /// Numbers, between spaces.
        pub rules numbers {
            lexer { skip " "; }
            number: i64 ::= digits:r"[0-9]+" => { $crate::shared::value(digits) };
        }
    }

    crate::facade::grammar! {
        /// Sums of numbers.
        pub rules sums {
            include numbers;
            include crate::shared::numbers;
            /// A sum.
            pub sum: i64 ::= terms:term ++ "+" => { terms.iter().sum() };
            term: i64 ::= number | "(" sum ")";
        }
    }
}

facade::grammar! {
    /// Includes rules that are exported too.
    pub grammar dialect for str {
        include shared::sums;
        term |= #[cfg(not(test))] "two" => { 2 } | #[cfg(test)] "three" => { 3 };
    }
}
