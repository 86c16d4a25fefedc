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

grammar_runtime::grammar! {
    grammar levels for str {
        lexer { skip " "; }

        pub e: enum E ::= precedence {
            left { e "," e => Comma }
            logic: left { e "and" e => And }
            prefix { "not" e => Not }
            nonassoc { e "between" e::sum "and" e => Between | e "isnull" => IsNull }
            sum: left { e "+" e::sum => Add }
            postfix { e "(" e::logic ** "," ")" => Call | e "." e::atom => Field }
            atom { r"[a-z]" => Name | "[" e "]" }
        };
        pub range: (E, E) ::= e::sum "and" e::sum;
    }
}

#[test]
fn a_named_level_has_no_looser_operator() {
    use levels::E::{Add, And, Between, Call, Comma, Field, Name};
    let name = |name| Box::new(Name(name));
    let parse = |input| super::on_every_engine!(levels::e(), parse_unique(input));
    let between = Between(name("a"), name("b"), name("c"));
    assert_eq!(parse("a between b and c and d").unwrap(), And(Box::new(between), name("d")));
    assert_eq!(parse("f(a, [b, c])").unwrap(), Call(name("f"), vec![Name("a"), Comma(name("b"), name("c"))]));
    assert_eq!(parse("a.b(c)").unwrap(), Call(Box::new(Field(name("a"), name("b"))), vec![Name("c")]));
    assert_eq!(levels::range().parse("a + b and c").unwrap(), (Add(name("a"), name("b")), Name("c")));
    assert!(parse("a and not b").is_ok() && parse("a + not b").is_err() && parse("a + [not b]").is_ok());
}

#[test]
fn a_nonassoc_postfix_operator_does_not_chain() {
    let is_accepted = |input| super::on_every_engine!(levels::e(), parse(input)).is_ok();
    assert!(is_accepted("a + b isnull and c isnull"));
    assert!(
        !is_accepted("a isnull isnull")
            && !is_accepted("a isnull between b and c")
            && !is_accepted("a between b and c isnull")
    );
}
