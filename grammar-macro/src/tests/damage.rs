//! Damaged grammars never make the macro panic.

use proc_macro2::{Group, TokenStream, TokenTree};

use super::Random;
use crate::Reader;

const GRAMMARS: [&str; 4] = [
    r#"#[deterministic] pub grammar a<'a, T: Copy>(log: &mut Vec<T>) for str where T: Default {
        use std::fmt;
        lexer { skip " "; skip @scan(r"/\*", comment); }
        #[label = "x"] pub e: enum E ::= precedence {
            nonassoc { e "<" e => Less } right { c:e "?" a:e ":" b:e => If } prefix { "-" e }
            postfix { e "(" list<e, ","> ")" => Call } atom { n => N | @error => Bad }
        };
        list<X, S>: Vec<X> ::= X **? S;
        n: struct N ::= text:@text('0'..='9'{1,3} ("."i r"[0-9]+|x")?) at:@span;
    }"#,
    r#"#[left_recursive] grammar b for [u8] {
        pub s: u8 ::= a:s b"x" => { a } | t !(b'y' | "z") =>? { Ok(1) } | "" => { 0 };
        t ::= s? _ br"\xff*" t | () &"q" [b'a'..=b'z']+;
        _ ::= " "*;
    }"#,
    r#"grammar c for [Token<'i>] {
        pub s: (u8, Option<P>) ::= a:([T::A(n) if *n > 1] => { *n }) b:p? | [T::B { x: 1 | 2, .. }] s;
        p: struct P ::= [_] ++ [T::C] (p | p)?;
    }"#,
    r#"#[located] #[spanned] #[visit] #[derive(Debug)] #[deny(dropped)] grammar d for [(T, Range<usize>)] {
        tokens { "+" = [T::A]; #[cfg(a)] "-" = [T::B(n) if *n > 0]; }
        use a::{b, c::{self, d}};
        #[allow(unused)] @included ("1" a::b) { use a::b; pub s: enum S ::= "+" t? => A; t ::= "+"; }
        s |= #[cfg_attr(a, doc = "b")] (s "+" u)* [T::C] => B | #[cfg(b)] "-" => C;
        #[replace] #[spanned] t: Vec<Spanned<S>> ::= s ++ "+";
        u: struct U ::= [T::D] s:s;
    }"#,
];

fn gather(stream: TokenStream, pool: &mut Vec<TokenTree>) {
    for token in stream {
        if let TokenTree::Group(group) = &token {
            gather(group.stream(), pool);
        }
        pool.push(token);
    }
}

/// Deletes, replaces or adds about one token in `rarity`.
fn damage(stream: TokenStream, pool: &[TokenTree], random: &mut Random, rarity: usize) -> TokenStream {
    let mut damaged = Vec::new();
    for token in stream {
        match (random.below(3 * rarity), token) {
            (0, _) => {}
            (1, _) => damaged.push(random.pick(pool).clone()),
            (2, token) => damaged.extend([token, random.pick(pool).clone()]),
            (_, TokenTree::Group(group)) => damaged
                .push(Group::new(group.delimiter(), damage(group.stream(), pool, random, rarity)).into()),
            (_, token) => damaged.push(token),
        }
    }
    damaged.into_iter().collect()
}

#[test]
fn damaged_grammars_get_errors_not_panics() {
    let random = &mut Random(1);
    let mut refused = 0;
    for round in 0..600 {
        let (grammar, mut pool): (TokenStream, _) = (GRAMMARS[round % 4].parse().unwrap(), Vec::new());
        gather(grammar.clone(), &mut pool);
        let damaged = damage(grammar, &pool, random, [15, 50, 100, 200][round / 4 % 4]);
        let reader = [Reader::Compiler, Reader::Editor][round / 16 % 2];
        let expansion = std::panic::catch_unwind(|| {
            let input = crate::gather::configured(quote::quote!([rt] #damaged), TokenStream::new());
            crate::compile(input, reader).to_string()
        });
        refused +=
            usize::from(expansion.unwrap_or_else(|_| panic!("on {damaged}")).contains("compile_error"));
    }
    assert!((300..580).contains(&refused), "{refused}");
}

#[test]
fn damaged_habits_get_errors_not_panics() {
    const GRAMMAR: &str = r#"grammar d for str {
        /** a */ #[doc(hidden)] #[expect(unused, reason = "")]
        pub s: u8 ::= "x" { 1 } | ~("a" | "b")* | <n:t*> | <a b> | ^"a" | a-1 | ['a'..='z' | '_']+ [^a-z]* | 3t;
        t ::= "-"? t{1,2} u<t> | t ++? "," | "x"+? | () => a || b;
        u<X> ::= X ("," X)* | v;
        v ::= precedence { prefix { "f" (v | "x")? } nonassoc { v? ".." v* } atom { t } };
    }"#;
    let random = &mut Random(2);
    let (grammar, mut pool): (TokenStream, _) = (GRAMMAR.parse().unwrap(), Vec::new());
    gather(grammar.clone(), &mut pool);
    for _ in 0..200 {
        let damaged = damage(grammar.clone(), &pool, random, 20);
        let expansion = std::panic::catch_unwind(|| {
            crate::compile(quote::quote!([rt] #damaged), Reader::Compiler).to_string()
        });
        assert!(expansion.unwrap_or_else(|_| panic!("on {damaged}")).contains("compile_error"));
    }
}

#[test]
fn extreme_grammars_get_errors_not_overflows() {
    let doubling: String = (0..40).map(|level| format!("t{level}<X> ::= t{}<(X X)>;", level + 1)).collect();
    let levels: String = (0..40).map(|level| format!("nonassoc {{ s \"{level}\" s }}")).collect();
    for rules in [
        format!("pub s ::= {}\"x\"{};", "(".repeat(200), ")".repeat(200)),
        format!("pub s ::= {}\"x\"{}; t<X> ::= X;", "t<".repeat(5000), ">".repeat(5000)),
        format!("pub s: {}u8 ::= \"x\";", "&".repeat(5000)),
        format!("pub s ::= t0<\"x\">; {doubling} t40<X> ::= X;"),
        format!("pub s ::= precedence {{ {levels} atom {{ \"x\" }} }};"),
        "pub s ::= (\"\"{4000000000}){4000000000};".into(),
        "pub s ::= r\"((a{1000}){1000}){1000}\";".into(),
    ] {
        assert!(
            super::expand(&format!("grammar g for str {{ {rules} }}")).to_string().contains("compile_error"),
            "{rules:.60}"
        );
    }
}
