//! What diagnostics suggest compiles, without a warning, and means what was meant. The macro's own
//! tests check that they do suggest it.

#![deny(warnings)]

macro_rules! cases {
    ($(
        $name:ident for $input:tt $rules:tt edits $edits:tt
        accepts [$($accepted:expr $(=> $value:literal)?),*] refuses [$($refused:expr),*];
    )*) => {$(
        #[test]
        fn $name() {
            grammar_runtime::grammar! { grammar g for $input $rules }
            $(
                let parsed = g::s().parse($accepted);
                assert!(parsed.is_ok(), "{:?}: {parsed:?}", $accepted);
                $(assert_eq!(format!("{:?}", parsed.unwrap()), $value);)?
            )*
            $(assert!(g::s().parse($refused).is_err(), "{:?}", $refused);)*
        }
    )*};
}

include!("../../grammar-macro/src/tests/advice_cases.rs");
