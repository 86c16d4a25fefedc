grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= ['a'..='z' | '_']+;
        pub b ::= [a-z ]* ["x"];
        pub c ::= 'if';
        pub d ::= ^"select";
        pub e ::= ANY;
        pub f ::= ~"x";
        pub g ::= <n:b>;
        pub my-rule ::= "x";
    }
}

fn main() {}
