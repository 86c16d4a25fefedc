grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= "x" / "y";
        pub b ::= <a> "z";
        pub c ::= a ~ b;
        pub d ::= 1*a;
        pub e ::= 'a'..'z';
        pub f ::= "x"*?;
        pub g ::= "("a")";
    }
}

fn main() {}
