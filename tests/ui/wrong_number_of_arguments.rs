grammar_runtime::grammar! {
    grammar g for str {
        pub a ::= pair<"x"> word<"y"> pair;
        pair<A, B> ::= A B;
        word ::= "w";
    }
}

fn main() {}
