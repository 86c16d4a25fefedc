//! Hard choices are settled where they are met, and without the chart.

use grammar_runtime::{__private::Shortcuts, ErrorKind::*, grammar};

use crate::{all, failure, on_every_engine};

/// Neither the search nor the chart may be used.
const ONE_PASS: Shortcuts = Shortcuts { local_search: false, search: false, chart: false, ..Shortcuts::ALL };

grammar! {
    grammar script for str {
        lexer { skip " "; }

        pub statements: Vec<&'static str> ::= statement*;
        statement: &'static str ::= path "=" name ";" => { "assignment" }
            | call ";" => { "call" }
            | round "!" => { "round" }
            | square "!" => { "square" }
            | hidden ";" => { "hidden" };
        path ::= name ("." name)*;
        call ::= name ("." name)* "()";
        round ::= "(" round ")" | "0";
        square ::= "(" square ")" ")" | "(" "0" ")" ")";
        #[left_recursive]
        #[allow(ambiguous)]
        hidden ::= "&"? hidden "#" | "$";
        name ::= r"[a-z]+";
    }
}

#[test]
fn reading_ahead_goes_round_its_loops_up_to_its_limit() {
    for names in 1..80 {
        let path = vec!["a"; names].join(".");
        let input = format!("{path}(); {path} = b;");
        assert_eq!(on_every_engine!(script::statements(), parse(&input)).unwrap(), ["call", "assignment"]);
        assert_eq!(script::statements().__shortcuts(ONE_PASS).parse(&input).is_ok(), names <= 64);
        let broken = format!("{path};");
        assert_eq!(failure(on_every_engine!(script::statements(), parse(&broken))), (Unexpected, path.len()));
    }
}

#[test]
fn an_input_pays_only_for_the_choices_that_it_meets() {
    let parse = |shortcuts, input: &str| script::statements().__shortcuts(shortcuts).parse(input);
    assert_eq!(parse(ONE_PASS, "a.b.c = d; a.b.c();").unwrap(), ["assignment", "call"]);

    let (opening, closing) = ("(".repeat(100), ")".repeat(100));
    let nested = &format!("a(); {opening}0{closing}{closing}! {opening}0{closing}!");
    assert_eq!(failure(parse(ONE_PASS, nested)).0, TooComplex);
    assert_eq!(parse(Shortcuts::NO_CHART, nested).unwrap(), ["call", "square", "round"]);

    let hidden = "a(); &$##; a = b;";
    assert_eq!(failure(parse(Shortcuts::NO_CHART, hidden)).0, TooComplex);
    assert_eq!(
        on_every_engine!(script::statements(), parse(hidden)).unwrap(),
        ["call", "hidden", "assignment"]
    );
}

grammar! {
    #[left_recursive]
    #[allow(ambiguous)]
    grammar unseen for str {
        pub either: u8 ::= "b" "c" => { 1 } | hidden hidden => { 2 };
        hidden ::= "&"? hidden "#" | "b";
    }
}

#[test]
fn a_branch_that_cannot_be_seen_into_does_not_win_at_the_end_of_the_input() {
    assert_eq!(on_every_engine!(unseen::either(), parse("bc")).unwrap(), 1);
    assert_eq!(on_every_engine!(unseen::either(), parse("bb#")).unwrap(), 2);
}

grammar! {
    #[allow(ambiguous)]
    grammar logged(log: &mut Vec<&'i str>) for str {
        pub words: () ::= word* ("(" late ")")? word* "." => {};
        word: () ::= text:r"[a-z]" => { log.push(text) };
        #[left_recursive]
        late: () ::= "&"? late word => {} | "$" => {};
    }
}

#[test]
fn actions_run_once_when_the_chart_comes_late() {
    let mut log = Vec::new();
    logged::words(&mut log).parse("ab(&$cd)e.").unwrap();
    assert_eq!(log.concat(), "abcde");
}

grammar! {
    #[left_recursive]
    grammar yacc for str {
        pub list: usize ::= count:prefix "x" => { count + 1 };
        prefix: usize ::= list "," | "" => { 0 };

        #[allow(ambiguous)]
        pub clause: String ::= simple;
        #[allow(ambiguous)]
        simple: String ::= name:r"[a-z]" => { name.into() } | a:clause "-" b:clause => { format!("({a}-{b})") };
    }
}

