//! Items, default values, actions and templates.

use std::ops::Range;

use grammar_runtime::grammar;

use crate::on_every_engine;

macro_rules! assert_parses {
    ($parser:expr, $($input:literal => $value:expr),+ $(,)?) => {
        $(assert_eq!(on_every_engine!($parser, parse($input)).ok(), $value, "{:?}", $input);)+
    };
}

grammar! {
    grammar plain for str {
        pub labelled: (char, &'i str) ::= a:'a' digit b:"b";
        pub only: Option<char> ::= 'a'..='z'?;
        pub loud: (u32, u32) ::= "(" _ digit ("," _)* !"0" digit _gap ")";
        pub silent: &'i str ::= "-"? r"[0-9]+";
        pub nothing: ((), &'i str) ::= a:() "x" b:"";
        pub mixed: u32 ::= ("a" | 'b' | digit) n:digit;
        pub same_start: String ::= a:'a' "1" => { format!("{a:?}") } | a:"a" "2" => { format!("{a:?}") };
        pub coerced: Box<dyn ToString> ::= "<" value:("a" => { Box::new(1) } | "b" => { Box::new("two") });
        pub early: u32 ::= n:digit => { if n > 5 { return 5; } n };

        pub counted: (usize, usize, usize) ::= a:"a"{2} b:"b"{1,} c:"c"{1,2} "d"{0} => { (a.len(), b.len(), c.len()) };
        pub lists: [Vec<u32>; 4] ::= a:digit ** "," "/" b:digit ++ "," "/" c:digit **? "," "/" d:digit ++? "," => { [a, b, c, d] };

        pub wrapped: (u32, Vec<&'i str>) ::= parens<parens<digit>> parens<"a"+>;
        pub paired: Vec<(char, u32)> ::= chain<pair<'a'..='z', digit>>;
        parens<X>: X ::= "(" x:X ")";
        pair<A, B>: (A, B) ::= a:A "=" b:B;
        chain<X>: Vec<X> ::= first:X rest:("," chain<X>)? => { [first].into_iter().chain(rest.into_iter().flatten()).collect() };

        digit: u32 ::= c:'0'..='9' => { u32::from(c) - 48 };
        _ ::= r" *";
        _gap: u32 ::= "~"* => { 0 };
    }
}

#[test]
fn default_values() {
    assert_parses!(plain::labelled(), "a1b" => Some(('a', "b")));
    assert_parses!(plain::only(), "q" => Some(Some('q')), "" => Some(None));
    assert_parses!(plain::loud(), "( 1, ,2~)" => Some((1, 2)), "(10)" => None);
    assert_parses!(plain::silent(), "-12" => Some("-12"));
    assert_parses!(plain::nothing(), "x" => Some(((), "")));
    assert_parses!(plain::mixed(), "b2" => Some(2), "13" => Some(3));
    assert_parses!(plain::same_start(), "a1" => Some("'a'".into()), "a2" => Some("\"a\"".into()));
    assert_eq!(plain::coerced().parse("<b").unwrap().to_string(), "two");
    assert_parses!(plain::early(), "9" => Some(5));
}

#[test]
fn repetitions_and_lists() {
    assert_parses!(plain::counted(), "aabbbcc" => Some((2, 3, 2)), "abc" => None, "aabccc" => None, "aabcd" => None);
    assert_parses!(plain::lists(),
        "/1//2" => Some([vec![], vec![1], vec![], vec![2]]),
        "1,2/3,4/5,/6,7," => Some([vec![1, 2], vec![3, 4], vec![5], vec![6, 7]]),
        "1,/1//2" => None, "///2" => None, "/1/,/2" => None,
    );
}

#[test]
fn templates() {
    assert_parses!(plain::wrapped(), "((1))(aa)" => Some((1, vec!["a", "a"])));
    assert_parses!(plain::paired(), "a=1,b=2" => Some(vec![('a', 1), ('b', 2)]));
}

grammar! {
    grammar effects(log: &mut Vec<String>) for str {
        lexer { skip " "; }

        pub text: &'i str ::= "<" @text(note+ (";" => { log.push(";".into()) })) ">";
        pub untyped ::= note untyped?;
        pub spans: () ::= note outer:@span inner:("<"? @span) ">" => { log.push(format!("{outer:?} {inner:?}")) };
        pub tail: usize ::= a:note rest:(";" n:tail at:@span => { log.push(format!("{at:?}")); n } | ">" => { 0 }) => { log.push(a.into()); rest + 1 };
        pub slices: () ::= note (";" rest:words => { log.push(rest.into()) })?  => {};
        words ::= r"[a-z]" (rest:words => { log.push(rest.into()) })?;
        note: &'i str ::= word:r"[a-z]" => { log.push(word.to_uppercase()); word };
    }
}

macro_rules! logged {
    ($rule:path, $input:literal) => {{
        let mut log = Vec::new();
        ($rule(&mut log).parse($input).unwrap(), log.join(","))
    }};
}

#[test]
fn actions_run_left_to_right_and_inside_out_even_where_nothing_is_collected() {
    assert_eq!(logged!(effects::text, "< a b ; >"), ("a b ;", "A,B,;".into()));
    assert_eq!(logged!(effects::untyped, " a b "), ("a b", "A,B".into()));
    assert_eq!(logged!(effects::tail, "a ; b > "), (2, "A,B,b,2..7,a".into()));
    assert_eq!(logged!(effects::slices, "a; b c d"), ((), "A,d,c d,b c d".into()));
}

#[test]
fn a_span_is_that_of_the_whole_enclosing_alternative() {
    let spans = |outer: Range<usize>, inner: Range<usize>| ((), format!("A,{outer:?} {inner:?}"));
    assert_eq!(logged!(effects::spans, " a  < > "), spans(1..7, 4..5));
    assert_eq!(logged!(effects::spans, " a    > "), spans(1..7, 2..2));
}
