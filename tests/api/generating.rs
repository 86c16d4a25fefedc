//! `sentences` and `samples`.

use std::collections::HashSet;

use grammar_runtime::grammar;

grammar! {
    grammar lexed for str {
        lexer { skip r"\s+"; skip r"#[^\n]*"; }
        pub statement ::= "a" name "=" expr | @error ";";
        expr ::= precedence { nonassoc { expr "<" expr } left { expr "+" expr } atom { name | string | "(" expr ")" } };
        name ::= r"[a-zé]+";
        string ::= r#""[^"]*""#;
    }
}

grammar! {
    #[left_recursive]
    #[allow(ambiguous, shadowed)]
    grammar plain for str {
        pub finite ::= ("a" | "ab") ("bc" | "c")?;
        pub ambiguous ::= ambiguous ambiguous ambiguous | ambiguous ambiguous | "b" | "";
        pub wide ::= ("0" | "1" | "2" | "3"){30};
        pub range ::= !"b" 'a'..='d';
        pub never ::= (r"a+" "a")+;
        pub guarded ::= (!"b" ("a" | "b"))*;
    }
}

#[test]
fn sentences_are_accepted_distinct_and_shortest_first() {
    let sentences: Vec<String> = lexed::statement().sentences().take(2000).collect();
    assert_eq!(sentences.iter().collect::<HashSet<_>>().len(), 2000);
    assert!(sentences.iter().all(|sentence| lexed::statement().parse(sentence).is_ok()));
    assert!(sentences.iter().map(|sentence| sentence.split(' ').count()).is_sorted());
}

grammar! {
    grammar commented for str {
        lexer { skip r"#.*"; }
        pub pair ::= "(" ")";
    }
}

#[test]
fn a_comment_does_not_separate_tokens() {
    assert_eq!(commented::pair().sentences().collect::<Vec<_>>(), ["()"]);
}

#[test]
fn sentences_end_when_the_language_does() {
    assert_eq!(plain::finite().sentences().collect::<Vec<_>>(), ["a", "ab", "abc", "ac", "abbc"]);
    assert_eq!(plain::range().sentences().collect::<Vec<_>>(), ["a", "c", "d"]);
    assert_eq!(plain::never().sentences().next(), None);
    assert_eq!(plain::never().samples(1).next(), None);
}

#[test]
fn sentences_are_lazy_and_indifferent_to_ambiguity() {
    assert_eq!(plain::wide().sentences().nth(100).unwrap(), format!("{:0>30}", "1210"));
    assert_eq!(plain::ambiguous().sentences().nth(25).unwrap(), "b".repeat(25));
    assert_eq!(plain::guarded().sentences().take(4).collect::<Vec<_>>(), ["", "a", "aa", "aaa"]);
}

#[test]
fn samples_are_repeatable_varied_and_accepted() {
    let samples = |seed| lexed::statement().samples(seed).take(300).collect::<Vec<_>>();
    assert_eq!(samples(1), samples(1));
    assert_ne!(samples(1), samples(2));
    assert!(samples(1).iter().all(|sample| lexed::statement().parse(sample).is_ok()));
    assert!(samples(1).iter().collect::<HashSet<_>>().len() > 250);
}
