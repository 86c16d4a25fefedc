#![allow(deprecated)]

grammar_runtime::grammar! {
    #[deny(ambiguous, dropped)]
    #[forbid(shadowed)]
    grammar g for str {
        pub denied ::= "a" | "a";
        #[allow(ambiguous)] pub allowed ::= "b" | "b";
        #[warn(ambiguous)] pub warned ::= "c" | "c";
        #[allow(shadowed)] pub forbidden ::= r"d|dd";
        #[deny(unused)] lonely ::= "e";
    }
}

grammar_runtime::grammar! {
    #[allow(ambiguous)]
    grammar h for str { #[deny(ambiguous)] pub s ::= "a" | "a"; }
}

fn main() {
    let _ = g::denied().parse("a");
}
