#![deny(deprecated)]

grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= "x";
        b ::= c<"y">;
        c<X> ::= X;
        #[allow(unused)]
        d ::= "z";
    }
}

fn main() {}
