//! Named lexers, `reserve`, `[_]`, and lookahead over any item.

use grammar_runtime::{__private::Shortcuts, ErrorKind, grammar};

use super::{all, failure, message, on_every_engine};

grammar! {
    #[deterministic]
    grammar page for str {
        lexer code { skip r"\s+"; }

        pub page: Vec<Part> ::= part*;
        part: enum Part ::= r"([^{]|\{[^{])+" => Text
                          | "{{" @with(code, pipeline "}}") => Print;
        pipeline: Vec<&'i str> ::= r"[a-z]+" ++ "|";
    }
}

#[test]
fn a_part_of_a_rule_is_read_by_another_lexer() {
    use page::Part::{Print, Text};
    let parts = on_every_engine!(page::page(), parse("a | {{ b |c }} d")).unwrap();
    assert_eq!(parts, [Text("a | "), Print(vec!["b", "c"]), Text(" d")]);
    assert_eq!(
        message(on_every_engine!(page::page(), parse("a {{ b c }}"))),
        r#"expected "|" or "}}", found "c" at 1:8"#
    );
    assert_eq!(failure(page::page().parse("a {{ b ")), (ErrorKind::Incomplete, 7));
    assert_eq!(
        page::page().parse_tree("{{ b }} ").unwrap().to_string(),
        r#"(page (part "{{" (pipeline "b") "}}") (part " "))"#
    );
}

grammar! {
    #[deterministic]
    grammar script for str {
        lexer { skip " "; }
        lexer free { skip r"[ \n]+"; reserve lines; }
        lexer pattern { skip " "; }

        pub lines: Vec<Expr> ::= line*;
        line: Expr ::= "print" expr ("\n" | ![_]);
        expr: enum Expr ::= precedence {
            left { expr "/" expr => Divide }
            atom { name:r"[a-z]+" at:@span => Name | text:regex at:@span => Regex | "(" @with(free, expr ")") }
        };
        #[lexer = pattern]
        regex ::= r"/[^/\n]+/";
    }
}

#[test]
fn each_branch_is_read_by_its_own_lexer() {
    use script::Expr::{Divide, Name, Regex};
    let name = |name, at| Box::new(Name { name, at });
    let parse = |input| on_every_engine!(script::lines(), parse(input)).unwrap();
    assert_eq!(
        parse("print a /b/ c"),
        [Divide(Box::new(Divide(name("a", 6..7), name("b", 9..10))), name("c", 12..13))]
    );
    assert_eq!(
        parse("print  /b/ / c"),
        [Divide(Box::new(Regex { text: "/b/", at: 7..10 }), name("c", 13..14))]
    );
}

#[test]
fn line_ends_end_statements_and_are_skipped_in_brackets() {
    assert_eq!(on_every_engine!(script::lines(), parse("print (a\n/\nb\n)\nprint c")).unwrap().len(), 2);
    assert_eq!(failure(on_every_engine!(script::lines(), parse("print a /\nb"))), (ErrorKind::Unexpected, 9));
}

#[test]
fn reserved_keywords_stay_keywords() {
    assert_eq!(
        failure(on_every_engine!(script::lines(), parse("print (print)"))),
        (ErrorKind::Unexpected, 7)
    );
    assert!(script::lines().parse("print (printer)").is_ok());
}

fn block_comment(text: &str) -> Option<usize> {
    Some(text.find("*/")? + 2)
}

grammar! {
    grammar reserved for str {
        lexer { skip " "; }
        lexer inner { skip " "; skip @scan(r"/\*", block_comment); reserve keyword; reserve outer; }
        lexer plain { skip " "; }

        pub start ::= outer | "(" @with(inner, name* ")");
        outer ::= "do" wrapped<"deep", "shallow"> r"/\*\*\w*\*/";
        wrapped<A, B> ::= @with(plain, A) B;
        keyword ::= "if";
        name ::= r"[a-z]+";
        pub names ::= name*;
    }
}

#[test]
fn reserve_adds_what_a_rule_reads_without_a_change_of_lexer() {
    let accepts = |word| reserved::start().check(&format!("(a {word})")).is_ok();
    assert_eq!(["if", "do", "shallow", "deep", "/**doc*/"].map(accepts), [false, false, false, true, true]);
    // The default lexer reserves nothing, and reads neither of these.
    assert!(reserved::names().check("if deep").is_ok());
}

grammar! {
    #[allow(ambiguous)]
    grammar ends for str {
        lexer { skip r"[ \n]"; }
        lexer lines { skip " "; }

        pub either: usize ::= "a" breaks:@with(lines, "\n"*) => { breaks.len() };
        #[lexer = lines]
        pub strict ::= "a";
        #[lexer = none]
        pub bare ::= "a" @with(default, "a"?);
        pub spans: std::ops::Range<usize> ::= "a" (("b" | @with(none, "\nc")) "a" at:@span => { at }) ();
    }
}

