grammar_runtime::grammar! {
    grammar g for str {
        pub list<X> ::= X*;
        pub b ::= spanned<"x">;
        spanned<X>: struct Spanned ::= value:X;
        same<X>: X ::= x:X;
        pub a: u8 ::= same<("1" => { 1 })>;
    }
}

fn main() {}
