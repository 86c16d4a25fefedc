//! Fragments of a `macro_rules!` keep their grouping.

#![deny(warnings)]

use std::fmt::Debug;

use grammar_runtime::grammar;

macro_rules! with_expressions {
    ($sum:expr, $negative:literal, $either:expr, $test:expr, $int:ty, $range:pat, $cases:pat) => {
        grammar! {
            grammar guards for [i32] {
                pub double ::= [n if *n == $sum * 2];
                pub flat ::= [n if *n == 1 + 2 * 2];
                pub nested ::= [n if (*n == $sum * 2)];
                pub nested_flat ::= [n if (*n == 1 + 2 * 2)];
                pub method ::= [n if *n == $negative.pow(2)];
                pub logic ::= [n if $either && *n > 0];
                pub call ::= [n if $test(*n)];
                pub cast ::= [n if *n as $int < <$int>::MAX && $int::MIN == 0];
                pub range ::= [$negative..=0];
                pub reference ::= [&$range];
                pub bound: i32 ::= [n @ $cases] => { *n * $sum };
            }
        }
    };
}

with_expressions!(1 + 2, -3i32, cfg!(test) || cfg!(doc), |n: i32| n > 1, u8, 1..=2, 4 | 5);

#[test]
fn in_guards_patterns_and_actions() {
    macro_rules! accepted {
        ($rule:ident) => {
            (-9..=9).filter(|&n| guards::$rule().parse(&[n]).is_ok()).collect::<Vec<_>>()
        };
    }
    assert_eq!([accepted!(double), accepted!(flat)], [[6], [5]]);
    assert_eq!([accepted!(nested), accepted!(nested_flat)], [[6], [5]]);
    assert_eq!(accepted!(method), [9]);
    assert_eq!([accepted!(logic)[0], accepted!(call)[0]], [1, 2]);
    assert_eq!(accepted!(cast).len(), 18);
    assert_eq!(accepted!(range), [-3, -2, -1, 0]);
    assert_eq!(accepted!(reference), [1, 2]);
    assert_eq!(guards::bound().parse(&[5]).unwrap(), 15);
}

#[derive(Debug, Clone, PartialEq)]
pub struct Count<const N: usize>;

#[allow(clippy::unnecessary_wraps, reason = "the signature of a `@scan` function")]
fn fixed<const N: usize>(_: &str) -> Option<usize> {
    Some(N)
}

macro_rules! with_types {
    ($sum:expr, $object:ty, $scan:path, $cases:pat, $attribute:meta) => {
        grammar! {
            grammar types(shown: &$object, sized: [u8; $sum * 2], count: &Count<$sum>) for str {
                pub array: [u8; $sum * 2] ::= "a" => { sized };
                pub masked: [u8; $sum & 2] ::= "a" => { [0; 2] };
                pub constant: Count<$sum> ::= "a" => { count.clone() };
                pub object: &$object ::= "a" => { &7 };
                pub argument: String ::= "a" => { format!("{shown:?}") };
                #[$attribute]
                pub fields: struct Fields ::= array constant;
                pub scanned ::= @scan(r"x", $scan);
                pub items ::= $cases "c";
            }
        }
        grammar! { grammar objects for [&$object] { pub one ::= [_]; } }
    };
}

with_types!(1 + 2, dyn Debug + Sync, fixed<2>, "a" | "b", derive(Debug, PartialEq));

#[test]
fn in_types_paths_and_items() {
    macro_rules! parse {
        ($rule:ident, $input:literal) => {
            types::$rule(&8, [1; 6], &Count::<3>).parse($input)
        };
    }
    assert_eq!(parse!(fields, "aa").unwrap(), types::Fields([1; 6], Count::<3>));
    assert_eq!(parse!(masked, "a").unwrap(), [0; 2]);
    assert_eq!(format!("{:?}", parse!(object, "a").unwrap()), "7");
    assert_eq!(parse!(argument, "a").unwrap(), "8");
    assert_eq!(parse!(scanned, "xy").unwrap(), "xy");
    assert!(parse!(items, "ac").is_ok() && parse!(items, "a").is_err());
    assert!(objects::one().parse(&[&1]).is_ok());
}
