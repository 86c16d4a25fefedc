//! The warning of ambiguity comes where it should, and nowhere else.

use super::{Random, brute_force::Small, expand, messages};

fn warns_of_ambiguity(rules: &str) -> bool {
    let expansion = expand(&format!("#[left_recursive] grammar g for str {{ {rules} }}")).to_string();
    assert!(!expansion.contains("compile_error"), "{rules}");
    expansion.contains("allow(ambiguous)")
}

#[test]
fn the_ambiguity_warning_finds_what_is_there_and_nothing_else() {
    let ambiguous = [
        r#"pub s ::= "a"* "a"*;"#,
        r#"pub s ::= "a" | "a";"#,
        r#"pub s ::= row ++? "\n"; row ::= r"[a-z]*" ++ ",";"#,
        r#"pub s ::= r"[a-z]*" | "if";"#,
        r#"pub s ::= a "c" | "a" b; a ::= "a" "b"; b ::= "b" "c";"#,
        r#"pub s ::= "(" s ")" | s s | "";"#,
        r#"lexer { skip " "; } pub s ::= "if"i | "if";"#,
        r#"pub s ::= precedence { left { s "-" s } left { s s } prefix { "-" s } atom { "1" } };"#,
    ];
    let unambiguous = [
        r#"pub s ::= "a" s "a" | "b" s "b" | "";"#,
        r#"pub s ::= r"a+"+;"#,
        r#"pub s ::= r"a*" "a"?;"#,
        r#"pub s ::= "a" &"b" r"[bc]" | "a" !"b" r"[bc]";"#,
        r#"lexer { skip " "; } pub s ::= "if" | r"[a-z]+";"#,
        r#"lexer { } pub s ::= a "a" | "a" a "b"?  "b"; a ::= "a"; pub t ::= "aa";"#,
        r#"pub s ::= a | b; a ::= @scan(r"x", f); b ::= @scan(r"x", g);"#,
    ];
    assert_eq!(ambiguous.map(warns_of_ambiguity), [true; 8]);
    assert_eq!(unambiguous.map(warns_of_ambiguity), [false; 7]);
}

const LEXER: &str = r#"lexer { skip " "; }"#;

/// The inputs of the warnings, without spaces.
fn inputs(warnings: &str) -> Vec<String> {
    let quoted =
        warnings.lines().filter_map(|line| Some(line.split_once("the input \"")?.1.split_once('"')?.0));
    quoted.map(|input| input.replace(' ', "")).collect()
}

/// Each that has no error, with the inputs of its warnings. Set `RANDOM_SEED` for others.
fn small_grammars() -> impl Iterator<Item = (Small, Vec<String>)> {
    let mut random = Random(std::env::var("RANDOM_SEED").map_or(1, |seed| seed.parse().unwrap()));
    std::iter::repeat_with(move || Small::new(&mut random)).filter_map(|small| {
        let grammar = format!(
            "#[left_recursive] #[allow(unused)] grammar g for str {{ {LEXER} pub {} }}",
            small.written("r")
        );
        let expansion = expand(&grammar);
        (!expansion.to_string().contains("compile_error"))
            .then(|| (small, inputs(&super::messages_in(expansion))))
    })
}

#[test]
fn nearly_every_short_ambiguity_is_found_alone_and_in_a_large_grammar() {
    let (mut smalls, mut productions, mut alone) = (Vec::new(), 0, Vec::new());
    for (small, inputs) in small_grammars() {
        assert!(inputs.iter().all(|input| small.has_two_parses(input)), "{inputs:?} {}", small.written("r"));
        productions += small.productions + 1;
        alone.extend(small.is_ambiguous_within(6).then_some((smalls.len(), !inputs.is_empty())));
        smalls.push(small);
        if productions >= 3000 {
            break;
        }
    }
    let starts: Vec<String> = (0..smalls.len()).map(|index| format!("\"{index}:\" g{index}r0")).collect();
    let rules: String =
        smalls.iter().enumerate().map(|(index, small)| small.written(&format!("g{index}r"))).collect();
    let large = format!(
        "#[left_recursive] #[allow(unused)] grammar g for str {{ {LEXER} pub s ::= {}; {rules} }}",
        starts.join(" | ")
    );
    let mut is_found = vec![false; smalls.len()];
    for input in inputs(&messages(&large)) {
        let (index, input) = input.split_once(':').unwrap();
        let index: usize = index.parse().unwrap();
        assert!(smalls[index].has_two_parses(input), "{input} {}", smalls[index].written("r"));
        is_found[index] = true;
    }
    let found = [
        alone.iter().filter(|(_, is_found)| *is_found).count(),
        alone.iter().filter(|(index, _)| is_found[*index]).count(),
    ];
    println!("of {} ambiguous grammars, found alone and together: {found:?}", alone.len());
    assert!(alone.len() > 100 && found.iter().all(|&found| found * 100 >= alone.len() * 95));
}