#[test]
fn a_list_by_indirect_left_recursion_is_a_loop() {
    let input = ["x"; 100_000].join(",");
    assert_eq!(yacc::list().__shortcuts(ONE_PASS).max_depth(5).parse(&input).unwrap(), 100_000);
    let tree = on_every_engine!(yacc::list(), parse_tree("x,x")).unwrap();
    assert_eq!(tree.to_string(), r#"(list (prefix (list (prefix) "x") ",") "x")"#);
}

#[test]
fn a_loop_keeps_the_order_of_the_parses_as_written() {
    let first = yacc::clause().__shortcuts(Shortcuts::NO_CHART).parse("a-b-c-d").unwrap();
    assert_eq!(first, "(a-(b-(c-d)))");
    assert_eq!(all(yacc::clause().parse_all("a-b-c-d"))[0], first);
}

grammar! {
    #[allow(ambiguous)]
    grammar c for str {
        lexer { skip r"\s+"; }

        pub file: Vec<bool> ::= (function => { true } | declaration => { false })*;
        declaration ::= specifier+ declarator ** "," ";";
        function ::= specifier* declarator declaration* "{" "}";
        specifier ::= "typedef" | "int" | name;
        declarator ::= "*"* name ("(" ")")?;
        name ::= r"[a-z]+";
    }
}

#[test]
fn ambiguous_declarations_before_a_function_do_not_need_the_chart() {
    let source = |count| "typedef a b;\n".repeat(count) + "int main() {}";
    let items = c::file().__shortcuts(Shortcuts::NO_CHART).parse(&source(3000)).unwrap();
    assert_eq!((items.len(), items.iter().position(|&is_function| is_function)), (3001, Some(3000)));
    assert_eq!(on_every_engine!(c::file(), parse(&source(12))).unwrap().len(), 13);
}

grammar! {
    grammar lambdas for str {
        pub expr: usize ::= "(" depth:expr ")" => { depth + 1 } | pattern "=>" body:expr | "x" => { 0 };
        pattern ::= "(" pattern ")" | "x";
    }
}

#[test]
fn choices_that_nest_are_decided_in_linear_work() {
    let nested = |depth| format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
    let parser = || lambdas::expr().__shortcuts(Shortcuts::NO_CHART);
    assert_eq!(on_every_engine!(lambdas::expr(), parse("(((x))=>(x))")).unwrap(), 2);
    assert_eq!(parser().parse(&nested(300)).unwrap(), 300);
    // This would take hours if it were quadratic.
    assert!(parser().check(&nested(200_000)).is_ok());
}

grammar! {
    grammar caseless for str {
        lexer { skip " "; }

        pub words: String ::= all:word* => { all.into_iter().collect() };
        word: char ::= ("select"i | "selected"i | "set"i | "a_very_long_keyword_of_many_letters"i | "as"i | "asc"i
            | "k9"i | "in"i | "into"i | "index"i | "is"i | "isnull"i | "join"i | "key"i | "left"i | "like"i
            | "limit"i) => { 'k' }
            | "Exact" => { 'e' }
            | r"[A-Za-z_0-9\x7f]+" => { 'n' };
    }
}

#[test]
fn caseless_keywords_match_in_any_case_and_nothing_else() {
    let kinds = |input| on_every_engine!(caseless::words(), parse(input)).unwrap();
    assert_eq!(kinds("SELECT sElEcTeD selecte selects K9 A_VERY_long_keyword_of_many_LETTERS AS"), "kknnkkk");
    assert_eq!(kinds("a_very_long_keyword_of_many_lettera a\x7fvery_long_keyword_of_many_letters"), "nn");
    assert_eq!(kinds("Exact EXACT exact"), "enn");
}

grammar! {
    #[allow(ambiguous)]
    grammar corners for str {
        pub spaced ::= first blank !"b" | second;
        first ::= "x";
        second ::= "x";
        blank ::= r"a*";

        pub many_ends ::= run "a"* "b";
        run ::= one | "a" run;
        one ::= "a";

        pub copies ::= ("k" | wide){0,2} narrow narrow nest "?";
        wide ::= tagged<"0"> | tagged<"1"> | tagged<"2"> | tagged<"3"> | tagged<"4"> | tagged<"5">
            | tagged<"6"> | tagged<"7"> | tagged<"8"> | tagged<"9"> | tagged<"e"> | tagged<"f">;
        tagged<X> ::= nest X;
        nest ::= "(" nest? ")";
        nothing ::= ();
        nought ::= ();
        narrow ::= nothing | nought;
    }
}

#[test]
fn a_regex_that_may_be_empty_sees_past_the_end_of_a_prefix() {
    assert_eq!(on_every_engine!(corners::spaced(), parse_prefix("xab")).unwrap(), ("x", "ab"));
}

/// This would take minutes if it were quadratic.
#[test]
fn a_local_search_may_find_very_many_ends() {
    let input = "a".repeat(100_000) + "b";
    assert_eq!(corners::many_ends().__shortcuts(Shortcuts::NO_CHART).parse(&input).unwrap(), input);
}

#[test]
fn a_script_for_another_copy_of_a_choice_ends_in_a_syntax_error() {
    let nest = "(".repeat(200) + &")".repeat(200);
    let input = format!("k{nest}f{nest}f{nest}?");
    assert_eq!(failure(on_every_engine!(corners::copies(), parse_tree(&input))), (Unexpected, 802));
}
