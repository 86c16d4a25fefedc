//! A parser generator in which a grammar means what it says.
//!
//! [`grammar!`] takes BNF-like rules written inline in Rust, checks them at compile time, and
//! expands into typed parsers. `|` is a union and repetitions give input back, so no valid input
//! is refused, and every parse of an ambiguous one is available.
//!
//! ```
//! use grammar_runtime::grammar;
//!
//! grammar! {
//!     pub grammar calc for str {
//!         lexer { skip r"\s+"; }
//!
//!         pub expr: i64 ::= precedence {
//!             left   { a:expr "+" b:expr => { a + b } | a:expr "-" b:expr => { a - b } }
//!             left   { a:expr "*" b:expr => { a * b } }
//!             prefix { "-" a:expr => { -a } }
//!             atom   { number | "(" expr ")" }
//!         };
//!
//!         number: i64 ::= digits:r"[0-9]+" =>? { Ok(digits.parse()?) };
//!     }
//! }
//!
//! assert_eq!(calc::expr().parse("4 * (2 + 3)")?, 20);
//! # Ok::<(), grammar_runtime::Error>(())
//! ```
//!
//! Each `pub` rule becomes a function that returns a [`Parser`]. [`combinator`] builds the same
//! parsers at run time. The [`manual`] has a tutorial, recipes and the whole language.
//!
//! # Cargo features
//!
//! None is on by default. The crate is `no_std`, with `alloc`.
//!
//! | Feature | Adds |
//! |---|---|
//! | `miette` | `miette::Diagnostic` for [`Error`]; needs `std` |
//! | `railroad` | a diagram of each rule in `cargo doc`, in place of its BNF |
//! | `regex` | `combinator::re` |
//! | `serde` | `Serialize` and `Deserialize` for [`Spanned`] |

#![no_std]

extern crate alloc;

pub mod combinator;
mod context;
mod cursor;
mod engine;
mod error;
mod explain;
mod grammar;
mod input;
#[cfg(all(doc, not(doctest)))]
pub mod manual;
mod parser;
mod reading;
mod repair;
mod sampling;
mod scan;
mod set;
mod shared;
mod source;
mod spanned;
mod table;
mod text;
mod tree;

pub use crate::{
    error::{At, Error, ErrorKind},
    parser::{Parser, Parses},
    repair::{Edit, Repair},
    spanned::Spanned,
    tree::{Element, ElementKind, Tree},
};

/// Defines a module of parsers from BNF-like rules.
///
/// ```
/// use grammar_runtime::grammar;
///
/// grammar! {
///     pub grammar config for str {
///         lexer { skip r"\s+"; }
///
///         pub setting: struct Setting ::= key:word "=" value:value;
///
///         value: enum Value ::= "on" => On
///                             | word => Word
///                             | "[" value **? "," "]" => List;
///
///         word ::= r"[a-z]+";
///     }
/// }
///
/// use config::Value;
/// let setting = config::setting().parse("paths = [src, on]")?;
/// assert_eq!(setting.key, "paths");
/// assert_eq!(setting.value, Value::List(vec![Value::Word("src"), Value::On]));
/// # Ok::<(), grammar_runtime::Error>(())
/// ```
///
/// | Write | For |
/// |---|---|
/// | `name: Type ::= a \| b;` | a rule; without a type, its value is the input it matched |
/// | `name: enum Name`, `name: struct Name` | a rule that defines its own type |
/// | `#[spanned]`, `#[visit]`, `#[derive(..)]` | a [`Spanned`] value for each node; visitors; derives for all generated types |
/// | `tokens { "+" = [Token::Plus]; }`, `#[located]` | spellings for your own tokens; their places in the source |
/// | `name<X>: X ::= "(" x:X ")";` | a template |
/// | `"if"`, `"select"i`, `'a'..='z'`, `r"[0-9]+"` | a literal, in any letter case, a range, a regex |
/// | `[Token::Num(n)]` | a token, by Rust pattern |
/// | `x?`, `x*`, `x+`, `x{2,5}` | options and repetitions |
/// | `x ** ","`, `x ++ ","`, `x **? ","` | separated lists; `?` allows a trailing separator |
/// | `&x`, `!x`, `![_]` | lookahead; the end of the input |
/// | `@text(..)`, `@span`, `@error`, `@scan(regex, path)` | the matched input, its place, recovery, a terminal in Rust |
/// | `label:x`, `=> { .. }`, `=>? { .. }`, `=> Variant` | values, actions and actions that can fail |
/// | `precedence { left { .. } atom { .. } }` | operators, loosest first |
/// | `sum: left { .. }`, `expr::sum` | a named level; an `expr` with no looser operator |
/// | `lexer { skip r"\s+"; }` | longest-match tokens, with skipped text between them |
/// | `lexer code { .. }`, `@with(code, ..)`, `#[lexer = code]` | another lexer for a part; `none` is no lexer |
/// | `@indent(..)`, `@aligned` | an indented block; a terminal at its margin |
/// | `n:@number(r"[0-9]+")`, `x{n}`, `@take(n)`, `@sized(n, ..)` | counts and lengths from the input |
/// | `tag:name .. @same(tag)` | the same text again |
/// | `rules name { .. }`, `include path;`, `name \|= ..;`, `#[replace]` | rules that several grammars share, extend and replace |
///
/// The [`manual`] defines the language in full.
#[doc(alias("peg", "bnf", "ebnf", "yacc", "parser"))]
#[macro_export]
macro_rules! grammar {
    ($($grammar:tt)*) => {
        // `$crate` finds the runtime even when it is renamed or re-exported.
        $crate::__private::expand! { [$crate] $($grammar)* }
    };
}

/// What generated code and the project's own tests use. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};
    pub use core::{
        clone::Clone,
        fmt::Debug,
        marker::{Copy, PhantomData, Sized},
        matches,
        ops::Range,
        option::Option::{self, None, Some},
        result::Result::{self, Err, Ok},
    };

    pub use grammar_macro::{configured, expand};

    pub use crate::{
        __grammar_nested as nested, __grammar_value as value,
        cursor::{Chain, Cursor, Parsed, Resume, Step, action, counted},
        engine::{Engines, Failure, Shortcuts},
        error::Cause,
        grammar::{Ahead, Build, Grammar, Prepare},
        input::{Content, Located, debug_form, in_source},
        parser::{Parser, parser},
        scan::{Dfa, Keywords, Memo, Scan, Words, run, width},
        source::Local,
        spanned::{IntoNode, Spanned},
        table::{
            Caller, ChoiceId, Condition, ConditionId, Contest, Context, Form, Keys, Label, Length, LexerId,
            Lexers, ListId, Lookahead, Loop, Mark, Recursion, Rule, RuleId, State, StateId, Table, Terminal,
            TerminalId, Turn, View,
        },
    };
}
