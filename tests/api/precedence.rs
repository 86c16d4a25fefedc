//! `precedence`. Random tables are tested against a Pratt parser in `tests/random`.

use grammar_runtime::{ErrorKind::*, grammar};

use crate::{all, failure, on_every_engine};

grammar! {
    #[allow(ambiguous)]
    grammar lang for str {
        lexer { skip " "; }

        pub e: String ::= precedence {
            prefix { "if" c:e "then" a:e => { format!("(if {c} {a})") } | "if" c:e "then" a:e "else" b:e => { format!("(if {c} {a} {b})") } }
            right { c:e "?" a:e ":" b:e => { format!("({c}?{a}:{b})") } }
            nonassoc { a:e op:(">" | "==") b:e => { format!("({a}{op}{b})") } }
            left { a:e ">" ">" b:e => { format!("({a}>>{b})") } }
            left { a:e "-" b:e => { format!("({a}-{b})") } }
            prefix { "-" a:e => { format!("(-{a})") } }
            right { a:e "^" b:e => { format!("({a}^{b})") } }
            postfix { f:e "(" arguments:e ** "," ")" => { format!("{f}{arguments:?}").replace('"', "") } }
            atom { n:r"[0-9]" => { n.into() } | "[" e "]" }
        };

        pub apply: String ::= precedence {
            left { a:apply "-" b:apply => { format!("({a}-{b})") } }
            left { f:apply x:apply => { format!("({f} {x})") } }
            prefix { "-" a:apply => { format!("(-{a})") } }
            atom { n:r"[0-9]" => { n.into() } }
        };

        pub untyped ::= precedence { left { untyped "-" untyped } prefix { "-" untyped } atom { r"[0-9]" } };
    }
}

fn parsed(input: &str) -> String {
    on_every_engine!(lang::e(), parse(input)).unwrap()
}

#[test]
fn levels_and_associativity() {
    assert_eq!(parsed("1-2-3^4^5"), "((1-2)-(3^(4^5)))");
    assert_eq!(parsed("-2^2"), "(-(2^2))");
    assert_eq!(parsed("2^-3-4"), "((2^(-3))-4)");
    assert_eq!(parsed("1?2?3:4:5?6:7"), "(1?(2?3:4):(5?6:7))");
    assert_eq!(parsed("-1(2?3:4,5)()"), "(-1[(2?3:4), 5][])");
    assert_eq!(parsed("1>>2>3>>4"), "((1>>2)>(3>>4))");
    assert_eq!(lang::untyped().parse(" 1--2 ").unwrap(), "1--2");
}

#[test]
fn nonassoc_operators_do_not_chain() {
    assert_eq!(failure(on_every_engine!(lang::e(), parse("1==2-3==4"))), (Unexpected, 6));
    assert_eq!(parsed("[1==2]==3"), "((1==2)==3)");
    assert_eq!(parsed("1 == if 2 then 3 == 4"), "(1==(if 2 (3==4)))");
}

#[test]
fn a_dangling_else_goes_to_the_nearest_if() {
    assert_eq!(
        all(lang::e().parse_all("if 1 then if 2 then 3 else 4")),
        ["(if 1 (if 2 3 4))", "(if 1 (if 2 3) 4)"]
    );
}

#[test]
fn an_operator_needs_no_token() {
    assert_eq!(all(lang::apply().parse_all("1 2 3")), ["((1 2) 3)"]);
    assert_eq!(all(lang::apply().parse_all("1 - 2")), ["(1-2)", "(1 (-2))"]);
}

#[test]
fn trees_nest_as_values_do() {
    assert_eq!(
        lang::e().parse_tree("1-2^3-4").unwrap().to_string(),
        r#"(e (e (e "1") "-" (e (e "2") "^" (e "3"))) "-" (e "4"))"#
    );
}
