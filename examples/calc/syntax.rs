//! Integer arithmetic, evaluated as it is parsed.

use grammar_runtime::grammar;

const OVERFLOW: &str = "the result does not fit in 64 bits";

grammar! {
    #[deterministic]
    pub grammar calc for str {
        lexer { skip r"\s+"; }

        pub expr: i64 ::= precedence {
            left {
                  a:expr "+" b:expr =>? { Ok(a.checked_add(b).ok_or(OVERFLOW)?) }
                | a:expr "-" b:expr =>? { Ok(a.checked_sub(b).ok_or(OVERFLOW)?) }
            }
            left {
                  a:expr "*" b:expr =>? { Ok(a.checked_mul(b).ok_or(OVERFLOW)?) }
                | a:expr "/" b:expr =>? {
                      Ok(a.checked_div(b).ok_or(if b == 0 { "division by zero" } else { OVERFLOW })?)
                  }
            }
            prefix { "-" a:expr =>? { Ok(a.checked_neg().ok_or(OVERFLOW)?) } }
            atom { number | "(" expr ")" }
        };

        number: i64 ::= digits:r"[0-9]+" =>? { Ok(digits.parse()?) };
    }
}