#[test]
fn the_start_rules_lexer_skips_after_the_last_terminal() {
    assert!(ends::strict().check(" a ").is_ok() && ends::strict().check("a\n").is_err());
    assert!(
        ends::bare().check("a \na").is_ok()
            && ends::bare().check("aa ").is_err()
            && ends::bare().check(" a").is_err()
    );
    assert_eq!(all(ends::either().parse_all("a \n\n ")), [2, 1, 0]);
    assert_eq!(ends::either().parse_all("a \n\n ").unwrap().total(), Some(3));
    assert_eq!(on_every_engine!(ends::either(), parse("a \n\n ")).unwrap(), 2);
    assert_eq!(failure(on_every_engine!(ends::either(), parse_unique("a\n"))).0, ErrorKind::Ambiguous);
    assert_eq!(on_every_engine!(ends::either(), parse_prefix("a\n \n x")).unwrap(), (2, " x"));
    assert_eq!(all(ends::either().prefixes("a\n")), [(1, ""), (0, "\n")]);
}

#[test]
fn a_span_begins_at_its_first_terminal_whichever_lexer_reads_it() {
    assert_eq!(on_every_engine!(ends::spans(), parse("a\nb a")).unwrap(), 2..5);
    assert_eq!(on_every_engine!(ends::spans(), parse("a\nc a")).unwrap(), 1..5);
}

grammar! {
    grammar tokens for str {
        lexer { skip r"\s+"; skip r"#.*"; }

        pub until: Vec<&'i str> ::= "{" items:(!"}" token:[_])* "}";
        pub other: enum Other ::= r"[a-z]+" r#""[^"]*""# => Pair | "{" [_] "}" => Braces;
    }
}

