#![deny(deprecated)]

mod shared {
    grammar_runtime::grammar! {
        pub(crate) rules wrong {
            pub s: u8 ::= "x" => { "text" };
            pub t ::= nmae;
            name ::= "y";
        }
    }

    grammar_runtime::grammar! {
        pub(crate) rules doubtful { pub s ::= "x"? "x"?; }
    }
}

grammar_runtime::grammar! { grammar first for str { include shared::wrong; } }
grammar_runtime::grammar! { grammar second for str { include shared::doubtful; } }
grammar_runtime::grammar! { grammar third for str { #[allow(ambiguous)] include shared::doubtful; } }

fn main() {}