/// The lines of the only warning: what it says, the two trees, and all the rest.
fn warning(rules: &str) -> [String; 4] {
    let lexer = if rules.contains("_ ::=") { "" } else { LEXER };
    let text = messages(&format!("#[left_recursive] grammar g for str {{ {lexer} {rules} }}"));
    assert_eq!(text.matches("if this is intended").count(), 1, "{text}");
    let mut lines = text.splitn(4, '\n').map(|line| line.trim().to_string());
    [(); 4].map(|()| lines.next().unwrap())
}

#[test]
fn a_warning_shows_the_tree_that_parse_takes_and_one_that_differs() {
    for (rules, first, second, remark) in [
        (
            r#"pub e ::= precedence { left { e "and" e } left { e "between" e "and" e } atom { "1" } };"#,
            r#"(e (e "1") "between" (e (e "1") "and" (e "1")) "and" (e "1"))"#,
            r#"(e (e (e "1") "between" (e "1") "and" (e "1")) "and" (e "1"))"#,
            "`parse` takes the first",
        ),
        (
            r#"pub e ::= precedence { prefix { "not" e } left { e "is" e | e "is" "not" e } atom { "1" } };"#,
            r#"(e (e "1") "is" (e "not" (e "1")))"#,
            r#"(e (e "1") "is" "not" (e "1"))"#,
            r#"can begin with `"not" e`"#,
        ),
        (
            r#"pub e ::= precedence { left { e "-" e } prefix { "-" e } left { e e } atom { "x" } };"#,
            r#"(e (e "x") "-" (e "x"))"#,
            r#"(e (e "x") (e "-" (e "x")))"#,
            r#"the first takes `e "-" e` and the second `e e`"#,
        ),
        (
            r#"pub e ::= precedence { left { e "+" e } postfix { e ".." e? } atom { "1" } };"#,
            r#"(e (e "1") ".." (e (e "1") "+" (e "1")))"#,
            r#"(e (e (e "1") ".." (e "1")) "+" (e "1"))"#,
            "`e?` is no operand",
        ),
        (
            r#"pub c ::= s; s ::= "n" | c "-" c;"#,
            r#"(c (s (c (s "n")) "-" (c (s (c (s "n")) "-" (c (s "n"))))))"#,
            r#"(c (s (c (s (c (s "n")) "-" (c (s "n")))) "-" (c (s "n"))))"#,
            r#"`s ::= precedence { left { s "-" s } atom { ... } };`"#,
        ),
        (
            r#"pub s ::= t "x"?; t ::= () | n | n "(" ")"; n ::= "x";"#,
            r#"(s (t (n "x")))"#,
            r#"(s (t) "x")"#,
            "the first takes `n` and the second `()`",
        ),
        (
            r#"pub s ::= "a"* "a"*;"#,
            r#"(s <"a"* goes on> "a")"#,
            r#"(s <"a"* stops> "a")"#,
            "`parse` takes the first",
        ),
        (r#"pub s ::= s | "a";"#, r#"(s "a")"#, r#"(s (s "a"))"#, "only those that do not go round"),
        (r#"pub s ::= "ab" | "a" _ "b"; _ ::= ();"#, r#"(s "ab")"#, r#"(s "a" (_) "b")"#, "narrow"),
        (
            r#"pub s ::= "let" _ r"[a-z]+"; _ ::= " "*;"#,
            r#"(s "let" (_) "a")"#,
            r#"(s "let" (_ " ") "a")"#,
            "run into the next word",
        ),
        (
            r#"pub s ::= r"[a-z]+" | "let" _ r"[a-z]+"; _ ::= r" *";"#,
            r#"(s "leta")"#,
            r#"(s "let" (_) "a")"#,
            "run into the next word",
        ),
        (
            r#"pub s ::= @scan(r"x", f) | "x" _ | "x"; _ ::= ();"#,
            r#"(s "x" (_))"#,
            r#"(s "x")"#,
            "of these two",
        ),
    ] {
        let [_, own_first, own_second, rest] = warning(rules);
        assert_eq!([own_first, own_second], [first, second]);
        assert!(rest.contains(remark), "{rest}");
    }
}

#[test]
fn each_clash_of_a_precedence_gets_its_warning_however_many_operators_it_has() {
    let others: String = (0..200).map(|level| format!(r#"left {{ e "{level}o" e }}"#)).collect();
    let rules = format!(
        r#"pub e ::= precedence {{ left {{ e "," e }} left {{ e "and" e }} prefix {{ "not" e }} {others}
            left {{ e "between" e "and" e | e "within" e "and" e | e "is" e | e "is" "not" e }}
            postfix {{ e "(" e ** "," ")" }} atom {{ "x" }} }};"#
    );
    let found = inputs(&messages(&format!("grammar g for str {{ {LEXER} {rules} }}")));
    assert_eq!(found, ["xisnotx", "xbetweenxandxandx", "xwithinxandxandx", "x(x,x)"]);
}
