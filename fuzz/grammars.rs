//! The examples' grammars, and two that have what those lack.

#[path = "../examples/calc/syntax.rs"]
pub mod calc;
#[path = "../examples/python/checks.rs"]
mod checks;
#[path = "../examples/http/syntax.rs"]
pub mod http;
#[path = "../examples/json/syntax.rs"]
pub mod json;
#[path = "../examples/jsonc/format.rs"]
pub mod jsonc;
#[path = "../examples/lua/syntax.rs"]
pub mod lua;
#[path = "../examples/resp/syntax.rs"]
pub mod resp;
#[path = "../examples/python/syntax.rs"]
pub mod syntax;
#[path = "../examples/template/syntax.rs"]
pub mod template;

use std::ops::Range;

pub use self::syntax::python;

grammar_runtime::grammar! {
    #[allow(ambiguous)]
    pub grammar mixed for str {
        lexer { skip r"[ \t]+"; skip r"#.*"; }
        lexer free { skip r"\s+"; reserve items; }

        pub items ::= (@aligned item)*;
        item ::= "if" sum ":" "\n" @indent((@aligned item)+) (@aligned "end" _end | @error ![_])?
               | "<" tag:name ">" @with(none, (!("</" @same(tag)) r"(?s).")* "</" @same(tag)) _end
               | n:@number(r"[0-9]+") @with(none, ":" @take(n) | "{" @sized(n, @with(free, sum*)) "}") _end
               | n:@number(r"[0-9]+") "*" name{n} _end
               | sum _end
               | @error _end;
        sum ::= precedence {
            left { sum "to" sum::term }
            term: left { sum "+" sum }
            atom { name | "(" @with(free, sum (")" | @error)) }
        };
        name ::= r"[a-zé]+";
        _end ::= "\n"+ | ![_];
    }
}

grammar_runtime::grammar! {
    #[located]
    pub grammar tokens for [(u8, Range<usize>)] {
        tokens { "(" = [b'(']; ")" = [b')']; "," = [b',']; }
        pub list ::= "(" (list | [b'a'..=b'z'] !"(" | [b'0'] [_]) ** "," ")";
    }
}
