grammar_runtime::grammar! {
    grammar g for str {
        pub e ::= list<e> "!" | "x";
        list<X> ::= X ++ ",";
    }
}

fn main() {}