#[test]
fn any_token_gives_its_text() {
    let tokens = on_every_engine!(tokens::until(), parse("{ ab \"c }\" { # }\n }")).unwrap();
    assert_eq!(tokens, ["ab", "\"c }\"", "{"]);
    assert_eq!(message(tokens::until().parse("{ a $ }")), r#"expected "}" or any token, found "$" at 1:5"#);
    assert!(tokens::other().parse("{}}").is_ok());
}

grammar! {
    grammar ahead(log: &mut Vec<&'i str>) for str {
        pub name ::= !(keyword !r"\w") r"\w+";
        keyword: () ::= word:("if" | "else") => { log.push(word) };
        pub target ::= &(r"\w+" " "* "=" !"=") r"\w+";
        pub comment ::= "<!--" (!("--" ">") r"(?s).")* "-->";
        pub last ::= "a" ![_];
    }
}

#[test]
fn a_lookahead_takes_any_item_without_recursion() {
    let log = &mut Vec::new();
    assert!(on_every_engine!(ahead::name(log), parse("iffy")).is_ok());
    assert!(on_every_engine!(ahead::name(log), parse("else")).is_err());
    assert_eq!(on_every_engine!(ahead::target(log), parse_prefix("a  = b")).unwrap(), ("a", "  = b"));
    assert!(on_every_engine!(ahead::target(log), parse_prefix("a == b")).is_err());
    assert_eq!(failure(ahead::target(log).parse_prefix("a ")).0, ErrorKind::Incomplete);
    assert_eq!(
        on_every_engine!(ahead::comment(log), parse_prefix("<!-- a -- b ---> -->")).unwrap().1,
        " -->"
    );
    assert!(ahead::last(log).parse_prefix("a").is_ok() && ahead::last(log).parse_prefix("ab").is_err());
    assert!(log.is_empty(), "a lookahead runs no action");
}

grammar! {
    grammar numbers for [i32] {
        pub rising: usize ::= items:(!([0] [0]) [_])* => { items.len() };
    }
}

#[test]
fn a_lookahead_works_on_tokens() {
    assert_eq!(on_every_engine!(numbers::rising(), parse_prefix(&[1, 0, 2, 0, 0, 3])).unwrap().0, 3);
    assert_eq!(
        failure(on_every_engine!(numbers::rising(), parse(&[1, 0, 0, 3]))),
        (ErrorKind::Unexpected, 1)
    );
}

grammar! {
    grammar jinja for str {
        lexer code { skip " "; }

        pub parts: Vec<Part> ::= part*;
        part: enum Part ::= r"[^{]+" => Text
                          | "{%" @with(code, "if" name "%}") parts ("{%" @with(code, "else" "%}") parts)? end => If
                          | "{%" @with(code, "set" (name | @error => { "?" }) "%}") => { Part::Text("set") };
        end: () ::= "{%" @with(code, "endif" "%}");
        name ::= r"[a-z]+";
    }
}

#[test]
fn a_choice_is_settled_across_a_change_of_lexer() {
    let no_search = Shortcuts { local_search: false, search: false, ..Shortcuts::NO_CHART };
    let input = "a{% if b %}c{% if d %}{% endif %}{% else %}e{% set f %}{% endif %}";
    assert_eq!(
        jinja::parts().__shortcuts(no_search).parse(input).unwrap(),
        jinja::parts().parse(input).unwrap()
    );
}

#[test]
fn recovery_skips_the_tokens_of_the_lexer_in_force() {
    let (value, errors) = on_every_engine!(jinja::parts(), parse_recovering("{% set a b %}x{% set %}y"));
    assert_eq!((value.unwrap().len(), errors.len()), (4, 2));
}

#[test]
fn samples_and_sentences_know_each_lexer() {
    assert!(page::page().samples(1).take(50).any(|text| text.contains("{{ ") && text.contains(" | ")));
    assert!(script::lines().samples(1).take(50).any(|text| text.contains('(')));
    assert!(page::page().sentences().take(400).any(|text| text == "{{ a }}"));
}

grammar! {
    #[allow(ambiguous)]
    grammar corners for str {
        lexer { skip r"\s+"; }
        lexer code { skip " "; }

        pub words ::= (r"[a-z]+" | "{" @with(code, e::sum "}"))*;
        e: enum E ::= precedence {
            left { e "or" e => Or }
            sum: left { e "+" e => Add }
            postfix { e "?" @with(code, e::atom) => Ask }
            atom { r"[0-9]+" => Number }
        };
        pub lines: usize ::= lines:line* => { lines.len() };
        line ::= "let" "x" "=" "x" ";" | @error;
        #[lexer = none]
        pub quoted ::= quote<"'"> | quote<"">;
        quote<Sign> ::= open:Sign r"[a-z]+" @same(open);
        #[lexer = none]
        pub nested ::= !(("a" | "aa")* r"[^;]*" ";" &("x" "y")) r"[a;]*";
        #[lexer = none]
        pub long ::= &("a"* "b") r"[ab]+";
    }
}

#[test]
fn a_level_that_is_never_read_makes_no_keyword() {
    assert!(corners::words().parse("or { 1 + 2 ? 3 }").is_ok());
    assert!(corners::words().parse("{ 1 or 2 }").is_err());
}

#[test]
fn context_hides_no_mistake_from_recovery() {
    assert_eq!(corners::lines().parse_recovering("let x x\nlet x x\n").1.len(), 2);
}

#[test]
fn same_may_repeat_nothing() {
    assert!(["'a'", "a"].iter().all(|input| on_every_engine!(corners::quoted(), parse(input)).is_ok()));
    assert!(corners::quoted().parse("'a").is_err());
}

#[test]
fn what_long_lookaheads_remember_changes_no_answer() {
    assert!(corners::nested().parse(&format!("{};", "a".repeat(200))).is_ok());
    let input = "a".repeat(100);
    assert_eq!(
        [failure(corners::long().parse(&input)), failure(corners::long().check(&input))],
        [(ErrorKind::Incomplete, 0); 2]
    );
}

grammar! {
    grammar errors for str {
        lexer { skip " "; }
        lexer regex { skip " "; skip r"/\*[^*]*\*/"; }
        lexer lines { skip r"[ \n]"; }

        pub value ::= "=" (@with(regex, r"/[a-z]+/" | "hello") | "y");
        pub words ::= @with(lines, r"[a-z]+"+);
        pub blocks ::= (@aligned "x" "\n" @indent((@aligned "y" "\n")+))*;
    }
}

#[test]
fn input_may_end_inside_the_token_of_any_lexer() {
    for input in ["= /abc", "= hel", "= /* a"] {
        assert_eq!(
            failure(on_every_engine!(errors::value(), parse(input))),
            (ErrorKind::Incomplete, 2),
            "{input}"
        );
    }
}

#[test]
fn an_error_names_text_that_only_another_lexer_skips() {
    assert_eq!(
        message(errors::words().parse("a\n")),
        r#"expected r"[a-z]+", found end of input at 2:1: the input cannot end with "\n", which is skipped only before a token"#
    );
}

#[test]
fn a_wrong_token_in_a_wrong_column_is_told_both() {
    assert_eq!(
        message(errors::blocks().parse("x\nx\n")),
        r#"expected "y", found "x" at 2:1: it stands in column 0, but what comes next needs a column beyond 0"#
    );
}

grammar! {
    #[allow(ambiguous, shadowed)]
    grammar cut_short for str {
        lexer words {}

        pub one: u8 ::= "<" @take(1) => { 1 } | "<" @with(words, r"[a-z0-9]+" "!") => { 2 };
        pub two: (u8, u8) ::= one ending;
        ending: u8 ::= round "1" => { 3 } | round "2" => { 4 };
        round ::= "(" round ")" | "x";
    }
}

#[test]
fn a_prefix_may_end_inside_the_token_of_another_lexer() {
    assert_eq!(on_every_engine!(cut_short::one(), parse_prefix("<abc")).unwrap(), (1, "bc"));
    assert_eq!(on_every_engine!(cut_short::one(), parse_prefix("<abc!?")).unwrap(), (2, "?"));
    assert_eq!(on_every_engine!(cut_short::two(), parse_prefix("<ax2y")).unwrap(), ((1, 4), "y"));
}
